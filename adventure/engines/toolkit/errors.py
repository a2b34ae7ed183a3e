"""Errors in a game master's code: where, what is wrong, and what to try."""

import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from adventure.engines.toolkit.source import Span

# A longer line is shown only around the caret.
_WIDEST_LINE = 100
_LONGEST_MESSAGE = 1000


class GameError(Exception):
    """Something is wrong with a game's code or files. Its text is fit to show to the author."""

    def __init__(self, message: str, span: Span | None = None, hint: str = "") -> None:
        super().__init__(message)
        self.message = message
        self.span = span
        self.hint = hint
        # What the program had said before it failed. Chat drops it, since a failure changes nothing.
        self.said: list[str] = []

    def __str__(self) -> str:
        lines = [f"error: {shorten(self.message, _LONGEST_MESSAGE)}"]
        if self.span:
            lines = [f"{self.span}: {lines[0]}", *_excerpt(self.span)]
        if self.hint:
            lines.append(shorten(self.hint, _LONGEST_MESSAGE))
        return "\n".join(lines)


class LimitError(GameError):
    """The code went over one of the limits. No program may catch this."""

    # How many this process has seen, for the operator's metrics.
    raised = 0

    def __init__(self, message: str, span: Span | None = None, hint: str = "") -> None:
        super().__init__(message, span, hint)
        LimitError.raised += 1


class SetupError(Exception):
    """A setting or the database is wrong, and only the operator can mend it. Its text holds no secret."""


def declared_twice(name: str, span: Span | None, earlier: Span | None) -> GameError:
    """With no *earlier* place, the name is built in."""
    if earlier is None:
        return GameError(f"`{name}` is built in.", span, "Choose another name.")
    return GameError(f"`{name}` is declared twice.", span, f"The first is at {earlier}.")


def too_deeply_nested(span: Span | None, hint: str = "Split it into smaller parts.") -> LimitError:
    """For what is within the limits, and still more than Python can check or compile."""
    return LimitError("this is nested too deeply.", span, hint)


def _excerpt(span: Span) -> list[str]:
    number, column = span.source.line_and_column(span.start)
    line = span.source.line(number)
    before, rest = line[: column - 1], line[column - 1 :]
    if len(line) > _WIDEST_LINE and len(before) > _WIDEST_LINE // 2:
        before = "…" + before[-_WIDEST_LINE // 2 :]
    rest = shorten(rest, max(_WIDEST_LINE - len(before), 2))
    before, rest = before.replace("\t", "    "), rest.replace("\t", " ")
    carets = "^" * max(1, _width(rest[: span.end - span.start]))
    return [f"  {number} | {before}{rest}", f"  {' ' * len(str(number))} | {' ' * _width(before)}{carets}"]


def _width(text: str) -> int:
    return sum(
        1 + (unicodedata.east_asian_width(letter) in "WF") for letter in text if not unicodedata.combining(letter)
    )


def shorten(text: str, most: int) -> str:
    """At most so many characters, with an ellipsis if any were cut."""
    return text if len(text) <= most else text[: most - 1] + "…"


def nearest(word: str, known: Iterable[str]) -> str | None:
    """Return the known word that *word* is most likely a slip for, if any is close."""
    from rapidfuzz.distance import OSA

    slips_allowed = 0 if len(word) < 3 else 1 if len(word) < 6 else 2 if len(word) < 12 else 3
    folded = word.casefold()
    distances = (
        (OSA.distance(folded, candidate.casefold(), score_cutoff=slips_allowed), candidate)
        for candidate in known
        if candidate != word
    )
    slips, best = min(distances, default=(slips_allowed + 1, ""))
    return best if slips <= slips_allowed else None


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """Return a hint that names the nearest word, or "" if none is near."""
    best = nearest(word, known)
    return f"Did you mean `{best}`?" if best else ""


@contextmanager
def recursion_guard(span: Span | None) -> Iterator[None]:
    """Turn Python's own stack running out, in a pass over a game's code, into a `LimitError`."""
    try:
        yield
    except RecursionError:
        raise too_deeply_nested(span) from None
