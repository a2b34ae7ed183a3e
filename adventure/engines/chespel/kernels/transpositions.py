"""The transposition table, which has buckets of two entries.

An entry's first word is the top of a key over the evaluation's score. Its second, which is what is `known`, is
`score << 32 | age << 26 | bound << 24 | depth << 16 | move`.
"""

from adventure.engines.chespel.kernels.bits import CASTLED, PLACEMENT, RIGHTS, TURN, Words, has, occupied, type_at
from adventure.engines.chespel.kernels.functions import LARGEST
from adventure.engines.chespel.kernels.moves import key_of, piece_key, scrambled
from adventure.engines.chespel.kernels.pointers import beyond, fetch_ahead, words_at
from adventure.engines.chespel.kernels.slots import AGE, BUCKETS, INFINITY, ME, TABLE

STATIC_BITS = 2**26 - 1
AT_LEAST, AT_MOST, EXACTLY = 1, 2, 3


def table_key(s: Words, p: Words) -> int:
    """A position's key. It covers who has castled and which side `me` is, since a program may score both."""
    return key_of(p) ^ scrambled(p[CASTLED] | s[ME] << 20)


def expect_move(s: Words, p: Words, move: int) -> None:
    """Start to fetch the entry of the position after it. For a move that changes a right, this guesses wrong."""
    start, end, side = move & 63, move >> 6 & 63, p[TURN]
    key = p[PLACEMENT] ^ piece_key(start, type_at(p, start), side) ^ piece_key(end, type_at(p, start), side)
    key ^= piece_key(end, type_at(p, end), side ^ 1) * has(occupied(p), end)
    key ^= scrambled(p[RIGHTS] | (side ^ 1) << 8) ^ scrambled(p[CASTLED] | s[ME] << 20)
    fetch_ahead(beyond(s, TABLE + 4 * (key & BUCKETS - 1)))


def known_depth(known: int) -> int:
    """The depth to which an entry was searched."""
    return known >> 16 & 255


def known_score(known: int, ply: int) -> int:
    """An entry's score, with a mate counted from the root again."""
    score = known >> 32
    return score - ply * ((score > LARGEST) - (score < -LARGEST))


def settles(known: int, score: int, beta: int) -> bool:
    """Does this entry show on which side of beta the true score lies?"""
    return known >> 24 & (AT_LEAST if score >= beta else AT_MOST) != 0


def known_in(entry: Words, key: int) -> int:
    """0 if the entry is another position's."""
    return entry[1] if (entry[0] ^ key) & ~STATIC_BITS == 0 else 0


def static_in(entry: Words) -> int:
    """The evaluation's own score in an entry."""
    return (entry[0] & STATIC_BITS) - INFINITY


def entry_for(s: Words, key: int) -> Words:
    """The entry that has this key, or else the one to give up for it: the older, or the shallower."""
    first = beyond(s, TABLE + 4 * (key & BUCKETS - 1))
    second = beyond(first, 2)
    if known_in(first, key) != 0:
        return first
    if known_in(second, key) != 0:
        return second
    first_worth = known_depth(first[1]) - 4 * (s[AGE] - (first[1] >> 26) & 63)
    second_worth = known_depth(second[1]) - 4 * (s[AGE] - (second[1] >> 26) & 63)
    return first if first_worth <= second_worth else second


def remember(s: Words, key: int, static: int, score: int, bound: int, depth: int, move: int, ply: int) -> None:
    """Store what a search found, unless a much deeper one is there."""
    entry = entry_for(s, key)
    known = known_in(entry, key)
    if bound != EXACTLY and depth + 3 < known_depth(known):
        return
    # A mate is stored by its distance from here, not from the root.
    score += ply * ((score > LARGEST) - (score < -LARGEST))
    entry[0] = key & ~STATIC_BITS | static + INFINITY
    entry[1] = score << 32 | s[AGE] << 26 | bound << 24 | depth << 16 | (move if move != 0 else known & 0xFFFF)


def enter_remembered_move(address: int, position: int) -> int:
    """0 if there is none. It may be illegal."""
    s = words_at(address)
    key = table_key(s, words_at(position))
    return known_in(entry_for(s, key), key) & 0xFFFF
