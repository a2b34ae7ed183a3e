"""`adventure web`: the workshop's server, on loopback alone."""

import asyncio
import os
import secrets
import signal
import socket
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from functools import partial
from pathlib import Path
from threading import Thread

from aiohttp import web

from adventure.bot.serving.logs import start_logging
from adventure.bot.settings import Settings
from adventure.bot.web import chat_routes
from adventure.bot.web.editing import routes as editor_routes
from adventure.bot.web.game_folder import GameFolder, find_game
from adventure.bot.web.guards import LOOPBACK, add_headers, guard
from adventure.bot.web.inspecting import routes as inspector_routes
from adventure.bot.web.requests import refuse_game_errors
from adventure.bot.web.workshop import WORKSHOP, Workshop, open_workshop
from adventure.engines.toolkit.errors import SetupError
from adventure.engines.toolkit.limits import Limits

_PAGE = Path(__file__).parent / "page"
# The system's own table of types cannot be trusted to know a script, and a browser refuses a module of the wrong one.
_TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
# JSON may spend six bytes on one.
_WIDEST_JSON = 6
_SECONDS_TO_FINISH = 1


def make_app(workshop: Workshop, token: str, port: int) -> web.Application:
    """Every route, behind the guards."""
    app = web.Application(
        middlewares=[guard(token, port), refuse_game_errors],
        client_max_size=_WIDEST_JSON * workshop.limits.source_bytes + 2**20,
    )
    app[WORKSHOP] = workshop
    app.on_response_prepare.append(add_headers)
    app.router.add_get("/", partial(_page_file, _PAGE / "index.html"))
    for file in sorted(_PAGE.rglob("*")):
        if file.suffix in _TYPES:
            app.router.add_get(f"/page/{file.relative_to(_PAGE).as_posix()}", partial(_page_file, file))
    app.add_routes(chat_routes.routes)
    app.add_routes(editor_routes.routes)
    app.cleanup_ctx.append(editor_routes.running)
    inspector_routes.add_routes(app)
    return app


async def _page_file(file: Path, _request: web.Request) -> web.Response:
    return web.Response(body=file.read_bytes(), content_type=_TYPES[file.suffix], charset="utf-8")


@asynccontextmanager
async def serving(
    game: GameFolder, port: int, limits: Limits, settings: Settings
) -> AsyncIterator[tuple[web.Application, str]]:
    """Serve a game until this is left. Gives the application, and its address with the token."""
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        cause = os.strerror(error.errno or 0)
        raise SetupError(f"cannot listen on port {port}: {cause}. `--port 0` picks a free one.") from None
    with listener:
        port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
        async with open_workshop(game, limits, settings) as workshop:
            app = make_app(workshop, token, port)
            # An access log would hold the token.
            runner = web.AppRunner(app, access_log=None, shutdown_timeout=_SECONDS_TO_FINISH)
            await runner.setup()
            try:
                await web.SockSite(runner, listener).start()
                yield app, f"http://{LOOPBACK}:{port}/?token={token}"
            finally:
                workshop.pages.close()
                await runner.cleanup()


def serve(name: str | None, port: int, opens_browser: bool, limits: Limits, settings: Settings) -> None:
    """Serve until SIGINT or SIGTERM."""
    game = find_game(name, limits)
    start_logging()

    async def main() -> None:
        stop = asyncio.Event()
        async with serving(game, port, limits, settings) as (_, address):
            for each in (signal.SIGINT, signal.SIGTERM):
                with suppress(NotImplementedError):
                    asyncio.get_running_loop().add_signal_handler(each, stop.set)
            print(f"The workshop is at {address}\nThe game's files are in {game.folder}\nCtrl-C stops it.", flush=True)
            if opens_browser:
                # Some browsers do not return until they are closed.
                Thread(target=webbrowser.open, args=[address], daemon=True).start()
            await stop.wait()

    with suppress(KeyboardInterrupt):
        asyncio.run(main())
