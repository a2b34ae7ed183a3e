"""An adventure on standard input."""

import math

from adventure.bot.cli.local_games import Output
from adventure.bot.cli.local_table import LocalTable
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source
from adventure.worlds.adventures.game import Adventure, Played
from adventure.worlds.shelf import Shelf
from adventure.worlds.speech import Player
from adventure.worlds.table.results import first_seat_won


class LocalAdventure:
    """Its clock moves only by `wait`, so the same input always gives the same output."""

    def __init__(self, sources: list[Source], limits: Limits, seed: int) -> None:
        self.game = Adventure(Shelf(), limits, seed)
        self.now = 0
        self.built = self.game.build(sources, "", self.now)
        self.table: LocalTable | None = None

    def begin(self) -> Output:
        return self._output(Played(self.built.said), Played() if self.is_over() else self.game.opening(self.now))

    def type(self, line: str) -> Output:
        if self.table:
            return self._after_match(self.table, self.table.type(line))
        return self._output(self.game.play([line], Player("player", "Player"), self.now))

    def wait(self, seconds: int) -> Output:
        until, fired = self.now + seconds, []
        while (due := self.game.next_timer()) is not None and due <= until:
            self.now = max(self.now, math.ceil(due))
            fired.append(self.game.fire_timers(self.now))
        self.now = until
        return self._output(*fired)

    def has_timers(self) -> bool:
        return self.game.next_timer() is not None

    def is_over(self) -> bool:
        return self.game.world.party.finished or self.game.world.players_room is None

    def _output(self, *parts: Played) -> Output:
        output = Output()
        if not self.game.world.party.challenge:
            self.table = None
        for part in parts:
            output += Output([speech.text for speech in part.said], [error for _, error in part.faults])
            if part.match_opening is not None and self.game.world.party.challenge:
                table = self.game.challenges.table
                levels = [seat.level for seat in table.sitting.seats]
                self.table = LocalTable(table.match, self.game.limits, table.sitting.dice, levels)
                output += self._after_match(self.table, self.table.go_on(part.match_opening))
        return output

    def _after_match(self, table: LocalTable, output: Output) -> Output:
        if table.is_over():
            won = not table.resigned and first_seat_won(table.match.state.result())
            self.table = None
            output += self._output(self.game.end_match(won, self.now))
        return output
