"""Which labels a part of the board is: `centre`, `top left`."""

import re
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from adventure.bot.chat.matches.move_words import ends_with, is_number, words
from adventure.engines.boards import Board, Place, Shape

Item = TypeVar("Item")

_FIRST, _MIDDLE, _LAST = "first", "middle", "last"
_ACROSS = {"left": _FIRST, "leftmost": _FIRST, "right": _LAST, "rightmost": _LAST}
_DOWN = {"top": _FIRST, "upper": _FIRST, "bottom": _LAST, "lower": _LAST}
_MIDDLES = ("centre", "center", "middle", "mid")
_FILLERS = ("the", "in", "far", "hand", "corner", "square", "cell", "column", "one")


class Part(NamedTuple):
    # None is anywhere along that line.
    across: str | None
    down: str | None


def part_named(text: str) -> Part | None:
    """None if the text is not such a name."""
    said = [word for word in re.split(r"[\s-]+", text.casefold()) if word not in _FILLERS]
    across = [_ACROSS[word] for word in said if word in _ACROSS]
    down = [_DOWN[word] for word in said if word in _DOWN]
    middles = sum(word in _MIDDLES for word in said)
    if not said or len(across) > 1 or len(down) > 1 or len(across) + len(down) + middles < len(said):
        return None
    otherwise = _MIDDLE if middles else None
    return Part(across[0] if across else otherwise, down[0] if down else otherwise)


def labels_at(board: Board, part: Part, labels: Sequence[str]) -> list[int]:
    """The labels that end in a cell there, in what it holds, or in a game of columns in its column."""
    if board.shape == Shape.GRAPH:
        return []
    cells, spelled = board.cells(), [words(label) for label in labels]
    for names in (
        {(x, y): words(f"{board.column_name(x)} {board.row_name(y)}") for x, y in cells},
        {place: words(content) for place, content in cells.items()},
    ):
        if _ending_in(spelled, list(names.values())):
            return _ending_in(spelled, [names[place] for place in _places(list(cells), part)])
    if part.across is None or part.down in (_FIRST, _LAST):
        return []
    return _ending_in(spelled, [[name] for name in _along(_column_names(board, spelled), part.across)])


def _ending_in(labels: list[list[str]], names: list[list[str]]) -> list[int]:
    # Most labels are ruled out at once, which matters on a large board.
    endings = tuple({"".join(name) for name in names if name})
    likely = [at for at, label in enumerate(labels) if "".join(label).endswith(endings)]
    return [at for at in likely if any(ends_with(labels[at], [ending]) for ending in endings)]


def _places(cells: list[Place], part: Part) -> list[Place]:
    rows = _along(sorted({y for _, y in cells}), part.down)
    return [place for row in rows for place in _along([(x, y) for x, y in cells if y == row], part.across)]


def _along(line: list[Item], where: str | None) -> list[Item]:
    """A line of even length has two in the middle."""
    if where == _MIDDLE:
        return line[(len(line) - 1) // 2 : len(line) // 2 + 1]
    return line[:1] if where == _FIRST else line[-1:] if where == _LAST else line


def _column_names(board: Board, labels: list[list[str]]) -> list[str]:
    """As the labels have them. They may number the columns of a lettered board, if it is plain from what they count."""
    numbers = {int(label[-1]) for label in labels if label and is_number(label[-1])}
    for counted in (range(1, board.width + 1), range(board.width)):
        if not board.column_names and numbers & {0, board.width} and numbers <= set(counted):
            return [str(number) for number in counted]
    return [board.column_name(x).casefold() for x in range(board.width)]
