"""Boards as one PNG."""

from collections.abc import Sequence

from adventure.engines.boards import Board
from adventure.worlds.canvas import Canvas, Point
from adventure.worlds.table.boards.pieces import draw_piece

_MARGIN = 30
_CAPTION = 30
_NARROWEST = 300
_PAPER, _INK, _GRID = "#fbf8f1", "#26221c", "#a8997c"
# For a light cell and a dark one.
_PLAIN, _MARKED, _ALERT = ("#efe2c4", "#bf9d6c"), ("#f7e26b", "#dcc246"), ("#ef8f80", "#df7565")


def draw(boards: Sequence[Board], caption: str) -> bytes:
    """The caption names the move, since a picture may arrive after later messages."""
    sizes = [_size(board) for board in boards]
    width = max(_NARROWEST, *(size[0] for size in sizes))
    canvas = Canvas(width, _CAPTION + sum(size[1] for size in sizes), _PAPER)
    top = 0.0
    for board, size in zip(boards, sizes, strict=True):
        if board.title:
            canvas.text((width / 2, top + _CAPTION * 0.6), board.title, 15, _INK, width - 10)
        _draw_grid(canvas, board, ((width - size[0]) / 2 + _MARGIN, top + _MARGIN + _CAPTION * bool(board.title)))
        top += size[1]
    canvas.text((width / 2, top + _CAPTION / 3), caption, 14, _INK, width - 10)
    return canvas.png()


def _cell_size(board: Board) -> float:
    return max(30, min(80, 448 // max(board.width, len(board.rows), 1)))


def _size(board: Board) -> Point:
    cell = _cell_size(board)
    return board.width * cell + 2 * _MARGIN, len(board.rows) * cell + 1.5 * _MARGIN + _CAPTION * bool(board.title)


def _draw_grid(canvas: Canvas, board: Board, corner: Point) -> None:
    cell, (left, top) = _cell_size(board), corner
    for x in range(board.width):
        canvas.text((left + (x + 0.5) * cell, top - _MARGIN / 2), board.column_name(x), 14, _INK, cell)
    for y in range(len(board.rows)):
        canvas.text((left - _MARGIN / 2, top + (y + 0.5) * cell), board.row_name(y), 14, _INK, _MARGIN)
    for (x, y), content in board.cells().items():
        shades = _ALERT if (x, y) in board.alerts else _MARKED if (x, y) in board.marked else _PLAIN
        edge = None if board.chequered else _GRID
        canvas.box((left + x * cell, top + y * cell), (cell, cell), shades[board.chequered and (x + y) % 2], edge)
        draw_piece(canvas, (left + (x + 0.5) * cell, top + (y + 0.5) * cell), cell, content)
