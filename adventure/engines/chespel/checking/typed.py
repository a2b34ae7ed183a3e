"""A checked program. Every operator and function has become a call of a kernel, or one of a few `OPERATORS`.

A variable never changes and there is no conditional expression, so the shape of every string and of every written
list is known here. They are kept as their parts, and nothing is ever allocated for them in a search.
"""

import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from adventure.engines.chespel.checking.bounds import UNKNOWN, bound_among, bound_of
from adventure.engines.chespel.checking.types import BOOL, CELL, NUM, PLAYER, ROW, STRING, WORD, Type
from adventure.engines.chespel.kernels import bitboard_queries, bits, functions, string_hashes
from adventure.engines.toolkit.source import Span

# Each with what it does, and how that is written in Python.
OPERATORS: dict[str, tuple[Callable[..., Any], str]] = {
    "==": (operator.eq, "A == B"),
    "<": (operator.lt, "A < B"),
    "<=": (operator.le, "A <= B"),
    "and": (operator.and_, "A and B"),
    "or": (operator.or_, "A or B"),
    "not": (operator.not_, "not A"),
    "&": (operator.and_, "A & B"),
    "|": (operator.or_, "A | B"),
    "^": (operator.xor, "A ^ B"),
    "+": (operator.add, "A + B"),
    "*": (operator.mul, "A * B"),
    "~": (operator.invert, "~A"),
    "bit": (lambda place: 1 << place, "1 << A"),
    "same": (lambda value: value, "A"),
}
KERNELS: dict[str, Callable[..., Any]] = {
    name: value
    for module in (bits, functions, string_hashes, bitboard_queries)
    for name, value in vars(module).items()
    if callable(value)
}


class Expression:
    """Parts may be shared, so each measures itself as it is made, without a walk."""

    def __init__(self, type: Type, parts: Sequence["Expression"] = ()) -> None:
        self.type = type
        self.parts = parts
        self.bound = UNKNOWN
        self.size: int = 1 + sum(part.size for part in parts)
        self.depth: int = 1 + max((part.depth for part in parts), default=0)
        self.variables: frozenset[str] = frozenset().union(*(part.variables for part in parts))


class Constant(Expression):
    def __init__(self, type: Type, value: int, written: str = "") -> None:
        super().__init__(type)
        self.value = value
        self.written = written
        self.bound = bound_among([value], type in (NUM, ROW))


class Variable(Expression):
    def __init__(self, type: Type, name: str, holds: Expression | None = None) -> None:
        super().__init__(type)
        self.holds = holds
        self.bound = holds.bound if holds else UNKNOWN
        self.name = name
        self.variables = frozenset([name])


class Call(Expression):
    def __init__(self, type: Type, function: str, parts: Sequence[Expression]) -> None:
        super().__init__(type, parts)
        self.function = function
        self.bound = bound_of(function, [part.bound for part in parts])


class Lookup(Expression):
    """A value from a table, which has one for each side that `me` may be and each cell."""

    def __init__(self, type: Type, values: Sequence[int], cell: Expression) -> None:
        super().__init__(type, [ME, cell])
        self.values = values
        self.bound = bound_among(values, type in (NUM, ROW))

    @classmethod
    def by_side(cls, words: Sequence[int]) -> "Lookup":
        """A table whose word depends on the side alone."""
        return cls(WORD, [word for word in words for _ in range(64)], Constant(CELL, 0))


class Items(Expression):
    """A list that is written out. Any other list is a bitboard."""


class Letters(Expression):
    def __init__(self, text: str) -> None:
        super().__init__(STRING)
        self.text = text


class Text(Expression):
    """A string, whose parts are printed one after another. None is a Text or Items."""


POSITION = Variable(WORD, "p")
ME = Variable(PLAYER, "me")


def plain_function(name: str) -> Callable[..., Any]:
    """The Python that does an operator or a kernel."""
    return OPERATORS[name][0] if name in OPERATORS else KERNELS[name]


def call(type: Type, function: str, *parts: Expression) -> Expression:
    """A call on constants is made now."""
    values = [part.value for part in parts if isinstance(part, Constant)]
    if len(values) < len(parts):
        return Call(type, function, parts)
    return Constant(type, plain_function(function)(*values))


def combined(type: Type, function: str, parts: Sequence[Expression], with_none: int) -> Expression:
    """Join any number of parts with an operator, in a shallow tree."""
    if len(parts) < 2:
        return parts[0] if parts else Constant(type, with_none)
    halves = parts[: len(parts) // 2], parts[len(parts) // 2 :]
    return call(type, function, *(combined(type, function, half, with_none) for half in halves))


def all_of(conditions: Sequence[Expression]) -> Expression:
    """Joined by `and`. With none, it is true."""
    return combined(BOOL, "and", conditions, True)


def any_of(conditions: Sequence[Expression]) -> Expression:
    """Joined by `or`. With none, it is false."""
    return combined(BOOL, "or", conditions, False)


def with_values(expression: Expression, values: Mapping[str, Expression]) -> Expression:
    """With variables replaced, and worked out again as far as it then can be."""
    if isinstance(expression, Variable):
        return values.get(expression.name, expression)
    if isinstance(expression, Call):
        return call(expression.type, expression.function, *(with_values(part, values) for part in expression.parts))
    return expression


@dataclass
class Score:
    amount: Expression
    justification: Text | None


@dataclass
class Let:
    variable: Variable
    value: Expression


@dataclass
class If:
    condition: Expression
    body: list["Statement"]


@dataclass
class Loop:
    """Over the cells of a bitboard."""

    span: Span
    variable: Variable
    cells: Expression
    # The most rounds that it can make in any position.
    most: int
    # What the bitboard fixes, by the kernel that would otherwise look it up: `type_at` or `side_at`.
    known: dict[str, Expression]
    body: list["Statement"]


Statement = Score | Let | If | Loop


def variables_in(body: Sequence[Statement]) -> set[str]:
    """Those that it reads, justifications aside."""
    names: set[str] = set()
    for statement in body:
        match statement:
            case Score(value) | Let(_, value):
                names |= value.variables
            case If(value, inside) | Loop(_, _, value, _, _, inside):
                names |= value.variables | variables_in(inside)
    return names


@dataclass
class Rule:
    name: Span
    is_symmetric: bool
    body: list[Statement]
