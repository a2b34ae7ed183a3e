"""A board as an engine describes it. One renderer draws it, as text or as a picture. This is public."""

from collections.abc import Sequence
from dataclasses import dataclass

from adventure.engines.toolkit.errors import LimitError

# A column and a row, counted from the top left.
Place = tuple[int, int]

_WIDEST = 50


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

    def __post_init__(self) -> None:
        if max(self.width, len(self.rows)) > _WIDEST:
            raise LimitError(f"a board may be {_WIDEST} cells across at most.")

    @staticmethod
    def of(rows: Sequence[Sequence[str | None]]) -> "Board":
        return Board(tuple(map(tuple, rows)))

    @property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)

    def cells(self) -> dict[Place, str]:
        return {(x, y): cell for y, row in enumerate(self.rows) for x, cell in enumerate(row) if cell is not None}

    def column_name(self, x: int) -> str:
        return self.column_names[x] if self.column_names else "a" * (x // 26) + chr(ord("a") + x % 26)

    def row_name(self, y: int) -> str:
        return self.row_names[y] if self.row_names else str(y + 1)
