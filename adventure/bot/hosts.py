"""A host runs one world in chat. Each kind of world has its own; the commands know only this much of them."""

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence

from adventure.bot.posts import Text
from adventure.bot.visit import Refusal, Visit
from adventure.engines.toolkit.source import Source
from adventure.worlds.shelf import Shelf
from adventure.worlds.storage.catalogue import WorldRecord


class Host(ABC):
    """It stays in its worker between messages. `visit` and `world` are set afresh for each.

    It changes the world only through its shelf, which is committed when the message has been handled.
    """

    visit: Visit
    world: WorldRecord
    # False for a match inside an adventure, which has no seats to take and no rematch.
    is_open_to_others = True

    def __init__(self, shelf: Shelf, visit: Visit, world: WorldRecord) -> None:
        self.shelf = shelf
        self.visit = visit
        self.world = world

    @abstractmethod
    def run_code(self, sources: Sequence[Source]) -> None:
        """Take code from a command channel. Raises GameError, having changed nothing."""

    @abstractmethod
    def start(self, sources: Sequence[Source], others: str) -> None:
        """Set up a bundled game in the new play channel. *others* is what followed "with"."""

    @abstractmethod
    def welcome(self) -> None:
        """Show a new play channel where things stand."""

    @abstractmethod
    def play(self, lines: list[str]) -> None: ...

    @abstractmethod
    def click(self, value: str) -> None: ...

    @abstractmethod
    def undone(self) -> None:
        """The shelf has been put back a step."""

    @abstractmethod
    def restart(self) -> None: ...

    @abstractmethod
    def export(self) -> None: ...

    @abstractmethod
    def status(self) -> Text: ...

    @abstractmethod
    def is_over(self) -> bool: ...

    @abstractmethod
    def is_empty(self) -> bool:
        """It has had no code yet."""

    def due_at(self) -> float | None:
        """When `tick` should next be called."""
        return None

    def tick(self) -> None:  # noqa: B027
        """The time that `due_at` gave has come."""

    def needs_thought(self) -> bool:
        """Should a bot think, in another process, and its answer be brought to `take_thought`?"""
        return False

    def take_thought(self, thought: str) -> None:  # noqa: B027
        """It may be out of date by now."""

    def is_unsettled(self) -> bool:
        """Has it changed in memory, beyond what is on its shelf? Then after a refusal it must be loaded afresh."""
        return False

    def finish_visit(self) -> None:  # noqa: B027
        """Add to the visit's edits whatever it keeps outside its shelf."""

    def file_name(self) -> str:
        return re.sub(r"\W+", "-", self.world.key).strip("-") or "world"

    def draw_map(self) -> None:
        raise Refusal("Only an adventure has a map, and *{name}* is not one.", name=self.world.name)

    def tell_players(self, text: Text) -> None:
        """Unless the message came from their channel, and so they have seen its answer."""
        channel = self.visit.play_channel(self.world)
        if channel and channel != self.visit.message.channel:
            self.visit.send(channel, text, self.world)
