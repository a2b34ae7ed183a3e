"""Keeping an engine's match in step with its stored turns: only new ones are applied, and for a while at a time."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from hashlib import blake2b
from typing import NamedTuple

from adventure.engines.interface import Choice, Decision, Said
from adventure.engines.match import Match, Move
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.memory import Kept
from adventure.engines.toolkit.memory_cache import MemoryCache

_MOST_SLOW_REPLAYS = 16


class StillLoading(Exception):
    """The time for replaying has run out. It is no fault of the game's, and the next try goes on from there."""

    def __init__(self, done: int, turns: int) -> None:
        self.done = done
        self.turns = turns


class History(NamedTuple):
    """What tells one run of turns from any other."""

    match_id: str
    turns: int
    digest: int


def turn_digest(number: int, stored: str) -> int:
    """A match's digest is the exclusive or of these, so a turn can be added or taken out without reading the rest."""
    return int.from_bytes(blake2b(f"{number} {stored}".encode(), digest_size=8).digest())


class Replay:
    def __init__(self, match: Match, history: History, limits: Limits) -> None:
        """*history* is that of the match before its first turn."""
        self.history = history
        # Why the log stopped replaying, if it did. The log is kept whole.
        self.stuck: GameError | None = None
        # For each seat that has moved, the last turn in which it did.
        self.last_turns: dict[int, int] = {}
        self._match = match
        self._limits = limits
        self._turns: list[list[Move]] = []
        # How many turns the engine's match has had, how long its log was then, and how many it should have.
        self._done = self._done_moves = self._wanted = 0
        self._failures: dict[tuple[int, Choice, int], GameError] = {}

    def add(self, turns: list[list[Move]], history: History) -> None:
        """These are applied when the match is next asked for."""
        for moves in turns:
            if self._turns:
                self.last_turns[moves[0].seat] = len(self._turns)
            self._turns.append(moves)
        self.history, self._wanted, self._failures = history, len(self._turns), {}

    def add_played(self, moves: list[Move], history: History) -> None:
        """Add a turn that has just been played."""
        self.add([moves], history)
        self._done, self._done_moves = self._wanted, len(self._match.log)
        if self.is_slow:
            self._set_aside()

    def match(self) -> Match:
        """After its last good turn. Raises StillLoading, or GameError if even its start fails."""
        deadline = time.monotonic() + self._limits.seconds
        while self._done < self._wanted:
            try:
                self._match.replay(self._moves_due(deadline))
            except GameError as error:
                good = min(self._done, self._wanted - 1)
                self._start_again()
                if not good:
                    raise
                self.stuck, self._wanted = _without_frames(error), good
            if self._done < self._wanted and time.monotonic() > deadline:
                self._set_aside()
                raise StillLoading(self._done, self._wanted)
        return self._match

    def _moves_due(self, deadline: float) -> Iterator[Move]:
        """At least one, so that every try gets further."""
        log = self._match.log
        first = len(log)
        while self._done < self._wanted:
            for move in self._turns[self._done][len(log) - self._done_moves :]:
                if len(log) > first and time.monotonic() > deadline:
                    return
                yield move
            # A fault in what is asked next is this turn's.
            self._match.state.decisions()
            self._done, self._done_moves = self._done + 1, len(log)

    @contextmanager
    def playing(self, decision: Decision, choice: Choice, dice: Dice) -> Iterator[list[Said]]:
        """Call `add_played` inside. After an error, the match is replayed when it is next asked for."""
        match, attempt = self.match(), (decision.seat, choice, dice.state)
        # If that takes several tries, the move is made again at each. It must not send the match back each time.
        if self.is_slow and attempt in self._failures:
            raise _without_frames(self._failures[attempt])
        try:
            yield match.move(decision, choice, dice, self._limits.seconds)
        except Exception as error:
            if isinstance(error, GameError):
                self._failures[attempt] = _without_frames(error)
            self._start_again()
            raise

    def _start_again(self) -> None:
        self._match.restart()
        self._done = self._done_moves = 0

    @property
    def is_slow(self) -> bool:
        return self in _slow

    @property
    def memory(self) -> Kept:
        return Kept(self._match.kept, self._limits.memory_bytes)

    def _set_aside(self) -> None:
        _slow.pop(self, None)
        _slow[self] = self

    def close(self) -> None:
        """Let go of the match, unless it took long to load and may be wanted again."""
        if not self.is_slow:
            self._start_again()


def _without_frames(error: GameError) -> GameError:
    """A traceback would keep the failed match's memory."""
    return type(error)(error.message, error.span, error.hint)


# Those that took more than one try. They are the process's, since a message that fails drops its world.
_slow: MemoryCache[Replay, Replay] = MemoryCache(_MOST_SLOW_REPLAYS)


def slow_replays() -> list[Replay]:
    """Those that this process has kept, longest first."""
    return sorted(_slow, key=lambda replay: -replay.history.turns)


def drop_idle_replays() -> None:
    """Free the memory of slow replays that no one has gone on with."""
    _slow.expire()
