"""Chess, played by an engine whose judgement is written in Chespel."""

from collections.abc import Sequence

from adventure.engines.interface import Engine, Rules
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source


def _compile(sources: Sequence[Source], limits: Limits) -> Rules:
    from adventure.engines.chespel.program import Program
    from adventure.engines.chespel.rules import Chess

    return Chess(Program(sources, limits))


ENGINE = Engine((".chp",), _compile)
