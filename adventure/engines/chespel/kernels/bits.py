"""A position as words, and the cells that pieces attack. Cell 0 is a1, 1 is b1, and 63 is h8."""

from collections.abc import Iterable

# In machine code, a bare pointer.
Words = list[int]

PAWN, KNIGHT, BISHOP, ROOK, QUEEN, KING = range(6)
WHITE, BLACK = range(2)

# A position is a bitboard for each type of piece, one for each side, and then these.
SIDES = 6
TURN = 8
# The cells of the rooks that may still castle.
RIGHTS = 9
# The cell on which a pawn can be taken en passant, as a bitboard.
PASSANT = 10
# Half-moves since a capture or a pawn's move.
CLOCK = 11
# The cells that kings have castled to.
CASTLED = 12
# A hash of where the pieces stand.
PLACEMENT = 13
IN_CHECK = 14
POSITION_WORDS = 15
# After a position, for each side: the cells that it attacks, and those that it attacks twice. See `map_attacks`.
ATTACKED, ATTACKED_TWICE = 16, 18

EVERYWHERE = 2**64 - 1
COLUMN_A = 0x0101010101010101
LIGHT = 0x55AA55AA55AA55AA
CENTRE = 0x0000001818000000


def _steps(cell: int, steps: Iterable[tuple[int, int]]) -> int:
    places = ((cell % 8 + right, cell // 8 + up) for right, up in steps)
    return sum(1 << row * 8 + column for column, row in places if 0 <= column < 8 and 0 <= row < 8)


_AROUND = [(right, up) for right in range(-2, 3) for up in range(-2, 3)]
KNIGHT_ATTACKS = [_steps(cell, [(x, y) for x, y in _AROUND if abs(x * y) == 2]) for cell in range(64)]
KING_ATTACKS = [_steps(cell, [(x, y) for x, y in _AROUND if max(abs(x), abs(y)) == 1]) for cell in range(64)]
PAWN_ATTACKS = [_steps(cell, [(-1, up), (1, up)]) for up in (1, -1) for cell in range(64)]
# The cells ahead of a pawn, in its column and the two beside it.
PAWN_PATHS = [
    _steps(cell, [(right, up * far) for right in (-1, 0, 1) for far in range(1, 8)])
    for up in (1, -1)
    for cell in range(64)
]
# For each cell, the lower and then the upper half of its row, its column and its two diagonals.
RAYS = [
    _steps(cell, [(right * far * way, up * far * way) for far in range(1, 8)])
    for cell in range(64)
    for right, up in ((1, 0), (0, 1), (1, 1), (-1, 1))
    for way in (-1, 1)
]


# Machine code has an instruction for each of the next three.


def lowest(cells: int) -> int:
    """The first cell of a bitboard that is not empty."""
    return (cells & -cells).bit_length() - 1


def highest(cells: int) -> int:
    """The last cell of a bitboard that is not empty."""
    return cells.bit_length() - 1


def count(cells: int) -> int:
    """How many cells a bitboard has."""
    return cells.bit_count()


def has(cells: int, cell: int) -> bool:
    """Is the cell in the bitboard?"""
    return cells >> cell & 1 != 0


def occupied(p: Words) -> int:
    """The cells with a piece of either side."""
    return p[SIDES] | p[SIDES + 1]


def type_at(p: Words, cell: int) -> int:
    """An empty cell gives PAWN."""
    ones = (p[KNIGHT] | p[ROOK] | p[KING]) >> cell & 1
    twos = (p[BISHOP] | p[ROOK]) >> cell & 1
    fours = (p[QUEEN] | p[KING]) >> cell & 1
    return ones | twos << 1 | fours << 2


def side_at(p: Words, cell: int) -> int:
    """Whose piece is on an occupied cell."""
    return p[SIDES + BLACK] >> cell & 1


def king_of(p: Words, side: int) -> int:
    """The cell of a side's king."""
    return lowest(p[KING] & p[SIDES + side]) & 63


def line_attacks(cell: int, line: int, blockers: int) -> int:
    """Subtracting the nearest blocker below from the blockers above flips just the bits between the two."""
    at = (cell & 63) * 8 + (line & 3) * 2
    lower, upper = RAYS[at], RAYS[at + 1]
    above = upper & blockers
    return (lower | upper) & (above ^ (above - (1 << highest(lower & blockers | 1))))


def rook_attacks(cell: int, blockers: int) -> int:
    """Along the row and the column, up to and including the first blockers."""
    return line_attacks(cell, 0, blockers) | line_attacks(cell, 1, blockers)


def bishop_attacks(cell: int, blockers: int) -> int:
    """Along both diagonals, up to and including the first blockers."""
    return line_attacks(cell, 2, blockers) | line_attacks(cell, 3, blockers)


def pawn_attacks(cell: int, side: int) -> int:
    """The cells diagonally ahead."""
    return PAWN_ATTACKS[side * 64 + cell & 127]


def king_attacks(cell: int) -> int:
    """The cells around."""
    return KING_ATTACKS[cell & 63]


def attacks(p: Words, cell: int, kind: int, side: int) -> int:
    """The cells that such a piece would attack from there."""
    if kind == PAWN:
        return pawn_attacks(cell, side)
    if kind == KNIGHT:
        return KNIGHT_ATTACKS[cell & 63]
    if kind == KING:
        return king_attacks(cell)
    cells = 0
    if kind != ROOK:
        cells = bishop_attacks(cell, occupied(p))
    if kind != BISHOP:
        cells |= rook_attacks(cell, occupied(p))
    return cells


def attackers_through(p: Words, cell: int, blockers: int) -> int:
    """Of both sides."""
    pawns = pawn_attacks(cell, BLACK) & p[SIDES + WHITE] | pawn_attacks(cell, WHITE) & p[SIDES + BLACK]
    return (
        pawns & p[PAWN]
        | KNIGHT_ATTACKS[cell & 63] & p[KNIGHT]
        | KING_ATTACKS[cell & 63] & p[KING]
        | bishop_attacks(cell, blockers) & (p[BISHOP] | p[QUEEN])
        | rook_attacks(cell, blockers) & (p[ROOK] | p[QUEEN])
    )


def attackers(p: Words, cell: int, side: int) -> int:
    """A side's pieces that attack a cell."""
    return attackers_through(p, cell, occupied(p)) & p[SIDES + side]


def is_in_check(p: Words, side: int) -> bool:
    """Is that side's king attacked?"""
    return attackers(p, king_of(p, side), side ^ 1) != 0


def pawn_moves(p: Words, cell: int, side: int) -> int:
    """Where a pawn can step or capture, whether or not that leaves its king in check."""
    forward, empty = 8 - 16 * side, ~occupied(p)
    cells = 1 << (cell + forward & 63) & empty
    if cells != 0 and cell >> 3 == 1 + 5 * side:
        cells |= 1 << cell + 2 * forward & empty
    return cells | pawn_attacks(cell, side) & (p[SIDES + (side ^ 1)] | p[PASSANT] * (p[TURN] == side))


def castling_moves(p: Words, side: int) -> int:
    """Where a king can go by castling."""
    home, cells = 56 * side, 0
    for corner, between, way in ((7, 0x60, 1), (0, 0x0E, -1)):
        if has(p[RIGHTS], home + corner) and occupied(p) & between << home == 0:
            threats = 0
            for step in range(3):
                threats |= attackers(p, home + 4 + step * way, side ^ 1)
            if threats == 0:
                cells |= 1 << home + 4 + 2 * way
    return cells
