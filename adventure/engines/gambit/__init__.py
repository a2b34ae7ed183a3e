"""Gambit: card and board games from entities, properties and selectors."""

from collections.abc import Sequence

from adventure.engines.interface import Engine, Rules
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source


def _compile(sources: Sequence[Source], limits: Limits) -> Rules:
    from adventure.engines.gambit.rules import GambitRules

    return GambitRules(sources, limits)


ENGINE = Engine((".gambit",), _compile)
