"""Tokens to a syntax tree, by the grammar in `wickit.lark`."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

from lark.parsers.lalr_analysis import Shift

from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.parsing import open_grammar
from adventure.engines.toolkit.source import Source
from adventure.engines.wickit import syntax
from adventure.engines.wickit.builder import Builder
from adventure.engines.wickit.lexer import Token, tokens_of
from adventure.engines.wickit.library import TYPES
from adventure.engines.wickit.lookahead import AMBIGUOUS, Lookahead, type_names
from adventure.engines.wickit.survey import survey
from adventure.engines.wickit.syntax_errors import explain


def parse(sources: Sequence[Source], budget: Budget) -> list[syntax.File]:
    lexed = [tokens_of(source, budget) for source in sources]
    types = {*TYPES, *(name for tokens in lexed for name in type_names(tokens))}
    return [_parse(source, tokens, types, budget) for source, tokens in zip(sources, lexed, strict=True)]


def _parse(source: Source, tokens: list[Token], types: set[str], budget: Budget) -> syntax.File:
    machine = _Machine()
    accepts = machine.accepts
    lookahead = Lookahead(tokens, types, accepts)
    for at, token in enumerate(tokens):
        if at % 1024 == 0:
            budget.check()
        # A property or an alias needs no `;` before a closing brace or after one.
        if "}" in (token.text, tokens[at - 1].text) and accepts("_IMPLIED_END") and not accepts(token.type):
            machine.feed(Token("_IMPLIED_END", "", token.span))
        for reading in lookahead.readings(at) if token.text in AMBIGUOUS else (token,):
            if not machine.feed(reading):
                raise explain(tokens, at, accepts)
    parts = machine.values[-1]
    imports = [part for part in parts if isinstance(part, syntax.Import)]
    if late := [part for part in parts[len(imports) :] if isinstance(part, syntax.Import)]:
        raise GameError("an `import` must come before the file's declarations.", late[0].span)
    members = parts[len(imports) :]
    return syntax.File(source, imports, members, survey(members, budget))


class _Reduction(NamedTuple):
    rule: str
    length: int
    # None if the rule only passes its one part on, as most of the levels of an expression do.
    build: Callable[[list[Any]], Any] | None


class _Machine:
    """Runs Lark's tables. Lark's own runner cannot say what may come next without copying itself."""

    def __init__(self) -> None:
        self.table, start, self.end = _tables()
        self.states = [start]
        self.values: list[Any] = []

    def feed(self, token: Token) -> bool:
        """False if the token cannot come here."""
        table, states, values, kind = self.table, self.states, self.values, token.type
        while (step := table[states[-1]].get(kind)) is not None:
            if type(step) is int:
                states.append(step)
                values.append(token)
                return True
            rule, length, build = step
            if build:
                first = len(values) - length
                values[first:] = [build(values[first:])]
                del states[first + 1 :]
                states.append(table[states[-1]][rule])
            else:
                states[-1] = table[states[-2]][rule]
            if states[-1] == self.end and kind == "$END":
                return True
        return False

    def accepts(self, kind: str) -> bool:
        """Makes on the side the reductions that such a token would, to see whether it is then taken."""
        table, states = self.table, self.states
        height, pushed = len(states), list[int]()
        while (step := table[pushed[-1] if pushed else states[height - 1]].get(kind)) is not None:
            if type(step) is int:
                return True
            height -= max(step.length - len(pushed), 0)
            del pushed[max(len(pushed) - step.length, 0) :]
            pushed.append(table[pushed[-1] if pushed else states[height - 1]][step.rule])
        return False


@cache
def _tables() -> tuple[dict[int, dict[str, Any]], int, int]:
    """For each state and kind of token, the next state or a reduction. Then the first state and the last."""
    lark = open_grammar("wickit.lark", __file__, "file", Builder())
    made: Any = lark.parse_interactive("").parser_state.parse_conf

    def reduction(rule: Any) -> _Reduction:
        parts = rule.expansion
        passes_on = rule.options.expand1 and not rule.alias and len(parts) == 1 and not parts[0].is_term
        return _Reduction(str(rule.origin.name), len(parts), None if passes_on else made.callbacks[rule])

    reductions = {rule: reduction(rule) for rule in lark.rules}
    table = {
        state: {
            str(kind): target if action is Shift else reductions[target] for kind, (action, target) in steps.items()
        }
        for state, steps in made.states.items()
    }
    return table, made.start_state, made.end_state
