"""Lark grammars for languages whose tokens come from a lexer of their own."""

from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedToken
from lark.lexer import Lexer

from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.source import Source

# Lark builds the tree as it parses, with one builder for all sources. This is the source that it is in.
being_parsed: ContextVar[Source] = ContextVar("source")


class _FedByHand(Lexer):
    def __init__(self, _: object) -> None:
        pass

    def lex(self, *_: Any) -> Iterator[Token]:
        return iter(())


def open_grammar(name: str, beside: str, start: str, builder: Transformer[Any, Any] | None = None) -> Lark:
    return Lark.open(name, beside, parser="lalr", lexer=_FedByHand, start=start, transformer=builder)


def feed(
    grammar: Lark, source: Source, tokens: Sequence[Token], budget: Budget, explain: Callable[[int], GameError]
) -> Any:
    """Return what the grammar's builder makes of the tokens. *explain* is given the index of one that does not fit."""
    reset = being_parsed.set(source)
    parser = grammar.parse_interactive("")
    fed = 0
    try:
        for token in tokens:
            parser.feed_token(token)
            fed += 1
            if fed % 1024 == 0:
                budget.check()
        return parser.feed_token(Token("$END", ""))
    except UnexpectedToken:
        raise explain(fed) from None
    finally:
        being_parsed.reset(reset)
