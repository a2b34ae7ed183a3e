"""Tokens to a syntax tree, by the grammar in `wickit.lark`."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from lark import Lark, UnexpectedToken
from lark.lexer import Lexer
from lark.parsers.lalr_analysis import Shift

from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.source import Source
from adventure.engines.wickit import syntax
from adventure.engines.wickit.assignments import survey
from adventure.engines.wickit.builder import Builder
from adventure.engines.wickit.lexer import Token, tokens_of
from adventure.engines.wickit.library import TYPES
from adventure.engines.wickit.lookahead import Lookahead, type_names
from adventure.engines.wickit.syntax_errors import explain


def parse(sources: Sequence[Source], budget: Budget) -> list[syntax.File]:
    lexed = [tokens_of(source, budget) for source in sources]
    types = {*TYPES, *(name for tokens in lexed for name in type_names(tokens))}
    return [_parse(source, tokens, types, budget) for source, tokens in zip(sources, lexed, strict=True)]


def _parse(source: Source, tokens: list[Token], types: set[str], budget: Budget) -> syntax.File:
    state: Any = _grammar().parse_interactive("").parser_state
    table, stack = state.parse_conf.states, state.state_stack

    def accepts(kind: str) -> bool:
        """Lark's own way to ask copies the whole parser. This runs its reductions on the side."""
        height, pushed = len(stack), list[int]()
        while step := table[pushed[-1] if pushed else stack[height - 1]].get(kind):
            action, rule = step
            if action is Shift:
                return True
            height -= max(len(rule.expansion) - len(pushed), 0)
            del pushed[max(len(pushed) - len(rule.expansion), 0) :]
            pushed.append(table[pushed[-1] if pushed else stack[height - 1]][rule.origin.name][1])
        return False

    lookahead = Lookahead(tokens, types, accepts)
    for at, token in enumerate(tokens):
        if at % 1024 == 0:
            budget.check()
        # A property needs no `;` before a closing brace or after one.
        if "}" in (token.text, tokens[at - 1].text) and not accepts(token.type) and accepts("_IMPLIED_END"):
            state.feed_token(Token("_IMPLIED_END", "", token.span))
        try:
            for reading in lookahead.readings(at):
                parts = state.feed_token(reading, reading.type == "$END")
        except UnexpectedToken:
            raise explain(tokens, at, accepts) from None
    imports = [part for part in parts if isinstance(part, syntax.Import)]
    if late := [part for part in parts[len(imports) :] if isinstance(part, syntax.Import)]:
        raise GameError("an `import` must come before the file's declarations.", late[0].span)
    members = parts[len(imports) :]
    return syntax.File(source, imports, members, survey(members, budget))


class _FedByHand(Lexer):
    def __init__(self, _: object) -> None:
        pass

    def lex(self, *_: Any) -> Iterator[Any]:
        return iter(())


@cache
def _grammar() -> Lark:
    return Lark.open("wickit.lark", __file__, parser="lalr", lexer=_FedByHand, start="file", transformer=Builder())
