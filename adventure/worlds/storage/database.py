"""Opening the database, and bringing its tables up to date."""

import sqlite3
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, Table, create_engine, event, inspect, make_url, text
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import ArgumentError, DBAPIError

from adventure.engines.toolkit.errors import SetupError

MIGRATIONS = Path(__file__).parents[2] / "migrations"


class Database:
    def __init__(self, url: str) -> None:
        try:
            parsed = make_url(url)
            self.name = parsed.render_as_string(hide_password=True)
            self.is_sqlite = parsed.get_backend_name() == "sqlite"
            if self.is_sqlite and parsed.database in (None, "", ":memory:"):
                raise SetupError("DATABASE_URL must name a file: the workers cannot share a database in memory.")
            # Parameters hold what people typed, which must not reach the log in an error.
            self.engine = create_engine(parsed, hide_parameters=True)
        except (ArgumentError, ValueError) as error:
            raise SetupError(f"DATABASE_URL is not a database's address: {error}") from None
        except ImportError as error:
            raise SetupError(
                f"the database {self.name} needs the driver {error.name}, which is not installed."
            ) from None
        if self.is_sqlite:
            event.listen(self.engine, "connect", _set_up_sqlite)

    def reading(self) -> AbstractContextManager[Connection]:
        """For a few quick reads. It holds no lock."""
        return self.engine.connect()

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """One short transaction."""
        with self.engine.begin() as connection:
            if self.is_sqlite:
                # Taking the write lock at once makes other writers wait, where a late upgrade would fail.
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection

    def insert(self, table: Table) -> sqlite.Insert | postgresql.Insert:
        """An INSERT that can say what to do on a conflict."""
        return sqlite.insert(table) if self.is_sqlite else postgresql.insert(table)

    def migrate(self) -> None:
        """Raises SetupError if it cannot be reached, or was made by a later release."""
        known = sorted(path.name.split("_")[0] for path in (MIGRATIONS / "versions").glob("*.py"))
        try:
            with self.reading() as connection:
                stamped = inspect(connection).has_table("alembic_version")
                found = connection.scalar(text("SELECT version_num FROM alembic_version")) if stamped else None
            if found is not None and found not in known:
                raise SetupError(f"the database {self.name} was made by a later release of Adventure.")
            if found != known[-1]:
                self._upgrade()
        except DBAPIError as error:
            raise SetupError(f"cannot use the database {self.name}: {error.orig}") from None

    def _upgrade(self) -> None:
        from alembic import command
        from alembic.config import Config

        config = Config()
        config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
        with self.writing() as connection:
            config.attributes["connection"] = connection
            command.upgrade(config, "head")


def _set_up_sqlite(connection: sqlite3.Connection, _: Any) -> None:
    # The driver's own transactions are turned off: `writing` begins them.
    connection.isolation_level = None
    for pragma in ("busy_timeout = 20000", "journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
        connection.execute(f"PRAGMA {pragma}")
