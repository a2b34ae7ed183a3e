"""Gnomish text to tokens.

This is written by hand because a token depends on what surrounds it: `int/` is an operator only after an
operand, a line end counts only outside parentheses, and `|` may close a block's parameters.
"""

import re

from lark import Token

from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.lexing import (
    Scanner,
    never_closed,
    no_meaning,
    not_an_escape,
    span_of,
    string_never_closed,
)
from adventure.engines.toolkit.source import Span
from adventure.gnomish.syntax.habits import INDEXING

KEYWORDS = {
    "let": "LET",
    "letgame": "LETGAME",
    "def": "DEF",
    "if": "IF",
    "then": "_THEN",
    "else": "_ELSE",
    "while": "WHILE",
    "do": "_DO",
    "true": "MEMBER",
    "false": "MEMBER",
    "none": "NONE",
}
# An operator's last character gives its level.
LEVELS = {
    "^": "POWER",
    **dict.fromkeys("*/%", "MULTIPLY"),
    **dict.fromkeys("+-", "ADD"),
    "@": "AT",
    **dict.fromkeys("<>=", "COMPARE"),
    "&": "AND",
    "|": "OR",
    "?": "QUERY",
}
OPERAND_ENDS = frozenset({"NAME", "INT", "REAL", "MEMBER", "NONE", "UNBOUND", "UNQUOTE", "CLOSE", "UNBRACE"})
_CONTINUATIONS = frozenset({"_THEN", "_ELSE", "_DO", "_DOT"})
_PUNCTUATION = {",": "_COMMA", ":": "_COLON", ".": "_DOT"}
_ESCAPES = {'"': '"', "\\": "\\", "n": "\n", "t": "\t", "$": "$", "“": "“", "”": "”"}
_CURLY_QUOTES = "“”„"

WORD = r"[^\W\d]\w*"
_SIGN = r"[-+*/&|=<>@^%?!~]"
_LAST_SIGN = r"[-+*/&|=<>@^%?]"
_BLANK = re.compile(r"(?:[^\S\n]+|#[^\n]*)*")
_WORD = re.compile(WORD)
_NUMBER = re.compile(r"[0-9]+(\.[0-9]+)?")
# `-4.abs()` is a method of the literal, but `-2 ^ 2` follows the mathematical convention.
_NEGATIVE_NUMBER = re.compile(rf"-[0-9]++(\.[0-9]++)?+(?![ \t]*\w*{_SIGN}*\^(?!{_SIGN}))")
_SCOPE = re.compile(r"(world|room)@(?=\S)")
_MEMBER = re.compile(rf"\[[ \t]*({WORD})[ \t]*\]")
_UNBOUND = re.compile(rf"['‘’`]({WORD})(?![\w'’])")
_OPERATOR = re.compile(rf"({WORD})?{_SIGN}+")
_DEFINED_OPERATOR = re.compile(rf"(?:(?:{WORD})?{_SIGN}*{_LAST_SIGN}|!)(?=[ \t]*[:=])")
_OPENS_WITH_PARAMETER = re.compile(rf"(?:\s|#[^\n]*+)*+{WORD}[ \t]*(?::|=(?![=>]))")
_STRAIGHT_TEXT = re.compile(r'(?:[^"\\$]|\$(?!\{))+')
_CURLY_TEXT = re.compile(r"(?:[^“”\\$]|\$(?!\{))+")
_HINTS = {
    "[": "Square brackets hold one enum member, as in `[true]`. For a list, write `list(1, 2)`.",
    **dict.fromkeys("'‘’`", 'Strings go between double quotes: "like this".'),
    **dict.fromkeys("–—−", "That is a dash. A minus sign is `-`."),
    "$": "`${…}` works only inside a string.",
}


def tokens_of(span: Span, budget: Budget) -> list[Token]:
    """Return the tokens of a stretch of source. Its brackets and strings are known to be closed."""
    return _Lexer(span, budget).read()


class _Lexer(Scanner):
    def __init__(self, span: Span, budget: Budget) -> None:
        super().__init__(span, budget)
        # Where the braces are whose parameters a `|` may still close.
        self.awaiting_bar: set[int | None] = set()
        self.last = "_END"
        # The end of an expression is held back until the next token shows that it is one.
        self.pending_end: Token | None = None

    def read(self) -> list[Token]:
        while self.at < self.end:
            if self.open and self.open[-1].type == "QUOTE":
                self.read_string_part()
                continue
            self.at += len(self.match(_BLANK))
            if self.at < self.end:
                self.read_token(self.text[self.at])
        if self.open:
            raise self.never_closed()
        return self.tokens

    def add(self, kind: str, written: str, value: str | None = None) -> Token:
        ending, self.pending_end = self.pending_end, None
        if ending and kind not in ("UNBRACE", "_INSERTED") and (ending == ";" or kind not in _CONTINUATIONS):
            self.tokens.append(ending)
        self.last = kind
        return super().add(kind, written, value)

    def read_token(self, letter: str) -> None:
        after_operand = self.last in OPERAND_ENDS and self.pending_end is None
        if letter in "\n;":
            self.end_expression(letter)
        elif letter in "({" or letter == '"' or letter in _CURLY_QUOTES:
            self.open_bracket({"(": "OPEN", "{": "BRACE"}.get(letter, "QUOTE"), letter)
        elif letter in ")}":
            self.read_closer(letter)
        elif letter in _PUNCTUATION:
            self.add(_PUNCTUATION[letter], letter)
        elif self.last != "SCOPE" and not after_operand and (scope := self.match(_SCOPE)):
            self.add("SCOPE", scope, scope[:-1])
        elif self.is_naming_a_function() and (name := self.match(_DEFINED_OPERATOR)):
            self.add("NAME", name)
        elif after_operand and (operator := self.match(_OPERATOR)) and self.match(_WORD) not in KEYWORDS:
            self.read_operator(operator)
        elif word := self.match(_WORD):
            self.add("NAME" if self.last == "_DOT" else KEYWORDS.get(word, "NAME"), word)
        elif number := self.match(_NUMBER) or self.match(_NEGATIVE_NUMBER):
            self.add("REAL" if "." in number else "INT", number)
        elif letter in "-!" and not self.text.startswith("!=", self.at):
            self.add("PREFIX", letter)
        elif operator := self.match(_OPERATOR):
            self.read_operator(operator)
        elif member := self.match(_MEMBER):
            self.add("MEMBER", member, member.strip("[] \t"))
        elif unbound := self.match(_UNBOUND):
            self.add("UNBOUND", unbound, unbound[1:])
        else:
            is_index = letter == "[" and after_operand
            raise no_meaning(self.here(), INDEXING if is_index else _HINTS.get(letter, ""))

    def is_naming_a_function(self) -> bool:
        return self.last == "DEF" or (self.last == "SCOPE" and len(self.tokens) > 1 and self.tokens[-2].type == "DEF")

    def end_expression(self, letter: str) -> None:
        inside = self.open[-1] if self.open else None
        if inside and inside is not self.tokens[-1]:
            self.awaiting_bar.discard(inside.start_pos)
        ends = self.last in OPERAND_ENDS and not (inside and inside.type == "OPEN")
        if ends and not self.pending_end:
            self.pending_end = Token("_END", letter, self.at, end_pos=self.at + 1)
        self.at += 1

    def read_operator(self, operator: str) -> None:
        inside = self.open[-1] if self.open else None
        following = self.text[self.at + len(operator) : self.at + len(operator) + 1]
        if following and not following.isspace():
            # In `x==-1` and `a&&!b` the last sign belongs to the operand that it touches.
            word = self.match(_WORD)
            operator = operator[: max(len(operator.rstrip("-!")), len(word) + 1)]
        if operator == "=":
            self.add("_EQUALS", operator)
        elif operator == "|" and inside and inside.start_pos in self.awaiting_bar:
            self.awaiting_bar.discard(inside.start_pos)
            inside.type = "BRACE_PARAMETERS"
            self.add("_BAR", operator)
        elif operator[-1] in LEVELS:
            self.add(LEVELS[operator[-1]], operator)
        else:
            hint = f"An operator ends with one of {' '.join(LEVELS)}"
            raise GameError(f"`{operator}` is not an operator.", self.here(len(operator)), hint)

    def open_bracket(self, kind: str, written: str) -> Token:
        token = super().open_bracket(kind, written)
        if kind == "BRACE" and self.match(_OPENS_WITH_PARAMETER):
            self.awaiting_bar.add(token.start_pos)
        return token

    def read_closer(self, letter: str) -> None:
        if letter == "}" and self.open and self.open[-1].type == "OPEN":
            raise self.never_closed()
        self.add({"OPEN": "CLOSE", "_INSERT": "_INSERTED"}.get(self.close_bracket(letter).type, "UNBRACE"), letter)

    def never_closed(self) -> GameError:
        opening = self.open[-1]
        span = span_of(self.source, opening)
        if opening.type != "QUOTE":
            return never_closed(span)
        if len(self.open) > 2 and self.open[-2].type == "_INSERT":
            # In "a ${b" the quote meant to end the string has opened another.
            return never_closed(span_of(self.source, self.open[-2]))
        hint = 'End it with `"`.' if opening == '"' else "A string that opens with a curly quote ends with one."
        return string_never_closed(span, hint)

    def read_string_part(self) -> None:
        if text := self.match(_STRAIGHT_TEXT if self.open[-1] == '"' else _CURLY_TEXT):
            self.add("TEXT", text)
        elif self.text[self.at] == "$":
            self.open_bracket("_INSERT", "${")
        elif self.text[self.at] == "\\":
            escape = self.text[self.at : self.at + 2]
            if escape[1:] not in _ESCAPES:
                raise not_an_escape(self.here(2), _ESCAPES)
            self.add("TEXT", escape, _ESCAPES[escape[1]])
        else:
            self.open.pop()
            self.add("UNQUOTE", self.text[self.at])
