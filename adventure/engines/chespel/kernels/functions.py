"""What Chespel's operators and functions do.

A num or a row is a count of thousandths. A piece is its cell, a player its colour, and a list of them a bitboard.
"""

from adventure.engines.chespel.kernels.bits import (
    BISHOP,
    CASTLED,
    CENTRE,
    COLUMN_A,
    KING,
    KNIGHT,
    LIGHT,
    PAWN,
    PAWN_PATHS,
    QUEEN,
    ROOK,
    SIDES,
    Words,
    attacks,
    bishop_attacks,
    castling_moves,
    count,
    has,
    king_of,
    occupied,
    pawn_moves,
    rook_attacks,
)

ONE = 1000
LARGEST = 10_000 * ONE
# The most points of pieces, other than pawns, that a side has in an endgame.
ENDGAME_POINTS = 13


# Nums


def limited(number: int) -> int:
    """Held within ±10000."""
    return max(-LARGEST, min(LARGEST, number))


def add(one: int, other: int) -> int:
    """The sum, held within the limit."""
    return limited(one + other)


def subtract(one: int, other: int) -> int:
    """The difference, held within the limit."""
    return limited(one - other)


def multiply(one: int, other: int) -> int:
    """The product, to the nearest thousandth and within the limit."""
    product = one * other
    size = min(LARGEST, (abs(product) + ONE // 2) // ONE)
    return -size if product < 0 else size


def units(whole: int) -> int:
    """Machine code is told that nothing is left over, which makes it quick."""
    return whole // ONE


def divide(one: int, other: int) -> int:
    """The quotient, to the nearest thousandth and within the limit. Dividing by zero gives 0."""
    if other == 0:
        return 0
    size = min(LARGEST, (2 * ONE * abs(one) + abs(other)) // (2 * abs(other)))
    return -size if (one < 0) != (other < 0) else size


def size_of(number: int) -> int:
    """Without its sign."""
    return abs(number)


def smaller(one: int, other: int) -> int:
    """The lesser of two nums."""
    return min(one, other)


def larger(one: int, other: int) -> int:
    """The greater of two nums."""
    return max(one, other)


def length(cells: int) -> int:
    """The size of a list, as a num."""
    return count(cells) * ONE


# Cells and columns


def row_of(cell: int) -> int:
    """A cell's row, as a num from 1."""
    return ((cell >> 3) + 1) * ONE


def column_of(cell: int) -> int:
    """A cell's column, from 0."""
    return cell & 7


def column_number(column: int) -> int:
    """A column as a num from 1."""
    return (column + 1) * ONE


def column_cells(column: int) -> int:
    """The cells of a column."""
    return COLUMN_A << column


def numbered_column_cells(number: int) -> int:
    """The cells of the column with this number, or none if there is no such column."""
    return column_cells(number // ONE - 1) if number % ONE == 0 and ONE <= number <= 8 * ONE else 0


def row_cells(row: int) -> int:
    """The cells of the row with this number, or none if there is no such row."""
    return 0xFF << 8 * (row // ONE - 1) if row % ONE == 0 and ONE <= row <= 8 * ONE else 0


def distance(one: int, other: int) -> int:
    """In a king's moves, as a num."""
    return max(abs((one & 7) - (other & 7)), abs((one >> 3) - (other >> 3))) * ONE


def is_light(cell: int) -> bool:
    """Is it a light square?"""
    return has(LIGHT, cell)


def is_central(cell: int) -> bool:
    """Is it one of the centre's squares?"""
    return has(CENTRE, cell)


def is_empty(p: Words, cell: int) -> bool:
    """Is there no piece on it?"""
    return not has(occupied(p), cell)


def is_open(p: Words, column: int) -> bool:
    """Has the column no pawn?"""
    return p[PAWN] & column_cells(column) == 0


def is_half_open(p: Words, column: int, side: int) -> bool:
    """Has the column pawns, but none of this side's?"""
    pawns = p[PAWN] & column_cells(column)
    return (pawns != 0) & (pawns & p[SIDES + side] == 0)


# Players


def pieces_of(p: Words, side: int) -> int:
    """All of a side's pieces."""
    return p[SIDES + side]


def pieces_like(p: Words, kind: int) -> int:
    """Both sides' pieces of one kind."""
    return p[kind]


def has_castled(p: Words, side: int) -> bool:
    """Has the side castled, on either wing?"""
    return p[CASTLED] >> 56 * side & 0xFF != 0


def has_castled_on(p: Words, side: int, wing: int) -> bool:
    """Has the side castled on the king's wing, or the queen's?"""
    return (wing >= QUEEN) & has(p[CASTLED], 56 * side + (6 if wing == KING else 2))


def points_of(p: Words, side: int) -> int:
    """The usual points for a side's pieces, without its pawns."""
    own = p[SIDES + side]
    return 3 * count(own & (p[KNIGHT] | p[BISHOP])) + 5 * count(own & p[ROOK]) + 9 * count(own & p[QUEEN])


def is_endgame(p: Words) -> bool:
    """Are both sides down to few pieces?"""
    return max(points_of(p, 0), points_of(p, 1)) <= ENDGAME_POINTS


# Pieces. They are given their type and side, which a loop's conditions often fix.


def value_of(kind: int) -> int:
    """A kind's usual points, as a num. A king has none."""
    # A hexadecimal digit for each type, the pawn's last.
    return (0x095331 >> 4 * kind & 15) * ONE


def starting_row(kind: int, side: int) -> int:
    """The row on which such a piece starts."""
    return (2 + 5 * side if kind == PAWN else 1 + 7 * side) * ONE


def advance(cell: int, kind: int, side: int) -> int:
    """How many rows it is from its starting row."""
    return abs(row_of(cell) - starting_row(kind, side))


def is_doubled(p: Words, cell: int, kind: int, side: int) -> bool:
    """Is it a pawn with another of its side in its column?"""
    return (kind == PAWN) & (p[PAWN] & p[SIDES + side] & column_cells(cell & 7) & ~(1 << cell) != 0)


def is_isolated(p: Words, cell: int, kind: int, side: int) -> bool:
    """Is it a pawn with none of its side in the columns beside?"""
    beside = (5 << (cell & 7) >> 1 & 0xFF) * COLUMN_A
    return (kind == PAWN) & (p[PAWN] & p[SIDES + side] & beside == 0)


def is_passed(p: Words, cell: int, kind: int, side: int) -> bool:
    """Is it a pawn that no enemy pawn can stop?"""
    return (kind == PAWN) & (p[PAWN] & p[SIDES + (side ^ 1)] & PAWN_PATHS[side * 64 + cell & 127] == 0)


def is_pinned(p: Words, cell: int, side: int) -> bool:
    """Does it shield its king from a rook, a bishop or a queen?"""
    king, blockers = king_of(p, side), occupied(p)
    without = blockers & ~(1 << cell)
    straight = rook_attacks(king, without) & ~rook_attacks(king, blockers) & (p[ROOK] | p[QUEEN])
    slanting = bishop_attacks(king, without) & ~bishop_attacks(king, blockers) & (p[BISHOP] | p[QUEEN])
    return (straight | slanting) & p[SIDES + (side ^ 1)] != 0


def moves_of(p: Words, cell: int, kind: int, side: int) -> int:
    """Where a piece can go, whether or not that leaves its king in check."""
    if kind == PAWN:
        return pawn_moves(p, cell, side)
    cells = attacks(p, cell, kind, side) & ~p[SIDES + side]
    return cells | castling_moves(p, side) if kind == KING else cells
