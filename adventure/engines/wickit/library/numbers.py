"""The number types: their widths, their arithmetic, and how they are written.

An Int is a Python `int` and a Double a `float`. Each of the others is a subclass, so every value knows its type.
"""

import math
import operator
import struct
from collections.abc import Callable
from typing import Any

from adventure.engines.toolkit.wording import not_finite
from adventure.engines.wickit.library.types import Definition, Named, Type, built_in
from adventure.engines.wickit.library.values import fault


class Number:
    def __init__(self, name: str, suffix: str, bits: int, least: int | None = None) -> None:
        self.name, self.suffix, self.bits = name, suffix, bits
        self.type: Named = Definition(name, "built in").type
        self.is_whole = least is not None
        self.least = least or 0
        self.most = self.least + 2**bits - 1
        base = int if self.is_whole else float
        self.box: Any = base if name in ("Int", "Double") else type(name, (base,), {"type": self.type, "__slots__": ()})

    def holds(self, other: "Number") -> bool:
        """Does the other convert to this by itself?"""
        if self.is_whole:
            return other.is_whole and self.least <= other.least and other.most <= self.most
        return other.is_whole or other.bits <= self.bits

    def of(self, value: Any) -> Any:
        """Whole numbers wrap. A fraction is cut toward zero, and stops at the ends of the range."""
        if not self.is_whole:
            return float(value) if self.bits == 64 else self.box(_single(value))
        if isinstance(value, float):
            value = 0 if math.isnan(value) else int(max(self.least, min(self.most, value)))
        return self.box((value - self.least) % (1 << self.bits) + self.least)

    def operate(self, sign: str, left: Any, right: Any) -> Any:
        """Arithmetic in this type. A whole number wraps."""
        if sign in ("<<", ">>"):
            right %= max(self.bits, 32)
        return self.of((_WHOLE if self.is_whole else _FRACTIONAL)[sign](left, right))


def _single(value: float) -> float:
    try:
        return float(struct.unpack("f", struct.pack("f", value))[0])
    except OverflowError:
        return math.copysign(math.inf, value)


def _quotient(left: int, right: int) -> int:
    if not right:
        raise fault("ArithmeticError", "this divides by zero.")
    return left // right if (left < 0) == (right < 0) else -(-left // right)


def _divide(left: float, right: float) -> float:
    return left / right if right else left * math.copysign(math.inf, right)


_SHARED: dict[str, Callable[[Any, Any], Any]] = {"+": operator.add, "-": operator.sub, "*": operator.mul}
_WHOLE = {
    **_SHARED,
    "/": _quotient,
    "%": lambda left, right: left - right * _quotient(left, right),
    "&": operator.and_,
    "|": operator.or_,
    "^": operator.xor,
    "<<": operator.lshift,
    ">>": operator.rshift,
}
_FRACTIONAL = {
    **_SHARED,
    "/": _divide,
    "%": lambda left, right: math.fmod(left, right) if right and math.isfinite(left) else math.nan,
}

# Narrowest first.
NUMBERS = (
    Number("Byte", "b", 8, -(2**7)),
    Number("UByte", "ub", 8, 0),
    Number("Short", "s", 16, -(2**15)),
    Number("UShort", "us", 16, 0),
    INT := Number("Int", "", 32, -(2**31)),
    Number("UInt", "u", 32, 0),
    Number("Long", "L", 64, -(2**63)),
    Number("ULong", "U", 64, 0),
    FLOAT := Number("Float", "f", 32),
    DOUBLE := Number("Double", "d", 64),
)
_BY_TYPE: dict[Type | None, Number] = {number.type: number for number in NUMBERS}


def number_of(of: Type) -> Number | None:
    """The number type that every value of this type has, if there is one."""
    return _BY_TYPE.get(of) or _BY_TYPE.get(built_in(of))


def signs_of(number: Number) -> list[str]:
    """The arithmetic operators that it has."""
    return list(_WHOLE if number.is_whole else _FRACTIONAL)


def widest(one: Number, other: Number) -> Number | None:
    """The narrowest type that holds both. Two whole numbers never meet in a fraction."""
    is_whole = one.is_whole and other.is_whole
    return next((wide for wide in NUMBERS if wide.is_whole == is_whole and wide.holds(one) and wide.holds(other)), None)


def written(value: float) -> str:
    """A fraction, in the fewest digits that give it back."""
    if not math.isfinite(value):
        return not_finite(value)
    if isinstance(value, FLOAT.box):
        value = next(short for digits in range(1, 10) if _single(short := float(f"{value:.{digits}g}")) == value)
    return repr(value)
