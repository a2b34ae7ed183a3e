"""Asking a language process, which works only on what a page still wants to know."""

import asyncio
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from adventure.bot.serving.subprocess_client import Subprocess
from adventure.engines.toolkit.limits import Limits

# Starting a process again takes about this long, so a stale question has as long to finish before it is killed.
_PATIENCE = 2
_SECONDS_TO_START = 30


class Stale(Exception):
    """The same page has asked again since."""


class Job:
    """One kind of question, with a process of its own, so that colours never wait for a check."""

    def __init__(self, name: str, limits: Limits) -> None:
        self._name = name
        self._seconds = 2 * limits.seconds + _SECONDS_TO_START
        self._process = Subprocess("adventure.bot.web.editing.language_process", asdict(limits))
        self._turn = asyncio.Lock()
        # For each page that is waiting, what is set when it asks again.
        self._superseded: dict[str, asyncio.Event] = {}
        self._has_answered = False

    async def ask(self, page: str, files: Mapping[str, str]) -> Any:
        """Raises Stale, or SubprocessDied."""
        if earlier := self._superseded.get(page):
            earlier.set()
        superseded = self._superseded[page] = asyncio.Event()
        try:
            async with self._turn:
                if not superseded.is_set():
                    answer = await self._answer(files, superseded)
                if superseded.is_set():
                    raise Stale
                return answer
        finally:
            if self._superseded.get(page) is superseded:
                del self._superseded[page]

    async def _answer(self, files: Mapping[str, str], superseded: asyncio.Event) -> Any:
        async def give_up() -> None:
            # A process that is still starting would never get to answer, if it were killed for each key.
            await asyncio.sleep(_PATIENCE if self._has_answered else 3 * _PATIENCE)
            await superseded.wait()

        asking = asyncio.create_task(self._process.ask({"job": self._name, "files": files}, self._seconds))
        giving_up = asyncio.create_task(give_up())
        try:
            await asyncio.wait([asking, giving_up], return_when=asyncio.FIRST_COMPLETED)
            return asking.result() if asking.done() else None
        finally:
            giving_up.cancel()
            self._has_answered = asking.done() and not asking.exception()
            # Its answer would otherwise be taken for the next question's.
            if asking.cancel():
                await self._process.stop()

    async def stop(self) -> None:
        """Kill the process."""
        await self._process.stop()
