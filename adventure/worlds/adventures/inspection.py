"""A world's state in words, for its authors."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import LimitError, shorten
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.wording import listed
from adventure.gnomish.checking.scopes import Scope, Variable
from adventure.gnomish.running.blocks import Block
from adventure.gnomish.running.printing import Printer, quoted
from adventure.worlds.adventures import origins
from adventure.worlds.adventures.model import surroundings
from adventure.worlds.adventures.model.objects import Command, Held, Noun, Party, Room, Trait, World
from adventure.worlds.adventures.model.words import bare

_MOST_LISTED = 50
_MOST_SHOWN = 5
_LONGEST_VALUE = 200


class Sheet(NamedTuple):
    """The state of one thing."""

    name: str
    kind: str
    facts: dict[str, str]

    def __str__(self) -> str:
        return "\n".join([f"{self.name}: {self.kind}", *_facts(self.facts, "  ")])


def overview(world: World, limits: Limits) -> str:
    """The rooms with their nouns, what is carried, and the variables."""
    rooms = world.atlas.by_number.values()
    shown = list(islice(rooms, _MOST_LISTED))
    lines = ["Rooms:" if rooms else "No rooms."]
    for room in shown:
        here = " (the players are here)" if room is world.players_room else ""
        lines.append(f"  {room.number}. {room}{here}" + (f": {_some(room.nouns)}" if room.nouns else ""))
    if len(rooms) > len(shown):
        lines.append(f"  … and {len(rooms) - len(shown):,} more")
    lines += _facts({"Carried": _some(world.party.nouns), "Commands": _names(world.commands.standing())})
    variables = [("world@", variable) for variable in _variables(world.scope)]
    variables += [(f"in {room}: ", variable) for room in shown for variable in _variables(room.scope)]
    # Those that only name a room, a noun or a block say least about how play stands.
    variables.sort(key=lambda found: isinstance(found[1].value, Room | Noun | Block))
    lines.append("Variables:" if variables else "No variables.")
    lines += [f"  {home}{_assignment(variable, limits)}" for home, variable in variables[:_MOST_LISTED]]
    if len(variables) > _MOST_LISTED:
        lines.append(f"  … and {len(variables) - _MOST_LISTED:,} more")
    return "\n".join(lines)


def details(world: World, name: str, limits: Limits) -> str:
    """The state of the rooms, nouns and variables of that name. Empty if there is none."""
    found = [
        str(room_sheet(world, thing, limits) if isinstance(thing, Room) else _noun(world, thing))
        for thing in _named(world, name)
    ]
    homes: list[World | Room] = [world, *([] if found else world.atlas.by_number.values())]
    found += [
        f"{_assignment(variable, limits)}, a variable of {home}"
        for home in homes
        for variable in home.scope.names.get(name.removeprefix("world@"), ())
    ]
    more = [f"… and {len(found) - _MOST_SHOWN:,} more of that name."] if len(found) > _MOST_SHOWN else []
    return "\n\n".join(found[:_MOST_SHOWN] + more)


def all_names(world: World) -> list[str]:
    """The names of the rooms and nouns."""
    return [thing.name for thing in _things(world)]


def _things(world: World) -> list[Room | Noun]:
    rooms = list(world.atlas.by_number.values())
    nouns = [*world.party.nouns, *(noun for room in rooms for noun in (*room.nouns, *room.made_here.values()))]
    for noun in nouns:
        nouns += noun.nouns
    return [*rooms, *dict.fromkeys(nouns)]


def _named(world: World, name: str) -> list[Room | Noun]:
    """By a room's id or key, by a whole name, or else by some words of one."""
    if name.isascii() and name.isdigit() and len(name) < 20 and (room := world.atlas.find(int(name))):
        return [room]
    words = bare(name)
    spellings = {
        thing: [bare(each) for each in (thing.names if isinstance(thing, Noun) else [thing.name, thing.key or ""])]
        for thing in _things(world)
    }
    whole = [thing for thing, names in spellings.items() if words in names]
    found = whole or [thing for thing, names in spellings.items() if any(set(words) <= set(each) for each in names)]
    return found[: 20 * _MOST_SHOWN] if words else []


def sheets_around(world: World, room: Room, limits: Limits) -> list[Sheet]:
    """Of the nouns in a room and all that they hold, of those carried if the players are there, and of the World."""
    nouns = [*room.nouns, *(world.party.nouns if room is world.players_room else ())]
    for noun in nouns:
        nouns += noun.nouns
    variables = [each for each in _variables(world.scope) if not isinstance(each.value, Room | Noun | Block)]
    facts = {
        "Carried": _some(world.party.nouns),
        "Commands": _names(world.commands.standing()),
        "Variables": "\n".join(_assignment(variable, limits) for variable in variables[:_MOST_LISTED]),
    }
    return [*(_noun(world, noun) for noun in nouns[:_MOST_LISTED]), Sheet("The World", "", facts)]


def room_sheet(world: World, room: Room, limits: Limits) -> Sheet:
    """A room's own state."""
    state = {
        "the players are here": room is world.players_room,
        "visited": world.has_visited(room),
        "not visited": not world.has_visited(room),
        "dark": room.is_dark,
    }
    exits = room.exits()
    facts = {
        "State": _those_that_hold(state),
        "Description": _response(room.hooks.get("description")),
        "Exits": _some(map(_exit, exits)),
        "Nouns": _some(room.nouns),
        "Commands": _names(command for command in room.commands.standing() if not command.leads_to),
        "Hooks": _some(role for role in room.hooks if role != "description"),
        "Variables": _some(_assignment(variable, limits) for variable in islice(_variables(room.scope), _MOST_LISTED)),
    }
    key = f", key {quoted(room.key)}" if room.key else ""
    return Sheet(str(room), f"a room (id {room.number}{key}){_written(world, room)}", facts)


def _exit(way: Command) -> str:
    door = surroundings.door_of(way)
    return f"{way.name} to {way.leads_to}" + (f" through {door}" if door else "") + (" (guarded)" * bool(way.response))


def _noun(world: World, noun: Noun) -> Sheet:
    state = {
        "open" if noun.is_open else "closed": Trait.OPENABLE in noun.traits,
        "locked" if noun.is_locked else "unlocked": Trait.LOCKABLE in noun.traits,
        "on" if noun.is_on else "off": Trait.SWITCHABLE in noun.traits,
        "worn": noun.is_worn,
    }
    facts = {
        "Where": _whereabouts(noun),
        "Traits": _some(["portable"] * noun.portable + noun.traits),
        "State": _those_that_hold(state),
        "Key": str(noun.key or ""),
        "Also called": _some(noun.aliases),
        "Description": _response(noun.description),
        "Carries" if Trait.PERSON in noun.traits else "In it": _some(noun.contents(Held.IN)),
        "On it": _some(noun.contents(Held.ON)),
        "Hides": _some(noun.contents(Held.HIDDEN)),
        "Verbs": _names(noun.verbs.standing()),
        "Topics": _names(noun.topics.values()),
        "Hooks": _some(noun.hooks),
    }
    return Sheet(str(noun), f"a noun{_written(world, noun)}", facts)


def _whereabouts(noun: Noun) -> str:
    steps = []
    for held in islice(noun.with_holders(), _MOST_LISTED):
        match held.place:
            case Noun() as holder:
                how = "carried by" if held.held == Held.IN and Trait.PERSON in holder.traits else held.held
                steps.append(f"{'hidden by' if how == Held.HIDDEN else how} {holder}")
            case Room() as room:
                steps.append(f"between {room} and {held.other_side}" if held.other_side else f"in {room}")
            case Party():
                steps.append("with the players")
            case None:
                steps.append("out of play")
    return ", ".join(steps)


def _written(world: World, thing: Room | Noun) -> str:
    number = origins.script_number(world, thing.origin)
    return f", written in script {number}, line {thing.origin[1]}" if number and thing.origin else ""


def _variables(scope: Scope) -> Iterator[Variable]:
    """Not the functions, types and enums' members that share the scope."""
    for key, variables in scope.names.items():
        if not key.endswith(("()", "]")):
            yield from (variable for variable in variables if not variable.symbol.denotes)


def _assignment(variable: Variable, limits: Limits) -> str:
    try:
        value = Printer(Budget(limits)).code(variable.value) if variable.has_value else "(no value yet)"
    except (LimitError, RecursionError):
        value = "(too large to show)"
    return f"{variable.symbol.key} = {shorten(value, _LONGEST_VALUE)}"


def _response(command: Command | None) -> str:
    if not command:
        return ""
    return quoted(shorten(command.response, _LONGEST_VALUE)) if isinstance(command.response, str) else "a block"


def _facts(facts: dict[str, str], indent: str = "") -> list[str]:
    return [f"{indent}{name}: {fact}" for name, fact in facts.items() if fact]


def _those_that_hold(state: dict[str, bool]) -> str:
    return ", ".join(name for name, holds in state.items() if holds)


def _names(commands: Iterable[Command]) -> str:
    return _some(command.name for command in commands)


def _some(things: Iterable[object]) -> str:
    every = list(things)
    names = ", ".join(map(str, every[:_MOST_LISTED]))
    return listed([names, f"{len(every) - _MOST_LISTED:,} more"]) if len(every) > _MOST_LISTED else names
