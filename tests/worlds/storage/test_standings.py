import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from sqlalchemy import event

from adventure.worlds.matches.ratings import SeatScore, rate
from adventure.worlds.matches.results import add_result, forget_result
from adventure.worlds.matches.standings import standings_in
from adventure.worlds.storage.catalogue import Catalogue
from adventure.worlds.storage.database import Database
from adventure.worlds.storage.transaction import Transaction, commit_together
from tests.support.databases import new_database

MATCHES = [
    [SeatScore(winner, winner.title(), 1), SeatScore(loser, loser.title(), 0)]
    for winner, loser in [("ann", "bob"), ("bob", "cy"), ("ann", "cy"), ("cy", "ann"), ("ann", "bob")]
]


def expected(matches):
    table = {}
    for scores in matches:
        rate(table, scores)
    return {"go": sorted(table.values(), key=lambda standing: -standing.rating)}


def shown(database):
    transaction = Transaction(database)
    games = standings_in(Catalogue(database, "T1"), transaction, "C1")
    with database.writing() as connection:
        commit_together(connection, [transaction])
    return games


def add(database, numbers):
    with database.writing() as connection:
        for number in numbers:
            add_result(connection, "T1", "C1", "go", str(number), MATCHES[number])


def reads_of_results(database):
    reads = []

    @event.listens_for(database.engine, "before_cursor_execute")
    def note(_connection, _cursor, sql, *_):
        if sql.startswith("SELECT") and "FROM results" in sql:
            reads.append(sql)

    return reads


@pytest.fixture
def database(tmp_path):
    database = Database(new_database(tmp_path))
    database.migrate()
    return database


def test_no_result_is_read_to_add_one_or_to_show_the_standings(database):
    reads = reads_of_results(database)
    add(database, [0])
    assert len(reads) == 1
    add(database, range(1, 5))
    assert shown(database) == expected(MATCHES)
    assert len(reads) == 1


def test_a_result_that_is_undone_or_replaced_leaves_no_trace(database):
    add(database, [0, 1, 2, 3, 0])
    with database.writing() as connection:
        forget_result(connection, "2")
    assert shown(database) == expected([MATCHES[1], MATCHES[3], MATCHES[0]])
    with database.writing() as connection:
        for match in "013":
            forget_result(connection, match)
    assert shown(database) == {}


@pytest.mark.parametrize("added", [[], [4]])
def test_the_results_of_the_release_count_and_are_read_no_more(tmp_path, added):
    path = shutil.copy(Path(__file__).with_name("old_data") / "0001.db", tmp_path)
    with closing(sqlite3.connect(path)) as old, old:
        old.executemany(
            "INSERT INTO results (workspace, channel, game, match, scores) VALUES ('T1', 'C1', 'go', ?, ?)",
            [(f"old {at}", json.dumps([seat[:3] for seat in scores])) for at, scores in enumerate(MATCHES[:4])],
        )
    database = Database(f"sqlite:///{path}")
    database.migrate()
    add(database, added)
    wanted = expected(MATCHES[: 4 + len(added)])
    assert shown(database) == wanted
    reads = reads_of_results(database)
    assert shown(database) == wanted and not reads
