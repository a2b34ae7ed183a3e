"""The functions that a program can call, each in terms of kernels."""

from collections.abc import Callable
from typing import NamedTuple

from adventure.engines.chespel.checking.typed import POSITION, Call, Constant, Expression, Items, Variable, call
from adventure.engines.chespel.checking.types import (
    BOOL,
    CELL,
    COL,
    NOTHING,
    NUM,
    PIECE,
    PLAYER,
    ROW,
    TYPE,
    WORD,
    Type,
    list_of,
)
from adventure.engines.chespel.kernels.bits import KING
from adventure.engines.chespel.kernels.functions import ONE

CELLS, PIECES, ANY_LIST = list_of(CELL), list_of(PIECE), list_of(NOTHING)


class Function(NamedTuple):
    name: str
    parameters: tuple[Type, ...]
    make: Callable[..., Expression]


def other_side(player: Expression) -> Expression:
    """The opponent of a player."""
    return call(PLAYER, "^", player, Constant(WORD, 1))


def _as_king(piece: Expression) -> Call | None:
    found = piece.holds if isinstance(piece, Variable) else piece
    return found if isinstance(found, Call) and found.function == "king_of" else None


def _type(piece: Expression) -> Expression:
    return Constant(TYPE, KING) if _as_king(piece) else call(TYPE, "type_at", POSITION, piece)


def _side(piece: Expression) -> Expression:
    king = _as_king(piece)
    return king.parts[1] if king else call(PLAYER, "side_at", POSITION, piece)


def _plain(result: Type, kernel: str) -> Callable[..., Expression]:
    return lambda *arguments: call(result, kernel, *arguments)


def _on_board(result: Type, kernel: str) -> Callable[..., Expression]:
    return lambda *arguments: call(result, kernel, POSITION, *arguments)


def _of_piece(result: Type, kernel: str) -> Callable[..., Expression]:
    return lambda piece: call(result, kernel, POSITION, piece, _type(piece), _side(piece))


def _visible_cells(piece: Expression) -> Expression:
    return call(CELLS, "king_attacks", piece) if _as_king(piece) else _of_piece(CELLS, "attacks")(piece)


def _attacked(piece: Expression, player: Expression) -> Expression:
    return call(PIECES, "&", _visible_cells(piece), call(PIECES, "pieces_of", POSITION, player))


def _threatened_by(piece: Expression) -> Expression:
    return call(PIECES, "attackers", POSITION, piece, other_side(_side(piece)))


def _length(things: Expression) -> Expression:
    return (
        Constant(NUM, min(len(things.parts), 10_000) * ONE)
        if isinstance(things, Items)
        else call(NUM, "length", things)
    )


FUNCTIONS = [
    Function("abs", (NUM,), _plain(NUM, "size_of")),
    Function("min", (NUM, NUM), _plain(NUM, "smaller")),
    Function("max", (NUM, NUM), _plain(NUM, "larger")),
    Function("distance", (CELL, CELL), _plain(NUM, "distance")),
    Function("length", (ANY_LIST,), _length),
    Function("value", (TYPE,), _plain(NUM, "value_of")),
    *(Function("row", (on,), _plain(ROW, "row_of")) for on in (CELL, PIECE)),
    *(Function("col", (on,), _plain(COL, "column_of")) for on in (CELL, PIECE)),
    *(Function("pos", (on,), _plain(CELL, "same")) for on in (CELL, PIECE)),
    Function("empty", (CELL,), _on_board(BOOL, "is_empty")),
    Function("light", (CELL,), _plain(BOOL, "is_light")),
    Function("inCenter", (CELL,), _plain(BOOL, "is_central")),
    Function("attackers", (CELL, PLAYER), _on_board(PIECES, "attackers")),
    Function("number", (COL,), _plain(NUM, "column_number")),
    Function("open", (COL,), _on_board(BOOL, "is_open")),
    Function("halfOpen", (COL, PLAYER), _on_board(BOOL, "is_half_open")),
    Function("check", (PLAYER,), _on_board(BOOL, "is_in_check")),
    Function("castled", (PLAYER,), _on_board(BOOL, "has_castled")),
    Function("castledSide", (PLAYER, TYPE), _on_board(BOOL, "has_castled_on")),
    Function("king", (PLAYER,), _on_board(PIECE, "king_of")),
    Function("pieces", (PLAYER,), _on_board(PIECES, "pieces_of")),
    Function("player", (PIECE,), _side),
    Function("type", (PIECE,), _type),
    Function("cell", (PIECE,), _plain(CELL, "same")),
    Function("value", (PIECE,), lambda piece: call(NUM, "value_of", _type(piece))),
    Function("startingRow", (PIECE,), lambda piece: call(ROW, "starting_row", _type(piece), _side(piece))),
    Function("advance", (PIECE,), lambda piece: call(NUM, "advance", piece, _type(piece), _side(piece))),
    Function("doubled", (PIECE,), _of_piece(BOOL, "is_doubled")),
    Function("isolated", (PIECE,), _of_piece(BOOL, "is_isolated")),
    Function("passed", (PIECE,), _of_piece(BOOL, "is_passed")),
    Function("pinned", (PIECE,), lambda piece: call(BOOL, "is_pinned", POSITION, piece, _side(piece))),
    Function("visibleCells", (PIECE,), _visible_cells),
    Function("moves", (PIECE,), _of_piece(CELLS, "moves_of")),
    Function("covers", (PIECE,), lambda piece: _attacked(piece, _side(piece))),
    Function("threatens", (PIECE,), lambda piece: _attacked(piece, other_side(_side(piece)))),
    Function("coveredBy", (PIECE,), lambda piece: call(PIECES, "attackers", POSITION, piece, _side(piece))),
    Function("threatenedBy", (PIECE,), _threatened_by),
    Function("attackedBy", (PIECE,), _threatened_by),
]


def fits(given: Type, wanted: Type) -> bool:
    """May a value of one type stand where the other is wanted? A row may stand for a num."""
    return given == wanted or (given, wanted) == (ROW, NUM) or (wanted == ANY_LIST and given.element is not None)


def functions_on(first: Type) -> dict[str, Function]:
    """The functions that can be called on a value of this type, by name."""
    return {function.name: function for function in FUNCTIONS if fits(first, function.parameters[0])}
