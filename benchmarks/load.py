"""A load test on loopback: the bot with 200 worlds, beside a bare Bolt app that only echoes.

    .venv/bin/python -m benchmarks.load

It uses SQLite, or PostgreSQL if it is run under `.ci/with-postgres`.
"""

import asyncio
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

from tests.support.bot import Bot
from tests.support.stand_in import StandIn, wait_for

WORLDS, ROUNDS, GENTLE_SECONDS = 200, 20, 8
COUNTER = 'createRoom("Hall"); let world@n = 0; defineCommand("count", { n = n + 1; "${n}" })'


class Load(StandIn):
    """Each channel sends a command and waits for its answer, as a player would."""

    def __init__(self):
        super().__init__()
        self.answered = {}
        self.acknowledged_at = {}

    def _chat_postMessage(self, arguments):
        if waiting := self.answered.pop(arguments["channel"], None):
            waiting.set_result(time.perf_counter())
        return super()._chat_postMessage(arguments)

    def acknowledged(self, envelope):
        self.acknowledged_at[envelope] = time.perf_counter()
        super().acknowledged(envelope)

    async def command(self, channel, sent):
        """Returns the seconds until it is answered."""
        body = {"type": "event_callback", "team_id": "T1", "event": channel.event("&gt; count")}
        envelope, answer = self.next_ts(), self._loop.create_future()
        self.answered[channel.id], sent[envelope] = answer, time.perf_counter()
        await self._sockets[-1].send_json({"envelope_id": envelope, "type": "events_api", "payload": body})
        return await answer - sent[envelope]

    def flat_out(self, channels, rounds):
        """Returns the messages a second, and the slowest acknowledgement."""
        sent = {}

        async def play(channel):
            for _ in range(rounds):
                await self.command(channel, sent)

        async def everyone():
            await asyncio.gather(*map(play, channels))

        start = time.perf_counter()
        asyncio.run_coroutine_threadsafe(everyone(), self._loop).result(600)
        return len(sent) / (time.perf_counter() - start), max(
            self.acknowledged_at[one] - at for one, at in sent.items()
        )

    def gently(self, channels, rate):
        """Returns the median seconds to an answer."""

        async def steadily():
            commands = []
            for number in range(int(rate * GENTLE_SECONDS)):
                commands.append(asyncio.create_task(self.command(channels[number % len(channels)], {})))
                await asyncio.sleep(1 / rate)
            return await asyncio.gather(*commands)

        return statistics.median(self._await(steadily()))


def measure(slack, channels, processes, gentle_rate=None):
    slack.flat_out(channels, 2)
    before = [sum(process.cpu_times()[:2]) for process in processes]
    rate, slowest = slack.flat_out(channels, ROUNDS)
    spent = [
        (sum(process.cpu_times()[:2]) - old) * 1000 / (ROUNDS * WORLDS)
        for process, old in zip(processes, before, strict=True)
    ]
    median = slack.gently(channels, gentle_rate or rate / 10)
    print(f"{rate:6.0f} messages/s, slowest acknowledgement {slowest:.2f} s, median answer {median * 1000:.1f} ms")
    print(f"       processor ms for each message, by process: {', '.join(f'{one:.2f}' for one in spent)}")
    return rate, median


def megabytes(processes):
    return sum(process.memory_info().rss for process in processes) / 1e6


def main():
    for name in [name for name in os.environ if name.upper().endswith("_PROXY")]:
        del os.environ[name]
    with Load() as slack, tempfile.TemporaryDirectory() as folder, Bot(slack, Path(folder)) as bot:
        channels = [slack.world(COUNTER)[1] for _ in range(WORLDS)]
        processes = [psutil.Process(bot.process.pid), *bot.workers()]
        print(f"Adventure, idle with {WORLDS} worlds: {megabytes(processes):.0f} MB resident, workers included")
        ours, our_median = measure(slack, channels, processes)
    with Load() as slack:
        command = [sys.executable, str(Path(__file__).with_name("echo_bot.py"))]
        echo = subprocess.Popen(
            command, env=os.environ | {"SLACK_API_URL": f"{slack.url}/api/"}, stdout=subprocess.DEVNULL
        )
        try:
            wait_for(lambda: slack._sockets)
            print("The echo")
            theirs, their_median = measure(
                slack, [slack.channel() for _ in range(WORLDS)], [psutil.Process(echo.pid)], ours / 10
            )
        finally:
            echo.kill()
    print(
        f"ratio {ours / theirs:.2f}; at a tenth of that load, "
        f"{(our_median - their_median) * 1000:.1f} ms slower to answer"
    )


if __name__ == "__main__":
    main()
