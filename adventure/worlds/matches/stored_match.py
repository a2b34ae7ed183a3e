"""A match as it is stored: its rules, who sits where, and the match's log.

Row 1 is the `MatchRecord`, row 2 the rules for the next match, row 3 those of this one, and from row 10 on each
row is one turn: a player's move and what chance did after it. So a move writes two small rows.
"""

import json
import secrets
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple, Protocol

from cachetools import LRUCache

from adventure.engines.boards import Board
from adventure.engines.interface import CHANCE, Choice, Decision, Result, Rules, Said, Secrecy, State, Team, View
from adventure.engines.match import Match, Move
from adventure.engines.toolkit.dice import Dice, SystemDice
from adventure.engines.toolkit.errors import GameError, LimitError
from adventure.engines.toolkit.limits import Limits, describe_bytes
from adventure.engines.toolkit.source import Source
from adventure.worlds.backends import compile_rules
from adventure.worlds.matches.replay import History, Replay, slow_replays, turn_digest
from adventure.worlds.storage.row_store import ROOT, Row

_NEXT_RULES, _MATCH_RULES, _FIRST_TURN = 2, 3, 10
_ROOM_FOR_THE_RECORD = 20_000


class Leaver(NamedTuple):
    person: str
    name: str


class Ending(NamedTuple):
    scores: list[float]
    reason: str


class Offer(NamedTuple):
    # "draw" or "takeback".
    kind: str
    # The seats that have agreed to it, the asker first.
    agreed: list[int]


class Clock(NamedTuple):
    # For the whole match, or for each move.
    seconds: float
    # Added after each move.
    increment: float = 0
    is_per_move: bool = False


@dataclass
class Seat:
    name: str
    # One or the other: who sits here, or the level of the bot that does.
    person: str | None = None
    level: str | None = None
    # Who gave this seat up in mid-match. It counts as their loss.
    given_up_by: Leaver | None = None
    # They were skipped, and may take it back.
    may_return: bool = False
    # The person was out, and has left. The result is still theirs.
    has_left: bool = False
    # On the clock, as of their last move.
    seconds_left: float | None = None
    # Since when the match has waited for them, in the bot's running time.
    asked_at: float | None = None
    is_reminded: bool = False
    wants_hint: bool = False
    # Fingerprints of the options, and of the boards, that they were last sent by direct message.
    options_sent: str = ""
    boards_sent: str = ""


@dataclass
class MatchRecord:
    # As they stood after the start of a seeded match, which the command line then takes over.
    dice: int = 0
    seats: list[Seat] = field(default_factory=list)
    # Empty until a match begins.
    match_id: str = ""
    # The names that the match began with, which its program may have used.
    players: list[str] = field(default_factory=list)
    turns: int = 0
    # Of the turns, so that a process can tell whether those that it has replayed still stand.
    digest: int = 0
    # New whenever the options are, so that an old button can be told from a current one.
    stamp: str = ""
    ending: Ending | None = None
    offer: Offer | None = None
    clock: Clock | None = None
    # What has made the match unrated: "hint", "takeback", "undo" or "replace".
    unrated_by: str = ""
    # The last turn that may have shown someone a secret. None if the match began under a release that did not note it.
    revealing_turn: int | None = None
    # How many times in a row defaults have been played, with no person's move between.
    timeouts_in_a_row: int = 0
    # A fingerprint of the boards in the last picture.
    boards_sent: str = ""
    has_mentioned_direct_messages: bool = False
    # The bots have a long compile before them, which need not wait for their move.
    wants_warm_up: bool = False
    has_mentioned_warm_up: bool = False
    # The last error whose details the game masters are to have when the match is over.
    held_error: str = ""
    # The `>` commands that wait for the engine's analysis.
    questions: list[str] = field(default_factory=list)

    @staticmethod
    def from_json(fields: dict[str, Any]) -> "MatchRecord":
        """JSON has only lists, so the named tuples are made again."""
        # The first release had one wish for a hint at a time.
        hint_for = fields.pop("hint_for", None)
        record = MatchRecord(**fields)
        record.seats = [Seat(**seat) for seat in fields.get("seats", ())]
        if "digest" not in fields:
            # Any start will do that differs between one run of turns and another.
            record.digest = turn_digest(record.turns, record.stamp)
        record.ending = record.ending and Ending(*record.ending)
        record.offer = record.offer and Offer(*record.offer)
        record.clock = record.clock and Clock(*record.clock)
        for number, seat in enumerate(record.seats):
            seat.wants_hint |= number == hint_for
            seat.given_up_by = seat.given_up_by and Leaver(*seat.given_up_by)
        return record


def bot_seat(level: str, seats: Sequence[Seat]) -> Seat:
    """With a name that none of the others has."""
    names = {seat.name for seat in seats}
    candidates = (f"{level} bot {number}".removesuffix(" 1") for number in range(1, len(names) + 2))
    return Seat(next(name for name in candidates if name not in names), level=level)


class RowAccess(Protocol):
    """A `RowStore`, or the part of one that an adventure lends."""

    @property
    def size(self) -> int: ...

    def read(self, number: int) -> Row | None:
        """A row, or None if there is none."""

    def read_all(self, numbers: Sequence[int]) -> list[Row | None]:
        """Rows whose numbers lie close together, with one query at most."""

    def write(self, number: int, row: Row | None) -> object:
        """Replace a row, or with None delete it."""

    def written(self) -> set[int]:
        """The rows that this step has changed so far."""

    def end_step(self, label: str | None) -> None:
        """Close the step. The label is what `undo` calls it."""


class StoredMatch:
    def __init__(self, rows: RowAccess, engine: str, limits: Limits) -> None:
        self.rows = rows
        self.engine = engine
        self.limits = limits
        # This match's rules, and the next one's.
        self._compiled: LRUCache[str, Rules] = LRUCache(2)
        self._replay: Replay | None = None
        # The game masters are told once, for as long as it stays in memory.
        self.is_stuck_reported = False
        self.reload()

    def reload(self) -> None:
        """Go by the rows. The engine's match is kept, for as long as the turns that it has had still stand."""
        self.record = MatchRecord.from_json(self._read(ROOT) or {})
        # The boards, with what the last move changed marked. This is not stored, so after loading nothing is marked.
        self.marked_boards: Sequence[Board] = ()

    def write_record(self) -> None:
        """Write the record's row, as part of a step that the caller ends."""
        self._write(ROOT, "sitting", asdict(self.record))

    def save(self, label: str | None) -> None:
        """Write the record, and end the step. The label is what `undo` calls it."""
        self.write_record()
        self.rows.end_step(label)

    def has_unsaved_changes(self) -> bool:
        """Is a step still open, or does the record differ from its row?"""
        stored = self._read(ROOT)
        return bool(self.rows.written()) or (stored is not None and MatchRecord.from_json(stored) != self.record)

    def _read(self, number: int) -> Any:
        row = self.rows.read(number)
        return row and json.loads(row.json)

    def _write(self, number: int, kind: str, value: object) -> str:
        self.rows.write(number, Row(kind, stored := json.dumps(value, separators=(",", ":"))))
        return stored

    # Rules

    def sources(self) -> list[Source]:
        """The files of the rules for the next match."""
        return [Source(*file) for file in self._read(_NEXT_RULES) or ()]

    def set_rules(self, sources: Sequence[Source]) -> Rules:
        """Check the rules for the next match. Raises GameError, and then the old ones stand."""
        row = Row("rules", json.dumps([[source.name, source.text] for source in sources]))
        rules = self._rules_in(row)
        self._need_room(len(row.json) - self._size_of(_NEXT_RULES))
        self.rows.write(_NEXT_RULES, row)
        return rules

    def _size_of(self, number: int) -> int:
        row = self.rows.read(number)
        return len(row.json) if row else 0

    def _need_room(self, growth: int) -> None:
        """Some is kept for the record, so that even in a full world a match can be ended."""
        most = self.limits.world_bytes
        if growth > 0 and self.rows.size + growth > most - min(most // 5, _ROOM_FOR_THE_RECORD):
            raise LimitError(f"a world may store {describe_bytes(most)} at most.")

    def next_rules(self) -> Rules | None:
        """The rules for the next match, compiled. None if none are set."""
        row = self.rows.read(_NEXT_RULES)
        return self._rules_in(row) if row else None

    def _rules_in(self, row: Row) -> Rules:
        if row.json not in self._compiled:
            sources = [Source(*file) for file in json.loads(row.json)]
            self._compiled[row.json] = compile_rules(self.engine, sources, self.limits)
        return self._compiled[row.json]

    # The match

    @property
    def has_begun(self) -> bool:
        return bool(self.record.match_id)

    @property
    def is_playing(self) -> bool:
        return self.has_begun and not self.record.ending

    @property
    def result(self) -> Result | None:
        ending = self.record.ending
        return Result(tuple(ending.scores), ending.reason) if ending else None

    def seat_of(self, person: str) -> int | None:
        """A person's seat, if they have one."""
        return next((number for number in self.people() if self.record.seats[number].person == person), None)

    def people(self) -> list[int]:
        """The seats that people, and not bots, have."""
        return [number for number, seat in enumerate(self.record.seats) if seat.person and not seat.has_left]

    def _history(self) -> History:
        return History(self.record.match_id, self.record.turns, self.record.digest)

    def _turns_from(self, first: int) -> list[str]:
        """Each is a seat's move, and what chance did after it. Turn 0 is the start."""
        rows = self.rows.read_all(range(_FIRST_TURN + first, _FIRST_TURN + self.record.turns))
        # Some may have been taken back since the record was read. What is made of the rest is then never committed.
        return [row.json for row in rows if row]

    def _digest_before(self, turn: int) -> int:
        digest = self.record.digest
        for number, stored in enumerate(self._turns_from(turn), turn):
            digest ^= turn_digest(number, stored)
        return digest

    def _leads_here(self, earlier: History) -> bool:
        is_earlier = earlier.match_id == self.record.match_id and earlier.turns <= self.record.turns
        return is_earlier and earlier.digest == self._digest_before(earlier.turns)

    def replay(self) -> Replay:
        """One that has been given all the turns. Only those that it lacked are read."""
        history = self._history()
        if self._replay and self._replay.history == history:
            return self._replay
        for replay in filter(None, (self._replay, *slow_replays())):
            if replay.history == history or (not replay.stuck and self._leads_here(replay.history)):
                break
        else:
            replay = Replay(self.from_the_start(), History(history.match_id, 0, self._digest_before(0)), self.limits)
        if new := self._turns_from(replay.history.turns):
            replay.add([[Move(*move) for move in json.loads(stored)] for stored in new], history)
        return self._use(replay)

    def from_the_start(self) -> Match:
        """A new match of the engine's, with this one's rules and players, before its first decision."""
        row = self.rows.read(_MATCH_RULES)
        assert row
        return Match(self._rules_in(row), self.record.players, self.limits.memory_bytes)

    def turns(self) -> list[list[Move]]:
        """All of them, as they are stored."""
        return [[Move(*move) for move in json.loads(stored)] for stored in self._turns_from(0)]

    def _use(self, replay: Replay) -> Replay:
        if self._replay and self._replay is not replay:
            self._replay.close()
        self._replay = replay
        return replay

    @property
    def live(self) -> Match:
        """The engine's match, replayed in silence when it is first needed. Raises StillLoading."""
        return self.replay().match()

    @property
    def stuck(self) -> GameError | None:
        """Why the log stopped replaying, if it has been replayed and did."""
        return self._replay.stuck if self._replay and self._replay.history == self._history() else None

    @property
    def state(self) -> State:
        return self.live.state

    @property
    def rules(self) -> Rules:
        return self.live.rules

    def decisions(self) -> list[Decision]:
        """Those that seats, and not chance, have to make now."""
        return [decision for decision in self.state.decisions() if decision.seat != CHANCE]

    def moves_made(self) -> int:
        """As the game's players count them. The number of anonymous ones is a secret."""
        own = self.state.last_move_number()
        return self.record.turns - 1 - self.live.anonymous_picks if own is None else own

    def team_of(self, seat: int) -> Team | None:
        """The team that the game has put a seat in, if any."""
        return next((team for team in self.state.declared_teams() if seat in team.seats), None)

    def clear(self) -> None:
        """Put away the last match. The seats and the clock stay."""
        self._shorten(0)
        self.rows.write(_MATCH_RULES, None)
        self.record = MatchRecord(seats=self.record.seats, clock=self.record.clock)

    def remove(self) -> None:
        """Delete all its rows."""
        self.clear()
        for number in (ROOT, _NEXT_RULES):
            self.rows.write(number, None)

    def begin(self, seeded: Dice | None = None) -> list[Said]:
        """Raises GameError, and then nothing has changed."""
        rules = self.next_rules()
        assert rules
        match = Match(rules, [seat.name for seat in self.record.seats], self.limits.memory_bytes)
        dice = seeded or SystemDice()
        said = match.play(None, 0, dice, self.limits.seconds)
        last_match = self._size_of(_MATCH_RULES) + sum(map(len, self._turns_from(0)))
        self._need_room(self._size_of(_NEXT_RULES) + len(json.dumps(match.log)) - last_match)
        self.clear()
        self.rows.write(_MATCH_RULES, self.rows.read(_NEXT_RULES))
        self.record.players, self.record.match_id = match.players, secrets.token_hex(8)
        self.record.dice, self.record.revealing_turn = dice.state, 0
        self._add_turn(self._use(Replay(match, self._history(), self.limits)), match, 0)
        return said

    def play(self, decision: Decision, choice: Choice) -> list[Said]:
        """Raises GameError, and then the match is at its last good move."""
        replay, match = self.replay(), self.live
        length = len(match.log)
        is_at_once = self.live.is_mid_round or len(self.decisions()) > 1
        views = self._views() if self.rules.has_secrets else None
        with replay.playing(decision, choice, SystemDice()) as said:
            self._need_room(len(json.dumps(match.log[length:])))
            # No engine says what its secrets are, so where it has some, all that a move says or shows may be one.
            has_shown = views and (
                said or decision.secrecy == Secrecy.OPTIONS or self._asks_in_secret() or views != self._views()
            )
            if has_shown or self.live.last_chance >= length or (is_at_once and not self.live.is_mid_round):
                self.record.revealing_turn = self.record.turns
            offer = self.record.offer
            self.record.seats[decision.seat].wants_hint = False
            # An offer of a draw outlasts the move of the one who made it, and so any that could be theirs.
            if offer and (offer.kind != "draw" or (offer.agreed[0] != decision.seat and not decision.is_anonymous)):
                self.record.offer = None
            self._add_turn(replay, match, length)
        return said

    def _views(self) -> list[View]:
        return [self.state.view(seat) for seat in (None, *self.people())]

    def _asks_in_secret(self) -> bool:
        return not self.live.is_mid_round and any(decision.secrecy.hides_options for decision in self.decisions())

    def _add_turn(self, replay: Replay, match: Match, first: int) -> None:
        record, moves = self.record, match.log[first:]
        record.digest ^= turn_digest(record.turns, self._write(_FIRST_TURN + record.turns, "turn", moves))
        record.turns += 1
        replay.add_played(moves, self._history())
        if not match.is_mid_round:
            record.stamp = secrets.token_hex(4)
        if match.is_over:
            self.end(match.state.result())

    def end(self, result: Result) -> None:
        """Record the result, and drop any offer."""
        self.record.ending = Ending(list(result.scores), result.reason)
        self.record.offer = None

    def last_turn_of(self, seat: int) -> int | None:
        """The last turn in which a seat moved, if it has."""
        return self.replay().last_turns.get(seat)

    def take_back(self, turn: int) -> None:
        """Go back to just before a turn."""
        self._shorten(turn)
        self.record.unrated_by = "takeback"
        self.record.offer = None
        self.record.stamp = secrets.token_hex(4)

    def take_up_next_rules(self) -> bool:
        """Go on under the next match's rules, with the turns that they allow. False if they allow none."""
        rules, record = self.next_rules(), self.record
        if not rules or len(record.seats) not in rules.seats or not (turns := self._turns_allowed_by(rules)):
            return False
        self._need_room(self._size_of(_NEXT_RULES) - self._size_of(_MATCH_RULES))
        self.take_back(turns)
        self.rows.write(_MATCH_RULES, self.rows.read(_NEXT_RULES))
        # A new id, since any process that has replayed these turns did so under the old rules.
        record.match_id, record.ending, record.unrated_by = secrets.token_hex(8), None, "replace"
        record.revealing_turn = min(record.revealing_turn or 0, turns - 1)
        if self.live.is_over:
            self.end(self.state.result())
        return True

    def _turns_allowed_by(self, rules: Rules) -> int:
        allowed, deadline = 0, time.monotonic() + self.limits.seconds

        def moves(match: Match) -> Iterator[Move]:
            nonlocal allowed
            for stored in self._turns_from(0):
                yield from (Move(*move) for move in json.loads(stored))
                waited_for = {decision.seat for decision in match.state.decisions()}
                # A turn has all that chance does after a move, so it is no good if chance now has more to do.
                if waited_for == {CHANCE} or time.monotonic() > deadline:
                    return
                allowed += 1

        with suppress(GameError), closing(Match(rules, self.record.players, self.limits.memory_bytes)) as match:
            match.replay(moves(match))
        return allowed

    def _shorten(self, turns: int) -> None:
        self.record.digest = self._digest_before(turns)
        for number in range(turns, self.record.turns):
            self.rows.write(_FIRST_TURN + number, None)
        self.record.turns, self.marked_boards = turns, ()

    def bots_to_agree(self) -> list[int]:
        """The bots that have to answer an offer of a draw, once all the people have agreed to it."""
        offer = self.record.offer
        if not offer or offer.kind != "draw" or self.people_to_agree(offer):
            return []
        return [at for at, seat in enumerate(self.record.seats) if seat.level and at not in self.state.seats_out()]

    def people_to_agree(self, offer: Offer) -> list[int]:
        """Those whose consent is still needed."""
        return [seat for seat in self.people() if seat not in offer.agreed and seat not in self.state.seats_out()]

    def warm_up_notice(self) -> str:
        """What to tell those who will wait for a long compile. It is given once in a match."""
        notice = "" if self.record.has_mentioned_warm_up else self.rules.warm_up_notice()
        self.record.has_mentioned_warm_up |= bool(notice)
        return notice

    def to_think_for(self) -> int | None:
        """The seat of a bot that has to answer an offer or to move, or else of someone who has asked for a hint."""
        if not self.is_playing or (self.live and self.stuck):
            return None
        if bots := self.bots_to_agree():
            return bots[0]
        waiting = (decision.seat for decision in self.decisions())
        wanted = [seat for seat in waiting if self.record.seats[seat].level or self.record.seats[seat].wants_hint]
        return min(wanted, key=lambda seat: self.record.seats[seat].wants_hint, default=None)
