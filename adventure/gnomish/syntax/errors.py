"""Says what a syntax error is, in a game master's words."""

from lark import Token

from adventure.engines.toolkit.errors import GameError, did_you_mean, shorten
from adventure.engines.toolkit.lexing import span_of
from adventure.engines.toolkit.source import Source
from adventure.gnomish.syntax.lexer import KEYWORDS, LEVELS, OPERAND_ENDS

_IF = "It goes: `if { … } then { … } else { … }`."
_WHILE = "It goes: `while { … } do { … }`."
_PARAMETERS = "Parameters go on the block's first line, each with a type, before a `|`: `{ a: Int, b: Int | a + b }`."
_OPENERS = ("OPEN", "BRACE", "BRACE_PARAMETERS", "_INSERT")
_CLOSERS = ("CLOSE", "UNBRACE", "_INSERTED")
_DECLARING = ("LET", "LETGAME", "DEF")


def explain(source: Source, tokens: list[Token], stuck: int) -> GameError:
    """The parser took the tokens before index *stuck*, and could not take that one."""
    nothing = Token("_END", "", 0, end_pos=0)
    found = tokens[stuck] if stuck < len(tokens) else nothing
    before = tokens[stuck - 1] if stuck else nothing
    opener, started = _expression_so_far(tokens[:stuck])
    kinds = [token.type for token in started]

    def error(token: Token, message: str, hint: str = "") -> GameError:
        if token.type == "_END":
            token = before
        return GameError(message, span_of(source, token), hint)

    if before.type in ("IF", "_THEN", "_ELSE", "WHILE", "_DO"):
        hint = _WHILE if before.type in ("WHILE", "_DO") else _IF
        return error(found, f"`{before}` must be followed by a block in braces.", hint)
    if kinds[-2:] == ["IF", "UNBRACE"]:
        return error(found, "this `if` needs `then` after its condition.", _IF)
    if kinds[-2:] == ["WHILE", "UNBRACE"]:
        return error(found, "this `while` needs `do` after its condition.", _WHILE)
    if before.type in (*_DECLARING, "SCOPE"):
        if found in KEYWORDS:
            return error(found, f"`{found}` is a keyword, so it cannot be a name.")
        return error(found, f"`{before}{'@' if before.type == 'SCOPE' else ''}` must be followed by a name.")
    if before.type == "_DOT":
        return error(before, "a method's name must follow this `.`.")
    if found.type == "_DOT" and stuck + 1 < len(tokens) and tokens[stuck + 1].type == "INT":
        return error(found, "a Real needs a digit before its point.", f"Write `0.{tokens[stuck + 1]}`.")
    if opener == "BRACE_PARAMETERS" and before.type not in OPERAND_ENDS and found in KEYWORDS:
        return error(found, f"`{found}` is a keyword, so it cannot be a name.")
    if kinds and kinds[0] in _DECLARING and "_EQUALS" not in kinds and before.type != "_COLON":
        return error(found, f"`{started[0]}` needs `=` and a value.", "For example: `let torches = 3`.")
    if found.type in ("_THEN", "_ELSE", "_DO"):
        owner, hint = ("while", _WHILE) if found.type == "_DO" else ("if", _IF)
        return error(found, f"this `{found}` belongs to no `{owner}`.", hint)
    if opener == "BRACE_PARAMETERS" or (opener == "BRACE" and found.type in ("_COLON", "_COMMA")):
        return error(found, "this is not how a block's parameters are written.", _PARAMETERS)
    if before.type not in OPERAND_ENDS:
        return _missing_value(source, before, found)
    if found.type == "_EQUALS":
        return error(found, "only a variable can be assigned to.", "To compare, write `==`.")
    if found.type in ("_COMMA", "_COLON"):
        return error(found, f"this `{found}` has no meaning here.")
    shown = "this string" if found.type == "QUOTE" else f"`{shorten(found, 30)}`"
    if opener == "OPEN":
        return error(found, f"a `,` or an operator is missing before {shown}.")
    hint = "Put each expression on its own line, or `;` between them."
    if before.type == "NAME" and len(started) == 1:
        hint = did_you_mean(before, KEYWORDS) or f"A call needs brackets: `{before}(…)`."
    elif before.type == "NAME" and found.type in ("QUOTE", "BRACE", "BRACE_PARAMETERS"):
        hint = f"A call needs brackets: `{before}(…)`."
    return error(found, f"{shown} cannot follow what comes before it.", hint)


def _missing_value(source: Source, before: Token, found: Token) -> GameError:
    if before.type in (*LEVELS.values(), "PREFIX", "_EQUALS", "_COLON"):
        what = "a type" if before.type == "_COLON" else "a value"
        return GameError(f"`{before}` needs {what} after it.", span_of(source, before))
    span = span_of(source, found)
    hint = "A comment starts with `#`." if found.startswith(("//", "/*")) else ""
    if not hint and found.type in LEVELS.values():
        hint = "To carry an expression over a line end, put the operator at the end of the first line."
    return GameError(f"a value is missing before `{found}`.", span, hint)


def _expression_so_far(tokens: list[Token]) -> tuple[str, list[Token]]:
    """Return the kind of token that came before the unfinished expression, and its unbracketed tokens.

    A bracketed part shows as its closing bracket alone.
    """
    started: list[Token] = []
    depth = 0
    for token in reversed(tokens):
        if depth == 0 and token.type in (*_OPENERS, "_END", "_BAR"):
            return token.type, started[::-1]
        if depth == 0:
            started.append(token)
        depth += (token.type in _CLOSERS) - (token.type in _OPENERS)
    return "_END", started[::-1]
