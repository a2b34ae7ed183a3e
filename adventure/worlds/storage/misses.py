"""What players typed that was not understood. It is apart from a world's rows, so `undo` and `restart` leave it."""

from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import Connection, delete, select

from adventure.engines.toolkit.errors import shorten
from adventure.worlds.storage.database import Database
from adventure.worlds.storage.schema import misses

MOST_KEPT = 300
# The latest are kept however rare they are, or a new line could never come to be counted twice.
_LATEST_KEPT = 100
_LONGEST_LINE = 100
_BY_FREQUENCY = (misses.c.times.desc(), misses.c.last_at.desc(), misses.c.line)


class Miss(NamedTuple):
    line: str
    # Where it was last typed.
    room: str
    times: int


def count(connection: Connection, database: Database, world: str, typed: Sequence[tuple[str, str]], now: float) -> None:
    """Count lines, each with its room's name. Case, spacing and final punctuation make no difference."""
    for line, room in typed:
        plain = " ".join(line.replace("\0", "").lower().split())
        latest = {"room": shorten(room.replace("\0", ""), _LONGEST_LINE), "last_at": now}
        key = shorten(plain.rstrip(".!? ") or plain, _LONGEST_LINE)
        new = database.insert(misses).values(world=world, line=key, times=1, **latest)
        again = latest | {"times": misses.c.times + 1}
        connection.execute(new.on_conflict_do_update(index_elements=["world", "line"], set_=again))
    lines = select(misses.c.line).where(misses.c.world == world).correlate(None)
    connection.execute(
        delete(misses).where(
            misses.c.world == world,
            misses.c.line.not_in(lines.order_by(*_BY_FREQUENCY).limit(MOST_KEPT - _LATEST_KEPT)),
            misses.c.line.not_in(lines.order_by(misses.c.last_at.desc()).limit(_LATEST_KEPT)),
        )
    )


def of(database: Database, world: str) -> list[Miss]:
    """The most frequent first."""
    query = select(*misses.c["line", "room", "times"]).where(misses.c.world == world).order_by(*_BY_FREQUENCY)
    with database.reading() as connection:
        return [Miss(*row) for row in connection.execute(query)]
