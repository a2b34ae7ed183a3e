"""What to try when types do not fit."""

from adventure.gnomish.checking.types import INT, REAL, STRING, UNKNOWN, Type, fits, substitute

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


def stated_form(name: str, kind: Type, initial: Type | None = None) -> str:
    """The `let` that would state a variable's type. Where nothing shows an element type, Int stands in."""
    empty = (initial or kind).arguments[:1] == (UNKNOWN,)
    value = _EMPTY_FORMS.get(kind.name, "…") if empty else "…"
    return f"let {name}: {substitute(kind, {UNKNOWN: INT})} = {value}"
