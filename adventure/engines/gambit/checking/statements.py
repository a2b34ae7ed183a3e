"""Checking statements."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from adventure.engines.gambit.checking import conditions, expressions, library, lvalues, typed, types, value_tests
from adventure.engines.gambit.checking.conversions import (
    NO_ZERO,
    Lets,
    converted,
    element_of,
    fitted,
    given,
    quoted,
    was_optional,
    zero_of,
)
from adventure.engines.gambit.checking.scopes import Flow, Scope, joined
from adventure.engines.gambit.checking.typed import Expression, Operation, Statement
from adventure.engines.gambit.checking.types import NEVER, NONE, NOTHING
from adventure.engines.gambit.syntax import tree as syntax
from adventure.engines.toolkit.errors import GameError, declared_twice


def body(scope: Scope, nodes: syntax.Body) -> list[Statement]:
    """Check a block's statements, in order."""
    scope.nesting += 1
    checked: list[Statement] = []
    for node in nodes:
        scope.checker.budget.check_nesting(scope.nesting, node.span)
        expressions.check_depth(scope, node.span)
        checked += _statement(scope, node)
    scope.nesting -= 1
    return checked


def _statement(scope: Scope, node: syntax.Node) -> list[Statement]:
    match node:
        case syntax.Assignment():
            return _assignment(scope, node)
        case syntax.Swap():
            return _swap(scope, node)
        case syntax.Arms():
            arms = conditions.Arms(scope, node)
            checked = [(test, body(scope, nodes)) for test, nodes in arms]
            otherwise = checked.pop()[1] if node.otherwise is not None else []
            return [*arms.lets.assignments(), typed.If(node.span, checked, otherwise)]
        case syntax.For():
            return [_for(scope, node)]
        case syntax.While():
            return [_while(scope, node)]
        case syntax.Jump():
            return [_jump(scope, node)]
        case syntax.Suffixed(operator="wins" | "loses"):
            ending = library.ending(scope, node)
            scope.flow.is_reached = False
            return [ending]
        case syntax.Operation(operator="insert" | "remove"):
            return _change_list(scope, node)
    effects = scope.effects
    value = expressions.value_or_nothing(scope, node)
    if not isinstance(node, syntax.Call | syntax.Choice):
        hint = "To give it back, write `return` before it."
        if isinstance(value, typed.RoutineValue):
            hint = f"To call it, write `{value.name}(…)`."
        elif isinstance(node, syntax.Operation) and node.operator == "==":
            hint = "To assign, write `=`."
        raise GameError("this value is not used.", node.span, hint)
    if isinstance(value, Operation) and value.name in library.SPEAKING:
        return [typed.Speak(node.span, value, can_be_skipped=scope.effects == effects + 1)]
    if isinstance(value, Operation) and value.name == "sort":
        lvalues.change_list(scope, value.operands[0])
        value.name = "sort in place"
    if isinstance(value, typed.Call) and value.routine.never_returns:
        scope.flow.is_reached = False
    return [value]


def _assignment(scope: Scope, node: syntax.Assignment) -> list[Statement]:
    target = node.target
    if isinstance(target, syntax.Name):
        is_new = target.name not in scope.flow.variables and target.name not in scope.declared.constants
        if node.stated or node.operator == "::" or (is_new and node.operator == "="):
            return [_declaration(scope, target, node)]
    if node.operator == "::":
        raise GameError("only a name can be a constant.", target.span, "To assign, write `=`.")
    assert node.value
    place = expressions.value(scope, target)
    if node.operator == "=":
        value = expressions.value(scope, node.value, place.declared or place.type)
    else:
        value = expressions.arithmetic(node.operator[0], place, expressions.value(scope, node.value), node.span)
    if place.type is NEVER and not isinstance(place, typed.Local | Operation):
        return [place]
    if isinstance(place, typed.Local) and not isinstance(target, syntax.Name):
        # A property of something whose type a later pass will find.
        return [place]
    lvalues.check_still_there(scope, lvalues.container_of(place))
    assignment = lvalues.assignment(scope, place, value)
    return [*_pinning(place), assignment]


def _pinning(place: Expression) -> list[Statement]:
    lvalues.pinned(place, lets := Lets())
    return lets.assignments()


def _declaration(scope: Scope, name: syntax.Name, node: syntax.Assignment) -> Statement:
    if earlier := scope.flow.variables.get(name.name) or scope.declared.constants.get(name.name):
        raise declared_twice(name.name, name.span, earlier.span)
    value: Expression
    is_open = False
    if node.stated:
        type = scope.declared.type_named(node.stated)
        if node.value:
            value = expressions.value_as(scope, node.value, type, f"`{name.name}` holds")
        elif zero_of(type) is not NO_ZERO:
            value = typed.Constant(node.span, type, zero_of(type))
        else:
            raise GameError(f"`{name.name}` needs a value.", name.span, f"Add `= …`, or make its type `{type}?`.")
    else:
        assert node.value
        value = expressions.value(scope, node.value)
        # A copy of something that is none just now may be given what the original can.
        first = value.declared if value.declared and value.type is types.NONE else value.type
        type = lvalues.merged(first, scope.checker.learnt.variables.get(name.span, NEVER))
        is_open = lvalues.is_open(first)
    variable = scope.declare(name, type, is_plain=True)
    variable.is_constant, variable.is_open = node.operator == "::", is_open
    variable.was_optional = not node.stated and was_optional(value)
    place = typed.Local(name.span, type, variable)
    if not node.stated or value.type is not types.NONE:
        lvalues.narrow_to_value(scope, place, type, value.type)
    return typed.Assign(node.span, place, value)


def _swap(scope: Scope, node: syntax.Swap) -> list[Statement]:
    lets = Lets()
    both = [expressions.value(scope, side) for side in (node.one, node.other)]
    if any(place.type is NEVER for place in both):
        return list(both)
    for place in both:
        lvalues.check_changeable(scope, place)
        lvalues.pinned(place, lets)
    kept = [lets.keep(Operation(place.span, place.type, "itself", [place])) for place in both]
    swapped = [lvalues.assignment(scope, place, value) for place, value in zip(both, reversed(kept), strict=True)]
    return [*lets.assignments(), *swapped]


def _change_list(scope: Scope, node: syntax.Operation) -> list[Statement]:
    place = expressions.value(scope, node.left)
    element = element_of(place, f"`{node.operator}` needs")
    value = expressions.value(scope, node.right, None if element is NEVER else element)
    lvalues.check_still_there(scope, place)
    lvalues.change_list(scope, place)
    if node.operator == "remove":
        value = converted(value, element) if element is not NEVER else value
        value_tests.check_overlap(element, value.type, value.span)
    elif place.type is not NEVER and (
        types.is_subtype(value.type, element) or not lvalues.widen(scope, place, types.ListOf(value.type))
    ):
        for option in types.options_of(place.type):
            value = fitted(value, types.elements_of(option), f"each element of {quoted(place.span)} is")
    return [*_pinning(place), Operation(node.span, NOTHING, node.operator, [value, place])]


@contextmanager
def _loop(scope: Scope, node: syntax.Node) -> Iterator[list[Flow]]:
    """What a loop changes is not known at its start, in any round."""
    checker = scope.checker
    checker.budget.check_loops(len(scope.breaks) + 1, node.span, "Move the inner ones to a procedure.")
    scope.forget(checker.learnt.loops.setdefault(node, set()))
    assumed, outside, scope.changes = dict(scope.flow.known), scope.changes, set()
    scope.breaks.append([])
    try:
        yield scope.breaks[-1]
    finally:
        if any(not scope.changes.isdisjoint(path) for path in assumed):
            checker.unsettled = node.span
        checker.learnt.loops[node] |= scope.changes
    scope.breaks.pop()
    scope.changes |= outside


def _for(scope: Scope, node: syntax.For) -> Statement:
    items, element = expressions.as_items(expressions.value(scope, node.items), "`for` needs")
    with _loop(scope, node):
        after = scope.flow.knowing(scope.flow.known)
        variable = scope.declare(node.name, element)
        inside = body(scope, node.body)
    scope.flow = after
    return typed.For(node.span, variable, items, inside)


def _while(scope: Scope, node: syntax.While) -> Statement:
    with _loop(scope, node) as breaks:
        test, passing, failing = conditions.condition(scope, node.condition)
        after, scope.flow = scope.flow.knowing(failing), scope.flow.knowing(passing)
        after.is_reached &= not (isinstance(test, typed.Constant) and test.value)
        inside = body(scope, node.body)
    scope.flow = joined([after, *breaks])
    return typed.While(node.span, test, inside)


def _jump(scope: Scope, node: syntax.Jump) -> Statement:
    jump: Statement = typed.Jump(node.span, node.word)
    if node.word == "return":
        if scope.must_return:
            return returning(scope, _notated(scope, node.value or syntax.Name(node.span, "value"), scope.must_return))
        if node.value:
            return returning(scope, expressions.value_or_nothing(scope, node.value))
        scope.returns.append(jump := typed.Jump(node.span, "return"))
    elif node.word == "draw":
        scope.effect(node.span, "end the game")
        jump = Operation(node.span, NOTHING, "draw", [])
    elif not scope.breaks:
        raise GameError(f"this `{node.word}` is not in a loop.", node.span, "To leave a procedure, write `return`.")
    elif node.word == "break":
        scope.breaks[-1].append(scope.flow.knowing(scope.flow.known))
    scope.flow.is_reached = False
    return jump


def _notated(scope: Scope, node: syntax.Node, wanted: types.Type) -> Expression:
    """What a notation returns. Whether it has filled in all of `value` is seen when it runs."""
    value = expressions.value(scope, node, wanted)
    is_draft = isinstance(value.type, types.Structure) and value.type.draft_of is wanted
    if is_draft or (
        isinstance(node, syntax.Name) and node.name == "value" and types.without(value.type, NONE) == wanted
    ):
        return Operation(node.span, wanted, "finished", [value, given(wanted, node.span)])
    return fitted(value, wanted, "this notation gives")


def returning(scope: Scope, value: Expression) -> Statement:
    """A `return`, after which nothing is reached."""
    scope.returns.append(jump := typed.Jump(value.span, "return", value))
    scope.routine.was_optional |= was_optional(value)
    scope.flow.is_reached = False
    return jump
