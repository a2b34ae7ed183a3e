"""How large a value can get. Machine code skips rounding, and stopping at ±10000, wherever they cannot matter."""

from collections.abc import Sequence
from typing import NamedTuple

from adventure.engines.chespel.kernels.functions import LARGEST, ONE


class Bound(NamedTuple):
    # For a num, its greatest size before it is stopped at the ends. For a bitboard, the most cells that it can hold.
    most: int
    is_whole: bool = False


UNKNOWN = Bound(LARGEST)
_KNOWN = {
    **dict.fromkeys(("row_of", "starting_row", "column_number"), Bound(8 * ONE, True)),
    **dict.fromkeys(("distance", "advance"), Bound(7 * ONE, True)),
    "value_of": Bound(9 * ONE, True),
    **dict.fromkeys(("pieces_of", "attackers"), Bound(16)),
    **dict.fromkeys(("attacks", "moves_of"), Bound(27)),
    "king_attacks": Bound(8),
}


def bound_of(kernel: str, parts: Sequence[Bound]) -> Bound:
    sizes, is_whole = [min(part.most, LARGEST) for part in parts], all(part.is_whole for part in parts)
    match kernel:
        case "add" | "subtract":
            return Bound(sum(sizes), is_whole)
        case "multiply":
            return Bound(sizes[0] * sizes[1] // ONE + 1, is_whole)
        case "size_of" | "smaller" | "larger":
            return Bound(max(sizes), is_whole)
        case "length":
            return Bound(min(sizes[0], 64) * ONE, True)
    return _KNOWN.get(kernel, UNKNOWN)
