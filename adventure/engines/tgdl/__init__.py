"""TGDL, the Tabletop Game Description Language: prototypes with boards, decks, turns and events."""

from collections.abc import Sequence

from adventure.engines.interface import Engine, Rules
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source


def _compile(sources: Sequence[Source], limits: Limits) -> Rules:
    from adventure.engines.tgdl.rules import TgdlRules

    return TgdlRules(sources, limits)


def _imports(source: Source, limits: Limits) -> list[str]:
    from adventure.engines.tgdl.syntax.imports import names_imported_by

    return names_imported_by(source, limits)


ENGINE = Engine((".tgdl",), _compile, imports=_imports)
