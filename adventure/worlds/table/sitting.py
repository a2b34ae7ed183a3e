"""A game at a table, as it is stored: its rules, who sits where, and the match's log.

Row 1 is the `Sitting`, row 2 the rules for the next match, row 3 those of this one, and from row 10 on each
row is one turn: a player's move and what chance did after it. So a move writes two small rows.
"""

import json
import secrets
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, Protocol

from adventure.engines.interface import CHANCE, Choice, Decision, Result, Rules, Said
from adventure.engines.match import Match, Move
from adventure.engines.toolkit.dice import Dice, fresh_seed
from adventure.engines.toolkit.errors import GameError, LimitError
from adventure.engines.toolkit.limits import Limits, describe_bytes
from adventure.engines.toolkit.source import Source
from adventure.worlds.backends import compile_rules
from adventure.worlds.shelf import ROOT, Row

_NEXT_RULES, _MATCH_RULES, _FIRST_TURN = 2, 3, 10


@dataclass
class Seat:
    name: str
    # One or the other: who sits here, or the level of the bot that does.
    person: str | None = None
    level: str | None = None
    # Who gave this seat up in mid-match. It counts as their loss.
    given_up_by: list[str] | None = None


@dataclass
class Sitting:
    dice: int = field(default_factory=fresh_seed)
    seats: list[Seat] = field(default_factory=list)
    # Empty until a match begins.
    match_id: str = ""
    # The names that the match began with, which its program may have used.
    players: list[str] = field(default_factory=list)
    turns: int = 0
    # New whenever the options are, so that an old button can be told from a current one.
    stamp: str = ""
    # The scores and the reason, once it is over.
    ending: tuple[list[float], str] | None = None
    # "draw" or "takeback", and the seats that have agreed to it, the asker first.
    offer: tuple[str, list[int]] | None = None
    hint_for: int | None = None


def bot_seat(level: str, seats: Sequence[Seat]) -> Seat:
    """With a name that none of the others has."""
    names = {seat.name for seat in seats}
    candidates = (f"{level} bot {number}".removesuffix(" 1") for number in range(1, len(names) + 2))
    return Seat(next(name for name in candidates if name not in names), level=level)


class Rows(Protocol):
    """A `Shelf`, or the part of one that an adventure lends."""

    @property
    def size(self) -> int: ...

    def read(self, number: int) -> Row | None: ...

    def write(self, number: int, row: Row | None) -> None: ...

    def written(self) -> set[int]: ...

    def end_step(self, label: str | None) -> None: ...


class Table:
    def __init__(self, shelf: Rows, engine: str, limits: Limits) -> None:
        self.shelf = shelf
        self.engine = engine
        self.limits = limits
        self._compiled: dict[str, Rules] = {}
        self._match: Match | None = None
        self.reload()

    def reload(self) -> None:
        fields = self._read(ROOT) or {}
        self.sitting = Sitting(**fields | {"seats": [Seat(**seat) for seat in fields.get("seats", ())]})
        self._drop_match()

    def _drop_match(self) -> None:
        if self._match:
            self._match.state.close()
        self._match = None
        # Why the log stopped replaying, if it did. The log is kept whole.
        self.stuck: GameError | None = None

    def write_sitting(self) -> None:
        self._write(ROOT, "sitting", asdict(self.sitting))

    def save(self, label: str | None) -> None:
        self.write_sitting()
        self.shelf.end_step(label)

    def has_unsaved_changes(self) -> bool:
        stored = self._read(ROOT)
        return bool(self.shelf.written()) or (
            stored is not None and stored != json.loads(json.dumps(asdict(self.sitting)))
        )

    def _read(self, number: int) -> Any:
        row = self.shelf.read(number)
        return row and json.loads(row.json)

    def _write(self, number: int, kind: str, value: object) -> None:
        self.shelf.write(number, Row(kind, json.dumps(value, separators=(",", ":"))))

    # Rules

    def sources(self) -> list[Source]:
        return [Source(*file) for file in self._read(_NEXT_RULES) or ()]

    def set_rules(self, sources: Sequence[Source]) -> Rules:
        """Check the rules for the next match. Raises GameError, and then the old ones stand."""
        row = Row("rules", json.dumps([[source.name, source.text] for source in sources]))
        rules = self._rules_in(row)
        self.shelf.write(_NEXT_RULES, row)
        return rules

    def next_rules(self) -> Rules | None:
        row = self.shelf.read(_NEXT_RULES)
        return self._rules_in(row) if row else None

    def _rules_in(self, row: Row) -> Rules:
        if row.json not in self._compiled:
            rules = compile_rules(self.engine, [Source(*file) for file in json.loads(row.json)], self.limits)
            self._compiled = {**dict(list(self._compiled.items())[-1:]), row.json: rules}
        return self._compiled[row.json]

    # The match

    @property
    def has_begun(self) -> bool:
        return bool(self.sitting.match_id)

    @property
    def is_playing(self) -> bool:
        return self.has_begun and not self.sitting.ending

    @property
    def result(self) -> Result | None:
        ending = self.sitting.ending
        return Result(tuple(ending[0]), ending[1]) if ending else None

    def seat_of(self, person: str) -> int | None:
        return next((number for number, seat in enumerate(self.sitting.seats) if seat.person == person), None)

    def people(self) -> list[int]:
        return [number for number, seat in enumerate(self.sitting.seats) if seat.person]

    def turn(self, number: int) -> list[Move]:
        return [Move(*move) for move in self._read(_FIRST_TURN + number)]

    @property
    def match(self) -> Match:
        """Replayed in silence when it is first needed."""
        if not self._match:
            row = self.shelf.read(_MATCH_RULES)
            assert row
            match = Match(self._rules_in(row), self.sitting.players)
            for number in range(self.sitting.turns):
                length = len(match.log)
                try:
                    match.replay(self.turn(number))
                except GameError as error:
                    if not number:
                        raise
                    match.rewind(length)
                    self.stuck = error
                    break
            self._match = match
        return self._match

    def clear(self) -> None:
        """Put away the last match. The seats stay."""
        self._shorten(0)
        self.shelf.write(_MATCH_RULES, None)
        self.sitting = Sitting(self.sitting.dice, self.sitting.seats)

    def remove(self) -> None:
        """Delete all its rows."""
        self.clear()
        for number in (ROOT, _NEXT_RULES):
            self.shelf.write(number, None)

    def begin(self) -> list[Said]:
        """Raises GameError, and then nothing has changed."""
        rules = self.next_rules()
        assert rules
        match, dice = Match(rules, [seat.name for seat in self.sitting.seats]), Dice(self.sitting.dice)
        said = match.play(None, 0, dice, self.limits.seconds)
        self.clear()
        self.shelf.write(_MATCH_RULES, self.shelf.read(_NEXT_RULES))
        self._match, self.sitting.players, self.sitting.match_id = match, match.players, secrets.token_hex(8)
        self._add_turn(0, dice)
        return said

    def play(self, decision: Decision, choice: Choice) -> list[Said]:
        """Raises GameError, and then the match is at its last good move."""
        if self.shelf.size > self.limits.world_bytes:
            raise LimitError(f"a world may store {describe_bytes(self.limits.world_bytes)} at most.")
        length, dice = len(self.match.log), Dice(self.sitting.dice)
        said = self.match.play(decision, choice, dice, self.limits.seconds)
        offer = self.sitting.offer
        # An offer of a draw outlasts the move of the one who made it.
        if offer and (offer[0] != "draw" or offer[1][0] != decision.seat):
            self.sitting.offer = None
        self._add_turn(length, dice)
        return said

    def _add_turn(self, first: int, dice: Dice) -> None:
        sitting, match = self.sitting, self.match
        self._write(_FIRST_TURN + sitting.turns, "turn", match.log[first:])
        sitting.turns, sitting.dice, sitting.hint_for = sitting.turns + 1, dice.state, None
        if not match.is_mid_round:
            sitting.stamp = secrets.token_hex(4)
        if match.is_over:
            self.end(match.state.result())

    def end(self, result: Result) -> None:
        self.sitting.ending = (list(result.scores), result.reason)
        self.sitting.offer = self.sitting.hint_for = None

    def last_turn_of(self, seat: int) -> int | None:
        return next(
            (number for number in range(self.sitting.turns - 1, 0, -1) if self.turn(number)[0].seat == seat), None
        )

    def take_back(self, turn: int) -> None:
        self._shorten(turn)
        self.sitting.offer = self.sitting.hint_for = None
        self.sitting.stamp = secrets.token_hex(4)

    def _shorten(self, turns: int) -> None:
        for number in range(turns, self.sitting.turns):
            self.shelf.write(_FIRST_TURN + number, None)
        self.sitting.turns = turns
        self._drop_match()

    def to_think_for(self) -> int | None:
        """The seat of a bot that has to move, or else of someone who has asked for a hint."""
        if not self.is_playing or (self.match and self.stuck):
            return None
        waiting = (one.seat for one in self.match.state.decisions() if one.seat != CHANCE)
        return next((seat for seat in waiting if self.sitting.seats[seat].level), self.sitting.hint_for)
