"""Says what a syntax error is, in an author's words."""

from lark import Token

from adventure.engines.chespel.syntax.lexer import KEYWORDS
from adventure.engines.toolkit.errors import GameError, did_you_mean, shorten
from adventure.engines.toolkit.lexing import never_closed, span_of
from adventure.engines.toolkit.source import Source

_MODULES = ("SEARCH", "OPENING", "RULES")
_LAYOUT = ("_INDENT", "_DEDENT")
_VALUE_ENDS = ("NAME", "NUMBER", "STRING", "PLACE", "CLOSE", "CLOSE_LIST")
_STATEMENTS = ("score", "let", "if", "piece", "cell")
_SHAPES = {
    "SEARCH": ("this is not how a setting is written.", "It goes: `maxTime = 2`."),
    "OPENING": ("this is not how an opening line is written.", "It goes: `'FEN' -> 'FEN';`."),
}


def explain(source: Source, tokens: list[Token], stuck: int) -> GameError:
    """The parser took the tokens before index *stuck*, and could not take that one."""
    taken = [token for token in tokens[:stuck] if token.type not in _LAYOUT]
    found = next((token for token in tokens[stuck:] if token.type not in _LAYOUT), None)

    def error(token: Token | None, message: str, hint: str = "") -> GameError:
        return GameError(message, span_of(source, taken[-1] if token is None else token), hint)

    if not taken:
        return error(found, "a program must start with a module.", "Put `module evaluation` above the rules.")
    before, module = taken[-1], next(token.type for token in reversed(taken) if token.type in _MODULES)
    if module == "OPENING" and [token.type for token in taken[-2:]] == ["_ARROW", "FEN"]:
        return error(before, "a `;` is missing after this.")
    if module in _SHAPES:
        return error(found, *_SHAPES[module])

    start = max(at for at, token in enumerate(taken) if token.type in ("RULES", "_COLON", "_SEMICOLON")) + 1
    started = taken[start:]
    if not started:
        depth = sum((token.type == "_INDENT") - (token.type == "_DEDENT") for token in tokens[:stuck])
        if found is None or found.type in _MODULES:
            return error(before, "a block must follow this `:`.")
        if before.type == "_COLON" and tokens[stuck - 1].type != "_INDENT":
            return error(found, "only `score` may share a line with the `:` before it.")
        if not depth:
            hint = (
                did_you_mean(found, ("rule", "sym")) or "A rule starts with `rule name:`, and its lines are indented."
            )
            return error(found, f"`{shorten(found, 30)}` stands outside any rule.", hint)
        hint = did_you_mean(found, _STATEMENTS) or "A statement starts with `score`, `let`, `if`, `piece` or `cell`."
        return error(found, f"a statement cannot start with `{shorten(found, 30)}`.", hint)

    kinds = [token.type for token in started]
    if kinds[0] in ("SYM", "_RULE"):
        return error(before, "this is not how a rule starts.", "It goes: `rule name:` or `sym rule name:`.")
    is_naming = kinds[0] == "_LET" and "_EQUALS" not in kinds
    if is_naming or (kinds[0] == "LOOP" and "_WITH" not in kinds and before.type != "NAME"):
        if found in KEYWORDS and before.type != "NAME":
            return error(found, f"`{found}` is a keyword, so it cannot be a name.")
        shape = "let name = value;" if is_naming else f"{started[0]} one, other with condition, condition:"
        return error(before, f"this is not how `{started[0]}` is written.", f"It goes: `{shape}`.")
    if before.type == "_DOT":
        return error(before, "a function's name must follow this `.`.")
    if found is not None and found.type == "FEN":
        return error(found, "a string goes in double quotes.")
    if before.type not in _VALUE_ENDS and found is not None and found.type == "SCORE" and _is_read(tokens, stuck):
        hint = "`score` only adds to it. Name the amount with `let`, and use that name."
        return error(found, "the score so far cannot be read.", hint)
    if before.type not in _VALUE_ENDS:
        return error(before, f"`{before}` needs a value after it.")
    if found is not None and found.type == "_EQUALS":
        return error(found, "`=` belongs only in `let`.", "To compare, write `==`.")
    if found is not None and found.type == "COMPARISON":
        return error(found, "comparisons cannot be chained.", "Join them with `and`.")
    is_line_end = found is None or "\n" in source.text[before.end_pos : found.start_pos]
    if unclosed := _unclosed(started):
        if is_line_end or (found is not None and found.type in ("_COLON", "_SEMICOLON", "SCORE")):
            return never_closed(span_of(source, unclosed))
    elif is_line_end or (found is not None and found.type in ("_COLON", "_SEMICOLON")):
        return error(before, f"a `{';' if 'SCORE' in kinds or kinds[0] == '_LET' else ':'}` is missing after this.")
    return error(found, f"`{shorten(found or '', 30)}` cannot follow what comes before it.")


def _is_read(tokens: list[Token], at: int) -> bool:
    """Is this `score` used as a value, and not the start of a statement after an unfinished one?"""
    following = [token for token in tokens[at:] if token.type not in _LAYOUT][1:2]
    starts = ("NUMBER", "NAME", "PLACE", "OPEN", "OPEN_LIST", "NOT")
    return not any(token.type in starts for token in following)


def _unclosed(tokens: list[Token]) -> Token | None:
    opened = []
    for token in tokens:
        if token.type in ("OPEN", "OPEN_LIST"):
            opened.append(token)
        elif token.type in ("CLOSE", "CLOSE_LIST"):
            opened.pop()
    return opened[-1] if opened else None
