"""Listing and making moves.

Each ply has a frame: its position, a few words for the search, and its moves. A move is made by writing the next
frame, so there is nothing to take back. A move is `from | to << 6 | promotion << 12`.
"""

from adventure.engines.chespel.kernels.bitboard_queries import ahead, left_of, right_of
from adventure.engines.chespel.kernels.bits import (
    BISHOP,
    CASTLED,
    CLOCK,
    IN_CHECK,
    KING,
    KNIGHT,
    LIGHT,
    PASSANT,
    PAWN,
    PLACEMENT,
    POSITION_WORDS,
    QUEEN,
    RIGHTS,
    ROOK,
    SIDES,
    TURN,
    Words,
    attackers_through,
    attacks,
    castling_moves,
    count,
    has,
    is_in_check,
    lowest,
    occupied,
    pawn_attacks,
    side_at,
    type_at,
)
from adventure.engines.chespel.kernels.functions import ONE, value_of
from adventure.engines.chespel.kernels.pointers import beyond, words_at
from adventure.engines.chespel.kernels.slots import FRAME, MOVES
from adventure.engines.toolkit.dice import Dice

LAST_ROWS = 0xFF000000000000FF

_dice = Dice(1)
PIECE_KEYS = [_dice.below(2**64) for _ in range(1024)]


def piece_key(cell: int, kind: int, side: int) -> int:
    """The Zobrist key of a piece on a cell."""
    return PIECE_KEYS[side << 9 | kind << 6 | cell & 1023]


def scrambled(word: int) -> int:
    """With its bits mixed, to be part of a hash."""
    word = (word ^ word >> 32 & 0xFFFFFFFF) * 0x2545F4914F6CDD1D
    return word ^ word >> 29 & 0x7FFFFFFFF


def key_of(p: Words) -> int:
    """The same for positions that count as a repetition. The three words never share a bit."""
    return p[PLACEMENT] ^ scrambled(p[RIGHTS] | p[PASSANT] | p[TURN] << 8)


def toggle(p: Words, cell: int, kind: int, side: int) -> None:
    """Put a piece on a cell or take it off, and keep the hash in step."""
    p[kind] ^= 1 << cell
    p[SIDES + side] ^= 1 << cell
    p[PLACEMENT] ^= piece_key(cell, kind, side)


def add_pawn_moves(p: Words, end: int, cells: int, step: int, promotion: int) -> int:
    """List a move to each cell from *step* behind it. Returns the new end of the list."""
    while cells != 0:
        p[end] = lowest(cells) - step | lowest(cells) << 6 | promotion * has(LAST_ROWS, lowest(cells)) << 12
        end += 1
        cells &= cells - 1
    return end


def add_moves(p: Words, end: int, quiet: bool) -> int:
    """List the captures and new queens from *end* on, or else all the other moves. Returns the list's new end.

    Some may leave the king in check.
    """
    side = p[TURN]
    own, theirs, empty, forward = p[SIDES + side], p[SIDES + (side ^ 1)], ~occupied(p), 8 - 16 * side
    row_ahead = ahead(own & p[PAWN], side)
    steps, prey = row_ahead & empty, theirs | p[PASSANT]
    if quiet:
        end = add_pawn_moves(p, end, steps & ~LAST_ROWS, forward, 0)
        end = add_pawn_moves(p, end, ahead(steps, side) & empty & 0xFF << 24 + 8 * side, 2 * forward, 0)
    if not quiet or row_ahead & LAST_ROWS != 0:
        prey &= LAST_ROWS if quiet else -1
        for kind in range(KNIGHT if quiet else QUEEN, QUEEN if quiet else KING):
            end = add_pawn_moves(p, end, steps & LAST_ROWS, forward, kind)
            end = add_pawn_moves(p, end, left_of(row_ahead) & prey, forward - 1, kind)
            end = add_pawn_moves(p, end, right_of(row_ahead) & prey, forward + 1, kind)
    for kind in range(KNIGHT, KING + 1):
        pieces = own & p[kind]
        while pieces != 0:
            start = lowest(pieces)
            pieces &= pieces - 1
            cells = attacks(p, start, kind, side) & (empty if quiet else theirs)
            if kind == KING and quiet:
                cells |= castling_moves(p, side)
            while cells != 0:
                p[end] = start | lowest(cells) << 6
                end += 1
                cells &= cells - 1
    return end


def list_moves(p: Words) -> int:
    """List every move, including those that leave the king in check. Returns the end of the list."""
    return add_moves(p, add_moves(p, MOVES, False), True)


def pass_turn(p: Words) -> Words:
    """Write the next frame as a null move, and return it."""
    after = beyond(p, FRAME)
    for at in range(POSITION_WORDS):
        after[at] = p[at]
    after[TURN] ^= 1
    after[PASSANT] = after[CLOCK] = 0
    return after


def make_move(p: Words, move: int) -> bool:
    """Returns whether it is legal."""
    start, end, promotion = move & 63, move >> 6 & 63, move >> 12
    side, kind = p[TURN], type_at(p, start)
    after = pass_turn(p)
    if has(occupied(p), end):
        toggle(after, end, type_at(p, end), side ^ 1)
    elif kind != PAWN:
        after[CLOCK] = p[CLOCK] + 1
    toggle(after, start, kind, side)
    toggle(after, end, promotion if promotion != 0 else kind, side)
    after[RIGHTS] &= ~(1 << start | 1 << end)
    if kind == PAWN:
        if has(p[PASSANT], end):
            toggle(after, end ^ 8, PAWN, side ^ 1)
        elif start ^ end == 16 and pawn_attacks(end ^ 8, side) & p[PAWN] & p[SIDES + (side ^ 1)] != 0:
            after[PASSANT] = 1 << (end ^ 8)
    elif kind == KING:
        after[RIGHTS] &= ~(0xFF << 56 * side)
        if abs(start - end) == 2:
            toggle(after, start + 3 if end > start else start - 4, ROOK, side)
            toggle(after, (start + end) >> 1, ROOK, side)
            after[CASTLED] |= 1 << end
    if is_in_check(after, side):
        return False
    after[IN_CHECK] = is_in_check(after, side ^ 1)
    return True


def can_move(p: Words) -> bool:
    """Is there any legal move?"""
    at = list_moves(p) - 1
    while at >= MOVES and not make_move(p, p[at]):
        at -= 1
    return at >= MOVES


def lacks_mating_material(p: Words) -> bool:
    """Can neither side ever mate?"""
    if p[PAWN] | p[ROOK] | p[QUEEN] != 0:
        return False
    on_one_colour = p[BISHOP] & LIGHT == 0 or p[BISHOP] & ~LIGHT == 0
    return count(p[KNIGHT] | p[BISHOP]) <= 1 or (p[KNIGHT] == 0 and on_one_colour)


def is_quiet(p: Words, move: int) -> bool:
    """Is it neither a capture nor a promotion?"""
    targets = occupied(p) | p[PASSANT] * has(p[PAWN], move & 63)
    return (move >> 12 == 0) & (not has(targets, move >> 6 & 63))


def aims_at_king(p: Words, move: int) -> bool:
    """Does the piece that moves give check?"""
    return attacks(p, move >> 6 & 63, type_at(p, move & 63), p[TURN]) & p[KING] & p[SIDES + (p[TURN] ^ 1)] != 0


def loses_material(p: Words, move: int, allowance: int) -> bool:
    """More than the allowance, if both sides go on capturing on its cell, cheapest piece first, while it pays."""
    start, end = move & 63, move >> 6 & 63
    # What the side that has just captured stands to lose by a recapture.
    at_stake = value_of(type_at(p, start)) - (value_of(type_at(p, end)) if has(occupied(p), end) else 0)
    at_stake -= allowance
    if at_stake <= 0:
        return False
    blockers, side, losing = occupied(p) ^ 1 << start, p[TURN] ^ 1, False
    while True:
        able = attackers_through(p, end, blockers) & blockers & p[SIDES + side] & ~(1 << end)
        if able == 0:
            return losing
        kind = PAWN
        while able & p[kind] == 0:
            kind += 1
        losing = not losing
        at_stake = (100 * ONE if kind == KING else value_of(kind)) - at_stake
        if at_stake < (0 if losing else 1):
            return losing
        blockers ^= 1 << lowest(able & p[kind])
        side ^= 1


def count_leaves(p: Words, depth: int) -> int:
    """Perft: how many sequences of legal moves have this length."""
    total = 0
    for at in range(MOVES, list_moves(p)):
        if make_move(p, p[at]):
            total += count_leaves(beyond(p, FRAME), depth - 1) if depth > 1 else 1
    return total


def enter_position(address: int) -> int:
    """Fill in the words that follow from the others, and return the position's key."""
    p = words_at(address)
    p[PLACEMENT], p[IN_CHECK] = 0, is_in_check(p, p[TURN])
    for cell in range(64):
        if has(occupied(p), cell):
            p[PLACEMENT] ^= piece_key(cell, type_at(p, cell), side_at(p, cell))
    return key_of(p)


def enter_perft(address: int, depth: int) -> int:
    """There must be a frame for each ply, and one more."""
    return count_leaves(words_at(address), depth)
