"""What a waiting program has left for people to look at: its boards, and each seat's hand."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from adventure.engines.boards import Board
from adventure.engines.toolkit.errors import LimitError, shorten

# What a seat is told first is often who it is, so that is kept beside what it was told last.
_FIRST_TOLD_KEPT, _LAST_TOLD_KEPT = 3, 12
_MOST_PINNED = 20
_LONGEST_HEADING = 100
_MOST_UNNAMED_BOARDS, _MOST_NAMED_BOARDS = 4, 8
_LONGEST_TITLE = 60

Shown = Board | Callable[[], Board]


def _replaces(text: str, old: str) -> bool:
    """ "Your hand: …" takes the place of the last line that began so."""
    return old == text or old.startswith(text[:_LONGEST_HEADING].partition(":")[0] + ":")


@dataclass(slots=True)
class Hand:
    pinned: list[str] = field(default_factory=list)
    told: list[str] = field(default_factory=list)

    def tell(self, text: str) -> None:
        """Remember a line, for a while."""
        self.told = [*(old for old in self.told if not _replaces(text, old)), text]
        # A game that pins lines has said itself what matters.
        del self.told[0 if self.pinned else _FIRST_TOLD_KEPT : -_LAST_TOLD_KEPT]

    def pin(self, text: str) -> bool:
        """Returns whether there is something new to say."""
        if text in self.pinned:
            return False
        at = next((at for at, old in enumerate(self.pinned) if _replaces(text, old)), len(self.pinned))
        is_removal = text.rstrip().endswith(":") and text.count(":") == 1
        self.pinned[at : at + 1] = [] if is_removal else [text]
        if len(self.pinned) > _MOST_PINNED:
            raise LimitError(f"a player may have {_MOST_PINNED} lines pinned at most.")
        return not is_removal


@dataclass(slots=True)
class Boards:
    """Those for one seat, or those for everyone."""

    unnamed: list[Shown] = field(default_factory=list)
    named: dict[str, Shown] = field(default_factory=dict)
    last: Shown | None = None
    # The move in which the unnamed ones were shown.
    move: int = 0

    def show(self, board: Shown, name: str, move: int) -> None:
        """Add a board, in place of any that it outdates."""
        self.last = board
        if name:
            self.named[shorten(name, _LONGEST_TITLE)] = board
            if len(self.named) > _MOST_NAMED_BOARDS:
                raise LimitError(f"a player may be shown {_MOST_NAMED_BOARDS} named boards at most.")
        else:
            kept = self.unnamed[1 - _MOST_UNNAMED_BOARDS :] if move == self.move else []
            self.unnamed, self.move = [*kept, board], move

    def drawn(self) -> list[Board]:
        """Each once, with its name as its title."""
        shown = list(map(_worked_out, self.unnamed))
        unnamed = [board for at, board in enumerate(shown) if board not in shown[at + 1 :]]
        return [*unnamed, *(replace(_worked_out(board), title=name) for name, board in self.named.items())]


def _worked_out(board: Shown) -> Board:
    return board() if callable(board) else board
