"""A Wickit program as a game."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby, islice
from types import FrameType, TracebackType

from adventure.engines.interface import Rules, State
from adventure.engines.toolkit.errors import GameError, shorten
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.sandbox import Sandbox
from adventure.engines.toolkit.source import Source, Span
from adventure.engines.waiting import Table, WaitingState
from adventure.engines.wickit import runtime
from adventure.engines.wickit.checker import Checker
from adventure.engines.wickit.compiler import Compiler, static_slot
from adventure.engines.wickit.modules import Layout
from adventure.engines.wickit.parser import parse

# A program can keep what chance gave it to itself, so chance counts as a secret.
_SECRETIVE = {"tell", "chooseSecretly", "random", "shuffle"}
_CALLS_SHOWN = 10


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Compiling keeps nearly all that it makes, so looking for garbage only makes each line cost more than the last."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


class WickitRules(Rules):
    def __init__(self, sources: Sequence[Source], limits: Limits) -> None:
        self._sandbox = Sandbox(runtime.HELPERS, limits)
        with (
            _collector_paused(),
            self._sandbox.running() as budget,
            self._sandbox.at(Span(sources[0], 0, 0) if sources else None),
        ):
            layout = Layout(sources)
            checker = Checker(
                layout, parse([one for module in layout.modules for one in module.assets], budget), budget
            )
            main, self.seats = checker.entry()
            compiler = Compiler(self._sandbox)
            self._statics = {}
            self._sources: dict[str, Source] = {}
            for variable, frame, value in checker.program.statics:
                self._statics[static_slot(variable)] = made = compiler.static(variable, frame, value)
                self._sources[made.__code__.co_filename] = value.span.source
        self._main = static_slot(main)
        self._function_names = compiler.function_names
        self.warnings = layout.warnings
        self.has_secrets = bool(checker.program.uses & _SECRETIVE)
        self.suits_bots = "ask" not in checker.program.uses

    def start(self, players: Sequence[str]) -> State:
        return WaitingState(self._play, players, self._sandbox)

    def _play(self, table: Table) -> None:
        try:
            self._run_main(table)
        except TypeError as raised:
            # Only an object that is still being constructed can hold less than its type says.
            raise self._traced("an object is used before its constructor has finished.", raised) from None

    def _run_main(self, table: Table) -> None:
        try:
            getattr(runtime.start(table, self._statics), self._main)(1)
        except runtime.CATCHABLE as raised:
            raise self._uncaught(raised, table) from None

    def _uncaught(self, raised: Exception, table: Table) -> GameError:
        value = runtime.caught(raised)
        try:
            described = runtime.text(runtime.Run(table), 0, value)
        except runtime.CATCHABLE:
            described = str(runtime.type_of(value))
        return self._traced(f"uncaught {described}{'' if described.endswith(('.', '!', '?')) else '.'}", raised)

    def _traced(self, message: str, raised: Exception) -> GameError:
        calls, lines = self._calls(raised.__traceback__), []
        for line, repeats in groupby(f"  in {shorten(name, 30)}, at {span}" for name, span in calls):
            times = len(list(repeats))
            lines.append(line if times == 1 else f"{line} ({times} times)")
        if len(lines) > _CALLS_SHOWN:
            lines[_CALLS_SHOWN - 2 : -1] = ["  …"]
        return GameError(message, calls[0][1] if calls else None, "\n".join(lines))

    def _calls(self, traceback: TracebackType | None) -> list[tuple[str, Span]]:
        """Innermost first. A frame that threw the value on again counts where it was first."""
        places: dict[FrameType, int] = {}
        while traceback:
            places[traceback.tb_frame] = traceback.tb_lasti
            traceback = traceback.tb_next
        calls = []
        for frame, instruction in reversed(places.items()):
            if source := self._sources.get(frame.f_code.co_filename):
                start, end, _, _ = next(islice(frame.f_code.co_positions(), instruction // 2, None))
                calls.append(
                    (self._function_names[frame.f_code.co_name], Span(source, (start or 1) - 1, (end or 1) - 1))
                )
        return calls
