"""The bundled games: each file or folder here is one. Its first line, a comment, says what it is."""

import re
from dataclasses import dataclass
from pathlib import Path

from adventure.engines.toolkit.files import extension, read_path
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source
from adventure.worlds.backends import extensions

FIRST_GAME = "tutorial"


@dataclass(frozen=True)
class BundledGame:
    path: Path

    @property
    def name(self) -> str:
        return self.path.stem

    def sources(self) -> list[Source]:
        # Their names must not show where the package is installed.
        return [Source(Path(one.name).name, one.text) for one in read_path(self.path, extensions(), Limits())]

    @property
    def summary(self) -> str:
        return self.sources()[0].line(1).lstrip("#;%/ ")


def bundled_games() -> list[BundledGame]:
    paths = sorted(Path(__file__).parent.iterdir())
    return [
        BundledGame(path)
        for path in paths
        if extension(path.name) in extensions() or (path.is_dir() and path.name[0] != "_")
    ]


def bundled_game(name: str) -> BundledGame | None:
    """Case, spaces and hyphens do not matter."""
    return next((game for game in bundled_games() if _letters(game.name) == _letters(name)), None)


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())
