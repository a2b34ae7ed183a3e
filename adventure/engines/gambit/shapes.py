"""What a value is tested against: `a|b`, `!v`, a comparison, a type or a selector."""

from __future__ import annotations

from collections.abc import Iterator

from adventure.engines.gambit import expressions, selectors, syntax, types
from adventure.engines.gambit.conversions import Lets, all_of, converted, fitted, given, misfit, settled
from adventure.engines.gambit.scopes import Scope
from adventure.engines.gambit.specificity import accepts, all_values
from adventure.engines.gambit.typed import Compare, Constant, Either, Expression, Not, OfType, Operation, Shape
from adventure.engines.gambit.types import ANY, BOOLEAN, NEVER, NONE, NUMBER, STRING, Type, described, is_subtype
from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.source import Span

COMPARISONS = ("==", "!=", "<", "<=", ">", ">=", "is", "in")


def read_shape(scope: Scope, operator: str, node: syntax.Node, subject: Type) -> Shape:
    """*operator* is a comparison's, or ":" for an arm of a `match` or a test in a selector."""
    if operator == "!=":
        return Not(read_shape(scope, "==", node, subject))
    if operator == "in":
        return _membership(scope, node, subject)
    if operator[0] in "<>":
        return Compare(operator, _bound(scope, operator, node, subject))
    match node:
        case syntax.Operation(operator="|"):
            scope.depth += 1
            expressions.check_depth(scope, node.span)
            both = [read_shape(scope, operator, side, subject) for side in (node.left, node.right)]
            scope.depth -= 1
            return Either(*both)
        case syntax.Prefixed(operator="!"):
            return Not(read_shape(scope, operator, node.operand, subject))
        case syntax.Operation(operator="..") if operator == ":" and types.elements_of(subject) is NEVER:
            return _membership(scope, node, subject)
    # Against a list, a selector is the list that it selects.
    is_list = isinstance(node, syntax.Selector) and isinstance(subject, types.ListOf)
    if operator != "==" and is_type(scope, node) and not is_list:
        if isinstance(node, syntax.Selector):
            shape = OfType(selectors.entity_of(scope.declared, node, scope), selectors.read_tests(scope, node))
        else:
            shape = OfType(scope.declared.type_named(node), [])
        check_overlap(subject, shape.type, node.span)
        return shape
    operand = converted(expressions.value(scope, node, subject), subject, or_else_keep=True)
    check_overlap(subject, operand.declared or operand.type, operand.span)
    is_multi = any(types.single(one) != one or one is ANY for one in (subject, operand.type))
    return Compare("is" if operator == "is" and is_multi else "==", operand)


def is_type(scope: Scope, node: syntax.Node) -> bool:
    match node:
        case syntax.ListOf(items=[element]):
            return is_type(scope, element)
        case syntax.Operation(operator="|"):
            return is_type(scope, node.left)
        case syntax.Name():
            return node.name in scope.declared.types
    return isinstance(node, syntax.Selector | syntax.Suffixed)


def check_overlap(subject: Type, other: Type, span: Span) -> None:
    # A variable that has held only none so far may be given more later on.
    if not types.overlaps(subject, other) and subject is not NONE:
        hint = "It always has a value, so leave out the test." if other is NONE else "Compare values of one type."
        raise GameError(f"{described(subject)} can never be {described(other)}.", span, hint)


def _membership(scope: Scope, node: syntax.Node, subject: Type) -> Shape:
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
                members = [one for one in enum.members.values() if one.number is not None and one.number in numbers]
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


def comparisons_in(shape: Shape) -> Iterator[Compare]:
    match shape:
        case Compare():
            yield shape
        case Either():
            yield from comparisons_in(shape.one)
            yield from comparisons_in(shape.other)
        case Not():
            yield from comparisons_in(shape.shape)
        case OfType():
            for test in shape.tests:
                yield from comparisons_in(test.shape)


def tested(subject: Expression, shape: Shape, span: Span) -> Expression:
    if isinstance(shape, Not):
        return Operation(span, BOOLEAN, "not", [tested(subject, shape.shape, span)])
    if isinstance(shape, Compare):
        return _compared(subject, shape, span)
    lets = Lets()
    subject = lets.keep(subject)
    if isinstance(shape, Either):
        sides = [tested(subject, side, span) for side in (shape.one, shape.other)]
        return lets.around(Operation(span, BOOLEAN, "or", sides))
    parts = selectors.passes(subject, shape.tests)
    if not is_subtype(subject.declared or subject.type, shape.type):
        parts.insert(0, Operation(span, BOOLEAN, "fits", [subject, given(shape.type, span)]))
    return lets.around(all_of(parts, span))


def _compared(subject: Expression, shape: Compare, span: Span) -> Expression:
    name, sides = shape.operator, [subject, shape.operand]
    if name == "in" and shape.operand.type is STRING:
        name = "in text"
    elif name == "==":
        kinds = [types.options_of(side.type) for side in sides]
        if subject.type is BOOLEAN and isinstance(shape.operand, Constant) and shape.operand.value is True:
            return subject
        if any(all(_is_unique(one) for one in options) for options in kinds):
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


def split(type: Type, shape: Shape) -> tuple[Type, Type]:
    """What a value of this type can be if it has the shape, and if it does not."""
    match shape:
        case Not():
            passing, failing = split(type, shape.shape)
            return failing, passing
        case Either():
            passing, failing = split(type, shape.one)
            also, failing = split(failing, shape.other)
            return types.union([passing, also]), failing
        case OfType():
            return types.within(type, shape.type), type if shape.tests else types.without(type, shape.type)
        case Compare(operator="==" | "is", operand=operand):
            passing = types.union(one for one in types.options_of(type) if types.overlaps(one, operand.type))
            is_none = isinstance(operand, Constant) and operand.value is None
            return passing, types.without(type, NONE) if is_none else type
    return type, type


def uncovered(type: Type, arms: list[Shape], budget: Budget) -> list[str]:
    """The cases that no arm is sure to take."""
    for shape in arms:
        _, type = split(type, shape)
    missing = []
    for option in types.options_of(type):
        values = all_values(option)
        missing += [f"every {option}"] * (values is None)
        for value in values or ():
            budget.check()
            if not any(accepts(shape, value) for shape in arms):
                missing.append(value.name if isinstance(value, types.Member) else str(value).lower())
    return missing
