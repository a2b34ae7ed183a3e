"""Types as they are written, to types."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

from adventure.engines.toolkit.errors import GameError, LimitError
from adventure.engines.toolkit.source import Span
from adventure.engines.toolkit.wording import counted
from adventure.engines.wickit.checking import templates
from adventure.engines.wickit.checking.symbols import Lazy, Scope, TypeSymbol
from adventure.engines.wickit.library import types
from adventure.engines.wickit.library.satisfaction import mismatch
from adventure.engines.wickit.library.types import Parameter, Type
from adventure.engines.wickit.syntax import tree as syntax

if TYPE_CHECKING:
    from adventure.engines.wickit.checking.checker import Checker


_MOST_RETURNS = 20
_GROWTH = "It mentions itself with ever larger type arguments."


def resolve(checker: Checker, node: syntax.Node, scope: Scope) -> Type:
    """The type that is written. Raises GameError."""
    match node:
        case syntax.NamedType():
            return _named(checker, node, scope)
        case syntax.ArrayType():
            return types.array_of(resolve(checker, node.element, scope))
        case syntax.OptionalType():
            return types.optional(resolve(checker, node.inner, scope))
        case syntax.CombinedType():
            checker.budget.check()
            sides = [resolve(checker, side, scope) for side in (node.left, node.right)]
            for side in (node.left, node.right):
                if isinstance(side, syntax.OptionalType):
                    raise GameError("a `?` can stand only at the end of the whole type.", side.span)
            return (types.either if node.sign == "|" else types.both)(*sides)
        case syntax.FunctionType():
            parameters = [resolve(checker, parameter, scope) for parameter in node.parameters]
            return types.function(parameters, resolve(checker, node.result, scope))
        case syntax.Contract():
            for member in node.members:
                if "static" in member.modifiers or not isinstance(member, syntax.Property):
                    raise GameError("a contract with no name holds only properties.", member.span)
            shape = templates.Shape(checker, node, scope)
            checker.later.append((node.span, shape.check))
            return shape.definition.type
    return types.VOID


def _named(checker: Checker, node: syntax.NamedType, scope: Scope) -> Type:
    symbol = scope.follow(node.path, "type")
    if not isinstance(symbol, TypeSymbol):
        raise GameError(f"`{symbol.name}` is not a type.", node.span)
    if len(node.arguments) != len(symbol.parameters):
        takes = counted(len(symbol.parameters), "type argument")
        raise GameError(f"`{symbol.name}` takes {takes}, but is given {len(node.arguments)}.", node.span)
    if not node.arguments:
        return symbol.find_type()
    arguments = [resolve(checker, argument, scope) for argument in node.arguments]

    def check() -> None:
        check_bounds(
            symbol.parameters, [parameter.find_bound() for parameter in symbol.parameters], arguments, node.span
        )

    checker.later.append((node.span, check))
    return types.substitute(symbol.find_type(), dict(zip(symbol.parameters, arguments, strict=True)))


def check_bounds(generics: Sequence[Parameter], bounds: Sequence[Type], arguments: Sequence[Type], span: Span) -> None:
    """Refuse a type argument that does not satisfy its parameter's bound."""
    bindings = dict(zip(generics, arguments, strict=True))
    for generic, bound, argument in zip(generics, bounds, arguments, strict=True):
        wanted = types.substitute(bound, bindings)
        if bound is not types.ANYTHING and (why := mismatch(argument, wanted)) is not None:
            raise GameError(f"`{generic.name}` must satisfy `{wanted}`, but is `{argument}`{why and ': '}{why}.", span)


def with_generics(
    checker: Checker, nodes: Sequence[syntax.TypeParameter], outer: Scope
) -> tuple[Scope, tuple[Parameter, ...]]:
    """A scope in which these type parameters are declared."""
    scope = outer.inner()

    def declare(node: syntax.TypeParameter) -> Parameter:
        parameter = Parameter(node.name)
        scope.add(TypeSymbol(node.name, node.span, lambda: parameter))
        if node.bound:
            find = partial(grounded, checker, node.bound, scope)
            parameter.find_bound = Lazy(find, node.span, f"`{node.name}` is its own bound.")
            checker.later.append((node.span, parameter.find_bound))
        return parameter

    own = tuple(map(declare, nodes))
    scope.generics += own
    return scope, own


def grounded(checker: Checker, node: syntax.Node, scope: Scope) -> Type:
    """Resolve a type, and all that its property space rests on, so that a cycle there shows itself."""
    found = resolve(checker, node, scope)
    for head in heads(found):
        if isinstance(head, types.Named):
            head.definition.find_supertypes()
        elif isinstance(head, Parameter):
            head.find_bound()
    return found


def heads(of: Type) -> Iterator[Type]:
    """The types that are joined by `|`, `&` and `?` at the top of this one."""
    if isinstance(of, types.Union | types.Intersection | types.Optional):
        for part in of.parts:
            yield from heads(part)
    else:
        yield of


def alias(checker: Checker, node: syntax.Alias, outer: Scope) -> TypeSymbol:
    """The symbol for a type alias, whose meaning is worked out on demand."""
    scope, generics = with_generics(checker, node.type_parameters, outer)
    definition = scope.new_definition(node.name, "alias")

    def find() -> list[Type]:
        if isinstance(node.type, syntax.OptionalType):
            raise GameError(
                "a type declaration cannot be optional.", node.type.span, f"Write `{node.name}?` where it is used."
            )
        return [resolve(checker, node.type, scope)]

    def check() -> None:
        if any(isinstance(head, types.Named) and head.definition is definition for head in heads(meaning()[0])):
            raise GameError(cycle, node.span)
        refuse_growth(checker, definition)

    cycle = f"`{node.name}` is declared as itself."
    definition.find_supertypes = meaning = Lazy(find, node.span, cycle)
    symbol = TypeSymbol(node.name, node.span, lambda: definition.type if meaning.is_under_way else meaning()[0])
    symbol.parameters = generics
    checker.later.append((node.span, check))
    return symbol


def refuse_growth(checker: Checker, definition: types.Definition) -> None:
    """`contract Deep<T> { next: Deep<T[]>; }` has a property space with no end, and could never be compared.

    Templates are compared by origin, so they are not looked into.
    """
    seen: set[Type] = set()

    def visit(of: Type, path: dict[types.Definition, int]) -> None:
        if of in seen or not of.free:
            return
        seen.add(of)
        checker.budget.check()
        inner = list(of.parts)
        if isinstance(of, types.Named) and of.definition.kind in ("contract", "alias", "switch"):
            # Swapping or wrapping its arguments a few times is harmless. Only growth brings it back this often.
            path = {**path, of.definition: path.get(of.definition, 0) + 1}
            if path[of.definition] > _MOST_RETURNS and of.depth > _MOST_RETURNS:
                raise LimitError(f"`{of.definition.name or definition.name}` grows without end.", hint=_GROWTH)
            own = [types.substitute(property.type, of.bindings) for property in of.definition.properties.values()]
            inner = [*of.supertypes, *own]
        for part in inner:
            visit(part, path)

    visit(definition.type, {})
