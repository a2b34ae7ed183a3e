"""Says what a syntax error is, in a game master's words."""

from lark import Token

from adventure.engines.gambit.syntax.lexer import BINARY, CLOSERS, DECLARING, OPENERS, RESERVED, SELECTOR_HINT
from adventure.engines.gambit.syntax.tree import MANNERS
from adventure.engines.toolkit.errors import GameError, did_you_mean, shorten
from adventure.engines.toolkit.lexing import span_of
from adventure.engines.toolkit.source import Source

_FORMS = {
    "PLAYERS": "players 2..5",
    "RULES": 'rules "Follow suit if you can."',
    "_ENTITY": "entity Card",
    "_ENUM": "enum Suit { HEART, SPADE }",
    "_STRUCTURE": "structure Cost { int gold = 0 }",
    "KIND": "state int [Player coins] = 0",
    "ROUTINE": "fn double(int n) => 2 * n",
    "NOTATION": "notation Cost (%d+)g -> match, gold { … }",
    "IF": 'if coins > 0: say("Rich")',
    "MATCH": "match suit { HEART: … }",
    "FOR": "for card in deck { … }",
    "WHILE": "while #deck > 0 { … }",
    "LOOP": "loop { … }",
    "SWAP": "swap a, b",
    "_CHOOSE": 'player choose ("Which card?") cards',
    "EACH": "cards filter (c: c.rank == ACE)",
}


def explain(source: Source, tokens: list[Token], stuck: int) -> GameError:
    """The parser took the tokens before index *stuck*, and could not take that one."""
    at_the_end = stuck == len(tokens) or tokens[stuck].type == "_END"
    found, before = tokens[stuck - at_the_end], tokens[max(stuck - 1, 0)]
    opener, started = _so_far(tokens[:stuck])

    def error(token: Token, message: str, hint: str) -> GameError:
        return GameError(message, span_of(source, token), hint)

    if not at_the_end and (hint := _other_languages_way(before, found, tokens[stuck + 1 : stuck + 2], started)):
        return error(found, f"{_shown(found)} cannot come here.", hint)
    if before.type in (*BINARY, "ASSIGN", "PREFIX", "NOT", "_ARROW") and before.type not in _FORMS and stuck:
        hint = "A comment starts with `//`." if before == "#" else "Add one, or remove the operator."
        return error(before, f"`{before}` needs a value after it.", hint)
    if not at_the_end and found.type == "_ELSE":
        return error(found, "this `else` belongs to no `if`.", "A body of several statements goes in braces.")
    if not at_the_end and found == "=" and any(token.type in ("IF", "WHILE") for token in started):
        return error(found, "a condition cannot assign.", "To compare, write `==`.")
    if found.type == "ASSIGN" and before in RESERVED:
        return error(before, f"`{before}` is a keyword, so it cannot be a name.", "Choose another.")
    form = next((_FORMS[token.type] for token in reversed([*opener, *started]) if token.type in _FORMS), "")
    hint = f"It goes: `{form}`." if form else "Put each statement on its own line, and `,` between values."
    if started and started[0] in DECLARING and started[0].type == "NAME":
        hint = "Declarations go at the top level, outside all braces."
    elif started and started[0].type == "NAME":
        hint = did_you_mean(started[0], [*DECLARING, *RESERVED, "notation", "match", "swap"]) or hint
    if before.type in ("_CHOOSE", "MANNER") and found.type == "NAME":
        hint = did_you_mean(found, MANNERS) or hint
    if found.type == "_METHOD" or any(token.type == "_METHOD" for token in started):
        hint = "A body's `:` is followed by a space. One that touches both sides is a call, as in `card:value()`."
    elif found.type == "_COLON" and any(token.type == "MINUS" and _begins_a_line(source, token) for token in started):
        hint = "A line that begins with `-` carries on from the line before. Put this value in `( )`."
    elif any(token in ("<", ">") for token in (found, *started)) and found.type in ("COMPARE", "_COLON"):
        hint = f"{SELECTOR_HINT} Join two comparisons with `and`."
    if at_the_end:
        return error(found, f"something is missing after {_shown(found)}.", hint)
    return error(found, f"{_shown(found)} cannot come here.", hint)


def _other_languages_way(before: Token, found: Token, rest: list[Token], started: list[Token]) -> str:
    """A hint for what people write from habit."""
    kinds = [token.type for token in (*started, found)]
    if before == "rules" and found.type == "STRING":
        return "`rules` goes at the top level, outside all braces."
    if found.type == "NOT" and (before in ("is", "IS") or rest == ["in"]):
        return "`not` goes before the whole test, as in `not x in xs` and `not x is Card`."
    if before.type == "IF" and len(started) > 1:
        return "As a value, it goes: `if { coins > 0: 1  else: 2 }`."
    if found.type == "_COMMA" and "_COLON" in kinds:
        return "Put each arm or statement on its own line, with no comma."
    if before.type == "UNANGLE" and before.end_pos == found.start_pos:
        return SELECTOR_HINT
    if kinds == ["NAME", "NAME", "OPEN"] or (kinds[0] == "ROUTINE" and found.type in ("MINUS", "NAME", "BRACE")):
        return f"It goes: `{_FORMS['ROUTINE']}`, at the top level. The type of its result is not written."
    return ""


def _begins_a_line(source: Source, token: Token) -> bool:
    line, column = source.line_and_column(token.start_pos or 0)
    return not source.line(line)[: column - 1].strip()


def _shown(token: Token) -> str:
    return "this string" if token.type == "STRING" else f"`{shorten(token, 30)}`"


def _so_far(tokens: list[Token]) -> tuple[list[Token], list[Token]]:
    """The unbracketed tokens of the unfinished statement: those before the bracket that is open, and those after."""
    before: list[Token] = []
    started: list[Token] = []
    depth, into = 0, started
    for token in reversed(tokens):
        if depth == 0 and token.type in ("_END", "BRACE"):
            break
        if depth == 0 and token.type in OPENERS:
            into = before
            continue
        if depth == 0:
            into.append(token)
        depth += (token.type in CLOSERS) - (token.type in OPENERS)
    return before[::-1], started[::-1]
