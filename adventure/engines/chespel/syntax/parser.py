"""Tokens to a syntax tree, by the grammar in `chespel.lark`."""

from functools import cache, partial

from lark import Token, Transformer, v_args

from adventure.engines.chespel.syntax import tree as syntax
from adventure.engines.chespel.syntax.errors import explain
from adventure.engines.chespel.syntax.lexer import tokens_of
from adventure.engines.chespel.syntax.tree import Node
from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.parsing import Grammar, feed, span_in_source
from adventure.engines.toolkit.source import Source, Span


def parse(source: Source, budget: Budget) -> list[syntax.Module]:
    """A program's modules. Raises GameError."""
    tokens = tokens_of(source, budget)
    modules: list[syntax.Module] = feed(_grammar(), source, tokens, budget, partial(explain, source, tokens))
    return modules


@cache
def _grammar() -> Grammar:
    return Grammar("chespel.lark", __file__, "program", _Builder())


@v_args(inline=True)
class _Builder(Transformer[Token, list[syntax.Module]]):
    def program(self, *parts: Node) -> list[Node]:
        return list(parts)

    block = expressions = program

    def module(self, name: Token, *parts: Node) -> Node:
        return syntax.Module(span_in_source(name), list(parts))

    def setting(self, name: Token, value: Token) -> Node:
        return syntax.Setting(span_in_source(name), span_in_source(value))

    def reply(self, origin: Token, destination: Token) -> Node:
        return syntax.Reply(span_in_source(origin), span_in_source(destination))

    def rule_(self, sym: Token | None, name: Token, body: list[Node]) -> Node:
        return syntax.Rule(span_in_source(name), sym is not None, body)

    def let(self, name: Token, value: Node) -> Node:
        return syntax.Let(span_in_source(name), value)

    def if_(self, word: Token, condition: Node, body: list[Node]) -> Node:
        return syntax.If(span_in_source(word), condition, body)

    def inline_if(self, word: Token, condition: Node, score: Node) -> Node:
        return syntax.If(span_in_source(word), condition, [score])

    def loop(self, word: Token, names: list[Span], conditions: list[Node] | None, body: list[Node]) -> Node:
        return syntax.Loop(span_in_source(word), names, conditions or [], body)

    def score(self, word: Token, amount: Node, justification: Node | None) -> Node:
        return syntax.Score(span_in_source(word), amount, justification)

    def names(self, *names: Token) -> list[Span]:
        return list(map(span_in_source, names))

    def binary(self, left: Node, sign: Token, right: Node) -> Node:
        return syntax.Operation(left.span.to(right.span), span_in_source(sign), [left, right])

    def prefix(self, sign: Token, operand: Node) -> Node:
        return syntax.Operation(span_in_source(sign).to(operand.span), span_in_source(sign), [operand])

    def number(self, token: Token) -> Node:
        return syntax.Number(span_in_source(token))

    def string(self, token: Token) -> Node:
        return syntax.String(span_in_source(token))

    def name(self, token: Token) -> Node:
        return syntax.Name(span_in_source(token))

    def call(self, name: Token, _: Token, arguments: list[Node] | None, close: Token) -> Node:
        return syntax.Call(span_in_source(name).to(span_in_source(close)), span_in_source(name), arguments or [])

    def function_of(self, value: Node, name: Token) -> Node:
        return syntax.Call(value.span.to(span_in_source(name)), span_in_source(name), [value])

    def call_on(self, value: Node, name: Token, _: Token, arguments: list[Node] | None, close: Token) -> Node:
        return syntax.Call(value.span.to(span_in_source(close)), span_in_source(name), [value, *(arguments or [])])

    def bracketed(self, opening: Token, inside: Node, close: Token) -> Node:
        return syntax.Operation(span_in_source(opening).to(span_in_source(close)), span_in_source(opening), [inside])

    def list_(self, opening: Token, elements: list[Node] | None, close: Token) -> Node:
        return syntax.List(span_in_source(opening).to(span_in_source(close)), elements or [])
