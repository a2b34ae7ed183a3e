"""Slack's events, turned into messages for the inbox. Each is stored before Slack is told that it has arrived."""

import re
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import replace
from typing import Any

from slack_bolt.async_app import AsyncAck, AsyncApp

from adventure.bot.messages import Kind, Message, Typed, code_among, messages_in
from adventure.bot.posts import HOME
from adventure.bot.slack.reading import Element, typed_in, unescaped
from adventure.worlds.speech import Player

Keyed = list[tuple[str, Message]]

_NEW_INPUT = (None, "thread_broadcast", "file_share")
_MOST_FILES = 10


def listen(app: AsyncApp, bot: str, receive: Callable[[Sequence[tuple[str, Message]]], Awaitable[None]]) -> None:
    # Every event is matched, since Slack retries one that no listener takes.
    @app.event(re.compile(".*"))
    async def on_event(event: dict[str, Any]) -> None:
        await receive(from_event(event, bot))

    @app.command(re.compile(".*"))
    async def on_slash_command(ack: AsyncAck, command: dict[str, Any]) -> None:
        await receive(from_slash_command(command, bot))
        await ack()

    @app.action(re.compile(".*"))
    async def on_click(ack: AsyncAck, body: dict[str, Any]) -> None:
        await receive(from_click(body))
        await ack()


def _envelope(
    kind: Kind, channel: str, person: str, channel_type: str | None = None, thread: str | None = None
) -> Message:
    direct = channel_type == "im" if channel_type else channel.startswith("D")
    return Message(
        kind, channel, Player(person, person), private=channel_type != "channel", direct=direct, thread=thread
    )


def from_event(event: Element, bot: str) -> Keyed:
    kind, subtype, channel, person = event.get("type"), event.get("subtype"), event.get("channel"), event.get("user")
    if kind == "app_home_opened" and person and event.get("tab", "home") == "home":
        return [
            (
                f"{HOME}{person}:{event.get('event_ts')}",
                replace(_envelope(Kind.HOME, HOME + person, person), ready=True),
            )
        ]
    if not isinstance(channel, str):
        return []
    if person == bot and (kind == "member_joined_channel" or subtype in ("channel_join", "group_join")):
        return [(f"joined:{channel}", _envelope(Kind.JOINED, channel, bot))]
    if kind not in ("message", "app_mention"):
        return []
    if subtype == "message_changed":
        return _from_edit(event, bot)
    if subtype not in _NEW_INPUT or not person or person == bot or event.get("bot_id") or "edited" in event:
        return []
    envelope = _envelope(Kind.COMMAND, channel, person, event.get("channel_type"), event.get("thread_ts"))
    attached = event.get("files", ())
    wanted = code_among([file.get("name", "") for file in attached])
    files = [
        {"id": file.get("id", ""), "name": file.get("name", ""), "url": file.get("url_private", "")}
        for file in attached
        if file.get("name", "") in wanted or (file.get("mode") == "snippet" and not wanted)
    ]
    found = messages_in(typed_in(event), replace(envelope, files=files[:_MOST_FILES]), bot)
    return [(f"{channel}:{event['ts']}:{part}", message) for part, message in enumerate(found)]


def _from_edit(event: Element, bot: str) -> Keyed:
    """A link's preview arrives as an edit too, but with the text unchanged."""
    now, before = event.get("message", {}), event.get("previous_message", {})
    if (
        now.get("bot_id")
        or now.get("user") in (None, bot)
        or not typed_in(now).code
        or typed_in(now).code == typed_in(before).code
    ):
        return []
    notice = _envelope(Kind.EDITED_CODE, event["channel"], now["user"], event.get("channel_type"), now.get("thread_ts"))
    return [(f"{event['channel']}:{event['ts']}:{notice.kind}", notice)]


def from_slash_command(command: Element, bot: str) -> Keyed:
    typed = Typed()
    typed.add_text(f"<@{bot}> {unescaped(command.get('text') or '')}")
    found = messages_in(typed, _envelope(Kind.COMMAND, command["channel_id"], command["user_id"]), bot)
    return [(f"slash:{command['trigger_id']}:{part}", message) for part, message in enumerate(found)]


def from_click(body: Element) -> Keyed:
    channel = (body.get("channel") or {}).get("id") or body.get("container", {}).get("channel_id")
    if not channel or not body.get("actions"):
        return []
    action, person = body["actions"][0], body["user"]["id"]
    value = action.get("value") or (action.get("selected_option") or {}).get("value", "")
    click = _envelope(Kind.CLICK, channel, person, thread=(body.get("message") or {}).get("thread_ts"))
    return [(f"click:{person}:{action['action_ts']}", replace(click, text=value))]
