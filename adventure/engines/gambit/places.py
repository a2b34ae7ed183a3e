"""What can be changed: a variable, a state property, or a part of a list or structure that is in one."""

from __future__ import annotations

from adventure.engines.gambit import properties, typed, types
from adventure.engines.gambit.conversions import Lets, fitted, quoted
from adventure.engines.gambit.scopes import ANY_LIST, Scope, path_of
from adventure.engines.gambit.typed import Expression, Operation
from adventure.engines.gambit.types import NEVER, NONE, Type
from adventure.engines.toolkit.errors import GameError


def check_changeable(scope: Scope, place: Expression) -> None:
    span = place.span
    match place:
        case typed.Local(variable=variable) if not variable.is_constant:
            if scope.in_lambda:
                raise GameError(f"{scope.pure_as} cannot change a variable.", span, "Use a `for` loop.")
            variable.is_changed = True
        case typed.Read(property=property):
            if property.kind == "fixed":
                raise GameError(f"`{property.name}` is fixed, so it cannot be changed.", span, "Declare it as `state`.")
            if property.kind == "trait":
                raise GameError(f"`{property.name}` is a trait, so it cannot be changed.", span, properties.TRAIT_HINT)
            scope.effect(span, "change the game's state")
            place.to_change = True
        case typed.Field():
            check_changeable(scope, place.record)
        case Operation(name="item") if place.operands[0].type is not types.STRING:
            check_changeable(scope, place.operands[0])
        case _ if isinstance(place, typed.Local) or span.text in scope.declared.constants:
            hint = "Copy it into a variable, which is declared with `=`."
            raise GameError(f"{quoted(span)} is a constant, so it cannot be changed.", span, hint)
        case _:
            hint = "Only a variable or a state property can be. Put this in a variable first."
            raise GameError(f"{quoted(span)} cannot be changed.", span, hint)


def change_list(scope: Scope, place: Expression) -> None:
    if place.type is not NEVER:
        check_changeable(scope, place)
    scope.change([ANY_LIST])


def pinned(place: Expression, lets: Lets) -> None:
    """Work out once whatever leads to a place, so that it can be both read and written."""
    match place:
        case typed.Read():
            place.owners = [lets.keep(owner) for owner in place.owners]
        case typed.Field():
            pinned(place.record, lets)
        case Operation(name="item"):
            pinned(place.operands[0], lets)
            place.operands[1] = lets.keep(place.operands[1])


def widen(scope: Scope, place: Expression, type: Type) -> bool:
    """A variable that began as `none` or `[]` takes its type from what is first put in it."""
    if isinstance(place, Operation) and place.name == "item":
        return _is_open(place.declared or place.type) and widen(scope, place.operands[0], types.ListOf(type))
    if not isinstance(place, typed.Local) or not place.variable.is_plain or not _is_open(place.variable.type):
        return False
    variable = place.variable
    others = types.without(variable.type, NONE)
    if others is not NEVER and type is not NONE and types.elements_of(type) is NEVER:
        return False
    variable.type = scope.checker.learnt.variables[variable.span] = _merged(variable.type, type)
    scope.checker.unsettled = variable.span
    return True


def _merged(one: Type, other: Type) -> Type:
    if isinstance(one, types.ListOf) and isinstance(other, types.ListOf):
        return types.ListOf(_merged(one.element, other.element))
    return types.union([one, other])


def _is_open(type: Type) -> bool:
    if isinstance(type, types.ListOf):
        return _is_open(type.element)
    return type is NONE or types.mentions(type, NEVER)


def assignment(scope: Scope, place: Expression, value: Expression) -> typed.Statement:
    check_changeable(scope, place)
    held = place.declared or place.type
    if types.is_subtype(value.type, held) or not widen(scope, place, value.type):
        value = fitted(value, held, f"{quoted(place.span)} holds")
    match place:
        case typed.Local():
            scope.change([f"${place.variable.name}"])
        case typed.Read():
            scope.change([place.property.name])
        case typed.Field():
            scope.change([f".{place.place}"])
        case _:
            scope.change([ANY_LIST])
    if isinstance(place, typed.Local) or (path := path_of(place)) is None or path.count(path[-1]) == 1:
        narrow_to_value(scope, place, held, value.type)
    return typed.Assign(place.span.to(value.span) if value.span.end > place.span.start else place.span, place, value)


def narrow_to_value(scope: Scope, place: Expression, held: Type, given: Type) -> None:
    # A `bool?` that was just set to false still has a value, which is what `if` asks of it.
    if isinstance(held, types.Union) and types.BOOLEAN not in held.options and (path := path_of(place)):
        scope.flow.known[path] = types.union(one for one in held.options if types.overlaps(one, given))
