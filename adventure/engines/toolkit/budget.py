"""What one command or move may spend."""

import math
import threading
import time
from collections.abc import Iterable, Iterator, Sized
from contextlib import contextmanager
from itertools import chain, islice, repeat
from operator import length_hint
from typing import Any

from adventure.engines.toolkit.errors import LimitError
from adventure.engines.toolkit.limits import Limits, describe_bytes
from adventure.engines.toolkit.memory import Growth
from adventure.engines.toolkit.source import Span

_STEPS_BETWEEN_CHECKS = 2048
_SECONDS_BETWEEN_MEMORY_CHECKS = 0.01
# Copying this many characters takes about as long as one round of a loop.
CHARACTERS_PER_STEP = 256
# And so does copying or searching this many elements.
ELEMENTS_PER_STEP = 16


class OutOfTime(Exception):
    """The time given to `cut_short_after` is up. This is no fault of the game's."""


class _UnderWay(threading.local):
    """What holds for every budget, whichever engine has it. Greenlets share their thread's."""

    # The memory of the match whose move is being made. There is a new one for each move.
    move: Growth | None = None
    cut_short_at = math.inf


_under_way = _UnderWay()


@contextmanager
def one_move(memory: Growth) -> Iterator[None]:
    """Inside, a budget is renewed only once, and counts the *memory* that the match already keeps."""
    outer, _under_way.move = _under_way.move, memory
    try:
        yield
    finally:
        _under_way.move = outer


@contextmanager
def cut_short_after(seconds: float) -> Iterator[None]:
    """The code inside is left when the time is up, even in the middle of a game's. The state it ran on is spoilt."""
    outer = _under_way.cut_short_at
    _under_way.cut_short_at = min(outer, time.monotonic() + seconds)
    try:
        yield
    except OutOfTime:
        pass
    finally:
        _under_way.cut_short_at = outer


def check_time() -> None:
    """For work inside `cut_short_after` that may draw on no budget."""
    if time.monotonic() > _under_way.cut_short_at:
        raise OutOfTime


def out_of_memory(limit: int) -> LimitError:
    """The error for the limit on memory."""
    hint = "What the match keeps from earlier moves counts too." if _under_way.move else ""
    return LimitError(f"this used more than {describe_bytes(limit)} of memory.", hint=hint)


class Budget:
    """Counts steps, time and memory, and raises `LimitError` when one runs out.

    Compiled code takes a step by drawing from `steps`, so a loop is `for _ in steps:`. That
    iterator runs in C; only between batches does it come back here to look at the clock.
    """

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.longest = limits.length
        self._batch: Iterator[None] = repeat(None, 0)
        self.steps: Iterator[object] = chain.from_iterable(self._batches())
        self._memory: Growth | None = None
        self.renew()

    def renew(self) -> None:
        """Start afresh. `steps` stays the same object, since a loop that waits for a player's choice still holds it."""
        move = _under_way.move
        if move and move is self._memory:
            return
        self._unissued = self.limits.steps - length_hint(self._batch)
        now = time.monotonic()
        if now > _under_way.cut_short_at:
            raise OutOfTime
        self._deadline = now + self.limits.seconds
        self._next_memory_check = now + _SECONDS_BETWEEN_MEMORY_CHECKS
        self._memory = move

    @property
    def steps_left(self) -> int:
        """How many more may be taken."""
        return self._unissued + length_hint(self._batch)

    def _batches(self) -> Iterator[Iterator[object]]:
        # An error raised by this generator would end it for good, so the checks are made by an iterator of their own.
        while True:
            yield iter(self._issue_batch, True)
            yield self._batch

    def _issue_batch(self) -> bool:
        if self._unissued <= 0:
            raise self._out_of_steps()
        self.check()
        size = min(self._unissued, _STEPS_BETWEEN_CHECKS)
        self._unissued -= size
        self._batch = repeat(None, size)
        return True

    def _end_batch(self) -> None:
        next(islice(self._batch, _STEPS_BETWEEN_CHECKS, None), None)

    def spend(self, steps: int) -> None:
        """Charge a built-in for its work, before it does it."""
        if steps < _STEPS_BETWEEN_CHECKS:
            next(islice(self.steps, steps, steps), None)
            return
        self._unissued -= steps - length_hint(self._batch)
        self._end_batch()
        if self._unissued < 0:
            raise self._out_of_steps()
        self.check()

    def make_text(self, length: int) -> None:
        """Charge for a string of this length, or refuse it."""
        if length > self.longest:
            raise LimitError(f"a string may hold {self.longest:,} characters at most.")
        if length >= CHARACTERS_PER_STEP:
            self.spend(length // CHARACTERS_PER_STEP)

    def make_collection(self, length: int) -> None:
        """Charge for a collection of this length, or refuse it."""
        if length > self.longest:
            raise self.too_many_elements()
        self.spend(length)

    def go_through(self, items: Sized) -> None:
        """Charge for copying or searching a collection. A short one is free."""
        if len(items) >= ELEMENTS_PER_STEP:
            self.spend(len(items) // ELEMENTS_PER_STEP)

    def append(self, items: list[Any], item: object) -> None:
        """Add to a list, unless it is full."""
        if len(items) >= self.longest:
            raise self.too_many_elements()
        items.append(item)

    def concatenate(self, left: str, right: str) -> str:
        """Join two strings, or refuse one that is too long."""
        if (length := len(left) + len(right)) >= CHARACTERS_PER_STEP or length > self.longest:
            self.make_text(length)
        return left + right

    def join(self, texts: Iterable[str], between: str) -> str:
        """A step for each. They are drawn only until the result would be too long."""
        parts, length = [], -len(between)
        for text, _ in zip(texts, self.steps, strict=False):
            parts.append(text)
            if (length := length + len(text) + len(between)) > self.longest:
                break
        self.make_text(length)
        return between.join(parts)

    def check(self) -> None:
        """Look at the clock and the memory, for work that takes no steps, such as compiling."""
        now = time.monotonic()
        if now > _under_way.cut_short_at:
            raise OutOfTime
        if now > self._deadline:
            raise LimitError(f"this took more than {self.limits.seconds:g} seconds.")
        if now > self._next_memory_check:
            self._next_memory_check = now + _SECONDS_BETWEEN_MEMORY_CHECKS
            self._check_memory()

    def _check_memory(self) -> None:
        self._memory = self._memory or Growth(self.limits.memory_bytes)
        if self._memory.total() > self.limits.memory_bytes:
            raise self.out_of_memory()

    def _out_of_steps(self) -> LimitError:
        return LimitError(f"this took more than {self.limits.steps:,} steps.", hint="Is there a loop that never ends?")

    def out_of_memory(self) -> LimitError:
        """The error for the limit on memory."""
        return out_of_memory(self.limits.memory_bytes)

    def too_many_elements(self) -> LimitError:
        """The error for the limit on a collection's length."""
        return LimitError(f"a collection may hold {self.longest:,} elements at most.")

    def too_deep(self) -> LimitError:
        """The error for the limit on the depth of calls."""
        return LimitError(
            f"calls are nested more than {self.limits.call_depth:,} deep.", hint="Does something call itself for ever?"
        )

    def check_nesting(self, depth: int, span: Span) -> None:
        """Refuse brackets, blocks, expressions or types that are nested deeper than the limit."""
        if depth > self.limits.nesting:
            message = f"this is nested more than {self.limits.nesting} deep."
            raise LimitError(message, span, "Split it into smaller parts.")

    def check_loops(self, depth: int, span: Span | None, hint: str) -> None:
        """Refuse loops that are nested deeper than Python can compile."""
        if depth > self.limits.loop_nesting:
            raise LimitError(f"loops are nested more than {self.limits.loop_nesting} deep.", span, hint)
