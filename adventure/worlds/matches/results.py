"""What is stored beside a match: who is seated in it, and how it ended."""

import json
from collections.abc import Sequence

from sqlalchemy import Connection, delete, insert

from adventure.worlds.matches import standings
from adventure.worlds.matches.ratings import Scores
from adventure.worlds.storage.schema import results, seats


def set_seated(connection: Connection, world: str, people: Sequence[str]) -> None:
    """Replace the record of who is in a world's match."""
    connection.execute(delete(seats).where(seats.c.world == world))
    if people:
        connection.execute(insert(seats), [{"world": world, "person": person} for person in people])


def add_result(connection: Connection, workspace: str, channel: str, game: str, match: str, scores: Scores) -> None:
    """Store how a match ended, in place of any earlier result of it."""
    forget_result(connection, match)
    standings.count(connection, standings.League(workspace, channel, game), scores)
    connection.execute(
        insert(results).values(workspace=workspace, channel=channel, game=game, match=match, scores=json.dumps(scores))
    )


def forget_result(connection: Connection, match: str) -> None:
    """Drop the result of a match whose end has been undone."""
    dropping = delete(results).where(results.c.match == match).returning(*results.c["workspace", "channel", "game"])
    for league in connection.execute(dropping).all():
        standings.count_again(connection, standings.League(*league))
