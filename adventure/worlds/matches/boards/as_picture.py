"""Boards as one PNG."""

import math
from collections.abc import Sequence
from dataclasses import replace

from adventure.engines.boards import COLOURS, Board, Place, Shape
from adventure.worlds.canvas import Canvas, Point
from adventure.worlds.matches.boards.graphs import positions
from adventure.worlds.matches.boards.pieces import draw_piece, has_coordinates
from adventure.worlds.matches.boards.words import card_and_type_size, draw_card, is_of_words, names_a_colour

_MARGIN = 30
_CAPTION = 30
_NARROWEST = 300
_WIDEST_PAIR = 1100
# Lines of hexagons interlock, so they are this much of a cell apart.
_HEX_PITCH = math.sqrt(3) / 2
# A node's width, and the room that it has for its links and their labels.
_NODE, _NODE_ROOM = 44, 125
_PAPER, _INK, _GRID = "#fbf8f1", "#26221c", "#a8997c"
_FAINT = "#85775c"
# For a light cell and a dark one.
_PLAIN, _MARKED, _ALERT = ("#efe2c4", "#bf9d6c"), ("#f7e26b", "#dcc246"), ("#ef8f80", "#df7565")


def draw(boards: Sequence[Board], caption: str) -> bytes:
    """The caption names the move, since a picture may arrive after later messages."""
    sizes = [_size(board) for board in boards]
    # A chat shrinks a tall picture more than a wide one, so boards that are narrow enough go in pairs.
    across = 2 if 2 * max(size[0] for size in sizes) <= _WIDEST_PAIR else 1
    rows = [range(first, min(first + across, len(boards))) for first in range(0, len(boards), across)]
    column = max(_NARROWEST, *(size[0] for size in sizes))
    width, heights = column * len(rows[0]), [max(sizes[at][1] for at in row) for row in rows]
    canvas = Canvas(width, _CAPTION + sum(heights), _PAPER)
    top = 0.0
    for row, height in zip(rows, heights, strict=True):
        for at in row:
            board, middle = boards[at], (at % across + 0.5) * width / len(row)
            if board.title:
                canvas.text((middle, top + _CAPTION * 0.6), board.title, 15, _INK, column - 10)
            paint = {Shape.SQUARES: _draw_grid, Shape.GRAPH: _draw_graph}.get(board.shape, _draw_hexes)
            corner = middle - sizes[at][0] / 2 + _MARGIN, top + _MARGIN + (_CAPTION if board.title else 0)
            paint(canvas, board, corner)
        top += height
    canvas.text((width / 2, top + _CAPTION / 3), caption, 14, _INK, width - 10)
    return canvas.png()


def _cell_size(board: Board) -> float:
    return max(30, min(80, 448 // max(board.width, len(board.rows), 1)))


def _size(board: Board) -> Point:
    cell = _cell_size(board)
    width, height = board.width * cell, len(board.rows) * cell
    if is_of_words(board):
        card, _ = card_and_type_size(board)
        width, height = board.width * card[0], len(board.rows) * card[1]
    elif board.shape == Shape.GRAPH:
        width, height = (max((at[axis] for at in _node_centres(board)), default=0) + _NODE for axis in (0, 1))
    elif board.shape == Shape.HEX_ROWS:
        width, height = width + cell / 2, (height + cell / 3) * _HEX_PITCH + _MARGIN / 2
    elif board.shape == Shape.HEX_COLUMNS:
        width, height = (width + cell / 3) * _HEX_PITCH, height + cell / 2
    return width + 2 * _MARGIN, height + 1.5 * _MARGIN + (_CAPTION if board.title else 0)


def _draw_grid(canvas: Canvas, board: Board, corner: Point) -> None:
    has_cards, (left, top) = is_of_words(board), corner
    cell, type_size = card_and_type_size(board) if has_cards else ((_cell_size(board),) * 2, 0)
    width, height = cell
    is_labelled = has_coordinates(board)
    for x in range(board.width if is_labelled else 0):
        canvas.text((left + (x + 0.5) * width, top - _MARGIN / 2), board.column_name(x), 14, _INK, width)
    for y in range(len(board.rows) if is_labelled else 0):
        canvas.text((left - _MARGIN / 2, top + (y + 0.5) * height), board.row_name(y), 14, _INK, _MARGIN)
    tints, edge = _tints(board), None if board.chequered else _GRID
    # A cell's own colour may be what the move was about, so the mark goes round it.
    ringed = board.marked & tints.keys()
    shades = _shades(replace(board, marked=board.marked - ringed))
    for (x, y), content in board.cells().items():
        at, centre = (left + x * width, top + y * height), (left + (x + 0.5) * width, top + (y + 0.5) * height)
        if not has_cards:
            canvas.box(at, cell, shades[x, y], edge)
            draw_piece(canvas, centre, height, content)
        elif names_a_colour(content) and (x, y) not in tints:
            draw_card(canvas, at, cell, type_size, "", shades[x, y])
            draw_piece(canvas, centre, height, content)
        else:
            draw_card(canvas, at, cell, type_size, content, tints.get((x, y), shades[x, y]))
        if (x, y) in ringed:
            for inset in (2, 3, 4):
                canvas.box((at[0] + inset, at[1] + inset), (width - 2 * inset, height - 2 * inset), None, _MARKED[1])


def _tints(board: Board) -> dict[Place, str]:
    named = (
        (place, [COLOURS[word] for word in tint.casefold().split() if word in COLOURS]) for place, tint in board.tints
    )
    return {place: _mixed(colours) for place, colours in named if colours}


def _shades(board: Board) -> dict[Place, str]:
    tints, shades = _tints(board), {}
    for place in board.cells():
        pair = _ALERT if place in board.alerts else _MARKED if place in board.marked else _PLAIN
        shade = pair[board.chequered and sum(place) % 2]
        # Mostly paper, so that a disc of the same colour stands out.
        shades[place] = _mixed([tints[place], _PAPER, _PAPER]) if place in tints and pair == _PLAIN else shade
    return shades


def _mixed(colours: Sequence[str]) -> str:
    channels = zip(*(bytes.fromhex(colour[1:]) for colour in colours), strict=True)
    return "#" + bytes(sum(channel) // len(colours) for channel in channels).hex()


def _draw_hexes(canvas: Canvas, board: Board, corner: Point) -> None:
    """A column zigzags, or a row does, so each empty cell carries its own name."""
    cell, in_rows = _cell_size(board), board.shape == Shape.HEX_ROWS
    radius, shades = cell / 2 / _HEX_PITCH, _shades(board)
    for (x, y), content in board.cells().items():
        step, line = (x, y) if in_rows else (y, x)
        along, across = (step + 1 - line % 2 / 2) * cell, radius + line * cell * _HEX_PITCH
        right, down = (along, across) if in_rows else (across, along)
        centre = corner[0] + right, corner[1] + down
        angles = (math.radians(60 * side + (30 if in_rows else 0)) for side in range(6))
        points = [(centre[0] + radius * math.cos(angle), centre[1] + radius * math.sin(angle)) for angle in angles]
        canvas.polygon(points, shades[x, y], _GRID)
        if content:
            draw_piece(canvas, centre, cell * 0.95, content)
        else:
            canvas.text(centre, board.column_name(x) + board.row_name(y), max(11, cell / 4), _FAINT, cell)


def _node_centres(board: Board) -> list[Point]:
    return [(_NODE + x * _NODE_ROOM, _NODE / 2 + y * _NODE_ROOM) for x, y in positions(board)]


def _draw_graph(canvas: Canvas, board: Board, corner: Point) -> None:
    centres = [(corner[0] + x, corner[1] + y) for x, y in _node_centres(board)]
    between: dict[tuple[int, int], list[str]] = {}
    for link, other, label in board.links:
        between.setdefault((min(link, other), max(link, other)), []).append(label)
    middles: list[tuple[Point, str]] = []
    for (first, other), labels in between.items():
        (x, y), (far_x, far_y) = centres[first], centres[other]
        length = math.dist(centres[first], centres[other]) or 1
        for at, label in enumerate(labels):
            # Links between the same two nodes bend away from each other.
            bend = (at - (len(labels) - 1) / 2) * _NODE * 0.7 / length
            middle = (x + far_x) / 2 + (far_y - y) * bend, (y + far_y) / 2 - (far_x - x) * bend
            if first == other:
                canvas.circle((x, y - _NODE / 2), _NODE / 3, None, _GRID, 3)
                middle = x, y - _NODE
            canvas.line([centres[first], middle, centres[other]], _GRID, 3)
            middles.append((middle, label))
    for middle, label in middles:
        if any(word in COLOURS for word in label.casefold().split()):
            draw_piece(canvas, middle, _NODE * 0.7, label)
        else:
            canvas.text(middle, label, 12, _INK, _NODE_ROOM - _NODE, 2, _PAPER)
    shades = _shades(board)
    for at, (node, (x, y)) in enumerate(zip(board.nodes, centres, strict=True)):
        canvas.circle((x, y), _NODE / 2, shades[at, 0], _GRID)
        draw_piece(canvas, (x, y), _NODE, node.content)
        canvas.text((x, y + _NODE / 2 + 10), node.name, 13, _INK, _NODE_ROOM - 10, halo=_PAPER)
