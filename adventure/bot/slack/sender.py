"""Slack's calls for one post, and what their errors mean."""

import logging
from collections.abc import Awaitable, Callable
from dataclasses import replace
from functools import partial
from typing import Any

from aiohttp import ClientError
from slack_sdk.errors import SlackApiError, SlackClientError
from slack_sdk.web.async_client import AsyncWebClient

from adventure.bot.chat.posts import DIRECT, HOME, Post, Text, block, joined, note
from adventure.bot.serving.outbox_delivery import Retry, SendError
from adventure.bot.slack.render import chat_messages, fits_one_message, home_view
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
_UPLOAD_TRIES = 3
_LONGEST_FILE_AS_TEXT = 20_000


class SlackSender:
    name = "Slack"

    def __init__(self, client: AsyncWebClient) -> None:
        self.client = client

    def fits_one_message(self, text: Text) -> bool:
        """Is it within Slack's limit for one message?"""
        return fits_one_message(text)

    async def send(self, post: Post, retry: Retry) -> None:
        """Publish a Home tab, or upload a post's file and then say its text. Raises SendError."""
        if post.to.startswith(HOME):
            await retry(
                partial(_call, self.client.views_publish, user_id=post.to.removeprefix(HOME), view=home_view(post))
            )
            return
        channel = post.to
        if channel.startswith(DIRECT):
            channel = (await retry(partial(_call, self.client.conversations_open, users=channel[1:])))["channel"]["id"]
        if post.attachment:
            post = await self._upload(post, channel, retry)
        for message in chat_messages(post):
            await retry(partial(_call, self.client.chat_postMessage, channel=channel, **message))

    async def _upload(self, post: Post, channel: str, retry: Retry) -> Post:
        """Upload a post's file, and return what is still to be said. If it fails, that is the file as text."""
        file = post.attachment
        assert file
        # A caption is read as markup, so it holds only the file's name. The words follow as a message.
        upload = partial(
            _call,
            self.client.files_upload_v2,
            channel=channel,
            thread_ts=post.thread,
            content=file.data,
            filename=file.name,
            title=file.title or file.name,
        )
        try:
            await retry(upload, _UPLOAD_TRIES)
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
