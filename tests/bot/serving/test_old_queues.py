"""A release stopped with two messages in its inbox and a post in its outbox. Never change or remake its database."""

from pathlib import Path

from tests.support.bot import Bot, adventure
from tests.support.databases import new_database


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
