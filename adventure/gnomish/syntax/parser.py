"""Tokens to a syntax tree, by the grammar in `gnomish.lark`."""

import math
from collections.abc import Callable
from functools import cache, partial
from typing import Any

from lark import Token, Transformer, v_args

from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.parsing import Grammar, feed, span_in_source
from adventure.engines.toolkit.source import Span
from adventure.gnomish.syntax import tree as syntax
from adventure.gnomish.syntax.errors import explain
from adventure.gnomish.syntax.lexer import tokens_of
from adventure.gnomish.syntax.tree import LARGEST_INT


def parse(span: Span, budget: Budget, is_function: Callable[[str], bool] = lambda _: False) -> list[syntax.Node]:
    """Return the top-level expressions in a stretch of source. *is_function* is asked only to explain an error."""
    tokens = tokens_of(span, budget)
    expressions: list[syntax.Node] = feed(
        _grammar(), span.source, tokens, budget, partial(explain, span.source, tokens, is_function)
    )
    return expressions


@cache
def _grammar() -> Grammar:
    return Grammar("gnomish.lark", __file__, "script", _Builder())


def _span(first: Token, last: Token | None = None) -> Span:
    return span_in_source(first).to(span_in_source(first if last is None else last))


def _body(expressions: list[syntax.Node], around: Span) -> syntax.Body:
    return syntax.Body(expressions[-1].span if expressions else around, expressions)


Arguments = tuple[list[syntax.Node], Span]


@v_args(inline=True)
class _Builder(Transformer[Token, list[syntax.Node]]):
    def script(self, body: list[syntax.Node]) -> list[syntax.Node]:
        return body

    def body(self, *expressions: syntax.Node) -> list[syntax.Node]:
        return list(expressions)

    def integer(self, token: Token) -> syntax.Node:
        if len(token.lstrip("-0")) > 19 or len(token) > 100 or not -LARGEST_INT - 1 <= int(token) <= LARGEST_INT:
            raise GameError("this number is too large for an Int.", _span(token), f"The largest is {LARGEST_INT}.")
        return syntax.Literal(_span(token), int(token))

    def real(self, token: Token) -> syntax.Node:
        if math.isinf(float(token)):
            raise GameError("this number is too large for a Real.", _span(token))
        return syntax.Literal(_span(token), float(token))

    def nothing(self, token: Token) -> syntax.Node:
        return syntax.Literal(_span(token), None)

    def member(self, token: Token) -> syntax.Node:
        return syntax.Member(_span(token), str(token))

    def unbound(self, token: Token) -> syntax.Node:
        return syntax.Unbound(_span(token), str(token))

    def string(self, opening: Token, *rest: Any) -> syntax.Node:
        *pieces, closing = rest
        span = _span(opening, closing)
        if all(isinstance(piece, Token) for piece in pieces):
            return syntax.Literal(span, "".join(map(str, pieces)))
        if [] in pieces:
            raise GameError("there is nothing inside a `${}` in this string.", span, r"For the signs themselves: \${}")
        parts: list[syntax.Node] = [
            syntax.Literal(span, str(piece)) if isinstance(piece, Token) else _body(piece, span) for piece in pieces
        ]
        return syntax.Text(span, parts)

    def bracketed(self, opening: Token, inner: syntax.Node, closing: Token) -> syntax.Node:
        # A block is stored by its span, and a name is reported by it, so theirs stay exact.
        if not isinstance(inner, syntax.Block | syntax.Name):
            inner.span = _span(opening, closing)
        return inner

    def name(self, scope: Token | None, name: Token) -> syntax.Name:
        return syntax.Name(_span(scope or name, name), str(name), scope and str(scope))

    def arguments(self, opening: Token, *rest: Any) -> Arguments:
        return list(rest[:-1]), _span(opening, rest[-1])

    def call(self, name: syntax.Name, arguments: Arguments) -> syntax.Node:
        return syntax.Call(name.span.to(arguments[1]), name, arguments[0], "function")

    def method_call(self, receiver: syntax.Node, name: Token, arguments: Arguments | None = None) -> syntax.Node:
        given, last = arguments or ([], _span(name))
        return syntax.Call(receiver.span.to(last), self.name(None, name), [receiver, *given], "method")

    def evaluation(self, block: syntax.Node, arguments: Arguments) -> syntax.Node:
        given, span = arguments
        return syntax.Call(block.span.to(span), syntax.Name(span, "evaluate"), [block, *given], "method")

    def operation(self, left: syntax.Node, operator: Token, right: syntax.Node) -> syntax.Node:
        return syntax.Call(left.span.to(right.span), self.name(None, operator), [left, right], "operator")

    def prefixed(self, operator: Token, operand: syntax.Node) -> syntax.Node:
        return syntax.Call(_span(operator).to(operand.span), self.name(None, operator), [operand], "operator")

    def block(self, opening: Token, body: list[syntax.Node], closing: Token) -> syntax.Block:
        return self.block_with_parameters(opening, body, closing)

    def block_with_parameters(self, opening: Token, *rest: Any) -> syntax.Block:
        *parameters, body, closing = rest
        span = _span(opening, closing)
        return syntax.Block(span, parameters, _body(body, span))

    def parameter(self, name: Token, stated: syntax.Node | None, default: syntax.Node | None) -> syntax.Node:
        if stated is None and default is None:
            raise GameError(f"the parameter `{name}` needs a type.", _span(name), f"For example: `{name}: Int`.")
        return syntax.Parameter(_span(name), str(name), stated, default)

    def conditional(
        self, keyword: Token, condition: syntax.Block, then: syntax.Block, otherwise: syntax.Block | syntax.If | None
    ) -> syntax.Node:
        span = _span(keyword).to((otherwise or then).span)
        if isinstance(otherwise, syntax.If):
            return syntax.If(span, [(condition, then), *otherwise.arms], otherwise.otherwise)
        return syntax.If(span, [(condition, then)], otherwise)

    def loop(self, keyword: Token, condition: syntax.Block, body: syntax.Block) -> syntax.Node:
        return syntax.While(_span(keyword).to(body.span), condition, body)

    def let(self, keyword: Token, name: syntax.Name, stated: syntax.Node | None, value: syntax.Node) -> syntax.Node:
        if keyword.type == "LETGAME":
            if name.scope == "room":
                raise GameError("`letgame` makes a World variable.", name.span, f"Write `let room@{name.name}`.")
            name.scope = "world"
        return syntax.Let(_span(keyword).to(value.span), name, stated, value)

    def definition(
        self, keyword: Token, name: syntax.Name, result: syntax.Node | None, value: syntax.Node
    ) -> syntax.Node:
        if not isinstance(value, syntax.Block):
            raise GameError("`def` takes a block.", value.span, "For example: `def double = { n: Int | n * 2 }`.")
        return syntax.Def(_span(keyword).to(value.span), name, result, value)

    def assignment(self, name: syntax.Name, value: syntax.Node) -> syntax.Node:
        return syntax.Assignment(name.span.to(value.span), name, value)

    def property_assignment(self, receiver: syntax.Node, name: Token, _: object, value: syntax.Node) -> syntax.Node:
        return syntax.PropertyAssignment(receiver.span.to(value.span), receiver, self.name(None, name))
