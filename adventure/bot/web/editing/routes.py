"""The editor's routes."""

import asyncio
from collections.abc import AsyncIterator

from aiohttp import web

from adventure.bot.serving.subprocess_client import SubprocessDied
from adventure.bot.web.editing.jobs import Job, Stale
from adventure.bot.web.editing.merging import merge
from adventure.bot.web.editing.open_files import Edit, OpenFiles
from adventure.bot.web.requests import field
from adventure.bot.web.workshop import WORKSHOP

routes = web.RouteTableDef()

_FILES = web.AppKey("files", OpenFiles)
_JOBS = web.AppKey("jobs", dict[str, Job])


async def running(app: web.Application) -> AsyncIterator[None]:
    """Watch the files for as long as the application runs, and then stop the language processes."""
    workshop = app[WORKSHOP]
    app[_FILES] = OpenFiles(workshop)
    app[_JOBS] = {name: Job(name, workshop.limits) for name in ("highlight", "check", "methods")}
    watching = asyncio.create_task(app[_FILES].watch())
    yield
    watching.cancel()
    await asyncio.wait([watching])
    for job in app[_JOBS].values():
        await job.stop()


@routes.get("/api/editor/files")
async def list_files(request: web.Request) -> web.Response:
    """As they are on disk."""
    return web.json_response(await asyncio.to_thread(request.app[_FILES].listing))


@routes.post("/api/editor/files")
async def add_file(request: web.Request) -> web.Response:
    """Add an empty one."""
    return web.json_response({"note": await request.app[_FILES].add(await field(request, "name", str))})


@routes.post("/api/editor/games")
async def new_game(request: web.Request) -> web.Response:
    """Make a game from a template, and open it."""
    await request.app[_FILES].new_game(await field(request, "name", str), await field(request, "language", str))
    return web.json_response({"folder": str(request.app[WORKSHOP].game.folder)})


@routes.post("/api/editor/save")
async def save(request: web.Request) -> web.Response:
    """`saved` has the texts as they were written, or is null if a conflict has to be settled first."""
    edits = await _edits(request)
    # A page that has missed a change of game must not write the old one's files into the new one's folder.
    if await field(request, "folder", str) != str(request.app[WORKSHOP].game.folder):
        raise web.HTTPConflict(text="Another game has been opened since.")
    return web.json_response(await request.app[_FILES].save(edits, await field(request, "afresh", bool)))


@routes.post("/api/editor/merge")
async def merge_texts(request: web.Request) -> web.Response:
    """Join the page's unsaved changes with another editor's."""
    base, mine, theirs = [await field(request, name, str) for name in ("base", "mine", "theirs")]
    return web.json_response(await asyncio.to_thread(merge, base, mine, theirs))


@routes.post("/api/editor/highlight")
async def highlight(request: web.Request) -> web.Response:
    """One file's colours."""
    return await _ask(request, "highlight", {await field(request, "name", str): await field(request, "text", str)})


@routes.post("/api/editor/check")
async def check(request: web.Request) -> web.Response:
    """The problems that the game would have if the page's texts were saved."""
    return await _ask(request, "check", await _game(request))


@routes.post("/api/editor/methods")
async def methods(request: web.Request) -> web.Response:
    """For the dot with which `text` ends. That is the start of the file `name`, which earlier files run before."""
    name, text = await field(request, "name", str), await field(request, "text", str)
    files = await _game(request)
    earlier = list(files)[: list(files).index(name)] if name in files else []
    return await _ask(request, "methods", {other: files[other] for other in earlier} | {name: text})


async def _edits(request: web.Request) -> list[Edit]:
    edits = []
    for file in await field(request, "files", list):
        match file:
            case {"name": str(name), "base": str(base), "text": str(text)}:
                edits.append(Edit(name, base, text))
            case _:
                raise web.HTTPBadRequest(text="Each file needs a `name`, a `base` and a `text`.")
    return edits


async def _game(request: web.Request) -> dict[str, str]:
    texts = await field(request, "texts", dict)
    if not all(isinstance(text, str) for text in texts.values()):
        raise web.HTTPBadRequest(text="`texts` must give each file's text.")
    return await asyncio.to_thread(request.app[_FILES].with_edits, texts)


async def _ask(request: web.Request, job: str, files: dict[str, str]) -> web.Response:
    """Null if the same page has asked again since."""
    try:
        return web.json_response(await request.app[_JOBS][job].ask(await field(request, "page", str), files))
    except Stale:
        return web.json_response(None)
    except SubprocessDied:
        raise web.HTTPServiceUnavailable(text="The checker stopped on this text.") from None
