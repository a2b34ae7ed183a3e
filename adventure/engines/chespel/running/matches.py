"""Measuring programs: against the clock, and against each other."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import count

import chess

from adventure.engines.chespel.running.openings import OPENINGS
from adventure.engines.chespel.running.positions import ending_of
from adventure.engines.chespel.running.program import Program
from adventure.engines.chespel.running.search_limits import SearchLimits
from adventure.engines.toolkit.dice import Dice

Player = Callable[[chess.Board], chess.Move]

# Openings, middle games and endings, for a speed that holds over a whole game.
_BENCH = (
    chess.STARTING_FEN,
    "r1bq1rk1/pp2bppp/2n1pn2/2pp4/2PP4/1PN1PN2/P3BPPP/R1BQ1RK1 w - - 0 9",
    "r2q1rk1/1b2bppp/p2ppn2/1p6/3BPP2/2NB4/PPP1Q1PP/2KR3R w - - 0 14",
    "2r2rk1/pp3ppp/2n1b3/3p4/3P4/2N1B2P/PP3PP1/2R2RK1 b - - 0 19",
    "8/5pk1/1r4p1/p6p/P2R3P/1P4P1/5PK1/8 w - - 0 38",
    "8/2k2p2/2p1n1p1/1pP4p/1P3P1P/4B1P1/4K3/8 b - - 0 45",
)
# 95 times in a hundred, a mean lies within this many standard errors of the truth.
_CONFIDENCE = 1.96


def nodes_per_second(program: Program, seconds: float) -> float:
    """The search's speed over a few fixed positions."""
    program.searcher.forget()
    search_limits = SearchLimits(max(seconds / len(_BENCH), 0.01))
    thoughts = [program.searcher.think(chess.Board(fen), search_limits) for fen in _BENCH]
    return sum(thought.nodes for thought in thoughts) / sum(thought.seconds for thought in thoughts)


def openings(dice: Dice) -> Iterator[chess.Board]:
    """Well-known ones first. Then they come round again, with a pawn's step at random for each side."""
    lines = list(OPENINGS)
    for round_number in count():
        dice.shuffle(lines)
        for line in lines:
            board = chess.Board()
            for move in line.split():
                board.push_san(move)
            for _ in range(2 if round_number else 0):
                moves = list(board.legal_moves)
                steps = [move for move in moves if _is_safe_step(board, move)] or moves
                board.push(steps[dice.below(len(steps))])
            yield board


def _is_safe_step(board: chess.Board, move: chess.Move) -> bool:
    is_pawn = board.piece_type_at(move.from_square) == chess.PAWN
    return is_pawn and not board.is_attacked_by(not board.turn, move.to_square)


def play_games(one: Player, other: Player, games: int, dice: Dice) -> Iterator[float]:
    """Yield the first player's score in each game. Each opening is played twice, with the colours changed."""
    starts = openings(dice)
    for number in range(games):
        if number % 2 == 0:
            start = next(starts)
        board, colour = start.copy(), number % 2 == 0
        while not (ending := ending_of(board)):
            board.push((one if board.turn == colour else other)(board))
        yield 0.5 if ending.winner is None else float(ending.winner == colour)


def elo_difference(scores: Sequence[float]) -> tuple[float, float]:
    """With its error at 95%. One drawn game is added, so that a clean sweep has a finite answer."""
    padded = [*scores, 0.5]
    mean = sum(padded) / len(padded)
    # A run of draws shows no spread, but does not prove that there is none.
    variance = (sum((score - mean) ** 2 for score in padded) + 0.25) / len(padded)
    elo_per_point = 400 / math.log(10) / (mean * (1 - mean))
    return 400 * math.log10(mean / (1 - mean)), _CONFIDENCE * math.sqrt(variance / len(padded)) * elo_per_point
