"""Colours for a text, from its language's own lexer.

A lexer stops at its first error, and text that is being typed nearly always has one. So what it objects to is blanked
out and it is run again. If that does not soon help, each paragraph is read by itself, and at last each line.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from adventure.bot.web.editing.lexers import Lexer, Piece, lexer_for
from adventure.bot.web.editing.positions import EditedText
from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError, LimitError
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source

_QUOTES = tuple("\"“”„'‘’")


class _Pass(NamedTuple):
    parts: re.Pattern[str]
    repairs: int


_PASSES = (
    _Pass(re.compile(r"(?s).+"), 3),
    _Pass(re.compile(r"(?:.+\n?)+"), 3),
    _Pass(re.compile(r".+"), 20),
)


def highlight(name: str, typed: str, limits: Limits) -> list[tuple[int, int, str]]:
    """The start, end and style of each stretch that has a style, in order."""
    text, budget = EditedText(name, typed), Budget(limits)
    lexer = lexer_for(text.source)
    if not lexer or len(typed) > limits.source_bytes:
        return []
    try:
        found = list(_pieces(text.source.text, lexer, budget, 0))
    except LimitError:
        return []
    return [(*text.in_page(start, end), style) for start, end, style in found if style and start < end]


def _pieces(text: str, lexer: Lexer, budget: Budget, level: int) -> Iterator[Piece]:
    is_last = level == len(_PASSES) - 1
    for part in _PASSES[level].parts.finditer(text):
        budget.check()
        found = _repaired(part[0], lexer, budget, _PASSES[level].repairs, is_last)
        if found is None:
            found = [] if is_last else list(_pieces(part[0], lexer, budget, level + 1))
        yield from (Piece(start + part.start(), end + part.start(), style) for start, end, style in found)


def _repaired(text: str, lexer: Lexer, budget: Budget, repairs: int, is_one_line: bool) -> list[Piece] | None:
    blanked: list[Piece] = []
    for _ in range(repairs + 1):
        try:
            tokens = list(lexer.read(Source("", text), budget))
        except GameError as error:
            if not error.span:
                return None
            start, end, style = error.span.start, error.span.end, ""
            if text.startswith("/*", start) and "/\\*" in lexer.comment.pattern:
                end, style = len(text), "comment"
            elif text.startswith(_QUOTES, start) and "never closed" in error.message:
                # Where strings run over lines, one stray quote turns all that follows inside out.
                if not is_one_line:
                    return None
                end, style = len(text), "string"
            if style:
                blanked = [piece for piece in blanked if piece.end <= start] + [Piece(start, end, style)]
            text = text[:start] + re.sub(".", " ", text[start:end]) + text[end:]
        else:
            return sorted([*_with_comments(text, tokens, lexer), *blanked])
    return None


def _with_comments(text: str, tokens: list[Piece], lexer: Lexer) -> Iterator[Piece]:
    """Lexers drop comments, so they are what lies between the tokens."""
    at = 0
    for token in [*tokens, Piece(len(text), len(text), "")]:
        if token.start >= at:
            yield from (Piece(*found.span(), "comment") for found in lexer.comment.finditer(text, at, token.start))
            yield token
            at = token.end
