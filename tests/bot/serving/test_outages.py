import random
import sys
import uuid
from urllib.error import HTTPError

import pytest
from sqlalchemy import make_url, text
from sqlalchemy.exc import OperationalError

from adventure.worlds.storage import postgres
from adventure.worlds.storage.database import Database
from tests.support.bot import Bot, adventure
from tests.support.databases import SERVER, new_database, paused_server, query

needs_server = pytest.mark.skipif(not SERVER, reason="only a server can be paused, or be in another encoding")


@pytest.fixture
def impatient(monkeypatch):
    """The bot gives up after two seconds, and not five minutes."""
    program = (
        "from adventure.bot.serving import monitoring; monitoring._SECONDS_TO_RECOVER = 2; "
        "from adventure.app import main; main()"
    )
    monkeypatch.setattr("tests.support.bot.ADVENTURE", [sys.executable, "-c", program])


@needs_server
def test_a_call_to_a_paused_server_fails_and_the_next_one_after_it_works(tmp_path, monkeypatch):
    (database := Database(new_database(tmp_path))).migrate()

    def ask():
        with database.writing() as connection:
            return connection.scalar(text("SHOW idle_in_transaction_session_timeout"))

    # Often enough for the driver to prepare it.
    assert {ask() for _ in range(10)} == {"1min"}
    with monkeypatch.context() as patch, paused_server(), pytest.raises(OperationalError, match="has not answered"):
        patch.setattr(postgres, "SILENT_SECONDS", 0.3)
        ask()
    assert ask() == "1min"
    database.close()


@needs_server
@pytest.mark.parametrize("transport", ["socket", "http"])
def test_with_the_server_paused_health_is_told_and_sigterm_is_obeyed(own_slack, tmp_path, transport):
    with Bot(own_slack, tmp_path, transport) as bot:
        _, playing = own_slack.world('createRoom("Hall")')
        with paused_server(), pytest.raises(HTTPError, match="503"):
            bot.get("/healthz")
        assert playing.ask("> look") == "Hall"
        with paused_server():
            with pytest.raises(HTTPError, match="503"):
                bot.get("/healthz")
            bot.process.terminate()
            # What compose.yaml allows.
            assert bot.process.wait(15) == 0


@needs_server
@pytest.mark.parametrize("encoding", ["SQL_ASCII", "LATIN1"])
def test_a_database_that_is_not_utf8_is_refused_untouched(encoding):
    name = f"test_{uuid.uuid4().hex}"
    query(SERVER, f"CREATE DATABASE {name} ENCODING '{encoding}' LOCALE 'C' TEMPLATE template0")
    url = make_url(SERVER).set(database=name).render_as_string()
    refused = adventure(DATABASE_URL=url)
    assert refused.returncode == 1 and refused.stderr.count("\n") == 1
    assert f"is in {encoding}, which cannot hold" in refused.stderr
    assert query(url + "?client_encoding=utf8", "SELECT to_regclass('alembic_version')") == [(None,)]


@pytest.mark.slow
@pytest.mark.parametrize("cause", ["the database cannot be used", "not connected to Slack"])
def test_the_bot_exits_when_it_cannot_recover(own_slack, tmp_path, impatient, cause):
    (bot := Bot(own_slack, tmp_path)).start()
    try:
        own_slack.world()
        if "database" in cause:
            query(bot.database_url, "ALTER TABLE inbox RENAME TO elsewhere")
        else:
            own_slack.handshake_refusals = 1000
            own_slack.drop_socket(random.Random(1))
        assert bot.process.wait(30) == 1
    finally:
        bot.process.kill()
    assert f"error: giving up after 2 seconds: {cause}" in bot.log.read_text()
