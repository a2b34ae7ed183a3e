"""`/healthz` and `/metrics`."""

import asyncio
from collections.abc import Callable
from contextlib import suppress

from aiohttp import web
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest
from sqlalchemy.exc import SQLAlchemyError

from adventure.bot.serving import metrics
from adventure.bot.serving.database_thread import DatabaseThread

_DATABASE_SECONDS = 3


def monitoring_routes(database: DatabaseThread, problem: Callable[[], str]) -> list[web.RouteDef]:
    """*problem* says what is wrong with the front end, if anything."""

    async def health(_: web.Request) -> web.Response:
        try:
            await asyncio.wait_for(database.call(database.inbox.depth), _DATABASE_SECONDS)
        except (SQLAlchemyError, TimeoutError):
            return web.Response(status=503, text="the database cannot be used\n")
        if found := problem():
            return web.Response(status=503, text=f"{found}\n")
        return web.Response(text="ok\n")

    async def show_metrics(_: web.Request) -> web.Response:
        with suppress(SQLAlchemyError, TimeoutError):
            async with asyncio.timeout(_DATABASE_SECONDS):
                metrics.QUEUED.labels("inbox").set(await database.call(database.inbox.depth))
                metrics.QUEUED.labels("outbox").set(await database.call(database.outbox.depth))
        return web.Response(body=generate_latest(), headers={"Content-Type": CONTENT_TYPE_LATEST})

    return [web.get("/healthz", health), web.get("/metrics", show_metrics)]
