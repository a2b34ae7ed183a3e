"""Conditions and casts, and what passing one tells of a value."""

from __future__ import annotations

from typing import TYPE_CHECKING

from adventure.engines.toolkit.errors import GameError
from adventure.engines.wickit.checking import function_scope, typed
from adventure.engines.wickit.checking.flow import Flow, join
from adventure.engines.wickit.checking.symbols import Local
from adventure.engines.wickit.library import numbers, types
from adventure.engines.wickit.library.satisfaction import satisfies
from adventure.engines.wickit.library.types import BOOL, Type
from adventure.engines.wickit.syntax import tree as syntax

if TYPE_CHECKING:
    from adventure.engines.wickit.checking.function_scope import FunctionScope


def cast(body: FunctionScope, node: syntax.Cast) -> typed.Expression:
    """A cast, which is tested in play unless the types prove it."""
    value, wanted = body.value(node.value), body.resolve(node.type)
    if (number := numbers.number_of(value.type)) and (wider := numbers.number_of(wanted)) and wider.holds(number):
        return function_scope.widened(value, wider)
    of, tested = _also(value.type, wanted)
    return typed.Operation(node.span, of, "cast(A, B)", [value, typed.reified(tested, node.span)])


def test(body: FunctionScope, node: syntax.Node) -> tuple[typed.Expression, Flow, Flow]:
    """A condition, with what is known when it passes and when it fails."""
    span = node.span
    match node:
        case syntax.Binary(sign="&&"):
            left, body.flow, first_no = test(body, node.left)
            right, yes, no = test(body, node.right)
            return typed.Operation(span, BOOL, "A and B", [left, right]), yes, join(first_no, no)
        case syntax.Binary(sign="||"):
            left, first_yes, body.flow = test(body, node.left)
            right, yes, no = test(body, node.right)
            return typed.Operation(span, BOOL, "A or B", [left, right]), join(first_yes, yes), no
        case syntax.Unary(sign="!") if _informs(node.operand):
            inner, yes, no = test(body, node.operand)
            return typed.Operation(span, BOOL, "not A", [inner]), no, yes
        case syntax.Satisfies():
            value = body.value(node.value)
            of, tested = _also(value.type, body.resolve(node.type))
            found = typed.Operation(span, BOOL, "is_a(A, B)", [value, typed.reified(tested, span)])
            return found, _learn(body, value, of), body.flow
        case syntax.Binary() if other := _compared_with_null(node):
            value = body.value(other)
            there = _learn(body, value, _without_null(value.type))
            if node.sign[0] == "!":
                return typed.Operation(span, BOOL, "A is not None", [_not_constant(value)]), there, body.flow
            return typed.Operation(span, BOOL, "A is None", [_not_constant(value)]), body.flow, there
        case syntax.Literal(text="true"):
            return body.value(node), body.flow, body.flow.ended()
        case syntax.Literal(text="false"):
            return body.value(node), body.flow.ended(), body.flow
    return truth(body.value(node)), body.flow, body.flow


def _not_constant(value: typed.Expression) -> typed.Expression:
    """Python warns of `is` beside a literal."""
    return typed.Operation(value.span, value.type, "[A][0]", [value]) if isinstance(value, typed.Constant) else value


def _compared_with_null(node: syntax.Binary) -> syntax.Node | None:
    for side, other in ((node.right, node.left), (node.left, node.right)):
        if node.sign in ("==", "!=", "===", "!==") and isinstance(side, syntax.Literal) and side.text == "null":
            return other
    return None


def _informs(node: syntax.Node) -> bool:
    """Is it a check of the language's own, and so surely a Bool?"""
    if isinstance(node, syntax.Unary):
        return node.sign == "!" and _informs(node.operand)
    if isinstance(node, syntax.Binary):
        return node.sign in ("&&", "||") or bool(_compared_with_null(node))
    return isinstance(node, syntax.Satisfies)


def truth(value: typed.Expression) -> typed.Expression:
    """A value as a condition. One that may be null is refused."""
    if types.may_be_null(value.type):
        raise GameError(f"`{value.type}` may be null, so it cannot be a condition.", value.span, "Write `… != null`.")
    return value if satisfies(value.type, BOOL) else typed.Operation(value.span, BOOL, "truthy(d, A)", [value])


def _learn(body: FunctionScope, value: typed.Expression, of: Type) -> Flow:
    place = value.place if isinstance(value, typed.Store) else value
    if isinstance(place, typed.Read) and isinstance(place.variable, Local) and of is not types.NULL:
        return body.flow.knowing(place.variable, of)
    return body.flow


def _without_null(of: Type) -> Type:
    of = types.present(of)
    if isinstance(of, types.Parameter) and (bound := of.find_bound()) is not types.ANYTHING and types.can_hold_null(of):
        return types.both(of, _without_null(bound))
    return of


def _also(known: Type, wanted: Type) -> tuple[Type, Type]:
    """Their intersection, written as simply as it can be, and the type to test a value for to be sure of it."""
    there = known if types.may_be_null(wanted) else types.present(known)
    of = there if satisfies(there, wanted) else wanted if satisfies(wanted, known) else types.both(there, wanted)
    # A type parameter may stand for an optional, which would let a null through.
    return of, of if types.can_hold_null(wanted) and types.can_hold_null(known) else wanted
