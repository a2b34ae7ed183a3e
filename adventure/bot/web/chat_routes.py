"""The chat's routes, and the socket."""

import asyncio
import re
from urllib.parse import quote

from aiohttp import web

from adventure.bot.chat.messages import PLAY_BUTTON
from adventure.bot.chat.plain_text import envelope_for, messages_typed
from adventure.bot.chat.posts import DIRECT, Post
from adventure.bot.web.requests import field
from adventure.bot.web.workshop import LIBRARY, LONGEST_CHANNEL, WORKSHOP
from adventure.engines.toolkit.files import check_size, read_source
from adventure.worlds.storage.catalogue import channel_and_thread

routes = web.RouteTableDef()


@routes.get("/api/events")
async def events(request: web.Request) -> web.StreamResponse:
    """The socket. Its first event holds the whole chat, so nothing falls between that and the next."""
    workshop = request.app[WORKSHOP]
    entries = [entry.to_json() for entry in workshop.history.entries.values()]
    return await workshop.pages.serve(request, {"type": "connected", "entries": entries, **workshop.names()})


@routes.get("/api/game")
async def game(request: web.Request) -> web.Response:
    """What is open."""
    workshop = request.app[WORKSHOP]
    world = workshop.world
    return web.json_response(
        {"name": workshop.game.name, "folder": str(workshop.game.folder), "engine": world and world.engine}
    )


@routes.post("/api/chat/messages")
async def say(request: web.Request) -> web.Response:
    """Answers when the bot has. The messages themselves come by the socket."""
    workshop = request.app[WORKSHOP]
    person, place = await _person(request), await field(request, "place", str)
    channel, thread = channel_and_thread(place)
    if channel not in (*workshop.channels, DIRECT + person):
        raise web.HTTPBadRequest(text="There is no such channel.")
    first = workshop.history.entries.get(thread or "")
    if place != channel and (not first or first.post.place != channel):
        raise web.HTTPBadRequest(text="There is no such thread.")
    text, sources = await field(request, "text", str), []
    for file in await field(request, "files", list) if "files" in await request.json() else []:
        match file:
            case {"name": str(name), "text": str(code)} if name.isprintable():
                sources.append(read_source(name, code.encode(errors="replace")))
            case _:
                raise web.HTTPBadRequest(text="Each file has a `name` and a `text`.")
    check_size(sources, workshop.limits)
    if not text.strip() and not sources:
        raise web.HTTPBadRequest(text="The message is empty.")
    # If the page goes away meanwhile, the answer must still reach the history.
    posts = await asyncio.shield(workshop.send(person, place, text, sources))
    is_talk = not sources and not messages_typed(text, envelope_for("", person, place, ""))
    return web.json_response({"goTo": _new_thread(place, posts), "isTalk": is_talk})


@routes.post("/api/chat/presses")
async def press(request: web.Request) -> web.Response:
    """A button of a message, or a choice from its menu."""
    workshop = request.app[WORKSHOP]
    person, value = await _person(request), await field(request, "value", str)
    entry = workshop.history.entries.get(await field(request, "id", str))
    post = entry.post if entry else None
    is_seen = post and post.only_for in (None, person) and post.to in (*workshop.channels, DIRECT + person)
    if not entry or not post or not is_seen or all(button.value != value for button in post.buttons):
        raise web.HTTPBadRequest(text="That button is no longer there.")
    if post.place == LIBRARY and value.startswith(PLAY_BUTTON):
        # Each game gets a channel, so that the list stays in sight.
        name = value.removeprefix(PLAY_BUTTON)
        channel = workshop.add_channel(" ".join(re.findall(r"\w+", name[:LONGEST_CHANNEL])) or "games")
        posts = await asyncio.shield(workshop.send(person, channel, f"adventure start {name}"))
        return web.json_response({"goTo": _new_thread(channel, posts) or channel})
    posts = await asyncio.shield(workshop.press(person, post.place, entry.id, value))
    return web.json_response({"goTo": _new_thread(post.place, posts)})


def _new_thread(place: str, answers: list[Post]) -> str | None:
    """A game that is started in a busy channel gets a thread, and whoever started it is taken there."""
    return next((post.place for post in answers if post.to == place and post.thread), None)


@routes.post("/api/chat/people")
async def add_person(request: web.Request) -> web.Response:
    """Unless they are there already."""
    return web.json_response({"name": request.app[WORKSHOP].add_person(await field(request, "name", str))})


@routes.post("/api/chat/channels")
async def add_channel(request: web.Request) -> web.Response:
    """Unless it is there already."""
    return web.json_response({"name": request.app[WORKSHOP].add_channel(await field(request, "name", str))})


@routes.get("/api/chat/attachments/{id}")
async def attachment(request: web.Request) -> web.Response:
    """A picture is shown. Any other file is only ever saved, whatever a game has put in it."""
    file = request.app[WORKSHOP].history.attachment(request.match_info["id"])
    if not file:
        raise web.HTTPNotFound(text="That file is no longer kept.")
    if file.is_picture:
        return web.Response(body=file.data, content_type="image/png")
    saved_as = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(file.name, safe='')}"}
    return web.Response(body=file.data, content_type="application/octet-stream", headers=saved_as)


async def _person(request: web.Request) -> str:
    person = await field(request, "person", str)
    if person not in request.app[WORKSHOP].people:
        raise web.HTTPBadRequest(text="There is no such person.")
    return person
