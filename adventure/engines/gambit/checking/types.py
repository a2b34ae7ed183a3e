"""Gambit's types, and how they relate."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from adventure.engines.toolkit.errors import LimitError
from adventure.engines.toolkit.wording import with_article

# Relating two types takes as long as their sizes multiplied.
_LARGEST = 500


class Type:
    pass


@dataclass(eq=False)
class Named(Type):
    name: str

    def __str__(self) -> str:
        return self.name


@dataclass(eq=False, slots=True)
class Member:
    enum: "Enum"
    name: str
    place: int

    @property
    def number(self) -> int | None:
        return int(self.name) if self.name.lstrip("-").isdecimal() else None

    def __lt__(self, other: "Member") -> bool:
        return self.place < other.place

    def __le__(self, other: "Member") -> bool:
        return self.place <= other.place


@dataclass(eq=False)
class Enum(Named):
    # An integer member is kept under its digits.
    members: dict[str, Member] = field(default_factory=dict)


class Entity(Named):
    pass


@dataclass(eq=False)
class Structure(Named):
    fields: dict[str, Type] = field(default_factory=dict)
    # For a notation's `value`: the structure that it will be, once none of its fields is missing.
    draft_of: "Structure | None" = None


@dataclass(frozen=True)
class ListOf(Type):
    element: Type

    def __str__(self) -> str:
        return "[]" if self.element is NEVER else f"[{self.element}]"


@dataclass(frozen=True)
class Multi(Type):
    element: Type

    def __str__(self) -> str:
        return f"({self.element})!" if isinstance(self.element, Union) else f"{self.element}!"


@dataclass(frozen=True)
class Union(Type):
    """An optional is a union with `NONE`."""

    options: frozenset[Type]

    def __str__(self) -> str:
        names = sorted(str(option) for option in self.options if option is not NONE)
        joined = " | ".join(names)
        return joined if NONE not in self.options else f"({joined})?" if len(names) > 1 else f"{joined}?"


NUMBER, INTEGER, BOOLEAN, STRING = Named("Number"), Named("Integer"), Named("Boolean"), Named("String")
PROCEDURE, FUNCTION, NONE = Named("Procedure"), Named("Function"), Named("none")
# What a call gives when it returns no value.
NOTHING = Named("nothing")
# Of a value that never exists, such as an element of `[]`, or whose type a later pass will find. It fits anywhere.
NEVER = Named("unknown")
# What a `Function` or `Procedure` value returns. It is checked in play, wherever it is used.
ANY = Named("anything")

PRIMITIVES: dict[str, Type] = {
    **{kind.name: kind for kind in (NUMBER, INTEGER, BOOLEAN, STRING, PROCEDURE, FUNCTION)},
    "num": NUMBER,
    "int": INTEGER,
    "bool": BOOLEAN,
    "str": STRING,
}


def options_of(type: Type) -> list[Type]:
    """A union's types, in a fixed order. Any other type is its own one option."""
    return sorted(type.options, key=str) if isinstance(type, Union) else [] if type is NEVER else [type]


def union(types: Iterable[Type]) -> Type:
    """The narrowest type that holds them all."""
    every = {option for kind in types for option in options_of(kind)}
    if len(every) == 1:
        return every.pop()
    check_size(len(every))
    kept = [option for option in every if not any(option != other and is_subtype(option, other) for other in every)]
    return Union(frozenset(kept)) if len(kept) > 1 else kept[0] if kept else NEVER


def is_subtype(type: Type, of: Type) -> bool:
    """Is every value of one type also of the other?"""
    if type is of or type is NEVER or of is ANY or (type, of) in ((INTEGER, NUMBER), (FUNCTION, PROCEDURE)):
        return True
    if isinstance(type, Union):
        return all(is_subtype(option, of) for option in type.options)
    if isinstance(of, Union):
        return any(is_subtype(type, option) for option in of.options)
    if isinstance(of, Structure):
        return of.draft_of is type
    if isinstance(of, Multi):
        return is_subtype(type.element if isinstance(type, Multi) else type, of.element)
    return isinstance(type, ListOf) and isinstance(of, ListOf) and is_subtype(type.element, of.element)


def overlaps(one: Type, other: Type) -> bool:
    """Could a value be of both types?"""
    if is_subtype(one, other) or is_subtype(other, one):
        return True
    for first, second in ((one, other), (other, one)):
        if isinstance(first, Union):
            return any(overlaps(option, second) for option in first.options)
    if isinstance(one, Multi) or isinstance(other, Multi):
        return overlaps(single(one), single(other))
    return isinstance(one, ListOf) and isinstance(other, ListOf) and overlaps(one.element, other.element)


def within(type: Type, bound: Type) -> Type:
    """What is left of a type, once a value is known to be within the bound."""
    pairs = [(option, other) for option in options_of(type) for other in options_of(bound) if overlaps(option, other)]
    return union(other if is_subtype(other, option) else option for option, other in pairs)


def without(type: Type, taken: Type) -> Type:
    """What is left of a type when another has been ruled out."""
    return union(option for option in options_of(type) if not is_subtype(option, taken))


def single(type: Type) -> Type:
    """`T` for `T!`."""
    return union(option.element if isinstance(option, Multi) else option for option in options_of(type))


def multi(type: Type) -> Type:
    """`T!`, for a type `T`."""
    element = without(single(type), NONE)
    return union([NEVER if element is NEVER else Multi(element), NONE if NONE in options_of(type) else NEVER])


def elements_of(type: Type) -> Type:
    """The elements of whichever lists a type allows."""
    return union(option.element for option in options_of(type) if isinstance(option, ListOf))


def mentions(type: Type, part: Type) -> bool:
    """Is the part the type itself, one of its options, or its element at any depth?"""
    if isinstance(type, Union):
        return any(mentions(option, part) for option in type.options)
    return mentions(type.element, part) if isinstance(type, ListOf | Multi) else type is part


def is_changeable(type: Type) -> bool:
    """Can a value be changed in place, so that it must be copied when it is kept, and cannot be a key?"""
    return any(isinstance(option, ListOf | Structure) or option is ANY for option in options_of(single(type)))


def size(type: Type) -> int:
    """How many parts it has."""
    if isinstance(type, Union):
        return sum(map(size, type.options))
    return 1 + size(type.element) if isinstance(type, ListOf | Multi) else 1


def check_size(size: int) -> None:
    """Refuse a type that has grown too large."""
    if size > _LARGEST:
        raise LimitError("the type of this is too large.", hint="Keep one kind of value in each list.")


def described(type: Type) -> str:
    """As it is named in a sentence."""
    if type in (NONE, NOTHING, ANY):
        return str(type)
    return f"a list {type}" if isinstance(type, ListOf) else with_article(str(type))
