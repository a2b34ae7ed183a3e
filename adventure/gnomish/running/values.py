"""Values at run time. Int, Real, String and Bool are Python's own, and `none` is None."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any

from adventure.engines.toolkit.budget import CHARACTERS_PER_STEP, Budget
from adventure.engines.toolkit.errors import GameError
from adventure.gnomish.checking.types import Type, is_vague
from adventure.gnomish.stored import Stored, stored


class Some:
    __slots__ = ("value",)

    def __init__(self, value: Any) -> None:
        self.value = value


class Pair:
    __slots__ = ("left", "right")

    def __init__(self, left: Any, right: Any) -> None:
        self.left = left
        self.right = right


@dataclass(frozen=True, slots=True)
class Member:
    """A member of an enum."""

    enum: str
    name: str

    def __str__(self) -> str:
        return self.name


@stored("list")
class List(Stored):
    items: list[Any]
    # One that was put in a variable with no stated element type is *sealed*: it fits a list of anything, so whatever
    # went in could come out as another type. This is then the `let` that the error should offer instead.
    sealed: str | None = None


@stored("map")
class Map(Stored):
    sealed: str | None = None
    # The content of each key, to the key itself and its value.
    entries: dict[Hashable, tuple[Any, Any]] = field(default_factory=dict)


@stored("composer")
class Composer(Stored):
    text: str


def cannot_be_filled(sealed: str) -> GameError:
    """The error for putting something into a sealed list or map."""
    return GameError(
        "this was put in a variable with no stated type, so it cannot be filled.",
        hint=f"State the type, as in `{sealed}`.",
    )


COMPOUND = (Some, Pair, List, Map, Composer)


def option(value: object) -> Some | None:
    """`some(value)`, or `none` for None."""
    return None if value is None else Some(value)


def content(budget: Budget, value: Any) -> Hashable:
    """Something hashable that is equal for equal values, as they are now."""
    if isinstance(value, str) and len(value) >= CHARACTERS_PER_STEP:
        budget.make_text(len(value))
    if not isinstance(value, COMPOUND):
        plain: Hashable = value
        return plain
    if isinstance(value, Composer):
        return content(budget, value.text)
    if isinstance(value, Map):
        budget.spend(len(value.entries))
        return frozenset([(key, content(budget, entry[1])) for key, entry in value.entries.items()])
    inner = _inside(value)
    budget.spend(len(inner))
    return tuple([content(budget, item) for item in inner])


def equal(budget: Budget, one: Any, other: Any) -> bool:
    """`==`, which goes by content."""
    return one is other or content(budget, one) == content(budget, other)


def copy(budget: Budget, value: Any) -> Any:
    """A deep copy. Rooms, nouns and blocks are not copied."""
    if not isinstance(value, COMPOUND):
        return value
    if isinstance(value, Composer):
        return Composer(value.text)
    if isinstance(value, Map):
        budget.spend(len(value.entries))
        copied = Map()
        copied.entries = {found: (key, copy(budget, item)) for found, (key, item) in value.entries.items()}
        return copied
    budget.spend(len(_inside(value)))
    inner = [copy(budget, item) for item in _inside(value)]
    return List(inner) if isinstance(value, List) else type(value)(*inner)


def _inside(value: Some | Pair | List) -> list[Any]:
    if isinstance(value, List):
        return value.items
    return [value.value] if isinstance(value, Some) else [value.left, value.right]


def seal(budget: Budget, value: Any, kind: Type, better: str) -> Any:
    """Seal each collection in a value whose element type is not known in full."""
    if value is None or not is_vague(kind):
        return value
    if isinstance(value, List | Map) and not value.sealed:
        value.sealed = better
    inner: Iterable[tuple[Any, Type]]
    if isinstance(value, Map):
        inner = [(item, kind.arguments[1]) for _, item in value.entries.values()]
    elif isinstance(value, Pair):
        inner = zip(_inside(value), kind.arguments, strict=True)
    else:
        inner = [(item, kind.arguments[0]) for item in _inside(value)]
    for item, item_kind in inner:
        budget.spend(1)
        seal(budget, item, item_kind, better)
    return value
