"""Messages from a front end where people type plain text, and where people and channels go by their names."""

import re
from collections.abc import Callable
from dataclasses import replace

from adventure.bot.chat.command_syntax import read_command
from adventure.bot.chat.downloads import FetchError
from adventure.bot.chat.gists import Gists
from adventure.bot.chat.messages import Kind, Message, Typed, messages_in
from adventure.bot.chat.posts import DIRECT
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.source import Source
from adventure.worlds.speech import Player
from adventure.worlds.storage.catalogue import Catalogue, channel_and_thread

MENTION = re.compile(r"<@([^<>|\s]+)>|(?<![\w</])@(?!hubot\b)([\w.-]*\w)")


def envelope_for(workspace: str, person: str, place: str, message_id: str) -> Message:
    """A message with nothing in it yet. A person's direct messages are the channel `@NAME`."""
    direct = place.startswith(DIRECT)
    channel, thread = channel_and_thread(place)
    return Message(
        Kind.COMMAND,
        workspace,
        channel,
        Player(person, person),
        channel_name="" if direct else channel,
        private=direct,
        direct=direct,
        thread=thread,
        id=message_id,
    )


def messages_typed(text: str, envelope: Message) -> list[Message]:
    """The parts of the text that are for the bot."""
    typed = Typed()
    typed.add_text(text)
    # Slack would have made mentions of these.
    if not typed.talk.lstrip().startswith(">"):
        typed.talk = re.sub(r"(?i)^\s*@adventure\b", "@bot", typed.talk)
        typed.mark_mentions(MENTION, lambda name: name[1] or name[2].lower())
    return messages_in(typed, envelope, "bot")


def with_code(message: Message, catalogue: Catalogue, gists: Gists, read: Callable[[str], list[Source]]) -> Message:
    """Fetch the gist that a command names, or *read* its file. This blocks."""
    command = read_command(message.text) if message.kind == Kind.COMMAND else None
    if not command or not (name := command["url"]):
        return message
    channel = catalogue.channel(message.place) or catalogue.channel(message.channel)
    if not channel or not channel.edits:
        return message
    try:
        is_address = "://" in name or name.startswith("gist.")
        return replace(message, sources=gists.sources(name) if is_address else read(name))
    except FetchError as error:
        return replace(message, problem=str(error))
    except GameError as error:
        return replace(message, problem=f"That cannot be run: {error.message}")
