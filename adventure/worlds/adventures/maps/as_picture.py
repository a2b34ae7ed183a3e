"""A chart as a PNG."""

import math
from itertools import pairwise

from adventure.engines.toolkit.errors import shorten
from adventure.worlds.adventures.maps.chart import Chart
from adventure.worlds.adventures.maps.layout import Link, step_of
from adventure.worlds.adventures.model.objects import Room
from adventure.worlds.canvas import Canvas, Point

_BOX = (124, 54)
_PITCH = (200, 116)
_MARGIN = 50
_NARROWEST = 620
_PAPER, _INK, _LINE, _LABEL = "#fbf8f1", "#26221c", "#6f6657", "#1f5f8b"
_GOLD, _RED, _PINK, _GREY = "#ffd766", "#b3261e", "#f7d4cf", "#4a4a52"
_DOORS = {"open": "white", "closed": "#a9743a", "locked": _RED}


def draw(chart: Chart) -> bytes:
    """The chart as a PNG."""
    columns, rows = (max(cell[axis] for cell in chart.places.values()) for axis in (0, 1))
    width = columns * _PITCH[0] + _BOX[0] + 2 * _MARGIN
    height = rows * _PITCH[1] + _BOX[1] + 2 * _MARGIN + 36
    canvas = Canvas(max(width, _NARROWEST), height, _PAPER)
    left = _MARGIN + (max(width, _NARROWEST) - width) / 2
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
    for room, centre in centres.items():
        _draw_room(canvas, chart, room, centre)
    for link, path in paths:
        if link.door:
            x, y = path[len(path) // 2]
            canvas.box((x - 5, y - 7), (10, 14), _DOORS[link.door], _INK)
        if not chart.speaks_for_itself(link):
            # Each exit's name stands at the end that it leaves from.
            for names, points in ((link.there, path), (link.back, path[::-1])):
                if names:
                    canvas.text(_along(points, 17), shorten("/".join(names), 16), 12, _LABEL, halo=_PAPER)
    canvas.text((max(width, _NARROWEST) / 2, height - 26), _legend(chart), 12, _LINE, max(width, _NARROWEST) - 20, 3)
    return canvas.png()


def _draw_room(canvas: Canvas, chart: Chart, room: Room, centre: Point) -> None:
    """Its box, with a stub for each compass exit that is not yet explored. The box names the other such exits."""
    (x, y), others = centre, []
    for name in chart.stubs.get(room, ()):
        if step := step_of(name):
            out = 19 / math.hypot(*step)
            end = (x + step[0] * (_BOX[0] / 2 + out), y + step[1] * (_BOX[1] / 2 + out))
            canvas.line([centre, end], _LINE, 2)
            canvas.circle(end, 8, _PAPER, _LINE)
            canvas.text(end, "?", 11, _LABEL)
        else:
            others.append(f"{name}?")
    fill = _GOLD if room is chart.players else "white" if room in chart.reached else _PINK
    corner = (x - _BOX[0] / 2, y - _BOX[1] / 2)
    canvas.box(corner, _BOX, fill, _INK if room in chart.reached else _RED, radius=8)
    if is_dark := room in chart.dark:
        # A rim is left, so that gold and red still show.
        canvas.box((corner[0] + 5, corner[1] + 5), (_BOX[0] - 10, _BOX[1] - 10), _GREY, radius=5)
    ink, width = "white" if is_dark else _INK, _BOX[0] - (16 if is_dark else 10)
    canvas.text((x, y - 6 if others else y), chart.names[room], 14, ink, width, lines=2 if others or is_dark else 3)
    if others:
        canvas.text((x, y + 16), " ".join(others), 11, "white" if is_dark else _LABEL, width)


def _legend(chart: Chart) -> str:
    """It explains only what is on this map."""
    doors = {link.door for link in chart.links}
    is_used = {
        "Gold: the players": True,
        "Red: cannot be reached": not chart.reached.issuperset(chart.places),
        "Grey: dark": chart.dark,
        "?: not yet explored": chart.stubs,
        "Arrow: one way": any(not link.back for link in chart.links),
        "Dashes: guarded": any(link.guarded for link in chart.links),
        "White door: open": "open" in doors,
        "Brown door: closed": "closed" in doors,
        "Red door: locked": "locked" in doors,
        "North is up": True,
    }
    return " · ".join(entry for entry, used in is_used.items() if used)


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
