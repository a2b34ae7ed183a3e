"""What to try when types do not fit."""

from adventure.gnomish.checking.types import (
    BOOL,
    EITHER,
    INT,
    NONE,
    NOUN,
    REAL,
    ROOM,
    STRING,
    UNKNOWN,
    Type,
    fits,
    substitute,
)

_EMPTY_FORMS = {"List": "list()", "Map": "map()", "Option": "none"}


def conversion_hint(actual: Type, expected: Type) -> str:
    """How to make a value of one type into the other, or ""."""
    if actual.name == "Option" and actual.arguments[0] != UNKNOWN and fits(actual.arguments[0], expected):
        return "An Option may be empty. Say what to use then, with `.or(…)`."
    if expected.name == "Option" and fits(actual, expected.arguments[0]):
        return "Wrap it in `some(…)`."
    if (actual, expected) == (INT, REAL):
        return "Convert it with `.toReal()`."
    if (actual, expected) == (REAL, INT):
        return "Convert it with `.round()`, or divide with `//`."
    if expected == STRING and actual.name != "Block":
        return 'Put it in a string: "${…}".'
    if not fits(actual, expected) and fits(actual, expected, may_be_filled=False):
        return "Its blocks have defaults, which a block added as the other type might lack. Use a copy, made by `map`."
    if str(actual) == str(expected):
        if any(part.defaults for part in expected.parts()):
            return "The block must have defaults for the same parameters."
        return "They are two types of one name, declared in different places."
    return ""


def argument_hint(actual: Type, expected: Type) -> str:
    """Like `conversion_hint`, for what is given to a call."""
    blocks = [kind for kind in (expected.arguments if expected.name == EITHER else [expected]) if kind.name == "Block"]
    if (actual, expected) == (STRING, NOUN):
        return 'Give the Noun itself: its variable, or `noun("…")`.'
    if (actual, expected) == (STRING, ROOM):
        return "Give the Room itself, which `createRoom` gave: keep that in a variable."
    if actual in (NOUN, ROOM) and expected == STRING:
        # The arguments are more likely in the wrong order, which the signature will show.
        return ""
    if (actual, expected) == (ROOM, NOUN):
        return "To put a Noun in a Room, use `moveTo`."
    if actual.name != "Block" and any(not block.parameters for block in blocks) and actual in (NONE, BOOL):
        return "Put it in braces, `{ … }`, so that it runs when it is needed and not now."
    if actual.name == expected.name == "Block" and len(actual.parameters) < len(expected.parameters) == 1:
        return f"The block takes a parameter: `{{ given: {expected.parameters[0]} | … }}`."
    if actual.name == expected.name == "Block" and expected.result == BOOL != actual.result:
        return "The block must end with a Bool, such as `true`. An `if` there needs an `else`."
    return conversion_hint(actual, expected)


def stated_form(name: str, kind: Type, initial: Type | None = None) -> str:
    """The `let` that would state a variable's type. Where nothing shows an element type, Int stands in."""
    empty = (initial or kind).arguments[:1] == (UNKNOWN,)
    value = _EMPTY_FORMS.get(kind.name, "…") if empty else "…"
    return f"let {name}: {substitute(kind, {UNKNOWN: INT})} = {value}"
