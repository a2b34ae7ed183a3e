"""What a world remembers of play so far. Each is a row of its own, so that adding to one does not write the others."""

from dataclasses import dataclass, field

from adventure.gnomish.stored import Stored, stored
from adventure.worlds.speech import Player

_MOST_EVENTS = 6
_MOST_SIGHTINGS = 100


@dataclass(frozen=True)
class Award:
    points: int
    # None if no player set it off.
    player: Player | None


@stored("score")
class Score(Stored):
    # By reason.
    awards: dict[str, Award] = field(default_factory=dict)

    @property
    def total(self) -> int:
        return sum(award.points for award in self.awards.values())


@stored("journal")
class Journal(Stored):
    # The latest commands that changed something, each as a line for `recap`.
    events: list[str] = field(default_factory=list)
    # For things that the players have left behind: the name of the room, by the thing's names, one to a line.
    last_seen: dict[str, str] = field(default_factory=dict)
    # For rooms that a description has spoken of, beyond one of its exits: what it said, by the room's name.
    heard_of: dict[str, str] = field(default_factory=dict)

    def add_event(self, event: str) -> None:
        """The oldest makes way for it."""
        self.events = [*self.events, event][-_MOST_EVENTS:]

    def note_rooms(self, said: dict[str, str]) -> None:
        """Remember what the players first read of these rooms."""
        if new := [(name, text) for name, text in said.items() if name not in self.heard_of]:
            self.heard_of = dict([*self.heard_of.items(), *new][-_MOST_SIGHTINGS:])

    def note_sightings(self, names: list[str], room_name: str) -> None:
        """Remember where things were, and forget those that were seen longest ago."""
        if moved := {name: room_name for name in names if self.last_seen.get(name) != room_name}:
            others = [(name, room) for name, room in self.last_seen.items() if name not in moved]
            self.last_seen = dict([*others, *moved.items()][-_MOST_SIGHTINGS:])
