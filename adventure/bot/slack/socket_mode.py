"""The Socket Mode connection.

An address works only once. The SDK's client tries the same one for ever after a failed handshake, so it is not used.
"""

import asyncio
import json
import logging
import time
from collections.abc import Coroutine
from contextlib import suppress
from typing import Any

from aiohttp import ClientError, ClientWebSocketResponse, WSMsgType
from slack_bolt.async_app import AsyncApp
from slack_bolt.request.async_request import AsyncBoltRequest

from adventure.bot.serving.sending import SendError
from adventure.bot.slack.calls import call

log = logging.getLogger(__name__)

_HEARTBEAT_SECONDS = 10
_HANDSHAKE_SECONDS = 10
_FIRST_PAUSE, _LONGEST_PAUSE = 0.25, 10
# A connection that ends sooner than this counts as a failure, so that Slack is not asked again without a pause.
_SETTLED_SECONDS = 1
_SECONDS_TO_CLOSE = 1


class SocketMode:
    def __init__(self, app: AsyncApp, token: str) -> None:
        self.app = app
        self.token = token
        self._socket: ClientWebSocketResponse | None = None
        self._opened = asyncio.Event()
        self._cause = ""
        self._tasks: set[asyncio.Task[None]] = set()

    @property
    def problem(self) -> str:
        """Why no events are arriving, if none are."""
        if self._socket and not self._socket.closed:
            return ""
        return "not connected to Slack" + (f": {self._cause}" if self._cause else "")

    async def start(self, address: str, seconds: float) -> None:
        """Connect and stay connected. It waits so long for the first connection, and then tries in the background."""
        self._start(self._stay_connected(address))
        with suppress(TimeoutError):
            await asyncio.wait_for(self._opened.wait(), seconds)

    async def stop(self) -> None:
        """Disconnect. Slack sends again whatever was not acknowledged."""
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)

    def _start(self, work: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
        self._tasks.add(task := asyncio.create_task(work))
        task.add_done_callback(self._tasks.discard)
        return task

    async def _stay_connected(self, first_address: str) -> None:
        address: str | None = first_address
        pause, reading = 0.0, None
        while True:
            asked_to_wait = 0.0
            try:
                socket = await self._connect(address)
            except Exception as error:
                # Whatever went wrong, to stop trying would leave the bot deaf.
                self._cause = error.cause if isinstance(error, SendError) else type(error).__name__
                asked_to_wait = (error.retry_after or 0) if isinstance(error, SendError) else 0
                log.warning("cannot connect to Slack: %s", self._cause)
            else:
                # The old connection is read until there is a new one, so a routine change leaves no gap.
                if reading:
                    reading.cancel()
                self._socket, self._cause, opened_at, ending = socket, "", time.monotonic(), asyncio.Event()
                reading = self._start(self._read(socket, ending))
                self._opened.set()
                await ending.wait()
                if time.monotonic() > opened_at + _SETTLED_SECONDS:
                    pause = 0
            await asyncio.sleep(max(pause, asked_to_wait))
            address, pause = None, min(2 * pause or _FIRST_PAUSE, _LONGEST_PAUSE)

    async def _connect(self, address: str | None) -> ClientWebSocketResponse:
        client = self.app.client
        assert client.session
        address = address or (await call(client.apps_connections_open, app_token=self.token))["url"]
        async with asyncio.timeout(_HANDSHAKE_SECONDS):
            return await client.session.ws_connect(address, heartbeat=_HEARTBEAT_SECONDS, proxy=client.proxy)

    async def _read(self, socket: ClientWebSocketResponse, ending: asyncio.Event) -> None:
        try:
            async for frame in socket:
                envelope = frame.json() if frame.type == WSMsgType.TEXT and frame.data.startswith("{") else {}
                if "envelope_id" in envelope:
                    self._start(self._handle(envelope, socket))
                elif envelope.get("type") == "disconnect":
                    ending.set()
                    if envelope.get("reason") == "too_many_websockets":
                        break
        except (ClientError, OSError, ValueError) as error:
            log.warning("the connection to Slack has failed: %s", type(error).__name__)
        finally:
            ending.set()
            with suppress(TimeoutError):
                await asyncio.wait_for(socket.close(), _SECONDS_TO_CLOSE)

    async def _handle(self, envelope: dict[str, Any], socket: ClientWebSocketResponse) -> None:
        answer = await self.app.async_dispatch(AsyncBoltRequest(mode="socket_mode", body=envelope.get("payload", {})))
        if answer.status != 200:
            return
        acknowledgement = {"envelope_id": envelope["envelope_id"]}
        if answer.body:
            acknowledgement["payload"] = json.loads(answer.body) if answer.body[0] == "{" else {"text": answer.body}
        # If this fails, Slack sends the event again, and the inbox knows its key.
        with suppress(ClientError, OSError):
            await (self._socket if socket.closed and self._socket else socket).send_json(acknowledgement)
