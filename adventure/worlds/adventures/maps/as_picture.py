"""A chart as a PNG."""

import math
from itertools import pairwise

from adventure.engines.toolkit.errors import shorten
from adventure.worlds.adventures.maps.chart import Chart, Link
from adventure.worlds.adventures.model.objects import Room
from adventure.worlds.canvas import Canvas, Point

_BOX = (124, 54)
_PITCH = (200, 116)
_MARGIN = 50
_LEGEND = "Gold: the players.   Red: cannot be reached.   Arrow: one way.   Dashes: guarded.   North is up."
_PAPER, _INK, _LINE, _LABEL = "#fbf8f1", "#26221c", "#6f6657", "#1f5f8b"


def draw(chart: Chart) -> bytes:
    """The chart as a PNG."""
    columns, rows = (max(cell[axis] for cell in chart.places.values()) for axis in (0, 1))
    width = columns * _PITCH[0] + _BOX[0] + 2 * _MARGIN
    height = rows * _PITCH[1] + _BOX[1] + 2 * _MARGIN + 20
    canvas = Canvas(max(width, 620), height, _PAPER)
    left = _MARGIN + (max(width, 620) - width) / 2
    centres = {
        room: (left + _BOX[0] / 2 + x * _PITCH[0], _MARGIN + _BOX[1] / 2 + y * _PITCH[1])
        for room, (x, y) in chart.places.items()
    }
    paths = [(link, _path(chart, link, centres)) for link in chart.links]
    for link, path in paths:
        # A link that needs a label has the label's colour, so that it can be followed across the others.
        colour = _LINE if chart.speaks_for_itself(link) else _LABEL
        canvas.line(path, colour, 2, dashed=link.guarded)
        if not link.back:
            canvas.arrowhead(path[-2], path[-1], colour)
    for room, (x, y) in centres.items():
        fill = "#ffd766" if room is chart.players else "white" if room in chart.reached else "#f7d4cf"
        edge = _INK if room in chart.reached else "#b3261e"
        canvas.box((x - _BOX[0] / 2, y - _BOX[1] / 2), _BOX, fill, edge, radius=8)
        canvas.text((x, y), room.name, 14, _INK, width=_BOX[0] - 10, lines=3)
    for link, path in paths:
        if not chart.speaks_for_itself(link):
            # Each exit's name stands at the end that it leaves from.
            for names, points in ((link.there, path), (link.back, path[::-1])):
                if names:
                    canvas.text(_along(points, 17), shorten("/".join(names), 16), 12, _LABEL, halo=_PAPER)
    canvas.text((max(width, 620) / 2, height - 22), _LEGEND, 12, _LINE)
    return canvas.png()


def _path(chart: Chart, link: Link, centres: dict[Room, Point]) -> list[Point]:
    """From the edge of one box to the edge of the other, bowed as much as it takes to miss those in between."""
    start, end = centres[link.start], centres[link.end]
    if link.start is link.end:
        corner = (start[0] + _BOX[0] / 2, start[1] - _BOX[1] / 2)
        return [
            (corner[0] + 16 * math.cos(turn), corner[1] + 16 * math.sin(turn))
            for turn in (math.pi * (1 + at / 12) for at in range(19))
        ]
    length = math.dist(start, end)
    across = ((end[1] - start[1]) / length, (start[0] - end[0]) / length)
    taken = set(chart.places.values()) - {chart.places[link.start], chart.places[link.end]}
    origin = (start[0] - chart.places[link.start][0] * _PITCH[0], start[1] - chart.places[link.start][1] * _PITCH[1])

    def bowed(bow: float) -> list[Point]:
        pieces = min(int(length / 2), 2000)
        points = []
        for part in (at / pieces for at in range(pieces + 1)):
            # Steep at the ends and flat in the middle, so that it runs along the gap between two rows.
            out = bow * min(1, 1.6 * math.sin(math.pi * part), length * min(part, 1 - part) / 110)
            points.append(
                (
                    start[0] + (end[0] - start[0]) * part + across[0] * out,
                    start[1] + (end[1] - start[1]) * part + across[1] * out,
                )
            )
        return [point for point in points if not _inside(point, start) and not _inside(point, end)]

    def hits(points: list[Point]) -> int:
        cells = [(round((x - origin[0]) / _PITCH[0]), round((y - origin[1]) / _PITCH[1])) for x, y in points]
        return sum(
            cell in taken and _inside(point, (origin[0] + cell[0] * _PITCH[0], origin[1] + cell[1] * _PITCH[1]), 6)
            for point, cell in zip(points, cells, strict=True)
        )

    straight = bowed(0)
    return min(map(bowed, (0, 45, -45, 85, -85)), key=hits) if hits(straight) else straight


def _inside(point: Point, centre: Point, margin: float = 0) -> bool:
    return abs(point[0] - centre[0]) < _BOX[0] / 2 + margin and abs(point[1] - centre[1]) < _BOX[1] / 2 + margin


def _along(points: list[Point], distance: float) -> Point:
    for start, other in pairwise(points):
        distance -= math.dist(start, other)
        if distance <= 0:
            return other
    return points[-1]
