"""Each game's standings in a channel, kept up to date as results come, so that no one has to read them all."""

import json
from dataclasses import astuple
from functools import partial
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, Table, and_, select, text, update

from adventure.worlds.matches.ratings import Scores, SeatScore, Standing, rate
from adventure.worlds.storage.catalogue import Catalogue
from adventure.worlds.storage.schema import results, standings
from adventure.worlds.storage.transaction import Transaction

# Both databases spell it the same way. The update changes nothing, but locks the row.
_LOCK = text(
    "INSERT INTO standings (workspace, channel, game) VALUES (:workspace, :channel, :game) "
    "ON CONFLICT (workspace, channel, game) DO UPDATE SET game = excluded.game RETURNING players"
)


class League(NamedTuple):
    """One game in one channel."""

    workspace: str
    channel: str
    game: str

    def rows_of(self, table: Table) -> ColumnElement[bool]:
        """The condition for its rows."""
        return and_(*(table.c[column] == value for column, value in self._asdict().items()))


def count(connection: Connection, league: League, scores: Scores) -> None:
    """Call this just before the result is stored, so that results are numbered in the order that they were counted."""
    table = _table(connection, league, connection.scalar(_LOCK, league._asdict()))
    rate(table, scores)
    _store(connection, league, table)


def count_again(connection: Connection, league: League) -> None:
    """A rating depends on all the results before it, so when one is taken out they are gone through again."""
    connection.execute(_LOCK, league._asdict())
    _store(connection, league, _table(connection, league, None))


def standings_in(catalogue: Catalogue, transaction: Transaction, channel: str) -> dict[str, list[Standing]]:
    """For each game that has a result, its players, best first. What had to be worked out is then stored."""
    query = select(standings).where(standings.c.workspace == catalogue.workspace, standings.c.channel == channel)
    games = {}
    with catalogue.database.reading() as connection:
        for row in connection.execute(query).all():
            league = League(row.workspace, row.channel, row.game)
            if row.players is None:
                transaction.then(partial(count_again, league=league))
            if table := _table(connection, league, row.players):
                games[row.game] = sorted(table.values(), key=lambda standing: -standing.rating)
    return games


def _table(connection: Connection, league: League, stored: str | None) -> dict[str, Standing]:
    if stored is not None:
        return {player: Standing(*fields) for player, fields in json.loads(stored).items()}
    table: dict[str, Standing] = {}
    for scores in connection.scalars(select(results.c.scores).where(league.rows_of(results)).order_by(results.c.id)):
        rate(table, [SeatScore(*seat) for seat in json.loads(scores)])
    return table


def _store(connection: Connection, league: League, table: dict[str, Standing]) -> None:
    players = json.dumps({player: astuple(standing) for player, standing in table.items()})
    connection.execute(update(standings).where(league.rows_of(standings)).values(players=players))
