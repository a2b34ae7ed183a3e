import json
import re
import resource
import urllib.error

import psutil
import pytest

from tests.support.bot import Bot, adventure
from tests.support.databases import SERVER, new_database, query
from tests.support.stand_in import wait_for

COUNTER = 'createRoom("Hall"); let world@n = 0; defineCommand("count", { n = n + 1; "${n}" })'


def test_metrics_logs_and_health(own_slack, tmp_path):
    with Bot(own_slack, tmp_path) as bot:
        building, playing = own_slack.world(COUNTER)
        own_slack.failures["chat.postMessage", playing.id].append("is_archived")
        playing.type("> swordfish")
        own_slack.direct(playing.person).read()
        building.run('"swordfish"; range(1, 2000000)')
        wait_for(lambda: "adventure_answer_seconds_count 5.0" in bot.get("/metrics"))
        metrics = bot.get("/metrics")
        assert "adventure_limits_hit_total 1.0" in metrics and 'adventure_errors_total{part="slack"} 1.0' in metrics
        query(bot.database_url, "ALTER TABLE inbox RENAME TO elsewhere")
        with pytest.raises(urllib.error.HTTPError, match="503"):
            bot.get("/healthz")
        query(bot.database_url, "ALTER TABLE elsewhere RENAME TO inbox")
        assert bot.get("/healthz") == "ok\n"
    log = bot.log.read_text()
    assert any("is_archived" in json.loads(line)["message"] for line in log.splitlines())
    assert not re.search("swordfish|xoxb|xapp|github-token", log)


def test_one_worlds_flood_does_not_starve_another(own_slack, tmp_path):
    with Bot(own_slack, tmp_path, ADVENTURE_WORKERS="1"):
        flooded, _ = own_slack.world()
        _, quiet = own_slack.world(COUNTER)
        for _ in range(40):
            flooded.type("```while { true } do { 1 }```")
        assert quiet.ask("> count") == "1"
        assert len(flooded.posts) < 30


@pytest.mark.skipif(
    bool(SERVER) or not hasattr(resource, "prlimit"), reason="fills the disk by capping the bot's own files"
)
def test_a_full_disk_gives_an_error_and_loses_nothing_acknowledged(own_slack, tmp_path):
    def cap_files(most):
        for process in (psutil.Process(bot.process.pid), *bot.workers()):
            resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (most, resource.RLIM_INFINITY))

    with Bot(own_slack, tmp_path, "http") as bot:
        _, playing = own_slack.world(COUNTER)
        playing.type("> count")
        cap_files(20_000)
        refused = playing.event("&gt; count")
        assert own_slack.post_http(json.dumps({"type": "event_callback", "team_id": "T1", "event": refused})) == 500
        assert "cannot be stored" in bot.log.read_text()
        cap_files(resource.RLIM_INFINITY)
        own_slack.deliver(refused, retry=1)
        playing.type("> count")
        assert list(dict.fromkeys(playing.read_until("3").split())) == ["1", "2", "3"]


@pytest.mark.slow
def test_a_backup_moves_everything_to_another_database(tmp_path):
    old, new, file = f"sqlite:///{tmp_path}/old.db", new_database(tmp_path), tmp_path / "backup"
    setup = f"adventure create world\n```{COUNTER}```\nadventure create game\n> count\n"
    match = "/channel b\nadventure start tic-tac-toe with @bob\n> resign\n"
    adventure(typed=setup + match, DATABASE_URL=old)
    assert adventure("backup", file, DATABASE_URL=old).stdout == f"Saved 2 worlds in {file}.\n"
    assert "already exists" in adventure("backup", file, DATABASE_URL=old).stderr
    assert adventure("restore", file, DATABASE_URL=new).stdout == "Restored 2 worlds.\n"
    assert "is not empty" in adventure("restore", file, DATABASE_URL=new).stderr
    said = adventure(typed="> count\n/channel b\n> rematch\n> resign\nadventure scores\n", DATABASE_URL=new).stdout
    assert said.startswith("2\n") and re.search(r"bob +\d+ +2 +0 +0", said)
    assert adventure("backup", tmp_path / "second", DATABASE_URL=new).returncode == 0
    (tmp_path / "junk").write_text("not a database")
    assert adventure("restore", tmp_path / "junk", DATABASE_URL=new).stderr.startswith("error: nothing was copied")
