"""Where on a grid each room goes.

Rooms that compass exits join are laid out as one piece, true to those exits. The pieces are then fitted
in beside the rooms that they hang from, by stairs, doors and the like.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from adventure.worlds.adventures.model.objects import Room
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


@dataclass(frozen=True)
class Link:
    """All the exits between two rooms. `back` is empty if the way is one-way."""

    start: Room
    end: Room
    there: list[str]
    back: list[str]
    guarded: bool
    # "open", "closed" or "locked", if a door stands in it.
    door: str = ""


def step_of(exit_name: str) -> Cell | None:
    """The step on the grid that an exit takes, if it is named for a point of the compass."""
    return COMPASS.get(direction_of(exit_name))


def lay_out(rooms: list[Room], links: list[Link], stubs: dict[Room, list[str]]) -> dict[Room, Cell]:
    """A cell for each room. *stubs* are exits to rooms that are not shown."""
    around: Neighbours = {room: [] for room in rooms}
    for link in links:
        steps = [*map(step_of, link.there), *(step and _reverse(step) for step in map(step_of, link.back))]
        step = next(filter(None, steps), None)
        leaning = _LEANINGS.get(direction_of(link.there[0]), (1, 0))
        around[link.start].append((link.end, step, leaning))
        around[link.end].append((link.start, step and _reverse(step), _reverse(leaning)))
    islands: list[dict[Room, Cell]] = []
    placed: set[Room] = set()
    for first in rooms:
        if first not in placed:
            islands.append(_island(first, around, stubs))
            placed |= islands[-1].keys()
    return _side_by_side(islands)


def _reverse(step: Cell) -> Cell:
    return -step[0], -step[1]


def _island(first: Room, around: Neighbours, stubs: dict[Room, list[str]]) -> dict[Room, Cell]:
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
        for member in piece:
            # The cell beyond a stub is kept free, or the stub would seem to lead to the room in it.
            steps = [(0, 0), *filter(None, map(step_of, stubs.get(member, ())))]
            taken |= {(places[member][0] + dx, places[member][1] + dy) for dx, dy in steps}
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
