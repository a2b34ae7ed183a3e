"""Principal variation search below the root. `searcher.py` has the root and the clock.

It is alpha-beta in which only the first move gets a full window. The others get a null window, and late ones less depth
too, and are searched again if they turn out better. The transposition table may settle a position, and otherwise gives
the first move. Null moves and margins on the static score prune, a move that stands alone is extended, and at depth 0
`quiesce` plays out the captures. An exhaustive search neither prunes nor reduces.
"""

import math

from adventure.engines.chespel.kernels.bits import CLOCK, IN_CHECK, KING, PAWN, SIDES, TURN, Words, count, type_at
from adventure.engines.chespel.kernels.evaluation import corrected, learn_error, margin, static_score
from adventure.engines.chespel.kernels.functions import LARGEST, ONE, value_of
from adventure.engines.chespel.kernels.move_ordering import (
    KILLERS,
    LOSING,
    add_captures,
    bonus_for,
    credit_gain,
    credit_last_move,
    credit_quiet_move,
    give_up_quiet_moves,
    next_move,
    note_move,
    pick_move,
    start_moves,
)
from adventure.engines.chespel.kernels.moves import (
    aims_at_king,
    can_move,
    is_quiet,
    key_of,
    lacks_mating_material,
    loses_material,
    make_move,
    pass_turn,
)
from adventure.engines.chespel.kernels.pointers import beyond, read_afresh, words_at
from adventure.engines.chespel.kernels.slots import (
    ARRIVAL,
    DEEPEST,
    END,
    EXHAUSTIVE,
    FRAME,
    FRAMES,
    GAVE_UP,
    INFINITY,
    KEYS,
    KILLER,
    MATE,
    NEXT,
    NODES,
    OLDER_KILLER,
    PAWN_WORTH,
    PLAYED,
    REFUTED,
    REMEMBERED,
    SKIPPED,
    STATIC,
    STOP,
)
from adventure.engines.chespel.kernels.transpositions import (
    AT_LEAST,
    AT_MOST,
    EXACTLY,
    entry_for,
    expect_move,
    known_depth,
    known_in,
    known_score,
    remember,
    settles,
    static_in,
    table_key,
)

# A late move's search is cut by the product of two of these, in 1024ths of a ply.
LOGARITHMS = [round(21 * math.log(max(number, 1))) for number in range(64)]
# From this depth a null move is verified however many pieces there are.
ALWAYS_VERIFIED = 12
# As the move to be skipped, it leaves none out, but makes the search try moves and not trust margins or the table.
NO_MOVE = -1


def has_pieces(p: Words) -> bool:
    """Has the side to move more than its king and pawns?"""
    return p[SIDES + p[TURN]] & ~(p[PAWN] | p[KING]) != 0


def may_be_in_zugzwang(p: Words) -> bool:
    """With two pieces or fewer beside its king and pawns, every move may do a side harm."""
    return count(p[SIDES + p[TURN]] & ~(p[PAWN] | p[KING])) <= 2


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


def best_guess(known: int, standing: int, ply: int) -> int:
    """The table's score, if it shows that the evaluation errs that way."""
    score = known_score(known, ply)
    return score if abs(score) < LARGEST and settles(known, score, standing) else standing


def next_capture(p: Words) -> int:
    """The best ranked move that is left, or 0."""
    if p[NEXT] == p[END]:
        return 0
    ranked = pick_move(p)
    p[NEXT] += 1
    return ranked


def quiesce(s: Words, p: Words, alpha: int, beta: int, ply: int) -> int:
    """Play out captures and answers to check, until the position is fit to be judged."""
    s[NODES] += 1
    if read_afresh(s, STOP) != 0 or lacks_mating_material(p):
        return 0
    if ply >= DEEPEST:
        return static_score(s, p)
    key, in_check, best_move = table_key(s, p), p[IN_CHECK] != 0, 0
    entry = entry_for(s, key)
    known = known_in(entry, key)
    if beta - alpha == 1 and settles(known, known_score(known, ply), beta):
        return known_score(known, ply)
    static, standing, best = -INFINITY, -INFINITY, ply - MATE
    if not in_check:
        static = static_in(entry) if known != 0 else static_score(s, p)
        standing = best = corrected(s, p, static)
        if s[PAWN_WORTH] > 0:
            best = best_guess(known, standing, ply)
    if best < beta:
        alpha, after, may_prune = max(alpha, best), beyond(p, FRAME), s[PAWN_WORTH] > 0
        start_moves(p, 0)
        if not in_check:
            add_captures(s, p, 0)
        while True:
            move = (next_move(s, p, 0) if in_check else next_capture(p)) & 0xFFFF
            if move == 0 or (may_prune and in_check and best > -LARGEST and is_quiet(p, move)):
                break
            expect_move(s, p, move)
            if may_prune and not in_check and move >> 12 == 0:
                hope = standing + margin(s, 100 + 110 * value_of(type_at(p, move >> 6 & 63)) // ONE)
                if hope <= alpha:
                    # The bound that is returned must allow for what was not tried.
                    best = max(best, hope)
                    continue
                if loses_material(p, move, 0):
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


def lateness(tried: int, depth: int) -> int:
    """The base of a late move's reduction, which grows with the depth and the moves already tried."""
    return LOGARITHMS[min(depth, 63)] * LOGARITHMS[min(tried, 63)] + 800


def is_hopeless(s: Words, p: Words, tried: int, alpha: int, depth: int, improving: bool) -> bool:
    """Near the leaves: are the quiet moves that are left unlikely to matter?"""
    is_late = 2 * tried >= (4 + depth * depth) * (2 if improving else 1)
    left = max(1, depth - (lateness(tried, depth) >> 10))
    return is_late or (left <= 6 and p[STATIC] + margin(s, 55 + 55 * left) <= alpha)


def is_reckless(p: Words, ranked: int, depth: int) -> bool:
    """Near the leaves: has the move done so badly elsewhere, or does it give away so much, that it is not tried?"""
    move, rank = ranked & 0xFFFF, ranked >> 16
    if depth > 7 or rank > KILLERS + 1:
        return False
    if is_quiet(p, move) and not aims_at_king(p, move):
        return (depth <= 4 and rank < -2500 * depth) or loses_material(p, move, 350 * depth)
    return loses_material(p, move, ONE * depth)


def reduction(ranked: int, tried: int, depth: int, doubts: int) -> int:
    """By how many plies a late move's search is first cut short."""
    rank = ranked >> 16
    promise = 1024 if rank >= KILLERS or rank < LOSING // 2 else max(-2500, min(2500, rank >> 3))
    return max(0, min((lateness(tried, depth) + 300 - promise >> 10) + doubts, depth - 2))


def search(s: Words, p: Words, alpha: int, beta: int, depth: int, ply: int, should_refute: bool) -> int:
    """*ply* is 1 or more. Once the search is stopped, what it returns means nothing."""
    if is_drawn(s, p, ply) or lacks_mating_material(p):
        return 0
    in_check, is_principal, skipped = p[IN_CHECK] != 0, beta - alpha > 1, p[SKIPPED]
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
    known = known_in(entry, key)
    first, before = known & 0xFFFF, known_score(known, ply)
    may_trust = not is_principal and skipped == 0
    if may_trust and known_depth(known) >= depth and p[CLOCK] < 90 and settles(known, before, beta):
        return before
    static = standing = -INFINITY
    if not in_check:
        static = static_in(entry) if known != 0 else static_score(s, p)
        standing = corrected(s, p, static)
    p[STATIC] = standing
    improving = not in_check and (ply < 3 or standing > p[STATIC - 2 * FRAME])
    after, before_it = beyond(p, FRAME), beyond(p, -FRAME)
    after[FRAME + KILLER] = after[FRAME + OLDER_KILLER] = after[FRAME + REFUTED] = after[SKIPPED] = 0
    came_quietly = ply > 1 and p[PLAYED] != 0 and is_quiet(before_it, p[PLAYED])

    may_guess = not in_check and s[PAWN_WORTH] > 0
    may_prune = may_guess and has_pieces(p)
    if may_guess and came_quietly and skipped == 0 and before_it[IN_CHECK] == 0:
        # Both scores include something for having the move.
        gain = margin(s, 32) - standing - before_it[STATIC]
        credit_gain(s, before_it, p[PLAYED], gain * ONE // s[PAWN_WORTH])
    if may_guess and may_trust and abs(beta) < LARGEST:
        guess = best_guess(known, standing, ply)
        if depth <= 7 and guess - margin(s, 42 * depth - 28 * improving) >= beta:
            return (guess + beta) // 2
        # So far behind, only a capture could help.
        if depth <= 3 and guess + margin(s, 110 + 110 * depth) < alpha:
            score = quiesce(s, p, alpha, beta, ply)
            if score <= alpha:
                return score
        # If even a pass leaves us ahead, a move will too.
        if may_prune and depth >= 3 and guess >= beta and p[PLAYED] != 0:
            pass_turn(p)
            after[PLAYED] = after[ARRIVAL] = 0
            cut = 4 + depth // 4 + min(3, 4 * (guess - beta) // (5 * s[PAWN_WORTH]))
            score = -search(s, after, -beta, 1 - beta, depth - 1 - cut, ply + 1, not should_refute)
            # Except in zugzwang, so a shallower search has to find such a move.
            if score >= beta and depth - cut >= 2 and (depth >= ALWAYS_VERIFIED or may_be_in_zugzwang(p)):
                p[SKIPPED] = NO_MOVE
                score = min(score, search(s, p, beta - 1, beta, depth - cut, ply, should_refute))
                p[SKIPPED] = 0
            if score >= beta:
                return score if score < LARGEST else beta
    if depth >= 4 and first == 0 and (is_principal or should_refute) and s[PAWN_WORTH] > 0:
        depth -= 1

    # If nothing else comes near the table's move, it is searched more deeply.
    extension = 0
    is_proven = first != 0 and known >> 24 & AT_LEAST != 0 and known_depth(known) >= depth - 3
    if may_prune and depth >= 5 and ply < 24 and skipped == 0 and is_proven and abs(before) < LARGEST:
        bar = max(1 - LARGEST, before - margin(s, 2 * depth))
        p[SKIPPED] = first
        score = search(s, p, bar - 1, bar, (depth - 1) // 2, ply, should_refute)
        p[SKIPPED] = 0
        if score >= bar >= beta:
            return bar
        is_far_ahead = not is_principal and ply < 12 and score < bar - margin(s, 12)
        extension = 1 + is_far_ahead if score < bar else -(before >= beta or should_refute)

    doubts = should_refute + (not improving) - is_principal + (first != 0 and not is_quiet(p, first))
    best, best_move, tried = -INFINITY, 0, 0
    start_moves(p, first)
    while True:
        may_skip = may_prune and best > -LARGEST
        if may_skip and p[GAVE_UP] == 0 and is_hopeless(s, p, tried, alpha, depth, improving):
            give_up_quiet_moves(p)
        ranked = next_move(s, p, first)
        move = ranked & 0xFFFF
        if move == 0:
            break
        if may_skip and is_reckless(p, ranked, depth):
            tried += 1
            continue
        expect_move(s, p, move)
        if move == skipped or not make_move(p, move):
            continue
        tried += 1
        checks = after[IN_CHECK] != 0
        note_move(p, move)
        below = depth - 1 + extension * (move == first and not checks)
        if tried > 1:
            cut = reduction(ranked, tried, depth, doubts + (after[REFUTED] > 3)) if ranked >> 16 <= KILLERS + 1 else 0
            cut = max(0, cut - checks) * (s[EXHAUSTIVE] == 0)
            score = -search(s, after, -alpha - 1, -alpha, below - cut, ply + 1, cut > 0 or not should_refute)
            if score > alpha and cut > 0:
                below += score > best + margin(s, 45 + 3 * depth)
                score = -search(s, after, -alpha - 1, -alpha, below, ply + 1, not should_refute)
        if tried == 1 or (is_principal and score > alpha):
            score = -search(s, after, -beta, -alpha, below, ply + 1, not (is_principal or should_refute))
        if read_afresh(s, STOP) != 0:
            return 0
        best = max(best, score)
        if score > alpha:
            alpha, best_move = score, move
            if score >= beta:
                p[REFUTED] += 1
                credit_last_move(s, p, depth)
                break
    if skipped != 0:
        return best if tried > 0 else alpha
    if tried == 0:
        return ply - MATE if in_check else 0
    if best_move == 0 and should_refute and came_quietly:
        # The last move was better than it looked.
        credit_quiet_move(s, before_it, p[PLAYED], bonus_for(depth))
    bound = AT_LEAST if best >= beta else EXACTLY if best_move != 0 else AT_MOST
    is_quietly_so = not in_check and (best_move == 0 or is_quiet(p, best_move)) and abs(best) < LARGEST
    if is_quietly_so and bound & (AT_LEAST if best > standing else AT_MOST) != 0:
        learn_error(s, p, best - standing, depth)
    remember(s, key, static, best, bound, depth, best_move, ply)
    return best


def enter_search(address: int, move: int, alpha: int, beta: int, depth: int) -> int:
    """The score of a legal move from the first frame, searched to *depth* plies with itself."""
    s = words_at(address)
    root = beyond(s, FRAMES)
    make_move(root, move)
    note_move(root, move)
    return -search(s, beyond(root, FRAME), -beta, -alpha, depth - 1, 1, beta - alpha == 1)
