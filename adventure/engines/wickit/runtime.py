"""What compiled code calls. `g` is always the run, and `d` the depth of calls."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any, NoReturn

from adventure.engines.toolkit.wording import counted
from adventure.engines.waiting import Table
from adventure.engines.wickit import numbers, types
from adventure.engines.wickit.satisfaction import mismatch, satisfies
from adventure.engines.wickit.types import Definition, Function, Parameter, Type
from adventure.engines.wickit.values import ERROR, Array, Char, Map, Object, Thrown, array_class, fault, slot

# Filled in by library.py.
METHODS: dict[tuple[Definition, str], Callable[..., Any]] = {}
# All that `catch` and `finally` see. A property that is read too early is an attribute that is not there yet.
CATCHABLE = (Thrown, AttributeError)

_PLAIN: dict[type, Type] = {
    int: numbers.INT.type,
    float: numbers.DOUBLE.type,
    str: types.STRING,
    bool: types.BOOL,
    type(None): types.NULL,
}


class Run:
    """One run of a program. Its statics are its attributes."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.budget = table.budget


class _Starting(Run):
    """A static gets its value when it is first read, so one file's may use another's."""

    waiting: dict[str, Callable[[Run], Any]]

    def __getattr__(self, name: str) -> Any:
        if name not in self.waiting:
            raise AttributeError(name, name=name)
        setattr(self, name, value := self.waiting.pop(name)(self))
        return value


def start(table: Table, statics: Mapping[str, Callable[[Run], Any]]) -> Run:
    run = _Starting(table)
    run.waiting = dict(statics)
    for name in statics:
        if first_value := run.waiting.pop(name, None):
            setattr(run, name, first_value(run))
    # A class with `__getattr__` makes every read slower.
    run.__class__ = Run  # type: ignore[assignment]
    return run


def type_of(value: Any) -> Type:
    return _PLAIN.get(type(value)) or value.type


def is_a(value: Any, wanted: Type) -> bool:
    return satisfies(type_of(value), wanted)


def cast(value: Any, wanted: Type) -> Any:
    if (reason := mismatch(type_of(value), wanted)) is not None:
        raise fault("CastError", f"`{type_of(value)}` does not satisfy `{wanted}`{reason and ': '}{reason}.")
    return value


@lru_cache(maxsize=4096)
def filled(of: Type, parameters: tuple[Parameter, ...], *arguments: Type) -> Type:
    return types.substitute(of, dict(zip(parameters, arguments, strict=True)))


def member(g: Run, owner: Any, key: str) -> Any:
    """A property of a value that may be one of the library's."""
    if isinstance(owner, Object) and (slot(key) in vars(owner) or key not in types.UNIVERSAL):
        return getattr(owner, slot(key))
    if key == "toString":
        return bound(g, types.UNIVERSAL[key].type, text, owner)
    if key == "truthy":
        return bound(g, types.UNIVERSAL[key].type, lambda g, d, own: truthy(d, own), owner)
    if key == "call":
        return owner
    if key == "length":
        return len(owner.entries if isinstance(owner, Map) else owner)
    own = type_of(owner)
    assert isinstance(own, types.Named)
    return bound(g, own.space.properties[key].type, METHODS[own.definition, key], owner)


def bound(g: Run, signature: Type, python: Callable[..., Any], *owner: Any) -> Any:
    """One of the library's functions, as a value."""
    assert isinstance(signature, Function)
    taken = len(signature.parameters) + bool(signature.generics)

    def call(d: int, *arguments: Any) -> Any:
        g.budget.spend(1)
        return python(g, d, *owner, *arguments[:taken])

    has_optional = signature.required < len(signature.parameters)
    return lenient(call, signature, signature) if has_optional else _typed(call, signature)


def _typed(function: Any, of: Type) -> Any:
    function.type = of
    return function


def specialised(generic: Any, of: Type, *arguments: Type) -> Any:
    return _typed(lambda d, *given: generic(d + 1, arguments, *given), of)


def lenient(function: Any, of: Function, full: Function) -> Any:
    """Lets a function's last parameters, which are optional, be left out."""

    def call(d: int, *given: Any) -> Any:
        extras = [*given[of.required :], *[None] * len(full.parameters)]
        wanted = full.parameters[of.required :]
        rest = [one if is_a(one, kind) else None for one, kind in zip(extras, wanted, strict=False)]
        return function(d + 1, *given[: of.required], *rest)

    return _typed(call, of)


def store(owner: Any, key: str, value: Any) -> Any:
    """An object may be known by a type that promises less of a property than its own does, so a write is checked."""
    if not isinstance(owner, Object):
        raise fault("CastError", f"the `{key}` of `{type_of(owner)}` cannot be assigned.")
    declared = owner.type.space.properties.get(key) or types.UNIVERSAL[key]
    if not is_a(value, declared.type):
        raise fault("CastError", f"this object's `{declared.name}` must be `{declared.type}`, not `{type_of(value)}`.")
    return put(owner, slot(key), value)


def put(owner: Any, attribute: Any, value: Any) -> Any:
    setattr(owner, attribute, value)
    return value


def put_in_box(box: list[Any], value: Any) -> Any:
    box[0] = value
    return value


def record(keys: Sequence[str], of: Type, *values: Any) -> Object:
    made = Object(of)
    vars(made).update(zip(map(slot, keys), values, strict=True))
    return made


_both = lru_cache(maxsize=1024)(types.both)


def widen(this: Object, by: Type) -> Object:
    this.type = _both(this.type, by)
    return this


def excerpt(keys: Sequence[str], of: Type, source: dict[str, Any]) -> Object:
    made = Object(of)
    vars(made).update({slot(key): source[slot(key)] for key in keys if slot(key) in source})
    return made


def forget(this: Object, keys: Sequence[str]) -> None:
    for key in keys:
        vars(this).pop(slot(key), None)


def construct_error(d: int, this: Object, message: str) -> Object:
    setattr(this, slot("message"), message)
    return this


def truthy(d: int, value: Any) -> bool:
    if isinstance(value, Object) and (own := vars(value).get(".truthy")):
        return bool(own(d + 1))
    return value is not None and value is not False


def text(g: Run, d: int, value: Any) -> str:
    if isinstance(value, str):
        return str(value)
    if value is None or isinstance(value, bool):
        return "null" if value is None else "true" if value else "false"
    if isinstance(value, int | float):
        return str(value) if isinstance(value, int) else numbers.written(value)
    if d > g.budget.limits.call_depth:
        raise g.budget.too_deep()
    if isinstance(value, Array):
        return concatenate(g, d, "[", joined(g, d, value, ", ") + "]")
    if isinstance(value, Map):
        pairs = (concatenate(g, d + 1, text(g, d + 1, key) + ": ", held) for key, held in list(value.entries.values()))
        return concatenate(g, d, "{", joined(g, d, pairs, ", ") + "}")
    if own := vars(value).get(".toString"):
        return str(own(d + 1))
    if ERROR in (origins := value.type.space.origins):
        latest = max(origins, key=lambda one: (len(one.space.origins), str(one)))
        return concatenate(g, d, f"{latest}: ", vars(value).get(".message"))
    return str(value.type)


def joined(g: Run, d: int, values: Iterable[Any], between: str) -> str:
    return g.budget.join((text(g, d + 1, value) for value in values), between)


def concatenate(g: Run, d: int, left: Any, right: Any) -> str:
    return charged(g, text(g, d, left) + text(g, d, right))


def charged(g: Run, made: str) -> str:
    """The string, once it has been paid for. A Char comes back as a String."""
    g.budget.make_text(len(made))
    return str(made)


def overload(left: Any, key: str, right: Any) -> Any:
    """The operator's function, if the left operand has one that takes the right one."""
    found = vars(left).get(slot(key)) if isinstance(left, Object) else None
    if found is None:
        return None
    space = found.type.space
    for case in [vars(found).get(slot(name)) for name in space.properties] if space.is_switch else [found]:
        signature = case and types.signature_of(case.type)
        if signature and not signature.generics and signature.required == 1 and is_a(right, signature.parameters[0]):
            return case
    return None


def equal(g: Run, d: int, left: Any, right: Any) -> bool:
    """`==`, where the checker cannot tell whether it is overloaded."""
    if isinstance(left, str):
        g.budget.make_text(len(left))
        return isinstance(right, str) and left == right
    if isinstance(left, int | float):
        return left == right and isinstance(left, bool) == isinstance(right, bool)
    if right is not None and (own := overload(left, "operator==", right)):
        return truthy(d, own(d + 1, right))
    return left is right


def identical(left: Any, right: Any) -> bool:
    return left is right or (type(left) is type(right) and isinstance(left, str | int | float) and left == right)


def out_of_range(items: Sequence[Any], at: int) -> NoReturn:
    kind, noun = ("a string", "character") if isinstance(items, str) else ("an array", "element")
    raise fault("IndexError", f"index {at} is outside {kind} of {counted(len(items), noun)}.")


def caught(raised: Exception) -> Any:
    """The value that a `catch` is given."""
    if isinstance(raised, Thrown):
        return raised.value
    if not (isinstance(raised, AttributeError) and raised.name and raised.name.startswith(".")):
        # It is Python's own attribute that is missing, so a value is not of its type.
        raise TypeError(raised).with_traceback(raised.__traceback__)
    return _too_early(raised.name[1:].partition("@")[0]).value


def _too_early(name: str) -> Thrown:
    return fault("Error", f"`{name}` is read before it has been set.")


def unset(name: str) -> NoReturn:
    raise _too_early(name)


_FUNCTIONS: tuple[Any, ...] = (
    *(is_a, cast, filled, member, bound, specialised, lenient, store, put, put_in_box, record, widen, excerpt, forget),
    *(truthy, text, concatenate, charged, equal, identical, out_of_range, caught, unset, array_class),
    *(Object, Char, Map, Thrown, len, zip, map, vars, float, abs, min, max),
)
HELPERS = {
    **{one.__name__: one for one in _FUNCTIONS},
    "CATCHABLE": CATCHABLE,
    "UNSET": object(),
    "wrap": numbers.INT.of,
    "operate": numbers.INT.operate,
}
