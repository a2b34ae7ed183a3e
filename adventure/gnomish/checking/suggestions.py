"""What an author probably meant by a name that means nothing where it stands.

All of this runs only once an error is certain, and suggests only what exists for the receiver at hand.
"""

import re
from collections.abc import Collection

from adventure.engines.toolkit.errors import GameError, did_you_mean, nearest
from adventure.engines.toolkit.source import Span
from adventure.engines.toolkit.wording import listed
from adventure.gnomish.checking.names import Names
from adventure.gnomish.checking.reserved_names import TYPE_NAMES
from adventure.gnomish.checking.signatures import Library, Method
from adventure.gnomish.checking.types import NONE, NOUN, PLAIN_TYPES, ROOM, WORLD, Type, fit_arguments, free_unbound
from adventure.gnomish.syntax import habits
from adventure.gnomish.syntax import tree as syntax

_ACCESSOR = re.compile(r"(?:get|set|is|add|make|create|define)(?=[A-Z])")
_REACH_IN = "An Option may be empty. Reach what is in it with `.or(…)` or `.map(…)`."
# The methods that only ask, though their names do not start with `get` or `is`.
_ASKING = ("empty", "length", "at", "first", "last", "keys", "values", "name", "id", "player")


class UnknownNameError(GameError):
    """Nothing in reach has this key. The interpreter, which sees further, may know where it is."""

    def __init__(self, key: str, message: str, span: Span, hint: str) -> None:
        super().__init__(message, span, hint)
        self.key = key


class UnknownMethodError(UnknownNameError):
    """It keeps the receiver's type and the author's functions for it, which an editor offers instead."""

    def __init__(self, name: str, span: Span, receiver: Type, names: Names, library: Library) -> None:
        message = f"{receiver.described()} has no method `{name}`."
        super().__init__(f"{name}()", message, span, for_method(name, receiver, names, library))
        self.receiver = receiver
        self.own_methods = _own_methods(receiver, names)


def for_variable(name: str, names: Names, library: Library) -> str:
    """A hint for an unknown variable or type, or ""."""
    own = [key.strip("[]") for key in names.known() if not key.endswith("()")]
    # `lit` is no slip for `List`.
    types = [kind for kind in TYPE_NAMES if name[0].isupper() or kind.casefold() == name.casefold()]
    if name in habits.NAMES and not nearest(name, own):
        return habits.NAMES[name]
    if hint := did_you_mean(name, [*own, *types, *library.values, "true", "false", "none"]):
        return hint
    getter = f"get{_capitalised(name)}"
    return f"Did you mean `{getter}()`?" if getter in functions(library) else ""


def for_function(name: str, names: Names, library: Library) -> str:
    """A hint for an unknown function, or ""."""
    if name in habits.FUNCTIONS:
        return habits.FUNCTIONS[name]
    own = [key for key in names.known() if any(symbol.type.name == "Block" for symbol in names.peek(key))]
    known = {*(key.removesuffix("()") for key in own), *functions(library), "defineEnum"}
    return _did_you_mean(name, known)


def for_method(name: str, receiver: Type, names: Names, library: Library) -> str:
    """A hint for a method that the receiver lacks, or ""."""
    if receiver.name == "Option" and receiver != NONE and name in _methods_of(receiver.arguments[0], names, library):
        return _REACH_IN
    owners = owners_of(name, library)
    if receiver == NONE and owners:
        return "What comes before the `.` gives nothing, so the chain ends there. Start a new line with the receiver."
    if WORLD in owners and receiver != WORLD and len(owners) == 1:
        return f"It is the World's, so call it with no receiver: `{name}(…)`."
    hint = _did_you_mean(name, _methods_of(receiver, names, library), may_be_a_slip=not owners)
    if not hint and owners:
        return f"It is a method of {listed([owner.described() for owner in owners], 'or')}."
    return hint


def for_property(name: str, receiver: Type, written: str, names: Names, library: Library) -> str:
    """A hint for `receiver.name = …`, where *written* is how the receiver is spelt."""
    if receiver.name == "Option":
        return _REACH_IN
    # Of a method's overloads, the one that takes the most is kept.
    methods = sorted(library.methods_of(receiver), key=lambda method: len(method.type.parameters))
    changers = {method.name: method for method in methods if _changes_something(method, receiver)}
    meant = _related(name, changers) or ([name] if name in changers else [])
    if not meant and (slip := nearest(f"set{_capitalised(name)}", changers)):
        meant = [slip]
    if meant and meant[0].isidentifier():
        method = changers[meant[0]]
        return f"Write `{written}.{method.name}({'…' if len(method.type.parameters) > 1 else ''})`."
    if name in _methods_of(receiver, names, library):
        return "To compare, write `==`."
    return f"No method of {receiver.described()} sets that. Keep it in a variable: `let world@{name} = …`."


def _changes_something(method: Method, receiver: Type) -> bool:
    return method.fills or (receiver in (NOUN, ROOM, WORLD) and method.type.result in (NONE, receiver))


def for_argument(name: str, call: syntax.Call, position: int, library: Library) -> str:
    """A hint for an unknown variable, from its place in a call, or ""."""
    if call.form == "operator":
        return {("=>", 0): habits.BLOCK, ("->", 0): habits.BLOCK, ("//", 1): habits.COMMENT}.get(
            (call.function.name, position), ""
        )
    wanted = {
        kind
        for method in library.methods.get(call.function.name, ())
        for kind in method.type.parameters[method.has_receiver and call.form == "function" :][position : position + 1]
    }
    if {NOUN, ROOM} <= wanted:
        return f"Making a noun or a room makes no variable. Keep it in one, with `let {name} = …`."
    if NOUN in wanted:
        return f'Making a noun makes no variable. Keep it in one: `let {name} = noun("…")`.'
    return f'Making a room makes no variable. Keep it in one: `let {name} = createRoom("…")`.' if ROOM in wanted else ""


def for_parameter(receiver: Type | None, function: str, library: Library) -> str:
    """The type that a block's only parameter should have, if the call that it is given to shows that."""
    if receiver and receiver.name in ("List", "Option") and not free_unbound(receiver) and receiver != NONE:
        return str(receiver.arguments[0])
    for method in library.methods.get(function, ()):
        for part in (part for parameter in method.type.parameters for part in parameter.parts()):
            if part.name == "Block" and len(part.arguments) == 2 and not free_unbound(part):
                return str(part.arguments[1])
    return "Noun"


def functions(library: Library) -> set[str]:
    """The names of the library that can be called with no receiver."""
    return {method.name for method in library if not method.has_receiver or method.type.parameters[0] in (WORLD, ROOM)}


def owners_of(name: str, library: Library) -> list[Type]:
    """The plain types that have a method of this name."""
    receivers = [method.type.parameters[0] for method in library.methods.get(name, ()) if method.has_receiver]
    return [kind for kind in dict.fromkeys(receivers) if kind.name in PLAIN_TYPES]


def _own_methods(kind: Type, names: Names) -> list[tuple[str, Type]]:
    return [
        (key.removesuffix("()"), symbol.type)
        for key in names.known()
        if key.endswith("()")
        for symbol in names.peek(key)
        if symbol.type.parameters
        and fit_arguments(symbol.type.parameters[:1], symbol.type.unbound, [kind]).misfit is None
    ]


def _methods_of(kind: Type, names: Names, library: Library) -> set[str]:
    return {*dict(_own_methods(kind, names)), *(method.name for method in library.methods_of(kind))}


def _did_you_mean(name: str, known: Collection[str], may_be_a_slip: bool = True) -> str:
    related = _related(name, known)
    # One who asks is not offered a method that changes something.
    if related and name.startswith(("get", "is")):
        related = [other for other in related if other.startswith(("get", "is")) or other in _ASKING]
        if not related:
            return "No method tells that. Keep it in a variable."
    if related:
        return f"Did you mean {listed([f'`{other}`' for other in related], 'or')}?"
    return did_you_mean(name, known) if may_be_a_slip else ""


def _related(name: str, known: Collection[str]) -> list[str]:
    """The known names for the same thing, setters first: `setLocked` and `isLocked` for `locked`."""

    def synonyms(word: str) -> list[str]:
        return [other for other in habits.METHODS.get(word, "").split() if other in known]

    same = sorted(other for other in known if other != name and _stem(other) == _stem(name))
    return synonyms(name) or sorted(same, key=lambda other: not other.startswith("set")) or synonyms(_stem(name))


def _stem(name: str) -> str:
    rest = name[accessor.end() :] if (accessor := _ACCESSOR.match(name)) else name
    return rest[0].lower() + rest[1:]


def _capitalised(name: str) -> str:
    return name[0].upper() + name[1:]
