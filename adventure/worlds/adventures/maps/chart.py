"""What a map shows: the whole world to its game masters, and what they have found to its players."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from adventure.worlds.adventures.maps.layout import Cell, Link, lay_out, step_of
from adventure.worlds.adventures.model import surroundings
from adventure.worlds.adventures.model.objects import Command, Noun, Room, World

# What the players' map calls a room that they know only in the dark.
UNSEEN = "Darkness"
_MOST_ROOMS = 400
# Of several doors between two rooms, the map shows the one that is hardest to pass.
_DOOR_STATES = ("", "open", "closed", "locked")


@dataclass
class Chart:
    """The rooms that are shown are the keys of `places`. Whatever draws one takes names and exits from here alone."""

    places: dict[Room, Cell]
    names: dict[Room, str]
    links: list[Link]
    players: Room
    reached: set[Room]
    dark: set[Room]
    room_count: int
    # The game masters' alone.
    ids: dict[Room, int] = field(default_factory=dict)
    unreached: list[str] = field(default_factory=list)
    verbless: list[str] = field(default_factory=list)
    # The players' alone: the names of each room's exits to rooms that they have not visited.
    stubs: dict[Room, list[str]] = field(default_factory=dict)

    def speaks_for_itself(self, link: Link) -> bool:
        """Do the rooms lie just as its exits say, so that it needs no label?"""
        (x, y), (to_x, to_y) = self.places[link.start], self.places[link.end]
        far = max(abs(to_x - x), abs(to_y - y), 1)
        step = ((to_x - x) / far, (to_y - y) / far)
        return all(step_of(name) == step for name in link.there) and all(
            step_of(name) == (-step[0], -step[1]) for name in link.back
        )


def of(world: World) -> Chart:
    """The game masters' chart of a world that has rooms. Of a large one, only those nearest the players are shown."""
    start, players = world.default_room, world.players_room
    assert start and players
    rooms = list(world.atlas.by_number.values())
    reached = _spread([players, start], Room.exits)
    shown = list(dict.fromkeys([*reached, *rooms]))[:_MOST_ROOMS]
    # The layout starts from the oldest room, so that it does not shift as the players move.
    shown.sort(key=lambda room: room.number)
    links = _links({room: room.exits() for room in shown}, with_secrets=True)
    places = [*((room.name, room.nouns) for room in rooms), ("carried", world.party.nouns)]
    return Chart(
        places=lay_out(shown, links, {}),
        names={room: room.name for room in shown},
        links=links,
        players=players,
        reached=set(reached),
        dark={room for room in shown if room.is_dark},
        room_count=len(rooms),
        ids={room: room.number for room in shown},
        unreached=[room.name for room in rooms if room not in reached],
        verbless=[f"{noun} ({place})" for place, nouns in places for noun in _verbless(nouns)],
    )


def players_chart(world: World) -> Chart:
    """The visited rooms of a world that has rooms, and nothing that the players could not know.

    It reads only those rooms and their neighbours. `room_count` is the number visited.
    """
    players = world.players_room
    assert players
    visited = world.visited_rooms()
    seen = {room for room in visited if _has_been_seen(world, room)}
    known = {room: room.exits() if room in seen else _ways_felt(world, room) for room in visited}
    nearest = _spread([players], lambda room: [way for way in known[room] if way.leads_to in known])
    kept = set(list(dict.fromkeys([*nearest, *reversed(visited)]))[:_MOST_ROOMS])
    shown = [room for room in visited if room in kept]
    links = _links({room: known[room] for room in shown}, with_secrets=False)
    stubs = {room: names for room in shown if (names := [way.name for way in known[room] if way.leads_to not in known])}
    return Chart(
        places=lay_out(shown, links, stubs),
        names={room: room.name if room in seen else UNSEEN for room in shown},
        links=links,
        players=players,
        reached=kept,
        dark={room for room in shown if room.is_dark},
        room_count=len(visited),
        stubs=stubs,
    )


def _has_been_seen(world: World, room: Room) -> bool:
    return not room.is_dark or room.was_left_lit or (room is world.players_room and surroundings.is_lit(world, room))


def _ways_felt(world: World, room: Room) -> list[Command]:
    """The exits of an unseen room that the players know of: the ways back to where they can have come from."""
    return [
        way
        for way in room.exits()
        if (beyond := way.leads_to)
        and world.has_visited(beyond)
        and (
            {room, beyond} == {world.players_room, world.party.came_from}
            or any(back.leads_to is room for back in beyond.exits())
        )
    ]


def _verbless(nouns: Iterable[Noun]) -> list[Noun]:
    """Those of them, and of all that they hold or hide, that the author has given nothing to do."""
    found = list(nouns)
    for noun in found:
        found += noun.nouns
    return [noun for noun in found if not (noun.verbs.by_key or noun.traits or noun.topics or noun.hooks)]


def _spread(starts: list[Room], exits_of: Callable[[Room], list[Command]]) -> dict[Room, None]:
    """The rooms that exits lead to from these, nearest first."""
    found, waiting = dict.fromkeys(starts), list(starts)
    for room in waiting:
        for way in exits_of(room):
            if way.leads_to and way.leads_to not in found:
                found[way.leads_to] = None
                waiting.append(way.leads_to)
    return found


def _links(exits: dict[Room, list[Command]], with_secrets: bool) -> list[Link]:
    """The links among these rooms. Guards and locks are secrets, since one cannot tell them by looking."""
    ways: dict[tuple[Room, Room], list[Command]] = {}
    for room, its_exits in exits.items():
        for way in its_exits:
            if way.leads_to and way.leads_to in exits:
                ways.setdefault((room, way.leads_to), []).append(way)
    links = []
    for (start, end), there in ways.items():
        if start.number <= end.number or (end, start) not in ways:
            back = ways.get((end, start), []) if start is not end else []
            guarded = with_secrets and any(way.response for way in there + back)
            door = max((_door_state(way, with_secrets) for way in there + back), key=_DOOR_STATES.index)
            links.append(Link(start, end, [way.name for way in there], [way.name for way in back], guarded, door))
    return links


def _door_state(way: Command, with_secrets: bool) -> str:
    if not (door := surroundings.door_of(way)):
        return ""
    return "locked" if door.is_locked and with_secrets else "closed" if door.is_shut else "open"
