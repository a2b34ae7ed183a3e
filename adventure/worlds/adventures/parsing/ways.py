"""Which exits a phrase means: a direction, the name of a room, or a thing that the description says leads somewhere."""

import re
from collections.abc import Sequence

from adventure.engines.toolkit.budget import Budget
from adventure.worlds.adventures.model import surroundings
from adventure.worlds.adventures.model.objects import Command, Noun, Room
from adventure.worlds.adventures.model.words import Word, bare, key_of, spelt, word_set, words_of
from adventure.worlds.adventures.parsing.phrases import OPPOSITES, destination, direction_of
from adventure.worlds.adventures.parsing.prose import clauses_with, singular, stems_in
from adventure.worlds.adventures.parsing.sight import Sight

_DIRECTIONS_IN_PROSE = {"above": "up", "below": "down", "upstairs": "up", "downstairs": "down"}
# A description uses these far more often as prepositions than as ways to go.
_NOT_DIRECTIONS_IN_PROSE = frozenset({"in", "out", "inside", "outside", "back", "left", "right", "forward", "port"})
_THE_START = frozenset({"start", "beginning", "where we started", "where i started", "where we began", "first room"})
_IN_ANY_CLAUSE = word_set("there here lead leads lies door room path steps stairs stands")
_CLIMBED = frozenset({"stair", "staircase", "stairway", "step", "ladder"})


def way_named(sight: Sight, words: Sequence[Word]) -> Command | None:
    """An exit that is named by more than its name: "go hatch", "enter the kitchen", "go back"."""
    place = "back" if spelt(words) == "back" else destination(words)
    if not sight.room or not place:
        return None
    rooms = {way: way.leads_to for way in sight.room.exits() if way.leads_to}
    # "enter boat" is for the boat that is here, and not for the Boathouse next door.
    is_a_noun = any(noun.is_modelled and tuple(place.split()) in map(bare, noun.names) for noun in sight.nouns)
    for fitting in (
        [way for way in rooms if key_of(way.name) == place],
        [way for way, room in rooms.items() if place == "back" and room is sight.world.party.came_from],
        [
            way
            for way, room in rooms.items()
            if not is_a_noun and len(place) > 2 and f" {place}" in f" {key_of(room.name)}"
        ],
    ):
        if len({rooms[way] for way in fitting}) == 1:
            return fitting[0]
    return None


def is_direction(phrase: str) -> bool:
    """Is it a direction, whether or not there is an exit that way?"""
    return direction_of(phrase) in OPPOSITES


def is_way(phrase: str) -> bool:
    """Is it something that one takes to get somewhere, as a path is?"""
    return not stems_in(phrase).isdisjoint(
        {*_CLIMBED - {"ladder"}, "path", "road", "passage", "corridor", "exit", "tunnel"}
    )


def way_in_direction(sight: Sight, phrase: str) -> Command | None:
    """The exit of that name, or in that direction however the two are spelt."""
    ways = sight.room.exits() if sight.room else []
    if phrase == "back" and (back := [way for way in ways if way.leads_to is sight.world.party.came_from]):
        return back[0]
    return next((way for way in ways if direction_of(way.name) == direction_of(phrase)), None)


def is_called(room: Room, phrase: str) -> bool:
    """Are all the words of the phrase in the room's name? "The kitchen room" will do for "Kitchen"."""
    wanted = stems_in(phrase) - {"room", "the"}
    return bool(wanted - {"of"}) and wanted <= stems_in(room.name)


def last_seen(sight: Sight, text: str) -> tuple[str, str] | None:
    """The name of a thing that the players have left behind, and of the room where they saw it."""
    wanted = stems_in(text) - {"my", "our", "that", "this", "the"}
    seen = reversed(sight.world.journal.last_seen.items()) if sight.world.journal and wanted else ()
    here, in_sight = sight.room.name if sight.room else "", {noun.name for noun in sight.nouns}
    for written, room in seen:
        names = written.split("\n")
        # "The doctor" is not the doctor's bag.
        is_called_so = any(wanted <= stems_in(name) and wanted & stems_in(name.split()[-1]) for name in names)
        if is_called_so and room != here and names[0] not in in_sight:
            return names[0], room
    return None


def route_to_thing(sight: Sight, text: str, budget: Budget) -> list[Command] | None:
    """The way to where something was last seen."""
    seen = last_seen(sight, re.sub(r"^(?:room|place) (?:with|where) ", "", text))
    return route_to(sight, key_of(seen[1]).removeprefix("the "), budget) if seen else None


def route_to(sight: Sight, phrase: str, budget: Budget) -> list[Command] | None:
    """The shortest known way to a room that is next door, visited or read of. A whole name beats a part."""
    if not sight.room:
        return None
    world, partly = sight.world, None
    arrivals: dict[Room, tuple[Room, Command] | None] = {sight.room: None}
    waiting, heard_of = [sight.room], world.journal.heard_of if world.journal else {}
    for room in waiting:
        if room is not sight.room and is_called(room, phrase):
            if bare(room.name) == tuple(phrase.split()):
                return _route(arrivals, room)
            partly = partly or room
        if world.has_visited(room):
            budget.spend(10)
            for way in surroundings.ways_in_sight(world, room) if room is sight.room else room.exits():
                beyond = way.leads_to
                is_known = beyond and (room is sight.room or world.has_visited(beyond) or beyond.name in heard_of)
                if beyond and is_known and beyond not in arrivals:
                    arrivals[beyond] = room, way
                    waiting.append(beyond)
    if not partly and len(phrase) > 3 and not is_direction(phrase) and phrase not in _IN_ANY_CLAUSE:
        # "tower" for the Ringing Chamber, if that is what they were told lay there.
        rooms = [room for room in waiting[1:] if stems_in(phrase) <= stems_in(heard_of.get(room.name, ""))]
        partly = rooms[0] if len(rooms) == 1 else None
    if not partly and phrase in _THE_START and (first := world.visited_rooms()[0]) in waiting[1:]:
        partly = first
    return _route(arrivals, partly) if partly else None


def _route(arrivals: dict[Room, tuple[Room, Command] | None], room: Room) -> list[Command]:
    route = []
    while step := arrivals[room]:
        room, way = step
        route.append(way)
    return route[::-1]


def way_through(sight: Sight, noun: Noun) -> Command | None:
    """The exit that a door stands in."""
    return next((way for way in (sight.room.exits() if sight.room else ()) if surroundings.door_of(way) is noun), None)


def ways_described(sight: Sight, phrase: str) -> list[Command]:
    """The exits that the description ties to a word, as "A ladder leads up" does to "ladder"."""
    ways = {direction_of(way.name): way for way in surroundings.ways_in_sight(sight.world, sight.room)}
    head = [singular(word) for word in phrase.split()[-1:]]
    is_climbed = not _CLIMBED.isdisjoint(head)
    for clause in clauses_with(f"{sight.room_text}\n{sight.world.memory.prose}", _CLIMBED if is_climbed else head):
        words = {_DIRECTIONS_IN_PROSE.get(word.text, word.text) for word in words_of(clause)} - _NOT_DIRECTIONS_IN_PROSE
        if (named := [way for name, way in ways.items() if name in words]) and not is_climbed:
            return named
        if named or (is_climbed and ways.keys() & {"up", "down"}):
            return [way for name, way in ways.items() if name in ("up", "down") and not way.door] or named
    return []


def rooms_spoken_of(room: Room, description: str) -> dict[str, str]:
    """For each room next door that is not yet visited, the clause that tells of it: "The tower is east"."""
    said = {}
    for way in room.exits() if description else ():
        if way.leads_to and not way.leads_to.is_visited:
            names = stems_in(way.leads_to.name) - {"room", "the", "of"}
            direction = {direction_of(way.name)} - _NOT_DIRECTIONS_IN_PROSE - {"up", "down"}
            if clauses := clauses_with(description, direction) or clauses_with(description, names):
                said[way.leads_to.name] = clauses[-1].strip()[:80]
    return said
