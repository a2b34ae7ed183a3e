"""A Gnomish world. Each class here is a kind of row, so a command loads and writes only what it uses."""

from dataclasses import dataclass
from functools import lru_cache

from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.errors import GameError
from adventure.gnomish.blocks import Block, Script
from adventure.gnomish.scopes import Scope
from adventure.gnomish.stored import Stored
from adventure.worlds.adventures.phrases import key_of
from adventure.worlds.speech import Player

Response = str | Block

# Making a noun looks through all the others in the room.
_key_of_noun = lru_cache(maxsize=4096)(key_of)


class Command(Stored):
    """A response and what sets it off: a command, a verb or an exit, or a hook such as a description."""

    __slots__ = ("leads_to", "name", "order", "owner", "response", "role")

    def __init__(self, owner: "World | Room | Noun", role: str, response: Response | None, name: str = "") -> None:
        self.clean = False
        self.owner = owner
        self.role = role
        # For an exit, its guard.
        self.response = response
        self.name = name
        self.order = 0
        self.leads_to: Room | None = None

    def __str__(self) -> str:
        if isinstance(self.owner, Noun) and self.name:
            return f'"{self.name} {self.owner}"'
        owner = "the World" if isinstance(self.owner, World) else self.owner
        return f'"{self.name}" in {owner}' if self.name else f"the {self.role} of {owner}"


class Commands(Stored):
    """The commands of a room or the World, or a noun's verbs, by the key of each name."""

    __slots__ = ("by_key",)

    def __init__(self) -> None:
        self.clean = False
        self.by_key: dict[str, Command] = {}

    def add(self, command: Command, counters: "Counters") -> None:
        self.touch()
        old = self.by_key.get(key_of(command.name))
        command.order = old.order if old else counters.next_command()
        self.by_key[key_of(command.name)] = command

    def delete(self, name: str) -> bool:
        self.touch()
        return self.by_key.pop(key_of(name), None) is not None

    def standing(self) -> list[Command]:
        """All but the exits to rooms that have been deleted."""
        return [one for one in self.by_key.values() if not (one.leads_to and one.leads_to.deleted)]


class Noun(Stored):
    __slots__ = ("aliases", "description", "name", "place", "portable", "verbs")

    def __init__(self, name: str) -> None:
        self.clean = False
        self.name = name
        self.aliases: list[str] = []
        self.description: Command | None = None
        self.portable = False
        self.verbs = Commands()
        self.place: Room | Party | None = None

    def __str__(self) -> str:
        return self.name

    @property
    def names(self) -> list[str]:
        return [self.name, *self.aliases]

    def move(self, place: "Room | Party | None") -> None:
        if self.place is place:
            return
        if self.place:
            self.place.touch()
            self.place.nouns.remove(self)
        self.touch()
        self.place = place
        if place:
            place.touch()
            place.nouns.append(self)


class Room(Stored):
    __slots__ = ("commands", "deleted", "hooks", "key", "made_here", "name", "nouns", "number", "scope")

    def __init__(self, number: int, name: str, key: str | None = None) -> None:
        self.clean = False
        self.number = number
        self.key = key
        self.name = name
        self.deleted = False
        self.empty()

    def empty(self) -> None:
        self.scope = Scope()
        self.commands = Commands()
        # By role: "description", "onEnter", "before" and "fallback".
        self.hooks: dict[str, Command] = {}
        self.nouns: list[Noun] = []
        # So that `noun("lamp")` still means the same lamp after it has been carried off.
        self.made_here: dict[str, Noun] = {}

    def __str__(self) -> str:
        return self.name

    def exits(self) -> list[Command]:
        return [command for command in self.commands.standing() if command.leads_to]

    def find_noun(self, name: str) -> Noun | None:
        key = key_of(name)
        return self.made_here.get(key) or next((noun for noun in self.nouns if _key_of_noun(noun.name) == key), None)

    def check_standing(self) -> "Room":
        if self.deleted:
            raise GameError(f'the room "{self.name}" has been deleted.')
        return self


class Atlas(Stored):
    """Every room. Playing does not need this, so its size does not matter to play."""

    __slots__ = ("by_key", "by_number")

    def __init__(self) -> None:
        self.clean = False
        self.by_number: dict[int, Room] = {}
        self.by_key: dict[str, Room] = {}

    def find(self, which: int | str | Room) -> Room | None:
        if isinstance(which, Room):
            return None if which.deleted else which
        if isinstance(which, int):
            return self.by_number.get(which)
        # A room with no key answers to the digits of its number.
        numbered = self.by_number.get(int(which)) if len(which) < 20 and which.isascii() and which.isdigit() else None
        return self.by_key.get(which) or (numbered if numbered and numbered.key is None else None)


@dataclass(frozen=True)
class Challenge:
    """A match that is under way, and the block to run when it ends. `challenges.py` keeps its table."""

    player: Player
    block: Block


class Party(Stored):
    """The players, who move together and share what they carry."""

    __slots__ = ("came_from", "challenge", "finished", "nouns", "room")

    def __init__(self) -> None:
        self.clean = False
        # None until they first move.
        self.room: Room | None = None
        self.came_from: Room | None = None
        self.nouns: list[Noun] = []
        self.finished = False
        self.challenge: Challenge | None = None


@dataclass(frozen=True)
class Question:
    """The parser has asked which noun a phrase in a line means. With no phrase, the line had no noun at all."""

    line: str
    phrase: str
    choices: list[Noun]
    settled: dict[str, Noun]


class Memory(Stored):
    """What the parser remembers from one line to the next."""

    __slots__ = ("it", "last_line", "last_settled", "question")

    def __init__(self) -> None:
        self.clean = False
        self.it: Noun | None = None
        self.last_line = ""
        self.last_settled: dict[str, Noun] = {}
        self.question: Question | None = None


@dataclass(frozen=True, eq=False)
class Timer:
    # A time, or a count of turns.
    due: float
    block: Block
    player: Player | None


class Clock(Stored):
    __slots__ = ("timers", "turn", "turn_timers")

    def __init__(self) -> None:
        self.clean = False
        self.timers: list[Timer] = []
        self.turn_timers: list[Timer] = []
        # Turns are counted only while a timer waits for them.
        self.turn = 0


class Counters(Stored):
    __slots__ = ("commands", "dice", "rooms")

    def __init__(self, seed: int) -> None:
        self.clean = False
        self.rooms = 0
        self.commands = 0
        self.dice = Dice(seed)

    def next_room(self) -> int:
        self.touch()
        self.rooms += 1
        return self.rooms

    def next_command(self) -> int:
        self.touch()
        self.commands += 1
        return self.commands


class Entry(Stored):
    """One of the scripts that built the world, with all that is needed to run it again."""

    __slots__ = ("previous", "room", "rooms_after", "rooms_before", "script", "seed")

    def __init__(self, previous: "Entry | None", script: Script, room: int | None, rooms_before: int) -> None:
        self.clean = False
        self.previous = previous
        self.script = script
        self.room = room
        # It made the rooms with the numbers between these. Others were made in play.
        self.rooms_before = self.rooms_after = rooms_before
        # None if it left nothing to chance.
        self.seed: int | None = None


class World(Stored):
    __slots__ = (
        *("atlas", "chosen_default", "clock", "commands", "counters", "editing", "hooks"),
        *("last_entry", "memory", "oldest", "party", "scope"),
    )

    def __init__(self, seed: int) -> None:
        self.clean = False
        self.scope = Scope()
        self.commands = Commands()
        self.hooks: dict[str, Command] = {}
        self.atlas = Atlas()
        self.oldest: Room | None = None
        self.chosen_default: Room | None = None
        self.party = Party()
        self.memory = Memory()
        self.clock = Clock()
        self.counters = Counters(seed)
        # Each command channel's current Room.
        self.editing: dict[str, Room] = {}
        self.last_entry: Entry | None = None

    def __str__(self) -> str:
        return "the World"

    @property
    def default_room(self) -> Room | None:
        return self.chosen_default or self.oldest

    def or_default(self, room: Room | None) -> Room | None:
        return room if room and not room.deleted else self.default_room

    @property
    def players_room(self) -> Room | None:
        return self.or_default(self.party.room)

    def create_room(self, name: str | None, key: str | None = None) -> Room:
        number = self.counters.next_room()
        room = Room(number, f"Room {number}" if name is None else name, key)
        self.atlas.touch()
        self.atlas.by_number[number] = room
        if key is not None:
            self.atlas.by_key[key] = room
        if not self.oldest:
            self.touch()
            self.oldest = room
        return room

    def delete_room(self, room: Room) -> None:
        """An empty shell stays for as long as an exit or a variable still holds the room."""
        for noun in list(room.nouns):
            noun.move(None)
        room.touch()
        room.empty()
        room.deleted = True
        self.atlas.touch()
        del self.atlas.by_number[room.number]
        if room.key is not None:
            del self.atlas.by_key[room.key]
        self.touch()
        self.oldest = next(iter(self.atlas.by_number.values()), None)
        if self.chosen_default is room:
            self.chosen_default = None

    def history(self) -> list[Entry]:
        entries, entry = [], self.last_entry
        while entry:
            entries.append(entry)
            entry = entry.previous
        return entries[::-1]
