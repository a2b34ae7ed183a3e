"""`adventure serve`: connects to Slack by Socket Mode or HTTP, and serves it."""

import logging
import os
from collections.abc import AsyncIterator, Awaitable, Callable, Sequence
from contextlib import AsyncExitStack, asynccontextmanager

from aiohttp import ClientError, ClientSession, ClientTimeout, TCPConnector, web
from slack_bolt.async_app import AsyncApp
from slack_bolt.authorization import AuthorizeResult
from slack_sdk.errors import SlackApiError
from slack_sdk.web.async_client import AsyncWebClient
from slack_sdk.web.async_slack_response import AsyncSlackResponse

from adventure.bot.chat.gists import Gists
from adventure.bot.chat.messages import Message
from adventure.bot.serving.database_thread import DatabaseThread
from adventure.bot.serving.logs import start_logging
from adventure.bot.serving.monitoring import monitoring_routes
from adventure.bot.serving.service import Service, run_event_loop
from adventure.bot.settings import Settings
from adventure.bot.slack.events import Installation, listen
from adventure.bot.slack.lookups import Lookups
from adventure.bot.slack.sender import SlackSender
from adventure.bot.slack.socket_mode import SocketMode
from adventure.engines.toolkit.errors import SetupError
from adventure.engines.toolkit.limits import Limits
from adventure.worlds.storage.database import Database

log = logging.getLogger(__name__)

_SECONDS_TO_CONNECT = 3
# On stopping, for the requests in hand. Slack sends again those that get no answer.
_SECONDS_TO_ANSWER = 1


def serve(limits: Limits, settings: Settings) -> None:
    """Run the bot until it is told to stop. Raises SetupError."""
    if not settings.slack_bot_token:
        raise SetupError("SLACK_BOT_TOKEN is not set. It is the app's token that starts with xoxb-.")
    if not settings.slack_app_token and not settings.slack_signing_secret:
        raise SetupError("set SLACK_APP_TOKEN to use Socket Mode, or SLACK_SIGNING_SECRET to use HTTP.")
    database = Database(settings.database())
    database.migrate()
    start_logging()
    run_event_loop(_serve(settings, limits, database))


async def _serve(settings: Settings, limits: Limits, database: Database) -> None:
    async with ClientSession(connector=TCPConnector(limit=0), timeout=ClientTimeout(30)) as session:
        # The outbox does its own retrying, in order.
        client = AsyncWebClient(
            settings.slack_bot_token, settings.slack_api_url.rstrip("/") + "/", session=session, retry_handlers=[]
        )
        identity = await _checked("SLACK_BOT_TOKEN", client.auth_test(), client)
        database_thread = DatabaseThread(database, identity["team_id"])
        lookups = Lookups(client, Gists(settings.github_api_url, settings.github_token, limits))
        sender = SlackSender(client)
        service = Service(settings, limits, database_thread, lookups.prepare, sender)

        async def receive(messages: Sequence[tuple[str, Message]]) -> None:
            await service.dispatcher.receive([(key, lookups.prepared_from_cache(message)) for key, message in messages])

        app = _bolt_app(settings, client, identity)
        listen(app, Installation(identity["team_id"], identity["user_id"]), receive, lookups)
        await service.run(_listening(settings, app, database_thread, sender))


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


@asynccontextmanager
async def _listening(
    settings: Settings, app: AsyncApp, database: DatabaseThread, sender: SlackSender
) -> AsyncIterator[Callable[[], str]]:
    async with AsyncExitStack() as closing:
        socket = await _start_listening(settings, app, database, sender, closing)
        yield lambda: socket.problem if socket else ""


async def _start_listening(
    settings: Settings, app: AsyncApp, database: DatabaseThread, sender: SlackSender, closing: AsyncExitStack
) -> SocketMode | None:
    socket, address = None, ""
    if settings.slack_app_token:
        socket = SocketMode(app, settings.slack_app_token)
        closing.push_async_callback(socket.stop)
        # A token that is wrong from the start is reported, and not tried for ever.
        opened = await _checked(
            "SLACK_APP_TOKEN", app.client.apps_connections_open(app_token=settings.slack_app_token), app.client
        )
        address = opened["url"]

    def problem() -> str:
        return sender.problem or (socket.problem if socket else "")

    # With no signing secret nothing could be verified, so in Socket Mode there is no /slack/events.
    site = web.Application() if socket else app.web_app()
    site.add_routes(monitoring_routes(database, problem))
    runner = web.AppRunner(site, access_log=None, shutdown_timeout=_SECONDS_TO_ANSWER)
    await runner.setup()
    closing.push_async_callback(runner.cleanup)
    try:
        await web.TCPSite(runner, settings.host, settings.port).start()
    except OSError as error:
        raise SetupError(f"cannot listen on HOST {settings.host}, PORT {settings.port}: {error.strerror}.") from None
    if socket:
        await socket.start(address, _SECONDS_TO_CONNECT)
    log.info("serving by %s, on port %d", "Socket Mode" if socket else "HTTP", runner.addresses[0][1])
    return socket
