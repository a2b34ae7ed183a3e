"""Source text to tokens."""

import re
from collections.abc import Container

from lark import Token

from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError, LimitError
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
}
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
    rf"|(?P<sign>(?!/\*)(?:{'|'.join(map(re.escape, sorted(_SIGNS, key=len, reverse=True)))}))"
)
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_BRACKETS = {*_CLOSERS, *_CLOSERS.values()}
_ESCAPES = {"n": "\n", "t": "\t", '"': '"', "\\": "\\", "'": "'"}


def span_of(source: Source, token: Token) -> Span:
    return Span(source, token.start_pos or 0, token.end_pos or 0)


def tokens_of(source: Source, budget: Budget) -> list[Token]:
    """Brackets are known to match. After `import "…" as cards;`, `cards.Deck` is one name."""
    tokens: list[Token] = []
    unclosed: list[Token] = []
    aliases: set[str] = set()
    at = 0
    while at < len(source.text):
        if not (found := _TOKEN.match(source.text, at)):
            raise _stray(source, at)
        kind, text, start, at = found.lastgroup or "", found[0], at, found.end()
        if kind == "space":
            continue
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
        tokens.append(token := Token(kind, text, start, end_pos=at))
        if text in _BRACKETS:
            _match_bracket(source, token, unclosed, budget.limits.nesting)
        if len(tokens) % 1024 == 0:
            budget.check()
    if unclosed:
        last = unclosed[-1]
        raise GameError(f"this `{last}` is never closed.", span_of(source, last), f"Add a `{_CLOSERS[last]}`.")
    return tokens


def _match_bracket(source: Source, token: Token, unclosed: list[Token], deepest: int) -> None:
    if token in _CLOSERS:
        unclosed.append(token)
        if len(unclosed) > deepest:
            raise LimitError(f"this is nested more than {deepest} deep.", span_of(source, token), "Split it up.")
    elif not unclosed:
        raise GameError(f"this `{token}` closes nothing.", span_of(source, token), "Take it out.")
    elif token != _CLOSERS[opener := unclosed.pop()]:
        hint = f"The `{opener}` on line {span_of(source, opener).line} is still open."
        raise GameError(f"a `{_CLOSERS[opener]}` is missing before this `{token}`.", span_of(source, token), hint)


def _stray(source: Source, at: int) -> GameError:
    sign, span = source.text[at], Span(source, at, at + 1)
    if sign in '"“':
        return GameError("this string is never closed.", span, 'End it with `"` on the same line.')
    hint = "Take it out, or put it in a string."
    if sign in "#/":
        hint = "A comment starts with `//`."
    elif sign in "'‘’":
        hint = "A string goes in double quotes."
    return GameError(f"`{sign if sign.isprintable() else ascii(sign)}` has no meaning here.", span, hint)


def text_of(string: Span) -> str:
    def unescaped(found: re.Match[str]) -> str:
        if found[1] not in _ESCAPES:
            at = Span(string.source, string.start + 1 + found.start(), string.start + 1 + found.end())
            raise GameError(f"`{found[0]}` is not an escape.", at, r"There are \n, \t, \" and \\.")
        return _ESCAPES[found[1]]

    return re.sub(r"\\(.)", unescaped, string.text[1:-1])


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
    if word in ("optional", "auto", "player"):
        for ahead in range(at + 1, len(tokens)):
            if tokens[ahead].type in ("_INPUT", "_SEMI", "BRACE", "UNBRACE"):
                return tokens[ahead].type == "_INPUT" and after[0] != "_DOT" and "_EQUALS" not in after
    if word in ("default", "filter") and after[:1] == ["BRACE"]:
        return True
    return word == "returns" or (word in ("attribute", "group", "filter") and after == ["NAME", "BRACE"])
