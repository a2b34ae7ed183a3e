"""An author's words for moves, facts and percepts.

They are comments, such as `% @words mark(X, Y) = {X}{Y}`, so the rulesheet is still plain GDL. A relation would not do:
an old rulesheet could have one of that name, and its stored matches would lose their labels.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from adventure.engines.gdl.parser import is_kif, parse_term
from adventure.engines.gdl.syntax import Fact, Term, Variable, in_words, variables_in
from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError, shorten
from adventure.engines.toolkit.source import Source, Span

_COMMENT = re.compile(r"(?m)^[ \t]*+[%;]++[ \t]*+(@words\b(.*))")
_BLANK = re.compile(r"\{(\??\w[\w+-]*)\}")
_MOST = 500
_LONGEST = 300
_MOST_WARNINGS = 5


class _Phrase(NamedTuple):
    pattern: Term
    # Text and variables.
    parts: list[str | Variable]


class Wording:
    """A comment that cannot be read is a warning and no error, since it is only a comment."""

    def __init__(self, sources: Sequence[Source], budget: Budget) -> None:
        self._phrases: list[_Phrase] = []
        self.warnings: list[str] = []
        for source in sources:
            in_kif = is_kif(source)
            for comment in _COMMENT.finditer(source.text):
                budget.check()
                try:
                    if len(self._phrases) == _MOST:
                        raise GameError(f"only the first {_MOST} `@words` are used.")
                    self._phrases.append(_phrase(comment[2], in_kif, budget))
                except GameError as error:
                    if len(self.warnings) < _MOST_WARNINGS:
                        self.warnings.append(f"{Span(source, *comment.span(1))}: warning: {error.message}")

    def rank(self, fact: Fact) -> int:
        """Which phrase fits first. What none fits comes last."""
        fitting = (at for at, phrase in enumerate(self._phrases) if _fits(phrase.pattern, fact, {}))
        return next(fitting, len(self._phrases))

    def of(self, fact: Fact) -> str | None:
        """None if the author gave it no words, and empty if it is not to be shown."""
        for pattern, parts in self._phrases:
            values: dict[Variable, Fact] = {}
            if _fits(pattern, fact, values):
                filled = (part if isinstance(part, str) else self._inner(values[part], fact) for part in parts)
                return shorten("".join(filled), _LONGEST)
        return None

    def _inner(self, value: Fact, whole: Fact) -> str:
        own = self.of(value) if isinstance(value, str) and value != whole else None
        return in_words(value) if own is None else own

    def label(self, move: Fact) -> str:
        """A move always needs one."""
        return self.of(move) or in_words(move)


def _phrase(comment: str, in_kif: bool, budget: Budget) -> _Phrase:
    written, equals, text = comment.partition("=")
    pattern = parse_term(written, in_kif, budget) if equals and len(comment) <= _LONGEST else None
    if pattern is None:
        example = "(mark ?x ?y) = {x}{y}" if in_kif else "mark(X, Y) = {X}{Y}"
        raise GameError(f"this is not used. It goes: `@words {example}`, in {_LONGEST} characters at most.")
    known = set(variables_in(pattern))
    parts: list[str | Variable] = []
    for at, part in enumerate(_BLANK.split(text.strip())):
        variable = Variable(f"?{part.lower().lstrip('?')}" if in_kif else part)
        if at % 2 and variable not in known:
            raise GameError(f"this is not used, since `{written.strip()}` has no variable `{variable.name}`.")
        parts.append(variable if at % 2 else part)
    return _Phrase(pattern, parts)


def _fits(pattern: Term, fact: Fact, values: dict[Variable, Fact]) -> bool:
    if isinstance(pattern, Variable):
        return values.setdefault(pattern, fact) == fact
    if isinstance(pattern, str) or isinstance(fact, str) or len(pattern) != len(fact):
        return pattern == fact
    return all(_fits(part, value, values) for part, value in zip(pattern, fact, strict=True))
