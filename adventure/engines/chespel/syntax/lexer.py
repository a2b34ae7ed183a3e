"""Source text to tokens. Indentation counts only where a statement starts, so any statement may run over lines."""

import re

from lark import Token

from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError, did_you_mean, shorten
from adventure.engines.toolkit.lexing import comment_never_closed, no_meaning, scan, span_of, string_never_closed
from adventure.engines.toolkit.source import Source, Span

MODULES = {"search": "SEARCH", "opening": "OPENING", "evaluation": "RULES", "endgame": "RULES"}
KEYWORDS = {
    **{word: word.upper() for word in ("sym", "score", "if", "and", "or", "not")},
    **{word: f"_{word.upper()}" for word in ("module", "rule", "let", "with")},
    "in": "COMPARISON",
}
_SIGNS = {
    "++": "JOIN",
    "->": "_ARROW",
    "==": "EQUALITY",
    "!=": "EQUALITY",
    "=": "_EQUALS",
    **dict.fromkeys(("<=", ">=", "<", ">"), "COMPARISON"),
    "+": "PLUS",
    "-": "MINUS",
    "*": "TIMES",
    "/": "TIMES",
    ".": "_DOT",
    ",": "_COMMA",
    "(": "OPEN",
    ")": "CLOSE",
    "[": "OPEN_LIST",
    "]": "CLOSE_LIST",
    ";": "_SEMICOLON",
    ":": "_COLON",
}
# Chat clients curl quotes.
_TOKEN = re.compile(
    r"""(?P<SPACE>\s+) | (?P<COMMENT>//[^\n]* | /\*[\s\S]*?\*/) | (?P<UNCLOSED>/\*)
    | (?P<NUMBER>[0-9]+(?:\.[0-9]+)? | \.[0-9]+) | (?P<NAME>[^\W\d]\w*) | (?P<PLACE>\$\w+)
    | (?P<STRING>"[^"\n]*" | “[^”"\n]*[”"]) | (?P<FEN>['‘’][^'‘’\n]*['‘’])
    | (?P<SIGN>\+\+ | -> | [=!<>]= | [-+*/.,()\[\];:<>=]) | (?P<OTHER>&&|\|\||.)""",
    re.VERBOSE,
)
_INDENTATION = re.compile(r"[ \t]*")
_INSTEAD = {
    "&&": "Write `and`.",
    "||": "Write `or`.",
    "!": "Write `not`.",
    "#": "A comment starts with `//`.",
    "{": "A block starts with `:`, and is indented.",
}


def tokens_of(source: Source, budget: Budget) -> list[Token]:
    """With a token for each change of indentation that opens or closes a block."""
    return _Lexer(source).run(budget)


class _Lexer:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.tokens: list[Token] = []
        self.in_rules = False
        # The indentation of each open block. The first is that of the module's rules.
        self.levels: list[str] = []

    @property
    def last(self) -> str:
        return self.tokens[-1].type if self.tokens else ""

    def run(self, budget: Budget) -> list[Token]:
        line_start: int | None = 0
        for kind, span in scan(_TOKEN, self.source, budget):
            budget.spend(1)
            if kind in ("SPACE", "COMMENT"):
                if "\n" in span.text and (kind == "SPACE" or line_start is None):
                    line_start = span.start + span.text.rindex("\n") + 1
                continue
            self._take(self._kind_of(kind, span), span, line_start)
            line_start = None
        if self.last == "_MODULE":
            raise GameError("`module` must be followed by its name.", span_of(self.source, self.tokens[-1]))
        self._close_blocks(len(self.source.text))
        return self.tokens

    def _kind_of(self, kind: str, span: Span) -> str:
        if kind == "UNCLOSED":
            raise comment_never_closed(span)
        if kind == "OTHER" and span.text in "\"“'‘’":
            raise string_never_closed(span)
        if kind == "OTHER":
            raise no_meaning(span, _INSTEAD.get(span.text, ""))
        if kind == "SIGN":
            return _SIGNS[span.text]
        if kind != "NAME" or self.last in ("_DOT", "_RULE", "_MODULE"):
            return kind
        # Elsewhere these two are functions.
        if span.text in ("piece", "cell") and self.last in ("_COLON", "_SEMICOLON"):
            return "LOOP"
        return KEYWORDS.get(span.text, kind)

    def _take(self, kind: str, span: Span, line_start: int | None) -> None:
        if self.last == "_MODULE":
            if span.text not in MODULES:
                hint = did_you_mean(span.text, MODULES) or "The modules are search, opening, evaluation and endgame."
                raise GameError(f"there is no module called `{shorten(span.text, 40)}`.", span, hint)
            self.tokens.pop()
            kind = MODULES[span.text]
            self.in_rules = kind == "RULES"
        elif kind == "_MODULE":
            self._close_blocks(span.start)
        elif self.in_rules and self.last in ("RULES", "_COLON", "_SEMICOLON"):
            if line_start is not None:
                indentation = _INDENTATION.match(self.source.text, line_start)
                assert indentation
                self._indent(indentation[0], span)
            elif not self.levels:
                self.levels.append("")
        self.tokens.append(Token(kind, span.text, span.start, end_pos=span.end))

    def _indent(self, indentation: str, span: Span) -> None:
        if not self.levels:
            self.levels.append(indentation)
            return
        level = self.levels[-1]
        if not (indentation.startswith(level) or level.startswith(indentation)):
            raise GameError("this line's indentation mixes tabs and spaces with the line above.", span, "Use one kind.")
        if self.last == "_COLON":
            if len(indentation) <= len(level):
                raise GameError("this line must be indented further than the one above, which ends in `:`.", span)
            self.levels.append(indentation)
            self._mark("_INDENT", span.start)
        elif len(indentation) > len(level):
            raise GameError("this line is indented further, but the one above opens no block.", span)
        elif indentation not in self.levels:
            raise GameError("this line's indentation matches no block above it.", span)
        while self.levels[-1] != indentation:
            self.levels.pop()
            self._mark("_DEDENT", span.start)

    def _close_blocks(self, at: int) -> None:
        for _ in self.levels[1:]:
            self._mark("_DEDENT", at)
        self.levels = []

    def _mark(self, kind: str, at: int) -> None:
        self.tokens.append(Token(kind, "", at, end_pos=at))
