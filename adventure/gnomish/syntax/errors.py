"""Says what a syntax error is, in a game master's words."""

from collections.abc import Callable

from lark import Token

from adventure.engines.toolkit.errors import GameError, did_you_mean, shorten
from adventure.engines.toolkit.lexing import span_of
from adventure.engines.toolkit.source import Source
from adventure.gnomish.syntax import habits
from adventure.gnomish.syntax.lexer import KEYWORDS, LEVELS, OPERAND_ENDS

_PARAMETERS = "Parameters go on the block's first line, each with a type, before a `|`: `{ a: Int, b: Int | a + b }`."
_OPENERS = ("OPEN", "BRACE", "BRACE_PARAMETERS", "_INSERT")
_CLOSERS = ("CLOSE", "UNBRACE", "_INSERTED")
_DECLARING = ("LET", "LETGAME", "DEF")


def explain(source: Source, tokens: list[Token], is_function: Callable[[str], bool], stuck: int) -> GameError:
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

    declared = {name for at, name in enumerate(tokens) if name.type == "NAME" and _is_declared(tokens, at)}
    defined = {name for at, name in enumerate(tokens) if "DEF" in _declaring(tokens, at)}

    def can_be_called(name: str) -> bool:
        return name in defined or is_function(name)

    if habit := _habit(tokens, stuck, lambda name: name in declared or can_be_called(name)):
        return error(habit[0], f"Gnomish has no `{habit[0]}`.", habit[1])
    if untyped := _untyped_parameter(tokens[:stuck], declared):
        return error(untyped, f"the parameter `{untyped}` needs a type.", _PARAMETERS)
    if found.type == "_COLON" and "?" in started:
        return error(found, "Gnomish has no `? :`.", habits.IF)
    if found.type == "MEMBER" and source.text[found.start_pos or 0] == "[" and before.type in OPERAND_ENDS:
        return error(found, "square brackets do not pick out an element.", habits.INDEXING)
    slashes = [token for token in started if token == "//"]
    if slashes and kinds[-1] == "NAME" and found.type in ("NAME", *KEYWORDS.values()) and opener != "OPEN":
        return error(slashes[-1], "`//` divides.", habits.COMMENT)
    if before.type in ("IF", "_THEN", "_ELSE", "WHILE", "_DO"):
        hint = habits.WHILE if before.type in ("WHILE", "_DO") else habits.IF
        return error(found, f"`{before}` must be followed by a block in braces.", hint)
    if kinds[-2:] == ["IF", "UNBRACE"]:
        return error(found, "this `if` needs `then` after its condition.", habits.IF)
    if kinds[-2:] == ["WHILE", "UNBRACE"]:
        return error(found, "this `while` needs `do` after its condition.", habits.WHILE)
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
        hint = habits.DEF if kinds[0] == "DEF" else "For example: `let torches = 3`."
        return error(found, f"`{started[0]}` needs `=` and a value.", hint)
    if found.type in ("_THEN", "_ELSE", "_DO"):
        owner, hint = ("while", habits.WHILE) if found.type == "_DO" else ("if", habits.IF)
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
    is_argument = len(started) == 1 or found.type in ("QUOTE", "BRACE", "BRACE_PARAMETERS") or kinds[-2] == "_DOT"
    if before.type == "NAME" and is_argument and can_be_called(before):
        hint = f"A call needs brackets: `{before}(…)`."
    elif before.type == "NAME" and len(started) == 1:
        is_typed = before[0].isupper() and tokens[stuck + 1 : stuck + 2] == ["="]
        hint = f"Write `let {found}: {before} = …`." if is_typed else did_you_mean(before, KEYWORDS) or hint
    elif before.type == "CLOSE" and found.type in ("BRACE", "BRACE_PARAMETERS"):
        hint = "A block that is given to a call goes inside its brackets, after a `,`."
    return error(found, f"{shown} cannot follow what comes before it.", hint)


def _declaring(tokens: list[Token], at: int) -> list[str]:
    """The kind of token before this one, passing over a `world@` or `room@`."""
    return [token.type for token in tokens[max(at - 2, 0) : at] if token.type != "SCOPE"][-1:]


def _is_declared(tokens: list[Token], at: int) -> bool:
    is_parameter = tokens[at + 1 : at + 2] == [":"] and _declaring(tokens, at) in (["BRACE_PARAMETERS"], ["_COMMA"])
    return is_parameter or any(kind in _DECLARING for kind in _declaring(tokens, at))


def _habit(tokens: list[Token], stuck: int, is_taken: Callable[[str], bool]) -> tuple[Token, str] | None:
    """The word or operator of another language that stopped the parser, and how Gnomish spells it."""

    def word_at(at: int, table: dict[str, str]) -> tuple[Token, str] | None:
        is_word = 0 <= at < len(tokens) and tokens[at].type == "NAME" and _declaring(tokens, at) != ["_DOT"]
        return (tokens[at], table[tokens[at]]) if is_word and tokens[at] in table else None

    # In `for (…) {` and the like, the parser stops well after the word.
    start, depth = stuck, 0
    while start and (depth or tokens[start - 1].type not in ("_END", "BRACE", "_BAR", "_INSERT")):
        start -= 1
        depth = max(depth + (tokens[start].type in _CLOSERS) - (tokens[start].type in _OPENERS), 0)
    # In `f(function(a) { … })` it is the word before the last brackets.
    opened = next((at for at in reversed(range(start, stuck)) if tokens[at].type == "OPEN"), start)
    is_header = _declaring(tokens, stuck) == ["CLOSE"] and tokens[stuck : stuck + 1] == ["{"]
    for at in (start, stuck - 1, *([opened - 1] if is_header else [])):
        if (habit := word_at(at, habits.OPENING_WORDS)) and not is_taken(habit[0]):
            return habit
    if _declaring(tokens, stuck) and tokens[stuck - 1].type in OPERAND_ENDS:
        if habit := word_at(stuck, habits.JOINING_WORDS):
            return habit
        if tokens[stuck - 1].type == "UNBRACE" and (habit := word_at(stuck, habits.OPENING_WORDS)):
            return None if is_taken(habit[0]) else habit
    for token in tokens[max(stuck - 1, 0) : stuck + 1]:
        if token.type == "ADD" and token in habits.OPERATORS and not is_taken(token):
            return token, habits.OPERATORS[token]
    return None


def _untyped_parameter(tokens: list[Token], declared: set[Token]) -> Token | None:
    """The `thing` of an unfinished `{ thing | …`, which has been read as one side of a `|`."""
    depth = 0
    for at in reversed(range(len(tokens))):
        depth += (tokens[at].type in _CLOSERS) - (tokens[at].type in _OPENERS)
        if depth < 0:
            kinds = [token.type for token in tokens[at : at + 3]]
            is_untyped = kinds == ["BRACE", "NAME", "OR"] and tokens[at + 2] == "|" and tokens[at + 1] not in declared
            return tokens[at + 1] if is_untyped else None
    return None


def _missing_value(source: Source, before: Token, found: Token) -> GameError:
    if before.type in (*LEVELS.values(), "PREFIX", "_EQUALS", "_COLON"):
        what = "a type" if before.type == "_COLON" else "a value"
        return GameError(f"`{before}` needs {what} after it.", span_of(source, before))
    span = span_of(source, found)
    hint = habits.COMMENT if found.startswith(("//", "/*")) else ""
    if (before.type, found) == ("BRACE", "|") or (before.type, found.type) == ("OPEN", "CLOSE"):
        hint = habits.BLOCK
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
