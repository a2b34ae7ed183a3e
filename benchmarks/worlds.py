"""What a command costs in a large world beside a small one, and whether memory grows with use.

.venv/bin/python benchmarks/worlds.py
"""

import statistics
import tempfile
import time

import psutil

from adventure.bot.chat.context import Config
from adventure.bot.chat.handler import MessageHandler
from adventure.bot.chat.messages import Kind, Message, Typed, messages_in
from adventure.engines.toolkit.limits import Limits
from adventure.worlds.speech import Player
from adventure.worlds.storage.database import Database

CORRIDOR = """```let world@n = 0
let world@log: List(Int) = list()
defineCommand("count", {{ n = n + 1; log = list(n); "${{n}}" }})
range(2, {rooms}).reduce(createRoom(), {{ last: Room, i: Int |
  let next = createRoom("Room ${{i}}", "A lamp hangs here.")
  next.noun("lamp").verb("rub", {{ "Nothing, in room ${{i}}." }})
  last.connect("north", next)
  next
}}).id()```"""
COMMANDS = ("> north", "> rub lamp", "> count", "> south")


def say(handler, channel, text):
    typed = Typed()
    typed.add_text(text)
    (message,) = messages_in(typed, Message(Kind.COMMAND, "T1", channel, Player("U1", "Ann")), "bot")
    start = time.perf_counter()
    posts = handler.handle(message)
    return time.perf_counter() - start, "".join(run.text for post in posts for run in post.text)


def main():
    with tempfile.TemporaryDirectory() as folder:
        database = Database(f"sqlite:///{folder}/worlds.db")
        database.migrate()

        def fresh_handler():
            return MessageHandler(database, Config(Limits(), []))

        handler = fresh_handler()
        for rooms in ("100", "10000"):
            say(handler, rooms, f"adventure create world {rooms}")
            assert say(handler, rooms, CORRIDOR.format(rooms=rooms))[1] == f"→ {rooms}"
            say(handler, rooms, "adventure create game")
        for name, get_handler in (("in memory", lambda: handler), ("just loaded", fresh_handler)):
            times = {"100": [], "10000": []}
            for _ in range(200):
                for rooms, some in times.items():
                    some.append(sum(say(get_handler(), rooms, command)[0] for command in COMMANDS) / len(COMMANDS))
            small, large = (statistics.median(some) * 1000 for some in times.values())
            print(f"{name:12} 100 rooms {small:.2f} ms, 10,000 rooms {large:.2f} ms, ratio {large / small:.2f}")
        for count in range(1, 100_001):
            say(handler, "100", COMMANDS[count % len(COMMANDS)])
            if count in (10_000, 100_000):
                print(f"after {count:,} commands: {psutil.Process().memory_info().rss / 1e6:.1f} MB resident")


if __name__ == "__main__":
    main()
