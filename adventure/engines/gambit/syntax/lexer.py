"""Gambit text to tokens.

The first pass cuts the text up, and settles what depends on spacing: `<`, `>`, `:` and `!`. The second looks at
each token's neighbours. It drops the line ends that end nothing, and makes most keywords keywords only where they
can be, so that a game may have a procedure `draw`, a property `wins` or a variable `map`.
"""

import re

from lark import Token

from adventure.engines.gambit.syntax.tree import MANNERS
from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.lexing import (
    Scanner,
    comment_never_closed,
    never_closed,
    no_meaning,
    span_of,
    string_never_closed,
    text_of,
)
from adventure.engines.toolkit.source import Source, Span

RESERVED = {
    **{word: word.upper() for word in ("if", "for", "while", "loop", "return", "and", "or", "not", "in")},
    **dict.fromkeys(("true", "false", "none"), "WORD_VALUE"),
    **dict.fromkeys(("break", "continue"), "JUMP"),
    **dict.fromkeys(("is", "IS"), "COMPARE"),
    "else": "_ELSE",
    "choose": "_CHOOSE",
}
DECLARING = {
    **dict.fromkeys(("fixed", "static", "trait", "state"), "KIND"),
    **dict.fromkeys(("fn", "procedure"), "ROUTINE"),
    **dict.fromkeys(("enum", "DEFINE"), "_ENUM"),
    "entity": "_ENTITY",
    "structure": "_STRUCTURE",
    "players": "PLAYERS",
}
_MANNER_WORDS = frozenset(word for manner in MANNERS for word in manner.split())
_SIGNS = {
    **dict.fromkeys(("::", "+=", "-=", "*=", "="), "ASSIGN"),
    **dict.fromkeys(("==", "!=", "<=", ">=", "<", ">"), "COMPARE"),
    **dict.fromkeys(("++", "--"), "STEP"),
    **dict.fromkeys("*/%", "MULTIPLY"),
    **dict.fromkeys("#!", "PREFIX"),
    ";": "_END",
    "=>": "_ARROW",
    "..": "RANGE",
    "+": "PLUS",
    "-": "MINUS",
    "|": "BAR",
    "&": "AMPERSAND",
    "?": "SUFFIX",
    ",": "_COMMA",
    ":": "_COLON",
    ".": "_DOT",
    "(": "OPEN",
    ")": "CLOSE",
    "[": "SQUARE",
    "]": "UNSQUARE",
    "{": "BRACE",
    "}": "UNBRACE",
}
OPENERS = frozenset({"OPEN", "SQUARE", "_PROPERTY", "BRACE", "_ARMS", "_FIELDS", "ANGLE"})
CLOSERS = frozenset({"CLOSE", "UNSQUARE", "UNBRACE", "UNANGLE"})
_VALUES = frozenset({"NAME", "INT", "REAL", "STRING", "WORD_VALUE", "NOTATED"})
OPERAND_ENDS = _VALUES | CLOSERS | {"SUFFIX"}
_OPERAND_STARTS = _VALUES | {"OPEN", "SQUARE", "PREFIX", "MINUS", "NOT", "IF"}
_STATEMENT_ENDS = OPERAND_ENDS | {"STEP", "OUTCOME", "RETURN", "JUMP"}
BINARY = frozenset(
    {"OR", "AND", "COMPARE", "IN", "EACH", "BAR", "AMPERSAND", "RANGE", "PLUS", "MINUS", "MULTIPLY", "_CHOOSE"}
)
_CONTINUATIONS = BINARY | {"_ELSE", "_DOT", "_ARROW", "ASSIGN", "BRACE", "UNBRACE"}

_WORD = r"[^\W\d]\w*+"
_TOKEN = re.compile(
    rf"""(?P<NAME>{_WORD}) | (?P<REAL>[0-9]++\.[0-9]+) | (?P<INT>[0-9]+)
    | (?P<STRING>"(?:[^"\\\n]|\\.)*+" | [“„](?:[^“”\\\n]|\\.)*+[“”])
    | (?P<SIGN>:: | [-+*=!<>]= | => | \.\. | (?:\+\+|--)(?![\w(]) | (?!/\*|&&|\|\||/=)[-+*/%#!?<>=|&,:.;()\[\]{{}}])
    """,
    re.VERBOSE,
)
_BLANK = re.compile(r"(?:\s+|//[^\n]*|/\*(?s:.*?)\*/)*+")
_NOTATED = re.compile(r".[^\s,)\]}]*")
_NOTATED_IN_SELECTOR = re.compile(r".[^\s,)\]}>]*")
_NOTATION = re.compile(r"notation[ \t]+(?=[^\s:(=])")
_PATTERN = re.compile(r"[ \t]++([^\n]*?\S)[ \t]++->")
_METHOD = re.compile(rf":({_WORD})\(")
_TEST = re.compile(r"<!?[^\W\d]")
_NEGATIVE_ARM = re.compile(r"-[0-9.]+[ \t]*[:|{]|-[0-9]+\.\.")
_ESCAPES = {'"': '"', "\\": "\\", "n": "\n", "t": "\t", "“": "“", "”": "”"}
SELECTOR_HINT = "A selector's brackets touch what they enclose: `Card<in_play>`. A comparison has spaces: `a < b`."
_NOT_SIGNS = {
    "&&": "Write `and`.",
    "||": "Write `or`.",
    "/=": "Write `x = x / 2`.",
    **dict.fromkeys("–—−", "That is a dash. A minus sign is `-`."),
}


def tokens_of(source: Source, budget: Budget) -> list[Token]:
    """The tokens' brackets are known to be closed."""
    return _Classifier(source, _Lexer(source, budget).read(), budget).read()


class _Lexer(Scanner):
    def __init__(self, source: Source, budget: Budget) -> None:
        super().__init__(Span(source, 0, len(source.text)), budget)
        self.tokens.append(Token("_END", "", 0, end_pos=0))

    def read(self) -> list[Token]:
        in_notation = False
        while True:
            self.budget.spend(1)
            last = self.tokens[-1]
            if (
                in_notation
                and not self.open
                and last.type in OPERAND_ENDS
                and self.text.startswith((" ", "\t", "\n"), self.at)
            ):
                self.read_pattern()
                in_notation = False
            start, self.at = self.at, self.at + len(self.match(_BLANK))
            if self.text.find("\n", start, self.at) >= 0:
                self.tokens.append(Token("_END", "\n", start, end_pos=start + 1))
            if self.at == len(self.text):
                break
            if not self.open and self.tokens[-1].type == "_END" and _NOTATION.match(self.text, self.at):
                self.add("NOTATION", "notation")
                in_notation = True
            else:
                self.read_token()
        if self.open:
            raise self.never_closed()
        return self.tokens[1:]

    def read_pattern(self) -> None:
        if not (found := _PATTERN.match(self.text, self.at)):
            hint = "It goes: `notation Cost (%d+)g -> match, gold { … }`."
            raise GameError("a pattern and `->` must follow this type.", span_of(self.source, self.tokens[-1]), hint)
        self.at = found.start(1)
        self.add("PATTERN", found[1])
        self.at = found.end()

    def read_token(self) -> None:
        in_selector = bool(self.open) and self.open[-1] == "<"
        if self.text[self.at] in "'‘’":
            written = self.match(_NOTATED_IN_SELECTOR if in_selector else _NOTATED)
            self.add("NOTATED", written, written[1:])
        elif not (found := _TOKEN.match(self.text, self.at)):
            raise self.unreadable()
        elif found.lastgroup == "SIGN":
            self.read_sign(found[0], in_selector)
        elif found.lastgroup == "STRING":
            self.add("STRING", found[0], text_of(self.here(len(found[0])), _ESCAPES))
        elif found.lastgroup == "NAME" and self.tokens[-1].type != "_DOT":
            self.add(RESERVED.get(found[0], "NAME"), found[0])
        else:
            self.add(str(found.lastgroup), found[0])

    def unreadable(self) -> GameError:
        if self.here().text in '"“„':
            return string_never_closed(self.here())
        if self.here(2).text == "/*":
            return comment_never_closed(self.here(2))
        sign = self.here(2 if self.here(2).text in _NOT_SIGNS else 1)
        return no_meaning(sign, _NOT_SIGNS.get(sign.text, ""))

    def read_sign(self, sign: str, in_selector: bool) -> None:
        last, kind = self.tokens[-1], _SIGNS[sign]
        touches = last.end_pos == self.at and last.type in OPERAND_ENDS
        if touches and last.type == "NAME" and _TEST.match(self.text, self.at):
            kind = "ANGLE"
        elif touches and in_selector and (sign == ">" or self.text.startswith(">==", self.at)):
            kind, sign = "UNANGLE", ">"
        elif touches and sign == "!":
            kind = "SUFFIX"
        elif touches and (method := _METHOD.match(self.text, self.at)) and method[1] not in RESERVED:
            kind = "_COLON" if self.labels_a_value(in_selector) else "_METHOD"
        if kind in CLOSERS:
            self.close_bracket(sign)
        if kind in OPENERS:
            self.open_bracket(kind, sign)
        else:
            self.add(kind, sign)

    def labels_a_value(self, in_selector: bool) -> bool:
        """In `Card<cost:f(x)>` and `xs map (x:f(x))`, the `:` cannot be a call's."""
        if in_selector:
            return self.tokens[-2].type in ("ANGLE", "_COMMA")
        match self.tokens[-4:-1]:
            case [items, "filter" | "map", "("]:
                return items.type in OPERAND_ENDS
        return False

    def never_closed(self) -> GameError:
        opening = self.open[-1]
        return never_closed(span_of(self.source, opening), SELECTOR_HINT if opening == "<" else "")


class _Classifier:
    def __init__(self, source: Source, cut: list[Token], budget: Budget) -> None:
        self.text = source.text
        self.budget = budget
        end = Token("_END", "\n", len(self.text), end_pos=len(self.text))
        self.cut = [*cut, end, end, end]
        self.tokens = [end]
        # The kinds of the brackets that are open, with "members" for an enum's and "prompt" for a choice's.
        self.open: list[str] = []
        # How many brackets were open at each `match` whose arms have not begun.
        self.matches: list[int] = []
        # The keyword that began the declaration under way, until its brackets open.
        self.declaring = ""
        # How many brackets were open at each `choose` whose prompt has not begun.
        self.choices: list[int] = []
        # The last token closed a prompt, so the options are still to come.
        self.needs_options = False

    def read(self) -> list[Token]:
        ending: Token | None = None
        for at, token in enumerate(self.cut):
            self.budget.spend(1)
            inside, last = self.open[-1] if self.open else "", self.tokens[-1].type
            if token.type == "_END":
                if last in _STATEMENT_ENDS and inside in ("", "BRACE", "_ARMS", "_FIELDS") and not self.needs_options:
                    ending = ending or token
                continue
            if token.type == "NAME" and last not in ("_DOT", "_METHOD", "ROUTINE") and inside != "_PROPERTY":
                token.type = self.word_kind(at, inside, "_END" if ending else last)
            if ending and (token.type not in _CONTINUATIONS or _NEGATIVE_ARM.match(self.text, token.start_pos or 0)):
                self.tokens.append(ending)
            elif inside == "_ARMS" and self.begins_another_arm(token):
                self.tokens.append(token.update("_END", ""))
            ending = None
            if not self.open and self.tokens[-1].type == "_END":
                self.begin_declaration(at)
            if token.type == "MATCH":
                self.matches.append(len(self.open))
            elif token.type == "_CHOOSE":
                self.choices.append(len(self.open))
            elif token.type in OPENERS:
                self.open_bracket(token)
            self.needs_options = token.type in CLOSERS and self.open.pop() == "prompt"
            self.tokens.append(token)
        return self.tokens[1:]

    def word_kind(self, at: int, inside: str, last: str) -> str:
        word, after = self.cut[at], self.cut[at + 1]
        before_operand = after.type in _OPERAND_STARTS
        at_the_end = after.type in ("_END", "UNBRACE", "_ELSE")
        begins = last in ("_END", "BRACE", "_COLON", "_ELSE") and inside in ("", "BRACE", "_ARMS")
        if word in DECLARING and before_operand and last in ("_END", "_FIELDS") and inside in ("", "_FIELDS"):
            return DECLARING[word]
        if word in ("filter", "map") and after == "(" and (last in OPERAND_ENDS or self.has_lambda(at)):
            return "EACH"
        if word in ("insert", "remove") and last in OPERAND_ENDS and before_operand:
            return "CHANGE"
        if word in ("wins", "loses") and last in OPERAND_ENDS and at_the_end and inside != "_FIELDS":
            return "OUTCOME"
        if word in _MANNER_WORDS and self.choices[-1:] == [len(self.open)]:
            return "MANNER"
        if word == "rules" and after.type == "STRING" and last == "_END" and not inside:
            return "RULES"
        if word == "sort" and last in OPERAND_ENDS and after == "(" and self.has_lambda(at):
            # Arms may share a line, and the next could begin with a structure of this name.
            return "NAME" if inside == "_ARMS" and after.start_pos == word.end_pos else "EACH"
        if word == "draw" and begins and at_the_end:
            return "JUMP"
        if word == "swap" and begins and before_operand and after.start_pos != word.end_pos:
            return "SWAP"
        if word == "match" and before_operand and not (after == "[" and after.start_pos == word.end_pos):
            return "MATCH"
        return "NAME"

    def begins_another_arm(self, token: Token) -> bool:
        """Arms may share a line. A value can follow `return`, so there it takes two spaces."""
        last = self.tokens[-1]
        is_apart = last.type != "RETURN" or (token.start_pos or 0) - (last.end_pos or 0) > 1
        return last.type in _STATEMENT_ENDS and token.type in _VALUES and is_apart and not self.needs_options

    def has_lambda(self, at: int) -> bool:
        return self.cut[at + 2].type == "NAME" and self.cut[at + 3].type == "_COLON"

    def begin_declaration(self, at: int) -> None:
        token = self.cut[at]
        if token.type == "NAME" and self.cut[at + 1] == "(" and self.has_body(at + 1):
            self.tokens.append(token.update("ROUTINE", "procedure"))
        if token.type == "_ENUM" and token == "DEFINE":
            following = (self.cut[n] for n in range(at + 2, len(self.cut)))
            if next((later for later in following if later.type not in ("_END", "BRACE")), "}") in (*DECLARING, "}"):
                token.type = "_ENTITY"
        self.declaring = token.type

    def has_body(self, opening: int) -> bool:
        depth = 0
        for at in range(opening, len(self.cut)):
            kind = self.cut[at].type
            if at > opening and depth == 0 and kind != "_END":
                return kind in ("BRACE", "_COLON", "_ARROW")
            depth += (kind in OPENERS) - (kind in CLOSERS)
        return False

    def open_bracket(self, token: Token) -> None:
        last, declaring = self.tokens[-1].type, "" if self.open else self.declaring
        if token.type == "SQUARE" and declaring == "KIND" and last in OPERAND_ENDS:
            token.type, self.declaring = "_PROPERTY", ""
        elif token.type == "BRACE" and declaring in ("_ENTITY", "_STRUCTURE"):
            token.type = "_FIELDS"
        elif token.type == "BRACE" and last == "IF":
            token.type = "_ARMS"
        elif token.type == "BRACE" and self.matches[-1:] == [len(self.open)]:
            token.type = "_ARMS"
            self.matches.pop()
        if token.type == "OPEN" and self.choices[-1:] == [len(self.open)]:
            self.choices.pop()
            self.open.append("prompt")
        else:
            self.open.append("members" if declaring == "_ENUM" else token.type)
