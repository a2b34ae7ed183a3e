"""The evaluation, as the search uses it. Scores are thousandths, for the side to move.

It is always asked about the engine's own side, and negated on the other's turn, so a lopsided one still makes a
zero-sum game.
"""

from adventure.engines.chespel.kernels.bits import CLOCK, PAWN, SIDES, TURN, Words
from adventure.engines.chespel.kernels.functions import LARGEST
from adventure.engines.chespel.kernels.moves import scrambled
from adventure.engines.chespel.kernels.pointers import call_evaluation, set_short, short_at, words_at
from adventure.engines.chespel.kernels.slots import (
    ARRIVAL,
    CORRECTIONS,
    CORRECTIONS_EACH,
    EVALUATION,
    FRAME,
    INFINITY,
    LIKENESSES,
    ME,
    PAWN_WORTH,
)

MOST_CORRECTION = 1024
# A program cannot ask whose turn it is, so the search adds what a turn is worth, in hundredths of a pawn.
TEMPO = 24


def nudge(s: Words, place: int, step: int, most: int) -> None:
    """Add to a record. The nearer it is to the most that it may be, the less it moves that way."""
    record = short_at(s, place)
    set_short(s, place, record + step - record * abs(step) // most)


def static_score(s: Words, p: Words) -> int:
    """The program's score, with no search."""
    score = call_evaluation(s[EVALUATION], p, s[ME])
    return score if p[TURN] == s[ME] else -score


def margin(s: Words, hundredths: int) -> int:
    """So many hundredths of a pawn. With no measure of a pawn, nothing is pruned by its score."""
    return s[PAWN_WORTH] * hundredths // 100 if s[PAWN_WORTH] > 0 else 4 * INFINITY


def correction_at(s: Words, p: Words, likeness: int) -> int:
    """Positions are alike in White's pieces, in Black's, in their pawns, or in the last two moves."""
    if likeness < 2:
        sign = p[SIDES + likeness] & ~p[PAWN]
    elif likeness == 2:
        sign = p[PAWN] ^ scrambled(p[PAWN] & p[SIDES])
    else:
        sign = p[ARRIVAL] << 20 | p[ARRIVAL - FRAME]
    place = scrambled(sign) >> 32 ^ p[TURN] ^ s[ME] << 1
    return CORRECTIONS + likeness * CORRECTIONS_EACH + (place & CORRECTIONS_EACH - 1)


def corrected(s: Words, p: Words, static: int) -> int:
    """A static score, adjusted by how wrong it has been in positions like this one."""
    # A lead counts for less as the fifty-move rule comes nearer, so the search makes progress while it can.
    static -= static * p[CLOCK] * (s[PAWN_WORTH] > 0) >> 8
    errors = 0
    for likeness in range(LIKENESSES):
        errors += short_at(s, correction_at(s, p, likeness))
    return max(1 - LARGEST, min(LARGEST - 1, static + (s[PAWN_WORTH] * (11 * errors + 164 * TEMPO) >> 14)))


def learn_error(s: Words, p: Words, error: int, depth: int) -> None:
    """A search has scored the position this much above its corrected evaluation."""
    if s[PAWN_WORTH] > 0:
        most = MOST_CORRECTION // 4
        step = max(-most, min(most, 80 * error * depth // s[PAWN_WORTH]))
        for likeness in range(LIKENESSES):
            nudge(s, correction_at(s, p, likeness), step, MOST_CORRECTION)


def enter_static_score(address: int, position: int) -> int:
    """The way in from Python, which passes addresses."""
    s = words_at(address)
    return call_evaluation(s[EVALUATION], words_at(position), s[ME])
