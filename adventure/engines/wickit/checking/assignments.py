"""Assignment, to a variable, a property or an element."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import TYPE_CHECKING

from adventure.engines.toolkit.errors import GameError
from adventure.engines.wickit.checking import calls, expressions, operators, typed
from adventure.engines.wickit.checking.symbols import Local, Variable
from adventure.engines.wickit.checking.typed import Expression, Operation
from adventure.engines.wickit.library import members, numbers, types
from adventure.engines.wickit.library.numbers import number_of
from adventure.engines.wickit.library.types import STRING, Type
from adventure.engines.wickit.syntax import tree as syntax

if TYPE_CHECKING:
    from adventure.engines.wickit.checking.function_scope import FunctionScope


@dataclass
class _Place:
    """What can be assigned to."""

    read: Callable[[], Expression]
    write: Callable[[calls.Argument], Expression]


def check(body: FunctionScope, node: syntax.Assignment) -> Expression:
    """An assignment, plain or compound. The place's own parts are worked out once."""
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


def _updated(body: FunctionScope, node: syntax.Assignment, old: Expression) -> Expression:
    if not node.value:
        if number_of(old.type) is numbers.INT:
            return operators.binary(body, node.sign[0], old, typed.constant(1, members.INT, node.span), node.span)
        return operators.unary(body, node.sign, old, node.span)
    name = f"operator{node.sign}="
    if any(map(types.built_in, types.choices_of(old.type))):
        return operators.binary(body, node.sign, old, node.value, node.span)
    if call := operators.overloaded(body, name, old, [node.value], node.span):
        return call
    if node.sign == "+" and not expressions.find_property(body, old.type, "operator+", node.span):
        return operators.binary(body, "+", old, node.value, node.span)
    raise operators.lacks(old, name, node.span)


def _place(body: FunctionScope, node: syntax.Assignment, effects: list[Expression]) -> _Place:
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
                arguments = [fitted(position, members.INT, "an index"), fitted(value, element, "an element")]
            if call := operators.overloaded(body, "operator[]=", items, arguments, span):
                return call
            raise operators.lacks(items, "operator[]=", span)

        return _Place(lambda: operators.index(body, items, position, target.span), write_element)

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
    holders = [construction.required] if construction and is_building else types.choices_of(owner.type)
    wanted = reduce(types.both, [holder.space.properties.get(own.key, own).type for holder in holders])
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
