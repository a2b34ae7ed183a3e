"""Principal variation search below the root. `searcher.py` has the root and the clock.

Scores are thousandths, for the side to move. The evaluation is always asked about the engine's own side, and negated
on the other's turn, so a lopsided one still makes a zero-sum game. `s` is the words that a whole search shares.
"""

import math

from adventure.engines.chespel.kernels.bits import (
    CASTLED,
    CLOCK,
    IN_CHECK,
    KING,
    PAWN,
    QUEEN,
    SIDES,
    TURN,
    Words,
    attacks,
    has,
    king_of,
    type_at,
)
from adventure.engines.chespel.kernels.functions import LARGEST, ONE, value_of
from adventure.engines.chespel.kernels.moves import (
    FRAME,
    MOVES,
    can_move,
    is_quiet,
    key_of,
    lacks_mating_material,
    list_moves,
    loses_material,
    make_move,
    pass_turn,
    scrambled,
)
from adventure.engines.chespel.kernels.pointers import beyond, call_evaluation, read_afresh, words_at

DEEPEST = 100
# Mate in n plies scores MATE - n. Anything beyond LARGEST is a mate.
MATE = LARGEST + 1000
INFINITY = MATE + 1

# The search's words in a frame. PLAYED is the move that led to it, or 0 after a pass, and ARRIVAL is
# that move's piece and cell.
STATIC, KILLER, OLDER_KILLER, PLAYED, ARRIVAL = range(16, 21)
# For each type, the cells from which it would give check.
CHECKS = 21

# The shared words. PAWN_WORTH is what the evaluation pays for a pawn, or 0 if it does not care for material.
STOP, NODES, ME, EVALUATION, PAWN_WORTH, AGE = range(6)
# The key at each ply. Before the root's come those of the game, as far back as the fifty-move rule lets them matter.
REMEMBERED = 100
KEYS = 8 + REMEMBERED
HISTORY = KEYS + DEEPEST + 4
# How well each arrival has done after each other one: first as a reply, then as a follow-up to one's own.
ARRIVALS = 6 * 64
SEQUELS = HISTORY + 2 * 4096
FRAMES = SEQUELS + 2 * ARRIVALS * ARRIVALS
# The transposition table has buckets of two entries. An entry's first word is the top of a key over the static
# score, and its second is `score << 32 | age << 26 | bound << 24 | depth << 16 | move`.
TABLE = (FRAMES + (DEEPEST + 4) * FRAME) // 8 * 8
BUCKETS = 2**18
SHARED_WORDS = TABLE + 4 * BUCKETS
STATIC_BITS = 2**26 - 1
AT_LEAST, AT_MOST, EXACTLY = 1, 2, 3

# The order of moves. Quiet ones lie within a few times MOST_HISTORY of 0.
MOST_HISTORY = 16384
FIRST, CAPTURES, KILLERS, LAST = 4_000_000, 2_000_000, 1_000_000, -1_000_000
LOGARITHMS = [round(22 * math.log(max(number, 1))) for number in range(64)]


def static_score(s: Words, p: Words) -> int:
    score = call_evaluation(s[EVALUATION], p, s[ME])
    return score if p[TURN] == s[ME] else -score


def margin(s: Words, hundredths: int) -> int:
    """So many hundredths of a pawn. With no measure of a pawn, nothing is pruned by its score."""
    return s[PAWN_WORTH] * hundredths // 100 if s[PAWN_WORTH] > 0 else 4 * INFINITY


def has_pieces(p: Words) -> bool:
    return p[SIDES + p[TURN]] & ~(p[PAWN] | p[KING]) != 0


def table_key(s: Words, p: Words) -> int:
    return key_of(p) ^ scrambled(p[CASTLED] | s[ME] << 20)


def entry_for(s: Words, key: int) -> Words:
    """The entry that has this key, or else the one to give up for it: the first is kept for deep searches."""
    first = beyond(s, TABLE + 4 * (key & BUCKETS - 1))
    second = beyond(first, 2)
    if (first[0] ^ key) & ~STATIC_BITS == 0:
        return first
    if (second[0] ^ key) & ~STATIC_BITS == 0:
        return second
    is_stale = first[1] >> 26 & 63 != s[AGE]
    return first if is_stale or first[1] >> 16 & 255 <= second[1] >> 16 & 255 else second


def remember(s: Words, key: int, static: int, score: int, bound: int, depth: int, move: int, ply: int) -> None:
    entry = entry_for(s, key)
    if (entry[0] ^ key) & ~STATIC_BITS == 0:
        if bound != EXACTLY and depth + 3 < entry[1] >> 16 & 255:
            return
        move = move if move != 0 else entry[1] & 0xFFFF
    # A mate is stored by its distance from here, not from the root.
    score += ply * ((score > LARGEST) - (score < -LARGEST))
    entry[0] = key & ~STATIC_BITS | static + INFINITY
    entry[1] = score << 32 | s[AGE] << 26 | bound << 24 | depth << 16 | move


def remembered_score(known: int, ply: int) -> int:
    score = known >> 32
    return score - ply * ((score > LARGEST) - (score < -LARGEST))


def settles(known: int, score: int, beta: int) -> bool:
    """Does this entry show on which side of beta the true score lies?"""
    return known >> 24 & (AT_LEAST if score >= beta else AT_MOST) != 0


def arrival(p: Words, move: int) -> int:
    return type_at(p, move & 63) << 6 | move >> 6 & 63


def history_at(p: Words, move: int, record: int) -> int:
    """A quiet move has three records: on its own, after the last move, and after the one before that."""
    if record == 0:
        return HISTORY + p[TURN] * 4096 + (move & 4095)
    return SEQUELS + ((record - 1) * ARRIVALS + p[ARRIVAL - (record - 1) * FRAME]) * ARRIVALS + arrival(p, move)


def note_move(p: Words, move: int) -> None:
    p[FRAME + PLAYED], p[FRAME + ARRIVAL] = move, arrival(p, move)


def rank_moves(p: Words, end: int, first: int) -> None:
    """Put each move's rank in the bits above it. Plain quiet moves get 0, since most searches never reach them."""
    for at in range(MOVES, end):
        move = p[at]
        if move == first:
            rank = FIRST
        elif not is_quiet(p, move):
            rank = CAPTURES + 8 * (type_at(p, move >> 6 & 63) + (move >> 12)) - type_at(p, move & 63)
            if 0 < move >> 12 < QUEEN:
                rank = LAST
        elif move == p[KILLER]:
            rank = KILLERS + 1
        elif move == p[OLDER_KILLER]:
            rank = KILLERS
        else:
            rank = 0
        p[at] = rank << 16 | move


def rank_quiet_moves(s: Words, p: Words, start: int, end: int) -> None:
    for at in range(start, end):
        move = p[at]
        if move >> 16 == 0:
            p[at] |= s[history_at(p, move, 0)] + s[history_at(p, move, 1)] + s[history_at(p, move, 2)] << 16


def pick_move(p: Words, at: int, end: int) -> int:
    """Bring the best of the rest to this place, and return it with its rank."""
    # Each carries its place in its low bits, so that finding the best takes no branch.
    best = p[at] << 9 | at
    for other in range(at + 1, end):
        best = max(best, p[other] << 9 | other)
    p[best & 511] = p[at]
    p[at] = best >> 9
    return best >> 9


def credit_quiet_move(s: Words, p: Words, at: int, depth: int) -> None:
    """It has refuted the last move, which those before it failed to do."""
    move, bonus = p[at] & 0xFFFF, min(160 * depth - 60, 1600)
    if move != p[KILLER]:
        p[OLDER_KILLER], p[KILLER] = p[KILLER], move
    for tried in range(MOVES, at + 1):
        if is_quiet(p, p[tried] & 0xFFFF):
            for record in range(3):
                place = history_at(p, p[tried], record)
                s[place] += (bonus if tried == at else -bonus) - s[place] * bonus // MOST_HISTORY


def is_drawn(s: Words, p: Words, ply: int) -> bool:
    """A position that has come up once before counts, since it could be made to come up again."""
    key = s[KEYS + ply] = key_of(p)
    if p[CLOCK] >= REMEMBERED:
        return p[IN_CHECK] == 0 or can_move(p)
    back = 4
    while back <= p[CLOCK]:
        if s[KEYS + ply - back] == key:
            return True
        back += 2
    return False


def quiesce(s: Words, p: Words, alpha: int, beta: int, ply: int) -> int:
    """Play out captures and answers to check, until the position is fit to be judged."""
    s[NODES] += 1
    if read_afresh(s, STOP) != 0 or lacks_mating_material(p):
        return 0
    if ply >= DEEPEST:
        return static_score(s, p)
    key, in_check, best_move = table_key(s, p), p[IN_CHECK] != 0, 0
    entry = entry_for(s, key)
    known = entry[1] if (entry[0] ^ key) & ~STATIC_BITS == 0 else 0
    if beta - alpha == 1 and settles(known, remembered_score(known, ply), beta):
        return remembered_score(known, ply)
    static, best = -INFINITY, ply - MATE
    if not in_check:
        static = best = (entry[0] & STATIC_BITS) - INFINITY if known != 0 else static_score(s, p)
    if best < beta:
        alpha = max(alpha, best)
        after, end = beyond(p, FRAME), list_moves(p, in_check)
        rank_moves(p, end, known & 0xFFFF)
        for at in range(MOVES, end):
            move = pick_move(p, at, end) & 0xFFFF
            if not in_check and move >> 12 == 0 and s[PAWN_WORTH] > 0:
                hope = static + margin(s, 250 + 120 * value_of(type_at(p, move >> 6 & 63)) // ONE)
                if hope <= alpha:
                    # The bound that is returned must allow for what was not tried.
                    best = max(best, hope)
                    continue
                if loses_material(p, move):
                    continue
            if not make_move(p, move):
                continue
            note_move(p, move)
            score = -quiesce(s, after, -beta, -alpha, ply + 1)
            best = max(best, score)
            if score > alpha:
                alpha, best_move = score, move
                if score >= beta:
                    break
    if read_afresh(s, STOP) == 0:
        remember(s, key, static, best, AT_LEAST if best >= beta else AT_MOST, 0, best_move, ply)
    return best


def is_hopeless(s: Words, p: Words, tried: int, alpha: int, depth: int, improving: bool) -> bool:
    """Near the leaves: are the quiet moves that are left unlikely to matter?"""
    is_late = tried >= (4 + depth * depth) * (2 if improving else 1)
    return depth <= 6 and (is_late or p[STATIC] + margin(s, 90 + 90 * depth) <= alpha)


def drop_quiet_moves(p: Words, start: int, end: int) -> int:
    """All but those that give check with the piece that moves. Returns the list's new end."""
    other = p[TURN] ^ 1
    for kind in range(KING):
        p[CHECKS + kind] = attacks(p, king_of(p, other), kind, other)
    p[CHECKS + KING], kept = 0, start
    for at in range(start, end):
        move = p[kept] = p[at]
        kept += has(p[CHECKS + type_at(p, move & 63)], move >> 6 & 63) | (not is_quiet(p, move & 0xFFFF))
    return kept


def reduction(ranked: int, tried: int, depth: int, is_principal: bool, improving: bool) -> int:
    """By how many plies a late move's search is first cut short."""
    plies = (LOGARITHMS[min(depth, 63)] * LOGARITHMS[min(tried, 63)] + 700) >> 10
    rank = ranked >> 16
    plies += (not improving) - is_principal - (1 if rank >= KILLERS else max(-2, min(2, rank + 4096 >> 13)))
    return max(0, min(plies, depth - 2))


def search(s: Words, p: Words, alpha: int, beta: int, depth: int, ply: int) -> int:
    """*ply* is 1 or more. Once the search is stopped, what it returns means nothing."""
    if is_drawn(s, p, ply) or lacks_mating_material(p):
        return 0
    in_check, is_principal = p[IN_CHECK] != 0, beta - alpha > 1
    depth = min(depth + in_check, DEEPEST)
    if depth <= 0 or ply >= DEEPEST:
        # Looking for stalemate is too slow to do at every leaf.
        if not in_check and (is_principal or not has_pieces(p)) and not can_move(p):
            return 0
        return quiesce(s, p, alpha, beta, ply)
    s[NODES] += 1
    alpha, beta = max(alpha, ply - MATE), min(beta, MATE - ply - 1)
    if alpha >= beta or read_afresh(s, STOP) != 0:
        return alpha

    key = table_key(s, p)
    entry = entry_for(s, key)
    known = entry[1] if (entry[0] ^ key) & ~STATIC_BITS == 0 else 0
    score = remembered_score(known, ply)
    if not is_principal and known >> 16 & 255 >= depth and p[CLOCK] < 90 and settles(known, score, beta):
        return score
    static = -INFINITY
    if not in_check:
        static = (entry[0] & STATIC_BITS) - INFINITY if known != 0 else static_score(s, p)
    p[STATIC] = static
    improving = ply < 3 or static > p[STATIC - 2 * FRAME]
    after = beyond(p, FRAME)
    after[KILLER] = after[OLDER_KILLER] = 0

    if not is_principal and not in_check and abs(beta) < LARGEST and has_pieces(p):
        guess = score if abs(score) < LARGEST and settles(known, score, static) else static
        if depth <= 6 and guess - margin(s, 80 * depth - 50 * improving) >= beta:
            return guess
        # If even a pass leaves us ahead, a move will too.
        if depth >= 3 and guess >= beta and p[PLAYED] != 0 and s[PAWN_WORTH] > 0:
            pass_turn(p)
            after[PLAYED] = after[ARRIVAL] = 0
            cut = 3 + depth // 4 + min(2, (guess - beta) // (2 * s[PAWN_WORTH]))
            score = -search(s, after, -beta, 1 - beta, depth - 1 - cut, ply + 1)
            if score >= beta:
                return score if score < LARGEST else beta
    if depth >= 5 and known & 0xFFFF == 0:
        depth -= 1

    end = list_moves(p, True)
    rank_moves(p, end, known & 0xFFFF)
    best, best_move, tried, at = -INFINITY, 0, 0, MOVES
    may_prune, has_dropped, has_ranked = not is_principal and not in_check and s[PAWN_WORTH] > 0, False, False
    while at < end:
        if may_prune and not has_dropped and best > -LARGEST and is_hopeless(s, p, tried, alpha, depth, improving):
            end, has_dropped = drop_quiet_moves(p, at, end), True
            best = max(best, min(alpha, static + margin(s, 90 * depth)))
            continue
        ranked = pick_move(p, at, end)
        move = ranked & 0xFFFF
        if ranked >> 16 == 0 and not has_ranked:
            rank_quiet_moves(s, p, at, end)
            has_ranked = True
            continue
        if CAPTURES - 8 <= ranked >> 16 < FIRST and loses_material(p, move):
            p[at] = KILLERS - 1 << 16 | move
            continue
        at += 1
        if not make_move(p, move):
            continue
        tried += 1
        note_move(p, move)
        cut = 0
        if tried > 1 and not in_check and after[IN_CHECK] == 0 and ranked >> 16 < CAPTURES - 8:
            is_shallow = depth <= (4 if is_quiet(p, move) else 2)
            if may_prune and best > -LARGEST and is_shallow and loses_material(p, move):
                continue
            cut = reduction(ranked, tried, depth, is_principal, improving)
        if tried > 1:
            score = -search(s, after, -alpha - 1, -alpha, depth - 1 - cut, ply + 1)
            if score > alpha and cut > 0:
                score = -search(s, after, -alpha - 1, -alpha, depth - 1, ply + 1)
        if tried == 1 or (is_principal and score > alpha):
            score = -search(s, after, -beta, -alpha, depth - 1, ply + 1)
        if read_afresh(s, STOP) != 0:
            return 0
        best = max(best, score)
        if score > alpha:
            alpha, best_move = score, move
            if score >= beta:
                if is_quiet(p, move):
                    credit_quiet_move(s, p, at - 1, depth)
                break
    if tried == 0:
        return ply - MATE if in_check else 0
    remember(
        s, key, static, best, AT_LEAST if best >= beta else EXACTLY if best_move else AT_MOST, depth, best_move, ply
    )
    return best


def enter_search(address: int, move: int, alpha: int, beta: int, depth: int) -> int:
    """The score of a legal move from the first frame, searched to *depth* plies with itself."""
    s = words_at(address)
    after = beyond(s, FRAMES + FRAME)
    make_move(beyond(s, FRAMES), move)
    note_move(beyond(s, FRAMES), move)
    return -search(s, after, -beta, -alpha, depth - 1, 1)


def enter_static_score(address: int, position: int) -> int:
    s = words_at(address)
    return call_evaluation(s[EVALUATION], words_at(position), s[ME])


def enter_remembered_move(address: int, position: int) -> int:
    """0 if there is none. It may be illegal."""
    s = words_at(address)
    key = table_key(s, words_at(position))
    entry = entry_for(s, key)
    return entry[1] & 0xFFFF if (entry[0] ^ key) & ~STATIC_BITS == 0 else 0
