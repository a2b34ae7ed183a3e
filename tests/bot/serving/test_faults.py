"""Everything goes wrong at once. It takes a minute, so `.ci/run` runs it and `make test` does not."""

import contextlib
import itertools
import random
import threading
import time

import psutil
import pytest

from tests.support.bot import Bot
from tests.support.databases import SERVER, query, restart_server
from tests.support.stand_in import wait_for

WORLDS, COMMANDS = 20, 1000
TALLY = """createRoom("Hall")
let world@heard: List(Int) = list()
defineCommand("count {n}", { n: Int | heard << n; "${heard.length()}:${n}" })"""


@pytest.mark.slow
@pytest.mark.timeout(600)
def test_every_acknowledged_command_counts_once_and_every_reply_arrives_in_order(own_slack, tmp_path):
    dice, done = random.Random(1), threading.Event()
    first = Bot(own_slack, tmp_path, ADVENTURE_WORKERS="1")
    copies = [first, Bot(own_slack, tmp_path, database_url=first.database_url, ADVENTURE_WORKERS="1")]
    # SQLite has no server to restart.
    troubles = ["worker", "copy", "socket", "worker", *(["database"] if SERVER else []), "copy"]
    faults = dict.fromkeys(troubles, 0)

    def make_trouble():
        trouble = random.Random(2)
        for fault in itertools.cycle(troubles):
            if done.wait(trouble.uniform(0.2, 1)):
                return
            copy = trouble.choice(copies)
            if fault == "worker":
                with contextlib.suppress(psutil.NoSuchProcess):
                    for worker in copy.workers():
                        worker.kill()
            elif fault == "copy":
                copy.kill()
                copy.start()
            elif fault == "socket":
                own_slack.drop_socket(trouble)
            else:
                restart_server()
            faults[fault] += 1

    # They start together on an empty database, and must migrate it once.
    for copy in copies:
        copy.launch()
    troublemaker = threading.Thread(target=make_trouble)
    try:
        for copy in copies:
            copy.wait_until_serving()
        channels = [own_slack.world(TALLY)[1] for _ in range(WORLDS)]
        troublemaker.start()
        for number in range(COMMANDS):
            channel = channels[number % WORLDS]
            if dice.random() < 0.05:
                own_slack.failures["chat.postMessage", channel.id].append(dice.choice((429, 500)))
            event = channel.event(f"&gt; count {number // WORLDS + 1}")
            for _ in range(1 + (dice.random() < 0.1)):
                own_slack.deliver_to_any_copy(event, dice)
            # The commands are spread out until every kind of fault has struck among them.
            time.sleep(0 if min(faults.values()) and faults["copy"] > 1 else 0.03)
            while number == COMMANDS // 2 and not min(faults.values()) and troublemaker.is_alive():
                time.sleep(0.1)
        done.set()
        troublemaker.join()
        assert min(faults.values()) > 0, faults
        left = "SELECT id FROM inbox WHERE NOT done UNION ALL SELECT id FROM outbox"
        wait_for(lambda: not query(first.database_url, left), "the queues to empty")
    finally:
        done.set()
        if troublemaker.is_alive():
            troublemaker.join()
        for copy in copies:
            copy.kill()
    expected, repeats = [f"{n}:{n}" for n in range(1, COMMANDS // WORLDS + 1)], 0
    for channel in channels:
        replies = [line for post in channel.posts[1:] for line in post.shown.split("\n")]
        assert list(dict.fromkeys(replies)) == expected
        repeats += len(channel.posts) - len({post.shown for post in channel.posts})
    # A post can repeat only if it was in hand when its copy or the database went down: one for each channel at most.
    assert repeats <= WORLDS * (faults["copy"] + faults.get("database", 0))
