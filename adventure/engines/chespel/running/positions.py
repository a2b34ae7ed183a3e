"""Between python-chess's boards and the rest of the engine."""

import re
from typing import NamedTuple

import chess

from adventure.engines.chespel.kernels.bits import Words
from adventure.engines.toolkit.errors import GameError, shorten
from adventure.engines.toolkit.source import Span

_FAULTS = {
    "EMPTY": "the board is empty",
    "TOO_MANY_KINGS": "a side has more than one king",
    "KING": "a side has no king",
    "BACKRANK": "a pawn stands on the first or last row",
    "TOO_M": "a side has more pieces than it could have",
    "CASTLING": "a side has a right to castle without its king and rook at home",
    "EP_SQUARE": "no pawn has just crossed the en passant cell",
    "OPPOSITE_CHECK": "the side that has just moved is in check",
    "IMPOSSIBLE_CHECK": "no move could have given this check",
}


class Ending(NamedTuple):
    name: str
    winner: chess.Color | None = None


def parse_fen(text: str, span: Span | None = None) -> chess.Board:
    """The two counters may be left out. The position may be impossible.

    Raises:
        GameError: it names the part that is wrong.
    """
    fields = text.split()
    if fault := _fault_in(fields):
        raise GameError(f"this is not a FEN: {fault}.", span)
    try:
        return chess.Board(" ".join(fields))
    except ValueError:
        raise GameError("this is not a FEN: a row has two digits together.", span) from None


def _fault_in(fields: list[str]) -> str:
    if not 4 <= len(fields) <= 6:
        return (
            "it needs the pieces, the side to move, castling rights and an en passant cell, then two counters or none"
        )
    rows = fields[0].split("/")
    if len(rows) != 8:
        return f"it needs 8 rows, and has {len(rows)}"
    for number, row in zip(range(8, 0, -1), rows, strict=True):
        if odd := re.search("[^1-8pnbrqkPNBRQK]", row):
            return f"`{odd[0]}` in row {number} is not a piece"
        if (width := sum(int(sign) if sign.isdigit() else 1 for sign in row)) != 8:
            return f"row {number} needs 8 cells, and has {width}"
    shapes = (
        ("[wb]", "the side to move is `w` or `b`"),
        ("-|K?Q?k?q?", "castling rights are `-` or letters from `KQkq`"),
        ("-|[a-h][36]", "the en passant cell is `-` or one on row 3 or 6"),
        *[("[0-9]{1,6}", "a counter is a whole number below a million")] * 2,
    )
    for field, (shape, rule) in zip(fields[1:], shapes, strict=False):
        if not re.fullmatch(shape, field):
            return f"{rule}, not `{shorten(field, 20)}`"
    return ""


def read_fen(text: str, span: Span | None = None) -> chess.Board:
    """Machine code trusts what this accepts: a king and at most 15 other pieces a side, and rights that make sense."""
    board = parse_fen(text, span)
    if status := board.status():
        fault = next((words for flag, words in _FAULTS.items() if flag in (status.name or "")), "no game leads to it")
        raise GameError(f"this position is impossible: {fault}.", span)
    return board


def ending_of(board: chess.Board) -> Ending | None:
    """Draws that a player could claim are taken as claimed."""
    if not any(board.legal_moves):
        return Ending("checkmate", not board.turn) if board.is_check() else Ending("stalemate")
    if board.is_insufficient_material():
        return Ending("insufficient material")
    if board.halfmove_clock >= 100:
        return Ending("the fifty-move rule")
    if board.halfmove_clock >= 8 and board.is_repetition(3):
        return Ending("threefold repetition")
    return None


def side_number(colour: chess.Color) -> int:
    """The kernels' number for one of python-chess's colours."""
    return int(colour == chess.BLACK)


def castled_cells(board: chess.Board) -> int:
    """The cells that kings have castled to: by the moves played, and before those by the look of the position."""
    replay, cells = board.root(), 0
    for colour, home in ((chess.WHITE, 0), (chess.BLACK, 56)):
        for column, towards_corner in ((6, 0x80), (2, 0x03)):
            if (
                replay.king(colour) == home + column
                and not replay.pieces_mask(chess.ROOK, colour) & towards_corner << home
            ):
                cells |= 1 << home + column
    for move in board.move_stack:
        if not replay.castling_rights:
            break
        cells |= replay.is_castling(move) << move.to_square
        replay.push(move)
    return cells


def words_of(board: chess.Board, castled: int) -> Words:
    """As `kernels/bits.py` lays them out, up to those that follow from the others."""
    return [
        *(board.pawns, board.knights, board.bishops, board.rooks, board.queens, board.kings),
        *(board.occupied_co[chess.WHITE], board.occupied_co[chess.BLACK]),
        side_number(board.turn),
        board.clean_castling_rights(),
        1 << board.ep_square if board.ep_square and board.has_pseudo_legal_en_passant() else 0,
        min(board.halfmove_clock, 100),
        castled,
    ]
