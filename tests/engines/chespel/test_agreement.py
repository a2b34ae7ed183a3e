"""The machine code agrees with python-chess on moves, and with `plain.py` on every function."""

from fractions import Fraction
from functools import cache
from itertools import permutations

import chess
import pytest

from adventure.bot.cli.chess_programs import read_program
from adventure.engines.chespel.checking.library import FUNCTIONS
from adventure.engines.chespel.running.positions import ending_of
from adventure.engines.toolkit.limits import Limits
from tests.engines.chespel.plain import (
    VALUES,
    Piece,
    castled_to,
    col,
    pawns,
    program_of,
    random_positions,
    rounded,
    row,
)

# A piece `p`, by its expression in Chespel and then in Python. `b` is the board.
OF_PIECES = {
    "p.value + p.type.value * 2": lambda b, me, p: p.value * 3,
    "p.row + p.col.number * 3 + p.pos.row * p.cell.col.number": lambda b, me, p: p.row + p.col * 3 + p.row * p.col,
    "p.startingRow + p.advance * 9": lambda b, me, p: p.starting_row + abs(p.row - p.starting_row) * 9,
    "p.visibleCells.length": lambda b, me, p: len(p.visible),
    "p.moves.length": lambda b, me, p: len(p.moves()),
    "p.covers.length + 9 * p.threatens.length": lambda b, me, p: (
        len(p.attacked(p.colour)) + 9 * len(p.attacked(not p.colour))
    ),
    "p.coveredBy.length": lambda b, me, p: len(b.attackers(p.colour, p.cell)),
    "p.threatenedBy.length + attackedBy(p).length": lambda b, me, p: 2 * len(b.attackers(not p.colour, p.cell)),
    "distance(p.pos, foe.king.cell) + me.pieces.length": lambda b, me, p: (
        chess.square_distance(p.cell, b.king(not me)) + b.occupied_co[me].bit_count()
    ),
    "min(p.row, 3) - max(p.row, 6) + abs(4 - p.row)": lambda b, me, p: min(p.row, 3) - max(p.row, 6) + abs(4 - p.row),
    "(p.row - 5) / 16 * 0.5 + 1 / (p.row - 2)": lambda b, me, p: (
        rounded(rounded(Fraction(p.row - 5, 16)) / 2) + (rounded(Fraction(1, p.row - 2)) if p.row != 2 else 0)
    ),
    "(p.row - 4) * 4000 / 1000": lambda b, me, p: Fraction(rounded((p.row - 4) * 4000), 1000),
}
PIECE_CONDITIONS = {
    "doubled": lambda b, me, p: p.doubled,
    "isolated, player == foe": lambda b, me, p: p.isolated and p.colour != me,
    "passed, type == pawn, player != foe": lambda b, me, p: p.passed and p.colour == me,
    "pinned": lambda b, me, p: b.is_pinned(p.colour, p.cell),
    "type in [rock, knight] or row > 6": lambda b, me, p: p.type in (chess.ROOK, chess.KNIGHT) or p.row > 6,
    "col == me.king.col or not row == foe.king.row": lambda b, me, p: (
        p.col == col(b.king(me)) or p.row != row(b.king(not me))
    ),
    "col.number == me.king.row * 1.5": lambda b, me, p: p.col == row(b.king(me)) * 1.5,
    "p in me.king.covers": lambda b, me, p: p.colour == me and chess.square_distance(p.cell, b.king(me)) == 1,
    "[row, 2] == [2, startingRow, 2]": lambda b, me, p: {p.row, 2} == {2, p.starting_row},
    "coveredBy == [player.king]": lambda b, me, p: list(b.attackers(p.colour, p.cell)) == [b.king(p.colour)],
    '(type ++ row / 4 ++ player) in ["pawn0.5me", "king2foe"]': lambda b, me, p: (
        (p.type, p.row, p.colour) in ((chess.PAWN, 2, me), (chess.KING, 8, not me))
    ),
    '(p ++ moves) == "knight on b1[a3, c3]"': lambda b, me, p: (
        (p.type, p.cell) == (chess.KNIGHT, chess.B1) and p.moves() == {chess.A3, chess.C3}
    ),
    "player == me, doubled or isolated": lambda b, me, p: p.colour == me and (p.doubled or p.isolated),
    "player == foe, not passed": lambda b, me, p: p.colour != me and not p.passed,
    "player == foe, pinned": lambda b, me, p: p.colour != me and b.is_pinned(p.colour, p.cell),
    "player == me, coveredBy == [], threatenedBy != []": lambda b, me, p: (
        p.colour == me and not b.attackers(me, p.cell) and b.attackers(not me, p.cell)
    ),
    "player == foe, type == knight, advance in [2, 3]": lambda b, me, p: (
        p.colour != me and p.type == chess.KNIGHT and abs(p.row - p.starting_row) in (2, 3)
    ),
    "check(player)": lambda b, me, p: b.is_check() and p.colour == b.turn,
    "p == me.king, me.castled": lambda b, me, p: p.cell == b.king(me) and castled_to(b, me),
    "type == king, player.castledSide(king)": lambda b, me, p: p.type == chess.KING and castled_to(b, p.colour) == 7,
    "type == king, castledSide(player, queen)": lambda b, me, p: p.type == chess.KING and castled_to(b, p.colour) == 3,
}
CELL_CONDITIONS = {
    "empty, light": lambda b, me, c: not b.piece_at(c) and (row(c) + col(c)) % 2,
    "inCenter or pos in [a1, $h8]": lambda b, me, c: {row(c), col(c)} <= {4, 5} or c in (chess.A1, chess.H8),
    "attackers(me).length > 1": lambda b, me, c: len(b.attackers(me, c)) > 1,
    "attackers(foe).length == 1 or attackers(me) == []": lambda b, me, c: (
        len(b.attackers(not me, c)) == 1 or not b.attackers(me, c)
    ),
    "attackers(foe).length == 2": lambda b, me, c: len(b.attackers(not me, c)) == 2,
    "col.open": lambda b, me, c: not pawns(b, me, col(c)) and not pawns(b, not me, col(c)),
    "row == $3, col.halfOpen(me)": lambda b, me, c: (
        row(c) == 3 and not pawns(b, me, col(c)) and pawns(b, not me, col(c))
    ),
}
PAIRS = "p.player == me, q.type == pawn, p.type == q.type, p.col == q.col"
# Each is for two pieces, `p` and `q`, and scores 1.
NESTED = {
    ("player == foe, type == pawn, advance > 0", "type != king, pos in p.visibleCells"): lambda me, p, q: (
        ((p.colour, p.type) == (not me, chess.PAWN) and p.row != p.starting_row and q.type != chess.KING)
        and q.cell in p.visible
    ),
    ("player == me, type == bishop", "abs(row - p.row) == abs(col.number - p.col.number)"): lambda me, p, q: (
        (p.colour, p.type) == (me, chess.BISHOP) and abs(q.row - p.row) == abs(q.col - p.col)
    ),
    ("type == king", "p.row < 3, distance(cell, p.cell) <= 2"): lambda me, p, q: (
        p.type == chess.KING and p.row < 3 and chess.square_distance(p.cell, q.cell) <= 2
    ),
}


def weight(cell):
    return row(cell) + Fraction(col(cell), 8)


@cache
def program():
    rules = [
        *(f"piece p:\n  score {amount};" for amount in OF_PIECES),
        *(f"piece p with {holds}:\n  score p.row + p.col.number / 8;" for holds in PIECE_CONDITIONS),
        *(f"cell c with {holds}:\n  score c.row + c.col.number / 8;" for holds in CELL_CONDITIONS),
        *(f"piece p with {outer}:\n  piece q with {inner}:\n   score 1;" for outer, inner in NESTED),
    ]
    return program_of(
        "module evaluation\n"
        + "".join(f"rule r{number}:\n {rule}\n" for number, rule in enumerate(rules))
        + f"sym rule pairs:\n piece p, q with {PAIRS}:\n  score p.row;\n"
        + "module endgame\nrule late:\n score 0.001;"
    )


def plain_scores(board, me):
    pieces = [Piece(board, cell) for cell in board.piece_map()]
    same_file = [(p, q) for p, q in permutations(pieces, 2) if p.type == q.type == chess.PAWN and p.col == q.col]
    points = [sum(VALUES[p.type] for p in pieces if p.colour == side and p.type != chess.PAWN) for side in chess.COLORS]
    return [
        *(sum(amount(board, me, p) for p in pieces) for amount in OF_PIECES.values()),
        *(sum(weight(p.cell) for p in pieces if holds(board, me, p)) for holds in PIECE_CONDITIONS.values()),
        *(sum(weight(cell) for cell in range(64) if holds(board, me, cell)) for holds in CELL_CONDITIONS.values()),
        *(sum(holds(me, p, q) for p in pieces for q in pieces) for holds in NESTED.values()),
        sum(p.row if p.colour == me else -p.row for p, _ in same_file),
        Fraction(max(points) <= 13, 1000),
    ]


def test_every_function_is_tried():
    written = " ".join([*OF_PIECES, *PIECE_CONDITIONS, *CELL_CONDITIONS])
    assert [function.name for function in FUNCTIONS if function.name not in written] == []


@pytest.mark.timeout(400)
@pytest.mark.slow
def test_both_compiled_evaluations_agree_with_the_plain_one():
    fired = set()
    for number, board in enumerate(random_positions(1, 10)):
        if not ending_of(board):
            me = number % 2 == 0
            scores = plain_scores(board, me)
            fired |= {rule for rule, score in enumerate(scores) if score}
            assert program().judge(board, me, False).score == sum(scores) * 1000, board.fen()
            assert program().searcher.static_score(board, me) == sum(scores) * 1000, board.fen()
    assert fired == set(range(len(scores)))


@pytest.mark.timeout(400)
@pytest.mark.parametrize("name", ["chess", "chess-pirate", "chess-tortoise"])
def test_a_bundled_program_scores_in_the_search_what_it_explains(name):
    bundled = read_program(name, Limits())
    for number, board in enumerate(random_positions(3, 6)):
        if not ending_of(board):
            me = number % 2 == 0
            assert bundled.searcher.static_score(board, me) == bundled.judge(board, me, False).score, board.fen()


@pytest.mark.timeout(400)
def test_the_score_stops_at_its_ends_in_machine_code_too():
    rules = "rule up:\n piece p with type == pawn:\n  score 700;\nrule down:\n score -3000;"
    assert program_of(f"module evaluation\n{rules}").searcher.static_score(chess.Board(), chess.WHITE) == 7_000_000


@pytest.mark.timeout(400)
def test_the_generator_agrees_with_python_chess():
    from adventure.engines.chespel.running.searcher import perft

    def leaves(board, depth):
        if depth == 1:
            return board.legal_moves.count()
        total = 0
        for move in board.legal_moves:
            board.push(move)
            total += leaves(board, depth - 1)
            board.pop()
        return total

    for number, board in enumerate(random_positions(2, 20)):
        for depth in (1, 2, 3) if number % 40 == 0 else (1, 2):
            assert perft(board, depth) == leaves(board, depth), board.fen()
