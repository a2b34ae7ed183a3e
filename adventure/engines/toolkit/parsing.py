"""Lark grammars for languages whose tokens come from a lexer of their own."""

from collections.abc import Callable, Container, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple, Protocol

from lark import Lark, Token, Transformer
from lark.lexer import Lexer
from lark.parsers.lalr_analysis import Shift

from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.lexing import TOKENS_BETWEEN_CHECKS, span_of
from adventure.engines.toolkit.source import Source, Span

END = Token("$END", "")
# The tree is built as the tokens are fed, by one builder for all sources. This is the source that it is in.
_being_parsed: ContextVar[Source] = ContextVar("source")


class _Typed(Protocol):
    type: str


class _FedByHand(Lexer):
    def __init__(self, _: object) -> None:
        pass

    def lex(self, *_: Any) -> Iterator[Token]:
        return iter(())


class _Reduction(NamedTuple):
    rule: str
    length: int
    # None if the rule only passes its one part on, as most of the levels of an expression do.
    build: Callable[[list[Any]], Any] | None


class Grammar:
    def __init__(self, name: str, beside: str, start: str, builder: Transformer[Any, Any]) -> None:
        lark = Lark.open(name, beside, parser="lalr", lexer=_FedByHand, start=start, transformer=builder)
        made: Any = lark.parse_interactive("").parser_state.parse_conf

        def reduction(rule: Any) -> _Reduction:
            parts = rule.expansion
            passes_on = rule.options.expand1 and not rule.alias and len(parts) == 1 and not parts[0].is_term
            return _Reduction(str(rule.origin.name), len(parts), None if passes_on else made.callbacks[rule])

        reductions = {rule: reduction(rule) for rule in lark.rules}
        # For each state and kind of token, the next state or a reduction.
        self.table: dict[int, dict[str, Any]] = {
            state: {str(kind): to if action is Shift else reductions[to] for kind, (action, to) in steps.items()}
            for state, steps in made.states.items()
        }
        self.first_state, self.last_state = made.start_state, made.end_state


class Parser:
    """Runs Lark's tables. Lark's own runner is slower, and cannot say what may come next without copying itself."""

    def __init__(self, grammar: Grammar) -> None:
        self._table, self._last_state = grammar.table, grammar.last_state
        self._states = [grammar.first_state]
        self._values: list[Any] = []

    @property
    def built(self) -> Any:
        """Once `END` has been fed."""
        return self._values[-1]

    def feed(self, token: _Typed) -> bool:
        """False if the token cannot come here."""
        table, states, values, kind = self._table, self._states, self._values, token.type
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
            if states[-1] == self._last_state and kind == END.type:
                return True
        return False

    def choices(self) -> Container[str]:
        """Quickly, the kinds of token that may come next, and perhaps a few more."""
        return self._table[self._states[-1]]

    def accepts(self, kind: str) -> bool:
        """Makes on the side the reductions that such a token would, to see whether it is then taken."""
        table, states = self._table, self._states
        height, pushed = len(states), list[int]()
        while (step := table[pushed[-1] if pushed else states[height - 1]].get(kind)) is not None:
            if type(step) is int:
                return True
            height -= max(step.length - len(pushed), 0)
            del pushed[max(len(pushed) - step.length, 0) :]
            pushed.append(table[pushed[-1] if pushed else states[height - 1]][step.rule])
        return False

    def expected(self) -> set[str]:
        """Exactly the kinds of token that may come next."""
        return {kind for kind in self._table[self._states[-1]] if kind.isupper() and self.accepts(kind)}


@contextmanager
def parsing(grammar: Grammar, source: Source) -> Iterator[Parser]:
    """Inside this, a builder may call `span_in_source`."""
    reset = _being_parsed.set(source)
    try:
        yield Parser(grammar)
    finally:
        _being_parsed.reset(reset)


def span_in_source(token: Token) -> Span:
    """Where a token is, in the source that is being parsed."""
    return span_of(_being_parsed.get(), token)


def feed(
    grammar: Grammar, source: Source, tokens: Sequence[Token], budget: Budget, explain: Callable[[int], GameError]
) -> Any:
    """Return what the grammar's builder makes of the tokens. *explain* is given the index of one that does not fit."""
    with parsing(grammar, source) as parser:
        for at, token in enumerate([*tokens, END]):
            if not parser.feed(token):
                raise explain(at)
            if at % TOKENS_BETWEEN_CHECKS == 0:
                budget.check()
        return parser.built
