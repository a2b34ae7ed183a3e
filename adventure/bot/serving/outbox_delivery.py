"""Delivers the outbox: each channel's posts in order, and no channel waiting for another.

Temporary errors are retried, and posts that have queued up are merged. A front end's `Sender` only makes the calls.
"""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, Protocol

from tenacity import AsyncRetrying, RetryCallState, retry_if_exception, stop_after_attempt, stop_never, wait_exponential

from adventure.bot.chat.posts import DIRECT, HOME, NEW_LINE, Post, Run, Style, Text, joined, note
from adventure.bot.serving import metrics
from adventure.bot.serving.database_thread import Batch, DatabaseThread
from adventure.worlds.storage.queues import CLAIM_SECONDS, ClaimLost

log = logging.getLogger(__name__)

_BACKOFF = wait_exponential(multiplier=0.25, max=30)
# With this many waiting for one channel, they are merged.
_MERGE_FROM = 3


class SendError(Exception):
    """One of a front end's calls has failed. *cause* is the service's own word for why."""

    def __init__(self, cause: str, is_temporary: bool, retry_after: float | None = None, advice: str = "") -> None:
        super().__init__(cause)
        self.cause = cause
        self.is_temporary = is_temporary
        self.retry_after = retry_after
        self.advice = advice


class Retry(Protocol):
    async def __call__(self, call: Callable[[], Awaitable[Any]], most_tries: int | None = None) -> Any:
        """Make a call again for as long as its `SendError` is temporary."""


class Sender(Protocol):
    """What a front end does for the outbox."""

    name: str

    async def send(self, post: Post, retry: Retry) -> None:
        """Make each call through *retry*, so that one that has succeeded is not made twice. Raises SendError."""

    def fits_one_message(self, text: Text) -> bool:
        """Could it be sent without being cut in two?"""


class Delivery:
    def __init__(self, sender: Sender, database: DatabaseThread) -> None:
        self.sender = sender
        self.database = database
        self._next_posts: Batch[tuple[str, list[int]], dict[int, str]] = Batch(
            partial(database.call_with_retry, database.outbox.next_posts, database.copy)
        )
        self._sending: dict[str, asyncio.Task[None]] = {}
        self._claimed: dict[str, int] = {}
        self._look_again: set[str] = set()
        self._tasks: asyncio.TaskGroup | None = None

    async def run(self) -> None:
        """Renew this copy's claims, and look for posts that another copy has left, until cancelled."""
        async with asyncio.TaskGroup() as self._tasks:
            while True:
                if self._claimed:
                    await self._renew(list(self._claimed.values()))
                self.posted(await self.database.call_with_retry(self.database.outbox.channels))
                await asyncio.sleep(CLAIM_SECONDS / 5)

    def posted(self, channels: Iterable[str]) -> None:
        """These channels have new posts."""
        for channel in channels:
            self._look_again.add(channel)
            if channel not in self._sending and self._tasks:
                self._sending[channel] = self._tasks.create_task(self._empty(channel))

    async def finish(self, seconds: float) -> None:
        """Wait a while for the posts that are being sent."""
        if self._sending:
            await asyncio.wait(self._sending.values(), timeout=seconds)

    async def _renew(self, rows: list[int]) -> int:
        return await self.database.call_with_retry(self.database.outbox.renew, rows, self.database.copy)

    async def _empty(self, channel: str) -> None:
        sent: list[int] = []
        while sent or channel in self._look_again:
            self._look_again.discard(channel)
            rows = await self._next_posts.ask((channel, sent))
            sent = []
            if rows:
                self._claimed[channel] = min(rows)
                post, count = self._merged([Post.from_json(written) for written in rows.values()])
                with suppress(ClaimLost):
                    await self._deliver(post, partial(self._retry, min(rows)))
                    sent = list(rows)[:count]
        self._claimed.pop(channel, None)
        del self._sending[channel]

    def _merged(self, posts: list[Post]) -> tuple[Post, int]:
        """The next post to send, and how many of those waiting it stands for."""
        merged, count = posts[0], 1
        if merged.to.startswith(HOME):
            return posts[-1], len(posts)
        for post in posts[1:] if len(posts) >= _MERGE_FROM else ():
            text = [*merged.text, NEW_LINE, *post.text]
            is_apart = merged.attachment or post.attachment or post.thread != merged.thread
            if is_apart or not self.sender.fits_one_message(text):
                break
            merged, count = replace(merged, text=text, buttons=post.buttons or merged.buttons), count + 1
        return merged, count

    async def _deliver(self, post: Post, retry: Retry) -> None:
        try:
            await self.sender.send(post, retry)
        except SendError as error:
            log.error("cannot post to %s: %s. %s", post.to, error.cause, error.advice)
            metrics.ERRORS.labels(self.sender.name.lower()).inc()
            if post.asker and not post.to.startswith(HOME) and post.to != DIRECT + post.asker:
                await self._deliver(Post(DIRECT + post.asker, _notice_of(error, post)), retry)

    async def _retry(self, row: int, call: Callable[[], Awaitable[Any]], most_tries: int | None = None) -> Any:
        def wait(state: RetryCallState) -> float:
            error = state.outcome.exception() if state.outcome else None
            assert isinstance(error, SendError)
            seconds = _BACKOFF(state) if error.retry_after is None else error.retry_after
            if state.attempt_number != most_tries:
                log.warning("%s answered %s; trying again in %g s", self.sender.name, error.cause, seconds)
            return seconds

        async def sleep(seconds: float) -> None:
            await asyncio.sleep(seconds)
            # If another copy has taken the channel over meanwhile, sending this now could put it out of order.
            if not await self._renew([row]):
                raise ClaimLost

        stop = stop_after_attempt(most_tries) if most_tries else stop_never
        return await AsyncRetrying(sleep, stop, wait, retry_if_exception(_is_temporary), reraise=True)(call)


def _is_temporary(error: BaseException) -> bool:
    return isinstance(error, SendError) and error.is_temporary


def _notice_of(error: SendError, post: Post) -> Text:
    if post.to.startswith(DIRECT):
        place = Run("someone", Style.PERSON, post.to.removeprefix(DIRECT))
    else:
        place = Run("a channel", Style.CHANNEL, post.to)
    notice = note(
        "I could not post to {place}: `{cause}`. {advice}", place=[place], cause=error.cause, advice=error.advice
    )
    return joined([notice, post.text]) if post.forward else notice
