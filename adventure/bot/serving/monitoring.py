"""`/healthz` and `/metrics`, and giving up when the bot cannot recover."""

import asyncio
import time
from collections.abc import Callable
from contextlib import suppress

from aiohttp import web
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest
from sqlalchemy.exc import SQLAlchemyError

from adventure.bot.serving import metrics
from adventure.bot.serving.database_thread import DatabaseThread
from adventure.engines.toolkit.errors import SetupError

_DATABASE_SECONDS = 3
_SECONDS_TO_RECOVER = 300
_CHECKS_TO_RECOVER = 30


async def _database_problem(database: DatabaseThread) -> str:
    try:
        await asyncio.wait_for(database.call(database.inbox.depth), _DATABASE_SECONDS)
    except (SQLAlchemyError, TimeoutError):
        return "the database cannot be used"
    return ""


async def watch(database: DatabaseThread, problem: Callable[[], str]) -> None:
    """Raises SetupError when trouble has lasted too long. A supervisor restarts what exits, not what is unhealthy."""
    well_at = time.monotonic()
    while True:
        await asyncio.sleep(_SECONDS_TO_RECOVER / _CHECKS_TO_RECOVER)
        if not (found := await _database_problem(database) or problem()):
            well_at = time.monotonic()
        elif time.monotonic() - well_at > _SECONDS_TO_RECOVER:
            raise SetupError(f"giving up after {_SECONDS_TO_RECOVER} seconds: {found}.")


def monitoring_routes(database: DatabaseThread, problem: Callable[[], str]) -> list[web.RouteDef]:
    """*problem* says what is wrong with the front end, if anything."""

    async def health(_: web.Request) -> web.Response:
        if found := await _database_problem(database) or problem():
            return web.Response(status=503, text=f"{found}\n")
        return web.Response(text="ok\n")

    async def show_metrics(_: web.Request) -> web.Response:
        with suppress(SQLAlchemyError, TimeoutError):
            async with asyncio.timeout(_DATABASE_SECONDS):
                metrics.QUEUED.labels("inbox").set(await database.call(database.inbox.depth))
                metrics.QUEUED.labels("outbox").set(await database.call(database.outbox.depth))
        return web.Response(body=generate_latest(), headers={"Content-Type": CONTENT_TYPE_LATEST})

    return [web.get("/healthz", health), web.get("/metrics", show_metrics)]
