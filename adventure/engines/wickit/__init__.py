"""Wickit: a structurally typed general language, for word games, quizzes and whatever fits no board.

lexer, parser, modules     sources to syntax trees, arranged in packages
types, satisfaction        the type algebra, which the running program uses too
checker                    and the files that it names: syntax to a typed tree
compiler, runtime          the typed tree to Python code, and what that code calls
"""

from collections.abc import Sequence

from adventure.engines.interface import Engine, Rules
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source


def _compile(sources: Sequence[Source], limits: Limits) -> Rules:
    from adventure.engines.wickit.rules import WickitRules

    return WickitRules(sources, limits)


ENGINE = Engine((".wckt",), _compile, other_files=("module.xml",))
