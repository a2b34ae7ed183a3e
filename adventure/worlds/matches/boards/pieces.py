"""How a cell's content is drawn: a chessman, a card, a cross, a ring, a disc of the colour that it names, or words."""

import math
import re
from itertools import pairwise

from adventure.engines.boards import COLOURS, Board
from adventure.worlds.canvas import Canvas, Point, width_of
from adventure.worlds.matches.boards.chessmen import FIGURES, draw_chessman

_INK = "#26221c"
_MOST_IN_A_CROWD = 25
_PLAYING_CARD = re.compile(r"(10|[2-9AKQJT])([♠♥♦♣])")


def draw_piece(canvas: Canvas, centre: Point, size: float, content: str) -> None:
    """Draw what a cell holds, in the way that suits it."""
    (x, y), words = centre, content.casefold().split()
    colour = next((word for word in words if word in COLOURS), None)
    if len(pieces := _coloured_pieces(content)) > 1:
        _draw_crowd(canvas, centre, size, pieces[-_MOST_IN_A_CROWD:])
    elif content in FIGURES:
        draw_chessman(canvas, centre, size, content)
    elif card := _PLAYING_CARD.fullmatch(content):
        canvas.box((x - size * 0.34, y - size * 0.45), (size * 0.68, size * 0.9), COLOURS["white"], _INK, size / 12)
        for part, below in ((card[1], -0.2), (card[2], 0.19)):
            canvas.text((x, y + size * below), part, size * 0.4, COLOURS["red"] if card[2] in "♥♦" else _INK)
    elif words == ["x"]:
        for slant in (size * 0.26, -size * 0.26):
            canvas.line([(x - size * 0.26, y - slant), (x + size * 0.26, y + slant)], COLOURS["red"], size / 11)
    elif words == ["o"]:
        canvas.circle(centre, size * 0.31, None, COLOURS["blue"], size / 11)
    elif colour:
        canvas.circle(centre, size * 0.41, COLOURS[colour], _INK)
        rest = " ".join(word for word in content.split() if word.casefold() != colour)
        canvas.text(
            centre, rest, _fitting(rest, size * 0.8), _INK if colour in ("white", "yellow") else "white", size * 0.8, 2
        )
    else:
        ink = COLOURS["red"] if content.endswith(("♥", "♦")) else _INK
        canvas.text(centre, content, _fitting(content, size), ink, size - 4, 3)


def has_coordinates(board: Board) -> bool:
    """Playing cards are known by their faces, unless the game has named their places."""
    is_named = board.column_names or board.row_names
    return bool(is_named) or len(board.rows) > 2 or not any(map(_PLAYING_CARD.fullmatch, board.cells().values()))


def _coloured_pieces(content: str) -> list[str]:
    """Each colour after the first starts another piece, as in `red 2 blue`."""
    words = content.split()
    starts = [at for at, word in enumerate(words) if word.casefold() in COLOURS][1:]
    return [" ".join(words[start:end]) for start, end in pairwise([0, *starts, len(words)])]


def _draw_crowd(canvas: Canvas, centre: Point, size: float, pieces: list[str]) -> None:
    across = math.ceil(math.sqrt(len(pieces)))
    each, down = size * 0.85 / across, math.ceil(len(pieces) / across)
    for at, piece in enumerate(pieces):
        right, below = at % across - (across - 1) / 2, at // across - (down - 1) / 2
        draw_piece(canvas, (centre[0] + right * each, centre[1] + below * each), each * 1.15, piece)


def _fitting(text: str, size: float) -> float:
    longest = max(text.split(), key=len, default="x")[:40]
    # Some signs are far wider than the mean letter.
    return max(8, min(size * 0.5, size * 1.45 / len(longest), (size - 6) * 20 / (width_of(longest, 20) or 1)))
