"""Wickit's types, and the property space of each.

Types are interned, so one that is written twice is one object. Unions and intersections are kept as a
union of intersections, which leaves a recursive type only finitely many of them. A property's type is
worked out when it is first asked for, which is what lets types mention themselves.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial, reduce
from itertools import count
from typing import Any, TypeVar
from weakref import WeakValueDictionary

from adventure.engines.toolkit.errors import LimitError, shorten

# The files that can see something, by number. None is everywhere.
Domain = frozenset[int] | None
Kind = TypeVar("Kind", bound="Type")

_DEEPEST = 250
_MOST_ALTERNATIVES = 1000
_serials = count()
# Keyed by serial numbers, so that the table keeps no game's types alive.
_interned: WeakValueDictionary[tuple[object, ...], Any] = WeakValueDictionary()


def too_complex() -> LimitError:
    """The error for a type that cannot be checked in bounded time."""
    return LimitError("this type grows without end, or is too large to check.")


class Property:
    """*key* is its name, with a mark after `@` if that keeps it apart from others of the name."""

    def __init__(self, key: str, find_type: Callable[[], Type], domain: Domain = None, is_partial: bool = False):
        self.key = key
        self.name = key.partition("@")[0]
        self.domain = domain
        self.is_partial = is_partial
        self._find_type = find_type
        self.found: Type | None = None

    @property
    def type(self) -> Type:
        if self.found is None:
            self.found = self._find_type()
        return self.found


def known(key: str, of: Type) -> Property:
    """A property whose type needs no working out."""
    made = Property(key, lambda: of)
    made.found = of
    return made


@dataclass
class Space:
    properties: dict[str, Property] = field(default_factory=dict)
    origins: frozenset[Named] = frozenset()
    is_switch: bool = False
    # Set if it is a function itself, and not just an object with a `call`.
    signature: Function | None = None


class Type:
    def __init__(self, parts: Iterable[Type] = ()) -> None:
        self.serial = next(_serials)
        self.parts = tuple(parts)
        self.free: frozenset[Parameter] = frozenset().union(*(part.free for part in self.parts))
        self.depth: int = 1 + max((part.depth for part in self.parts), default=0)
        self._space: Space | None = None
        if self.depth > _DEEPEST:
            raise too_complex()

    @property
    def space(self) -> Space:
        if self._space is None:
            self._space = self._find_space()
        return self._space

    def _find_space(self) -> Space:
        return Space()

    def __str__(self) -> str:
        return shorten(_written(self, 5), 120)


class Special(Type):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.name = name


class Parameter(Type):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.name = name
        self.free = frozenset([self])
        # What it is known to satisfy.
        self.find_bound: Callable[[], Type] = lambda: ANYTHING

    @cached_property
    def twin(self) -> Parameter:
        """Stands in for it where it would be mistaken for itself from another call."""
        twin = Parameter(self.name)
        twin.find_bound = lambda: substitute(self.find_bound(), {self: twin})
        return twin

    def _find_space(self) -> Space:
        return self.find_bound().space


class Definition:
    """What a contract, a template, an object literal or an alias declares. Its *parameters* include any around it."""

    def __init__(self, name: str, kind: str, parameters: Sequence[Parameter] = ()) -> None:
        self.serial = next(_serials)
        self.name = name
        self.kind = kind
        self.parameters = tuple(parameters)
        self.properties: dict[str, Property] = {}
        self.find_supertypes: Callable[[], Sequence[Type]] = tuple

    @cached_property
    def type(self) -> Named:
        return named(self, self.parameters)


class Named(Type):
    def __init__(self, definition: Definition, arguments: Sequence[Type]) -> None:
        super().__init__(arguments)
        self.definition = definition

    @property
    def bindings(self) -> dict[Parameter, Type]:
        return dict(zip(self.definition.parameters, self.parts, strict=True))

    @property
    def supertypes(self) -> list[Type]:
        return [substitute(supertype, self.bindings) for supertype in self.definition.find_supertypes()]

    def _find_space(self) -> Space:
        definition, bindings = self.definition, self.bindings
        inherited = reduce(_merged, (supertype.space for supertype in self.supertypes), Space())
        if definition.kind == "alias":
            return inherited
        properties = dict(inherited.properties)
        for key, property in definition.properties.items():
            properties[key] = Property(key, partial(_filled, property, bindings), property.domain, property.is_partial)
        origins = inherited.origins | ({self} if definition.kind in ("template", "built in") else set())
        return Space(properties, origins, inherited.is_switch or definition.kind == "switch")


class Function(Type):
    """Parameters past the *required* ones may be left out. Only an intersection, or the library, has such."""

    def __init__(self, parts: Sequence[Type], required: int, generics: tuple[Parameter, ...]) -> None:
        super().__init__(parts)
        self.generics = generics
        self.bounds = self.parts[: len(generics)]
        self.parameters = self.parts[len(generics) : -1]
        self.result = self.parts[-1]
        self.required = required
        self.free -= set(generics)

    def given(self, arguments: Sequence[Type]) -> Function:
        """With its type parameters filled in."""
        bindings = dict(zip(self.generics, arguments, strict=True))
        parameters = [substitute(parameter, bindings) for parameter in self.parameters]
        return function(parameters, substitute(self.result, bindings), self.required)

    def _find_space(self) -> Space:
        return Space({"call": known("call", self)}, signature=self)


class Optional(Type):
    pass


class Union(Type):
    def _find_space(self) -> Space:
        return reduce(_shared, (part.space for part in self.parts))


class Intersection(Type):
    def _find_space(self) -> Space:
        return reduce(_merged, (part.space for part in self.parts))


def _intern(key: tuple[object, ...], make: Callable[[], Kind]) -> Kind:
    found: Kind | None = _interned.get(key)
    if found is None:
        found = _interned[key] = make()
    return found


def named(definition: Definition, arguments: Sequence[Type]) -> Named:
    """The one type for a definition with these type arguments."""
    return _intern(
        (definition.serial, *(argument.serial for argument in arguments)), lambda: Named(definition, arguments)
    )


def function(
    parameters: Sequence[Type],
    result: Type,
    required: int | None = None,
    generics: Sequence[Parameter] = (),
    bounds: Sequence[Type] | None = None,
) -> Function:
    """The one type for this signature."""
    parts = [*(bounds or (generic.find_bound() for generic in generics)), *parameters, result]
    least = len(parameters) if required is None else required
    key = ("->", least, len(generics), *(part.serial for part in (*generics, *parts)))
    return _intern(key, lambda: Function(parts, least, tuple(generics)))


def optional(inner: Type) -> Type:
    """`T?`."""
    if isinstance(inner, Optional) or inner in (NULL, VOID):
        return inner
    return _intern(("?", inner.serial), lambda: Optional([inner]))


def present(of: Type) -> Type:
    """The type without its `?`."""
    return of.parts[0] if isinstance(of, Optional) else of


def may_be_null(of: Type) -> bool:
    """Is `null` one of its values?"""
    return isinstance(of, Optional) or of is NULL


def can_hold_null(of: Type) -> bool:
    """Also true of a type parameter, unless its bound rules out an optional."""
    if isinstance(of, Parameter):
        return can_hold_null(of.find_bound())
    if isinstance(of, Union | Intersection):
        return bool(of.free) and (any if isinstance(of, Union) else all)(map(can_hold_null, of.parts))
    return may_be_null(of)


def unfolded(of: Type) -> Type:
    """An alias stays a type of its own only where it mentions itself."""
    while isinstance(of, Named) and of.definition.kind == "alias":
        of = of.supertypes[0]
    return of


def either(one: Type, other: Type) -> Type:
    """`A | B`, in normal form."""
    if one is other:
        return one
    if VOID in (one, other):
        return VOID
    if NULL in (one, other):
        return optional(other if one is NULL else one)
    if may_be_null(one) or may_be_null(other):
        return optional(either(present(one), present(other)))
    return _normal([*_alternatives(one), *_alternatives(other)])


def both(one: Type, other: Type) -> Type:
    """`A & B`, in normal form."""
    if one is other or other is VOID:
        return one
    if one is VOID:
        return other
    if NULL in (one, other):
        return NULL if may_be_null(one) and may_be_null(other) else other if one is NULL else one
    if may_be_null(one) and may_be_null(other):
        return optional(both(present(one), present(other)))
    lefts, rights = _alternatives(present(one)), _alternatives(present(other))
    if len(lefts) * len(rights) > _MOST_ALTERNATIVES:
        raise too_complex()
    return _normal([left | right for left in lefts for right in rights])


def choices_of(of: Type) -> Sequence[Type]:
    """The types of a union, or else the type alone."""
    return of.parts if isinstance(of, Union) else [of]


def _alternatives(of: Type) -> list[frozenset[Type]]:
    return [frozenset(part.parts if isinstance(part, Intersection) else [part]) for part in choices_of(of)]


def _normal(alternatives: list[frozenset[Type]]) -> Type:
    distinct = set(alternatives)
    if len(distinct) > _MOST_ALTERNATIVES:
        raise too_complex()
    # `A | A & B` is just `A`.
    kept = [choice for choice in distinct if len(choice) == 1 or not any(other < choice for other in distinct)]
    return _joined(Union, [_joined(Intersection, choice) for choice in kept])


def _joined(kind: type[Type], members: Iterable[Type]) -> Type:
    parts = sorted(members, key=lambda member: member.serial)
    return _intern((kind, *(part.serial for part in parts)), lambda: kind(parts)) if len(parts) > 1 else parts[0]


def substitute(of: Type, bindings: Mapping[Parameter, Type], done: dict[Type, Type] | None = None) -> Type:
    """With its free type parameters replaced."""
    if of.free.isdisjoint(bindings):
        return of
    if isinstance(of, Parameter):
        return bindings[of]
    if isinstance(of, Function) and of.generics:
        taken = frozenset().union(*(bindings.get(parameter, parameter).free for parameter in of.free))
        generics = of.generics
        while not taken.isdisjoint(generics):
            generics = tuple(generic.twin for generic in generics)
        inner = {**bindings, **dict(zip(of.generics, generics, strict=True))}
        parts = [substitute(part, inner) for part in of.parts]
        return function(parts[len(generics) : -1], parts[-1], of.required, generics, parts[: len(generics)])
    done = {} if done is None else done
    if of not in done:
        parts = [substitute(part, bindings, done) for part in of.parts]
        match of:
            case Named():
                done[of] = named(of.definition, parts)
            case Function():
                done[of] = function(parts[:-1], parts[-1], of.required)
            case Optional():
                done[of] = optional(parts[0])
            case _:
                done[of] = reduce(either if isinstance(of, Union) else both, parts)
    return done[of]


def _filled(declared: Property, bindings: Mapping[Parameter, Type]) -> Type:
    return substitute(declared.type, bindings)


def _combined(combine: Callable[[Type, Type], Type], one: Property, other: Property) -> Type:
    return combine(one.type, other.type)


def _shared(one: Space, other: Space) -> Space:
    """The space of a union."""
    properties = {}
    for key, left in one.properties.items():
        if right := other.properties.get(key):
            domain = left.domain & right.domain if left.domain and right.domain else left.domain or right.domain
            if domain != frozenset():
                properties[key] = Property(key, partial(_combined, either, left, right), domain)
    signature = None
    if one.signature and other.signature:
        signature = _combined_signature(one.signature, other.signature, both, either)
    return Space(properties, one.origins & other.origins, one.is_switch and other.is_switch, signature)


def _merged(one: Space, other: Space) -> Space:
    """The space of an intersection."""
    properties = {**one.properties, **other.properties}
    for key in one.properties.keys() & other.properties.keys():
        left, right = one.properties[key], other.properties[key]
        domain = left.domain | right.domain if left.domain and right.domain else None
        properties[key] = Property(
            key, partial(_combined, both, left, right), domain, left.is_partial and right.is_partial
        )
    signature = None
    if one.signature and other.signature:
        signature = _combined_signature(one.signature, other.signature, either, both)
    return Space(properties, one.origins | other.origins, one.is_switch or other.is_switch, signature)


def signature_of(of: Type) -> Function | None:
    """How a value of this type is called, if it can be: an object is called by way of its `call`."""
    seen = set()
    while not of.space.signature:
        if of in seen or not (call := of.space.properties.get("call")) or call.domain:
            return None
        seen.add(of)
        of = call.type
    return of.space.signature


def _combined_signature(
    one: Function, other: Function, inputs: Callable[[Type, Type], Type], outputs: Callable[[Type, Type], Type]
) -> Function | None:
    if len(one.generics) != len(other.generics):
        return None
    renamed = dict(zip(other.generics, one.generics, strict=True))
    bounds = [inputs(mine, substitute(its, renamed)) for mine, its in zip(one.bounds, other.bounds, strict=True)]
    other = other.given(one.generics)
    required = (max if inputs is both else min)(one.required, other.required)
    parameters = []
    for at in range(max(len(one.parameters), len(other.parameters))):
        reach = [side.required if at < required else len(side.parameters) for side in (one, other)]
        taken = reduce(
            inputs, [side.parameters[at] for side, most in zip((one, other), reach, strict=True) if at < most]
        )
        parameters.append(taken if at < required else optional(taken))
    return function(parameters, outputs(one.result, other.result), required, one.generics, bounds)


def record(kind: str, properties: Mapping[str, Type]) -> Named:
    """The type of an object that the compiler makes, such as a switch function."""
    free = frozenset().union(*(kind.free for kind in properties.values()))
    definition = Definition("", kind, sorted(free, key=lambda parameter: parameter.serial))
    definition.properties = {key: known(key, kind) for key, kind in properties.items()}
    return definition.type


def _written(of: Type, room: int, inside: tuple[type[Type], ...] = ()) -> str:
    if room < 0:
        return "…"
    if isinstance(of, inside):
        return f"({_written(of, room)})"
    room -= 1
    match of:
        case Special() | Parameter():
            return of.name
        case Named() if of.definition is ARRAY:
            return _written(of.parts[0], room, (Function, Optional, Union, Intersection)) + "[]"
        case Named() if of.definition.name:
            arguments = ", ".join(_written(part, room) for part in of.parts[:5])
            return f"{of.definition.name}<{arguments}>" if arguments else of.definition.name
        case Named():
            # A type that is still being inferred is left out, since asking for it would go in a circle.
            names = ", ".join(
                f"{property.name}: {_written(substitute(property.found, of.bindings), room - 1)}"
                if property.found
                else property.name
                for property in list(of.definition.properties.values())[:8]
            )
            head = "switch function " if of.definition.kind == "switch" else ""
            return " & ".join([*(_written(supertype, room) for supertype in of.supertypes), f"{head}{{{names}}}"])
        case Function():
            inputs = ", ".join(_written(parameter, room) for parameter in of.parameters[:8])
            head = f"<{', '.join(generic.name for generic in of.generics)}>" if of.generics else ""
            return f"{head}({inputs}) -> {_written(of.result, room, (Union, Intersection))}"
        case Optional():
            return _written(of.parts[0], room, (Function,)) + "?"
    sign = " | " if isinstance(of, Union) else " & "
    return sign.join(sorted(_written(part, room, (Function,)) for part in of.parts[:8]))


VOID = Special("void")
NULL = Special("null")
# In a type that is expected of an argument, stands for a type parameter that is not yet inferred.
UNKNOWN = Parameter("…")
OBJECT = Definition("contract {}", "contract").type
ANYTHING = optional(OBJECT)

BOOL, CHAR, STRING = (Definition(name, "built in").type for name in ("Bool", "Char", "String"))
ARRAY = Definition("Array", "built in", [Parameter("T")])
MAP = Definition("Map", "built in", [Parameter("K"), Parameter("V")])
# What every object has, whether or not its type says so.
UNIVERSAL = {"toString": known("toString", function([], STRING)), "truthy": known("truthy", function([], BOOL))}


def array_of(element: Type) -> Named:
    """The type of an array of these."""
    return named(ARRAY, [element])


def built_in(of: Type) -> Named | None:
    """The library's type that every value of this type has, if there is one."""
    found = [origin for origin in of.space.origins if origin.definition.kind == "built in"]
    return min(found, key=lambda named: named.serial, default=None)


def element_of(of: Type) -> Type | None:
    """The type of its elements, if every value of it is an array."""
    array = built_in(of)
    return unfolded(array.parts[0]) if array and array.definition is ARRAY else None
