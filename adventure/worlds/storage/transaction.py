"""What one message does to the catalogue, held back to be committed with its worlds' rows in one short transaction."""

from collections.abc import Callable, Sequence
from dataclasses import asdict

from sqlalchemy import Connection, Executable, bindparam, delete, insert, update
from sqlalchemy.exc import IntegrityError

from adventure.worlds.speech import Player
from adventure.worlds.storage import database_rows
from adventure.worlds.storage.catalogue import Channel, WorldRecord
from adventure.worlds.storage.database import Database, cause_of
from adventure.worlds.storage.database_rows import WorldChanges
from adventure.worlds.storage.schema import channels, game_masters, worlds

_UPDATE_WORLD = update(worlds).where(worlds.c.id == bindparam("which"), worlds.c.version == bindparam("as_read"))
# A key is taken, or what it refers to is gone: in PostgreSQL's words, and in SQLite's.
_CLASHES = (
    "23505",
    "23503",
    "SQLITE_CONSTRAINT_UNIQUE",
    "SQLITE_CONSTRAINT_PRIMARYKEY",
    "SQLITE_CONSTRAINT_FOREIGNKEY",
)


class Stale(Exception):
    """Something that the message went by has changed since. It should be handled again."""


class Clash(Stale):
    """It wrote to a row that worlds share, such as a name's, which another has taken or deleted since it was read.

    If it clashes again after reading afresh, there is no other, and this is a bug.
    """


Write = Callable[[Connection], object]


def commit_together(connection: Connection, transactions: Sequence["Transaction"]) -> None:
    """Each is for worlds of its own. Raises Stale. An IntegrityError from here is a bug."""
    updates: dict[tuple[str, ...], list[dict[str, object]]] = {}
    try:
        for transaction in transactions:
            for write in transaction.writes:
                write(connection)
            for fields in transaction.world_updates.values():
                updates.setdefault(tuple(fields), []).append(fields)
    except IntegrityError as error:
        if (getattr(error.orig, "sqlstate", None) or getattr(error.orig, "sqlite_errorname", None)) in _CLASHES:
            raise Clash(cause_of(error)) from error
        raise
    for alike in updates.values():
        _update_worlds(connection, alike)
    # The versions have been checked, and are locked, so no one else can have touched these rows.
    database_rows.save(connection, [world for transaction in transactions for world in transaction.worlds])


def _update_worlds(connection: Connection, updates: list[dict[str, object]]) -> None:
    if connection.execute(_UPDATE_WORLD, updates).rowcount != len(updates):
        raise Stale


class Transaction:
    def __init__(self, database: Database) -> None:
        self.database = database
        self.writes: list[Write] = []
        self.world_updates: dict[str, dict[str, object]] = {}
        self.worlds: list[WorldChanges] = []

    def then(self, write: Write) -> None:
        """Add a write that has no method here."""
        self.writes.append(write)

    def _execute(self, statement: Executable) -> None:
        self.then(lambda connection: connection.execute(statement))

    def add_world(self, world: WorldRecord, maker: Player) -> None:
        """A new world, with its maker as its game master."""
        self._execute(insert(worlds).values(asdict(world)))
        self.add_game_master(world, maker)

    def update_world(self, world: WorldRecord, **fields: object) -> None:
        """Also checks that the world is still at the version that was read."""
        unchanged: dict[str, object] = {"which": world.id, "as_read": world.version, "version": world.version}
        self.world_updates.setdefault(world.id, unchanged).update(fields)

    def delete_world(self, world: WorldRecord) -> None:
        """With all its rows, if it is still at the version that was read."""
        self.update_world(world)
        check = self.world_updates.pop(world.id)
        self.then(lambda connection: _update_worlds(connection, [check]))
        self._execute(delete(worlds).where(worlds.c.id == world.id))

    def add_game_master(self, world: WorldRecord, person: Player) -> None:
        """They must not be one already."""
        self._execute(insert(game_masters).values(world=world.id, person=person.id, name=person.name))

    def remove_game_master(self, world: WorldRecord, person: Player) -> None:
        """The caller sees to it that one is left."""
        self._execute(delete(game_masters).where(game_masters.c.world == world.id, game_masters.c.person == person.id))

    def set_channel(self, channel: Channel, **fields: object) -> None:
        """Change some of a channel's fields, storing it first if it is new."""
        fields |= {"name": channel.name, "private": channel.private}
        new = self.database.insert(channels).values(asdict(channel) | fields)
        self._execute(new.on_conflict_do_update(index_elements=["workspace", "id"], set_=fields))
