"""Tokens to a syntax tree, by the grammar in `chespel.lark`."""

from functools import cache, partial

from lark import Lark, Token, Transformer, v_args

from adventure.engines.chespel import syntax
from adventure.engines.chespel.lexer import span_of, tokens_of
from adventure.engines.chespel.syntax import Node
from adventure.engines.chespel.syntax_errors import explain
from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.parsing import being_parsed, feed, open_grammar
from adventure.engines.toolkit.source import Source, Span


def parse(source: Source, budget: Budget) -> list[syntax.Module]:
    tokens = tokens_of(source, budget)
    modules: list[syntax.Module] = feed(_grammar(), source, tokens, budget, partial(explain, source, tokens))
    return modules


@cache
def _grammar() -> Lark:
    return open_grammar("chespel.lark", __file__, "program", _Builder())


def _span(token: Token) -> Span:
    return span_of(being_parsed.get(), token)


@v_args(inline=True)
class _Builder(Transformer[Token, list[syntax.Module]]):
    def program(self, *parts: Node) -> list[Node]:
        return list(parts)

    block = expressions = program

    def module(self, name: Token, *parts: Node) -> Node:
        return syntax.Module(_span(name), list(parts))

    def setting(self, name: Token, value: Token) -> Node:
        return syntax.Setting(_span(name), _span(value))

    def reply(self, origin: Token, destination: Token) -> Node:
        return syntax.Reply(_span(origin), _span(destination))

    def rule_(self, sym: Token | None, name: Token, body: list[Node]) -> Node:
        return syntax.Rule(_span(name), sym is not None, body)

    def let(self, name: Token, value: Node) -> Node:
        return syntax.Let(_span(name), value)

    def if_(self, word: Token, condition: Node, body: list[Node]) -> Node:
        return syntax.If(_span(word), condition, body)

    def inline_if(self, word: Token, condition: Node, score: Node) -> Node:
        return syntax.If(_span(word), condition, [score])

    def loop(self, word: Token, names: list[Span], conditions: list[Node] | None, body: list[Node]) -> Node:
        return syntax.Loop(_span(word), names, conditions or [], body)

    def score(self, word: Token, amount: Node, justification: Node | None) -> Node:
        return syntax.Score(_span(word), amount, justification)

    def names(self, *names: Token) -> list[Span]:
        return list(map(_span, names))

    def binary(self, left: Node, sign: Token, right: Node) -> Node:
        return syntax.Operation(left.span.to(right.span), _span(sign), [left, right])

    def prefix(self, sign: Token, operand: Node) -> Node:
        return syntax.Operation(_span(sign).to(operand.span), _span(sign), [operand])

    def number(self, token: Token) -> Node:
        return syntax.Number(_span(token))

    def string(self, token: Token) -> Node:
        return syntax.String(_span(token))

    def name(self, token: Token) -> Node:
        return syntax.Name(_span(token))

    def call(self, name: Token, _: Token, arguments: list[Node] | None, close: Token) -> Node:
        return syntax.Call(_span(name).to(_span(close)), _span(name), arguments or [])

    def function_of(self, value: Node, name: Token) -> Node:
        return syntax.Call(value.span.to(_span(name)), _span(name), [value])

    def call_on(self, value: Node, name: Token, _: Token, arguments: list[Node] | None, close: Token) -> Node:
        return syntax.Call(value.span.to(_span(close)), _span(name), [value, *(arguments or [])])

    def bracketed(self, opening: Token, inside: Node, close: Token) -> Node:
        return syntax.Operation(_span(opening).to(_span(close)), _span(opening), [inside])

    def list_(self, opening: Token, elements: list[Node] | None, close: Token) -> Node:
        return syntax.List(_span(opening).to(_span(close)), elements or [])
