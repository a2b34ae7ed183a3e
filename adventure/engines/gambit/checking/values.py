"""Values, both in play and as the constants that the checker works out.

Numbers, strings, Booleans, none and lists are Python's. A multi-value is a sorted tuple, or just the value if it has
only one, which makes `T` a true subtype of `T!`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

from adventure.engines.gambit.checking import types
from adventure.engines.gambit.checking.types import Member, Type
from adventure.engines.gambit.syntax.tree import MOST_DIGITS

LARGEST = 10**MOST_DIGITS - 1
SMALLEST = -LARGEST


class Thing:
    """An entity. Each kind has a subclass, with a slot for each property that it stores."""

    __slots__ = ("age",)
    age: int
    kind: ClassVar[types.Entity]
    # The values that it is labelled by, given the world, the depth of calls and the entity.
    label: ClassVar[Callable[..., list[Any]]]


class Record(list[Any]):
    """A structure's value: its type, and then its fields."""

    __slots__ = ()


@dataclass(eq=False)
class Callee:
    """A function or procedure, with all of its overloads, as a value."""

    name: str
    is_function: bool
    by_count: dict[int, Callable[..., Any]]


_PLAIN: dict[type, Type] = {
    int: types.INTEGER,
    float: types.NUMBER,
    bool: types.BOOLEAN,
    str: types.STRING,
    type(None): types.NONE,
}


def type_of(value: Any) -> Type:
    """The narrowest type of a value in play."""
    match value:
        case Member():
            return value.enum
        case Thing():
            return value.kind
        case Record():
            structure: Type = value[0]
            return structure
        case Callee():
            return types.FUNCTION if value.is_function else types.PROCEDURE
        case list() | tuple():
            element = types.union({type_of(part) for part in value})
            return types.ListOf(element) if isinstance(value, list) else types.Multi(element)
    return _PLAIN[type(value)]


def parts(value: Any) -> tuple[Any, ...]:
    """The values in a multi-value. `none` has none."""
    return value if type(value) is tuple else () if value is None else (value,)


def order_key(value: Any) -> tuple[Any, ...]:
    """Orders any values, the same way in every process."""
    match value:
        case Member():
            return "member", value.enum.name, value.place
        case Thing():
            return "entity", value.kind.name, value.age
        case Callee() | types.Structure():
            return "name", value.name
        case list() | tuple():
            return type(value).__name__, *map(order_key, value)
    return "int" if type(value) is float else type(value).__name__, value


def combined(*values: Any) -> Any:
    """What `&` gives."""
    distinct = {order_key(part): part for value in values for part in parts(value)}
    ordered = tuple(distinct[key] for key in sorted(distinct))
    return ordered if len(ordered) > 1 else ordered[0] if ordered else None


def holds(whole: Any, some: Any) -> bool:
    """What `is` gives, for two values."""
    if type(some) is tuple:
        return set(map(order_key, some)) <= set(map(order_key, parts(whole)))
    return whole is None if some is None else some in parts(whole)
