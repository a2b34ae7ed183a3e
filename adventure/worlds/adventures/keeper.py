"""Keeps a world's objects and its rows in step.

A thing is *asleep* until one of its fields is first read, and only then is its row loaded. It reports
its own changes, by `touch`. Saving writes those things and any new ones that they now hold, then deletes
what nothing reaches. So a command costs what it uses, however large the world is.
"""

from collections.abc import Sequence
from typing import Any

from adventure.gnomish.interpreter import Interpreter
from adventure.gnomish.stored import Stored
from adventure.worlds.adventures.encoding import FIELDS, KINDS, Encoder, fill, too_large
from adventure.worlds.adventures.model import World
from adventure.worlds.shelf import ROOT, Shelf, held_by


def _wake_and_get(thing: Any, name: str) -> Any:
    thing.keeper.wake(thing)
    return getattr(thing, name)


# Waking swaps the class for the real one: a class with `__getattr__` is slow at every attribute, set or not.
_ASLEEP: dict[str, type[Stored]] = {
    kind: type(f"Sleeping{real.__name__}", (real,), {"__slots__": (), "__getattr__": _wake_and_get})
    for real, kind in KINDS.items()
}
_KINDS = KINDS | {asleep: kind for kind, asleep in _ASLEEP.items()}


class Keeper:
    """After an error, drop it and make another on the same shelf: that is how a command is rolled back."""

    def __init__(self, shelf: Shelf, interpreter: Interpreter, seed: int) -> None:
        self.shelf = shelf
        self.interpreter = interpreter
        self._things: dict[int, Stored] = {}
        self._changed: list[Stored] = []
        if shelf.read(ROOT):
            world = self.find(ROOT, "world")
        else:
            self._adopt(world := World(seed), ROOT)
        assert isinstance(world, World)
        self.world = world

    def find(self, number: int, kind: str) -> Stored:
        if number not in self._things:
            thing = self._things[number] = object.__new__(_ASLEEP[kind])
            thing.row, thing.keeper = number, self
        return self._things[number]

    def wake(self, thing: Stored) -> None:
        row = self.shelf.read(thing.row)
        if not row:
            raise LookupError(f"row {thing.row} of a world is missing")
        thing.__class__ = FIELDS[row.kind][0]
        fill(thing, row, self.find, self.interpreter)
        thing.clean = True

    def changed(self, thing: Stored) -> None:
        self._changed.append(thing)

    def _adopt(self, thing: Stored, number: int) -> None:
        thing.row, thing.keeper = number, self
        self._things[number] = thing
        self._changed.append(thing)

    def _refer(self, thing: Stored) -> tuple[int, str]:
        if not hasattr(thing, "row"):
            self._adopt(thing, self.shelf.new_number())
        return thing.row, _KINDS[type(thing)]

    def save(self) -> None:
        """Write what has changed to the shelf.

        Raises:
            LimitError: the world would be too large.
        """
        budget, size_before = self.interpreter.budget, self.shelf.size
        encoder = Encoder(self._refer, budget)
        let_go: set[int] = set()
        # The list grows as new things are met. Going from the front numbers those nearest the World first.
        for thing in self._changed:
            row = encoder.row(thing)
            let_go |= held_by(self.shelf.read(thing.row)) - held_by(row)
            self.shelf.write(thing.row, row)
            thing.clean = True
        self._changed = []
        self._delete_unreached(let_go)
        if self.shelf.size > max(budget.limits.world_bytes, size_before):
            raise too_large(budget.limits)

    def _delete_unreached(self, suspects: set[int]) -> None:
        reached = {ROOT}
        while suspects:
            self.interpreter.budget.check()
            suspect = suspects.pop()
            if not self.shelf.read(suspect):
                continue
            for number in self._unreached_with(suspect, reached):
                suspects |= held_by(self.shelf.read(number))
                self.shelf.write(number, None)
                self._things.pop(number, None)

    def _unreached_with(self, suspect: int, reached: set[int]) -> list[int]:
        """Search back from a row for the World. If it is not found, return all that was: none of it is reached.

        Searching back, oldest holder first, takes a few steps; searching on from the World would read everything.
        """
        came_from: dict[int, int | None] = {suspect: None}
        waiting = [suspect]
        while waiting:
            number = waiting.pop()
            holders = [] if number in reached else self.shelf.holders(number)
            if number in reached or not reached.isdisjoint(holders):
                on_path: int | None = number
                while on_path:
                    reached.add(on_path)
                    on_path = came_from[on_path]
                return []
            for holder in reversed(holders):
                if holder not in came_from:
                    came_from[holder] = number
                    waiting.append(holder)
        return list(came_from)

    def holders_through(self, starts: Sequence[Stored], through: set[str], wanted: str) -> list[Stored]:
        """The saved things of one kind that hold any of *starts*, directly or by way of things of some other kinds."""
        found, seen = [], [start.row for start in starts if hasattr(start, "row")]
        known = set(seen)
        for number in seen:
            self.interpreter.budget.check()
            for holder in set(self.shelf.holders(number)) - known:
                known.add(holder)
                row = self.shelf.read(holder)
                if row and row.kind in through:
                    seen.append(holder)
                elif row and row.kind == wanted:
                    found.append(holder)
        return [self.find(number, wanted) for number in sorted(found)]
