"""Reading properties and fields."""

from __future__ import annotations

from adventure.engines.gambit.checking import expressions, structures, typed, types
from adventure.engines.gambit.checking.conversions import MAY_BE_NONE, Lets, chosen, fitted, given, only, settled
from adventure.engines.gambit.checking.scopes import Scope
from adventure.engines.gambit.checking.typed import Expression, Property
from adventure.engines.gambit.checking.types import NEVER, NONE, Entity, Structure, Type, described
from adventure.engines.gambit.syntax import tree as syntax
from adventure.engines.toolkit.errors import GameError, did_you_mean
from adventure.engines.toolkit.source import Span
from adventure.engines.toolkit.wording import listed

TRAIT_HINT = "Change the state that it is worked out from."


def of_entity(scope: Scope, entity: Entity, name: syntax.Name) -> Property:
    """An entity's property of that name. Raises GameError."""
    same_name = scope.declared.properties.get(name.name, [])
    if found := next((property for property in same_name if property.owners == [entity]), None):
        return _used(scope, found)
    known = [property.name for property in scope.declared.properties_of[entity]]
    hint = did_you_mean(name.name, known) or f"Declare it: `state int [{entity} {name.name}]`."
    if shared := next((property for property in same_name if entity in property.owners), None):
        hint = f"It belongs to {listed(map(described, shared.owners))}: write `(a, b).{name.name}`."
    elif name.name in scope.declared.routines:
        hint = f"To call it, write `x:{name.name}()`."
    raise GameError(f"{described(entity)} has no property `{name.name}`.", name.span, hint)


def _used(scope: Scope, property: Property) -> Property:
    formula = scope.checker.formula(property)
    if formula:
        scope.uses(formula)
    if property.kind == "state":
        scope.needs |= typed.Needs.STATE
    return property


def dot(scope: Scope, node: syntax.Dot) -> Expression:
    """`a.b`: a property, a field or an enum's member."""
    name = node.name
    if isinstance(node.owner, syntax.Group):
        return shared(scope, [expressions.value(scope, item) for item in node.owner.items], name, node.span)
    if isinstance(node.owner, syntax.Name) and isinstance(
        enum := scope.declared.types.get(node.owner.name), types.Enum
    ):
        if name.name not in enum.members:
            hint = did_you_mean(name.name, enum.members) or f"Its members are {listed(enum.members)}."
            raise GameError(f"{enum} has no member `{name.name}`.", name.span, hint)
        return typed.Constant(node.span, enum, enum.members[name.name])
    return of_value(scope, expressions.value(scope, node.owner), name, node.span)


def of_value(scope: Scope, owner: Expression, name: syntax.Name, span: Span) -> Expression:
    """Read a property or a field of a value."""
    owner = only(owner)
    if owner.type is types.ANY and (possible := _having(scope, name.name)):
        owner = settled(owner, types.union(possible))
    if owner.type is NEVER:
        return owner
    options = types.options_of(owner.type)
    if NONE in options:
        raise GameError(f"this may be none, which has no `{name.name}`.", owner.span, MAY_BE_NONE)
    reads = [_read(scope, owner, option, name, span) for option in options]
    if all(_are_stored_alike(reads[0], other) for other in reads[1:]):
        return scope.narrowed(reads[0])
    lets = Lets()
    owner = lets.keep(owner)
    arms: list[tuple[Expression, Expression]] = [
        (
            typed.Operation(span, types.BOOLEAN, "fits", [owner, given(option, span)]),
            _read(scope, owner, option, name, span),
        )
        for option in options
    ]
    return lets.around(chosen(arms, span))


def _are_stored_alike(one: Expression, other: Expression) -> bool:
    if not isinstance(one, typed.Read) or not isinstance(other, typed.Read):
        return False
    return one.property.kind == other.property.kind != "trait" and one.type == other.type


def _having(scope: Scope, name: str) -> list[Type]:
    entities = [property.owners[0] for property in scope.declared.properties.get(name, []) if len(property.owners) == 1]
    return [*entities, *(field for field in scope.declared.fields if name in field.fields)]


def _read(scope: Scope, owner: Expression, type: Type, name: syntax.Name, span: Span) -> Expression:
    if isinstance(type, Structure):
        return typed.Field(span, structures.field_type(type, name), owner, list(type.fields).index(name.name) + 1)
    if isinstance(type, Entity):
        property = of_entity(scope, type, name)
        return typed.Read(span, property.type, property, [owner])
    hint = "Only entities and structures have properties."
    if name.name in ("length", "size", "count"):
        hint = "For a length, write `#xs`."
    elif isinstance(element := types.elements_of(type), Entity):
        hint = f"To keep a selector's one match, state the type: `{element} x = {element}<…>`."
    raise GameError(f"{described(type)} has no property `{name.name}`.", name.span, hint)


def is_shared(scope: Scope, name: str) -> bool:
    """Does a property of this name belong to several entities together?"""
    return any(len(property.owners) > 1 for property in scope.declared.properties.get(name, []))


def shared(scope: Scope, owners: list[Expression], name: syntax.Name, span: Span) -> Expression:
    """A property of several entities. Entities of different kinds may come in any order."""
    owners = [only(owner) for owner in owners]
    if unknown := next((owner for owner in owners if owner.type is NEVER), None):
        return unknown
    kinds = [owner.type for owner in owners]
    possible = [
        property for property in scope.declared.properties.get(name.name, []) if len(property.owners) == len(owners)
    ]
    found = next((property for property in possible if property.owners == kinds), None)
    if not found and (found := next((property for property in possible if _same_kinds(property, kinds)), None)):
        left = list(owners)
        owners = [left.pop([owner.type for owner in left].index(kind)) for kind in found.owners]
    if not found and len(possible) == 1:
        found = possible[0]
        owners = [fitted(owner, kind, f"`{name.name}` needs") for owner, kind in zip(owners, found.owners, strict=True)]
    if not found:
        declaration = f"Declare it: `state bool [{kinds[0]} {name.name} {' '.join(map(str, kinds[1:]))}]`."
        hint = did_you_mean(name.name, scope.declared.properties) or declaration
        raise GameError(f"{listed(map(described, kinds))} share no property `{name.name}`.", name.span, hint)
    return scope.narrowed(typed.Read(span, found.type, _used(scope, found), owners))


def _same_kinds(property: Property, kinds: list[Type]) -> bool:
    return sorted(map(str, property.owners)) == sorted(map(str, kinds))
