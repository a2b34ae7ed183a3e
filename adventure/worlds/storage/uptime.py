"""The bot's running time: a clock that stands still while no copy of it is up. Matches are timed by it."""

import time

from sqlalchemy import bindparam, case, select

from adventure.worlds.storage.catalogue import Catalogue
from adventure.worlds.storage.schema import uptime, worlds

# With no heartbeat for this long, the bot counts as down.
_GRACE_SECONDS = 1.0
_READ = select(uptime.c.seen_at, uptime.c.down_seconds).where(uptime.c.workspace == bindparam("workspace"))


def running_time(catalogue: Catalogue, now: float) -> float:
    """The time of day, less all the time that the bot has been down."""
    with catalogue.database.reading() as connection:
        row = connection.execute(_READ, {"workspace": catalogue.workspace}).first()
    return float(min(now, row.seen_at + _GRACE_SECONDS) - row.down_seconds) if row else now


def beat(catalogue: Catalogue) -> None:
    """A heartbeat. While nothing is being timed it writes nothing, since the clock may as well stand still."""
    timed = select(worlds.c.id).where(worlds.c.workspace == catalogue.workspace, worlds.c.due_at.is_not(None)).limit(1)
    with catalogue.database.reading() as connection:
        is_timing = connection.scalar(timed) is not None
    if is_timing:
        mark_running(catalogue, has_been_running=False)


def mark_running(catalogue: Catalogue, has_been_running: bool) -> None:
    """Unless it *has_been_running*, a gap since the last mark is time that it was down."""
    now = time.time()
    gap = now - _GRACE_SECONDS - uptime.c.seen_at
    down = uptime.c.down_seconds + (0 if has_been_running else case((gap > 0, gap), else_=0))
    mark = catalogue.database.insert(uptime).values(workspace=catalogue.workspace, seen_at=now, down_seconds=0)
    with catalogue.database.writing_singly() as connection:
        connection.execute(
            mark.on_conflict_do_update(
                index_elements=["workspace"], set_={"seen_at": now, "down_seconds": down}, where=uptime.c.seen_at < now
            )
        )
