"""Takes messages from the inbox, has what they need fetched, and hands them to workers."""

import asyncio
import logging
import time
from collections import OrderedDict
from collections.abc import Awaitable, Callable, Coroutine, Iterable, Sequence
from dataclasses import replace
from typing import Any

from adventure.bot.messages import Kind, Message
from adventure.bot.serving import metrics
from adventure.bot.serving.clerk import Clerk
from adventure.bot.serving.turns import first_in_line, worlds_named
from adventure.bot.serving.workers import WorkerDied, WorkerProcess
from adventure.engines.toolkit.limits import Limits
from adventure.worlds.storage.queues import CLAIM_SECONDS, Arrival, Waiting

log = logging.getLogger(__name__)

# A budget stops a command long before this. It is for a worker that is stuck where no budget looks.
_PATIENCE = 10
_MOST_REMEMBERED_WORLDS = 10_000
_HEARD_ANYWHERE = (Kind.COMMAND, Kind.CLICK, Kind.JOINED, Kind.HOME)

# Given a message, and whether its channel is a command channel, returns it ready to be handled.
Prepare = Callable[[Message, bool], Awaitable[Message]]


class Dispatcher:
    def __init__(
        self,
        clerk: Clerk,
        workers: Sequence[WorkerProcess],
        limits: Limits,
        prepare: Prepare,
        handled: Callable[[Iterable[str]], None],
    ) -> None:
        self.clerk = clerk
        self.limits = limits
        self.prepare = prepare
        # Told the channels that have new posts, after each message.
        self.handled = handled
        self._idle = list(workers)
        self._stopping = False
        self._woken = asyncio.Event()
        self._messages: dict[int, Message] = {}
        self._named: dict[int, set[str]] = {}
        self._in_hand: dict[int, asyncio.Task[None]] = {}
        self._last_worker: OrderedDict[str, WorkerProcess] = OrderedDict()

    async def receive(self, messages: Sequence[tuple[str, Message]]) -> None:
        """Store messages, each under its key. When this returns they cannot be lost."""
        if messages:
            await self.clerk.do(self._store, messages)
            self._woken.set()

    async def receive_own(self, key: str, message: Message) -> None:
        """Store a message of the bot's own, however long the database takes to come back."""
        await self.clerk.insist(self._store, [(key, message)])
        self._woken.set()

    def _store(self, messages: Sequence[tuple[str, Message]]) -> None:
        arrivals = []
        for key, message in messages:
            if message.direct:
                # It may be a move in any of its sender's matches, and must keep its place in their lines.
                message = replace(
                    message, worlds=[world.key for world in self.clerk.catalogue.matches_of(message.person.id)]
                )
            arrivals.append(Arrival(key, message.channel, message.person.id, message.weight, message.to_json()))
        self.clerk.inbox.add(arrivals)

    async def run(self) -> None:
        await self._queue_due_worlds()
        async with asyncio.TaskGroup() as self._tasks:
            self._tasks.create_task(self._keep_time())
            while True:
                self._woken.clear()
                await self._hand_out()
                await self._woken.wait()

    async def _keep_time(self) -> None:
        """Renew claims, wake worlds whose time has come, and look for what another copy has left."""
        next_tidying = 0.0
        while True:
            if self._in_hand:
                await self.clerk.insist(self.clerk.inbox.renew, list(self._in_hand), self.clerk.copy)
            await self._queue_due_worlds()
            if time.monotonic() > next_tidying:
                next_tidying = time.monotonic() + 3600
                await self.clerk.insist(self.clerk.inbox.forget_old_keys)
            self._woken.set()
            await asyncio.sleep(CLAIM_SECONDS / 5)

    async def _queue_due_worlds(self) -> None:
        due = await self.clerk.insist(self.clerk.catalogue.due, time.time(), self.limits.unsent_posts)
        queued = {message.worlds[0] for message in self._messages.values() if message.kind == Kind.DUE}
        # Handling it moves the version on, so the key makes it once for each time, whichever copy gets there.
        messages = [
            (f"due:{world.id}:{world.version}", Message.due(world.key)) for world in due if world.key not in queued
        ]
        if messages:
            await self.clerk.insist(self._store, messages)

    async def _hand_out(self) -> None:
        # What was in hand before the read may be finished by now, and still look unfinished in it.
        in_hand = set(self._in_hand)
        waiting = await self._read_inbox()
        starting: list[Waiting] = []
        for row, worlds_free in first_in_line(waiting, self._named):
            if self._stopping or row.id in in_hand or row.claimed_until > time.time():
                continue
            if not self._messages[row.id].ready:
                self._start(row, self._prepare(row))
            elif worlds_free and len(starting) < len(self._idle):
                starting.append(row)
        if starting:
            for row in await self.clerk.insist(self.clerk.inbox.claim, starting, self.clerk.copy):
                self._start(row, self._handle(row, self._take_worker(row)))

    async def _read_inbox(self) -> list[Waiting]:
        waiting = await self.clerk.insist(self.clerk.inbox.waiting)
        if new := [row.id for row in waiting if row.id not in self._messages][:500]:
            for number, written in (await self.clerk.insist(self.clerk.inbox.messages, new)).items():
                self._remember(number, Message.from_json(written))
            # If another copy has just finished one, or there are more, look again.
            if any(row.id not in self._messages for row in waiting):
                return await self._read_inbox()
        for finished in self._messages.keys() - {row.id for row in waiting} - self._in_hand.keys():
            del self._messages[finished], self._named[finished]
        return waiting

    def _remember(self, row: int, message: Message) -> None:
        self._messages[row], self._named[row] = message, worlds_named(message)

    def _start(self, row: Waiting, work: Coroutine[Any, Any, None]) -> None:
        def finished(_: object) -> None:
            del self._in_hand[row.id]
            self._woken.set()

        self._in_hand[row.id] = self._tasks.create_task(work)
        self._in_hand[row.id].add_done_callback(finished)

    async def _prepare(self, row: Waiting) -> None:
        message = self._messages[row.id]
        if not (row.edits or row.plays or message.direct or message.kind in _HEARD_ANYWHERE):
            # A quote or some code in a channel that no world uses is just talk.
            await self.clerk.insist(self.clerk.inbox.ignore, row)
            return
        message = await self.prepare(message, row.edits is not None)
        await self.clerk.insist(self.clerk.inbox.rewrite, row.id, message.to_json())
        self._remember(row.id, message)

    def _take_worker(self, row: Waiting) -> WorkerProcess:
        """The worker that has the world in memory if it is free, and else any: waiting would tie worlds together."""
        world = min(self._named[row.id], default=None) or row.plays or row.edits or ""
        worker = self._last_worker.pop(world, None)
        if worker not in self._idle:
            worker = self._idle[0]
        assert worker
        self._idle.remove(worker)
        self._last_worker[world] = worker
        if len(self._last_worker) > _MOST_REMEMBERED_WORLDS:
            self._last_worker.popitem(last=False)
        return worker

    async def _handle(self, row: Waiting, worker: WorkerProcess) -> None:
        attempt = row.attempts + 1
        try:
            with metrics.HANDLING.time():
                answer = await worker.ask([row.id, attempt], max(_PATIENCE * self.limits.seconds, 30))
        except WorkerDied:
            log.error("a worker died with message %d, on attempt %d", row.id, attempt)
            metrics.ERRORS.labels("worker").inc()
            await self.clerk.insist(self.clerk.inbox.release, row.id, attempt, False)
            return
        finally:
            self._idle.append(worker)
        self.handled(answer["posted_to"])
        if "database_error" in answer:
            log.error("the database cannot be used: %s", answer["database_error"])
            metrics.ERRORS.labels("database").inc()
            await asyncio.sleep(1)
            await self.clerk.insist(self.clerk.inbox.release, row.id, attempt, True)

    async def finish(self, seconds: float) -> None:
        """Start no more, and wait a while for the messages that are in hand."""
        self._stopping = True
        if self._in_hand:
            await asyncio.wait(self._in_hand.values(), timeout=seconds)
