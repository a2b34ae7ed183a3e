"""Gnomish types, and when one fits another.

The only subtyping comes from `UNKNOWN`, the element type of `none`, `list()` and `map()`, which fits
anything. A block with unbound parameters is checked once with them held abstract, and each use binds
them afresh.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from adventure.engines.toolkit.errors import LimitError
from adventure.engines.toolkit.wording import with_article

# `pair(p, p)` doubles a type, so a few lines could make one too large to print or compare.
_MOST_PARTS = 1000


@dataclass(frozen=True, slots=True)
class Type:
    name: str
    # For a Block: its result, then its parameters.
    arguments: tuple["Type", ...] = ()
    members: tuple[str, ...] = ()
    # For `'A`: the offset where it was introduced, which tells it from another block's `'A`.
    origin: int = 0
    # For a Block: the positions of the parameters that have defaults, and the unbound types that are its own.
    defaults: tuple[int, ...] = ()
    unbound: tuple["Type", ...] = ()
    size: int = field(init=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "size", 1 + sum(argument.size for argument in self.arguments))
        if self.size > _MOST_PARTS:
            raise LimitError(f"this type has more than {_MOST_PARTS:,} parts.")

    @property
    def is_unbound(self) -> bool:
        return self.name.startswith("'")

    @property
    def result(self) -> "Type":
        return self.arguments[0]

    @property
    def parameters(self) -> tuple["Type", ...]:
        return self.arguments[1:]

    def __str__(self) -> str:
        return f"{self.name}({', '.join(map(str, self.arguments))})" if self.arguments else self.name

    def described(self) -> str:
        """As it is named in a sentence: "an Int", "none"."""
        if self == NONE:
            return "none"
        return str(self) if self.is_unbound else with_article(str(self))

    def parts(self) -> Iterator["Type"]:
        """It, and every type inside it."""
        yield self
        for argument in self.arguments:
            yield from argument.parts()


INT, REAL, STRING, BOOL, TYPE, COMPOSER = map(Type, ("Int", "Real", "String", "Bool", "Type", "Composer"))
WORLD, ROOM, NOUN, PLAYER = map(Type, ("World", "Room", "Noun", "Player"))
UNKNOWN = Type("?")
NONE = Type("Option", (UNKNOWN,))
# Only in the library's signatures: any value; any value, turned to text as by `${}`; one of several types.
ANY, PRINTED, EITHER = Type("Any"), Type("Printed"), "Either"

PLAIN_TYPES = {kind.name: kind for kind in (INT, REAL, STRING, BOOL, TYPE, COMPOSER, WORLD, ROOM, NOUN, PLAYER)}
# The types that take others, each with an example for hints.
COMPOUND_TYPES = {
    "List": "List(Int)",
    "Option": "Option(Int)",
    "Pair": "Pair(String, Int)",
    "Map": "Map(String, Int)",
    "Block": "Block(Int, String)",
}

# What a `while` that never runs can give.
HAVE_EMPTY_VALUES = frozenset({"Int", "Real", "String", "Bool", "Option", "List", "Map"})

Bindings = dict[Type, Type]


def takes_arguments(name: str, count: int) -> bool:
    """Is a compound type made of this many others?"""
    return count >= 1 if name == "Block" else count == (2 if name in ("Pair", "Map") else 1)


def option_of(element: Type) -> Type:
    """The type of an Option of this."""
    return Type("Option", (element,))


def is_vague(kind: Type) -> bool:
    """Does it hold a `none`, `list()` or `map()` whose element type nothing has stated?"""
    return kind == UNKNOWN or (kind.name != "Block" and any(map(is_vague, kind.arguments)))


def free_unbound(kind: Type) -> list[Type]:
    """The unbound types in it that belong to a block around it."""
    if kind.is_unbound:
        return [kind]
    return [unbound for argument in kind.arguments for unbound in free_unbound(argument) if unbound not in kind.unbound]


def substitute(kind: Type, bindings: Mapping[Type, Type]) -> Type:
    """With its free unbound types replaced."""
    if not kind.arguments:
        return bindings.get(kind, kind)
    if kind.unbound:
        bindings = {unbound: bound for unbound, bound in bindings.items() if unbound not in kind.unbound}
    return replace(kind, arguments=tuple(substitute(argument, bindings) for argument in kind.arguments))


def as_value(kind: Type) -> Type:
    """The type as a program sees it, with only what can be written: so `getType()` equals a type expression."""
    return Type(kind.name, tuple(map(as_value, kind.arguments)), kind.members)


def taking(block: Type, count: int) -> tuple[Type, ...] | None:
    """The parameters that *count* arguments go to. The last defaulted ones are left at their defaults."""
    missing = len(block.parameters) - count
    if not 0 <= missing <= len(block.defaults):
        return None
    left_out = block.defaults[len(block.defaults) - missing :]
    return tuple(parameter for position, parameter in enumerate(block.parameters) if position not in left_out)


def specificity(block: Type) -> tuple[int, int]:
    """Of two overloads that both fit a call, the one for which this is greater wins."""
    stated = sum(not part.is_unbound for parameter in block.parameters for part in parameter.parts())
    return -len(block.defaults), stated


def fits(actual: Type, expected: Type, may_be_filled: bool = True) -> bool:
    """A list or map that *may be filled* as the expected type must still hold what its own type promises."""
    if actual in (expected, UNKNOWN) or expected in (ANY, PRINTED):
        return True
    if expected.name == EITHER:
        return any(fits(actual, choice) for choice in expected.arguments)
    if actual.name != expected.name or not actual.arguments:
        return False
    if actual.name in ("List", "Map") and may_be_filled and not called_alike(actual, expected):
        return False
    if actual.name != "Block":
        return all(map(fits, actual.arguments, expected.arguments))
    if not expected.arguments:
        return True  # The library's "any block".
    if actual.unbound:
        if len(actual.unbound) != len(expected.unbound):
            return False
        actual = bound_block(actual, dict(zip(actual.unbound, expected.unbound, strict=True)))
    most = len(expected.parameters)
    for count in range(most - len(expected.defaults), most + 1):
        given, taken = taking(expected, count), taking(actual, count)
        if given is None or taken is None or not all(map(fits, given, taken)):
            return False
    return fits(actual.result, expected.result)


def called_alike(one: Type, other: Type) -> bool:
    """Do the blocks in them take the same numbers of arguments?"""
    if one.name != other.name or not other.arguments:
        return True
    same = (len(one.arguments), one.defaults) == (len(other.arguments), other.defaults)
    return same and all(map(called_alike, one.arguments, other.arguments))


def join(one: Type, other: Type) -> Type | None:
    """The type that both fit, if there is one."""
    if fits(one, other):
        return other
    if fits(other, one):
        return one
    if one.name != other.name or one.name == "Block" or not one.arguments:
        return None
    joined = [both for both in map(join, one.arguments, other.arguments) if both]
    wider = Type(one.name, tuple(joined))
    return wider if len(joined) == len(one.arguments) and fits(one, wider) and fits(other, wider) else None


def bound_block(block: Type, bindings: Bindings) -> Type:
    """A block's type, once its own unbound types are bound."""
    return substitute(replace(block, unbound=()), bindings)


@dataclass
class Fit:
    """How some arguments meet some parameters."""

    bindings: Bindings
    # For each argument that is a block with unbound types: what they are bound to here.
    argument_bindings: dict[int, Bindings]
    # The first argument that does not fit, if any.
    misfit: int | None


def fit_arguments(
    parameters: Sequence[Type], unbound: Collection[Type], arguments: Sequence[Type], safe: Collection[int] = ()
) -> Fit:
    """Bind the *unbound* types in the parameters so that the arguments fit, as far as that can be done.

    The arguments at the *safe* positions cannot be filled as one type and then read as another.
    """
    fit = Fit(dict.fromkeys(unbound, UNKNOWN), {}, None)
    arguments = list(arguments)
    # A block's own unbound types follow from what the other arguments have settled, so blocks go last.
    for position in sorted(range(len(arguments)), key=lambda at: parameters[at].name == "Block"):
        parameter, argument = parameters[position], arguments[position]
        if argument.unbound and parameter.name == "Block" and parameter.arguments and not parameter.unbound:
            given = substitute(parameter, fit.bindings).parameters
            if (taken := taking(argument, len(given))) is not None:
                inner = fit.argument_bindings[position] = fit_arguments(taken, argument.unbound, given).bindings
                argument = arguments[position] = bound_block(argument, inner)
        _gather(parameter, argument, fit.bindings)
    for position, (parameter, argument) in enumerate(zip(parameters, arguments, strict=True)):
        if not fits(argument, substitute(parameter, fit.bindings), may_be_filled=position not in safe):
            fit.misfit = position
            break
    return fit


def _gather(pattern: Type, actual: Type, bindings: Bindings) -> None:
    if pattern in bindings:
        bindings[pattern] = join(bindings[pattern], actual) or bindings[pattern]
    elif pattern.name == actual.name and pattern.arguments:
        found = actual.arguments
        if pattern.name == "Block":
            found = (actual.result, *(taking(actual, len(pattern.parameters)) or ()))
        for inner_pattern, inner_actual in zip(pattern.arguments, found, strict=False):
            _gather(inner_pattern, inner_actual, bindings)
