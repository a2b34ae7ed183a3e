"""The main process's way to the database."""

import asyncio
import logging
import uuid
from collections.abc import Awaitable, Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Generic, TypeVar

from sqlalchemy.exc import SQLAlchemyError
from tenacity import AsyncRetrying, RetryCallState, retry_if_exception_type, wait_fixed

from adventure.worlds.storage.catalogue import Catalogue
from adventure.worlds.storage.database import Database, cause_of
from adventure.worlds.storage.queues import Inbox, Outbox

log = logging.getLogger(__name__)

RETRY_SECONDS = 0.5
_DATABASE_ERROR = retry_if_exception_type(SQLAlchemyError)

Item = TypeVar("Item")
Answer = TypeVar("Answer")


def _log_failure(state: RetryCallState) -> None:
    error = state.outcome.exception() if state.outcome else None
    assert isinstance(error, SQLAlchemyError)
    log.error("the database cannot be used: %s", cause_of(error))


class DatabaseThread:
    """Runs queries on one thread, off the event loop and in the order in which they were asked for."""

    def __init__(self, database: Database, workspace: str) -> None:
        self.catalogue = Catalogue(database, workspace)
        self.inbox = Inbox(database, workspace)
        self.outbox = Outbox(database, workspace)
        # Tells this copy's claims from those of any other, and of its own earlier runs.
        self.copy = uuid.uuid4().hex
        self._thread = ThreadPoolExecutor(1, "database")

    async def call(self, query: Callable[..., Answer], *arguments: Any) -> Answer:
        """Run a query once. Raises SQLAlchemyError."""
        return await asyncio.get_running_loop().run_in_executor(self._thread, query, *arguments)

    async def call_with_retry(self, query: Callable[..., Answer], *arguments: Any) -> Answer:
        """Try until the database is there."""
        retrying = AsyncRetrying(retry=_DATABASE_ERROR, wait=wait_fixed(RETRY_SECONDS), before_sleep=_log_failure)
        return await retrying(self.call, query, *arguments)


class Batch(Generic[Item, Answer]):
    """Those who ask during a transaction share the next one, so a busy bot makes few more than a calm one."""

    def __init__(self, run: Callable[[list[Item]], Awaitable[Sequence[Answer]]]) -> None:
        self.run = run
        self._items: list[Item] = []
        self._one_at_a_time = asyncio.Lock()

    async def ask(self, item: Item) -> Answer:
        """Add an item to the next batch, and wait for its own answer."""
        if not self._items:
            self._next = asyncio.ensure_future(self._run_next())
        self._items.append(item)
        place = len(self._items) - 1
        return (await asyncio.shield(self._next))[place]

    async def _run_next(self) -> Sequence[Answer]:
        async with self._one_at_a_time:
            items, self._items = self._items, []
            return await self.run(items)
