"""Where a graph's nodes go in a picture. The same graph always gets the same places."""

import cmath
import math
from functools import lru_cache
from itertools import combinations

from adventure.engines.boards import Board
from adventure.worlds.canvas import Point

# Laying out takes time by the square of the nodes. More than this many go in rows.
_MOST_LAID_OUT = 120
_ROUNDS = 60
# However near two nodes are put, a picture is no more than this many links across.
_WIDEST = 14
# A graph that is more links across than this, such as a race track, would be squeezed until its nodes overlapped.
_LONGEST = 2 * _WIDEST


def positions(board: Board) -> list[Point]:
    """From (0, 0) at the top left, in units of a short link."""
    given = [complex(*node.position) for node in board.nodes if node.position]
    count = len(board.nodes)
    if count > _MOST_LAID_OUT:
        return _in_rows(count)
    if len(set(given)) < count or not all(abs(at.real) < 1e9 and abs(at.imag) < 1e9 for at in given):
        given = _laid_out(count, tuple((link, other) for link, other, _ in board.links))
        if max((abs(first - other) for first, other in combinations(given, 2)), default=0) > _LONGEST:
            return _in_rows(count)
    left, top = min((at.real for at in given), default=0), min((at.imag for at in given), default=0)
    gaps = [abs(first - other) for first, other in combinations(given, 2)] or [1]
    unit = max(min(gaps), max(gaps) / _WIDEST) or 1
    return [((at.real - left) / unit, (at.imag - top) / unit) for at in given]


def _in_rows(count: int) -> list[Point]:
    """The rows wind to and fro, so that each node is beside the next."""
    across = math.isqrt(count) + 1
    return [(across - 1 - at % across if at // across % 2 else at % across, at // across) for at in range(count)]


def _distances(count: int, links: tuple[tuple[int, int], ...]) -> list[list[int]]:
    """In links. Nodes that no path joins count as a little further apart than any that one does."""
    neighbours: list[set[int]] = [set() for _ in range(count)]
    for link, other in links:
        neighbours[link].add(other)
        neighbours[other].add(link)
    reached = []
    for start in range(count):
        steps, queue = {start: 0}, [start]
        for node in queue:
            for near in neighbours[node] - steps.keys():
                steps[near] = steps[node] + 1
                queue.append(near)
        reached.append(steps)
    apart = max(max(steps.values()) for steps in reached) + 1
    return [[steps.get(node, apart) for node in range(count)] for steps in reached]


@lru_cache(maxsize=32)
def _laid_out(count: int, links: tuple[tuple[int, int], ...]) -> list[complex]:
    """Stress majorisation: each node in turn moves to where the others, the near ones most, would have it."""
    if count == 1:
        return [0j]
    wanted = _distances(count, links)
    # Distances from two far nodes give a start that is already untangled. The small circle parts any twins.
    first = max(range(count), key=wanted[0].__getitem__)
    last = max(range(count), key=wanted[first].__getitem__)
    side = max(range(count), key=lambda node: min(wanted[first][node], wanted[last][node]))
    places = [
        complex((wanted[first][node] - wanted[last][node]) / 2, wanted[side][node]) + cmath.rect(0.2, node)
        for node in range(count)
    ]
    for _ in range(_ROUNDS):
        for node, distances in enumerate(wanted):
            pull, weight = 0j, 0.0
            for other, distance in zip(places, distances, strict=True):
                if distance:
                    away = places[node] - other
                    pull += (other + distance * away / (abs(away) or 1)) / distance**2
                    weight += 1 / distance**2
            places[node] = pull / weight
    return places
