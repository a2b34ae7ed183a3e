"""Operators and assignment. On the library's types they are written inline, and on others they call an overload."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import TYPE_CHECKING

from adventure.engines.toolkit.budget import CHARACTERS_PER_STEP
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.source import Span
from adventure.engines.wickit import body as bodies
from adventure.engines.wickit import calls, expressions, library, numbers, syntax, typed, types
from adventure.engines.wickit.numbers import number_of
from adventure.engines.wickit.symbols import Local, Variable
from adventure.engines.wickit.typed import Expression, Operation
from adventure.engines.wickit.types import BOOL, STRING, Type

if TYPE_CHECKING:
    from adventure.engines.wickit.body import Body

_INT = numbers.INT.type
# Python compares numbers fastest below 2 ** 30, so that is the range which skips the wrapping.
_ON_INTS = {
    **{sign: f"X if -1073741823 < (X := A {sign} B) < 1073741823 else wrap(X)" for sign in "+-*"},
    **{sign: f"A {sign} B" for sign in "&|^"},
    "/": "X // Y if ((X := A) >= 0) & ((Y := B) > 0) else operate('/', X, Y)",
    "%": "X % Y if ((X := A) >= 0) & ((Y := B) > 0) else operate('%', X, Y)",
    "<<": "wrap(A << (B & 31))",
    ">>": "A >> (B & 31)",
}
_BY_POSITIVE = {
    "+": "X if (X := A + B) < 1073741823 else wrap(X)",
    "-": "X if (X := A - B) > -1073741823 else wrap(X)",
    "/": "X // B if (X := A) >= 0 else -(-X // B)",
    "%": "X % B if (X := A) >= 0 else -(-X % B)",
}
_EQUALITY = {"==": "equal(g, d, A, B)", "!=": "not equal(g, d, A, B)"}
# These are left for the overload to check, since its parameter may guide them.
_NEVER_NULL = (syntax.Function, syntax.Cases, syntax.Array, syntax.Contract, syntax.New)
_KNOWN_ELEMENT = "X[B] if len(X := A) > B else out_of_range(X, B)"
_ELEMENT = "X[B] if len(X := A) > B >= 0 else out_of_range(X, B)"
# The length is taken last, since working out the index may change it.
_COMPUTED_ELEMENT = "X[Y] if (X := A) is not None and 0 <= (Y := B) < len(X) else out_of_range(X, Y)"


def _is_text(of: Type) -> bool:
    return types.built_in(of) in (STRING, types.CHAR)


def _overloaded(
    body: Body, name: str, left: Expression, arguments: list[calls.Argument], span: Span
) -> Expression | None:
    found = expressions.find_property(body, left.type, name, span)
    return calls.Site(body, name, span, [], arguments).method(left, found) if found else None


def _lacks(left: Expression, name: str, span: Span) -> GameError:
    if types.may_be_null(left.type):
        return GameError(f"`{left.type}` may be null, so it has no `{name}`.", span, bodies.NULL_HINT)
    own, hint = types.built_in(left.type), ""
    if own and own.definition is types.MAP and "[" in name:
        hint = "Use `get(key)` and `put(key, value)`."
    elif name == "operator!" and not own:
        hint = "For the opposite of its truth, write `!x.truthy()`."
    elif name == "operator+=":
        hint = "It is overloaded apart from `+`. Declare it too, or write `a = a + b`."
    return GameError(f"`{left.type}` has no `{name}`.", span, hint)


def _takes_null(of: Type, sign: str) -> bool:
    own = of.space.properties.get(f"operator{sign}") or of.space.properties.get("operator==")
    signature = types.signature_of(own.type) if own else None
    return bool(signature and all(map(types.may_be_null, signature.parameters)))


def binary(body: Body, sign: str, left: Expression, operand: calls.Argument, span: Span) -> Expression:
    is_null = isinstance(operand, syntax.Literal) and operand.text == "null" and sign in ("==", "!=")
    # The library's operators are not overloads, so `Int | String` joins text as either of them would.
    if not any(map(types.built_in, _alternatives(left.type))) and not is_null:
        if sign in ("==", "!=") and not isinstance(operand, _NEVER_NULL):
            operand = operand if isinstance(operand, Expression) else body.value(operand)
            if isinstance(operand.type, types.Optional) and not _takes_null(left.type, sign):
                return Operation(span, BOOL, _EQUALITY[sign], [left, operand])
        if call := _overloaded(body, f"operator{sign}", left, [operand], span):
            return call
        if sign == "!=" and (call := _overloaded(body, "operator==", left, [operand], span)):
            return Operation(span, BOOL, "not A", [expressions.truth(call)])
    right = (
        operand
        if isinstance(operand, Expression)
        else body.value(operand, types.ANYTHING if _is_text(left.type) else None)
    )
    operands = [left, right]
    if sign in ("===", "!=="):
        return Operation(span, BOOL, "identical(A, B)" if sign == "===" else "not identical(A, B)", operands)
    one, other = number_of(left.type), number_of(right.type)
    is_alike = bool(one and other) or (_is_text(left.type) and _is_text(right.type))
    if sign in ("==", "!="):
        if is_alike or types.built_in(left.type) is types.built_in(right.type) is BOOL:
            return Operation(span, BOOL, f"A {sign} B", operands)
        return Operation(span, BOOL, _EQUALITY[sign], operands)
    if sign in library.COMPARISONS and is_alike:
        return Operation(span, BOOL, f"A {sign} B", operands)
    if sign == "+" and (_is_text(left.type) or types.built_in(right.type) is STRING):
        return _joined_text(body, left, right, span)
    if one and other and sign in numbers.signs_of(one) and sign in numbers.signs_of(other):
        return _arithmetic(sign, one if sign in ("<<", ">>") else numbers.widest(one, other), left, right, span)
    if one and f"operator{sign}" in left.type.space.properties:
        hint = bodies.NULL_HINT if number_of(types.present(right.type)) and not other else ""
        raise GameError(f"`{sign}` cannot join `{left.type}` and `{right.type}`.", span, hint)
    if call := _overloaded(body, f"operator{sign}", left, [right], span):
        return call
    raise _lacks(left, f"operator{sign}", span)


def _joined_text(body: Body, left: Expression, right: Expression, span: Span) -> Expression:
    if not all(_is_text(side.type) or side.type is _INT for side in (left, right)):
        return Operation(span, STRING, "concatenate(g, d, A, B)", [left, right])
    # Python writes these as Wickit does, and a short result costs no step.
    short = typed.constant(min(CHARACTERS_PER_STEP, body.checker.budget.longest), _INT, span)
    return Operation(span, STRING, "X if len(X := f'{A}{B}') < C else charged(g, X)", [left, right, short])


def _arithmetic(
    sign: str, number: numbers.Number | None, left: Expression, right: Expression, span: Span
) -> Expression:
    if not number:
        raise GameError(f"no number type holds both `{left.type}` and `{right.type}`.", span, "Convert one of them.")
    operands = [bodies.widened(left, number), right if sign in ("<<", ">>") else bodies.widened(right, number)]
    if number is numbers.INT:
        divisor = operands[1]
        is_positive = isinstance(divisor, typed.Constant) and isinstance(divisor.value, int) and divisor.value > 0
        return Operation(span, _INT, (is_positive and _BY_POSITIVE.get(sign)) or _ON_INTS[sign], operands)
    if number is numbers.DOUBLE and sign in "+-*":
        return Operation(span, number.type, f"A {sign} B", operands)
    return Operation(
        span, number.type, f"A({sign!r}, B, C)", [typed.constant(number.operate, types.OBJECT, span), *operands]
    )


def unary(body: Body, sign: str, operand: Expression, span: Span) -> Expression:
    if sign == "!" and types.built_in(operand.type) is BOOL:
        return Operation(span, BOOL, "not A", [operand])
    name = f"operator\\{sign}" if sign in "+-" else f"operator{sign}"
    if call := _overloaded(body, name, operand, [], span):
        return call
    raise _lacks(operand, name, span)


def _is_simple(value: Expression) -> bool:
    return isinstance(value, typed.Read) and isinstance(value.variable, Local)


def index(body: Body, owner: Expression, position: calls.Argument, span: Span) -> Expression:
    if element := types.element_of(owner.type):
        at = body.fit(position if isinstance(position, Expression) else body.value(position), _INT, "an index")
        if isinstance(owner, Operation) and owner.template == expressions.ARRAY_LITERAL:
            # An array that is only indexed need not be made.
            owner = Operation(owner.span, owner.type, "(ALL,)", owner.operands[1:])
        is_known = isinstance(at, typed.Constant) and isinstance(at.value, int) and at.value >= 0
        template = _KNOWN_ELEMENT if is_known else _ELEMENT if _is_simple(at) else _COMPUTED_ELEMENT
        return Operation(span, element, template, [owner, at])
    if call := _overloaded(body, "operator[]", owner, [position], span):
        return call
    raise _lacks(owner, "operator[]", span)


@dataclass
class _Place:
    """What can be assigned to."""

    read: Callable[[], Expression]
    write: Callable[[calls.Argument], Expression]


def assignment(body: Body, node: syntax.Assignment) -> Expression:
    effects: list[Expression] = []
    place, span = _place(body, node, effects), node.span
    value: calls.Argument | None = node.value
    old = None
    if node.sign or node.gives_old:
        old = body.kept(place.read(), effects) if node.gives_old else place.read()
    if old and node.sign:
        value = _updated(body, node, old)
    assert value
    stored = place.write(value)
    if old and node.gives_old:
        return typed.InOrder(span, old.type, [*effects, stored], old)
    return typed.InOrder(span, stored.type, effects, stored) if effects else stored


def _updated(body: Body, node: syntax.Assignment, old: Expression) -> Expression:
    if not node.value:
        if number_of(old.type) is numbers.INT:
            return binary(body, node.sign[0], old, typed.constant(1, _INT, node.span), node.span)
        return unary(body, node.sign, old, node.span)
    name = f"operator{node.sign}="
    if any(map(types.built_in, _alternatives(old.type))):
        return binary(body, node.sign, old, node.value, node.span)
    if call := _overloaded(body, name, old, [node.value], node.span):
        return call
    if node.sign == "+" and not expressions.find_property(body, old.type, "operator+", node.span):
        return binary(body, "+", old, node.value, node.span)
    raise _lacks(old, name, node.span)


def _place(body: Body, node: syntax.Assignment, effects: list[Expression]) -> _Place:
    target, span = node.target, node.span
    is_read = bool(node.sign or node.gives_old)

    def fitted(value: calls.Argument, wanted: Type, what: str) -> Expression:
        return body.fit(value, wanted, what) if isinstance(value, Expression) else body.expect(value, wanted, what)

    if isinstance(target, syntax.Index):
        items = body.value(target.owner)
        position: calls.Argument = target.position
        if is_read:
            items, position = body.kept(items, effects), body.kept(body.value(target.position), effects)

        def write_element(value: calls.Argument) -> Expression:
            arguments = [position, value]
            if element := types.element_of(items.type):
                arguments = [fitted(position, _INT, "an index"), fitted(value, element, "an element")]
            if call := _overloaded(body, "operator[]=", items, arguments, span):
                return call
            raise _lacks(items, "operator[]=", span)

        return _Place(lambda: index(body, items, position, target.span), write_element)

    found = expressions.meaning(body, target) if isinstance(target, syntax.Name | syntax.Access) else None
    if isinstance(variable := found, Variable):

        def write_variable(value: calls.Argument) -> Expression:
            new = fitted(value, variable.type, f"`{variable.name}`")
            if isinstance(variable, Local):
                body.flow = body.flow.assigning(variable)
                body.assigned.append(variable.name)
            return typed.Store(span, new.type, body.place(variable, target.span), new)

        return _Place(lambda: body.read(variable, target.span), write_variable)

    if not isinstance(found, expressions.Member):
        raise GameError("only a variable, a property or an element can be assigned to.", target.span)
    owner, own = found.owner, found.property
    construction = body.construction
    is_building = bool(construction and isinstance(owner, typed.Read) and owner.variable is construction.this)
    if types.built_in(owner.type) or (owner.type.space.signature and not is_building):
        raise GameError(f"the `{own.name}` of `{owner.type}` cannot be assigned.", target.span)
    holders = [construction.required] if construction and is_building else _alternatives(owner.type)
    wanted = reduce(types.both, [one.space.properties.get(own.key, own).type for one in holders])
    if is_read and not is_building:
        owner = body.kept(owner, effects)

    def write_property(value: calls.Argument) -> Expression:
        new = fitted(value, wanted, f"`{own.name}`")
        if is_building:
            body.flow = body.flow.assigning(own.key)
        # No object can promise more of a property than one of the library's types.
        is_exact = wanted is own.type is types.built_in(wanted) and expressions.is_plain(owner.type, own.key)
        # A partial property is another constructor's to set, and that one may promise more of it.
        if is_exact or (is_building and not own.is_partial):
            return typed.Store(span, new.type, typed.Get(span, wanted, owner, own.key), new)
        return Operation(span, new.type, "store(A, B, C)", [owner, typed.constant(own.key, STRING, span), new])

    return _Place(lambda: expressions.get(owner, own, target.span), write_property)


def _alternatives(of: Type) -> list[Type]:
    return list(of.parts) if isinstance(of, types.Union) else [of]
