"""Backups. Each is a SQLite database, whatever it was made from, so the migrations bring old ones up to date."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import URL, Connection, func, insert, inspect, select, text, tuple_
from sqlalchemy.exc import DBAPIError

from adventure.engines.toolkit.errors import SetupError
from adventure.worlds.storage.database import Database
from adventure.worlds.storage.schema import metadata, worlds

_ROWS_AT_A_TIME = 500


def back_up(database: Database, path: Path) -> int:
    """Copy it as it is at one moment, while the bot goes on running. Returns the number of worlds."""
    if path.exists():
        raise SetupError(f"{path} already exists, and a backup never overwrites a file.")
    if not path.parent.is_dir():
        raise SetupError(f"cannot write {path}: there is no folder {path.parent}.")
    with _scratch(path.parent) as scratch:
        copy = _file(scratch)
        copy.migrate()
        with database.snapshot() as source, copy.writing() as target:
            count = _copy(source, target)
        # Closing folds the write-ahead log into the one file.
        copy.close()
        scratch.replace(path)
    return count


def restore(database: Database, path: Path) -> int:
    """Fill an empty database, wholly or not at all. Returns the number of worlds."""
    with _scratch(None) as scratch:
        # Migrating changes it, so that is done to a copy.
        shutil.copyfile(path, scratch)
        backup = _file(scratch)
        backup.name = str(path)
        with backup.reading() as source:
            if not inspect(source).has_table("alembic_version"):
                raise SetupError(f"{path} is not a backup of Adventure.")
        backup.migrate()
        with backup.snapshot() as source, database.writing() as target:
            if any(target.execute(select(table).limit(1)).first() for table in metadata.sorted_tables):
                raise SetupError(f"the database {database.name} is not empty. Restore into a new one.")
            count = _copy(source, target)
            for table in (
                table
                for table in metadata.sorted_tables
                if table.autoincrement_column is not None and not database.is_sqlite
            ):
                target.execute(
                    text(f"SELECT setval(pg_get_serial_sequence('{table.name}', 'id'), max(id)) FROM {table.name}")
                )
        backup.close()
    return count


def _copy(source: Connection, target: Connection) -> int:
    for table in metadata.sorted_tables:
        # A page at a time, by key, so that a large database need not fit in memory.
        key = list(table.primary_key)
        page = first = select(table).order_by(*key).limit(_ROWS_AT_A_TIME)
        while rows := [dict(row) for row in source.execute(page).mappings()]:
            target.execute(insert(table), rows)
            page = first.where(tuple_(*key) > tuple(rows[-1][column.name] for column in key))
    return target.scalar(select(func.count()).select_from(worlds)) or 0


def _file(path: Path) -> Database:
    return Database(URL.create("sqlite", database=os.fspath(path)))


@contextmanager
def _scratch(folder: Path | None) -> Iterator[Path]:
    try:
        with tempfile.TemporaryDirectory(dir=folder) as made:
            yield Path(made, "adventure.db")
    except OSError as error:
        raise SetupError(f"cannot use {error.filename}: {error.strerror}.") from None
    except DBAPIError as error:
        raise SetupError(f"nothing was copied: {error.orig}") from None
