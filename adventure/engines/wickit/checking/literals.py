"""Numbers, characters and strings as they are written."""

import math
import re

from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError, shorten
from adventure.engines.toolkit.lexing import text_of
from adventure.engines.toolkit.source import Span
from adventure.engines.wickit.checking import typed
from adventure.engines.wickit.library import numbers, types
from adventure.engines.wickit.library.values import Char
from adventure.engines.wickit.syntax import tree as syntax

_WORDS = {"true": (True, types.BOOL), "false": (False, types.BOOL), "null": (None, types.NULL)}
_SUFFIXES = {number.suffix: number for number in numbers.NUMBERS}
_BASES = {"0x": 16, "0o": 8, "0b": 2}
_WHOLE = re.compile(r"(0[xX][0-9a-fA-F]++|0[oO][0-7]++|0[bB][01]++|[0-9]++)(ub|us|[bsuULfd]|)")
_FRACTION = re.compile(r"([0-9]++(?:\.[0-9]++)?(?:[eE][-+]?[0-9]++)?)([fd]?)")
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r", "0": "\0", "b": "\b", "f": "\f", **{sign: sign for sign in "\\\"'“”‘’"}}
_MOST_DIGITS = 400


def check(node: syntax.Literal, budget: Budget) -> typed.Expression:
    """A literal's value and type."""
    text, span = node.text, node.span
    if text in _WORDS:
        return typed.constant(*_WORDS[text], span)
    if text[0] not in "\"“'‘":
        return _number(text, span)
    value = text_of(span, _ESCAPES, has_code_points=True)
    try:
        value = value.encode("utf-16", "surrogatepass").decode("utf-16")
    except UnicodeError:
        raise GameError("a `\\u` in this is only half of a character.", span) from None
    budget.make_text(len(value))
    if text[0] in '"“':
        return typed.constant(value, types.STRING, span)
    if len(value) != 1:
        raise GameError("a `Char` is exactly one character.", span, 'Strings go between double quotes: "like this".')
    return typed.constant(Char(value), types.CHAR, span)


def _number(text: str, span: Span) -> typed.Expression:
    sign, digits = -1 if text[0] == "-" else 1, text.lstrip("-").replace("_", "")
    value: float
    if len(digits) < _MOST_DIGITS and (found := _WHOLE.fullmatch(digits)) and found[2] not in ("f", "d"):
        number, base = _SUFFIXES[found[2]], _BASES.get(found[1][:2].lower(), 10)
        value = sign * int(found[1], base)
        # In the other bases a literal may spell out all of its bits, as `0xFFFFFFFF` does.
        fits = number.least <= value <= (number.most if base == 10 else 2**number.bits - 1)
    elif found := _FRACTION.fullmatch(digits):
        number, value = _SUFFIXES[found[2] or "d"], sign * float(found[1])
        fits = math.isfinite(number.of(value))
    else:
        raise GameError(f"`{shorten(text, 30)}` is not a number.", span)
    if not fits:
        hint = f"`{number.name}` goes from {number.least} to {number.most}." if number.is_whole else ""
        raise GameError(f"this number does not fit in `{number.name}`.", span, hint)
    return typed.constant(number.of(value), number.type, span)
