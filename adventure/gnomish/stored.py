"""Objects that have an identity in a world, and so a row of their own. Each notices its own changes.

An object is in one of three states, and has a class for each, so that watching costs nothing once it has changed:

- *unloaded*: only its row's number is known. Reading or setting a field loads it.
- *saved*: it matches its row. Setting a field, or changing a list, a dict or a `Part` in one, tells its store.
- *plain*: it is new, or has changed. A new one has no store. It is saved only if something saved comes to hold it, so
  the short-lived ones cost next to nothing.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, Protocol, TypeVar, dataclass_transform

Declared = TypeVar("Declared", bound=type["Stored"])
# The plain class for each kind of row.
KINDS: dict[str, type["Stored"]] = {}


class Store(Protocol):
    def load(self, unloaded: "Stored") -> None:
        """Give an object the fields in its row."""

    def note_change(self, changed: "Stored") -> None:
        """Remember to save an object."""


class Stored:
    """Declare each subclass with `@stored`."""

    __slots__ = ("row", "store")
    row: int
    store: Store
    kind: ClassVar[str]
    field_names: ClassVar[tuple[str, ...]]
    plain_class: ClassVar[type["Stored"]]
    saved_class: ClassVar[type["Stored"]]
    unloaded_class: ClassVar[type["Stored"]]


class Part:
    """A value that can change, and is written inside the row of the object that holds it."""

    __slots__ = ("_holder",)
    _holder: Stored

    def __setattr__(self, name: str, value: object) -> None:
        if hasattr(self, "_holder") and getattr(self, name) != value:
            _report(self._holder)
        object.__setattr__(self, name, value)


@dataclass_transform(eq_default=False, field_specifiers=(field,))
def stored(kind: str) -> Callable[[Declared], Declared]:
    """Make a class a dataclass whose fields are stored. The kind and the fields' names are the stored format."""

    def declare(declared: Any) -> Any:
        plain = KINDS[kind] = dataclass(declared, slots=True, eq=False, repr=False)
        plain.kind, plain.field_names = kind, tuple(declared_field.name for declared_field in fields(plain))
        plain.plain_class = plain
        plain.saved_class = _subclass(plain, __setattr__=_report_and_set)
        plain.unloaded_class = _subclass(plain, __getattr__=_load_and_get, __setattr__=_load_and_set)
        return plain

    return declare


def unloaded(kind: str, row: int, store: Store) -> Stored:
    """An object that stands for a row, which is not read until one of its fields is used."""
    made = object.__new__(KINDS[kind])
    made.row, made.store = row, store
    _become(made, made.unloaded_class)
    return made


def make_plain(target: Stored) -> None:
    """Stop watching an object, so that its store can set its fields."""
    _become(target, target.plain_class)


def watch(target: Stored) -> None:
    """The object now matches its row, so its next change must be reported."""
    for name in target.field_names:
        if isinstance(value := getattr(target, name), _CHANGEABLE):
            object.__setattr__(target, name, _watched(value, target))
    _become(target, target.saved_class)


def _subclass(base: type, **methods: object) -> Any:
    return type(base.__name__, (base,), {"__slots__": (), **methods})


def _become(target: object, new_class: type) -> None:
    object.__setattr__(target, "__class__", new_class)


def _report(target: Stored) -> None:
    if type(target) is target.saved_class:
        make_plain(target)
        target.store.note_change(target)


def _report_and_set(target: Stored, name: str, value: object) -> None:
    _report(target)
    setattr(target, name, value)


def _load_and_get(target: Stored, name: str) -> Any:
    target.store.load(target)
    return getattr(target, name)


def _load_and_set(target: Stored, name: str, value: object) -> None:
    target.store.load(target)
    setattr(target, name, value)


class _HeldList(list[Any]):
    __slots__ = ("holder",)


class _HeldDict(dict[Any, Any]):
    __slots__ = ("holder",)


def _watching(held: type, changers: str) -> type:
    """A subclass whose first change is reported. It then goes back to the class whose methods are Python's own."""

    def reporting(name: str) -> Callable[..., Any]:
        def change(self: Any, *arguments: Any, **options: Any) -> Any:
            _become(self, held)
            _report(self.holder)
            return getattr(self, name)(*arguments, **options)

        return change

    return _subclass(held, **{name: reporting(name) for name in changers.split()})  # type: ignore[no-any-return]


_WatchedList = _watching(
    _HeldList, "append extend insert remove pop clear sort reverse __setitem__ __delitem__ __iadd__ __imul__"
)
_WatchedDict = _watching(_HeldDict, "update setdefault pop popitem clear __setitem__ __delitem__ __ior__")
_CHANGEABLE = (list, dict, Part)


def _watched(value: Any, holder: Stored) -> Any:
    if isinstance(value, Part):
        object.__setattr__(value, "_holder", holder)
    elif isinstance(value, (list, dict)):
        is_list = isinstance(value, list)
        held, watched = (_HeldList, _WatchedList) if is_list else (_HeldDict, _WatchedDict)
        if getattr(value, "holder", None) is holder:
            _become(value, held)
        else:
            value = held(value)
            value.holder = holder
        for key, item in enumerate(value) if is_list else value.items():
            if isinstance(item, _CHANGEABLE):
                value[key] = _watched(item, holder)
        _become(value, watched)
    return value
