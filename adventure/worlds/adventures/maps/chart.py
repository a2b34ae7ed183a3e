"""What a map shows, and where on a grid each room goes.

Rooms that compass exits join are laid out as one piece, true to those exits. The pieces are then fitted
in beside the rooms that they hang from, by stairs, doors and the like.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from adventure.worlds.adventures.model.objects import Room, World
from adventure.worlds.adventures.parsing.phrases import direction_of

Cell = tuple[int, int]
# For each room: its neighbours, each with its compass step if it has one, and the way that it leans.
Neighbours = dict[Room, list[tuple[Room, Cell | None, Cell]]]

COMPASS: dict[str, Cell] = {
    "north": (0, -1),
    "south": (0, 1),
    "east": (1, 0),
    "west": (-1, 0),
    "northeast": (1, -1),
    "northwest": (-1, -1),
    "southeast": (1, 1),
    "southwest": (-1, 1),
}
_LEANINGS = {"up": (0, -1), "upstairs": (0, -1), "down": (0, 1), "downstairs": (0, 1), "out": (-1, 0), "left": (-1, 0)}
_MOST_ROOMS = 400


@dataclass(frozen=True)
class Link:
    """All the exits between two rooms. `back` is empty if the way is one-way."""

    start: Room
    end: Room
    there: list[str]
    back: list[str]
    guarded: bool


@dataclass
class Chart:
    places: dict[Room, Cell]
    links: list[Link]
    players: Room
    reached: set[Room]
    room_count: int
    unreached: list[str]
    verbless: list[str]

    def speaks_for_itself(self, link: Link) -> bool:
        """Do the rooms lie just as its exits say, so that it needs no label?"""
        (x, y), (to_x, to_y) = self.places[link.start], self.places[link.end]
        far = max(abs(to_x - x), abs(to_y - y), 1)
        step = ((to_x - x) / far, (to_y - y) / far)
        return all(_step(name) == step for name in link.there) and all(
            _step(name) == (-step[0], -step[1]) for name in link.back
        )


def of(world: World) -> Chart:
    """Lay out a world that has rooms. Of a large one, only those nearest the players are shown."""
    start, players = world.default_room, world.players_room
    assert start and players
    rooms = list(world.atlas.by_number.values())
    reached = _spread([players, start])
    shown = list(dict.fromkeys([*reached, *rooms]))[:_MOST_ROOMS]
    # The layout starts from the oldest room, so that it does not shift as the players move.
    shown.sort(key=lambda room: room.number)
    links = _links(shown)
    nouns = [(noun, room.name) for room in rooms for noun in room.nouns] + [
        (noun, "carried") for noun in world.party.nouns
    ]
    return Chart(
        places=_lay_out(shown, links),
        links=links,
        players=players,
        reached=set(reached),
        room_count=len(rooms),
        unreached=[room.name for room in rooms if room not in reached],
        verbless=[f"{noun} ({place})" for noun, place in nouns if not noun.verbs.by_key],
    )


def _step(exit_name: str) -> Cell | None:
    return COMPASS.get(direction_of(exit_name))


def _spread(starts: list[Room]) -> dict[Room, None]:
    """The rooms that exits lead to from these, nearest first."""
    found, waiting = dict.fromkeys(starts), list(starts)
    for room in waiting:
        for way in room.exits():
            if way.leads_to and way.leads_to not in found:
                found[way.leads_to] = None
                waiting.append(way.leads_to)
    return found


def _links(rooms: list[Room]) -> list[Link]:
    shown = set(rooms)
    ways: dict[tuple[Room, Room], list[str]] = {}
    guarded = set()
    for room in rooms:
        for way in room.exits():
            if way.leads_to and way.leads_to in shown:
                ways.setdefault((room, way.leads_to), []).append(way.name)
                if way.response:
                    guarded |= {(room, way.leads_to), (way.leads_to, room)}
    return [
        Link(start, end, names, ways.get((end, start), []) if start is not end else [], (start, end) in guarded)
        for (start, end), names in ways.items()
        if start.number <= end.number or (end, start) not in ways
    ]


def _lay_out(rooms: list[Room], links: list[Link]) -> dict[Room, Cell]:
    around: Neighbours = {room: [] for room in rooms}
    for link in links:
        steps = [*map(_step, link.there), *(step and _reverse(step) for step in map(_step, link.back))]
        step = next(filter(None, steps), None)
        leaning = _LEANINGS.get(direction_of(link.there[0]), (1, 0))
        around[link.start].append((link.end, step, leaning))
        around[link.end].append((link.start, step and _reverse(step), _reverse(leaning)))
    islands: list[dict[Room, Cell]] = []
    placed: set[Room] = set()
    for first in rooms:
        if first not in placed:
            islands.append(_island(first, around))
            placed |= islands[-1].keys()
    return _side_by_side(islands)


def _reverse(step: Cell) -> Cell:
    return -step[0], -step[1]


def _island(first: Room, around: Neighbours) -> dict[Room, Cell]:
    """Lay out all the rooms that are linked to this one, by whatever exits."""
    places: dict[Room, Cell] = {}
    taken: set[Cell] = set()
    waiting = [(first, (0, 0), (0, 0))]
    for room, anchor, leaning in waiting:
        if room in places:
            continue
        piece = _piece(room, around)
        x, y = next(
            at
            for at in _spots(anchor, leaning)
            if taken.isdisjoint((at[0] + dx, at[1] + dy) for dx, dy in piece.values())
        )
        places |= {member: (x + dx, y + dy) for member, (dx, dy) in piece.items()}
        taken |= {places[member] for member in piece}
        waiting += [
            (other, places[member], lean) for member in piece for other, step, lean in around[member] if not step
        ]
    return places


def _piece(first: Room, around: Neighbours) -> dict[Room, Cell]:
    """Lay out the rooms that compass exits join to this one, which goes at (0, 0)."""
    places, waiting = {first: (0, 0)}, [first]
    for room in waiting:
        for other, step, _ in around[room]:
            if step and other not in places:
                taken = set(places.values())
                places[other] = next(cell for cell in _spots(places[room], step) if cell not in taken)
                waiting.append(other)
    return places


def _spots(anchor: Cell, leaning: Cell) -> Iterator[Cell]:
    """Every cell, ring by ring around the anchor, and in each ring the one most in that direction first."""
    for far in count():
        ring = [(dx, dy) for dx in range(-far, far + 1) for dy in range(-far, far + 1) if max(abs(dx), abs(dy)) == far]
        ring.sort(key=lambda step: math.dist(step, (leaning[0] * far, leaning[1] * far)))
        yield from ((anchor[0] + dx, anchor[1] + dy) for dx, dy in ring)


def _side_by_side(islands: list[dict[Room, Cell]]) -> dict[Room, Cell]:
    """The first island, and under it the others in rows."""
    places: dict[Room, Cell] = {}
    widest = math.isqrt(sum(map(len, islands))) + 1
    x = y = next_y = 0
    for island in islands:
        xs, ys = zip(*island.values(), strict=True)
        width = max(xs) - min(xs) + 1
        widest = max(widest, width)
        if x + width > widest:
            x, y = 0, next_y
        places |= {room: (x + at_x - min(xs), y + at_y - min(ys)) for room, (at_x, at_y) in island.items()}
        x, next_y = x + width, max(next_y, y + max(ys) - min(ys) + 1)
    return places
