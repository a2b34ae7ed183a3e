"""The chat's routes, and the socket."""

import asyncio
import re
from urllib.parse import quote

from aiohttp import web

from adventure.bot.chat.posts import DIRECT
from adventure.bot.web.history import Json
from adventure.bot.web.requests import field
from adventure.bot.web.workshop import WORKSHOP, Workshop
from adventure.engines.toolkit.files import check_size, read_source
from adventure.worlds.storage.catalogue import channel_and_thread

routes = web.RouteTableDef()

_NAME = re.compile(r"[\w.-]{0,29}\w")
# A mention of one of these is for the bot.
_BOTS_NAMES = ("adventure", "bot", "hubot")
_MOST_NAMES = 100


def _workspace(workshop: Workshop) -> Json:
    return {"people": workshop.people, "channels": workshop.channels}


@routes.get("/api/events")
async def events(request: web.Request) -> web.StreamResponse:
    """The socket. Its first event holds the whole chat, so nothing falls between that and the next."""
    workshop = request.app[WORKSHOP]
    entries = [entry.to_json() for entry in workshop.history.entries.values()]
    return await workshop.pages.serve(request, {"type": "connected", "entries": entries, **_workspace(workshop)})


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
    return web.json_response({"places": [post.place for post in posts]})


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
    posts = await asyncio.shield(workshop.press(person, post.place, entry.id, value))
    return web.json_response({"places": [post.place for post in posts]})


@routes.post("/api/chat/{kind:people|channels}")
async def add_name(request: web.Request) -> web.Response:
    """Add a person or a channel, unless it is there."""
    workshop = request.app[WORKSHOP]
    names = workshop.people if request.match_info["kind"] == "people" else workshop.channels
    name = "-".join((await field(request, "name", str)).lower().split()).lstrip("@#")
    if not _NAME.fullmatch(name):
        raise web.HTTPBadRequest(text="A name is up to 30 letters, digits, dots and hyphens.")
    if names is workshop.people and name in _BOTS_NAMES:
        raise web.HTTPBadRequest(text="That is the bot's name.")
    if name not in names:
        if len(names) >= _MOST_NAMES:
            raise web.HTTPBadRequest(text=f"There may be {_MOST_NAMES} at most.")
        names.append(name)
        workshop.broadcast({"type": "workspace", **_workspace(workshop)})
    return web.json_response({"name": name})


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
