"""Making entities and structures."""

from __future__ import annotations

from collections.abc import Container
from typing import cast

from adventure.engines.gambit.checking import expressions, properties, typed, types
from adventure.engines.gambit.checking.conversions import NO_ZERO, Lets, given, zero_of
from adventure.engines.gambit.checking.scopes import ANY_TRAIT, Scope
from adventure.engines.gambit.checking.typed import Expression
from adventure.engines.gambit.checking.types import Entity, Structure, Type
from adventure.engines.gambit.syntax import tree as syntax
from adventure.engines.toolkit.arguments import by_name
from adventure.engines.toolkit.errors import GameError, did_you_mean
from adventure.engines.toolkit.source import Span
from adventure.engines.toolkit.wording import listed


def new_entity(scope: Scope, entity: Entity, node: syntax.Call) -> Expression:
    """`Card(rank: 3)`: each fixed property needs a value or a default."""
    if entity in (scope.declared.player, scope.declared.game):
        raise GameError(f"a program cannot make a {entity}.", node.span, "They are `game` and `game.players`.")
    scope.effect(node.span, "make an entity")
    values = {}
    for argument in _named(node.arguments, entity):
        property = properties.of_entity(scope, entity, argument.name)
        if property.kind == "trait":
            raise GameError(f"`{property.name}` is a trait, so it cannot be set.", argument.span, properties.TRAIT_HINT)
        values[property] = expressions.value_as(scope, argument.value, property.type, f"`{property.name}` holds")
    fixed = [property for property in scope.declared.properties_of[entity] if property.kind == "fixed"]
    if missing := [
        property.name for property in fixed if property not in values and property not in scope.declared.formulas
    ]:
        raise _missing(entity, missing, node.span)
    scope.change([ANY_TRAIT])
    return typed.Make(node.span, entity, entity, values)


def made(scope: Scope, structure: Structure, arguments: list[syntax.Node], span: Span) -> Expression:
    """A structure, from named values and its defaults."""
    lets, values = Lets(), dict[str, Expression]()
    for argument in _named(arguments, structure):
        type = field_type(structure, argument.name)
        value = expressions.value_as(scope, argument.value, type, f"`{argument.name.name}` holds")
        values[argument.name.name] = value
    if list(values) != [name for name in structure.fields if name in values]:
        values = {name: lets.keep(value) for name, value in values.items()}
    values |= _defaults(scope, structure, span, but=values)
    if missing := [name for name in structure.fields if name not in values]:
        raise _missing(structure, missing, span)
    fields = [values[name] for name in structure.fields]
    return lets.around(typed.Operation(span, structure, "record", [given(structure, span), *fields]))


def _defaults(scope: Scope, structure: Structure, span: Span, but: Container[str] = ()) -> dict[str, Expression]:
    values: dict[str, Expression] = {}
    for field in scope.declared.fields[structure]:
        name, type = field.name.name, structure.fields[field.name.name]
        if name in but:
            continue
        if default := scope.checker.field_default(structure, field):
            scope.uses(default)
            values[name] = typed.Call(span, type, default, [])
        elif zero_of(type) is not NO_ZERO:
            values[name] = typed.Constant(span, type, zero_of(type))
    return values


def draft(scope: Scope, type: Type, span: Span) -> Expression:
    """What a notation's `value` starts as. Whatever has nothing to start at is none until it is set."""
    if zero_of(type) is not NO_ZERO:
        return typed.Constant(span, type, zero_of(type))
    if not isinstance(type, Structure):
        return typed.Constant(span, types.union([type, types.NONE]), None)
    values = _defaults(scope, type, span)
    missing = {name: types.union([own, types.NONE]) for name, own in type.fields.items() if name not in values}
    unfinished = Structure(f"unfinished {type}", type.fields | missing, type) if missing else type
    fields = [values.get(name) or typed.Constant(span, types.NONE, None) for name in type.fields]
    return typed.Operation(span, unfinished, "record", [given(type, span), *fields])


def field_type(structure: Structure, name: syntax.Name) -> Type:
    """Raises GameError if the structure has no such field."""
    fields = structure.fields
    if name.name not in fields:
        hint = did_you_mean(name.name, fields) or (f"It has {listed(fields)}." if fields else "It has no fields.")
        raise GameError(f"{types.described(structure)} has no field `{name.name}`.", name.span, hint)
    return fields[name.name]


def _named(arguments: list[syntax.Node], of: Type) -> list[syntax.Named]:
    def name_of(argument: syntax.Node) -> tuple[str, Span]:
        if not isinstance(argument, syntax.Named):
            raise GameError("this value needs a name.", argument.span, f"It goes: `{of}(name: value)`.")
        return argument.name.name, argument.span

    return [cast(syntax.Named, argument) for _, argument in by_name(arguments, name_of, "Remove one.")]


def _missing(of: Type, names: list[str], span: Span) -> GameError:
    message = f"this {of} needs {listed(f'`{name}`' for name in names)}."
    return GameError(message, span, f"Add `{names[0]}: …`, or declare a default.")
