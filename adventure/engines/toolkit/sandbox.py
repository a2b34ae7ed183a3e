"""Where compiled code runs: with no builtins, under a budget, its errors traced to the user's source."""

import ast
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from itertools import islice
from types import CodeType, FrameType, TracebackType
from typing import Any
from weakref import WeakValueDictionary

from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError, LimitError
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source, Span

# One call in a game's code may be several in Python, and the checkers recurse over nested source.
_FRAMES_PER_CALL = 12


class Sandbox:
    """The globals of one game's compiled code. Besides its helpers it sees `budget` and `steps`."""

    def __init__(self, helpers: Mapping[str, object], limits: Limits) -> None:
        self.limits = limits
        self.budget = Budget(limits)
        self.names: dict[str, Any] = {**helpers, "budget": self.budget, "steps": self.budget.steps, "__builtins__": {}}
        self._sources: WeakValueDictionary[str, Source] = WeakValueDictionary()
        sys.setrecursionlimit(max(sys.getrecursionlimit(), _FRAMES_PER_CALL * max(limits.call_depth, 1000)))

    def define(self, function: ast.stmt, span: Span) -> Callable[..., Any]:
        """Compile one function made with `pycode`."""
        filename = f"<game {id(span.source)}>"
        self._sources[filename] = span.source
        try:
            code = compile(ast.Module([function], []), filename, "exec")
        except RecursionError:
            raise LimitError("this is nested too deeply.", span, "Split it into smaller parts.") from None
        defined: dict[str, Callable[..., Any]] = {}
        exec(code, self.names, defined)
        return defined.popitem()[1]

    @contextmanager
    def running(self) -> Iterator[Budget]:
        """Give the code inside a fresh budget. Its faults leave as a `GameError` that has a position."""
        self.budget.renew()
        with self.at(None):
            yield self.budget

    @contextmanager
    def at(self, span: Span | None) -> Iterator[None]:
        """A fault inside that comes from no compiled code is put down to this span."""
        try:
            yield
        except (GameError, ArithmeticError, RecursionError, MemoryError) as fault:
            error = self._explained(fault)
            error.span = error.span or self._innermost(fault.__traceback__) or span
            raise error.with_traceback(None) from None

    def _explained(self, fault: Exception) -> GameError:
        match fault:
            case GameError():
                return fault
            case ZeroDivisionError():
                return GameError("this divides by zero.")
            case RecursionError():
                return self.budget.too_deep()
            case MemoryError():
                return self.budget.out_of_memory()
        return GameError("this number is too large.")

    def _innermost(self, traceback: TracebackType | None) -> Span | None:
        last = None
        while traceback:
            if traceback.tb_frame.f_code.co_filename in self._sources:
                last = traceback
            traceback = traceback.tb_next
        return self._span_at(last.tb_frame.f_code, last.tb_lasti) if last else None

    def span_in(self, frame: FrameType | None) -> Span | None:
        """Where the game's own code has got to, in a frame or the nearest of its callers."""
        while frame and frame.f_code.co_filename not in self._sources:
            frame = frame.f_back
        return self._span_at(frame.f_code, frame.f_lasti) if frame else None

    def _span_at(self, code: CodeType, instruction: int) -> Span | None:
        start, end, _, _ = next(islice(code.co_positions(), instruction // 2, None))
        return Span(self._sources[code.co_filename], start - 1, end - 1) if start and end else None
