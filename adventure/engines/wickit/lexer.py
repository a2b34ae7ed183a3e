"""Wickit text to tokens."""

import re
from dataclasses import dataclass

from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError, LimitError
from adventure.engines.toolkit.source import Source, Span

_KEYWORDS = (
    "import function switch namespace satisfies else var finally catch this new void contract template constructor "
    "delegate if while do for break continue return throw try case default"
)
KEYWORDS = {
    **{word: word.upper() for word in _KEYWORDS.split()},
    **dict.fromkeys(("public", "restricted", "private", "static", "partial"), "MODIFIER"),
    **dict.fromkeys(("true", "false", "null"), "LITERAL"),
}
ARITHMETIC = ("+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>")
SIGNS = {
    **{f"{old}{sign}=": "ASSIGN" for sign in ARITHMETIC for old in ("", ":")},
    **dict.fromkeys(("==", "!=", "===", "!=="), "EQUALITY"),
    **dict.fromkeys(("<", ">", "<=", ">="), "COMPARE"),
    ":=": "ASSIGN",
    "=": "EQUALS",
    "?": "QUERY",
    "||": "OR",
    "&&": "AND",
    "|": "BAR",
    "^": "CARET",
    "&": "AMPERSAND",
    "<<": "SHIFT",
    ">>": "SHIFT",
    "+": "SIGN",
    "-": "SIGN",
    "*": "STAR",
    "/": "DIVIDE",
    "%": "DIVIDE",
    "!": "NOT",
    "~": "NOT",
    "++": "STEP",
    "--": "STEP",
    "->": "_ARROW",
    "#": "HASH",
    "(": "LPAR",
    ")": "RPAR",
    "[": "OPEN_SQUARE",
    "]": "CLOSE_SQUARE",
    "{": "LBRACE",
    "}": "CLOSE_BRACE",
    ",": "COMMA",
    ";": "SEMICOLON",
    ":": "COLON",
    ".": "DOT",
}
# The name of each overloadable operator's property, and how many arguments it takes.
OPERATORS = {
    **{f"operator{sign}{assigns}": 1 for sign in ARITHMETIC for assigns in ("", "=")},
    **{f"operator{sign}": 1 for sign in ("==", "!=", "<", ">", "<=", ">=", "[]")},
    **{f"operator{sign}": 0 for sign in ("!", "~", "\\+", "\\-", "++", "--")},
    "operator[]=": 2,
}
_PARTNERS = {")": "(", "]": "[", "}": "{"}


def _any_of(texts: dict[str, int] | dict[str, str]) -> str:
    return "|".join(map(re.escape, sorted(texts, key=len, reverse=True)))


_TOKEN = re.compile(
    rf"""(?:\s++|//[^\n]*+|/\*(?s:.*?)\*/)*+(?:
        (?P<NAME>{_any_of(OPERATORS)}|[^\W\d]\w*)
      | (?P<LITERAL>0[xXoObB]\w+ | [0-9][0-9_]*(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?\w*
          | "(?:[^"\\\n]|\\.)*+" | '(?:[^'\\\n]|\\.)*+' | “(?:[^”\\\n]|\\.)*+” | ‘(?:[^’\\\n]|\\.)*+’)
      | (?P<sign>(?!/\*)(?:{_any_of(SIGNS)}))
      | (?P<end>\Z)
      | (?P<stray>.))""",
    re.VERBOSE,
)


@dataclass(slots=True)
class Token:
    type: str
    text: str
    span: Span
    # For an opening bracket, the index of the token that closes it.
    partner: int = 0


def tokens_of(source: Source, budget: Budget) -> list[Token]:
    """The brackets are balanced, and the last token is `$END`."""
    tokens: list[Token] = []
    opened: list[Token] = []
    for found in _TOKEN.finditer(source.text):
        kind = found.lastgroup or ""
        token = Token(kind, text := found[kind], Span(source, found.start(kind), found.end()))
        if kind == "NAME":
            if not tokens or tokens[-1].text != ".":
                token.type = KEYWORDS.get(text, kind)
        elif kind == "sign":
            token.type = SIGNS[text]
            if text in "([{":
                opened.append(token)
                if len(opened) > budget.limits.nesting:
                    raise LimitError(f"this is nested more than {budget.limits.nesting} deep.", token.span)
            elif text in _PARTNERS:
                _close(opened, token).partner = len(tokens)
        elif kind == "stray":
            raise _stray(token)
        elif kind == "end":
            if opened:
                raise GameError(f"this `{opened[-1].text}` is never closed.", opened[-1].span)
            return [*tokens, Token("$END", "", token.span)]
        tokens.append(token)
        if len(tokens) % 1024 == 0:
            budget.check()
    raise AssertionError("the pattern always matches the end")


def _close(opened: list[Token], closer: Token) -> Token:
    if not opened:
        raise GameError(f"this `{closer.text}` closes nothing.", closer.span)
    if (opener := opened.pop()).text != _PARTNERS[closer.text]:
        raise GameError(
            f"this `{closer.text}` does not match the `{opener.text}` on line {opener.span.line}.", closer.span
        )
    return opener


def _stray(token: Token) -> GameError:
    if token.text == "/":
        return GameError("this comment is never closed.", token.span, "End it with `*/`.")
    if token.text in "\"'“‘":
        return GameError("this quote is not closed on its line.", token.span, r"For a line break, write `\n`.")
    shown = f"`{token.text}`" if token.text.isprintable() else f"the character U+{ord(token.text):04X}"
    return GameError(f"{shown} has no meaning in Wickit.", token.span)
