"""A long first compile, such as that of the chess search, for a front end whose bots think in its own process."""

import logging
import multiprocessing
import signal
from collections.abc import Sequence
from contextlib import suppress
from multiprocessing.process import BaseProcess

from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source
from adventure.worlds.backends import compile_rules
from adventure.worlds.matches.stored_match import StoredMatch


class BackgroundWarmUp:
    """Another process fills the engine's cache, so that people can go on typing. It ends with this one."""

    def __init__(self) -> None:
        # Each engine gets one try. If that leaves nothing behind, the bot compiles for itself.
        self._processes: dict[str, BaseProcess] = {}
        # Whether a bot has been kept from thinking about its move, and not only from warming up.
        self.is_holding_a_move = False

    @property
    def has_begun(self) -> bool:
        return bool(self._processes)

    def is_done(self, match: StoredMatch) -> bool:
        """May the match's bots think now? If not, the compile has begun."""
        if not match.rules.warm_up_notice():
            return True
        if match.engine not in self._processes:
            self._processes[match.engine] = multiprocessing.get_context("spawn").Process(
                target=_warm_up, args=(match.engine, match.sources(), match.limits), daemon=True
            )
            self._processes[match.engine].start()
        if not self._processes[match.engine].is_alive():
            return True
        self.is_holding_a_move |= match.to_think_for() is not None or bool(match.record.questions)
        return False

    def is_running(self) -> bool:
        """Is anything being compiled?"""
        return any(process.is_alive() for process in self._processes.values())

    def wait(self) -> None:
        """Until nothing is."""
        for process in self._processes.values():
            process.join()
        self.is_holding_a_move = False


def _warm_up(engine: str, sources: Sequence[Source], limits: Limits) -> None:
    # The players have been told, and Ctrl-C is for the front end.
    logging.disable()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(GameError):
        compile_rules(engine, sources, limits).warm_up()
