"""A workspace with no Slack and no processes, whose time passes only when a test says so."""

import re
from dataclasses import replace
from itertools import count

from adventure.bot.chat.context import Config
from adventure.bot.chat.handler import MessageHandler
from adventure.bot.chat.matches.bot_moves import MoveChooser
from adventure.bot.chat.messages import Kind, Message, Typed, messages_in
from adventure.bot.chat.posts import DIRECT
from adventure.engines.toolkit.limits import Limits
from adventure.worlds.speech import Player
from adventure.worlds.storage import uptime
from adventure.worlds.storage.catalogue import Catalogue
from adventure.worlds.storage.database import Database
from adventure.worlds.storage.schema import metadata
from tests.support.databases import new_database

_START = 1_800_000_000.0
_MENTION = re.compile(r"<@(\w+)>")


def text_of(posts):
    return "\n".join("".join(run.text for run in part) for post in posts for part in (post.text, post.prompt) if part)


class Office:
    def __init__(self, folder, monkeypatch, limits=None):
        self.now = _START
        monkeypatch.setattr("time.time", lambda: self.now)
        self.database = Database(new_database(folder))
        self.database.migrate()
        self.catalogue = Catalogue(self.database, "T1")
        self.config = Config(limits or Limits(), [])
        self.posts = []
        self._numbers = count(1)
        self.restart()

    def restart(self, down_for=0):
        """Forget all that is in memory."""
        self.now += down_for
        uptime.mark_running(self.catalogue, has_been_running=False)
        self.handler = MessageHandler(self.database, self.config)
        self.chooser = MoveChooser(self.database, self.config.limits)

    def clear(self):
        """Empty the database, which is quicker than making another."""
        with self.database.writing() as connection:
            for table in reversed(metadata.sorted_tables):
                connection.execute(table.delete())
        self.now, self.posts = _START, []
        self.restart()

    def handle(self, message):
        posts = self.handler.handle(message)
        assert not self.handler.bugs
        self.posts += posts
        return posts

    def _envelope(self, person, channel):
        direct = channel.startswith(DIRECT)
        channel = DIRECT + person if direct else channel
        return Message(
            Kind.COMMAND, "T1", channel, Player(person, person), channel_name=channel, private=direct, direct=direct
        )

    def send(self, person, text, channel="games"):
        """Returns the posts that answer it. A channel of "@" is the person's direct messages."""
        typed = Typed()
        typed.add_text(text)
        typed.mark_mentions(_MENTION, lambda name: name[1])
        messages = messages_in(typed, self._envelope(person, channel), "bot")
        return [post for message in messages for post in self.handle(message)]

    def say(self, person, text, channel="games"):
        return text_of(self.send(person, text, channel))

    def click(self, person, button, channel="games"):
        return self.handle(replace(self._envelope(person, channel), kind=Kind.CLICK, parts=[button.value]))

    def think(self):
        """Let the bots do all that they have to."""
        posts = []
        while worlds := self.catalogue.needing_thought():
            if thought := self.chooser.think(worlds[0]):
                posts += self.handle(Message.thought(worlds[0], thought))
        return posts

    def wait(self, seconds):
        self.now += seconds
        uptime.mark_running(self.catalogue, has_been_running=True)
        return [post for world in self.catalogue.due(self.now, 100) for post in self.handle(Message.due(world))]

    def play(self, engine, rules, *seats, channel="games", clock=""):
        """Begin a match of these rules. A seat is a person's name, or "bot"."""
        name = f"game{next(self._numbers)}"
        self.say("gm", f"adventure create world {name} using {engine}", f"{name}-code")
        assert "The rules are set" in (answer := self.say("gm", f"```{rules}```", f"{name}-code")), answer
        self.say("gm", f"adventure create game {name}", channel)
        posts = []
        for number, seat in enumerate(seats):
            if clock and number == 1:
                self.say(seats[0], f"> clock {clock}", channel)
            posts = (
                self.send("gm", "adventure add bot", channel) if seat == "bot" else self.send(seat, "> join", channel)
            )
        return posts if "begins" in text_of(posts) else self.send("gm", "adventure begin", channel)
