"""Starts an installed `adventure web`, fetches every file of the checkout's page from it, and makes a move."""

import asyncio
import os
import re
import subprocess
import sys
from pathlib import Path

import aiohttp

PAGE = Path(__file__).parents[1] / "adventure/bot/web/page"


async def _play(address: str) -> None:
    origin = address.partition("/?")[0]
    async with aiohttp.ClientSession(cookie_jar=aiohttp.CookieJar(unsafe=True), raise_for_status=True) as session:
        assert "Adventure workshop" in await (await session.get(address)).text()
        for file in PAGE.rglob("*.*"):
            served = await session.get(f"{origin}/page/{file.relative_to(PAGE).as_posix()}")
            assert await served.read(), file
        async with session.ws_connect(f"{origin}/api/events") as events:
            while "Porch" not in await events.receive_str(timeout=60):
                pass
            move = {"person": "author", "place": "play", "text": "> inventory"}
            await session.post(f"{origin}/api/chat/messages", json=move)
            while (await events.receive_json(timeout=60)).get("entry", {}).get("person") != "":
                pass


command = [sys.argv[1], "web", "tutorial", "--port", "0", "--no-browser"]
environment = os.environ | {"XDG_DATA_HOME": str(Path("data").resolve())}
with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as server:
    try:
        asyncio.run(_play(re.search(r"http://\S+", server.stdout.readline())[0]))
    finally:
        server.terminate()
sys.exit(server.returncode)
