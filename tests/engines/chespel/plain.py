"""Chespel's functions as plainly as they can be written, on python-chess, to hold the compiled ones to."""

import random
from fractions import Fraction
from math import floor

import chess

from adventure.engines.chespel.running.program import Program
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source

VALUES = {chess.PAWN: 1, chess.KNIGHT: 3, chess.BISHOP: 3, chess.ROOK: 5, chess.QUEEN: 9, chess.KING: 0}
TRICKY = [
    "r3k2r/pppq1ppp/2n2n2/3pp3/1b1PP1b1/2N2N2/PPPQ1PPP/R3K2R w KQkq - 0 1",
    "8/8/8/KPp4r/8/8/5pPk/8 w - c6 0 1",
    "r3k2r/1P4P1/8/3pP3/8/8/1p4p1/R3K2R w KQkq d6 0 1",
    "2kr3r/pp1n1ppp/2p1b3/8/1b6/2N1B3/PPP2PPP/R4RK1 b - - 0 1",
]


def program_of(text, **limits):
    return Program([Source("test.chp", text)], Limits(**limits))


def random_positions(seed, games):
    """Captures, castling and pawns' moves are favoured, since the odd rules are theirs."""
    dice = random.Random(seed)
    for game in range(games):
        board = chess.Board([chess.STARTING_FEN, *TRICKY][game % 5])
        for ply in range(60):
            moves = list(board.legal_moves)
            if not moves:
                break
            if ply % 5 == 0 or board.ep_square or board.is_check():
                yield board.copy()
            weights = [1 + 3 * board.is_zeroing(move) + 9 * board.is_castling(move) for move in moves]
            board.push(dice.choices(moves, weights)[0])


def rounded(number):
    size = min(Fraction(floor(abs(number) * 1000 + Fraction(1, 2)), 1000), 10000)
    return -size if number < 0 else size


def row(cell):
    return chess.square_rank(cell) + 1


def col(cell):
    return chess.square_file(cell) + 1


def pawns(board, colour, *columns):
    return [cell for cell in board.pieces(chess.PAWN, colour) if col(cell) in columns]


def castled_to(board, colour):
    replay, home = board.root(), 1 if colour else 8
    king = replay.king(colour)
    corner = {7: [king + 1], 3: [king - 1, king - 2]}.get(col(king)) if row(king) == home else None
    if corner and all(replay.piece_at(cell) != chess.Piece(chess.ROOK, colour) for cell in corner):
        return col(king)
    for move in board.move_stack:
        if replay.turn == colour and replay.is_castling(move):
            return col(move.to_square)
        replay.push(move)
    return None


class Piece:
    def __init__(self, board, cell):
        self.board, self.cell, self.row, self.col = board, cell, row(cell), col(cell)
        self.type, self.colour = board.piece_type_at(cell), board.color_at(cell)
        self.value = VALUES[self.type]
        is_pawn = self.type == chess.PAWN
        self.starting_row = (2 if self.colour else 7) if is_pawn else (1 if self.colour else 8)
        self.visible = set(board.attacks(cell))
        self.doubled = is_pawn and len(pawns(board, self.colour, self.col)) > 1
        self.isolated = is_pawn and not pawns(board, self.colour, self.col - 1, self.col + 1)
        rivals = pawns(board, not self.colour, self.col - 1, self.col, self.col + 1)
        self.passed = is_pawn and not any(
            row(rival) > self.row if self.colour else row(rival) < self.row for rival in rivals
        )

    def moves(self):
        board = self.board.copy(stack=False)
        if board.turn != self.colour:
            board.push(chess.Move.null())
        return {move.to_square for move in board.generate_pseudo_legal_moves(1 << self.cell)}

    def attacked(self, colour):
        return [cell for cell in self.visible if self.board.color_at(cell) == colour]
