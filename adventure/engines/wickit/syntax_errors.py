"""Says what a syntax error is, in a game master's words."""

from collections.abc import Callable

from adventure.engines.toolkit.errors import GameError, did_you_mean, shorten
from adventure.engines.toolkit.wording import listed
from adventure.engines.wickit.lexer import KEYWORDS, Token

_WANTED = {"SEMICOLON": "`;`", "RPAR": "`)`", "CLOSE_SQUARE": "`]`", "_UNANGLE": "`>`", "COLON": "`:`", "AS": "`as`"}
_OTHERWISE = {"LBRACE": "`{`", "LPAR": "`(`", "_ARROW": "`->`", "WHILE": "`while`", "CASE": "`case`"}
_OUTSIDE = "Outside a function there are only declarations, such as `count = 0;` or `function main(): void { … }`."


def explain(tokens: list[Token], stuck: int, accepts: Callable[[str], bool]) -> GameError:
    """The parser took the tokens before index *stuck*, and could not take that one."""
    found, before = tokens[stuck], tokens[max(stuck - 1, 0)]
    shown = f"`{shorten(found.text, 30)}`" if found.text else "the end of the file"
    place = (found if found.text else before).span
    if found.text in ("else", "catch", "finally", "case", "default") and accepts("IF"):
        owner = {"else": "if", "case": "switch", "default": "switch"}.get(found.text, "try")
        return GameError(f"this {shown} belongs to no `{owner}`.", place)
    if accepts("NAMESPACE") and not accepts("IF"):
        return GameError(f"{shown} cannot start a declaration.", place, _OUTSIDE)
    if accepts("LITERAL"):
        return GameError(f"a {'statement' if accepts('IF') else 'value'} is missing before {shown}.", place)
    if accepts("NAME"):
        if accepts("CONTRACT") and not accepts("TEMPLATE"):
            hint = "Only a function's result can be `void`." if found.text == "void" else ""
            return GameError(f"a type is missing before {shown}.", place, hint)
        if found.text in KEYWORDS:
            return GameError(f"{shown} is a keyword, so it cannot be a name.", place)
        return GameError(f"a name is missing before {shown}.", place)
    if found.text == "=" and accepts("EQUALITY"):
        return GameError("only a variable, a property or an element can be assigned to.", place, "To compare: `==`.")
    hint = did_you_mean(before.text, KEYWORDS) if before.type == "NAME" else ""
    if accepts("SEMICOLON") and (found.span.line > before.span.line or found.text in ("}", "")):
        return GameError(f"a `;` is missing after `{shorten(before.text, 30)}`.", before.span, hint)
    if before.type == found.type == "NAME":
        hint = hint or "A type comes after the name, as in `var count: Int = 0;`."
    elif found.text == "(" and accepts("EQUALS") and accepts("COLON"):
        hint = hint or _OUTSIDE
    wanted = [sign for kind, sign in _WANTED.items() if accepts(kind)]
    wanted = wanted or [sign for kind, sign in _OTHERWISE.items() if accepts(kind)]
    if wanted:
        return GameError(f"{listed(wanted, 'or')} is missing before {shown}.", place, hint)
    return GameError(f"{shown} cannot follow `{shorten(before.text, 30)}`.", place, hint)
