"""Chess, played by an engine whose judgement is written in Chespel."""

from collections.abc import Sequence

from adventure.engines.interface import Engine, Rules
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source


def _compile(sources: Sequence[Source], limits: Limits) -> Rules:
    from adventure.engines.chespel.rules import Chess
    from adventure.engines.chespel.running.program import Program

    return Chess(Program(sources, limits))


ENGINE = Engine((".chp",), _compile)
