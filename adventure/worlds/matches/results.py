"""What is stored beside a match: who is seated in it, and how it ended."""

import json
from collections.abc import Sequence

from sqlalchemy import Connection, delete, insert, select

from adventure.worlds.matches.ratings import Scores, SeatScore
from adventure.worlds.storage.catalogue import Catalogue
from adventure.worlds.storage.schema import results, seats


def set_seated(connection: Connection, world: str, people: Sequence[str]) -> None:
    """Replace the record of who is in a world's match."""
    connection.execute(delete(seats).where(seats.c.world == world))
    if people:
        connection.execute(insert(seats), [{"world": world, "person": person} for person in people])


def add_result(connection: Connection, workspace: str, channel: str, game: str, match: str, scores: Scores) -> None:
    """Store how a match ended, in place of any earlier result of it."""
    forget_result(connection, match)
    connection.execute(
        insert(results).values(workspace=workspace, channel=channel, game=game, match=match, scores=json.dumps(scores))
    )


def forget_result(connection: Connection, match: str) -> None:
    """Drop the result of a match whose end has been undone."""
    connection.execute(delete(results).where(results.c.match == match))


def results_in(catalogue: Catalogue, channel: str) -> dict[str, list[Scores]]:
    """For each game, its matches in order."""
    query = select(results).where(results.c.workspace == catalogue.workspace, results.c.channel == channel)
    games: dict[str, list[Scores]] = {}
    with catalogue.database.reading() as connection:
        for row in connection.execute(query.order_by(results.c.id)):
            games.setdefault(row.game, []).append([SeatScore(*seat) for seat in json.loads(row.scores)])
    return games
