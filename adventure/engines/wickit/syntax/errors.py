"""Says what a syntax error is, in a game master's words."""

from collections.abc import Callable

from adventure.engines.toolkit.errors import GameError, did_you_mean, shorten
from adventure.engines.toolkit.wording import listed
from adventure.engines.wickit.syntax.lexer import KEYWORDS, Token

_WANTED = {"SEMICOLON": "`;`", "RPAR": "`)`", "CLOSE_SQUARE": "`]`", "_UNANGLE": "`>`", "COLON": "`:`", "AS": "`as`"}
_OTHERWISE = {"LBRACE": "`{`", "LPAR": "`(`", "_ARROW": "`->`", "WHILE": "`while`", "CASE": "`case`"}
_OUTSIDE = "Outside a function there are only declarations, such as `count = 0;` or `function main(): void { … }`."


def _habit(tokens: list[Token], stuck: int, accepts: Callable[[str], bool]) -> str:
    """How Wickit writes it, if this looks like the way of another language."""
    found, earlier = tokens[stuck], [token.text for token in tokens[max(stuck - 5, 0) : stuck]]
    if earlier[-1:] == ["?"] and found.text == "[":
        return "An array of optionals is written `(Int?)[]`."
    if earlier[-1:] == ["?"] and found.text in (".", "?"):
        return "To use an optional, check it with `!= null`."
    has_colon = earlier[:3] + earlier[4:] == ["for", "(", "var", ":"]
    if has_colon or (earlier[-3:-1] == ["for", "("] and found.text == "in"):
        return "A loop over an array is written `for (var item in items)`."
    starts = earlier[-2:-1] in (["{"], [";"], ["}"])
    if found.text == ":" and starts and tokens[stuck - 1].type == "NAME" and accepts("SEMICOLON"):
        return f"A local is declared with `var`: `var {earlier[-1]}: Int = 0;`."
    if earlier[-1:] == [":"] and found.type == "LITERAL" and earlier[-3:-2] in (["{"], [","], [";"]):
        return f"After `:` comes a type. A value comes after `=`: `{earlier[-2]} = {shorten(found.text, 30)}`."
    return ""


def explain(tokens: list[Token], stuck: int, accepts: Callable[[str], bool]) -> GameError:
    """The parser took the tokens before index *stuck*, and could not take that one."""
    found, before = tokens[stuck], tokens[max(stuck - 1, 0)]
    shown = f"`{shorten(found.text, 30)}`" if found.text else "the end of the file"
    place = (found if found.text else before).span
    if found.text in ("else", "catch", "finally", "case", "default") and accepts("IF"):
        owner = {"else": "if", "case": "switch", "default": "switch"}.get(found.text, "try")
        return GameError(f"this {shown} belongs to no `{owner}`.", place)
    if hint := _habit(tokens, stuck, accepts):
        return GameError(f"{shown} cannot follow `{shorten(before.text, 30)}`.", place, hint)
    if accepts("NAMESPACE") and not accepts("IF"):
        if found.text in KEYWORDS and tokens[stuck + 1].text in (":", "="):
            return GameError(f"{shown} is a keyword, so it cannot be a name.", place)
        if found.text == "var":
            return GameError("only a local is declared with `var`.", place, "A property has none: `count = 0;`.")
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
