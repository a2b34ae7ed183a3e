"""The fault test at length: two copies play through kills, restarts, refused handshakes and rate limits.

    .ci/with-postgres .venv/bin/python -m benchmarks.faults [COMMANDS]

Each world answers a command with its own count of commands and the number that was typed. So if one is lost, doubled
or out of order, the two differ from there on. The exit status is 1 if any did.
"""

import asyncio
import itertools
import os
import random
import sys
import tempfile
import threading
import time
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import psutil

from tests.support.bot import Bot
from tests.support.databases import SERVER, query, restart_server
from tests.support.stand_in import StandIn, wait_for

WORLDS = 100
# How far a channel types ahead of its answers.
AHEAD = 1
SECONDS_TO_ACKNOWLEDGE, PATIENCE = 3, 120
TALLY = """createRoom("Hall"); let world@heard = 0
defineCommand("count {n}", { n: Int | heard = heard + 1; "${heard}:${n}" })"""
# The pace of posts and the limit on commands are lifted, or this would take hours.
SETTINGS = {"ADVENTURE_WORKERS": "1", "ADVENTURE_MAX_COMMANDS_PER_MINUTE": "100000"}


class Players(StandIn):
    def __init__(self):
        super().__init__()
        self.dice = random.Random(1)
        self.faults = Counter()
        self.replies = defaultdict(list)
        self.answered = defaultdict(asyncio.Event)
        self.unacknowledged = {}

    def _chat_postMessage(self, arguments):
        answer, channel = super()._chat_postMessage(arguments), arguments["channel"]
        self.replies[channel] += self.channels[channel].posts[-1].shown.split("\n")
        self.answered[channel].set()
        return answer

    def acknowledged(self, envelope):
        if waiting := self.unacknowledged.get(envelope):
            waiting.set()
        super().acknowledged(envelope)

    async def send(self, event):
        """Like Slack: to one of the open sockets, and again until it is acknowledged."""
        body = {"type": "event_callback", "team_id": "T1", "event": event}
        while True:
            while not self._sockets:
                await asyncio.sleep(0.1)
            envelope, socket = self.next_ts(), self.dice.choice(self._sockets)
            self.unacknowledged[envelope] = acknowledged = asyncio.Event()
            try:
                await socket.send_json({"envelope_id": envelope, "type": "events_api", "payload": body})
                await asyncio.wait_for(acknowledged.wait(), SECONDS_TO_ACKNOWLEDGE)
                return
            except (ConnectionError, TimeoutError):
                self.faults["events sent again for want of an answer"] += 1
                await asyncio.sleep(0.1)
            finally:
                del self.unacknowledged[envelope]

    async def play(self, channel, commands):
        replies, answered = self.replies[channel.id], self.answered[channel.id]
        replies.clear()
        for number in range(1, commands + 1):
            if self.dice.random() < 0.01:
                self.failures["chat.postMessage", channel.id].append(status := self.dice.choice((429, 500)))
                self.faults[f"posts answered with {status}"] += 1
            event = channel.event(f"&gt; count {number}")
            async with asyncio.timeout(PATIENCE):
                await self.send(event)
                if self.dice.random() < 0.02:
                    self.faults["events delivered twice"] += 1
                    await self.send(event)
                while len(set(replies)) < (number if number == commands else number - AHEAD):
                    answered.clear()
                    await answered.wait()

    def play_all(self, channels, commands):
        async def everyone():
            # A channel that runs out of patience shows in the count of what was lost.
            await asyncio.gather(*(self.play(channel, commands) for channel in channels), return_exceptions=True)

        asyncio.run_coroutine_threadsafe(everyone(), self._loop).result()


def make_trouble(slack, copies, done):
    dice = random.Random(2)

    def kill_workers(copy):
        for worker in copy.workers():
            with suppress(psutil.NoSuchProcess):
                worker.kill()

    def kill_copy(copy):
        copy.kill()
        copy.start()

    def restart_copy(copy):
        copy.process.terminate()
        assert copy.process.wait(15) == 0, copy.log.read_text()
        copy.start()

    def drop_socket(_):
        slack.handshake_refusals += 2
        slack.faults["handshakes refused"] += 2
        slack.drop_socket(dice)

    def crash_server(copy):
        restart_server()
        # A crash resets the counts that start autovacuum, so here it would never run, and the queues would silt up.
        query(copy.database_url, "VACUUM ANALYZE")

    troubles = {
        "kills of a copy's workers": kill_workers,
        "kills of a copy": kill_copy,
        "sockets dropped": drop_socket,
        "restarts of a copy by SIGTERM": restart_copy,
        **({"crashes of PostgreSQL": crash_server} if SERVER else {}),
    }
    for name in itertools.cycle(troubles):
        if done.wait(dice.uniform(5, 15)):
            return
        troubles[name](dice.choice(copies))
        slack.faults[name] += 1
        print(f"{sum(map(len, slack.replies.values())):,} replies so far", file=sys.stderr)


def main():
    for name in [name for name in os.environ if name.upper().endswith("_PROXY")]:
        del os.environ[name]
    each, done = (int(sys.argv[1]) if sys.argv[1:] else 100_000) // WORLDS, threading.Event()
    with Players() as slack, tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(1) as troublemaker:
        first = Bot(slack, Path(folder), **SETTINGS)
        copies = [first, Bot(slack, Path(folder), database_url=first.database_url, **SETTINGS)]
        for copy in copies:
            copy.start()
        try:
            channels = [slack.world(TALLY)[1] for _ in range(WORLDS)]
            trouble, start = troublemaker.submit(make_trouble, slack, copies, done), time.perf_counter()
            slack.play_all(channels, each)
            seconds = time.perf_counter() - start
            done.set()
            trouble.result()
            left = "SELECT id FROM inbox WHERE NOT done UNION ALL SELECT id FROM outbox"
            wait_for(lambda: not query(first.database_url, left), "the queues to empty")
        finally:
            done.set()
            for copy in copies:
                copy.process.kill()
    expected = [f"{number}:{number}" for number in range(1, each + 1)]
    replies = [slack.replies[channel.id] for channel in channels]
    wrong = [some for some in replies if list(dict.fromkeys(some)) != expected]
    print(f"{each * WORLDS:,} commands in {seconds:.0f} s, on {'PostgreSQL' if SERVER else 'SQLite'}, through:")
    for name, count in sorted(slack.faults.items()):
        print(f"  {count:,} {name}")
    print(f"worlds with a command lost, doubled or out of order: {len(wrong)} of {WORLDS}")
    print(f"replies posted again: {sum(len(some) - len(set(some)) for some in replies):,}")
    for some in wrong[:3]:
        pairs = itertools.zip_longest(expected, dict.fromkeys(some))
        print("expected {}, and got {}".format(*next(pair for pair in pairs if pair[0] != pair[1])))
    sys.exit(bool(wrong))


if __name__ == "__main__":
    main()
