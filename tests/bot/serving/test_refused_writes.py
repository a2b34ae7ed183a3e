import pytest
from sqlalchemy import insert

from adventure.bot.chat import handler
from adventure.bot.chat.messages import Kind, Message
from adventure.worlds.speech import Player
from adventure.worlds.storage import database_rows
from adventure.worlds.storage.schema import game_masters, things
from adventure.worlds.storage.transaction import Stale
from tests.support.office import Office, text_of

COUNTER = 'createRoom("Hall"); let world@n = 0; defineCommand("count", { n = n + 1; "${n}" })'
COUNT = Message(Kind.MOVES, "T1", "games", Player("ann", "ann"), ["count"])


@pytest.fixture
def office(tmp_path, monkeypatch):
    office = Office(tmp_path, monkeypatch)
    office.say("ann", f"adventure create world\n```{COUNTER}```\nadventure create game")
    yield office
    office.database.close()


@pytest.mark.parametrize(("name", "tries"), [(None, 1), ("taken", 5)])
def test_a_write_that_is_always_refused_is_logged_and_answered(office, monkeypatch, caplog, name, tries):
    route, routed = handler.route, []

    def with_a_bug(context, cache):
        routed.append(route(context, cache))
        row = insert(game_masters).values(world=context.played.id, person="ann", name=name)
        context.transaction.then(lambda connection: connection.execute(row))

    with monkeypatch.context() as patch:
        patch.setattr(office.handler, "route", with_a_bug)
        assert "Something went wrong on my side" in text_of(office.handler.handle(COUNT))
    assert len(routed) == tries and office.handler.bugs == 1
    assert "the database refused what a moves in games did" in caplog.text
    assert text_of(office.handler.handle(COUNT)) == "1"


def test_a_doubled_row_of_a_world_is_no_conflict_and_a_batch_is_handed_back(office, monkeypatch):
    saves = []

    def doubled(connection, worlds):
        for changed in worlds:
            saves.append(changed)
            connection.execute(insert(things), [{"world": changed.world, "number": 999, "kind": "", "json": ""}] * 2)

    monkeypatch.setattr(database_rows, "save", doubled)
    assert "Something went wrong" in text_of(office.handler.handle(COUNT)) and len(saves) == 1
    other = Message(Kind.COMMAND, "T1", "other", Player("bob", "bob"), ["help"])
    with pytest.raises(Stale):
        office.handler.handle_together([(COUNT, []), (other, [])], lambda *_: None)


def test_a_name_that_is_taken_meanwhile_is_a_conflict_and_the_message_runs_again(office, monkeypatch):
    route, rival = handler.route, handler.MessageHandler(office.database, office.config)

    def overtaken(context, cache):
        route(context, cache)
        monkeypatch.setattr(office.handler, "route", route)
        rival.handle(Message(Kind.COMMAND, "T1", "b", Player("bob", "bob"), ["create world Keep"]))

    monkeypatch.setattr(office.handler, "route", overtaken)
    assert "already" in office.say("ann", "adventure create world Keep", "a")
    assert office.catalogue.world_named("Keep").maker == "bob"
