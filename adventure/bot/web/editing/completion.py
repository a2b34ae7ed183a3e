"""The methods of the thing before a dot, in Gnomish.

The script is cut off at the dot, given a call of a method that nothing has, and closed. The checker's refusal of that
call says what the receiver is.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import TypedDict

from adventure.bot.web.editing.checking import build
from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError, LimitError
from adventure.engines.toolkit.lexing import CLOSER_OF
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source, Span, tidy
from adventure.gnomish.checking.suggestions import UnknownMethodError
from adventure.gnomish.syntax.lexer import WORD, tokens_of
from adventure.gnomish.syntax.parser import parse
from adventure.worlds.adventures.api.library import ADVENTURE_LIBRARY

_NO_METHOD = "methodThatIsBeingTyped"
_CLOSER_OF = {**CLOSER_OF, '"': '"', "“": "”", "„": "“"}
# What must follow a condition, by the word before it.
_AFTER_CONDITION = {"if": " then {}", "while": " do {}"}
_MOST_MISTAKES_PASSED_OVER = 5


class Completion(TypedDict):
    name: str
    signature: str
    help: str


def methods(files: Mapping[str, str], limits: Limits) -> list[Completion]:
    """The last file's text ends with the dot. Empty in a string or a comment, or if the receiver does not check."""
    *earlier, last = (Source(name, tidy(text)) for name, text in files.items())
    sources = [*earlier, _closed(Source(last.name, f"{last.text}{_NO_METHOD}()"), limits)]
    for _ in range(_MOST_MISTAKES_PASSED_OVER + 1):
        try:
            build(sources, limits)
            break
        except GameError as error:
            if isinstance(error, UnknownMethodError) and error.key == f"{_NO_METHOD}()":
                return _offered(error)
            if isinstance(error, LimitError) or not error.span or not (mistake := _around(error.span, limits)):
                break
            sources = [_without(mistake) if source == mistake.source else source for source in sources]
    return []


def _closed(source: Source, limits: Limits) -> Source:
    """With each bracket and string closed that the lexer says is open."""
    for _ in range(limits.nesting):
        try:
            tokens_of(Span(source, 0, len(source.text)), Budget(limits))
        except GameError as error:
            if error.span and "never closed" in error.message and error.span.text in _CLOSER_OF:
                word = re.search(r"(\w+)\s*$", source.text[max(0, error.span.start - 40) : error.span.start])
                rest = _AFTER_CONDITION.get(word[1], "") if word and error.span.text == "{" else ""
                source = Source(source.name, source.text + _CLOSER_OF[error.span.text] + rest)
                continue
            if error.span and not isinstance(error, LimitError):
                source = _without(error.span)
                continue
        break
    return source


def _around(mistake: Span, limits: Limits) -> Span | None:
    """The top-level expression with the mistake, or else its line. None if the dot is on that line too."""
    source, candidates = mistake.source, []
    with suppress(GameError):
        nodes = parse(Span(source, 0, len(source.text)), Budget(limits))
        candidates = [node.span for node in nodes if node.span.start <= mistake.start < node.span.end]
    line_start = source.text.rfind("\n", 0, mistake.start) + 1
    candidates.append(Span(source, line_start, line_start + len(source.line(mistake.line))))
    return next((span for span in candidates if _NO_METHOD not in span.text), None)


def _without(span: Span) -> Source:
    text = span.source.text
    return Source(span.source.name, text[: span.start] + re.sub(".", " ", span.text) + text[span.end :])


def _offered(refusal: UnknownMethodError) -> list[Completion]:
    """Those that are made for the receiver's type come before those that every value has."""
    own = {
        (name, f"{kind.parameters[0]}.{name}({', '.join(map(str, kind.parameters[1:]))}): {kind.result}"): None
        for name, kind in refusal.own_methods
    }
    built_in = sorted(
        ADVENTURE_LIBRARY.methods_of(refusal.receiver),
        key=lambda method: (method.type.parameters[0].name != refusal.receiver.name, method.name.casefold()),
    )
    found = [Completion(name=name, signature=signature, help="Defined in this game.") for name, signature in own]
    found += [Completion(name=each.name, signature=each.signature, help=each.help) for each in built_in]
    return [each for each in found if re.fullmatch(WORD, each["name"])]
