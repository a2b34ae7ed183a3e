"""The Game Description Language, in both its syntaxes, with GDL-II."""

from collections.abc import Sequence

from adventure.engines.interface import Engine, Rules
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source


def _compile(sources: Sequence[Source], limits: Limits) -> Rules:
    from adventure.engines.gdl.rules import GdlRules

    return GdlRules(sources, limits)


ENGINE = Engine((".gdl", ".kif", ".hrf"), _compile)
