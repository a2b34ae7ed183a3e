"""Questions about one piece or cell, answered for the whole board at once. Only machine code runs these."""

from adventure.engines.chespel.kernels.bits import (
    ATTACKED,
    ATTACKED_TWICE,
    BISHOP,
    COLUMN_A,
    KING,
    KNIGHT,
    PAWN,
    QUEEN,
    ROOK,
    SIDES,
    WHITE,
    Words,
    attacks,
    bishop_attacks,
    king_attacks,
    king_of,
    lowest,
    occupied,
    rook_attacks,
)

NOT_COLUMN_A = ~COLUMN_A
NOT_COLUMN_H = ~(COLUMN_A << 7)


def ahead(cells: int, side: int) -> int:
    """The cells one step forward, for that side."""
    return cells << 8 if side == WHITE else cells >> 8 & 0x00FFFFFFFFFFFFFF


def left_of(cells: int) -> int:
    """The cells one step towards column a."""
    return cells >> 1 & NOT_COLUMN_H


def right_of(cells: int) -> int:
    """The cells one step towards column h."""
    return cells << 1 & NOT_COLUMN_A


def stepped(pawns: int, step: int) -> int:
    """None may step off the board."""
    return pawns << max(step, 0) >> max(-step, 0)


def all_ahead(pawns: int, side: int) -> int:
    """No pawn stands on the last row, so no sign is shifted in."""
    up, down = pawns << 8, pawns >> 8
    for step in (8, 16, 32):
        up, down = up | up << step, down | down >> step
    return up if side == WHITE else down


def pawns_of(p: Words, side: int) -> int:
    """A side's pawns."""
    return p[PAWN] & p[SIDES + side]


def columns_of(pawns: int) -> int:
    """Every cell of the columns that these stand in."""
    return pawns | all_ahead(pawns, 0) | all_ahead(pawns, 1)


def open_columns(p: Words) -> int:
    """The cells of the columns with no pawn."""
    return ~columns_of(p[PAWN])


def half_open_columns(p: Words, side: int) -> int:
    """The cells of the columns that have only the other side's pawns."""
    return columns_of(p[PAWN]) & ~columns_of(pawns_of(p, side))


def doubled_pawns(p: Words, side: int) -> int:
    """A side's pawns that share a column with another of its own."""
    own = pawns_of(p, side)
    return own & (all_ahead(own, 0) | all_ahead(own, 1))


def isolated_pawns(p: Words, side: int) -> int:
    """A side's pawns with none of its own in the columns beside."""
    own = pawns_of(p, side)
    return own & ~(left_of(columns_of(own)) | right_of(columns_of(own)))


def passed_pawns(p: Words, side: int) -> int:
    """A side's pawns with no enemy pawn ahead, in their column or beside it."""
    barred = all_ahead(pawns_of(p, side ^ 1), side ^ 1)
    return pawns_of(p, side) & ~(barred | left_of(barred) | right_of(barred))


def pinned_pieces(p: Words, side: int) -> int:
    """A side's pieces that shield its king from a rook, a bishop or a queen."""
    king, blockers, pinned = king_of(p, side), occupied(p), 0
    theirs = p[SIDES + (side ^ 1)]
    # Those that would attack the king if none of its own side were in the way.
    pinners = rook_attacks(king, theirs) & theirs & (p[ROOK] | p[QUEEN])
    while pinners != 0:
        pinned |= rook_attacks(king, blockers) & rook_attacks(lowest(pinners), blockers)
        pinners &= pinners - 1
    pinners = bishop_attacks(king, theirs) & theirs & (p[BISHOP] | p[QUEEN])
    while pinners != 0:
        pinned |= bishop_attacks(king, blockers) & bishop_attacks(lowest(pinners), blockers)
        pinners &= pinners - 1
    return pinned & p[SIDES + side]


def map_attacks(p: Words, side: int) -> int:
    """Fill in the side's two maps, and return the first."""
    row_ahead, near_king = ahead(pawns_of(p, side), side), king_attacks(king_of(p, side))
    left, right = left_of(row_ahead), right_of(row_ahead)
    once, twice = left | right | near_king, left & right | (left | right) & near_king
    for kind in range(KNIGHT, KING):
        pieces = p[kind] & p[SIDES + side]
        while pieces != 0:
            cells = attacks(p, lowest(pieces), kind, side)
            once, twice = once | cells, twice | once & cells
            pieces &= pieces - 1
    p[ATTACKED + side], p[ATTACKED_TWICE + side] = once, twice
    return once


def attacked_cells(p: Words, side: int) -> int:
    """The cells that a side attacks. The attack maps must have been made."""
    return p[ATTACKED + side]


def twice_attacked_cells(p: Words, side: int) -> int:
    """The cells that a side attacks at least twice. The attack maps must have been made."""
    return p[ATTACKED_TWICE + side]
