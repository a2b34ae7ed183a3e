"""A board as an engine describes it. One renderer draws it, as text or as a picture. This is public."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from adventure.engines.toolkit.errors import LimitError

# A column and a row, counted from the top left.
Place = tuple[int, int]

WIDEST = 50
MOST_LINKS = 10_000
# A piece that is named by one of these is drawn as a disc.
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


class Shape(Enum):
    SQUARES = auto()
    # Hexagons with a point at the top. Rows 0, 2, 4… are half a cell to the right.
    HEX_ROWS = auto()
    # Hexagons with a side at the top. Columns 0, 2, 4… are half a cell lower.
    HEX_COLUMNS = auto()
    # Nodes and links, in place of rows.
    GRAPH = auto()


class Node(NamedTuple):
    name: str
    content: str = ""
    # Right and down, in any unit. Unless every node has a position of its own, the renderer finds them all one.
    position: tuple[float, float] | None = None


class Link(NamedTuple):
    # Indexes of nodes.
    one: int
    other: int
    label: str = ""


def column_letters(x: int) -> str:
    """ "a" to "z", and then "aa" and on."""
    return "a" * (x // 26) + chr(ord("a") + x % 26)


@dataclass(frozen=True)
class Board:
    # What is in each cell, row by row from the top. "" is an empty cell, and None is no cell at all.
    rows: tuple[tuple[str | None, ...], ...]
    # Coordinates. Left empty, they are letters from the left and numbers from the top.
    column_names: tuple[str, ...] = ()
    row_names: tuple[str, ...] = ()
    title: str = ""
    # The last move. Left empty, it is the cells that have changed.
    marked: frozenset[Place] = frozenset()
    # Cells that need attention, such as a king in check.
    alerts: frozenset[Place] = frozenset()
    chequered: bool = False
    shape: Shape = Shape.SQUARES
    # For a graph. The place of node n is (n, 0).
    nodes: tuple[Node, ...] = ()
    links: tuple[Link, ...] = ()
    # Cells that have a colour of their own, each with one or more of `COLOURS`, which are mixed: "red blue".
    tints: tuple[tuple[Place, str], ...] = ()

    def __post_init__(self) -> None:
        if max(self.width, len(self.rows)) > WIDEST:
            raise LimitError(f"a board may be {WIDEST} cells across at most.")
        if len(self.nodes) > WIDEST**2 or len(self.links) > MOST_LINKS:
            raise LimitError(f"a graph may have {WIDEST**2:,} nodes and {MOST_LINKS:,} links at most.")

    @staticmethod
    def of(rows: Sequence[Sequence[str | None]]) -> "Board":
        """A plain grid, from rows of any kind of sequence."""
        return Board(tuple(map(tuple, rows)))

    @property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)

    def cells(self) -> dict[Place, str]:
        """What is in each cell or node that there is."""
        if self.shape == Shape.GRAPH:
            return {(at, 0): node.content for at, node in enumerate(self.nodes)}
        return {(x, y): cell for y, row in enumerate(self.rows) for x, cell in enumerate(row) if cell is not None}

    def column_name(self, x: int) -> str:
        """Its own name, or else its letter."""
        return self.column_names[x] if self.column_names else column_letters(x)

    def row_name(self, y: int) -> str:
        """Its own name, or else its number from the top."""
        return self.row_names[y] if self.row_names else str(y + 1)
