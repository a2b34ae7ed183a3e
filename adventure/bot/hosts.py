"""A host runs one world in chat. Each kind of world has its own; the commands know only this much of them."""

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
    def due_at(self) -> float | None:
        """When `tick` should next be called."""

    @abstractmethod
    def tick(self) -> None: ...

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

    def draw_map(self) -> None:
        raise Refusal("Only an adventure has a map.")

    def tell_players(self, text: Text) -> None:
        """Unless the message came from their channel, and so they have seen its answer."""
        channel = self.visit.play_channel(self.world)
        if channel and channel != self.visit.message.channel:
            self.visit.send(channel, text, self.world)
