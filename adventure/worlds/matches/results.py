"""What is stored beside a match: who is seated in it, and how it ended."""

import json
from collections.abc import Sequence

from sqlalchemy import Connection, delete, insert, select

from adventure.worlds.matches import standings
from adventure.worlds.matches.ratings import Scores
from adventure.worlds.storage.catalogue import WorldRecord
from adventure.worlds.storage.schema import results, seats


def result_id(world: WorldRecord, match_id: str) -> str:
    """The world is part of it, since the first release's copies share their original's match id."""
    return f"{match_id} {world.id}"


def forget_own_result(connection: Connection, world: WorldRecord, match_id: str) -> None:
    """The first release stored a result under the match's id alone, and only its game's name says whose it is."""
    own = results.c.match == result_id(world, match_id)
    released = (results.c.match == match_id) & results.c.game.in_([world.bundled or world.name, world.name])
    if found := connection.scalar(select(results.c.match).where(own | released).order_by(own.desc()).limit(1)):
        forget_result(connection, found)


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
