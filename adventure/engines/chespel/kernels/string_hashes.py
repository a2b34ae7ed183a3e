"""Machine code has no strings, so a rule that compares two compares 62-bit hashes of their letters."""

from adventure.engines.chespel.kernels.bits import Words, lowest, type_at
from adventure.engines.chespel.kernels.functions import ONE

HASH_MASK = 2**62 - 1
HASH_BASE = 0x1E3779B97F4A7C15

CELL_NAMES = tuple(column + row for row in "12345678" for column in "abcdefgh")
TYPE_NAMES = ("pawn", "knight", "bishop", "rook", "queen", "king")
WORDS = (*CELL_NAMES, *TYPE_NAMES, *"abcdefgh", "me", "foe", "false", "true", " on ", ", ", "[", "]", "-", ".")
TYPES, COLUMNS, PLAYERS, BOOLS, ON, COMMA, OPEN, CLOSE, MINUS, POINT = map(
    WORDS.index, ("pawn", "a", "me", "false", " on ", ", ", "[", "]", "-", ".")
)
# A byte for each letter, the first lowest.
LETTERS = [int.from_bytes(word.encode(), "little") for word in WORDS]


def spell(so_far: int, shift: int, letters: int) -> int:
    """Extend a hash by letters whose own hash and shift are known."""
    return so_far * shift + letters & HASH_MASK


def spell_word(so_far: int, word: int) -> int:
    """Extend a hash by one of the fixed words."""
    letters = LETTERS[word]
    while letters != 0:
        so_far = spell(so_far, HASH_BASE, letters & 0xFF)
        letters >>= 8
    return so_far


def spell_num(so_far: int, number: int) -> int:
    """Extend a hash by a num, as it prints."""
    if number < 0:
        so_far = spell_word(so_far, MINUS)
    number, place = abs(number), ONE
    while place * 10 <= number:
        place *= 10
    while place >= ONE or number != 0:
        if place == ONE // 10:
            so_far = spell_word(so_far, POINT)
        so_far = spell(so_far, HASH_BASE, 48 + number // place)
        number, place = number % place, place // 10
    return so_far


def spell_piece(p: Words, so_far: int, cell: int) -> int:
    """Extend a hash by a piece, as it prints."""
    return spell_word(spell_word(spell_word(so_far, TYPES + type_at(p, cell)), ON), cell)


def spell_list(p: Words, so_far: int, cells: int, of_pieces: bool) -> int:
    """Extend a hash by a list of cells or pieces, as it prints."""
    so_far = spell_word(so_far, OPEN)
    while cells != 0:
        so_far = spell_piece(p, so_far, lowest(cells)) if of_pieces else spell_word(so_far, lowest(cells))
        cells &= cells - 1
        if cells != 0:
            so_far = spell_word(so_far, COMMA)
    return spell_word(so_far, CLOSE)
