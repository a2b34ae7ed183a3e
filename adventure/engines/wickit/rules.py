"""A Wickit program as a game."""

from collections.abc import Sequence
from itertools import groupby

from adventure.engines.interface import Rules, State
from adventure.engines.toolkit.errors import GameError, shorten
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.sandbox import Sandbox
from adventure.engines.toolkit.source import Source
from adventure.engines.waiting import Table, WaitingState
from adventure.engines.wickit.checking.checker import Checker
from adventure.engines.wickit.library import operations
from adventure.engines.wickit.library.members import TYPES
from adventure.engines.wickit.running import runtime
from adventure.engines.wickit.running.compiler import Compiler, static_slot
from adventure.engines.wickit.syntax.modules import Layout
from adventure.engines.wickit.syntax.parser import parse

# A program can keep what chance gave it to itself, so chance counts as a secret.
_SECRETIVE = {"tell", "chooseSecretly", "random", "shuffle"}
_CALLS_SHOWN = 10


class WickitRules(Rules):
    def __init__(self, sources: Sequence[Source], limits: Limits) -> None:
        self._sandbox = Sandbox(runtime.HELPERS, limits)
        with self._sandbox.compiling(sources) as budget:
            layout = Layout(sources)
            checker = Checker(
                layout, parse([asset for module in layout.modules for asset in module.assets], TYPES, budget), budget
            )
            main, self.seats = checker.entry()
            compiler = Compiler(self._sandbox)
            self._statics = {
                static_slot(variable): compiler.static(variable, frame, value)
                for variable, frame, value in checker.program.statics
            }
        self._main = static_slot(main)
        self._function_names = compiler.function_names
        self.warnings = layout.warnings
        self.has_secrets = bool(checker.program.uses & _SECRETIVE)
        self.suits_bots = "ask" not in checker.program.uses

    def start(self, players: Sequence[str]) -> State:
        """A new run of the game's entry."""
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
            described = operations.text(operations.Run(table), 0, value)
        except runtime.CATCHABLE:
            described = str(operations.type_of(value))
        return self._traced(f"uncaught {described}{'' if described.endswith(('.', '!', '?')) else '.'}", raised)

    def _traced(self, message: str, raised: Exception) -> GameError:
        calls = [(self._function_names[name], span) for name, span in self._sandbox.calls_in(raised.__traceback__)]
        lines = []
        for line, repeats in groupby(f"  in {shorten(name, 30)}, at {span}" for name, span in calls):
            times = len(list(repeats))
            lines.append(line if times == 1 else f"{line} ({times} times)")
        if len(lines) > _CALLS_SHOWN:
            lines[_CALLS_SHOWN - 2 : -1] = ["  …"]
        return GameError(message, calls[0][1] if calls else None, "\n".join(lines))
