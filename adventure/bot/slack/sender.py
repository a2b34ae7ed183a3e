"""Slack's calls for one post, and what their errors mean."""

import logging
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

from aiohttp import ClientError
from slack_sdk.errors import SlackApiError, SlackClientError
from slack_sdk.web.async_client import AsyncWebClient

from adventure.bot.chat.posts import DIRECT, HOME, Attachment, Post, Text, block, joined, note
from adventure.bot.serving.sending import PictureRefused, Retry, SendError
from adventure.bot.slack.render import chat_messages, fits_one_message, home_view, one_message, pages
from adventure.engines.toolkit.errors import shorten

log = logging.getLogger(__name__)

_TEMPORARY = {"ratelimited", "rate_limited", "service_unavailable", "internal_error", "fatal_error", "request_timeout"}
# The operator can mend these by starting the bot with a new token, and nothing should be lost till then.
_TEMPORARY |= {"invalid_auth", "token_expired"}
_ADVICE = {
    "not_in_channel": "Invite me to the channel, and try again.",
    "channel_not_found": "If it is private, invite me to it.",
    "is_archived": "The channel is archived.",
    "missing_scope": "The app needs to be installed again with the scopes in its manifest.",
    "messages_tab_disabled": "The app's Messages tab is turned off.",
}
# How long a channel may be kept waiting for what can be sent in another way.
_PATIENCE_SECONDS = 0.9
_LONGEST_FILE_AS_TEXT = 20_000
_CHANGEABLE = ("text", "blocks", "parse")


class SlackSender:
    name = "Slack"

    def __init__(self, client: AsyncWebClient) -> None:
        self.client = client

    def fits_one_message(self, text: Text) -> bool:
        """Is it within Slack's limit for one message?"""
        return fits_one_message(text)

    def pages(self, text: Text) -> list[Text]:
        """Cut text into messages."""
        return pages(text)

    async def send(self, post: Post, retry: Retry) -> None:
        """Publish a Home tab, or upload a post's file and then say its text. Raises SendError."""
        if post.to.startswith(HOME):
            await retry(
                partial(_call, self.client.views_publish, user_id=post.to.removeprefix(HOME), view=home_view(post))
            )
            return
        channel = await self._channel(post, retry)
        if post.only_for:
            await self._whisper(post, channel, retry)
            return
        if post.attachment:
            post = await self._upload(post, channel, retry)
        for message in chat_messages(post):
            await retry(partial(_call, self.client.chat_postMessage, channel=channel, **message))

    async def upload(self, picture: Attachment, retry: Retry) -> str:
        """Upload a picture to no channel, and return its id."""
        answer = await self._upload_file(picture, retry)
        return str(answer["files"][0]["id"])

    async def show(self, post: Post, picture: str, retry: Retry) -> str:
        """Post one message. Its id is its channel and its `ts`."""
        channel = await self._channel(post, retry)
        with _blaming(picture):
            message = one_message(post, picture)
            answer = await retry(partial(_call, self.client.chat_postMessage, channel=channel, **message))
        return f"{channel}:{answer['ts']}"

    async def change(self, message: str, post: Post, picture: str) -> None:
        """Update a message that `show` has posted."""
        channel, _, ts = message.partition(":")
        content = {name: value for name, value in one_message(post, picture).items() if name in _CHANGEABLE}
        with _blaming(picture):
            await _call(self.client.chat_update, channel=channel, ts=ts, **content)

    async def _channel(self, post: Post, retry: Retry) -> str:
        if not post.to.startswith(DIRECT):
            return post.to
        opened = await retry(partial(_call, self.client.conversations_open, users=post.to.removeprefix(DIRECT)))
        return str(opened["channel"]["id"])

    async def _whisper(self, post: Post, channel: str, retry: Retry) -> None:
        if post.attachment:
            raise SendError("a file in a channel is seen by everyone", is_temporary=False)
        for message in chat_messages(post):
            whisper = partial(_call, self.client.chat_postEphemeral, channel=channel, user=post.only_for, **message)
            await retry(whisper, _PATIENCE_SECONDS)

    async def _upload_file(self, file: Attachment, retry: Retry, **where: str | None) -> Any:
        # A caption is read as markup, so there is none. The words go in a message.
        content = {"content": file.data, "filename": file.name, "title": file.title or file.name}
        return await retry(partial(_call, self.client.files_upload_v2, **content, **where), _PATIENCE_SECONDS)

    async def _upload(self, post: Post, channel: str, retry: Retry) -> Post:
        """Upload a post's file, and return what is still to be said. If it fails, that is the file as text."""
        file = post.attachment
        assert file
        try:
            await self._upload_file(file, retry, channel=channel, thread_ts=post.thread)
        except SendError as error:
            log.warning("cannot upload to %s: %s", post.to, error)
            cut = "The rest is cut." if len(file.as_text) > _LONGEST_FILE_AS_TEXT else ""
            excuse = (
                []
                if file.is_picture
                else note("I could not upload it (`{cause}`), so here it is as text. {cut}", cause=error, cut=cut)
            )
            return replace(post, text=joined([post.text, excuse, block(shorten(file.as_text, _LONGEST_FILE_AS_TEXT))]))
        return post


@contextmanager
def _blaming(picture: str) -> Iterator[None]:
    """Slack does not say which block it refuses, and a file that it has not yet processed makes one invalid."""
    try:
        yield
    except SendError as error:
        if picture and error.cause == "invalid_blocks":
            raise PictureRefused(error.cause, is_temporary=False) from None
        raise


async def _call(method: Callable[..., Awaitable[Any]], **arguments: Any) -> Any:
    try:
        return await method(**arguments)
    except SlackApiError as error:
        raise _diagnosed(error) from None
    except (SlackClientError, ClientError, TimeoutError) as error:
        raise SendError(type(error).__name__, is_temporary=True) from None


def _diagnosed(error: SlackApiError) -> SendError:
    # When the answer is not JSON, the SDK hands over aiohttp's own response.
    response = error.response
    status = getattr(response, "status_code", None) or getattr(response, "status", 500)
    data = getattr(response, "data", None)
    cause = (data.get("error") if isinstance(data, dict) else None) or f"HTTP {status}"
    wait = next((value for name, value in response.headers.items() if name.lower() == "retry-after"), "")
    return SendError(
        cause,
        is_temporary=status == 429 or status >= 500 or cause in _TEMPORARY,
        retry_after=float(wait) if wait.replace(".", "", 1).isdigit() else None,
        advice=_ADVICE.get(cause, ""),
    )
