"""A host runs one world in chat. Each kind of world has its own; the commands know only this much of them."""

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence

from adventure.bot.chat.context import MessageContext, Refusal
from adventure.bot.chat.posts import Text
from adventure.engines.toolkit.source import Source
from adventure.worlds.storage.catalogue import WorldRecord
from adventure.worlds.storage.row_store import RowStore, Step


class Host(ABC):
    """One is made for each message, around a world that stays in memory.

    It changes the world only through its rows, which are committed when the message has been handled.
    """

    def __init__(self, context: MessageContext, world: WorldRecord, rows: RowStore) -> None:
        self.context = context
        self.world = world
        self.rows = rows
        # It has been given a play channel, so its deadlines and bots must be woken though no row may have changed.
        self.is_resumed = False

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
    def play(self, lines: list[str]) -> None:
        """Do the sender's `>` lines, in order."""

    @abstractmethod
    def click(self, value: str) -> None:
        """Do what one of its buttons stands for."""

    @abstractmethod
    def undone(self) -> None:
        """The rows have been put back a step."""

    @abstractmethod
    def restart(self) -> None:
        """Go back to the start, in one step that `undo` can take back."""

    @abstractmethod
    def export(self) -> None:
        """Send the source or the record as a file, to those who may see it."""

    @abstractmethod
    def status(self) -> Text:
        """A sentence or two for `adventure status`."""

    @abstractmethod
    def is_over(self) -> bool:
        """May another game take its channel?"""

    @abstractmethod
    def is_empty(self) -> bool:
        """It has had no code yet."""

    @abstractmethod
    def become_copy(self) -> bool:
        """Make its rows fit to be another world's. Returns whether a match was left behind, for its secrets."""

    @abstractmethod
    def drop_copied_secrets(self) -> bool:
        """Put away a match that the first release copied, secrets and all, from one that is still under way."""

    def undo(self) -> Step | None:
        """Put the rows back a step, if there is one. Raises Refusal if that would give a secret away."""
        return self.rows.undo()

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

    def has_unsaved_changes(self) -> bool:
        """Has it changed in memory, beyond what is in its rows? Then after a refusal it must be loaded afresh."""
        return False

    def finish_message(self) -> None:  # noqa: B027
        """Add to the message's transaction whatever it keeps outside its rows."""

    def file_name(self) -> str:
        """The world's name, made safe for a file's."""
        return re.sub(r"\W+", "-", self.world.key).strip("-") or "world"

    def draw_map(self) -> None:
        """Send a map of the rooms. Raises Refusal if it has none."""
        raise Refusal("Only an adventure has a map, and *{name}* is not one.", name=self.world.name)

    def tell_players(self, text: Text) -> None:
        """Unless the message came from their channel, and so they have seen its answer."""
        channel = self.context.play_channel(self.world)
        if channel and channel != self.context.message.channel:
            self.context.send(channel, text, self.world)
