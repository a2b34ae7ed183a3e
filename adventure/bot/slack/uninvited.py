"""Slash commands from where the bot cannot post: a channel that it is not in, or other people's direct messages."""

import logging
from dataclasses import replace

from aiohttp import ClientError, ClientTimeout
from slack_sdk.web.async_client import AsyncWebClient

from adventure.bot.chat.command_syntax import read_command
from adventure.bot.chat.downloads import origin
from adventure.bot.chat.messages import Kind, Message
from adventure.bot.chat.posts import DIRECT

log = logging.getLogger(__name__)

_RESPONSE_HOST = "https://hooks.slack.com"
_RESPONSE_SECONDS = 1
# These change nothing, and their answers are as good anywhere.
_ANSWERED_ANYWHERE = ("help", "library", "list_games", "list_worlds")
_INVITE_ME = "To play, invite me to a channel with `/invite @adventure`, or send me a direct message."
SENT_DIRECTLY = f"I am not in this conversation, so I have answered in a direct message. {_INVITE_ME}"
NOT_DONE = f"I am not in this conversation and cannot post here, so I have done nothing. {_INVITE_ME}"


def redirected(message: Message) -> Message | None:
    """The message as if it were a direct one, unless it needs its channel."""
    command = read_command(message.text) if message.kind == Kind.COMMAND else None
    if command and command.parts is not None and command.form.action in _ANSWERED_ANYWHERE:
        return replace(message, channel=DIRECT + message.person.id, direct=True, private=True, ready=True)
    return None


async def respond(client: AsyncWebClient, response_url: str, text: str) -> bool:
    """Show text to the command's sender alone. Returns whether Slack took it."""
    if origin(response_url) not in (_RESPONSE_HOST, origin(client.base_url)):
        return False
    assert client.session
    try:
        async with client.session.post(
            response_url,
            json={"response_type": "ephemeral", "text": text},
            allow_redirects=False,
            proxy=client.proxy,
            timeout=ClientTimeout(_RESPONSE_SECONDS),
        ) as response:
            return response.status == 200
    except (ClientError, TimeoutError) as error:
        log.warning("cannot answer a slash command: %s", type(error).__name__)
        return False
