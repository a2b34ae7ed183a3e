"""Code blocks that were edited in chat, each waiting for its button to be pressed."""

import json
from typing import NamedTuple

from sqlalchemy import Connection, delete, select

from adventure.engines.toolkit.source import Source
from adventure.worlds.storage.database import Database
from adventure.worlds.storage.schema import edits

_MOST_KEPT = 20


class Edit(NamedTuple):
    """The order of the fields is the stored format."""

    # The id of the person whose message it is.
    author: str
    # The fingerprints of the scripts that it corrects.
    corrects: list[int]
    sources: list[Source]


def keep(connection: Connection, database: Database, world: str, message: str, edit: Edit, now: float) -> None:
    """It takes the place of an earlier edit of the same message. A world's oldest makes way for it."""
    written = json.dumps([edit.author, edit.corrects, [[source.name, source.text] for source in edit.sources]])
    fields = {"edit": written, "last_at": now}
    new = database.insert(edits).values(world=world, message=message, **fields)
    connection.execute(new.on_conflict_do_update(index_elements=["world", "message"], set_=fields))
    mine = edits.c.world == world
    latest = select(edits.c.message).where(mine).order_by(edits.c.last_at.desc()).limit(_MOST_KEPT).correlate(None)
    connection.execute(delete(edits).where(mine, edits.c.message.not_in(latest)))


def find(database: Database, world: str, message: str) -> Edit | None:
    """The latest edit of a message, if it is still kept."""
    with database.reading() as connection:
        written = connection.scalar(select(edits.c.edit).where(edits.c.world == world, edits.c.message == message))
    if not written:
        return None
    author, corrects, sources = json.loads(written)
    return Edit(author, corrects, [Source(*source) for source in sources])
