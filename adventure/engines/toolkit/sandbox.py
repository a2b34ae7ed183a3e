"""Where compiled code runs: with no builtins, under a budget, its errors traced to the user's source."""

import ast
import gc
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import islice
from types import CodeType, FrameType, TracebackType
from typing import Any, cast
from weakref import WeakValueDictionary

from adventure.engines.toolkit import pycode
from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError, too_deeply_nested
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
        # A fault is traced to a source only while something else keeps it: a Gnomish world's scripts come and go.
        self._kept_sources: Sequence[Source] = ()
        self._sources: WeakValueDictionary[str, Source] = WeakValueDictionary()
        sys.setrecursionlimit(max(sys.getrecursionlimit(), _FRAMES_PER_CALL * max(limits.call_depth, 1000)))

    def define(self, function: ast.stmt, span: Span) -> Callable[..., Any]:
        """Compile one function made with `pycode`."""
        filename = f"<game {id(span.source)}>"
        self._sources[filename] = span.source
        try:
            # Python would warn of `1 is None`, which a game may well ask.
            with warnings.catch_warnings(action="ignore", category=SyntaxWarning):
                code = compile(ast.Module([function], []), filename, "exec")
        except (RecursionError, SyntaxError) as fault:
            if isinstance(fault, SyntaxError) and "too many" not in fault.msg:
                raise
            raise too_deeply_nested(span) from None
        defined: dict[str, Callable[..., Any]] = {}
        exec(code, self.names, defined)
        return defined.popitem()[1]

    def given(self, value: object, span: Span) -> ast.expr:
        """Hand any Python object to the compiled code. It is kept for as long as the sandbox is."""
        if value is None or type(value) in (int, float, str, bool):
            return pycode.constant(cast(float, value), span)
        self.names[name := f"given{id(value)}"] = value
        return pycode.expression("NAME", span, NAME=name)

    @contextmanager
    def compiling(self, sources: Sequence[Source]) -> Iterator[Budget]:
        """Like `running`, for making a game's code. A fault with no place is put down to the start of the game."""
        # Compiling keeps nearly all that it makes, so looking for garbage only makes each line cost more than the last.
        was_collecting = gc.isenabled()
        gc.disable()
        self._kept_sources = sources
        try:
            with self.running() as budget, self.at(Span(sources[0], 0, 0) if sources else None):
                yield budget
        finally:
            if was_collecting:
                gc.enable()

    def running(self) -> "_Tracing":
        """Give the code inside a fresh budget, or its move's. Its faults leave as a `GameError` with a position."""
        self.budget.renew()
        return _Tracing(self, None)

    def at(self, span: Span | None) -> "_Tracing":
        """A fault inside that comes from no compiled code is put down to this span."""
        return _Tracing(self, span)

    def _explained(self, fault: Exception) -> GameError:
        match fault:
            case GameError():
                return fault
            case ZeroDivisionError():
                return GameError("this divides by zero.", hint="Test the divisor first.")
            case RecursionError():
                return self.budget.too_deep()
            case MemoryError():
                return self.budget.out_of_memory()
        return GameError("this number is too large.")

    def _innermost(self, traceback: TracebackType | None) -> Span | None:
        return next((span for _, span in self.calls_in(traceback)), None)

    def calls_in(self, traceback: TracebackType | None) -> Iterator[tuple[str, Span | None]]:
        """The game's functions that a fault passed through, innermost first, each where the fault first met it."""
        places: dict[FrameType, int] = {}
        while traceback:
            places[traceback.tb_frame] = traceback.tb_lasti
            traceback = traceback.tb_next
        for frame, instruction in reversed(places.items()):
            if frame.f_code.co_filename in self._sources:
                yield frame.f_code.co_name, self._span_at(frame.f_code, instruction)

    def span_in(self, frame: FrameType | None) -> Span | None:
        """Where the game's own code has got to, in a frame or the nearest of its callers."""
        while frame and frame.f_code.co_filename not in self._sources:
            frame = frame.f_back
        return self._span_at(frame.f_code, frame.f_lasti) if frame else None

    def _span_at(self, code: CodeType, instruction: int) -> Span | None:
        start, end, _, _ = next(islice(code.co_positions(), instruction // 2, None))
        return Span(self._sources[code.co_filename], start - 1, end - 1) if start and end else None


class _Tracing:
    """Not a `contextmanager`: every playout enters these, and a generator's cost would show."""

    def __init__(self, sandbox: Sandbox, span: Span | None) -> None:
        self._sandbox = sandbox
        self._span = span

    def __enter__(self) -> Budget:
        return self._sandbox.budget

    def __exit__(self, kind: object, fault: BaseException | None, traceback: TracebackType | None) -> None:
        if isinstance(fault, (GameError, ArithmeticError, RecursionError, MemoryError)):
            error = self._sandbox._explained(fault)
            error.span = error.span or self._sandbox._innermost(traceback) or self._span
            raise error.with_traceback(None) from None
