"""What a search is asked for, and what it finds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import chess

from adventure.engines.chespel.kernels.functions import LARGEST
from adventure.engines.chespel.kernels.slots import MATE


@dataclass
class SearchLimits:
    seconds: float | None = None
    depth: int | None = None
    nodes: int | None = None
    # In place of a depth: look at every line for the shortest mate, in this many moves at most.
    mate: int | None = None
    # The moves to choose among, if not all.
    moves: Sequence[chess.Move] = ()
    # Added to a move's score, in pawns, to make a bot err.
    whims: Mapping[chess.Move, float] = field(default_factory=dict)


@dataclass(frozen=True)
class SearchResult:
    move: chess.Move
    # In thousandths, for the side to move.
    score: int = 0
    depth: int = 0
    nodes: int = 0
    seconds: float = 0

    @property
    def mate_in(self) -> int | None:
        """In moves, and negative for the side that is mated."""
        moves = (MATE - abs(self.score) + 1) // 2
        return None if abs(self.score) <= LARGEST else moves if self.score > 0 else -moves
