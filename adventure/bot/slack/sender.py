"""Sends the outbox: each channel's posts in order, and no channel waiting for another."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Iterable
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import replace
from functools import partial
from typing import Any

from aiohttp import ClientError
from slack_sdk.errors import SlackApiError, SlackClientError
from slack_sdk.web.async_client import AsyncWebClient

from adventure.bot.posts import DIRECT, HOME, NEW_LINE, Post, Run, Style, block, joined, note
from adventure.bot.serving import metrics
from adventure.bot.serving.clerk import Batch, Clerk
from adventure.bot.slack.writing import chat_messages, fits_one_message, home_view
from adventure.engines.toolkit.errors import shorten
from adventure.worlds.storage.queues import CLAIM_SECONDS, ClaimLost

log = logging.getLogger(__name__)

_MAY_PASS = {"ratelimited", "rate_limited", "service_unavailable", "internal_error", "fatal_error", "request_timeout"}
# The operator can mend these by starting the bot with a new token, and nothing should be lost till then.
_MAY_PASS |= {"invalid_auth", "token_expired"}
_ADVICE = {
    "not_in_channel": "Invite me to the channel, and try again.",
    "channel_not_found": "If it is private, invite me to it.",
    "is_archived": "The channel is archived.",
    "missing_scope": "The app needs to be installed again with the scopes in its manifest.",
    "messages_tab_disabled": "The app's Messages tab is turned off.",
}
_LONGEST_WAIT = 30
_UPLOAD_TRIES = 3
# With this many waiting for one channel, they are merged.
_A_PILE = 3
_LONGEST_FILE_AS_TEXT = 20_000

# Each channel is sent by a task of its own.
_post_in_hand: ContextVar[int] = ContextVar("post")


class Undeliverable(Exception):
    """Its text is Slack's word for why."""


class Sender:
    def __init__(self, client: AsyncWebClient, clerk: Clerk) -> None:
        self.client = client
        self.clerk = clerk
        self._next_posts: Batch[tuple[str, list[int]], dict[int, str]] = Batch(
            partial(clerk.insist, clerk.outbox.next_posts, clerk.copy)
        )
        self._sending: dict[str, asyncio.Task[None]] = {}
        self._claimed: dict[str, int] = {}
        self._look_again: set[str] = set()
        self._tasks: asyncio.TaskGroup | None = None

    async def run(self) -> None:
        async with asyncio.TaskGroup() as self._tasks:
            while True:
                if self._claimed:
                    await self.clerk.insist(self.clerk.outbox.renew, list(self._claimed.values()), self.clerk.copy)
                self.posted(await self.clerk.insist(self.clerk.outbox.channels))
                await asyncio.sleep(CLAIM_SECONDS / 5)

    def posted(self, channels: Iterable[str]) -> None:
        for channel in channels:
            self._look_again.add(channel)
            if channel not in self._sending and self._tasks:
                self._sending[channel] = self._tasks.create_task(self._empty(channel))

    async def finish(self, seconds: float) -> None:
        if self._sending:
            await asyncio.wait(self._sending.values(), timeout=seconds)

    async def _empty(self, channel: str) -> None:
        sent: list[int] = []
        while sent or channel in self._look_again:
            self._look_again.discard(channel)
            rows = await self._next_posts.ask((channel, sent))
            sent = []
            if rows:
                self._claimed[channel] = min(rows)
                _post_in_hand.set(min(rows))
                post, count = _merged([Post.from_json(written) for written in rows.values()])
                with suppress(ClaimLost):
                    await self._deliver(post)
                    sent = list(rows)[:count]
        self._claimed.pop(channel, None)
        del self._sending[channel]

    async def _deliver(self, post: Post) -> None:
        try:
            await self._send(post)
        except Undeliverable as error:
            cause = str(error)
            log.error("cannot post to %s: %s. %s", post.to, cause, _ADVICE.get(cause, ""))
            metrics.ERRORS.labels("slack").inc()
            if post.asker and not post.to.startswith(HOME) and post.to != DIRECT + post.asker:
                place = (
                    Run("someone", Style.PERSON, post.to[1:])
                    if post.to.startswith(DIRECT)
                    else Run("a channel", Style.CHANNEL, post.to)
                )
                notice = note(
                    "I could not post to {place}: `{cause}`. {advice}",
                    place=[place],
                    cause=cause,
                    advice=_ADVICE.get(cause, ""),
                )
                await self._deliver(Post(DIRECT + post.asker, joined([notice, post.text * post.forward])))

    async def _send(self, post: Post) -> None:
        if post.to.startswith(HOME):
            await self._call(
                partial(self.client.views_publish, user_id=post.to.removeprefix(HOME), view=home_view(post))
            )
            return
        channel = post.to
        if channel.startswith(DIRECT):
            channel = (await self._call(partial(self.client.conversations_open, users=channel[1:])))["channel"]["id"]
        if post.attachment:
            post = await self._upload(post, channel)
        for message in chat_messages(post):
            await self._call(partial(self.client.chat_postMessage, channel=channel, **message))

    async def _upload(self, post: Post, channel: str) -> Post:
        """Upload a post's file, and return what is still to be said. If it fails, that is the file as text."""
        file = post.attachment
        assert file
        # A caption is read as markup, so it holds only the file's name. The words follow as a message.
        upload = partial(
            self.client.files_upload_v2,
            channel=channel,
            thread_ts=post.thread,
            content=file.data,
            filename=file.name,
            title=file.title or file.name,
        )
        try:
            await self._call(upload, _UPLOAD_TRIES)
        except Undeliverable as error:
            log.warning("cannot upload to %s: %s", post.to, error)
            cut = "The rest is cut." if len(file.as_text) > _LONGEST_FILE_AS_TEXT else ""
            excuse = (
                []
                if file.is_picture
                else note("I could not upload it (`{cause}`), so here it is as text. {cut}", cause=error, cut=cut)
            )
            return replace(post, text=joined([post.text, excuse, block(shorten(file.as_text, _LONGEST_FILE_AS_TEXT))]))
        return post

    async def _call(self, call: Callable[[], Awaitable[Any]], most_tries: int | None = None) -> Any:
        """Try again for as long as it may succeed. Raises Undeliverable when it will not."""
        tries = 0
        while True:
            tries += 1
            wait = min(0.25 * 2 ** min(tries - 1, 10), _LONGEST_WAIT)
            try:
                return await call()
            except SlackApiError as error:
                cause, may_pass, asked_wait = _diagnosis(error)
                wait = wait if asked_wait is None else asked_wait
            except (SlackClientError, ClientError, TimeoutError) as error:
                cause, may_pass = type(error).__name__, True
            if not may_pass or tries == most_tries:
                raise Undeliverable(cause)
            log.warning("Slack answered %s; trying again in %g s", cause, wait)
            await asyncio.sleep(wait)
            # If another copy has taken the channel over meanwhile, sending this now could put it out of order.
            if not await self.clerk.insist(self.clerk.outbox.renew, [_post_in_hand.get()], self.clerk.copy):
                raise ClaimLost


def _diagnosis(error: SlackApiError) -> tuple[str, bool, float | None]:
    """Slack's word for a failure, whether it may pass, and how long Slack says to wait."""
    # When the answer is not JSON, the SDK hands over aiohttp's own response.
    response = error.response
    status = getattr(response, "status_code", None) or getattr(response, "status", 500)
    data = getattr(response, "data", None)
    cause = (data.get("error") if isinstance(data, dict) else None) or f"HTTP {status}"
    wait = next((value for name, value in response.headers.items() if name.lower() == "retry-after"), "")
    may_pass = status == 429 or status >= 500 or cause in _MAY_PASS
    return cause, may_pass, float(wait) if wait.replace(".", "", 1).isdigit() else None


def _merged(posts: list[Post]) -> tuple[Post, int]:
    """The next post to send, and how many of those waiting it stands for."""
    merged, count = posts[0], 1
    if merged.to.startswith(HOME):
        return posts[-1], len(posts)
    for post in posts[1:] if len(posts) >= _A_PILE else ():
        text = [*merged.text, NEW_LINE, *post.text]
        if merged.attachment or post.attachment or post.thread != merged.thread or not fits_one_message(text):
            break
        merged, count = replace(merged, text=text, choices=post.choices or merged.choices), count + 1
    return merged, count
