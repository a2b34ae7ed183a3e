"""How long others wait while one person's hundred worlds want all of the bot.

.venv/bin/python -m benchmarks.shares
"""

import os
import statistics
import tempfile
import time
from pathlib import Path

from tests.support.bot import Bot
from tests.support.stand_in import StandIn

WORLDS, SAMPLES, HOG = 100, 40, "UHOG"
COUNTER = 'createRoom("Hall"); let world@n = 0; defineCommand("count", { n = n + 1; "${n}" })'
# It is stopped only by the limit on time.
SLOW_TIMER = 'createRoom("Hall"); defineCommand("spin", { after(1, { while { true } do { 1 }; "" }); "Soon." })'
SETTINGS = {"ADVENTURE_MAX_STEPS": str(10**12), "ADVENTURE_MAX_COMMANDS_PER_MINUTE": "100000"}


def no_one_else(slack):
    pass


def slow_timers(slack):
    channels = [slack.channel(person=HOG) for _ in range(WORLDS)]
    for channel in channels:
        channel.ask("adventure create world")
        assert "error" not in channel.run(SLOW_TIMER)
        channel.ask("adventure create game")
    for channel in channels:
        channel.type("> spin")
    for channel in channels:
        assert channel.read() == "Soon."


def bot_matches(slack):
    channels = [slack.channel(person=HOG) for _ in range(WORLDS)]
    for channel in channels:
        channel.ask("adventure start four-in-a-row with hard bot")
    for channel in channels:
        channel.type("> 4")


def waits(slack, hog):
    """The seconds to each answer of an adventure, and to each move of an easy bot, for other people."""

    def timed(channel, command, answer):
        time.sleep(0.2)
        start = time.perf_counter()
        channel.type(command)
        channel.read_until(answer)
        return time.perf_counter() - start

    _, playing = slack.world(COUNTER)
    boards = [slack.channel() for _ in range(SAMPLES // 4 + 2)]
    for board in boards:
        board.type("adventure start four-in-a-row with easy bot")
        board.read_until("your move")
    hog(slack)
    time.sleep(2)
    answers = [timed(playing, "> count", str(number + 1)) for number in range(SAMPLES)]
    # The first moves wait for the bots' processes to start.
    return answers, [timed(board, "> 1", "your move") for board in boards][2:]


def main():
    for name in [name for name in os.environ if name.upper().endswith("_PROXY")]:
        del os.environ[name]
    for hog in (no_one_else, slow_timers, bot_matches):
        with StandIn() as slack, tempfile.TemporaryDirectory() as folder, Bot(slack, Path(folder), **SETTINGS):
            for name, seconds in zip(("an answer", "a bot's move"), waits(slack, hog), strict=True):
                print(
                    f"with {hog.__name__.replace('_', ' ')}, {name}: "
                    f"median {statistics.median(seconds):.3f} s, slowest {max(seconds):.3f} s",
                    flush=True,
                )


if __name__ == "__main__":
    main()
