"""Wickit text to tokens."""

import re
from dataclasses import dataclass

from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.lexing import (
    BRACKETS,
    Brackets,
    comment_never_closed,
    no_meaning,
    scan,
    string_never_closed,
)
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
    brackets = Brackets(budget)
    for kind, span in scan(_TOKEN, source, budget):
        token = Token(kind, text := span.text, span)
        if kind == "NAME":
            if not tokens or tokens[-1].text != ".":
                token.type = KEYWORDS.get(text, kind)
        elif kind == "sign":
            token.type = SIGNS[text]
            if text in BRACKETS:
                brackets.meet(token.span)
                if text in "([{":
                    opened.append(token)
                else:
                    opened.pop().partner = len(tokens)
        elif kind == "stray":
            raise _stray(token)
        elif kind == "end":
            brackets.finish()
            return [*tokens, Token("$END", "", token.span)]
        tokens.append(token)
    raise AssertionError("the pattern always matches the end")


def _stray(token: Token) -> GameError:
    if token.text == "/":
        return comment_never_closed(token.span)
    return string_never_closed(token.span) if token.text in "\"'“‘" else no_meaning(token.span)
