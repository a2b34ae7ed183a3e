"""Infers type arguments, by laying the type of each argument over that of its parameter."""

from collections.abc import Sequence
from functools import reduce

from adventure.engines.wickit.checking import function_scope
from adventure.engines.wickit.library import types
from adventure.engines.wickit.library.satisfaction import satisfies
from adventure.engines.wickit.library.types import Named, Parameter, Type

# How far into properties it looks for a type parameter.
_DEEPEST = 4


class Inference:
    def __init__(self, generics: Sequence[Parameter]) -> None:
        self.generics = generics
        # What each is, from a generic argument; what it must hold, from a value; and what holds it, from a parameter.
        self.exact: dict[Parameter, Type] = {}
        self.lower: dict[Parameter, Type] = {}
        self.upper: dict[Parameter, Type] = {}

    def found(self, generic: Parameter) -> Type | None:
        """The best type that is known so far for a type parameter."""
        return self.exact.get(generic) or self.lower.get(generic) or self.upper.get(generic)

    def so_far(self, of: Type) -> Type:
        """A type with what is known put in, and the rest marked unknown."""
        return types.substitute(of, {generic: self.found(generic) or types.UNKNOWN for generic in self.generics})

    def match(self, pattern: Type, actual: Type, into: dict[Parameter, Type], depth: int = 0) -> None:
        """Learn what the type parameters in *pattern* are, from the type that stands in its place."""
        if pattern.free.isdisjoint(self.generics) or actual is types.VOID or depth > _DEEPEST:
            return
        if isinstance(pattern, Parameter):
            if types.UNKNOWN not in actual.free:
                earlier = into.get(pattern, actual)
                into[pattern] = function_scope.common_type(earlier, actual) if into is self.lower else earlier
        elif isinstance(pattern, types.Optional):
            if actual is not types.NULL:
                self.match(pattern.parts[0], types.present(actual), into, depth)
        elif isinstance(pattern, types.Union | types.Intersection):
            self._match_combined(pattern, actual, into, depth)
        elif isinstance(pattern, types.Function):
            if (signature := types.signature_of(actual)) and not signature.generics and not pattern.generics:
                against = self.upper if into is self.lower else self.lower if into is self.upper else into
                for mine, its in zip(pattern.parameters, signature.parameters, strict=False):
                    self.match(mine, its, against, depth)
                self.match(pattern.result, signature.result, into, depth)
        elif isinstance(pattern, Named):
            if kin := _as(actual, pattern.definition):
                for mine, its in zip(pattern.parts, kin.parts, strict=True):
                    self.match(mine, its, self.exact, depth)
            elif pattern not in pattern.space.origins:
                for key, property in pattern.space.properties.items():
                    if other := actual.space.properties.get(key):
                        self.match(property.type, other.type, into, depth + 1)

    def _match_combined(self, pattern: Type, actual: Type, into: dict[Parameter, Type], depth: int) -> None:
        if isinstance(pattern, types.Union):
            fixed = [part for part in pattern.parts if part.free.isdisjoint(self.generics)]
            if rest := [
                choice for choice in types.choices_of(actual) if not any(satisfies(choice, part) for part in fixed)
            ]:
                actual = reduce(types.either, rest)
        for part in pattern.parts:
            self.match(part, actual, into, depth)


def _as(actual: Type, definition: types.Definition) -> Named | None:
    """The type itself, or the one among its origins and supertypes, that has this definition."""
    waiting, seen = [actual, *actual.space.origins], set()
    while waiting:
        if isinstance(one := waiting.pop(0), Named) and one not in seen:
            if one.definition is definition:
                return one
            seen.add(one)
            waiting += one.supertypes
    return None


def for_signature(generic: types.Function, goal: types.Function) -> list[Type] | None:
    """The type arguments that would make a generic function the *goal*."""
    inference = Inference(generic.generics)
    for mine, its in zip(generic.parameters, goal.parameters, strict=False):
        inference.match(mine, its, inference.lower)
    inference.match(generic.result, goal.result, inference.upper)
    arguments = [found for generic in generic.generics if (found := inference.found(generic))]
    if len(arguments) < len(generic.generics):
        return None
    return arguments if all(map(satisfies, arguments, map(inference.so_far, generic.bounds))) else None
