"""The errors and warnings in a game's files, each with its place."""

import re
from collections.abc import Mapping
from typing import TypedDict

from adventure.bot.web.editing.merging import CONFLICT
from adventure.bot.web.editing.positions import EditedText
from adventure.engines.toolkit.errors import GameError, shorten
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source, Span
from adventure.worlds.adventures.game import Adventure
from adventure.worlds.backends import GNOMISH, compile_rules, engine_of
from adventure.worlds.storage.row_store import RowStore

# Engines give their warnings as text.
_WARNING = re.compile(r"(?s)(?P<file>.+?):(?P<line>\d+):(?P<column>\d+): warning: (?P<message>.*)")
_LONGEST_MESSAGE = 1000


class Problem(TypedDict):
    # "error" or "warning".
    severity: str
    message: str
    hint: str
    # Empty if it is about the whole game.
    file: str
    start: int
    end: int


def build(sources: list[Source], limits: Limits) -> None:
    """Gnomish is checked as it runs, so the scripts are run, in a world that is thrown away. Raises GameError."""
    Adventure(RowStore(), limits, seed=0).build(sources, "", 0)


def problems(files: Mapping[str, str], limits: Limits) -> list[Problem]:
    """The first error, since checkers stop there, or else the warnings. The files are in the order of their running."""
    texts = {name: EditedText(name, typed) for name, typed in files.items()}
    sources = [text.source for text in texts.values()]

    def problem(severity: str, error: GameError) -> Problem:
        span = error.span if error.span and error.span.source in sources else None
        start, end = texts[span.source.name].in_page(span.start, span.end) if span else (0, 0)
        message, hint = (shorten(words, _LONGEST_MESSAGE) for words in (error.message, error.hint))
        return Problem(
            severity=severity, message=message, hint=hint, file=span.source.name if span else "", start=start, end=end
        )

    if conflicts := [_conflict(source, found) for source in sources for found in CONFLICT.finditer(source.text)]:
        return [problem("error", conflict) for conflict in conflicts]
    try:
        engine = engine_of(sources) or GNOMISH
        if engine != GNOMISH:
            warnings = compile_rules(engine, sources, limits).warnings
            return [problem("warning", _placed(warning, texts)) for warning in warnings]
        if sources:
            build(sources, limits)
    except GameError as error:
        return [problem("error", error)]
    return []


def _conflict(source: Source, marker: re.Match[str]) -> GameError:
    hint = "Keep the lines that you want, and remove the three markers."
    return GameError("you and another editor both changed these lines.", Span(source, *marker.span()), hint)


def _placed(warning: str, texts: Mapping[str, EditedText]) -> GameError:
    found = _WARNING.fullmatch(warning)
    if not found or found["file"] not in texts:
        return GameError(warning)
    source = texts[found["file"]].source
    line_start = sum(len(line) + 1 for line in source.text.split("\n")[: int(found["line"]) - 1])
    line_end = line_start + len(source.line(int(found["line"])))
    return GameError(found["message"], Span(source, line_start + int(found["column"]) - 1, line_end))
