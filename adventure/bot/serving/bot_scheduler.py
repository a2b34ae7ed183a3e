"""Finds the worlds in which a bot has to move, and has it think in a process of its own."""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from dataclasses import asdict

from tenacity import AsyncRetrying, retry, retry_if_exception_type, retry_if_result, stop_after_attempt, wait_fixed

from adventure.bot.chat.messages import Message
from adventure.bot.serving import metrics
from adventure.bot.serving.database_thread import RETRY_SECONDS, DatabaseThread
from adventure.bot.serving.subprocess_client import Subprocess, SubprocessDied
from adventure.worlds.storage.catalogue import WorldRecord
from adventure.worlds.storage.queues import CLAIM_SECONDS

log = logging.getLogger(__name__)

# Long enough for a first compile of the native kernels on a slow machine.
_TIMEOUT_SECONDS = 300
_IDLE_SECONDS = 120
_TRIES = 2


class BotScheduler:
    def __init__(
        self,
        database: DatabaseThread,
        processes: Sequence[Subprocess],
        deliver: Callable[[str, Message], Awaitable[None]],
    ) -> None:
        self.database = database
        self.deliver = deliver
        # With when each was last used. The latest is taken first, so that the others can go idle.
        self._idle = dict.fromkeys(processes, 0.0)
        self._thinking: set[str] = set()
        # For each world: the version that was last thought about, and when.
        self._thought: dict[str, tuple[int, float]] = {}
        self._woken = asyncio.Event()

    def wake(self) -> None:
        """Look for work now, and not at the next second."""
        self._woken.set()

    async def run(self) -> None:
        """Give each world that needs it a free process, until cancelled."""
        async with asyncio.TaskGroup() as tasks:
            while True:
                self._woken.clear()
                worlds = await self.database.call_with_retry(self.database.catalogue.needing_thought)
                self._thought = {world.id: self._thought.get(world.id, (-1, 0)) for world in worlds}
                # The world that has waited longest goes first.
                for world in sorted(worlds, key=lambda world: self._thought[world.id][1]):
                    is_new = world.id not in self._thinking and self._thought[world.id][0] != world.version
                    if self._idle and is_new and await self._claim(world):
                        self._thinking.add(world.id)
                        self._thought[world.id] = world.version, time.monotonic()
                        tasks.create_task(self._think(world, self._idle.popitem()[0]))
                for process, used in list(self._idle.items()):
                    if time.monotonic() - used > _IDLE_SECONDS:
                        await process.stop()
                with suppress(TimeoutError):
                    await asyncio.wait_for(self._woken.wait(), 1)

    async def _claim(self, world: WorldRecord) -> bool:
        """So that copies share the thinking, and do not each do all of it."""
        key = f"thinking:{world.id}:{world.version}"
        return await self.database.call_with_retry(self.database.inbox.claim_job, key, self.database.copy)

    # With no thought after that, the bot moves at random.
    @retry(
        retry=retry_if_exception_type(SubprocessDied),
        stop=stop_after_attempt(_TRIES),
        retry_error_callback=lambda _: "",
    )
    async def _ask(self, world: WorldRecord, process: Subprocess) -> str:
        # None means that the database was away, and a bot must not move at random only for that.
        until_answered = AsyncRetrying(
            retry=retry_if_result(lambda thought: thought is None), wait=wait_fixed(RETRY_SECONDS)
        )
        try:
            return str(await until_answered(process.ask, asdict(world), _TIMEOUT_SECONDS))
        except SubprocessDied:
            log.error("a bot's thinking failed in the world %s", world.id)
            metrics.ERRORS.labels("thinker").inc()
            raise

    async def _think(self, world: WorldRecord, process: Subprocess) -> None:
        async with asyncio.TaskGroup() as tasks:
            asking = tasks.create_task(self._ask(world, process))
            while not (await asyncio.wait([asking], timeout=CLAIM_SECONDS / 3))[0]:
                await self._claim(world)
        self._idle[process] = time.monotonic()
        await self.deliver(f"thought:{world.id}:{world.version}", Message.thought(world, asking.result()))
        self._thinking.discard(world.id)
        self.wake()
