"""A match inside an adventure: which game `startGame` means, and the table at which it is played.

The table keeps its rows on the adventure's own shelf, so a move and what it unlocks are committed together.
"""

import json
from collections.abc import Callable, Sequence
from typing import NamedTuple

from adventure.engines.bots.levels import LEVELS
from adventure.engines.interface import Rules, Said
from adventure.engines.toolkit.errors import GameError, did_you_mean, shorten
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source
from adventure.engines.toolkit.wording import listed
from adventure.worlds.backends import GNOMISH, engine_of
from adventure.worlds.library import bundled_game, bundled_games
from adventure.worlds.shelf import Row, Shelf
from adventure.worlds.speech import Player
from adventure.worlds.table.sitting import Seat, Table, bot_seat

# A row that a table does not use holds the game's name and engine.
_GAME = 4


class Game(NamedTuple):
    name: str
    engine: str
    sources: Sequence[Source]


# Given a name and a person's id: the world of that name, if they are one of its game masters.
OwnGames = Callable[[str, str], Game | None]


class Annex:
    """A table's rows, kept under negative numbers, which an adventure does not use."""

    def __init__(self, shelf: Shelf) -> None:
        self.shelf = shelf

    @property
    def size(self) -> int:
        return self.shelf.size

    def read(self, number: int) -> Row | None:
        return self.shelf.read(-number)

    def write(self, number: int, row: Row | None) -> None:
        self.shelf.write(-number, row)

    def written(self) -> set[int]:
        return {-number for number in self.shelf.written() if number < 0}

    def end_step(self, label: str | None) -> None:
        """With no label, `undo` takes the moves back together with the command that began the match."""
        self.shelf.end_step(None)

    def game(self) -> tuple[str, str] | None:
        """The name and the engine of the game that is being played."""
        row = self.read(_GAME)
        return tuple(json.loads(row.json)) if row else None


class Challenges:
    def __init__(self, shelf: Shelf, limits: Limits, own_games: OwnGames | None = None) -> None:
        self.annex = Annex(shelf)
        self.limits = limits
        self.own_games = own_games
        self._table: Table | None = None

    @property
    def name(self) -> str:
        game = self.annex.game()
        return game[0] if game else ""

    @property
    def table(self) -> Table:
        if not self._table:
            game = self.annex.game()
            assert game
            self._table = Table(self.annex, game[1], self.limits)
        return self._table

    def forget(self) -> None:
        """Go by the shelf from now on."""
        self._table = None

    def find(self, name: str, author: str) -> Game:
        """The author's own world comes first, so that a game added to the library never changes what a script means."""
        game = self.own_games(name, author) if self.own_games else None
        if not game and (bundled := bundled_game(name)):
            game = Game(bundled.name, engine_of(sources := bundled.sources()) or GNOMISH, sources)
        if not game:
            names = [one.name for one in bundled_games() if engine_of(one.sources()) != GNOMISH]
            raise GameError(
                f'"{shorten(name, 60)}" is not a bundled game, or a world that the author is a game master of.',
                hint=f"{did_you_mean(name, names)} The bundled games are {listed(names)}.".strip(),
            )
        if game.engine == GNOMISH:
            raise GameError(f'"{game.name}" is an adventure, and `startGame` is for board and card games.')
        if not game.sources:
            raise GameError(f'the world "{game.name}" has no rules yet.')
        return game

    def begin(self, game: Game, level: str, player: Player, seed: int) -> list[Said]:
        """Returns what the game says at its start. This is part of a step, which the caller ends or abandons."""
        self.annex.write(_GAME, Row("game", json.dumps([game.name, game.engine])))
        table = self.table
        count = _seats_for(table.set_rules(game.sources), game.name)
        table.sitting.dice, table.sitting.seats = seed, [Seat(player.name, player.id)]
        for _ in range(count - 1):
            table.sitting.seats.append(bot_seat(level, table.sitting.seats))
        said = table.begin()
        if not table.is_playing:
            raise GameError(f'"{game.name}" ends before anyone has moved.')
        table.write_sitting()
        return said

    def clear(self) -> None:
        self.table.remove()
        self.annex.write(_GAME, None)
        self.forget()


def check_level(level: str) -> str:
    if level.lower() not in LEVELS:
        raise GameError(f'there is no "{shorten(level, 30)}" bot.', hint=f"The levels are {listed(LEVELS)}.")
    return level.lower()


def _seats_for(rules: Rules, name: str) -> int:
    """As few as may play, but with someone to play against if the game allows it."""
    if rules.suits_bots:
        return 2 if 2 in rules.seats else rules.seats[0]
    if 1 not in rules.seats:
        raise GameError(f'a bot cannot play "{name}", since it asks for answers in free text.')
    return 1
