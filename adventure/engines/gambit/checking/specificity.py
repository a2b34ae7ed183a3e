"""Which of two overloads is the more specific.

Tests on a property are compared by trying them on sample values: every constant that either names, a number between
and beyond those, and every member of an enum. That tells apart any two sets that the tests can describe.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise
from operator import eq, ge, gt, le, lt
from typing import Any

from adventure.engines.gambit.checking import typed, types
from adventure.engines.gambit.checking.conversions import quoted
from adventure.engines.gambit.checking.typed import Property, Test, ValueTest
from adventure.engines.gambit.checking.types import Type, is_subtype
from adventure.engines.gambit.checking.values import combined, holds, order_key, type_of
from adventure.engines.gambit.syntax import tree as syntax
from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.source import Span

_OPERATORS: dict[str, Any] = {"==": eq, "<": lt, "<=": le, ">": gt, ">=": ge, "is": holds}
_OPERATORS["in"] = lambda value, items: (isinstance(items, list) or type(value) is int) and value in items
# Stands for all the values that no test names.
_ANOTHER = "\0another"
MORE, LESS, SAME, APART = "more", "less", "same", "apart"


@dataclass(eq=False)
class Overload:
    node: syntax.Routine
    types: list[Type]
    # For each parameter, its selector's tests.
    tests: list[list[Test]]
    has_tests: bool


class Specificity:
    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._beats: dict[tuple[Overload, Overload], bool] = {}
        # For a test of an enum: the members that pass it. A game may have an overload for each of hundreds.
        self._members: dict[Test, set[int] | None] = {}

    def beats(self, one: Overload, other: Overload) -> bool:
        """Is it more specific in some parameter, and less in none?"""
        if (one, other) not in self._beats:
            self._budget.spend(10)
            pairs = zip(one.types, one.tests, other.types, other.tests, strict=True)
            self._beats[one, other] = {self._compared(*pair) for pair in pairs} - {SAME} == {MORE}
        return self._beats[one, other]

    def are_twins(self, one: Overload, other: Overload) -> bool:
        """Do they accept just the same calls?"""
        return one.types == other.types and all(
            [test.span.text for test in ours] == [test.span.text for test in theirs]
            or (len(ours) == len(theirs) and self.implies(ours, theirs) and self.implies(theirs, ours))
            for ours, theirs in zip(one.tests, other.tests, strict=True)
        )

    def implies(self, known: list[Test], wanted: list[Test]) -> bool:
        """Is whatever passes the first tests sure to pass the second?"""
        if not _properties(wanted) <= _properties(known):
            return False
        return all(
            (sets := self._passing(property, known, wanted)) and sets[0] <= sets[1] for property in _properties(wanted)
        )

    def excludes(self, known: list[Test], wanted: list[Test]) -> bool:
        """Can nothing that passes the known tests pass the wanted ones?"""
        shared = _properties(known) & _properties(wanted)
        return any((sets := self._passing(property, known, wanted)) and not sets[0] & sets[1] for property in shared)

    def _compared(self, type: Type, tests: list[Test], other_type: Type, other_tests: list[Test]) -> str:
        if type != other_type:
            return MORE if is_subtype(type, other_type) else LESS if is_subtype(other_type, type) else APART
        if len(tests) != len(other_tests):
            return MORE if len(tests) > len(other_tests) else LESS
        if _properties(tests) != _properties(other_tests):
            return SAME
        found = {self._narrower(property, tests, other_tests) for property in _properties(tests)} - {SAME}
        return APART if len(found) > 1 else found.pop() if found else SAME

    def _narrower(self, property: Property, tests: list[Test], others: list[Test]) -> str:
        if not (sets := self._passing(property, tests, others)):
            return SAME
        ours, theirs, endless = sets
        if not (ours | theirs) & endless:
            return SAME if len(ours) == len(theirs) else MORE if len(ours) < len(theirs) else LESS
        if ours < theirs or not ours & endless:
            return MORE
        return LESS if theirs < ours or not theirs & endless else SAME

    def _passing(
        self, property: Property, one: list[Test], other: list[Test]
    ) -> tuple[set[int], set[int], set[int]] | None:
        """Which samples pass each list of tests, and which stand for many values. None if only play can tell."""
        sides = [[test for test in tests if test.property is property] for tests in (one, other)]
        both = [*sides[0], *sides[1]]
        if isinstance(enum := property.type, types.Enum):
            passed, endless = self._members, set[int]()
            passed |= {test: self._tried(test, enum.members.values()) for test in both if test not in passed}
        else:
            exact, many = _samples(property.type, [value for test in both for value in _named(test.value_test)])
            passed = {test: self._tried(test, [*exact, *many]) for test in both}
            endless = set(range(len(exact), len(exact) + len(many)))
        if any(passed[test] is None for test in both):
            return None
        ours, theirs = (set.intersection(*(passed[test] or set() for test in side)) for side in sides)
        return ours, theirs, endless

    def _tried(self, test: Test, samples: Iterable[Any]) -> set[int] | None:
        passing = set()
        for at, sample in enumerate(samples):
            self._budget.spend(1)
            if (verdict := verdict_on(test.value_test, sample)) == Verdict.UNKNOWN:
                return None
            if verdict == Verdict.PASSES:
                passing.add(at)
        return passing


class Verdict(Enum):
    PASSES = auto()
    FAILS = auto()
    # Until the game is played.
    UNKNOWN = auto()


_OPPOSITE = {Verdict.PASSES: Verdict.FAILS, Verdict.FAILS: Verdict.PASSES, Verdict.UNKNOWN: Verdict.UNKNOWN}


def verdict_on(value_test: ValueTest, value: Any) -> Verdict:
    """Does a value pass a test, as far as the checker can tell?"""
    match value_test:
        case typed.Either():
            both = verdict_on(value_test.one, value), verdict_on(value_test.other, value)
            return next(verdict for verdict in (Verdict.PASSES, Verdict.UNKNOWN, Verdict.FAILS) if verdict in both)
        case typed.Not():
            return _OPPOSITE[verdict_on(value_test.value_test, value)]
        case typed.OfType() if not value_test.tests and value is not _ANOTHER:
            return Verdict.PASSES if is_subtype(type_of(value), value_test.type) else Verdict.FAILS
        case typed.Compare(operand=typed.Constant(value=operand)) if (
            value is not _ANOTHER or value_test.operator[0] not in "<>"
        ):
            return Verdict.PASSES if _OPERATORS[value_test.operator](value, operand) else Verdict.FAILS
    return Verdict.UNKNOWN


def all_values(type: Type) -> list[Any] | None:
    """For a type, not a union, with only a few."""
    if isinstance(type, types.Enum):
        return list(type.members.values())
    return [True, False] if type is types.BOOLEAN else [None] if type is types.NONE else None


def _properties(tests: list[Test]) -> set[Property]:
    return {test.property for test in tests}


def _named(value_test: ValueTest) -> Iterator[Any]:
    match value_test:
        case typed.Either():
            yield from _named(value_test.one)
            yield from _named(value_test.other)
        case typed.Not():
            yield from _named(value_test.value_test)
        case typed.Compare(operator="in", operand=typed.Constant(value=range() as numbers)):
            yield from (numbers.start, numbers.stop - 1)
        case typed.Compare(operator="in", operand=typed.Constant(value=list(items))):
            yield from items
        case typed.Compare(operand=typed.Constant(value=value)):
            yield value


def _samples(type: Type, named: list[Any]) -> tuple[list[Any], list[Any]]:
    exact, many = list(named), list[Any]()
    for option in types.options_of(type):
        if values := all_values(option):
            exact += values
        elif option in (types.INTEGER, types.NUMBER):
            numbers = sorted({constant for constant in named if isinstance(constant, int | float)} or {0})
            many += [int(numbers[0]) - 2, int(numbers[-1]) + 2]
            for low, high in pairwise(numbers):
                middle = (low + high) // 2 if option is types.INTEGER else (low + high) / 2
                if low < middle < high:
                    many.append(middle)
        elif isinstance(option, types.Multi):
            many += [_ANOTHER, *(combined(constant, _ANOTHER) for constant in named), combined(*named, _ANOTHER)]
        else:
            many.append(_ANOTHER)
    return list({order_key(sample): sample for sample in exact}.values()), many


def tie(one: Span, other: Span, call: Span | None = None) -> GameError:
    """The error for a call that two overloads match equally well."""
    message = f"this call matches both {quoted(one)} and {quoted(other)}, and neither is more specific."
    return GameError(message, call, f"They are at {one} and {other}. Add an overload for this case.")
