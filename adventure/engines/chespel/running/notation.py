"""Reading a move however a person types it, and showing a board."""

import re

import chess

from adventure.engines.boards import Board, Place

_FIGURES = str.maketrans("♔♕♖♗♘♙♚♛♜♝♞♟–—×", "KQRBNPKQRBNP--x", "\ufe0e\ufe0f ")
_DECORATION = re.compile(r"^\d+\.+|(?:e\.?p\.?|[+#!?.]){1,8}$")
_CASTLING = {"oo": 6, "ooo": 2}
_SHAPE = r"(?P<column>[a-h])?(?P<row>[1-8])?(?P<link>[-x:])?(?P<to>[a-h][1-8])(?:[=/(]?(?P<promotion>[qrbn])\)?)?"


def moves_meant(board: chess.Board, typed: str) -> list[chess.Move]:
    """The legal moves that the text could mean. Case matters only for `Bxc3`, a bishop's, and `bxc3`, a pawn's."""
    text = _DECORATION.sub("", typed[:40].translate(_FIGURES))
    lower = text.lower()
    if column := _CASTLING.get(lower.replace("0", "o").replace("-", "")):
        return [move for move in board.generate_castling_moves() if move.to_square % 8 == column]
    # Read as they are written, `b2c3` and `bxc3` are not a bishop's moves, so that reading comes first.
    if re.match("b[1-8x]", text) and (exact := _matching(board, lower, None)):
        return exact
    found = _matching(board, lower[1:], chess.PIECE_SYMBOLS.index(lower[0])) if lower[:1] in tuple("pnbrqk") else []
    if not (found and text[0] == "B"):
        found += _matching(board, lower, None)
    return list(dict.fromkeys(found))


def _matching(board: chess.Board, text: str, piece: chess.PieceType | None) -> list[chess.Move]:
    shape = re.fullmatch(_SHAPE, text)
    if not shape:
        return []
    # With no letter it is a pawn's move, unless its whole starting cell is given.
    piece = piece or (None if shape["column"] and shape["row"] else chess.PAWN)

    def fits(move: chess.Move) -> bool:
        column, row = chess.square_name(move.from_square)[0], chess.square_name(move.from_square)[1]
        is_bare_pawn_move = piece == chess.PAWN and not shape["column"] and not shape["link"]
        return (
            chess.square_name(move.to_square) == shape["to"]
            and piece in (None, board.piece_type_at(move.from_square))
            and shape["column"] in (None, column)
            and shape["row"] in (None, row)
            and shape["promotion"] in (None, chess.PIECE_SYMBOLS[move.promotion or 0])
            and not (is_bare_pawn_move and board.is_capture(move))
        )

    return [move for move in board.legal_moves if fits(move)]


def picture_of(board: chess.Board, side: chess.Color | None = None) -> Board:
    """As one side sees it, or else the side to move."""
    order = list(range(8) if (board.turn if side is None else side) == chess.WHITE else range(7, -1, -1))

    def place(cell: int) -> Place:
        return order[cell % 8], 7 - order[cell // 8]

    def figure(cell: int) -> str:
        piece = board.piece_at(cell)
        return piece.unicode_symbol() if piece else ""

    last = [cell for move in board.move_stack[-1:] for cell in (move.from_square, move.to_square)]
    checked = board.pieces(chess.KING, board.turn) if board.is_check() else ()
    return Board(
        tuple(tuple(figure(row * 8 + column) for column in order) for row in reversed(order)),
        tuple(chess.FILE_NAMES[column] for column in order),
        tuple(chess.RANK_NAMES[row] for row in reversed(order)),
        marked=frozenset(map(place, last)),
        alerts=frozenset(map(place, checked)),
        chequered=True,
    )


def diagram_of(board: chess.Board) -> str:
    """In ASCII, as white sees it."""
    rows = [f"{8 - at}  {row}" for at, row in enumerate(str(board).splitlines())]
    return "\n".join([*rows, "   a b c d e f g h"])
