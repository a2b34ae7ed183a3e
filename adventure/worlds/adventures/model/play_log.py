"""The play so far, kept so that it can be played again on corrected source.

It is a chain of short pages, so a command writes the same few bytes however long the game has been.
"""

import zlib
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import StrEnum

from adventure.gnomish.stored import Stored, stored
from adventure.worlds.speech import Player, Speech, To

MOST_MOVES = 5000
_MOVES_ON_A_PAGE = 8
_FIRINGS_IN_A_MOVE = 50
_LONGEST_REPLY = 600


class Cause(StrEnum):
    """What set a move off. The values are stored."""

    COMMAND = "command"
    # One more exit on the way to a room further off.
    WALK = "walk"
    # The room was shown, as it is to a new play channel.
    OPENING = "opening"
    TIMERS = "timers"
    WIN = "win"
    LOSS = "loss"
    # What `everyTurn` and `afterTurns` add. It is kept as part of the reply before it.
    AFTERMATH = "aftermath"


@dataclass
class Move:
    """It must not be changed once it is in the log. The order of the fields is the stored format."""

    cause: str
    player: Player | None = None
    line: str = ""
    # The play channel did not see the line.
    is_private: bool = False
    # When it happened. Timers that fired one after another share a move.
    times: list[float] = field(default_factory=list)
    # As they stood before it: the dice, and when the first timer was due.
    dice: int = 0
    next_timer: float | None = None
    was_idle: bool = False
    # It left the players on their way to a room further off.
    goes_on: bool = False
    # The start of what everyone was told, and a checksum of all that was said. A whisper's words are never stored.
    reply: str = ""
    checksum: int = 0
    # Kept by the encoder. It is neither stored nor copied.
    as_json: str = field(default="", init=False, repr=False, compare=False)

    def add_reply(self, said: Iterable[Speech]) -> None:
        """Add this to its reply."""
        for speech in said:
            self.checksum = zlib.crc32(f"{speech.text}\n".encode(errors="replace"), self.checksum)
            if isinstance(speech.to, To):
                self.reply = f"{self.reply}{speech.text}\n"[:_LONGEST_REPLY]

    def with_reply(self, said: Iterable[Speech]) -> "Move":
        """A copy, with this added to its reply."""
        copy = replace(self)
        copy.add_reply(said)
        return copy


@stored("page")
class Page(Stored):
    earlier: "Page | None"
    moves: list[Move]


@stored("log")
class PlayLog(Stored):
    earlier: Page | None = None
    latest: list[Move] = field(default_factory=list)
    count: int = 0
    # Part of a log is of no use, so one that grows too long is dropped whole.
    is_dropped: bool = False

    def add(self, move: Move, said: list[Speech], follows_script: bool = False) -> None:
        """Add a move with what it said, or extend the last one if this only carries it on."""
        last = self.latest[-1] if self.latest else None
        if self.is_dropped:
            return
        if move.cause == Cause.AFTERMATH:
            if last and said:
                self.latest[-1] = last.with_reply(said)
        elif (
            last
            and last.cause == move.cause == Cause.TIMERS
            and len(last.times) < _FIRINGS_IN_A_MOVE
            and not follows_script
        ):
            self.latest[-1] = replace(last, times=last.times + move.times)
        elif self.count >= MOST_MOVES:
            self.drop()
        else:
            if len(self.latest) >= _MOVES_ON_A_PAGE:
                self.earlier, self.latest = Page(self.earlier, list(self.latest)), []
            move.add_reply(said)
            self.latest.append(move)
            self.count += 1

    def drop(self) -> None:
        """Forget it all, and keep no more."""
        self.earlier, self.latest, self.is_dropped = None, [], True

    def moves(self) -> list[Move]:
        """Oldest first."""
        pages, page = [self.latest], self.earlier
        while page:
            pages.append(page.moves)
            page = page.earlier
        return [move for moves in reversed(pages) for move in moves]
