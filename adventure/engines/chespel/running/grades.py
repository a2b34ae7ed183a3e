"""Graded opponents. Each is limited by nodes, so it plays as well on a busy machine as on an idle one."""

import math
from itertools import pairwise
from statistics import NormalDist
from typing import NamedTuple

import chess

from adventure.engines.chespel.kernels.functions import ONE, value_of
from adventure.engines.chespel.running.openings import book_move
from adventure.engines.chespel.running.program import Program
from adventure.engines.chespel.running.search_limits import SearchLimits
from adventure.engines.toolkit.dice import Dice


class Skill(NamedTuple):
    # The search goes no deeper once it has seen this many positions.
    nodes: float
    # The standard deviation of its error in judging a move, in pawns.
    whim: float
    # The share of its moves that it plays on sight, without asking what the reply will be.
    hasty: float


# `benchmarks/chespel.py grade` measures these. The grades between them are interpolated.
SKILLS = {
    800: Skill(50, 0.8, 0.33),
    1200: Skill(150, 0.55, 0.18),
    1400: Skill(230, 0.49, 0.15),
    1600: Skill(600, 0.35, 0.08),
    1800: Skill(1400, 0.27, 0.05),
    2000: Skill(14_000, 0.1, 0.003),
    2200: Skill(70_000, 0.02, 0),
}
GRADES = range(min(SKILLS), max(SKILLS) + 1)
# Weaker players know less of the openings: one ply for each so many points.
_POINTS_A_PLY = 300


def skill_at(grade: int) -> Skill:
    """Strength goes with the logarithm of the nodes, so that is what is interpolated."""
    below, above = next(pair for pair in pairwise(SKILLS) if grade <= pair[1])
    low, high, part = SKILLS[below], SKILLS[above], (grade - below) / (above - below)
    return Skill(
        low.nodes * math.pow(high.nodes / low.nodes, part),
        low.whim + (high.whim - low.whim) * part,
        low.hasty + (high.hasty - low.hasty) * part,
    )


def graded_move(program: Program, board: chess.Board, grade: int, dice: Dice) -> chess.Move:
    """There must be a legal move. Raises GameError at a broken opening line."""
    if move := program.opening_move(board):
        return move
    if board.ply() <= grade // _POINTS_A_PLY and (move := book_move(board, dice)):
        return move
    skill, moves = skill_at(grade), sorted(board.legal_moves, key=chess.Move.uci)
    # Even a beginner has learnt how to finish off a bare king.
    if chess.popcount(board.occupied_co[not board.turn]) == 1:
        skill = Skill(max(skill.nodes, SKILLS[2000].nodes), 0, 0)
    whims = {move: skill.whim * NormalDist().inv_cdf((dice.below(1000) + 0.5) / 1000) for move in moves}
    if dice.below(1000) < 1000 * skill.hasty:
        return max(moves, key=lambda move: _worth_on_sight(program, board, move) + whims[move])
    # The time is only a guard against a program that is very slow.
    search_limits = SearchLimits(program.limits.seconds, program.max_depth, round(skill.nodes), whims=whims)
    program.searcher.forget()
    return program.searcher.think(board, search_limits).move


def _worth_on_sight(program: Program, board: chess.Board, move: chess.Move) -> float:
    """In pawns. It sees what the move takes and whether that piece can be taken, and misses every other threat."""
    after = board.copy(stack=False)
    after.push(move)
    if after.is_checkmate():
        return math.inf
    worth = program.searcher.static_score(after, board.turn) / (program.pawn_worth or ONE)
    moved = _value_on(after, move.to_square)
    takers = [reply.from_square for reply in after.generate_legal_captures(to_mask=chess.BB_SQUARES[move.to_square])]
    if takers and after.is_attacked_by(board.turn, move.to_square):
        return worth - max(0, moved - min(_value_on(after, cell) for cell in takers))
    return worth - moved * bool(takers)


def _value_on(board: chess.Board, cell: chess.Square) -> int:
    return value_of((board.piece_type_at(cell) or chess.KING) - 1) // ONE
