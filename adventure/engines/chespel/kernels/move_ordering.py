"""The order in which the search tries moves. A ranked move is `rank << 16 | move`.

Most positions are settled by their first move or two, so moves are listed in stages: the table's move; captures and
killers; and only then the quiet ones. Captures that lose material come last.
"""

from adventure.engines.chespel.kernels.bitboard_queries import ahead, left_of, map_attacks, pawns_of, right_of
from adventure.engines.chespel.kernels.bits import KING, PAWN, QUEEN, SIDES, TURN, Words, attacks, has, king_of, type_at
from adventure.engines.chespel.kernels.evaluation import nudge
from adventure.engines.chespel.kernels.functions import moves_of, value_of
from adventure.engines.chespel.kernels.moves import LAST_ROWS, add_moves, is_quiet, loses_material
from adventure.engines.chespel.kernels.pointers import short_at
from adventure.engines.chespel.kernels.slots import (
    ARRIVAL,
    ARRIVALS,
    CHECKS,
    END,
    FRAME,
    GAVE_UP,
    HISTORY,
    KILLER,
    MOVES,
    NEXT,
    OLDER_KILLER,
    PLAYED,
    SEQUELS,
    STAGE,
    TAKINGS,
    THREATS,
)

# Quiet moves rank within four times MOST_HISTORY of 0.
MOST_HISTORY = 16384
# For a piece that leaves a pawn's attack. One that walks into it loses twice this.
ESCAPE = 6000
FIRST, CAPTURES, KILLERS, LOSING = 4_000_000, 2_000_000, 1_000_000, -1_000_000
LISTED_FIRST, LISTED_CAPTURES, LISTED_ALL = range(3)


def arrival(p: Words, move: int) -> int:
    """An index for the history tables: which piece of which side goes to which cell."""
    return type_at(p, move & 63) << 7 | p[TURN] << 6 | move >> 6 & 63


def note_move(p: Words, move: int) -> None:
    """Record in the next ply's frame the move that leads to it."""
    p[FRAME + PLAYED], p[FRAME + ARRIVAL] = move, arrival(p, move)


def history_at(p: Words, move: int, record: int) -> int:
    """A quiet move has three records: on its own, after the last move, and after the one before that."""
    if record == 0:
        danger = (p[THREATS] >> (move & 63) & 1) * 2 + (p[THREATS] >> (move >> 6 & 63) & 1)
        return HISTORY + (p[TURN] * 4 + danger) * 4096 + (move & 4095)
    return SEQUELS + ((record - 1) * ARRIVALS + p[ARRIVAL - (record - 1) * FRAME]) * ARRIVALS + arrival(p, move)


def taking_at(p: Words, move: int) -> int:
    """Where a capture's history is kept."""
    return TAKINGS + arrival(p, move) * 8 + type_at(p, move >> 6 & 63)


def is_possible(p: Words, move: int) -> bool:
    """For a move that was found in another position. It may still leave the king in check."""
    start, end = move & 63, move >> 6 & 63
    kind = type_at(p, start)
    promotes = kind == PAWN and has(LAST_ROWS, end)
    if not has(p[SIDES + p[TURN]], start) or promotes != (move >> 12 != 0):
        return False
    return has(moves_of(p, start, kind, p[TURN]), end)


def add_captures(s: Words, p: Words, first: int) -> None:
    """The most valuable victim first."""
    kept = p[END]
    for at in range(kept, add_moves(p, kept, False)):
        move = p[at]
        gain = value_of(type_at(p, move >> 6 & 63)) + value_of(move >> 12) - 32 * type_at(p, move & 63)
        p[kept] = CAPTURES + 4 * gain + (short_at(s, taking_at(p, move)) >> 1) << 16 | move
        kept += move != first
    p[END] = kept


def add_killers(p: Words, first: int) -> None:
    """List the quiet moves that have lately caused a cutoff at this ply, if they can be played here."""
    for age in range(2):
        move = p[KILLER + age]
        if move != first and is_possible(p, move) and is_quiet(p, move):
            p[p[END]] = KILLERS + 1 - age << 16 | move
            p[END] += 1


def give_up_quiet_moves(p: Words) -> None:
    """All but those that give check with the piece that moves."""
    other = p[TURN] ^ 1
    for kind in range(KING):
        p[CHECKS + kind] = attacks(p, king_of(p, other), kind, other)
    p[CHECKS + KING], p[GAVE_UP], kept = 0, 1, p[NEXT]
    for at in range(kept, p[END]):
        move = p[kept] = p[at]
        kept += has(p[CHECKS + type_at(p, move & 63)], move >> 6 & 63) | (not is_quiet(p, move & 0xFFFF))
    p[END] = kept


def add_quiet_moves(s: Words, p: Words, first: int) -> None:
    """List and rank the moves that capture nothing."""
    kept, other = p[END], p[TURN] ^ 1
    row_ahead = ahead(pawns_of(p, other), other)
    guarded = left_of(row_ahead) | right_of(row_ahead)
    for at in range(kept, add_moves(p, kept, True)):
        move = p[at]
        if p[GAVE_UP] != 0 and not has(p[CHECKS + type_at(p, move & 63)], move >> 6 & 63):
            continue
        rank = ESCAPE * (not has(p[PAWN], move & 63)) * (has(guarded, move & 63) - 2 * has(guarded, move >> 6 & 63))
        for record in range(3):
            rank += short_at(s, history_at(p, move, record))
        p[kept] = (2 * LOSING if 0 < move >> 12 < QUEEN else rank) << 16 | move
        kept += (move != first) & (move != p[KILLER]) & (move != p[OLDER_KILLER])
    p[END] = kept


def start_moves(p: Words, first: int) -> None:
    """Begin listing a position's moves, with *first* if it can be played."""
    p[STAGE], p[GAVE_UP], p[NEXT], p[END], p[THREATS] = LISTED_FIRST, 0, MOVES, MOVES, 0
    if is_possible(p, first):
        p[MOVES] = FIRST << 16 | first
        p[END] += 1


def pick_move(p: Words) -> int:
    """Bring the best of the rest to the next place, and return it."""
    at = p[NEXT]
    # Each carries its place in its low bits, so that finding the best takes no branch.
    best = p[at] << 9 | at
    for other in range(at + 1, p[END]):
        best = max(best, p[other] << 9 | other)
    p[best & 511] = p[at]
    p[at] = best >> 9
    return best >> 9


def note_threats(p: Words) -> None:
    """Work out, once, which cells the opponent attacks."""
    if p[THREATS] == 0:
        p[THREATS] = map_attacks(p, p[TURN] ^ 1)


def next_move(s: Words, p: Words, first: int) -> int:
    """A ranked move, or 0 when there are no more."""
    while True:
        ranked = pick_move(p) if p[NEXT] < p[END] else 0
        if p[STAGE] == LISTED_FIRST and ranked == 0:
            add_captures(s, p, first)
            add_killers(p, first)
            p[STAGE] = LISTED_CAPTURES
        elif p[STAGE] == LISTED_CAPTURES and ranked <= 0:
            note_threats(p)
            add_quiet_moves(s, p, first)
            p[STAGE] = LISTED_ALL
        elif KILLERS + 1 < ranked >> 16 < FIRST and loses_material(p, ranked & 0xFFFF, 0):
            p[p[NEXT]] += LOSING - CAPTURES << 16
        else:
            p[NEXT] += 1
            return ranked


def bonus_for(depth: int) -> int:
    """How much a cutoff at this depth adds to a move's history."""
    return min(340 * depth - 130, 2600)


def credit_quiet_move(s: Words, p: Words, move: int, bonus: int) -> None:
    """Add a bonus, which may be negative, to each of a move's histories."""
    note_threats(p)
    for record in range(3):
        nudge(s, history_at(p, move, record), bonus, MOST_HISTORY)


def credit_gain(s: Words, p: Words, move: int, thousandths: int) -> None:
    """A quiet move has changed the evaluation by so many thousandths of a pawn."""
    note_threats(p)
    nudge(s, history_at(p, move, 0), max(-800, min(800, 2 * thousandths)), MOST_HISTORY)


def credit_last_move(s: Words, p: Words, depth: int) -> None:
    """It has refuted the other side's move, which those before it failed to do."""
    last = p[NEXT] - 1
    was_quiet = is_quiet(p, p[last] & 0xFFFF)
    if was_quiet and p[last] & 0xFFFF != p[KILLER]:
        p[OLDER_KILLER], p[KILLER] = p[KILLER], p[last] & 0xFFFF
    for at in range(MOVES, last + 1):
        move, bonus = p[at] & 0xFFFF, bonus_for(depth) if at == last else -bonus_for(depth)
        if not is_quiet(p, move):
            nudge(s, taking_at(p, move), bonus, MOST_HISTORY)
        elif was_quiet:
            credit_quiet_move(s, p, move, bonus)
