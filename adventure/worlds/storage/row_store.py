"""A world's rows: those in the database, with the changes not yet committed laid over them.

This is the one place where a change to a world is staged. `database_rows.save` takes it from here to the database.
"""

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, Protocol

# The row from which all the others are reached.
ROOT = 1
# Inside a JSON string a quote is escaped, so no user's text can look like this.
_REFERENCE = re.compile(r'\{"ref":(\d+)')
_COMPACT = json.JSONEncoder(separators=(",", ":"), check_circular=False)


class Row(NamedTuple):
    kind: str
    json: str


def held_by(row: Row | None) -> set[int]:
    """The numbers of the rows that it refers to."""
    return set(map(int, _REFERENCE.findall(row.json))) if row else set()


class Committed(Protocol):
    def read(self, number: int) -> Row | None:
        """A row, or None if there is none."""

    def read_between(self, lowest: int, highest: int) -> dict[int, Row]:
        """The rows with these numbers, and those between."""

    def holders(self, number: int) -> Iterable[int]:
        """The rows that refer to this one."""

    def numbers(self) -> Iterable[int]:
        """The numbers of all the rows."""

    def highest(self) -> int:
        """The highest row number, or 0."""

    def last_change(self) -> "tuple[int, Step] | None":
        """The number of the last step that has a label, and that step merged with all those after it."""


@dataclass
class Step:
    """One change, as `undo` sees it. One with no label is undone together with the one before it."""

    label: str | None
    before: dict[int, Row | None]

    @cached_property
    def stored(self) -> str:
        return _COMPACT.encode(list(self.before.items()))


@dataclass
class Changes:
    """What has happened since the last commit."""

    rows: dict[int, Row | None] = field(default_factory=dict)
    # For each row, those that have come to hold it (True) or have let go of it (False).
    holds: dict[int, dict[int, bool]] = field(default_factory=dict)
    steps: list[Step] = field(default_factory=list)
    # The stored steps from this number on have been undone.
    undone_from: int | None = None
    # All that was stored before goes first.
    starts_afresh: bool = False


class RowStore:
    """With nothing committed under it, this is a whole world in memory."""

    def __init__(self, committed: Committed | None = None, size: int = 0, is_new: bool = False) -> None:
        """A new one starts empty, whatever is committed."""
        self.committed = committed
        self.size = size
        self.changes = Changes(starts_afresh=is_new)
        self.writes = 0
        self._known: dict[int, Row | None] = dict.fromkeys(committed.numbers() if committed and is_new else ())
        self._committed_holders: dict[int, Iterable[int]] = {}
        self._before: dict[int, Row | None] = {}
        self._highest: int | None = None

    def read(self, number: int) -> Row | None:
        """A row as it now stands. The database is asked only once."""
        if number not in self._known:
            self._known[number] = self.committed.read(number) if self.committed else None
        return self._known[number]

    def read_all(self, numbers: Sequence[int]) -> list[Row | None]:
        """Rows whose numbers lie close together, with one query at most."""
        if unknown := [number for number in numbers if number not in self._known]:
            found = self.committed.read_between(min(unknown), max(unknown)) if self.committed else {}
            self._known |= {number: found.get(number) for number in unknown}
        return [self._known[number] for number in numbers]

    def holders(self, number: int) -> list[int]:
        """The rows that refer to this one, oldest first."""
        if self.committed and number not in self._committed_holders:
            self._committed_holders[number] = self.committed.holders(number)
        holds = dict.fromkeys(self._committed_holders.get(number, ()), True)
        return sorted(holder for holder, holding in (holds | self.changes.holds.get(number, {})).items() if holding)

    def numbers(self) -> list[int]:
        """The numbers of all the rows, in order."""
        stored = set(self.committed.numbers() if self.committed else ())
        return sorted(number for number in stored | self._known.keys() if self._known.get(number, True))

    def new_number(self) -> int:
        """A number that no row has."""
        if self._highest is None:
            self._highest = max([self.committed.highest() if self.committed else 0, ROOT, *self.changes.rows])
        self._highest += 1
        self._known[self._highest] = None
        return self._highest

    def write(self, number: int, row: Row | None) -> set[int]:
        """Replace a row, or with None delete it. Returns the rows that it has let go of."""
        old = self.read(number)
        if row == old:
            return set()
        self.writes += 1
        self._before.setdefault(number, old)
        self._known[number] = self.changes.rows[number] = row
        self.size += (len(row.json) if row else 0) - (len(old.json) if old else 0)
        if self._highest is not None:
            self._highest = max(self._highest, number)
        was_held, now_held = held_by(old), held_by(row)
        for held in was_held ^ now_held:
            holds = self.changes.holds.setdefault(held, {})
            if holds.pop(number, None) is None:
                holds[number] = held in now_held
        return was_held - now_held

    def written(self) -> set[int]:
        """The rows that this step has changed so far."""
        return {number for number, old in self._before.items() if self._known[number] != old}

    def end_step(self, label: str | None) -> None:
        """Make what has been written since the last step one step of `undo`."""
        before = {number: self._before[number] for number in self.written()}
        self._before = {}
        # What only lives in memory has no `undo`, and must not grow with every command.
        if before and self.committed:
            self.changes.steps.append(Step(label, before))
        for number in before:
            if self._known[number] is None and not self.committed:
                del self._known[number], self.changes.rows[number]
                self.changes.holds.pop(number, None)

    def abandon_step(self) -> None:
        """Put back what has been written since the last step."""
        self.restore(self._before)

    def restore(self, earlier: dict[int, Row | None]) -> None:
        """Put rows back as they were. This is not itself a step."""
        for number, row in list(earlier.items()):
            self.write(number, row)
        self._before = {}

    def undo(self) -> Step | None:
        """Take back the last committed step that has a label, with all those after it. None if there is none."""
        found = self.committed.last_change() if self.committed else None
        if not found:
            return None
        self.changes.undone_from, step = found
        self.restore(step.before)
        return step

    def forget_steps(self) -> None:
        """Make the changes that are not yet committed a start that `undo` cannot go back from."""
        self.changes.steps.clear()

    def replace_with(self, other: "RowStore") -> None:
        """Make these rows the same as another world's."""
        for number in {*self.numbers(), *other.numbers()}:
            self.write(number, other.read(number))

    def take_changes(self) -> Changes:
        """Call this to commit: the store then counts on the database having them."""
        if self.changes.starts_afresh:
            self._committed_holders.clear()
        for number in self.changes.holds:
            if number in self._committed_holders:
                self._committed_holders[number] = self.holders(number)
        changes, self.changes = self.changes, Changes()
        for number, row in changes.rows.items():
            if row is None:
                self._known.pop(number, None)
                self._committed_holders.pop(number, None)
        return changes
