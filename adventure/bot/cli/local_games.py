"""A game played with no bot and no database, for `run`, `check` and transcripts."""

import math
from dataclasses import dataclass, field
from typing import Protocol

from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source
from adventure.worlds.adventures.game import Adventure, Played
from adventure.worlds.shelf import Shelf
from adventure.worlds.speech import Player


@dataclass
class Output:
    said: list[str] = field(default_factory=list)
    errors: list[GameError] = field(default_factory=list)


class LocalGame(Protocol):
    def begin(self) -> Output: ...

    def type(self, line: str) -> Output: ...

    def wait(self, seconds: int) -> Output: ...

    def has_timers(self) -> bool: ...

    def is_over(self) -> bool: ...


class LocalAdventure:
    """Its clock moves only by `wait`, so the same input always gives the same output."""

    def __init__(self, sources: list[Source], limits: Limits, seed: int) -> None:
        self.game = Adventure(Shelf(), limits, seed)
        self.now = 0
        self.built = self.game.build(sources, "", self.now)

    def begin(self) -> Output:
        return _output(Played(self.built.said), Played() if self.is_over() else self.game.opening(self.now))

    def type(self, line: str) -> Output:
        return _output(self.game.play([line], Player("player", "Player"), self.now))

    def wait(self, seconds: int) -> Output:
        until, fired = self.now + seconds, []
        while (due := self.game.next_timer()) is not None and due <= until:
            self.now = max(self.now, math.ceil(due))
            fired.append(self.game.fire_timers(self.now))
        self.now = until
        return _output(*fired)

    def has_timers(self) -> bool:
        return self.game.next_timer() is not None

    def is_over(self) -> bool:
        return self.game.world.party.finished or self.game.world.players_room is None


def _output(*parts: Played) -> Output:
    return Output(
        [speech.text for part in parts for speech in part.said], [error for part in parts for _, error in part.faults]
    )
