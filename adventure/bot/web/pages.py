"""The pages that are open, each with a socket on which it is told what has changed."""

import asyncio
import json
from contextlib import suppress
from typing import Any

from aiohttp import web

# A page that falls this far behind is cut off. It connects again, and is then sent everything afresh.
_MOST_UNSENT = 2000
_SECONDS_TO_CLOSE = 1


class Pages:
    def __init__(self) -> None:
        self._unsent: dict[asyncio.Queue[str], asyncio.Task[None]] = {}

    def broadcast(self, event: dict[str, Any]) -> None:
        """Queue an event for each page. It never waits for one."""
        written = json.dumps(event)
        for unsent, sending in self._unsent.items():
            if unsent.qsize() < _MOST_UNSENT:
                unsent.put_nowait(written)
            else:
                sending.cancel()

    async def serve(self, request: web.Request, first: dict[str, Any]) -> web.WebSocketResponse:
        """Send a page the *first* event, and every one that comes after it, until one side hangs up."""
        socket = web.WebSocketResponse(timeout=_SECONDS_TO_CLOSE, max_msg_size=1024, compress=False)
        if not socket.can_prepare(request):
            raise web.HTTPBadRequest(text="This is a WebSocket.")
        unsent: asyncio.Queue[str] = asyncio.Queue()
        unsent.put_nowait(json.dumps(first))
        sending = self._unsent[unsent] = asyncio.create_task(_send(socket, request, unsent))
        try:
            await asyncio.wait([sending])
        finally:
            sending.cancel()
            del self._unsent[unsent]
        return socket

    def close(self) -> None:
        """Hang up on them all."""
        for sending in self._unsent.values():
            sending.cancel()


async def _send(socket: web.WebSocketResponse, request: web.Request, unsent: asyncio.Queue[str]) -> None:
    async def write() -> None:
        with suppress(ConnectionError):
            while True:
                await socket.send_str(await unsent.get())

    await socket.prepare(request)
    writing = asyncio.create_task(write())
    try:
        # A page says nothing here, but its hanging up has to be read.
        async for _ in socket:
            pass
    finally:
        writing.cancel()
