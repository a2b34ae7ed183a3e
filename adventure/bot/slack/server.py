"""`adventure serve`: the Slack bot's parts, wired together and run until it is told to stop."""

import asyncio
import gc
import logging
import os
import signal
import sys
from collections.abc import Awaitable, Iterable, Sequence
from contextlib import AsyncExitStack, suppress
from dataclasses import asdict
from functools import partial

from aiohttp import ClientError, ClientSession, ClientTimeout, TCPConnector, web
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest
from slack_bolt.adapter.socket_mode.async_handler import AsyncSocketModeHandler
from slack_bolt.async_app import AsyncApp
from slack_bolt.authorization import AuthorizeResult
from slack_sdk.errors import SlackApiError
from slack_sdk.web.async_client import AsyncWebClient
from slack_sdk.web.async_slack_response import AsyncSlackResponse
from sqlalchemy.exc import SQLAlchemyError

from adventure.bot.gists import Gists
from adventure.bot.messages import Message
from adventure.bot.serving import metrics
from adventure.bot.serving.clerk import Clerk
from adventure.bot.serving.dispatcher import Dispatcher
from adventure.bot.serving.logs import start_logging
from adventure.bot.serving.pool import Pool
from adventure.bot.serving.thinkers import Thinkers
from adventure.bot.serving.workers import WorkerProcess
from adventure.bot.settings import Settings
from adventure.bot.slack.listening import listen
from adventure.bot.slack.preparing import Preparer
from adventure.bot.slack.sender import Sender
from adventure.engines.toolkit.errors import SetupError
from adventure.engines.toolkit.limits import Limits
from adventure.worlds.storage.database import Database

log = logging.getLogger(__name__)

_SECONDS_TO_FINISH = 4


def serve(limits: Limits, settings: Settings) -> None:
    if not settings.slack_bot_token:
        raise SetupError("SLACK_BOT_TOKEN is not set. It is the app's token that starts with xoxb-.")
    if not settings.slack_app_token and not settings.slack_signing_secret:
        raise SetupError("set SLACK_APP_TOKEN to use Socket Mode, or SLACK_SIGNING_SECRET to use HTTP.")
    database = Database(settings.database())
    database.migrate()
    start_logging()
    # The database's thread needs the interpreter for only a moment after each answer, and must not wait long for it.
    sys.setswitchinterval(0.0005)
    # Most objects die with their message, so looking for garbage as often as usual finds little, and holds up all else.
    gc.freeze()
    gc.set_threshold(20_000)
    if sys.platform == "win32":
        asyncio.run(_serve(settings, limits, database))
    else:
        import uvloop

        uvloop.run(_serve(settings, limits, database))


async def _serve(settings: Settings, limits: Limits, database: Database) -> None:
    async with AsyncExitStack() as closing:
        session = await closing.enter_async_context(
            ClientSession(connector=TCPConnector(limit=0), timeout=ClientTimeout(30))
        )
        # The sender does its own retrying, in order.
        client = AsyncWebClient(
            settings.slack_bot_token, settings.slack_api_url.rstrip("/") + "/", session=session, retry_handlers=[]
        )
        identity = await _checked("SLACK_BOT_TOKEN", client.auth_test(), client)
        clerk = Clerk(database, identity["team_id"])
        setup = {
            "database": settings.database(),
            "workspace": identity["team_id"],
            "limits": asdict(limits),
            "admins": settings.admins,
        }
        pool = Pool(partial(WorkerProcess, "adventure.bot.serving.worker", setup), settings.adventure_workers)
        minds = [WorkerProcess("adventure.bot.serving.thinker", setup) for _ in range(settings.adventure_workers)]
        for stop_it in (pool.stop, *(mind.stop for mind in minds)):
            closing.push_async_callback(stop_it)
        await pool.adjust()
        sender = Sender(client, clerk)
        preparer = Preparer(client, Gists(settings.github_api_url, settings.github_token, limits))

        def handled(channels: Iterable[str], needs_thought: bool) -> None:
            sender.posted(channels)
            if needs_thought:
                thinkers.wake()

        dispatcher = Dispatcher(clerk, pool, limits, preparer.prepare, handled)
        thinkers = Thinkers(clerk, minds, dispatcher.receive_own)

        async def receive(messages: Sequence[tuple[str, Message]]) -> None:
            await dispatcher.receive([(key, preparer.prepared_from_memory(message)) for key, message in messages])

        app = _bolt_app(settings, client, identity)
        listen(app, identity["user_id"], receive)
        stop = asyncio.Event()
        for name in (signal.SIGINT, signal.SIGTERM):
            with suppress(NotImplementedError):
                asyncio.get_running_loop().add_signal_handler(name, stop.set)
        running = [asyncio.create_task(part) for part in (dispatcher.run(), sender.run(), thinkers.run(), stop.wait())]
        try:
            async with AsyncExitStack() as listening:
                await _open_doors(settings, app, clerk, listening)
                finished, _ = await asyncio.wait(running, return_when=asyncio.FIRST_COMPLETED)
            finished.pop().result()
            await dispatcher.finish(_SECONDS_TO_FINISH)
            await sender.finish(_SECONDS_TO_FINISH)
        finally:
            for task in running:
                task.cancel()
            await asyncio.wait(running)


async def _checked(setting: str, call: Awaitable[AsyncSlackResponse], client: AsyncWebClient) -> AsyncSlackResponse:
    try:
        return await call
    except SlackApiError as error:
        data = getattr(error.response, "data", None)
        raise SetupError(
            f"Slack refused {setting}: {data.get('error') if isinstance(data, dict) else 'no reason given'}."
        ) from None
    except (ClientError, TimeoutError) as error:
        raise SetupError(f"Slack cannot be reached at {client.base_url}: {error or 'no answer'}") from None


def _bolt_app(settings: Settings, client: AsyncWebClient, identity: AsyncSlackResponse) -> AsyncApp:
    async def authorize() -> AuthorizeResult:
        # One token is one workspace, whichever workspace a guest's message is from.
        return AuthorizeResult.from_auth_test_response(auth_test_response=identity, bot_token=client.token)

    # Bolt would read the token from the environment too, and warn that it has two.
    os.environ.pop("SLACK_BOT_TOKEN", None)
    return AsyncApp(
        client=AsyncWebClient(base_url=client.base_url, session=client.session),
        authorize=authorize,
        signing_secret=settings.slack_signing_secret,
        request_verification_enabled=not settings.slack_app_token,
        # Slack is answered only when the listener has stored the event.
        process_before_response=True,
        # The bot's own joining of a channel is wanted.
        ignoring_self_events_enabled=False,
    )


async def _open_doors(settings: Settings, app: AsyncApp, clerk: Clerk, closing: AsyncExitStack) -> None:
    socket = None
    if settings.slack_app_token:
        socket = AsyncSocketModeHandler(app, settings.slack_app_token)
        closing.push_async_callback(socket.close_async)
        # Left to itself, the client would try a wrong token for ever.
        opened = await _checked(
            "SLACK_APP_TOKEN", app.client.apps_connections_open(app_token=settings.slack_app_token), app.client
        )
        socket.client.wss_uri = opened["url"]

    async def health(_: web.Request) -> web.Response:
        try:
            await clerk.do(clerk.inbox.depth)
        except SQLAlchemyError:
            return web.Response(status=503, text="the database cannot be used\n")
        if socket and not await socket.client.is_connected():
            return web.Response(status=503, text="not connected to Slack\n")
        return web.Response(text="ok\n")

    async def show_metrics(_: web.Request) -> web.Response:
        with suppress(SQLAlchemyError):
            metrics.QUEUED.labels("inbox").set(await clerk.do(clerk.inbox.depth))
            metrics.QUEUED.labels("outbox").set(await clerk.do(clerk.outbox.depth))
        return web.Response(body=generate_latest(), headers={"Content-Type": CONTENT_TYPE_LATEST})

    # With no signing secret nothing could be verified, so in Socket Mode there is no /slack/events.
    site = web.Application() if socket else app.web_app()
    site.add_routes([web.get("/healthz", health), web.get("/metrics", show_metrics)])
    runner = web.AppRunner(site, access_log=None)
    await runner.setup()
    closing.push_async_callback(runner.cleanup)
    try:
        await web.TCPSite(runner, settings.host, settings.port).start()
    except OSError as error:
        raise SetupError(f"cannot listen on HOST {settings.host}, PORT {settings.port}: {error.strerror}.") from None
    if socket:
        await socket.connect_async()  # type: ignore[no-untyped-call]
    log.info("serving by %s, on port %d", "Socket Mode" if socket else "HTTP", runner.addresses[0][1])
