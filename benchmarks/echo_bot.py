"""The peer for `load.py`: a bare Bolt app that answers each message with its own text, and stores nothing."""

import asyncio
import os

from aiohttp import ClientSession, TCPConnector
from slack_bolt.adapter.socket_mode.async_handler import AsyncSocketModeHandler
from slack_bolt.async_app import AsyncApp
from slack_sdk.web.async_client import AsyncWebClient


async def main():
    session = ClientSession(connector=TCPConnector(limit=0))
    app = AsyncApp(
        client=AsyncWebClient("xoxb-test", os.environ["SLACK_API_URL"], session=session), signing_secret="unused"
    )

    @app.event("message")
    async def echo(event, say):
        await say(event["text"])

    await AsyncSocketModeHandler(app, "xapp-test").start_async()


asyncio.run(main())
