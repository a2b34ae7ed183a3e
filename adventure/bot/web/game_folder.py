"""The game that the workshop has open, and the one folder that it may read and write."""

import shutil
from dataclasses import dataclass
from pathlib import Path

import adventure
from adventure.bot.cli.games import read_game
from adventure.bot.settings import data_folder
from adventure.engines.toolkit.errors import GameError, SetupError, shorten
from adventure.engines.toolkit.files import check_size, in_name_order, read_path
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source
from adventure.worlds.backends import is_game_file
from adventure.worlds.library import bundled_game

_PACKAGE = Path(adventure.__file__).resolve().parent
_UNNAMED = "my-game"


@dataclass(frozen=True)
class GameFolder:
    # Absolute, with no links in it.
    folder: Path
    # If the game is one file and those that it imports, that file's name. Otherwise it is all the folder's game files.
    main: str | None = None

    @property
    def name(self) -> str:
        return Path(self.main).stem if self.main else self.folder.name

    def path(self, name: str) -> Path:
        """Where a file of this name is, or would be. Raises GameError if that is outside the folder, as by a link."""
        if not self._holds(self.folder / name):
            raise GameError(f"{shorten(name, 80)} is not in the game's folder.")
        return (self.folder / name).resolve()

    def _holds(self, path: Path) -> bool:
        try:
            return path.resolve().is_relative_to(self.folder) and not path.resolve().is_relative_to(_PACKAGE)
        except (OSError, ValueError, RuntimeError):
            return False

    def sources(self, limits: Limits) -> list[Source]:
        """Its files as they are on disk, named from the folder. There may be none. Raises GameError."""
        return self.read(self.main or ".", limits) if (self.folder / (self.main or ".")).exists() else []

    def read(self, name: str, limits: Limits) -> list[Source]:
        """A file of the folder with those that it imports, or all the game files under a folder. Raises GameError."""
        path = self.path(name)
        if path.is_dir():
            files = [
                file for file in path.rglob("*") if is_game_file(file.name) and self._holds(file) and file.is_file()
            ]
            files.sort(key=lambda file: in_name_order(file.as_posix()))
            found: list[Source] = []
            for file in files:
                found += read_path(file, is_game_file, limits)
                check_size(found, limits)
        elif path.is_file():
            found = read_game(str(path), limits)
        else:
            raise GameError(f"the game's folder has no file called {shorten(name, 80)}.")
        return [Source(Path(source.name).relative_to(self.folder).as_posix(), source.text) for source in found]


def find_game(name: str | None, limits: Limits) -> GameFolder:
    """The GAME of the command line. Raises GameError or SetupError."""
    if not name:
        return _in_data_folder(_UNNAMED, None)
    path = Path(name).resolve()
    if not path.exists():
        # For its error, if there is no such bundled game either.
        read_game(name, limits)
        game = bundled_game(name)
        assert game
        path = game.path.resolve()
    if path.is_relative_to(_PACKAGE):
        return _in_data_folder(path.stem, path)
    return GameFolder(path) if path.is_dir() else GameFolder(path.parent, path.name)


def _in_data_folder(name: str, original: Path | None) -> GameFolder:
    """A bundled game is copied there the first time, since the installed package is never written to."""
    folder = data_folder() / "workshop" / name
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if original and not any(folder.iterdir()):
            for file in original.iterdir() if original.is_dir() else [original]:
                if is_game_file(file.name):
                    shutil.copyfile(file, folder / file.name)
    except OSError as error:
        raise SetupError(f"cannot write {error.filename}: {error.strerror}.") from None
    return GameFolder(folder.resolve())
