"""The writes that one message asks for, held back to be made in one short transaction."""

from collections.abc import Callable, Sequence
from dataclasses import asdict
from itertools import zip_longest
from typing import NamedTuple

from sqlalchemy import Connection, Executable, bindparam, delete, insert, update
from sqlalchemy.exc import IntegrityError

from adventure.worlds.speech import Player
from adventure.worlds.storage.catalogue import Channel, WorldRecord
from adventure.worlds.storage.database import Database
from adventure.worlds.storage.schema import channels, game_masters, worlds

_UPDATE_WORLD = update(worlds).where(worlds.c.id == bindparam("which"), worlds.c.version == bindparam("as_read"))


class Stale(Exception):
    """Something that the message went by has changed since. It should be handled again."""


class Rows(NamedTuple):
    """A statement to run once for each row. Messages that are committed together share one call of it."""

    statement: Executable
    rows: list[dict[str, object]]


Write = Rows | Callable[[Connection], object]


def commit_together(connection: Connection, all_edits: Sequence["Edits"]) -> None:
    """Each is for worlds of its own, so only the order within it matters. Raises Stale."""
    try:
        for writes in zip_longest(*(edits.writes for edits in all_edits)):
            alike: dict[tuple[Executable, tuple[str, ...]], list[dict[str, object]]] = {}
            for write in filter(None, writes):
                if callable(write):
                    write(connection)
                elif write.rows:
                    alike.setdefault((write.statement, tuple(write.rows[0])), []).extend(write.rows)
            for (statement, _), rows in alike.items():
                if connection.execute(statement, rows).rowcount != len(rows) and statement is _UPDATE_WORLD:
                    raise Stale
    except IntegrityError as error:
        raise Stale from error


class Edits:
    def __init__(self, database: Database) -> None:
        self.database = database
        self.writes: list[Write] = []

    def then(self, *writes: Write) -> None:
        self.writes += writes

    def _execute(self, statement: Executable) -> None:
        self.then(lambda connection: connection.execute(statement))

    def add_world(self, world: WorldRecord, maker: Player) -> None:
        self._execute(insert(worlds).values(asdict(world)))
        self.add_game_master(world, maker)

    def update_world(self, world: WorldRecord, **fields: object) -> None:
        """Also checks that the world is still at the version that was read."""
        self.then(
            Rows(_UPDATE_WORLD, [{"which": world.id, "as_read": world.version, "version": world.version, **fields}])
        )

    def delete_world(self, world: WorldRecord) -> None:
        self.update_world(world)
        self._execute(delete(worlds).where(worlds.c.id == world.id))

    def add_game_master(self, world: WorldRecord, person: Player) -> None:
        self._execute(insert(game_masters).values(world=world.id, person=person.id, name=person.name))

    def remove_game_master(self, world: WorldRecord, person: Player) -> None:
        self._execute(delete(game_masters).where(game_masters.c.world == world.id, game_masters.c.person == person.id))

    def set_channel(self, channel: Channel, **fields: object) -> None:
        fields |= {"name": channel.name, "private": channel.private}
        new = self.database.insert(channels).values(asdict(channel) | fields)
        self._execute(new.on_conflict_do_update(index_elements=["workspace", "id"], set_=fields))
