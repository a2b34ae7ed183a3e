"""Int and Real."""

import math

from adventure.engines.toolkit.errors import GameError
from adventure.gnomish.checking.signatures import Library
from adventure.gnomish.running.runtime import real, whole

library = Library()


def _int(result: str) -> str:
    return f"t if (t := {result}).bit_length() < 64 else whole(t)"


def _real(result: str) -> str:
    return f"t if -1e308 < (t := {result}) < 1e308 else real(t)"


for _sign, _help in (("+", "The sum."), ("-", "The difference."), ("*", "The product.")):
    library.inline(f"Int {_sign} Int: Int", _int(f"A {_sign} B"), _help)
    library.inline(f"Number {_sign} Number: Real", _real(f"A {_sign} B"), _help)

library.inline("Number / Number: Real", _real("A / B"), "The quotient, always a Real.")
library.inline("Int % Int: Int", "A % B", "The remainder, with the sign of the divisor.")
library.inline("Number % Number: Real", "A % B", "The remainder, with the sign of the divisor.")
library.inline("Int // Int: Int", _int("A // B"), "The quotient, rounded down.")
library.inline("Int int/ Int: Int", _int("A // B"), "The quotient, rounded down.")


@library.method("Number // Number: Int", "Number int/ Number: Int")
def floor_divide(dividend: float, divisor: float) -> int:
    """The quotient, rounded down."""
    return whole(int(real(dividend // divisor)))


@library.method("Int ^ Int: Int")
def whole_power(base: int, exponent: int) -> int:
    """The power."""
    if exponent < 0:
        raise GameError("an Int cannot be raised to a negative power.", hint="Make it a Real, with `.toReal()`.")
    # Past 64 only the exponent's parity can matter: the result is 0, 1 or -1, or far too large.
    return whole(base ** min(exponent, 64 + exponent % 2))


@library.method("Number ^ Number: Real")
def real_power(base: float, exponent: float) -> float:
    """The power."""
    if base < 0 and exponent % 1:
        raise GameError("a negative number cannot be raised to a fraction.")
    return real(float(base) ** exponent)


for _sign in ("<", "<=", ">", ">=", "==", "!="):
    library.inline(f"Number {_sign} Number: Bool", f"A {_sign} B", "Compares them.")

library.inline("-Int: Int", _int("-A"), "The negative.")
library.inline("-Real: Real", "-A", "The negative.")
library.inline("Int.abs(): Int", _int("abs(A)"), "Without its sign.")
library.inline("Real.abs(): Real", "abs(A)", "Without its sign.")
library.inline("Int.min(other: Int): Int", "min(A, B)", "The smaller.")
library.inline("Number.min(other: Number): Real", "float(min(A, B))", "The smaller.")
library.inline("Int.max(other: Int): Int", "max(A, B)", "The larger.")
library.inline("Number.max(other: Number): Real", "float(max(A, B))", "The larger.")
library.inline("Number.toReal(): Real", "float(A)", "As a Real.")


@library.method("Number.round(): Int")
def rounded(number: float) -> int:
    """The nearest Int. A half goes away from zero."""
    down = math.floor(abs(number))
    nearest = down + (abs(number) - down >= 0.5)
    return whole(nearest if number >= 0 else -nearest)


@library.method("Number.floor(): Int")
def floor(number: float) -> int:
    """Rounded down."""
    return whole(math.floor(number))


@library.method("Number.ceiling(): Int")
def ceiling(number: float) -> int:
    """Rounded up."""
    return whole(math.ceil(number))
