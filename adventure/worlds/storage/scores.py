"""Who is in which match, and how matches ended."""

import json
from collections.abc import Sequence

from sqlalchemy import Connection, delete, insert, select

from adventure.worlds.storage.catalogue import Catalogue
from adventure.worlds.storage.schema import results, seats

# Each seat's id, name and score.
Scores = Sequence[tuple[str, str, float]]


def set_seated(connection: Connection, world: str, people: Sequence[str]) -> None:
    connection.execute(delete(seats).where(seats.c.world == world))
    if people:
        connection.execute(insert(seats), [{"world": world, "person": person} for person in people])


def add_result(connection: Connection, workspace: str, channel: str, game: str, match: str, scores: Scores) -> None:
    forget_result(connection, match)
    connection.execute(
        insert(results).values(workspace=workspace, channel=channel, game=game, match=match, scores=json.dumps(scores))
    )


def forget_result(connection: Connection, match: str) -> None:
    connection.execute(delete(results).where(results.c.match == match))


def results_in(catalogue: Catalogue, channel: str) -> dict[str, list[Scores]]:
    """For each game, its matches in order."""
    query = select(results).where(results.c.workspace == catalogue.workspace, results.c.channel == channel)
    games: dict[str, list[Scores]] = {}
    with catalogue.database.reading() as connection:
        for row in connection.execute(query.order_by(results.c.id)):
            games.setdefault(row.game, []).append(json.loads(row.scores))
    return games
