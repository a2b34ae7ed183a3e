"""How a cell's content is drawn: a chessman, a cross, a ring, a disc of the colour that it names, or its words."""

from adventure.worlds.canvas import Canvas, Point
from adventure.worlds.table.boards.chessmen import FIGURES, draw_chessman

_INK = "#26221c"
COLOURS = {
    "white": "#ffffff",
    "black": "#2b2b2b",
    "red": "#d23c2f",
    "yellow": "#f2b705",
    "blue": "#2d6cc0",
    "green": "#2f9150",
    "orange": "#ec7f23",
    "purple": "#7d4bb0",
    "brown": "#7a4f2a",
    "grey": "#8d8d8d",
}


def draw_piece(canvas: Canvas, centre: Point, size: float, content: str) -> None:
    (x, y), words = centre, content.casefold().split()
    colour = next((word for word in words if word in COLOURS), None)
    if content in FIGURES:
        draw_chessman(canvas, centre, size, content)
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
        canvas.text(centre, content, _fitting(content, size), _INK, size - 4, 3)


def _fitting(text: str, size: float) -> float:
    return max(8, min(size * 0.5, size * 1.45 / max(map(len, text.split()), default=1)))
