"""A Gnomish world. Each stored class is a kind of row, so a command loads and writes only what it uses.

The fields' names are the stored format. To rename one takes a migration, and to add one a default.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import StrEnum
from functools import lru_cache

from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.errors import GameError
from adventure.gnomish.checking.scopes import Scope
from adventure.gnomish.running.blocks import Block, Script
from adventure.gnomish.stored import Part, Stored, stored
from adventure.worlds.adventures.model.play_log import PlayLog
from adventure.worlds.adventures.model.records import Journal, Score
from adventure.worlds.adventures.model.words import key_of
from adventure.worlds.speech import Player

Response = str | Block
# Where something was written: its script's fingerprint, and a line.
Origin = tuple[int, int]

_ROOMS_LOOKED_THROUGH = 500
# Making a noun looks through all the others in the room.
_key_of_noun = lru_cache(maxsize=4096)(key_of)


class Trait(StrEnum):
    """What kind of thing a noun is. The values are stored."""

    CONTAINER = "container"
    SUPPORTER = "supporter"
    ENTERABLE = "enterable"
    OPENABLE = "openable"
    LOCKABLE = "lockable"
    SWITCHABLE = "switchable"
    LIGHT_SOURCE = "light source"
    WEARABLE = "wearable"
    EDIBLE = "edible"
    SCENERY = "scenery"
    PERSON = "person"
    PLURAL = "plural"
    DOOR = "door"
    HIDING_PLACE = "hiding place"


class Held(StrEnum):
    """How one noun is held by another. What is in a person is carried by them."""

    IN = "in"
    ON = "on"
    HIDDEN = "hidden"


@stored("command")
class Command(Stored):
    """A response and what sets it off: a command, a verb or an exit, or a hook such as a description."""

    owner: "World | Room | Noun"
    role: str
    name: str = ""
    order: int = 0
    # For an exit, its guard.
    response: Response | None = None
    leads_to: "Room | None" = None
    door: "Noun | None" = None

    def __str__(self) -> str:
        if isinstance(self.owner, Noun) and self.role == "topic":
            return f'the topic "{self.name}" of {self.owner}'
        if isinstance(self.owner, Noun) and self.name:
            return f'"{self.name} {self.owner}"'
        owner = "the World" if isinstance(self.owner, World) else self.owner
        return f'"{self.name}" in {owner}' if self.name else f"the {self.role} of {owner}"


@stored("commands")
class Commands(Stored):
    """The commands of a room or the World, or a noun's verbs, by the key of each name."""

    by_key: dict[str, Command] = field(default_factory=dict)

    def add(self, command: Command, counters: "Counters") -> None:
        """One that replaces another of the same name keeps its place in the order."""
        old = self.by_key.get(key_of(command.name))
        command.order = old.order if old else counters.next_command()
        self.by_key[key_of(command.name)] = command

    def delete(self, name: str) -> bool:
        """Returns whether there was one of that name."""
        return self.by_key.pop(key_of(name), None) is not None

    def standing(self) -> list[Command]:
        """All but the exits to rooms that have been deleted."""
        return [command for command in self.by_key.values() if not (command.leads_to and command.leads_to.deleted)]


@stored("noun")
class Noun(Stored):
    name: str
    aliases: list[str] = field(default_factory=list)
    description: Command | None = None
    portable: bool = False
    verbs: Commands = field(default_factory=Commands)
    place: "Room | Party | Noun | None" = None
    # If its place is a noun.
    held: str = ""
    traits: list[str] = field(default_factory=list)
    # What is in it, on it or hidden by it.
    nouns: list["Noun"] = field(default_factory=list)
    is_open: bool = False
    is_locked: bool = False
    is_on: bool = False
    is_worn: bool = False
    key: "Noun | None" = None
    pronoun: str = ""
    # A door is among the nouns of this room too.
    other_side: "Room | None" = None
    # By role: "onGive", "otherTopics", and "after" with an action's name.
    hooks: dict[str, Command] = field(default_factory=dict)
    topics: dict[str, Command] = field(default_factory=dict)
    origin: Origin | None = None

    def __str__(self) -> str:
        return self.name

    @property
    def names(self) -> list[str]:
        return [self.name, *self.aliases]

    @property
    def is_modelled(self) -> bool:
        """Does it use more of the world model than being portable? If not, it behaves as nouns always have."""
        return bool(self.traits or self.hooks or self.topics) or isinstance(self.place, Noun)

    @property
    def is_shut(self) -> bool:
        return Trait.OPENABLE in self.traits and not self.is_open

    def add_traits(self, *traits: Trait) -> None:
        """Those that it already has are not added again."""
        self.traits += [trait for trait in traits if trait not in self.traits]

    def contents(self, held: Held | None = None) -> list["Noun"]:
        """What is in it and on it, or only what is held in one way."""
        return [noun for noun in self.nouns if (noun.held == held if held else noun.held != Held.HIDDEN)]

    def with_holders(self) -> Iterator["Noun"]:
        """It, what holds it, what holds that, and so on."""
        place: object = self
        while isinstance(place, Noun):
            yield place
            place = place.place

    def person_holding(self) -> "Noun | None":
        """The person who has it, however deep inside other things. For a person, that is themselves."""
        return next((holder for holder in self.with_holders() if Trait.PERSON in holder.traits), None)

    def outermost_place(self) -> "Room | Party | None":
        """The room that it is in, or the party, however deep inside other things."""
        place = self.place
        while isinstance(place, Noun):
            place = place.place
        return place

    def move(self, place: "Room | Party | Noun | None", held: str = "") -> None:
        """Put it in a room, with the players, or in or on a noun. None takes it out of play."""
        if self.place is place and self.held == held:
            return
        if isinstance(place, Noun) and self in place.with_holders():
            raise GameError(f'"{self}" cannot be put in or on "{place}", since it would then hold itself.')
        for old in (self.place, self.other_side):
            if old:
                old.nouns.remove(self)
        self.place, self.held, self.other_side, self.is_worn = place, held, None, False
        if place:
            place.nouns.append(self)


@stored("room")
class Room(Stored):
    number: int
    key: str | None
    name: str
    deleted: bool = False
    scope: Scope = field(default_factory=Scope)
    commands: Commands = field(default_factory=Commands)
    # By role: "description", "onEnter", "before" and "fallback".
    hooks: dict[str, Command] = field(default_factory=dict)
    nouns: list[Noun] = field(default_factory=list)
    # So that `noun("lamp")` still means the same lamp after it has been carried off.
    made_here: dict[str, Noun] = field(default_factory=dict)
    is_dark: bool = False
    # The visited rooms are a chain from `Party.last_discovered`, so that adding one writes no long list.
    is_visited: bool = False
    discovered_after: "Room | None" = None
    origin: Origin | None = None
    # The players could see it when they once left it, so their map may show it though it is dark.
    was_left_lit: bool = False

    def __str__(self) -> str:
        return self.name

    def exits(self) -> list[Command]:
        """Its exits to rooms that still stand."""
        return [command for command in self.commands.standing() if command.leads_to]

    def find_noun(self, name: str) -> Noun | None:
        """The noun of that name that was made here, or else that lies here."""
        key = key_of(name)
        return self.made_here.get(key) or next((noun for noun in self.nouns if _key_of_noun(noun.name) == key), None)

    def check_standing(self) -> "Room":
        """The room. Raises GameError if it has been deleted."""
        if self.deleted:
            raise GameError(f'the room "{self.name}" has been deleted.')
        return self


def oldest_and_newest(rooms: list[Room]) -> list[Room]:
    """As many as a message to an author may look through, since each is a row to read."""
    return list(dict.fromkeys([*rooms[:_ROOMS_LOOKED_THROUGH], *rooms[-_ROOMS_LOOKED_THROUGH:]]))


@stored("atlas")
class Atlas(Stored):
    """Every room. Playing does not need this, so its size does not matter to play."""

    by_number: dict[int, Room] = field(default_factory=dict)
    by_key: dict[str, Room] = field(default_factory=dict)

    def find(self, which: int | str | Room) -> Room | None:
        """A room that still stands, by its number, its key or itself."""
        if isinstance(which, Room):
            return None if which.deleted else which
        if isinstance(which, int):
            return self.by_number.get(which)
        # A room with no key answers to the digits of its number.
        numbered = self.by_number.get(int(which)) if len(which) < 20 and which.isascii() and which.isdigit() else None
        return self.by_key.get(which) or (numbered if numbered and numbered.key is None else None)


@dataclass(frozen=True)
class Challenge:
    """A match that is under way, and the block to run when it ends. `challenges.py` keeps its rows."""

    player: Player
    block: Block


@stored("party")
class Party(Stored):
    """The players, who move together and share what they carry."""

    # None until they first move.
    room: Room | None = None
    came_from: Room | None = None
    nouns: list[Noun] = field(default_factory=list)
    finished: bool = False
    challenge: Challenge | None = None
    # What they have sat on or got into. `World.players_inside` says whether that still holds.
    inside: Noun | None = None
    last_discovered: Room | None = None

    def discover(self, room: Room) -> None:
        """Count a room as visited."""
        if not room.is_visited:
            room.is_visited, room.discovered_after, self.last_discovered = True, self.last_discovered, room


@dataclass(frozen=True)
class Question:
    """The parser has asked which noun a phrase in a line means. With no phrase, the line had no noun at all."""

    line: str
    phrase: str
    choices: list[Noun]
    settled: dict[str, Noun]


@stored("memory")
class Memory(Stored):
    """What the parser remembers from one line to the next."""

    it: Noun | None = None
    last_line: str = ""
    last_settled: dict[str, Noun] = field(default_factory=dict)
    question: Question | None = None
    # The nouns that were named lately, the latest first; and those that were last named together.
    recent: list[Noun] = field(default_factory=list)
    them: list[Noun] = field(default_factory=list)
    # What the author's text has said since the players came into this room.
    prose: str = ""
    # Everyone who has typed a command.
    players: list[Player] = field(default_factory=list)
    # The last line has words in it that the play channel did not see.
    is_private: bool = False


@dataclass(frozen=True, eq=False)
class Timer:
    # A time, or a count of turns.
    due: float
    block: Block
    player: Player | None


@stored("clock")
class Clock(Stored):
    timers: list[Timer] = field(default_factory=list)
    turn_timers: list[Timer] = field(default_factory=list)
    # Turns are counted only while a timer waits for them.
    turn: int = 0
    every_turn: list[Command] = field(default_factory=list)


class WorldDice(Dice, Part):
    """Dice whose every roll is a change to the row that holds them."""


@stored("counters")
class Counters(Stored):
    rooms: int = 0
    commands: int = 0
    dice: WorldDice = field(default_factory=lambda: WorldDice(0))

    def next_room(self) -> int:
        """The number for a new room."""
        self.rooms += 1
        return self.rooms

    def next_command(self) -> int:
        """The place in the order for a new command."""
        self.commands += 1
        return self.commands


@stored("entry")
class Entry(Stored):
    """One of the scripts that built the world, with all that is needed to run it again."""

    previous: "Entry | None"
    script: Script
    room: int | None
    # It made the rooms with the numbers between these. Others were made in play.
    rooms_before: int
    rooms_after: int
    # None if it left nothing to chance.
    seed: int | None = None
    # When it was run, if it set a timer.
    run_at: float | None = None
    # How long the play log was then.
    moves_before: int = 0


@stored("world")
class World(Stored):
    scope: Scope = field(default_factory=Scope)
    commands: Commands = field(default_factory=Commands)
    hooks: dict[str, Command] = field(default_factory=dict)
    atlas: Atlas = field(default_factory=Atlas)
    oldest: Room | None = None
    chosen_default: Room | None = None
    party: Party = field(default_factory=Party)
    memory: Memory = field(default_factory=Memory)
    clock: Clock = field(default_factory=Clock)
    counters: Counters = field(default_factory=Counters)
    # Each command channel's current Room.
    editing: dict[str, Room] = field(default_factory=dict)
    last_entry: Entry | None = None
    # Each hint is its condition and its text.
    hints: list[tuple[Command, Command]] = field(default_factory=list)
    # These are made when they are first needed, since older worlds have no rows for them.
    score: Score | None = None
    journal: Journal | None = None
    # None in a world that was played before there were logs, until it is restarted.
    log: PlayLog | None = None

    def __str__(self) -> str:
        return "the World"

    @property
    def default_room(self) -> Room | None:
        return self.chosen_default or self.oldest

    def or_default(self, room: Room | None) -> Room | None:
        """The room, or the default one if it is None or has been deleted."""
        return room if room and not room.deleted else self.default_room

    @property
    def players_room(self) -> Room | None:
        return self.or_default(self.party.room)

    @property
    def players_inside(self) -> Noun | None:
        inside = self.party.inside
        return inside if inside and inside.outermost_place() is self.players_room else None

    @property
    def is_unplayed(self) -> bool:
        return not self.memory.last_line

    def has_visited(self, room: Room) -> bool:
        """A room is marked only when the players move, so that looking about changes nothing."""
        return room.is_visited or room in (self.players_room, self.party.came_from)

    def visited_rooms(self) -> list[Room]:
        """Those that still stand, in the order in which they were found."""
        rooms, room = [], self.party.last_discovered
        while room:
            rooms.append(room)
            room = room.discovered_after
        found = dict.fromkeys([*reversed(rooms), self.party.came_from, self.players_room])
        return [room for room in found if room and not room.deleted]

    def create_room(self, name: str | None, key: str | None = None) -> Room:
        """A new room. With no name, it is called by its number."""
        number = self.counters.next_room()
        room = Room(number, key, f"Room {number}" if name is None else name)
        self.atlas.by_number[number] = room
        if key is not None:
            self.atlas.by_key[key] = room
        if not self.oldest:
            self.oldest = room
        return room

    def delete_room(self, room: Room) -> None:
        """An empty shell stays for as long as an exit or a variable still holds the room."""
        for noun in list(room.nouns):
            noun.move(None)
        room.scope, room.commands, room.hooks, room.made_here = Scope(), Commands(), {}, {}
        room.deleted = True
        del self.atlas.by_number[room.number]
        if room.key is not None:
            del self.atlas.by_key[room.key]
        self.oldest = next(iter(self.atlas.by_number.values()), None)
        if self.chosen_default is room:
            self.chosen_default = None

    def history(self) -> list[Entry]:
        """The scripts that built it, oldest first."""
        entries, entry = [], self.last_entry
        while entry:
            entries.append(entry)
            entry = entry.previous
        return entries[::-1]
