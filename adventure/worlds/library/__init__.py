"""The bundled games: each file or folder here is one. The first comment that opens a file says what it is."""

import re
from dataclasses import dataclass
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
        # Their names must not show where the package is installed.
        folder = self.path if self.path.is_dir() else self.path.parent
        found = read_path(self.path, is_game_file, Limits())
        return [Source(Path(one.name).relative_to(folder).as_posix(), one.text) for one in found]

    @property
    def summary(self) -> str:
        firsts = (source.line(1) for source in self.sources())
        return next((line.lstrip("#;%/ ") for line in firsts if line.startswith(("#", ";", "%", "//"))), "")


def bundled_games() -> list[BundledGame]:
    paths = sorted(Path(__file__).parent.iterdir())
    return [BundledGame(path) for path in paths if is_game_file(path.name) or (path.is_dir() and path.name[0] != "_")]


def bundled_game(name: str) -> BundledGame | None:
    """Case, spaces and hyphens do not matter."""
    return next((game for game in bundled_games() if _letters(game.name) == _letters(name)), None)


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())
