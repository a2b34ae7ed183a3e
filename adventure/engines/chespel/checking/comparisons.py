"""Printing and comparing strings and lists, in terms of whole numbers."""

from collections.abc import Iterator

from adventure.engines.chespel.checking.typed import (
    ME,
    POSITION,
    Constant,
    Expression,
    Items,
    Letters,
    Text,
    all_of,
    any_of,
    call,
    combined,
)
from adventure.engines.chespel.checking.types import BOOL, CELL, COL, NUM, PIECE, PLAYER, ROW, STRING, TYPE, WORD
from adventure.engines.chespel.kernels import string_hashes
from adventure.engines.chespel.kernels.string_hashes import HASH_BASE, HASH_MASK
from adventure.engines.toolkit.budget import Budget

# Each of their values is a number below 64, so a list of them can be a mask.
_SMALL = (CELL, PIECE, COL, TYPE)
# Where in `spelling.WORDS` the names of a type's values start.
FIRST_WORDS = {
    CELL: 0,
    TYPE: string_hashes.TYPES,
    COL: string_hashes.COLUMNS,
    PLAYER: string_hashes.PLAYERS,
    BOOL: string_hashes.BOOLS,
}


def as_text(*values: Expression) -> Text:
    """The values as they print, one after another."""
    return Text(STRING, [part for value in values for part in _printed(value)])


def _printed(value: Expression) -> Iterator[Expression]:
    if isinstance(value, Text):
        yield from value.parts
    elif isinstance(value, Items):
        yield Letters("[")
        for at, element in enumerate(value.parts):
            yield from [*([Letters(", ")] if at > 0 else []), *_printed(element)]
        yield Letters("]")
    elif isinstance(value, Constant) and value.written:
        yield Letters(value.written)
    else:
        # Colours become 0 for `me` and 1 for `foe`.
        yield call(PLAYER, "^", value, ME) if value.type == PLAYER else value


def _hash(text: Expression, budget: Budget) -> Expression:
    so_far: Expression = Constant(WORD, 0)
    for part in text.parts:
        if isinstance(part, Letters):
            letters, data = 0, part.text.encode()
            budget.spend(1 + len(data))
            for letter in data:
                letters = string_hashes.spell(letters, HASH_BASE, letter)
            shift = pow(HASH_BASE, len(data), HASH_MASK + 1)
            so_far = call(WORD, "spell", so_far, Constant(WORD, shift), Constant(WORD, letters))
        elif part.type in (NUM, ROW):
            so_far = call(WORD, "spell_num", so_far, part)
        elif part.type == PIECE:
            so_far = call(WORD, "spell_piece", POSITION, so_far, part)
        elif part.type.element:
            so_far = call(WORD, "spell_list", POSITION, so_far, part, Constant(BOOL, part.type.element == PIECE))
        else:
            so_far = call(WORD, "spell_word", so_far, call(WORD, "+", Constant(WORD, FIRST_WORDS[part.type]), part))
    return so_far


def _mask(things: Expression) -> Expression:
    if isinstance(things, Items):
        return combined(WORD, "|", [call(WORD, "bit", element) for element in things.parts], 0)
    return things


def contains(things: Expression, value: Expression, budget: Budget) -> Expression:
    """`in`, for a list that is written out."""
    if value.type in _SMALL:
        return call(BOOL, "has", _mask(things), value)
    return any_of([equal(value, element, budget) for element in things.parts])


def equal(one: Expression, other: Expression, budget: Budget) -> Expression:
    """Their types must have one in common. Lists are compared as sets."""
    budget.spend(one.size + other.size)
    if one.type == STRING:
        return call(BOOL, "==", _hash(one, budget), _hash(other, budget))
    if not one.type.element:
        return call(BOOL, "==", one, other)
    if one.type.element in _SMALL or other.type.element in _SMALL:
        return call(BOOL, "==", _mask(one), _mask(other))
    pairs = ((one, other), (other, one))
    return all_of([contains(things, element, budget) for things, others in pairs for element in others.parts])
