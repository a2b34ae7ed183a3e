"""Making a value fit where it is used, and small pieces of typed tree that the checker builds everywhere."""

from typing import Any

from adventure.engines.gambit.checking import typed, types
from adventure.engines.gambit.checking.typed import Constant, Expression, Local, Operation, Variable
from adventure.engines.gambit.checking.types import (
    ANY,
    BOOLEAN,
    INTEGER,
    NONE,
    NOTHING,
    Enum,
    Type,
    described,
    is_subtype,
)
from adventure.engines.toolkit.errors import GameError, shorten
from adventure.engines.toolkit.source import Span
from adventure.engines.toolkit.wording import listed

NO_ZERO = object()
MAY_BE_NONE = "Test it first, as in `if x: …`."


def given(value: Any, span: Span) -> Expression:
    """Something of the compiler's own, for an operation to use."""
    return Constant(span, NOTHING, value)


def zero_of(type: Type) -> Any:
    """What a property or field starts at, with no default."""
    if is_subtype(NONE, type):
        return None
    zeros: dict[Type, Any] = {INTEGER: 0, types.NUMBER: 0, BOOLEAN: False, types.STRING: ""}
    return [] if isinstance(type, types.ListOf) else zeros.get(type, NO_ZERO)


def converted(value: Expression, wanted: Type, or_else_keep: bool = False) -> Expression:
    """Turn a selector into its one entity, or an integer into a member, if only that would fit."""
    if value.type is ANY or types.overlaps(value.type, wanted):
        return value
    if isinstance(value, typed.Selection) and is_subtype(value.entity, wanted):
        return only(value)
    enums = [option for option in types.options_of(types.single(wanted)) if isinstance(option, Enum)]
    if value.type is not INTEGER or not enums:
        return value
    if isinstance(value, Constant):
        found = [enum.members[str(value.value)] for enum in enums if str(value.value) in enum.members]
        if not found:
            hint = f"Its members are {listed(enums[0].members)}."
            raise GameError(f"{value.value} is not a member of {enums[0]}.", value.span, hint)
        return Constant(value.span, found[0].enum, found[0]) if len(found) == 1 else value
    numbered = [enum for enum in enums if any(member.number is not None for member in enum.members.values())]
    if len(numbered) != 1:
        return value
    name = "member, if any" if or_else_keep else "member"
    return Operation(value.span, numbered[0], name, [value, given(numbered[0], value.span)])


def only(value: Expression) -> Expression:
    """A selector where one entity is needed. Anything else is left as it is."""
    if isinstance(value, typed.Selection):
        return Operation(value.span, value.entity, "only", [value, given(value.entity, value.span)])
    return value


def fitted(value: Expression, wanted: Type, needs: str) -> Expression:
    """*needs* begins the error, as in "`coins` holds"."""
    value = converted(value, wanted)
    if is_subtype(value.type, wanted):
        return value
    if types.mentions(value.type, ANY):
        return Operation(value.span, wanted, "checked", [value, given(wanted, value.span)])
    raise misfit(value, f"{needs} {described(wanted)}", wanted)


def misfit(value: Expression, needs: str, wanted: Type = types.NEVER) -> GameError:
    """The error for a value of the wrong type."""
    type, hint = value.type, "Give a value of that type."
    if type is ANY:
        hint = "A call through a value can give any type. Put it in a variable whose type is stated."
    elif type is NONE and wanted is not types.NEVER:
        hint = f"To allow none, the type must be `{types.union([wanted, NONE])}`."
    elif type is not NONE and is_subtype(NONE, type):
        hint = f"It may be none. {MAY_BE_NONE}"
    elif isinstance(type, types.Union):
        hint = "Test its type first, as in `if x is Card: …`."
    elif type is types.NUMBER and is_subtype(INTEGER, wanted):
        hint = "`floor(n)` gives an Integer."
    elif wanted is types.STRING:
        hint = '`"" + x` gives any value as text.'
    return GameError(f"{needs}, but this is {described(type)}.", value.span, hint)


def settled(value: Expression, wanted: Type) -> Expression:
    """For what a `Function` value returned: take it to be of this type, and check that in play."""
    return fitted(value, wanted, "") if value.type is ANY else value


def was_optional(value: Expression) -> bool:
    """Did it come from an optional? Then it may be tested, even where it is known to have a value."""
    match value:
        case _ if NONE in types.options_of(value.declared or value.type):
            return True
        case Local(variable=source) | typed.Call(routine=source):
            return source.was_optional
        case typed.Dispatch():
            return any(overload.was_optional for overload in value.overloads)
        case typed.Let():
            return was_optional(value.body)
        case Operation(name="if"):
            return any(map(was_optional, value.operands[1:]))
    return False


def tested_type(value: Expression) -> Type:
    """The type that a test of the value must make sense for, which is the one before any narrowing."""
    type = value.declared or value.type
    return types.union([type, NONE]) if type is not types.NEVER and was_optional(value) else type


def element_of(value: Expression, needs: str) -> Type:
    """The type of a list's elements. Raises GameError if it is not a list."""
    if not all(isinstance(option, types.ListOf) for option in types.options_of(value.type)):
        raise misfit(value, f"{needs} a list")
    return types.elements_of(value.type)


def is_simple(value: Expression) -> bool:
    """Can it be evaluated twice, at no cost and to no effect?"""
    return isinstance(value, Constant | Local)


class Lets:
    """Values that are worked out once, and then used in several places."""

    def __init__(self) -> None:
        self.bound: dict[Variable, Expression] = {}

    def keep(self, value: Expression) -> Expression:
        """An expression that stands for the value, which is then worked out only once."""
        if is_simple(value):
            return value
        variable = Variable(f"({id(value)})", value.type, value.span)
        self.bound[variable] = value
        return Local(value.span, value.type, variable)

    def around(self, body: Expression) -> Expression:
        """The body, after the kept values."""
        return typed.Let(body.span, body.type, self.bound, body) if self.bound else body

    def assignments(self) -> list[typed.Statement]:
        """The kept values, as statements."""
        return [
            typed.Assign(value.span, Local(value.span, value.type, variable), value)
            for variable, value in self.bound.items()
        ]


def all_of(tests: list[Expression], span: Span) -> Expression:
    """Joined by `and`, as a balanced tree so that many do not nest deeply."""
    if len(tests) > 1:
        middle = len(tests) // 2
        return Operation(span, BOOLEAN, "and", [all_of(tests[:middle], span), all_of(tests[middle:], span)])
    return tests[0] if tests else Constant(span, BOOLEAN, True)


def chosen(arms: list[tuple[Expression, Expression]], span: Span) -> Expression:
    """The value of the first arm whose test passes. The last one's test is taken to pass."""
    type, result = types.union(value.type for _, value in arms), arms[-1][1]
    for test, value in reversed(arms[:-1]):
        result = Operation(span, type, "if", [test, value, result])
    return result


def quoted(span: Span) -> str:
    """A piece of source, on one line, for a message."""
    return f"`{shorten(' '.join(span.text.split()), 100)}`"
