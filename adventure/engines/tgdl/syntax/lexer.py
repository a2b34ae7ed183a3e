"""Source text to tokens."""

import re
from collections.abc import Container
from itertools import takewhile

from lark import Token

from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.lexing import BRACKETS, Brackets, no_meaning, scan, string_never_closed, text_of
from adventure.engines.toolkit.source import Source, Span

KEYWORDS = {
    **{word: word.upper() for word in ("this", "new", "import", "override", "function", "action", "effect")},
    **{word: word.upper() for word in ("trigger", "require", "if", "while", "for", "return", "winner", "raise")},
    **{word: f"_{word.upper()}" for word in ("input", "else", "is", "as")},
    **dict.fromkeys(("true", "false", "null"), "CONSTANT"),
    **dict.fromkeys(("List", "Table", "Stack"), "COLLECTION"),
    **dict.fromkeys(("break", "continue"), "JUMP"),
    "class": "KIND",
}
# Words that are keywords only where a tag can stand, and names everywhere else.
TAGS = {
    **{word: (word.upper(),) for word in ("game", "players", "setup", "default", "value", "returns", "grid", "prio")},
    **{word: (f"_{word.upper()}",) for word in ("turn", "phase", "attribute", "from", "to", "filter")},
    **dict.fromkeys(("interactable", "stack", "board", "tile", "connection", "event"), ("KIND",)),
    **dict.fromkeys(("geometry", "orientation"), ("SHAPE",)),
    **dict.fromkeys(("local", "global"), ("VISIBILITY",)),
    "group": ("VISIBILITY", "_GROUP"),
    "optional": ("OPTIONAL",),
    "auto": ("AUTO",),
    "player": ("ASKED",),
    **{word: (word.upper(),) for word in ("rules", "secret", "choice")},
    **dict.fromkeys(("anonymous", "ballot"), ("SECRECY",)),
    **dict.fromkeys(("prompt", "within", "picks"), ("CLAUSE",)),
}
# The words that may stand before `input`.
INPUT_WORDS = ("optional", "secret", "anonymous", "ballot", "auto", "player", "players")
_SIGNS = {
    sign: kind
    for kind, signs in {
        "OR": "||", "AND": "&&", "BAR": "|", "AMPERSAND": "&", "EQUALITY": "== !=", "LESS": "<", "GREATER": ">",
        "COMPARE": "<= >=", "PLUS": "+", "MINUS": "-", "TIMES": "* / %", "NOT": "!", "POWER": "^", "STEP": "++ --",
        "UPDATE": "+= -= *= /= %=", "_EQUALS": "=", "OPEN": "(", "CLOSE": ")", "BRACE": "{", "UNBRACE": "}",
        "_SQUARE": "[", "UNSQUARE": "]", "_SEMI": ";", "_COMMA": ",", "_COLON": ":", "_DOT": ".", "_RANGE": "..",
    }.items()
    for sign in signs.split()
}  # fmt: skip
_TOKEN = re.compile(
    r"(?P<space>\s+|//.*)|(?P<NAME>[^\W\d]\w*)|(?P<NUMBER>[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?)"
    r'|(?P<STRING>"(?:[^"\\\n]|\\.)*+"|“(?:[^”"\\\n]|\\.)*+[”"])'
    rf"|(?P<sign>(?!/\*)(?:{'|'.join(map(re.escape, sorted(_SIGNS, key=len, reverse=True)))}))|(?P<stray>.)"
)
_ESCAPES = {"n": "\n", "t": "\t", '"': '"', "\\": "\\", "'": "'"}


def tokens_of(source: Source, budget: Budget) -> list[Token]:
    """Brackets are known to match. After `import "…" as cards;`, `cards.Deck` is one name."""
    tokens: list[Token] = []
    brackets = Brackets(budget)
    aliases: set[str] = set()
    for kind, span in scan(_TOKEN, source, budget):
        if kind == "space":
            continue
        if kind == "stray":
            raise _stray(span)
        text, start = span.text, span.start
        if kind == "sign":
            kind = _SIGNS[text]
        elif kind == "NAME" and tokens and tokens[-1].type == "_DOT":
            if len(tokens) > 2 and tokens[-2] in aliases and tokens[-3].type != "_DOT":
                text, start = f"{tokens[-2]}.{text}", tokens[-2].start_pos or 0
                del tokens[-2:]
        elif kind == "NAME":
            kind = KEYWORDS.get(text, kind)
            if len(tokens) > 2 and tokens[-1] == "as" and tokens[-3] == "import":
                aliases.add(text)
        tokens.append(Token(kind, text, start, end_pos=span.end))
        if text in BRACKETS:
            brackets.meet(span)
    brackets.finish()
    return tokens


def _stray(sign: Span) -> GameError:
    if sign.text in '"“':
        return string_never_closed(sign)
    if sign.text in "'‘’":
        return no_meaning(sign, "A string goes in double quotes.")
    return no_meaning(sign, "A comment starts with `//`." if sign.text in "#/" else "")


def string_in(literal: Span) -> str:
    """What a string literal stands for."""
    return text_of(literal, _ESCAPES)


def kind_here(tokens: list[Token], at: int, expected: Container[str]) -> str:
    """What a token is, given the kinds that the parser can take next."""
    token = tokens[at]
    if token.type == "BRACE":
        return "ELEMENTS" if "ELEMENTS" in expected and "BRACE" not in expected else "BRACE"
    for kind in TAGS.get(token, ()) if token.type == "NAME" else ():
        if kind in expected and ("NAME" not in expected or _reads_as_tag(tokens, at)):
            return kind
    return token.type


def _reads_as_tag(tokens: list[Token], at: int) -> bool:
    word, after = tokens[at], [token.type for token in tokens[at + 1 : at + 3]]
    if word == "auto" and tokens[at - 1].type == "DEFAULT":
        return True
    if word == "secret" and tokens[at + 1 : at + 2] == ["group"]:
        return after[1:] == ["NAME"]
    if word in INPUT_WORDS:
        # The players to ask may be a list in braces.
        words = list(takewhile(INPUT_WORDS.__contains__, tokens[at : at + len(INPUT_WORDS)]))
        if tokens[at + len(words) - 1 : at + len(words) + 1] == ["players", "{"]:
            return True
        for ahead in range(at + 1, len(tokens)):
            if tokens[ahead].type in ("_INPUT", "_SEMI", "BRACE", "UNBRACE"):
                return tokens[ahead].type == "_INPUT" and after[0] != "_DOT" and "_EQUALS" not in after
    if word in ("default", "filter") and after[:1] == ["BRACE"]:
        return True
    return word == "returns" or (word in ("attribute", "group", "filter") and after == ["NAME", "BRACE"])
