"""A board in characters."""

from adventure.engines.boards import Board
from adventure.engines.toolkit.errors import shorten

_WIDEST_CELL = 12


def draw(board: Board) -> str:
    """The last move is in brackets."""
    cells = {place: shorten(" ".join(cell.split()), _WIDEST_CELL) or "·" for place, cell in board.cells().items()}
    columns = [board.column_name(x) for x in range(board.width)]
    width = max(map(len, [*cells.values(), *columns]), default=1)
    margin = max((len(board.row_name(y)) for y in range(len(board.rows))), default=1)
    lines = [" " * margin + "".join(f" {name:^{width}} " for name in columns)]
    for y in range(len(board.rows)):
        row = (
            ("[{}]" if (x, y) in board.marked else " {} ").format(cells.get((x, y), "").center(width))
            for x in range(board.width)
        )
        lines.append(board.row_name(y).rjust(margin) + "".join(row))
    return "\n".join(line.rstrip() for line in [*filter(None, [board.title]), *lines])
