"""What can be changed: a variable, a state property, or a part of a list or structure that is in one."""

from __future__ import annotations

from adventure.engines.gambit.checking import properties, typed, types
from adventure.engines.gambit.checking.conversions import Lets, fitted, quoted
from adventure.engines.gambit.checking.scopes import ANY_LIST, ANY_TRAIT, Scope, path_of
from adventure.engines.gambit.checking.typed import Expression, Operation
from adventure.engines.gambit.checking.types import ANY, NEVER, NONE, ListOf, Type, is_subtype
from adventure.engines.toolkit.errors import GameError


def check_changeable(scope: Scope, place: Expression) -> None:
    """Refuse a place that cannot be changed here."""
    span, place.to_change = place.span, True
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
            scope.change([ANY_TRAIT])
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
    """Check that a list may be changed in place, and forget what was known of lists."""
    if place.type is not NEVER:
        check_changeable(scope, place)
    scope.change([ANY_LIST])


def container_of(place: Expression) -> Expression | None:
    """The list or structure that a place is a part of."""
    if isinstance(place, Operation) and place.name == "item":
        return place.operands[0]
    return place.record if isinstance(place, typed.Field) else None


def check_still_there(scope: Scope, container: Expression | None) -> None:
    """Working out what to put in a list or structure may have undone the narrowing that led to it."""
    while container:
        known = scope.flow.known.get(path_of(container) or (), container.declared)
        if known and container.declared and not is_subtype(known, container.type):
            message = f"{quoted(container.span)} may have changed by the time the value is worked out."
            raise GameError(message, container.span, "Put the value in a variable first, and then test this.")
        container = container_of(container)


def pinned(place: Expression, lets: Lets) -> None:
    """Work out whatever leads to a place once, and before the value that goes in it."""
    match place:
        case typed.Read():
            place.owners = [lets.keep(owner) for owner in place.owners]
        case typed.Field():
            pinned(place.record, lets)
        case Operation(name="item"):
            pinned(place.operands[0], lets)
            place.operands[1] = lets.keep(place.operands[1])


def widen(scope: Scope, place: Expression, type: Type) -> bool:
    """A variable that began as `none` or `[]` takes its type from what is put in it."""
    if isinstance(place, Operation) and place.name == "item":
        return widen(scope, place.operands[0], ListOf(type))
    if not isinstance(place, typed.Local) or not place.variable.is_open or not _may_join(place.variable.type, type):
        return False
    variable = place.variable
    variable.type = scope.checker.learnt.variables[variable.span] = merged(variable.type, type)
    scope.checker.unsettled = variable.span
    return True


def _may_join(held: Type, new: Type) -> bool:
    """None goes with anything, and a type with its supertype, but a number does not go with a card."""
    held, new = types.without(held, NONE), types.without(new, NONE)
    if isinstance(held, ListOf) and isinstance(new, ListOf):
        return _may_join(held.element, new.element)
    return held is NEVER or (new is not ANY and (is_subtype(held, new) or is_subtype(new, held)))


def merged(one: Type, other: Type) -> Type:
    """The type of a variable that is given values of both types."""
    ours, theirs = types.without(one, NONE), types.without(other, NONE)
    if isinstance(ours, ListOf) and isinstance(theirs, ListOf):
        return types.union([one, other, ListOf(merged(ours.element, theirs.element))])
    return types.union([one, other])


def is_open(type: Type) -> bool:
    """Does it come from `none` or `[]`, so that a later assignment may widen it?"""
    if isinstance(type, ListOf):
        return is_open(type.element)
    return type is NONE or types.mentions(type, NEVER)


def assignment(scope: Scope, place: Expression, value: Expression) -> typed.Statement:
    """Store a value in a place, widening the place's type if it is still open."""
    check_changeable(scope, place)
    held = place.declared or place.type
    if is_subtype(value.type, held) or not widen(scope, place, value.type):
        value = _fitted_to(place, held, value)
    match place:
        case typed.Local():
            scope.change([f"${place.variable.name}"])
        case typed.Read():
            # Another entity that was narrowed may be this very one, but then the new value fits what is known.
            name, known = place.property.name, scope.flow.known
            scope.change([name])
            scope.flow.known |= {
                path: type
                for path, type in known.items()
                if path[-1] == name and name not in path[:-1] and is_subtype(value.type, type)
            }
        case typed.Field():
            scope.change([f".{place.place}"])
        case _:
            scope.change([ANY_LIST])
    if isinstance(place, typed.Local) or (path := path_of(place)) is None or path.count(path[-1]) == 1:
        narrow_to_value(scope, place, held, value.type)
    return typed.Assign(place.span.to(value.span) if value.span.end > place.span.start else place.span, place, value)


def _fitted_to(place: Expression, held: Type, value: Expression) -> Expression:
    try:
        return fitted(value, held, f"{quoted(place.span)} holds")
    except GameError as error:
        if isinstance(place, typed.Local) and place.variable.is_plain and _may_join(held, value.type):
            wider = f"declare it as `{merged(held, value.type)} {place.variable.name} = …`."
            can_be_narrowed = isinstance(value.type, types.Union) or value.type is types.NUMBER
            error.hint = f"{error.hint} Or {wider}" if can_be_narrowed else f"To allow this, {wider}"
        raise


def narrow_to_value(scope: Scope, place: Expression, held: Type, given: Type) -> None:
    """After an assignment, a place of a union type is known to hold what it was given."""
    # A `bool?` that was just set to false still has a value, which is what `if` asks of it.
    if isinstance(held, types.Union) and types.BOOLEAN not in held.options and (path := path_of(place)):
        scope.flow.known[path] = types.union(option for option in held.options if types.overlaps(option, given))
