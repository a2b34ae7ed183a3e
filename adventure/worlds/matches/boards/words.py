"""A board of words is drawn as cards: as wide as its longest word needs, all in one size of type."""

from adventure.engines.boards import COLOURS, Board, Shape
from adventure.worlds.canvas import Canvas, Point, width_of

_TYPE_SIZE, _SMALLEST_TYPE = 18, 11
_PADDING, _GAP = 12, 2
_CARD_HEIGHT, _WIDEST_CARD = 62, 130
# A phone shows a picture at about this width, so more would only be scaled away.
_ROOM = 520
_INK, _EDGE = "#26221c", "#a8997c"


def is_of_words(board: Board) -> bool:
    """Do most of its cells hold words, and not pieces?"""
    cells = board.cells().values()
    words = sum(len(cell) > 2 and cell[0].isalpha() and not names_a_colour(cell) for cell in cells)
    return board.shape == Shape.SQUARES and not board.chequered and words * 2 > len(cells)


def names_a_colour(content: str) -> bool:
    """Such a cell holds a disc."""
    return any(word in COLOURS for word in content.casefold().split())


def card_and_type_size(board: Board) -> tuple[Point, float]:
    """The size of each card, and of the type on it."""
    longest = max(
        width_of(word[:40], _TYPE_SIZE) for word in {w for c in board.cells().values() for w in c.split()[:9]}
    )
    room = min(_WIDEST_CARD, _ROOM / board.width) - _PADDING
    size = max(_SMALLEST_TYPE, min(_TYPE_SIZE, _TYPE_SIZE * room / longest))
    width = min(_WIDEST_CARD, max(_CARD_HEIGHT, longest * size / _TYPE_SIZE + _PADDING))
    return (width, _CARD_HEIGHT), size


def draw_card(canvas: Canvas, corner: Point, card: Point, size: float, content: str, colour: str) -> None:
    """The type is dark or light, whichever shows on the card."""
    (x, y), (width, height) = corner, card
    canvas.box((x + _GAP, y + _GAP), (width - 2 * _GAP, height - 2 * _GAP), colour, _EDGE, 6)
    red, green, blue = bytes.fromhex(colour[1:])
    ink = _INK if 0.3 * red + 0.59 * green + 0.11 * blue > 130 else "white"
    canvas.text((x + width / 2, y + height / 2), content, size, ink, width - 2 * _GAP, int(height / size / 1.15))
