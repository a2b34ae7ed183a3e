"""One message being handled: what it may read, what it has changed, and what it will answer."""

from dataclasses import dataclass, replace
from functools import cached_property

from adventure.bot.chat.messages import Message
from adventure.bot.chat.posts import DIRECT, NEW_LINE, Attachment, Button, Post, Text, note
from adventure.engines.toolkit.errors import nearest, shorten
from adventure.engines.toolkit.limits import Limits
from adventure.worlds.storage import uptime
from adventure.worlds.storage.catalogue import (
    Catalogue,
    Channel,
    ChannelWorlds,
    WorldRecord,
    channel_and_thread,
    place_id,
    world_key,
)
from adventure.worlds.storage.transaction import Transaction


class Refusal(Exception):
    """The message changes nothing, and this is its answer."""

    def __init__(self, template: str, **values: object) -> None:
        self.text = note(template, **values)


class QuietRefusal(Refusal):
    """Only the sender sees the answer."""


@dataclass(frozen=True)
class Config:
    """What the operator has set."""

    limits: Limits
    admins: list[str]
    # How long a player may keep a match waiting before they are reminded, and may be skipped.
    idle_seconds: float = 600
    # One author is every person here, so new rules may replay a match, though that could show its secrets.
    is_workshop: bool = False


class MessageContext:
    def __init__(
        self, message: Message, stored: ChannelWorlds | None, catalogue: Catalogue, config: Config, now: float
    ) -> None:
        self.message = message
        self._stored = stored
        self.person = message.person
        self.catalogue = catalogue
        self.config = config
        self.limits = config.limits
        self.now = now
        self.transaction = Transaction(catalogue.database)
        self.posts: list[Post] = []

    @cached_property
    def running_time(self) -> float:
        """Now, by the clock that stands still while the bot is down."""
        return uptime.running_time(self.catalogue, self.now)

    # Where it was said

    @cached_property
    def here(self) -> Channel:
        message = self.message
        known = self._stored.channel if self._stored else None
        name = message.channel_name or (known.name if known else message.channel)
        if known:
            return replace(known, name=name, private=message.private)
        return Channel(self.catalogue.workspace, message.channel, name, message.private)

    def move_to_thread(self, thread: str) -> bool:
        """From now on, "here" is this thread of the channel. Returns whether it is new as a place."""
        channel, place = self.here, place_id(self.here.id, thread)
        self.message = replace(self.message, channel=place, thread=None)
        self._stored = self.catalogue.channel_worlds([place]).get(place)
        known = self._stored.channel if self._stored else Channel(channel.workspace, place, "", True)
        self.here = replace(known, name=channel.name, private=channel.private)
        self.edited, self.played = self._world(known.edits), self._world(known.plays)
        return not self._stored

    @cached_property
    def edited(self) -> WorldRecord | None:
        return self._world(self.here.edits)

    @cached_property
    def played(self) -> WorldRecord | None:
        return self._world(self.here.plays)

    def _world(self, world_id: str | None) -> WorldRecord | None:
        known = self._stored.worlds if self._stored else []
        return next((world for world in known if world.id == world_id), None) or self.catalogue.world(world_id)

    def world_here(self) -> WorldRecord:
        """The world that this channel edits, or else the one that it plays. Raises Refusal if there is none."""
        if world := self.edited or self.played:
            return world
        raise Refusal("No world uses this channel. Try `adventure create world`, or `adventure library` for a game.")

    def world_named(self, name: str) -> WorldRecord:
        """Raises Refusal, with the nearest name, if there is none."""
        if world := self.catalogue.world_named(name):
            return world
        meant = nearest(name, [world.name for world in self.listable(self.catalogue.all_worlds())])
        hint = note("Did you mean *{meant}*?", meant=meant) if meant else note("`adventure list worlds` shows them.")
        raise Refusal("There is no world called *{name}*. {hint}", name=shorten(name, 80), hint=hint)

    def listable(self, worlds: list[WorldRecord]) -> list[WorldRecord]:
        """All but those that are named after some other private channel, whose name they would give away."""
        secret = self.private_names(but_for=self.here.parent)
        return [world for world in worlds if world.published or world.key not in secret]

    def private_names(self, but_for: str = "") -> set[str]:
        """The keys that worlds named after private channels would have."""
        return {world_key(channel.name) for channel in self.catalogue.private_channels() if channel.parent != but_for}

    # Who said it

    def is_game_master(self, world: WorldRecord) -> bool:
        """Is the sender one? An admin counts as one of every world."""
        return self.person.id in self.config.admins or self.person in self.catalogue.game_masters(world)

    def need_game_master(self, world: WorldRecord, to_do: str) -> None:
        """Refuse anyone else. *to_do* ends the sentence "Only a game master may…"."""
        if not self.is_game_master(world):
            masters = ", ".join(master.name for master in self.catalogue.game_masters(world))
            raise Refusal(
                "Only a game master of *{name}* ({masters}) may {do}.", name=world.name, masters=masters, do=to_do
            )

    def has_started(self, world: WorldRecord) -> bool:
        """Is it a copy of one of the library's games, which the sender started?"""
        return bool(world.bundled) and world.maker == self.person.id

    def need_starter_or_game_master(self, world: WorldRecord, to_do: str) -> None:
        """Whoever started a copy decides where it is played and for how long, though its source is not theirs."""
        if not self.has_started(world):
            self.need_game_master(world, to_do)

    # Answers

    def send(self, to: str, text: Text, world: WorldRecord | None = None, attachment: Attachment | None = None) -> None:
        """All that one message sends to a place is one post, or one for each file."""
        last = self.last_post(to)
        if last and not (last.attachment and attachment):
            last.text += [NEW_LINE, *text] if last.text and text else text
            if attachment:
                last.attachment, last.attached_at = attachment, len(last.text)
        else:
            post = self._new_post(to, text)
            post.attachment, post.attached_at, post.world = attachment, len(text), world.id if world else None

    def leave_thread(self) -> None:
        """Answer in the place itself, though the message was typed in a thread there."""
        self.message = replace(self.message, thread=None)

    def whisper(self, text: Text) -> None:
        """Answer where the message came from, so that only its sender sees it."""
        if self.message.direct:
            self.send(self.message.channel, text)
        else:
            self._new_post(self.message.channel, text).only_for = self.person.id

    def _new_post(self, to: str, text: Text) -> Post:
        channel, thread = self._address(to)
        self.posts.append(post := Post(channel, list(text), thread, asker=self.person.id))
        return post

    def _address(self, to: str) -> tuple[str, str | None]:
        """A channel and a thread. What was said in a thread is answered there."""
        channel, thread = channel_and_thread(to)
        return channel, thread or (self.message.thread if to == self.message.channel else None)

    def offer(self, to: str, buttons: list[Button]) -> None:
        """Put buttons under what has been sent."""
        if last := self.last_post(to):
            last.buttons = buttons

    def last_post(self, to: str) -> Post | None:
        """The latest that this message has sent to a place, for all there to see."""
        address = self._address(to)
        return next(
            (post for post in reversed(self.posts) if (post.to, post.thread) == address and not post.only_for), None
        )

    def reply(self, template: str, **values: object) -> None:
        """Answer where the message came from. The template is as for `note`."""
        self.send(self.message.channel, note(template, **values))

    def reply_in_secret(self, world: WorldRecord, text: Text, attachment: Attachment | None = None) -> None:
        """Source and maps go to a command channel or to the asker alone, never to the players."""
        in_secret = self.here.edits == world.id or self.message.direct
        self.send(self.message.channel if in_secret else DIRECT + self.person.id, text, world, attachment)
        if not in_secret:
            self.reply("I have sent it to you in a direct message, so as to spoil nothing.")

    def tell_builders(self, world: WorldRecord, text: Text) -> None:
        """To the command channels, or with none to the game masters."""
        masters = self.catalogue.game_masters(world)
        places = [channel.id for channel in self.catalogue.command_channels(world)]
        for place in places or [DIRECT + master.id for master in masters]:
            self.send(place, text, world)
            if (post := self.last_post(place)) and place != self.message.channel:
                post.asker, post.forward = masters[0].id, True

    def play_channel(self, world: WorldRecord) -> str | None:
        """Its id, counting a change that this message has made."""
        channel = self.here if self.here.plays == world.id else self.catalogue.play_channel(world)
        return channel.id if channel else None

    def set_here(self, **fields: str | bool | None) -> None:
        """Change what this channel is for."""
        self.transaction.set_channel(self.here, **fields)
        self.here = replace(self.here, **fields)  # type: ignore[arg-type]
