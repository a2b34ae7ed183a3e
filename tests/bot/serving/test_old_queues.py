"""A release stopped with two messages in its inbox and a post in its outbox. Never change or remake its database."""

import shutil
from pathlib import Path

from adventure.worlds.storage.database import Database
from tests.support.bot import Bot, adventure
from tests.support.databases import new_database, query


def test_what_a_release_left_queued_is_sent_and_answered(own_slack, tmp_path):
    url = new_database(tmp_path)
    assert adventure("restore", Path(__file__).parent / "old_data/0001-queued.db", DATABASE_URL=url).returncode == 0
    first, second = own_slack.channel(), own_slack.channel()
    assert (first.id, second.id) == ("C1", "C2")
    with Bot(own_slack, tmp_path, database_url=url):
        opening = first.next_post()
        assert opening.shown.startswith("Porch") and list(opening.choices) == ["north"]
        assert "key" in first.read().lower()
        assert "uann (x) and ubob (o)" in second.read()


def test_the_keys_that_kept_a_releases_failed_timers_and_bots_waiting_are_freed(tmp_path):
    url = f"sqlite:///{shutil.copy(Path(__file__).parent / 'old_data/0001-queued.db', tmp_path)}"
    keys = query(url, "SELECT key FROM inbox ORDER BY id")
    for key in ("due:w:1", "thought:w:1"):
        columns = "workspace, key, channel, person, received_at, weight, done, attempts, deaths, claimed_until"
        query(url, f"INSERT INTO inbox ({columns}) VALUES ('T1', '{key}', '', '', 0, 0, 1, 1, 0, 0)")
    (database := Database(url)).migrate()
    database.close()
    assert query(url, "SELECT key FROM inbox ORDER BY id") == keys
