"""`adventure backup` and `adventure restore`."""

from pathlib import Path

from adventure.bot.settings import load_settings
from adventure.bot.terminal import show
from adventure.engines.toolkit.wording import counted
from adventure.worlds.storage import backups
from adventure.worlds.storage.database import Database


def back_up(path: Path) -> None:
    """Copy the database to a new file, and say how many worlds it holds."""
    show(f"Saved {counted(backups.back_up(_database(), path), 'world')} in {path}.")


def restore(path: Path) -> None:
    """Fill the empty database from a file, and say how many worlds it holds."""
    show(f"Restored {counted(backups.restore(_database(), path), 'world')}.")


def _database() -> Database:
    database = Database(load_settings().database())
    database.migrate()
    return database
