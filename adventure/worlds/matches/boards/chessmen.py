"""Chess pieces, drawn as shapes, since a system may have no font that holds them.

Each is laid out on a square 100 across, with x measured from its middle and y from its top.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from adventure.worlds.canvas import Canvas, Point

_INK = "#1d1a16"
# A piece's body, and the lines within it.
_WHITE, _BLACK = ("#fffdf7", _INK), ("#38332d", "#e9e2d2")


class _Figure(NamedTuple):
    # From the back to the front.
    shapes: Sequence[Sequence[Point]]
    lines: Sequence[Sequence[Point]] = ()


def _mirrored(right_half: Sequence[Point]) -> list[Point]:
    return [*right_half, *((-x, y) for x, y in reversed(right_half))]


def _curve(*points: Point) -> list[Point]:
    """From the first point to the last, cutting the corners between."""
    for _ in range(3):
        cuts = [
            (x + (next_x - x) * share, y + (next_y - y) * share)
            for (x, y), (next_x, next_y) in pairwise(points)
            for share in (0.25, 0.75)
        ]
        points = (points[0], *cuts, points[-1])
    return list(points)


def _ball(x: float, y: float, radius: float) -> list[Point]:
    return [
        (x + radius * math.cos(step * math.pi / 12), y + radius * math.sin(step * math.pi / 12)) for step in range(24)
    ]


def _foot(reach: float) -> list[Point]:
    return _mirrored([*_curve((reach - 7, 78), (reach, 78), (reach, 84)), (reach, 88)])


def _band(reach: float, y: float) -> list[Point]:
    return [(-reach, y), (reach, y)]


_KING = _Figure(
    [
        _mirrored([(3, 8), (3, 14), (9, 14), (9, 20), (3, 20), (3, 32)]),
        _mirrored(_curve((0, 28), (10, 28), (10, 42), (2, 60))),
        _mirrored([*_curve((0, 52), (8, 36), (30, 32), (38, 50), (21, 66)), (21, 79)]),
        _foot(28),
    ],
    [[(0, 54), (0, 67)], _band(18, 68), _band(18, 78)],
)
_QUEEN = _Figure(
    [
        _mirrored([(0, 18), (7, 50), (18, 22), (18, 53), (34, 31), (21, 67), (21, 79)]),
        *(_ball(x, y, 4.5) for x, y in ((0, 16), (18, 20), (-18, 20), (34, 29), (-34, 29))),
        _foot(28),
    ],
    [_band(18, 68), _band(18, 78)],
)
_ROOK = _Figure(
    [_mirrored([(5, 18), (5, 26), (13, 26), (13, 18), (23, 18), (23, 35), (15, 42), (17, 70), (22, 79)]), _foot(28)],
    [_band(18, 35), _band(14, 70), _band(19, 78)],
)
_BISHOP = _Figure(
    [
        _mirrored(_curve((9, 62), (9, 72), (18, 79))),
        _mirrored(_curve((0, 19), (15, 31), (22, 50), (10, 62))),
        _mirrored(_curve((11, 60), (18, 63), (11, 67))),
        _ball(0, 16, 5),
        _foot(26),
    ],
    [[(8, 34), (-1, 47)], _band(10, 61), _band(15, 78)],
)
_KNIGHT = _Figure(
    [
        [
            *_curve((-18, 79), (-18, 64), (-3, 56), (-2, 45)),
            *_curve((-2, 45), (-9, 51), (-17, 52), (-22, 60)),
            *_curve((-22, 60), (-31, 59), (-35, 51), (-24, 37), (-20, 28), (-14, 23)),
            *((-14, 12), (-5, 20), (0, 11), (4, 21)),
            *_curve((4, 21), (24, 27), (29, 54), (25, 79)),
        ],
        _foot(28),
    ],
    [_ball(-14, 34, 1.2), _curve((6, 29), (18, 35), (21, 54), (19, 71)), [(-15, 78), (21, 78)]],
)
_PAWN = _Figure(
    [
        _mirrored(_curve((6, 48), (7, 66), (18, 79))),
        _mirrored(_curve((8, 44), (19, 48), (11, 52))),
        _ball(0, 33, 11.5),
        _foot(23),
    ]
)
FIGURES = dict(zip("♔♕♖♗♘♙♚♛♜♝♞♟", (_KING, _QUEEN, _ROOK, _BISHOP, _KNIGHT, _PAWN) * 2, strict=True))


def draw_chessman(canvas: Canvas, centre: Point, size: float, sign: str) -> None:
    """Draw the figure for one of Unicode's chess signs."""
    figure, (body, detail) = FIGURES[sign], _WHITE if sign in "♔♕♖♗♘♙" else _BLACK
    unit, thickness = size / 100 * canvas.scale, max(1, round(size / 38 * canvas.scale))

    def placed(points: Sequence[Point]) -> list[Point]:
        return [(centre[0] * canvas.scale + x * unit, centre[1] * canvas.scale + (y - 50) * unit) for x, y in points]

    for shape in figure.shapes:
        canvas.pen.polygon(placed(shape), body)
        canvas.pen.line(placed([*shape, *shape[:2]]), _INK, thickness, "curve")
    for line in figure.lines:
        canvas.pen.line(placed(line), detail, thickness, "curve")
