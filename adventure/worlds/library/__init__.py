"""The bundled games: each file or folder here is one.

The first comment that opens one of its files says what it is, in a line. The rest of that paragraph says how to play,
unless the game declares its rules.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path

from adventure.engines.toolkit.files import read_path
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source
from adventure.worlds.backends import is_game_file

FIRST_GAME = "tutorial"


@dataclass(frozen=True)
class BundledGame:
    path: Path

    @property
    def name(self) -> str:
        return self.path.stem

    def sources(self) -> list[Source]:
        """Its files, named from its own folder."""
        # Their names must not show where the package is installed.
        folder = self.path if self.path.is_dir() else self.path.parent
        found = read_path(self.path, is_game_file, Limits())
        return [Source(Path(source.name).relative_to(folder).as_posix(), source.text) for source in found]

    def _opening_comment(self) -> list[str]:
        for source in self.sources():
            comment = takewhile(lambda line: line.startswith(("#", ";", "%", "//")), source.text.splitlines())
            if lines := list(takewhile(bool, (line.lstrip("#;%/ ") for line in comment))):
                return lines
        return [""]

    @property
    def summary(self) -> str:
        return self._opening_comment()[0]

    @property
    def how_to_play(self) -> str:
        return " ".join(self._opening_comment()[1:])

    @property
    def about(self) -> str:
        return f"{self.summary}\n{self.how_to_play}".strip()


def bundled_games() -> list[BundledGame]:
    """Every one, in name order."""
    paths = sorted(Path(__file__).parent.iterdir())
    return [BundledGame(path) for path in paths if is_game_file(path.name) or (path.is_dir() and path.name[0] != "_")]


def bundled_game(name: str) -> BundledGame | None:
    """Case, spaces and hyphens do not matter."""
    return next((game for game in bundled_games() if _letters(game.name) == _letters(name)), None)


def bundled_game_of(sources: Sequence[Source]) -> BundledGame | None:
    """The game that these are an unchanged copy of. Only then is it safe to show the players their comments."""
    first = sources[0].name if sources else ""
    likely = (game for game in bundled_games() if game.path.name == first or game.path.is_dir())
    return next((game for game in likely if game.sources() == list(sources)), None)


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())
