"""Each language's lexer, with its kinds of token sorted into the editor's few styles."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

from lark import Token

from adventure.engines.chespel.syntax import lexer as chespel
from adventure.engines.gambit.syntax import lexer as gambit
from adventure.engines.gdl import parser as gdl
from adventure.engines.tgdl.syntax import lexer as tgdl
from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.files import extension
from adventure.engines.toolkit.source import Source, Span
from adventure.engines.wickit.syntax import lexer as wickit
from adventure.gnomish.syntax import lexer as gnomish
from adventure.worlds.backends import extensions


class Piece(NamedTuple):
    start: int
    end: int
    # "keyword", "string", "number", "constant", "type", "call", "variable", "comment", or "" for plain text.
    style: str


class Lexer(NamedTuple):
    read: Callable[[Source, Budget], Iterable[Piece]]
    comment: re.Pattern[str]


_SLASHES = re.compile(r"//.*|/\*(?s:.*?)\*/")
_GDL_KEYWORDS = frozenset(
    {"role", "init", "true", "next", "legal", "does", "terminal", "goal", "distinct", "base", "input", "sees"}
    | {"not", "or", "<=", ":-"}
)
_AFTER_A_TGDL_TAG = frozenset({"NAME", "STRING", "NUMBER", "BRACE", "CONSTANT", "COLLECTION", "_INPUT", "THIS"})


def lexer_for(source: Source) -> Lexer | None:
    """None for a file that is in none of the six languages."""
    engine = extensions().get(extension(source.name), "")
    if engine == "gdl":
        in_kif = gdl.is_kif(source)
        return Lexer(partial(_gdl, in_kif), re.compile(";.*" if in_kif else "%.*"))
    return {
        "gnomish": Lexer(_gnomish, re.compile("#.*")),
        "gambit": Lexer(_gambit, _SLASHES),
        "tgdl": Lexer(_tgdl, re.compile("//.*")),
        "wickit": Lexer(_wickit, _SLASHES),
        "chespel": Lexer(_chespel, _SLASHES),
    }.get(engine)


def _styled(source: Source, tokens: Iterable[Token], styles: Mapping[str, str]) -> Iterator[Piece]:
    """A word that the lexer has made anything but a name is a keyword."""
    for token in tokens:
        start, end = token.start_pos or 0, token.end_pos or 0
        written = source.text[start:end]
        # These are the ones that a lexer puts in, for a line's end or for indentation.
        if token.type == "_END" or not written or (token.type == "ROUTINE" and written != token):
            continue
        if token.type in styles:
            style = styles[token.type]
        elif token.type != "NAME":
            style = "keyword" if written.isalpha() else ""
        elif written[0].isupper():
            style = "type"
        else:
            style = "call" if source.text.startswith("(", end) else ""
        yield Piece(start, end, style)


def _kinds(**kinds_of_style: str) -> dict[str, str]:
    return {kind: style for style, kinds in kinds_of_style.items() for kind in kinds.split()}


def _gnomish(source: Source, budget: Budget) -> Iterator[Piece]:
    styles = _kinds(
        string="QUOTE TEXT UNQUOTE",
        number="INT REAL",
        constant="MEMBER NONE",
        keyword="SCOPE _INSERT _INSERTED",
        type="UNBOUND",
    )
    return _styled(source, gnomish.tokens_of(Span(source, 0, len(source.text)), budget), styles)


def _gambit(source: Source, budget: Budget) -> Iterator[Piece]:
    styles = _kinds(string="STRING PATTERN", number="INT REAL", constant="WORD_VALUE NOTATED")
    return _styled(source, gambit.tokens_of(source, budget), styles)


def _tgdl(source: Source, budget: Budget) -> Iterator[Piece]:
    tokens = tgdl.tokens_of(source, budget)
    # Only the parser knows a tag from a name for certain, but two names seldom stand side by side.
    for before, token, after in zip([None, *tokens], tokens, tokens[1:], strict=False):
        if token.type == "NAME" and token in tgdl.TAGS and after.type in _AFTER_A_TGDL_TAG and before != ".":
            token.type = "TAG"
    return _styled(source, tokens, _kinds(string="STRING", number="NUMBER", constant="CONSTANT", type="COLLECTION"))


def _wickit(source: Source, budget: Budget) -> Iterator[Piece]:
    def kind(token: wickit.Token) -> str:
        if token.type != "LITERAL" or token.text.isalpha():
            return token.type
        return "NUMBER" if token.text[0].isdigit() else "STRING"

    tokens = (
        Token(kind(token), token.text, token.span.start, end_pos=token.span.end)
        for token in wickit.tokens_of(source, budget)
    )
    return _styled(source, tokens, _kinds(string="STRING", number="NUMBER", constant="LITERAL"))


def _chespel(source: Source, budget: Budget) -> Iterator[Piece]:
    tokens = chespel.tokens_of(source, budget)
    for piece in _styled(source, tokens, _kinds(string="STRING FEN", number="NUMBER", constant="PLACE")):
        # The lexer makes one token of `module search`, and gives it the place of the second word.
        if source.text[piece.start : piece.end] in chespel.MODULES and piece.style == "keyword":
            before = source.text[: piece.start].rstrip()
            if before.endswith("module"):
                yield Piece(len(before) - len("module"), len(before), "keyword")
        yield piece


def _gdl(in_kif: bool, source: Source, budget: Budget) -> Iterator[Piece]:
    for token in gdl.tokens_of(source, in_kif):
        budget.spend(1)
        start, end = token.start_pos or 0, token.end_pos or 0
        if (token.lower() if in_kif else token) in _GDL_KEYWORDS:
            style = "keyword"
        elif token.type != "WORD":
            style = ""
        elif token[0] == "?" if in_kif else token[0].isupper() or token[0] == "_":
            style = "variable"
        elif token.lstrip("-").isdigit():
            style = "number"
        elif token[0] == '"':
            style = "string"
        else:
            style = "call" if (source.text[start - 1 : start] if in_kif else source.text[end : end + 1]) == "(" else ""
        yield Piece(start, end, style)
