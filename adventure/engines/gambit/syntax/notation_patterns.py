"""A notation's pattern. All ways of matching advance together, so the time is at most its size times the text's."""

import re
from collections.abc import Callable
from typing import Any

from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError, LimitError
from adventure.engines.toolkit.source import Span

Accepts = Callable[[str], bool]
# ("take", accepts), ("mark", slot), or ("go", *offsets) with the likeliest first.
Step = tuple[Any, ...]

_CLASSES: dict[str, Accepts] = {
    "d": lambda letter: letter in "0123456789",
    "a": str.isalpha,
    "l": str.islower,
    "u": str.isupper,
    "s": str.isspace,
    "w": str.isalnum,
}
_REPEAT = re.compile(r"([*+?]|\{([0-9]{1,9})(,?)([0-9]{0,9})\})(\??)")
_MOST_STEPS = 5000
_MOST_GROUPS = 100


class Pattern:
    def __init__(self, span: Span) -> None:
        self._span = span
        self._text = span.text
        self._at = 0
        self.groups = 0
        self._steps = self._alternatives()
        if self._at < len(self._text):
            raise self._error("this `)` closes nothing.", "For the sign itself, write `%)`.")

    def match(self, text: str, budget: Budget) -> list[str] | None:
        """The whole text and then each group's, if the pattern matches all of it."""
        ways = self._spread([(0, (0,) * (2 * self.groups))], 0, budget)
        for done, letter in enumerate(text, 1):
            taken = [(at + 1, marks) for at, marks in ways if at < len(self._steps) and self._steps[at][1](letter)]
            ways = self._spread(taken, done, budget)
        for at, marks in ways:
            if at == len(self._steps):
                return [text, *(text[start:end] for start, end in zip(marks[::2], marks[1::2], strict=True))]
        return None

    def _spread(
        self, ways: list[tuple[int, tuple[int, ...]]], done: int, budget: Budget
    ) -> list[tuple[int, tuple[int, ...]]]:
        """Follow each way to the steps at which it waits for a letter. The first to reach a step keeps it."""
        waiting, seen, todo = [], set(), ways[::-1]
        while todo:
            at, marks = todo.pop()
            if at in seen:
                continue
            seen.add(at)
            kind, *details = self._steps[at] if at < len(self._steps) else ("take",)
            if kind == "take":
                waiting.append((at, marks))
            elif kind == "mark":
                todo.append((at + 1, (*marks[: details[0]], done, *marks[details[0] + 1 :])))
            else:
                todo += [(at + offset, marks) for offset in reversed(details)]
        budget.spend(5 * len(seen) + 1)
        return waiting

    def _error(self, message: str, hint: str, at: int | None = None) -> GameError:
        start = self._span.start + (self._at if at is None else at)
        return GameError(message, Span(self._span.source, start, start + 1), hint)

    def _next_is(self, letters: str) -> bool:
        return self._at < len(self._text) and self._text[self._at] in letters

    def _check_size(self, size: int) -> None:
        if size > _MOST_STEPS or self.groups > _MOST_GROUPS:
            raise LimitError("this pattern is too large.", self._span, "Use `*` or `+` in place of large counts.")

    def _alternatives(self) -> list[Step]:
        steps = self._sequence()
        while self._next_is("|"):
            self._at += 1
            other = self._sequence()
            steps = [("go", 1, len(steps) + 2), *steps, ("go", len(other) + 1), *other]
            self._check_size(len(steps))
        return steps

    def _sequence(self) -> list[Step]:
        steps: list[Step] = []
        while self._at < len(self._text) and not self._next_is("|)"):
            steps += self._repeated(self._item())
            self._check_size(len(steps))
        return steps

    def _repeated(self, item: list[Step]) -> list[Step]:
        if not (found := _REPEAT.match(self._text, self._at)):
            return item
        sign, low, comma, high, lazy = found.groups()
        fewest = int(low or sign == "+")
        most = None if sign in "*+" or (comma and not high) else int(high or low or 1)
        if most is not None and most < fewest:
            raise self._error("these counts are the wrong way round.", "Put the smaller first: `{2,5}`.")
        self._at = found.end()
        self._check_size((len(item) + 1) * (most or fewest))

        def perhaps(steps: list[Step]) -> list[Step]:
            return [("go", len(steps) + 1, 1) if lazy else ("go", 1, len(steps) + 1), *steps]

        more = perhaps([*item, ("go", -len(item) - 1)]) if most is None else perhaps(item) * (most - fewest)
        return item * fewest + more

    def _item(self) -> list[Step]:
        start, letter = self._at, self._text[self._at]
        if letter in "*+?":
            raise self._error(f"this `{letter}` has nothing to repeat.", f"For the sign itself, write `%{letter}`.")
        if letter not in "([.^$":
            atom = self._letter()
            return [("take", atom.__eq__ if isinstance(atom, str) else atom)]
        self._at += 1
        if letter in "^$":
            # The whole text is matched anyway.
            return []
        if letter == ".":
            return [("take", bool)]
        if letter == "[":
            steps: list[Step] = [("take", self._set())]
        elif self._text.startswith("?:", self._at):
            self._at += 2
            steps = self._alternatives()
        else:
            slot, self.groups = 2 * self.groups, self.groups + 1
            self._check_size(0)
            steps = [("mark", slot), *self._alternatives(), ("mark", slot + 1)]
        if self._at == len(self._text):
            raise self._error(f"this `{letter}` is never closed.", f"For the sign itself, write `%{letter}`.", start)
        self._at += 1
        return steps

    def _letter(self) -> str | Accepts:
        if self._next_is("%\\"):
            letter = self._text[self._at + 1 : self._at + 2]
            if letter not in _CLASSES and (letter.isalnum() or not letter):
                message = f"`{self._text[self._at]}{letter}` has no meaning in a pattern."
                raise self._error(message, "The classes are %d %a %l %u %s and %w. For `%` itself, write `%%`.")
            self._at += 2
            return _CLASSES.get(letter, letter)
        self._at += 1
        return self._text[self._at - 1]

    def _set(self) -> Accepts:
        negated = self._next_is("^")
        self._at += negated
        ranges, classes = set(), set()
        while self._at < len(self._text) and not self._next_is("]"):
            low = high = self._letter()
            if self._next_is("-") and self._text[self._at + 1 : self._at + 2] not in "]":
                self._at += 1
                high = self._letter()
            if isinstance(low, str) and isinstance(high, str):
                ranges.add((low, high))
            else:
                classes |= {bound.__eq__ if isinstance(bound, str) else bound for bound in (low, high)}
            self._check_size(len(ranges))
        return lambda letter: (
            negated != (any(low <= letter <= high for low, high in ranges) or any(test(letter) for test in classes))
        )
