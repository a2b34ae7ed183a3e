"""Where the search keeps things. `s` is the words that a whole search shares, and `p` those of one ply's frame."""

from adventure.engines.chespel.kernels.functions import LARGEST

DEEPEST = 100
# Mate in n plies scores MATE - n. Anything beyond LARGEST is a mate.
MATE = LARGEST + 1000
INFINITY = MATE + 1

# A frame starts with a position. PLAYED is the move that led to it, or 0 after a pass, and ARRIVAL is that move's
# piece and cell. SKIPPED is a move to be left out, and THREATS the cells that the other side attacks.
STATIC, KILLER, OLDER_KILLER, PLAYED, ARRIVAL, SKIPPED, THREATS = range(20, 27)
# How far its moves have been listed and tried, and whether the quiet ones have been given up.
STAGE, NEXT, END, GAVE_UP = range(27, 31)
# How many of this ply's positions have been refuted since one two plies up was entered.
REFUTED = 31
# For each type, the cells from which it would give check.
CHECKS = 32
MOVES = 40
# A side has 16 pieces at most, and none has over 27 moves. Three may be listed twice.
FRAME = MOVES + 16 * 27 + 3

# The shared words. PAWN_WORTH is what the evaluation pays for a pawn, or 0 if it does not care for material.
# An EXHAUSTIVE search cuts no line short. It sets PAWN_WORTH to 0 too, so that nothing is pruned or corrected.
STOP, NODES, ME, EVALUATION, PAWN_WORTH, EXHAUSTIVE, AGE = range(7)
# The key at each ply. Before the root's come those of the game, as far back as the fifty-move rule lets them matter.
REMEMBERED = 100
KEYS = 8 + REMEMBERED
# From here to the frames, places count 16-bit numbers.
# How well each quiet move has done, for each side, by whether it starts or ends under attack.
HISTORY = 4 * (KEYS + DEEPEST + 4)
# How well each arrival has done after each other one: first as a reply, then as a follow-up to one's own.
ARRIVALS = 2 * 6 * 64
SEQUELS = HISTORY + 8 * 4096
# How well each arrival has done when it took each type.
TAKINGS = SEQUELS + 2 * ARRIVALS * ARRIVALS
# By how much searches have differed from the evaluation, in positions that look alike.
CORRECTIONS, LIKENESSES, CORRECTIONS_EACH = TAKINGS + 8 * ARRIVALS, 4, 2**14
FRAMES = (CORRECTIONS + LIKENESSES * CORRECTIONS_EACH) // 4
TABLE = (FRAMES + (DEEPEST + 4) * FRAME) // 8 * 8
BUCKETS = 2**18
SHARED_WORDS = TABLE + 4 * BUCKETS
