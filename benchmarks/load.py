"""A load test on loopback: the bot with 400 worlds, beside a bare Bolt app that only echoes.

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
from contextlib import contextmanager
from pathlib import Path

import psutil

from adventure.bot.serving.pacing import BURST
from tests.support.bot import Bot
from tests.support.stand_in import StandIn, wait_for

# The bot runs at its default pace. Each channel gives one burst of commands, so the pace is not what is measured.
WORLDS, AT_ONCE, ROUNDS, GENTLE_SECONDS = 400, 200, BURST, 3
# The two take turns, since a machine's speed drifts.
TURNS = 7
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
        sent, unplayed = {}, iter(channels)

        async def play():
            for channel in unplayed:
                for _ in range(rounds):
                    await self.command(channel, sent)

        async def everyone():
            await asyncio.gather(*(play() for _ in range(AT_ONCE)))

        start = time.perf_counter()
        asyncio.run_coroutine_threadsafe(everyone(), self._loop).result(600)
        return len(sent) / (time.perf_counter() - start), max(
            self.acknowledged_at[event] - at for event, at in sent.items()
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


def let_channels_rest():
    """At a post a second, each gets its whole burst back."""
    time.sleep(BURST)


def turn(slack, channels, gentle_rate=None):
    """Returns the messages a second, the slowest acknowledgement, and the median answer at a gentle rate."""
    let_channels_rest()
    rate, slowest = slack.flat_out(channels, ROUNDS)
    let_channels_rest()
    return rate, slowest, slack.gently(channels, gentle_rate or rate / 10)


def report(name, turns):
    rates, acknowledgements, answers = zip(*turns, strict=True)
    print(
        f"{name}: {statistics.median(rates):.0f} messages/s, slowest acknowledgement {max(acknowledgements):.2f} s, "
        f"median answer at a tenth of the load {statistics.median(answers) * 1000:.1f} ms"
    )


@contextmanager
def echo_bot(slack):
    command = [sys.executable, str(Path(__file__).with_name("echo_bot.py"))]
    echo = subprocess.Popen(command, env=os.environ | {"SLACK_API_URL": f"{slack.url}/api/"}, stdout=subprocess.DEVNULL)
    try:
        wait_for(lambda: slack._sockets)
        yield
    finally:
        echo.kill()


def main():
    for name in [name for name in os.environ if name.upper().endswith("_PROXY")]:
        del os.environ[name]
    with (
        Load() as slack,
        tempfile.TemporaryDirectory() as folder,
        Bot(slack, Path(folder), ADVENTURE_POSTS_PER_SECOND="1") as bot,
    ):
        channels = [slack.world(COUNTER)[1] for _ in range(WORLDS)]
        memory = sum(process.memory_info().rss for process in [psutil.Process(bot.process.pid), *bot.workers()])
        print(f"Adventure, idle with {WORLDS} worlds: {memory / 1e6:.0f} MB resident, workers included")
        with Load() as other_slack, echo_bot(other_slack):
            echoing, ours, theirs = [other_slack.channel() for _ in range(WORLDS)], [], []
            slack.flat_out(channels, 2)
            other_slack.flat_out(echoing, 2)
            for _ in range(TURNS):
                ours.append(turn(slack, channels))
                theirs.append(turn(other_slack, echoing, ours[-1][0] / 10))
    report("Adventure", ours)
    report("The echo", theirs)
    ratios = [own[0] / other[0] for own, other in zip(ours, theirs, strict=True)]
    print(f"median ratio {statistics.median(ratios):.2f}, from {min(ratios):.2f} to {max(ratios):.2f}")


if __name__ == "__main__":
    main()
