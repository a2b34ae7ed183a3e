"""The worlds that a worker has in memory, and how a message's changes to them are committed."""

import time
from collections import OrderedDict
from dataclasses import replace
from typing import Any

from adventure.bot.adventure_host import AdventureHost
from adventure.bot.hosts import Host
from adventure.bot.table.host import TableHost
from adventure.bot.visit import Visit
from adventure.worlds.backends import GNOMISH
from adventure.worlds.shelf import Shelf
from adventure.worlds.storage.catalogue import WorldRecord
from adventure.worlds.storage.things import StoredThings

_MOST_WORLDS = 256
_IDLE_SECONDS = 900


class Lodging:
    def __init__(self) -> None:
        # Only worlds that match the database are here. One in use is taken out until its changes are committed.
        self._resting: OrderedDict[str, Host] = OrderedDict()
        self._in_use: dict[str, Host] = {}
        self._uncommitted: dict[str, Host] = {}
        # How many times a world has been left with a bot to move.
        self.thoughts_wanted = 0

    def host(self, visit: Visit, world: WorldRecord) -> Host:
        if world.id not in self._in_use:
            host = self._resting.pop(world.id, None)
            if not host or (host.world.version, host.world.engine) != (world.version, world.engine):
                shelf = Shelf(StoredThings(visit.catalogue.database, world.id), world.size, is_new=not world.size)
                host = (AdventureHost if world.engine == GNOMISH else TableHost)(shelf, visit, world)
            host.visit, host.world = visit, world
            self._in_use[world.id] = host
        return self._in_use[world.id]

    def worlds_in_use(self) -> list[WorldRecord]:
        return [host.world for host in self._in_use.values()]

    def evict(self, world: WorldRecord) -> None:
        self._in_use.pop(world.id, None)
        self._resting.pop(world.id, None)

    def queue_changes(self, visit: Visit, always: bool) -> None:
        """Add the worlds' changes to the visit's edits. With *always*, even no change makes a new version."""
        for host in self._in_use.values():
            host.finish_visit()
            world, changes = host.world, host.shelf.take_changes()
            if not changes.rows and not always:
                visit.edits.update_world(world)
                continue
            now: dict[str, Any] = {"version": world.version + 1, "size": host.shelf.size}
            now |= {"due_at": host.due_at(), "needs_thought": host.needs_thought()}
            host.world = replace(world, **now)
            self.thoughts_wanted += host.world.needs_thought
            visit.edits.update_world(world, **now)
            things = StoredThings(visit.catalogue.database, world.id)
            visit.edits.then(*things.writes(changes, host.world.version))

    def discard_changes(self, visit: Visit) -> None:
        """Forget what the worlds in use have changed. The answer still depends on the versions that were read."""
        for host in list(self._in_use.values()):
            if host.world.version:
                visit.edits.update_world(host.world)
            if host.shelf.changes.rows or host.is_unsettled() or not host.world.version:
                self.evict(host.world)

    def forget_those_in_use(self) -> None:
        self._in_use = {}

    def set_aside(self) -> None:
        """The message is answered. Its worlds wait for the commit."""
        self._uncommitted |= self._in_use
        self._in_use = {}

    def committed(self) -> None:
        self._resting.update(self._uncommitted)
        self.drop_idle()

    def drop_idle(self) -> None:
        # The oldest come first. A world that is dropped is only read again when it is next wanted.
        while self._resting and (len(self._resting) > _MOST_WORLDS or self._longest_idle() > _IDLE_SECONDS):
            self._resting.popitem(last=False)

    def _longest_idle(self) -> float:
        return time.time() - next(iter(self._resting.values())).visit.now

    def not_committed(self) -> None:
        self._in_use, self._uncommitted = {}, {}
