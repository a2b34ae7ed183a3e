"""What a value is tested against: `a|b`, `!v`, a comparison, a type or a selector."""

from __future__ import annotations

from collections.abc import Iterator

from adventure.engines.gambit.checking import expressions, selectors, types
from adventure.engines.gambit.checking.conversions import Lets, all_of, converted, fitted, given, misfit, settled
from adventure.engines.gambit.checking.scopes import Scope
from adventure.engines.gambit.checking.specificity import Verdict, all_values, verdict_on
from adventure.engines.gambit.checking.typed import (
    Compare,
    Constant,
    Either,
    Expression,
    Not,
    OfType,
    Operation,
    ValueTest,
)
from adventure.engines.gambit.checking.types import (
    ANY,
    BOOLEAN,
    NEVER,
    NONE,
    NUMBER,
    STRING,
    Type,
    described,
    is_subtype,
)
from adventure.engines.gambit.syntax import tree as syntax
from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.source import Span

COMPARISONS = ("==", "!=", "<", "<=", ">", ">=", "is", "in")


def read_value_test(scope: Scope, operator: str, node: syntax.Node, subject: Type) -> ValueTest:
    """*operator* is a comparison's, or ":" for an arm of a `match` or a test in a selector."""
    if operator == "!=":
        return Not(read_value_test(scope, "==", node, subject))
    if operator == "in":
        return _membership(scope, node, subject)
    if operator[0] in "<>":
        return Compare(operator, _bound(scope, operator, node, subject))
    match node:
        case syntax.Operation(operator="|"):
            scope.depth += 1
            expressions.check_depth(scope, node.span)
            both = [read_value_test(scope, operator, side, subject) for side in (node.left, node.right)]
            scope.depth -= 1
            return Either(*both)
        case syntax.Prefixed(operator="!"):
            return Not(read_value_test(scope, operator, node.operand, subject))
        case syntax.Operation(operator="..") if operator == ":" and types.elements_of(subject) is NEVER:
            return _membership(scope, node, subject)
    # Against a list, a selector is the list that it selects.
    is_list = isinstance(node, syntax.Selector) and isinstance(subject, types.ListOf)
    if operator != "==" and is_type(scope, node) and not is_list:
        if isinstance(node, syntax.Selector):
            value_test = OfType(selectors.entity_of(scope.declared, node, scope), selectors.read_tests(scope, node))
        else:
            value_test = OfType(scope.declared.type_named(node), [])
        check_overlap(subject, value_test.type, node.span)
        return value_test
    operand = converted(expressions.value(scope, node, subject), subject, or_else_keep=True)
    check_overlap(subject, operand.declared or operand.type, operand.span)
    is_multi = any(types.single(kind) != kind or kind is ANY for kind in (subject, operand.type))
    return Compare("is" if operator == "is" and is_multi else "==", operand)


def is_type(scope: Scope, node: syntax.Node) -> bool:
    """Does the expression name a type, and not a value?"""
    match node:
        case syntax.ListOf(items=[element]):
            return is_type(scope, element)
        case syntax.Operation(operator="|"):
            return is_type(scope, node.left)
        case syntax.Name():
            return node.name in scope.declared.types
    return isinstance(node, syntax.Selector | syntax.Suffixed)


def check_overlap(subject: Type, other: Type, span: Span) -> None:
    """Refuse a test that can never pass."""
    # A variable that has held only none so far may be given more later on.
    if not types.overlaps(subject, other) and subject is not NONE:
        hint = "It always has a value, so leave out the test." if other is NONE else "Compare values of one type."
        raise GameError(f"{described(subject)} can never be {described(other)}.", span, hint)


def _membership(scope: Scope, node: syntax.Node, subject: Type) -> ValueTest:
    items = expressions.value(scope, node, types.ListOf(subject))
    items = settled(items, types.ListOf(ANY))
    if items.type is STRING and is_subtype(subject, STRING):
        return Compare("in", items)
    items, element = expressions.as_items(items, "`in` needs")
    if isinstance(items, Operation) and items.name == "range":
        low, high = items.operands
        if isinstance(low, Constant) and isinstance(high, Constant):
            items = Constant(items.span, items.type, numbers := range(low.value, high.value + 1))
            if isinstance(enum := types.without(subject, NONE), types.Enum):
                members = [
                    member for member in enum.members.values() if member.number is not None and member.number in numbers
                ]
                items, element = Constant(items.span, types.ListOf(enum), members), enum if members else element
    check_overlap(subject, element, items.span)
    return Compare("in", items)


def _bound(scope: Scope, operator: str, node: syntax.Node, subject: Type) -> Expression:
    operand = expressions.value(scope, node, subject)
    if subject is NEVER:
        return operand
    return fitted(operand, NUMBER if is_subtype(subject, NUMBER) else subject, f"`{operator}` needs")


def ordered(subject: Expression, operator: str) -> Expression:
    """Check the left side of `<` or its like."""
    subject = settled(subject, NUMBER)
    if not is_subtype(subject.type, NUMBER) and subject.type is not STRING and not isinstance(subject.type, types.Enum):
        raise misfit(subject, f"`{operator}` compares numbers, strings or members")
    return subject


def comparisons_in(value_test: ValueTest) -> Iterator[Compare]:
    """Every comparison in a test, however deep."""
    match value_test:
        case Compare():
            yield value_test
        case Either():
            yield from comparisons_in(value_test.one)
            yield from comparisons_in(value_test.other)
        case Not():
            yield from comparisons_in(value_test.value_test)
        case OfType():
            for test in value_test.tests:
                yield from comparisons_in(test.value_test)


def tested(subject: Expression, value_test: ValueTest, span: Span) -> Expression:
    """The expression for whether a value passes a test."""
    if isinstance(value_test, Not):
        return Operation(span, BOOLEAN, "not", [tested(subject, value_test.value_test, span)])
    if isinstance(value_test, Compare):
        return _compared(subject, value_test, span)
    lets = Lets()
    subject = lets.keep(subject)
    if isinstance(value_test, Either):
        sides = [tested(subject, side, span) for side in (value_test.one, value_test.other)]
        return lets.around(Operation(span, BOOLEAN, "or", sides))
    parts = selectors.passes(subject, value_test.tests)
    if not is_subtype(subject.declared or subject.type, value_test.type):
        parts.insert(0, Operation(span, BOOLEAN, "fits", [subject, given(value_test.type, span)]))
    return lets.around(all_of(parts, span))


def _compared(subject: Expression, value_test: Compare, span: Span) -> Expression:
    name, sides = value_test.operator, [subject, value_test.operand]
    if name == "in" and value_test.operand.type is STRING:
        name = "in text"
    elif name == "==":
        kinds = [types.options_of(side.type) for side in sides]
        if subject.type is BOOLEAN and isinstance(value_test.operand, Constant) and value_test.operand.value is True:
            return subject
        if any(all(_is_unique(option) for option in options) for options in kinds):
            name = "identical"
        elif not any(is_subtype(side.type, NUMBER) or isinstance(side, Constant) for side in sides) or any(
            is_subtype(BOOLEAN, side.type) or types.is_changeable(side.type) for side in sides
        ):
            name = "equal"
    elif name[0] in "<>" and subject.type is STRING:
        sides = [Operation(span, STRING, "read text", [side]) for side in sides]
    return Operation(span, BOOLEAN, name, sides)


def _is_unique(type: Type) -> bool:
    return isinstance(type, types.Enum | types.Entity) or type in (NONE, BOOLEAN)


def split(type: Type, value_test: ValueTest) -> tuple[Type, Type]:
    """What a value of this type can be if it has the shape, and if it does not."""
    match value_test:
        case Not():
            passing, failing = split(type, value_test.value_test)
            return failing, passing
        case Either():
            passing, failing = split(type, value_test.one)
            also, failing = split(failing, value_test.other)
            return types.union([passing, also]), failing
        case OfType():
            return types.within(type, value_test.type), type if value_test.tests else types.without(
                type, value_test.type
            )
        case Compare(operator="==" | "is", operand=operand):
            passing = types.union(option for option in types.options_of(type) if types.overlaps(option, operand.type))
            is_none = isinstance(operand, Constant) and operand.value is None
            return passing, types.without(type, NONE) if is_none else type
    return type, type


def uncovered(type: Type, arms: list[ValueTest], budget: Budget) -> list[str]:
    """The cases that no arm is sure to take."""
    for value_test in arms:
        _, type = split(type, value_test)
    missing = []
    for option in types.options_of(type):
        values = all_values(option)
        if values is None:
            missing.append(f"every {option}")
        for value in values or ():
            budget.check()
            if not any(verdict_on(value_test, value) == Verdict.PASSES for value_test in arms):
                missing.append(value.name if isinstance(value, types.Member) else str(value).lower())
    return missing
