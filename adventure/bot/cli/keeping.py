"""`adventure backup` and `adventure restore`."""

from pathlib import Path

from adventure.bot.cli.output import show
from adventure.bot.settings import load_settings
from adventure.engines.toolkit.wording import counted
from adventure.worlds.storage import backups
from adventure.worlds.storage.database import Database


def back_up(path: Path) -> None:
    show(f"Saved {counted(backups.back_up(_database(), path), 'world')} in {path}.")


def restore(path: Path) -> None:
    show(f"Restored {counted(backups.restore(_database(), path), 'world')}.")


def _database() -> Database:
    database = Database(load_settings().database())
    database.migrate()
    return database
