"""Slack's calls for one post, and what is sent instead when Slack will not take it."""

import logging
from dataclasses import replace
from functools import partial
from typing import Any

from cachetools import LRUCache
from slack_sdk.web.async_client import AsyncWebClient

from adventure.bot.chat.posts import DIRECT, HOME, Attachment, Post, Text, block, joined, note
from adventure.bot.serving.sending import Fault, PictureRefused, Retry, SendError
from adventure.bot.slack.calls import Calls
from adventure.bot.slack.render import (
    Json,
    chat_messages,
    fits_one_message,
    home_view,
    one_message,
    pages,
    plain_messages,
)
from adventure.engines.toolkit.errors import shorten

log = logging.getLogger(__name__)

_BAD_BLOCKS = ("invalid_blocks", "msg_blocks_too_long")
_FAULTS_BEFORE_PLAIN_TEXT = 3
_MOST_DIRECT_CHANNELS = 100_000
# How long a channel may be kept waiting for what can be sent in another way.
_PATIENCE_SECONDS = 0.9
_LONGEST_FILE_AS_TEXT = 20_000
_CHANGEABLE = ("text", "blocks", "parse")


class SlackSender:
    name = "Slack"

    def __init__(self, client: AsyncWebClient) -> None:
        self.client = client
        self._call = Calls()
        # Slack opens only about fifty a minute, and a person's never changes.
        self._direct_channels: LRUCache[str, str] = LRUCache(_MOST_DIRECT_CHANNELS)

    @property
    def problem(self) -> str:
        """Why nothing can be posted, if nothing can."""
        return self._call.refusal and f"Slack refuses SLACK_BOT_TOKEN: {self._call.refusal}"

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
                partial(self._call, self.client.views_publish, user_id=post.to.removeprefix(HOME), view=home_view(post))
            )
            return
        channel = await self._channel(post, retry)
        if post.only_for:
            await self._whisper(post, channel, retry)
            return
        if post.attachment:
            post = await self._upload(post, channel, retry)
        for part, message in chat_messages(post):
            await self._post(part, channel, message, retry)

    async def upload(self, picture: Attachment, retry: Retry) -> str:
        """Upload a picture to no channel, and return its id."""
        answer = await self._upload_file(picture, retry)
        return str(answer["files"][0]["id"])

    async def show(self, post: Post, picture: str, retry: Retry) -> str:
        """Post one message. Its id is its channel and its `ts`."""
        channel = await self._channel(post, retry)
        return f"{channel}:{await self._post(post, channel, one_message(post, picture), retry, picture)}"

    async def change(self, message: str, post: Post, picture: str) -> None:
        """Update a message that `show` has posted."""
        channel, _, ts = message.partition(":")
        content = {name: value for name, value in one_message(post, picture).items() if name in _CHANGEABLE}
        try:
            await self._call(self.client.chat_update, channel=channel, ts=ts, **content)
        except SendError as error:
            _blame(picture, error)
            raise

    async def _post(self, post: Post, channel: str, message: Json, retry: Retry, picture: str = "") -> str:
        """Post a *message*, or if Slack cannot take its blocks, its *post* as plain text. Returns its `ts`."""
        say = partial(self._call, self.client.chat_postMessage, channel=channel)
        await retry.pace()
        if "blocks" not in message:
            return str((await retry(partial(say, **message)))["ts"])
        try:
            answer = await retry(partial(say, **message), most_faults=_FAULTS_BEFORE_PLAIN_TEXT)
        except SendError as error:
            _blame(picture, error)
            if not isinstance(error, Fault) and error.cause not in _BAD_BLOCKS:
                raise
            log.warning("a post to %s goes as plain text: %s", post.to, error)
            return [await self._post(post, channel, plain, retry) for plain in plain_messages(post)][-1]
        return str(answer["ts"])

    async def _channel(self, post: Post, retry: Retry) -> str:
        if not post.to.startswith(DIRECT):
            return post.to
        person = post.to.removeprefix(DIRECT)
        if person not in self._direct_channels:
            opened = await retry(partial(self._call, self.client.conversations_open, users=person))
            self._direct_channels[person] = opened["channel"]["id"]
        return self._direct_channels[person]

    async def _whisper(self, post: Post, channel: str, retry: Retry) -> None:
        if post.attachment:
            raise SendError("a file in a channel is seen by everyone", is_temporary=False)
        for _, message in chat_messages(post):
            whisper = partial(
                self._call, self.client.chat_postEphemeral, channel=channel, user=post.only_for, **message
            )
            await retry(whisper, _PATIENCE_SECONDS)

    async def _upload_file(self, file: Attachment, retry: Retry, **where: str | None) -> Any:
        # A caption is read as markup, so there is none. The words go in a message.
        content = {"content": file.data, "filename": file.name, "title": file.title or file.name}
        return await retry(partial(self._call, self.client.files_upload_v2, **content, **where), _PATIENCE_SECONDS)

    async def _upload(self, post: Post, channel: str, retry: Retry) -> Post:
        """Upload a post's file, and return what is still to be said. If it fails, that is the file as text."""
        file = post.attachment
        assert file
        await retry.pace()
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


def _blame(picture: str, error: SendError) -> None:
    """Slack does not say which block it refuses, and a file that it has not yet processed makes one invalid."""
    if picture and error.cause == "invalid_blocks":
        raise PictureRefused(error.cause, is_temporary=False) from None
