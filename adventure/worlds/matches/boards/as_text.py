"""A board in characters."""

from adventure.engines.boards import COLOURS, Board, Place, Shape
from adventure.engines.toolkit.errors import shorten
from adventure.worlds.matches.boards.words import is_of_words

_WIDEST_CELL = 12
_WIDEST_NAME = 24


def draw(board: Board) -> str:
    """The last move is in brackets."""
    if board.shape == Shape.GRAPH:
        lines = _graph(board)
    else:
        letters = _letters_for_discs(board)
        cells = {
            place: letters.get(cell) or _fitted(cell, _WIDEST_CELL) or "·" for place, cell in board.cells().items()
        }
        lines = (_squares if board.shape == Shape.SQUARES else _hexes)(board, cells)
        if letters:
            lines.append(", ".join(f"{letter} = {colour}" for colour, letter in letters.items()))
        # A tint that every cell has tells none from another.
        is_plain = len(board.tints) == len(cells) > 1 and len({tint for _, tint in board.tints}) == 1
        if board.shape == Shape.SQUARES and not is_plain:
            lines += _tinted(board, cells)
    return "\n".join(line.rstrip() for line in [*filter(None, [board.title]), *lines])


def _tinted(board: Board, cells: dict[Place, str]) -> list[str]:
    """Text has no colours, so a line for each lists its cells: by their words if all differ, or else by place."""
    by_words = is_of_words(board) and len(set(cells.values())) == len(cells)
    names: dict[str, list[str]] = {}
    for (x, y), tint in board.tints:
        has_word = by_words and board.rows[y][x]
        names.setdefault(tint, []).append(cells[x, y] if has_word else board.column_name(x) + board.row_name(y))
    return [f"{tint}: {', '.join(some)}" for tint, some in sorted(names.items())]


def _letters_for_discs(board: Board) -> dict[str, str]:
    """Plain discs among single signs are drawn as initials, so that a board is narrow and keeps its width."""
    letters = {cell: cell[0].upper() for cell in sorted(set(board.cells().values())) if len(cell) > 1}
    signs = {cell.upper() for cell in board.cells().values() if len(cell) == 1}
    are_discs = all(cell.casefold() in COLOURS for cell in letters)
    return letters if are_discs and len(set(letters.values()) - signs) == len(letters) else {}


def _squares(board: Board, cells: dict[Place, str]) -> list[str]:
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
    return lines


def _fitted(text: str, most: int) -> str:
    return shorten(" ".join(text.split()), most)


def _hexes(board: Board, cells: dict[Place, str]) -> list[str]:
    """Rows are shifted by half a cell's width. For columns to be, each row takes two lines."""
    columns = [board.column_name(x) for x in range(board.width)]
    # Odd, so that with its brackets and a gap a cell can be halved.
    width = max(map(len, [*cells.values(), *columns]), default=1) | 1
    margin = max((len(board.row_name(y)) for y in range(len(board.rows))), default=1)

    def cell(x: int, y: int) -> str:
        return ("[{}] " if (x, y) in board.marked else " {}  ").format(cells.get((x, y), "").center(width))

    half, heading = " " * ((width + 3) // 2), "".join(f" {name:^{width}}  " for name in columns)
    if board.shape == Shape.HEX_ROWS:
        rows = [
            board.row_name(y).rjust(margin) + ("" if y % 2 else half) + "".join(cell(x, y) for x in range(board.width))
            for y in range(len(board.rows))
        ]
        # The letters above line up with the first row and every second one, and those below with the others.
        return [" " * margin + half + heading, *rows, *([" " * margin + heading] if len(rows) > 1 else [])]
    lines = [" " * margin + heading]
    for y in range(len(board.rows)):
        for is_lower in (False, True):
            row = "".join(cell(x, y) if (x % 2 == 0) == is_lower else half * 2 for x in range(board.width))
            lines.append(board.row_name(y).rjust(margin) + row)
    return lines


def _graph(board: Board) -> list[str]:
    """A line for each node: its name, what is on it, and where its links lead."""
    names = [_fitted(node.name, _WIDEST_NAME) for node in board.nodes]
    contents = [_fitted(node.content, _WIDEST_NAME) or "·" for node in board.nodes]
    leads: list[list[str]] = [[] for _ in names]
    for one, other, label in board.links:
        for here, there in dict.fromkeys([(one, other), (other, one)]):
            leads[here].append(names[there] + (f" ({_fitted(label, _WIDEST_NAME)})" if label else ""))
    margin, width = max(map(len, names), default=0), max(map(len, contents), default=0)
    return [
        name.ljust(margin)
        + (" [{}]" if (at, 0) in board.marked else "  {} ").format(contents[at].center(width))
        + (f" — {', '.join(leads[at])}" if leads[at] else "")
        for at, name in enumerate(names)
    ]
