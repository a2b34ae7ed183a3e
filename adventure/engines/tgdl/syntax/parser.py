"""Tokens to a syntax tree, by the grammar in `tgdl.lark`."""

import math
from functools import cache
from typing import Any

from lark import Token, Transformer, v_args

from adventure.engines.tgdl.syntax import tree as syntax
from adventure.engines.tgdl.syntax.errors import explain
from adventure.engines.tgdl.syntax.lexer import kind_here, string_in, tokens_of
from adventure.engines.tgdl.syntax.tree import Node
from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.lexing import TOKENS_BETWEEN_CHECKS
from adventure.engines.toolkit.parsing import END, Grammar, parsing, span_in_source
from adventure.engines.toolkit.source import Source


def parse(source: Source, budget: Budget) -> list[Node]:
    """Return a file's directives and definitions."""
    tokens = tokens_of(source, budget)
    with parsing(_grammar(), source) as parser:
        for at, token in enumerate(tokens):
            plain = token.type
            token.type = kind_here(tokens, at, parser.choices())
            if not parser.feed(token):
                # Only now has the parser closed all that came before, and knows for sure what it can take.
                token.type = plain
                token.type = kind_here(tokens, at, parser.choices())
                if not parser.feed(token):
                    raise explain(source, tokens, at, parser.expected())
            if at % TOKENS_BETWEEN_CHECKS == 0:
                budget.check()
        if not parser.feed(END):
            raise explain(source, tokens, len(tokens), parser.expected())
        items: list[Node] = parser.built
        return items


@cache
def _grammar() -> Grammar:
    return Grammar("tgdl.lark", __file__, "file", _Builder())


def _name(token: Token) -> syntax.Name:
    return syntax.Name(span_in_source(token), str(token))


def only_tag(definition: syntax.Definition, word: str) -> syntax.Tag | None:
    """A definition's tag, if it has it. Raises GameError if it has two."""
    tags = definition.tags(word)
    if len(tags) > 1:
        raise GameError(f"`{definition.name}` has a second `{word}`.", tags[1].span, "Keep just one.")
    return tags[0] if tags else None


@v_args(inline=True)
class _Builder(Transformer[Token, list[Node]]):
    def file(self, *items: Node) -> list[Node]:
        return list(items)

    several = clauses = file

    def parts(self, _: Token, *rest: Any) -> list[Any]:
        return list(rest[:-1])

    def game(self, keyword: Token, title: Token) -> Node:
        return syntax.Game(span_in_source(keyword), string_in(span_in_source(title)))

    def players(self, keyword: Token, fewest: Token, most: Token | None) -> Node:
        return syntax.Players(
            span_in_source(keyword).to(span_in_source(most or fewest)), float(fewest), float(most or fewest)
        )

    def import_(self, _: Token, path: Token, alias: Token | None) -> Node:
        return syntax.Import(span_in_source(path), string_in(span_in_source(path)), _name(alias) if alias else None)

    def rules(self, keyword: Token, *rest: Token) -> Node:
        return syntax.Rules(span_in_source(keyword), "".join(string_in(span_in_source(text)) for text in rest[::2]))

    def tagged_block(self, keyword: Token, content: Node | None) -> Node:
        return syntax.Tag(span_in_source(keyword), str(keyword), content)

    tagged_value = returns = tagged_block

    def tagged_word(self, keyword: Token, word: Token) -> Node:
        return self.tagged_block(keyword, _name(word))

    def priority(self, keyword: Token, minus: Token | None, number: Token) -> Node:
        return self.tagged_block(
            keyword, syntax.Literal(span_in_source(number), -float(number) if minus else float(number))
        )

    def turn(self, name: Token, parts: list[Node]) -> Node:
        return syntax.Turn(span_in_source(name), str(name), parts)

    def phase(self, name: Token, parts: list[Node] | None = None) -> Node:
        return syntax.Phase(span_in_source(name), str(name), parts or [])

    def choice(self, keyword: Token, clauses: list[Node]) -> Node:
        return self.tagged_block(keyword, syntax.Clauses(span_in_source(keyword), str(keyword), clauses))

    def default_auto(self, keyword: Token, _: Token) -> Node:
        return self.tagged_block(keyword, None)

    def group(self, secret: Token | None, name: Token, parts: list[Node]) -> Node:
        return syntax.Group(span_in_source(name), str(name), parts, bool(secret))

    def grid(self, keyword: Token, rows: list[list[syntax.TypeName]]) -> Node:
        return self.tagged_block(keyword, syntax.Grid(span_in_source(keyword), rows))

    def row(self, *names: Token) -> list[syntax.TypeName]:
        return [self.type(name) for name in names]

    def class_(self, secret: Any, seen: Any, kind: Token, name: Token, base: Any, parts: list[Node]) -> Node:
        return syntax.Class(span_in_source(name), str(name), parts, str(kind), seen and str(seen), base, bool(secret))

    def attribute(self, name: Token, parts: list[Node]) -> Node:
        whole = syntax.Definition(span_in_source(name), str(name), parts)
        returns, value = only_tag(whole, "returns"), only_tag(whole, "value")
        if not returns or not isinstance(returns.content, syntax.TypeName):
            raise GameError(f"the attribute `{name}` needs a type.", whole.span, "For example: `returns number;`.")
        return syntax.Declaration(whole.span, whole.name, returns.content, value.content if value else None)

    def routine(self, override: Token | None, keyword: Token, name: Token, parts: list[Node]) -> Node:
        return syntax.Routine(span_in_source(name), str(name), parts, keyword == "action", bool(override))

    def trigger(self, keyword: Token, event: syntax.TypeName, body: syntax.Block | None = None) -> Node:
        return syntax.Trigger(span_in_source(keyword), event, body)

    def input(self, optional: Token | None, secrecy: Token | None, modifier: Any, *rest: Any) -> Node:
        stated, name, bounds, default, tags, filters = rest
        span, (word, target) = span_in_source(name), modifier or ("player", None)
        clauses = syntax.Clauses(span, str(name), tags)
        return syntax.Input(
            span, str(name), stated, bool(optional), str(secrecy or ""), word, target, bounds, clauses, default, filters
        )

    def bare_input(self, *head: Any) -> Node:
        return self.input(*head, [])

    def modifier(self, keyword: Token, target: Node | None = None) -> tuple[str, Node | None]:
        return str(keyword), target

    def bracketed_modifier(self, keyword: Token, target: Node, _: Token) -> tuple[str, Node | None]:
        return str(keyword), target

    def bounds(self, least: Node, most: Node) -> tuple[Node, Node]:
        return least, most

    def filters(self, body: syntax.Block | None = None) -> list[syntax.Filter]:
        return [syntax.Filter(None, body)] if body else []

    named_filters = parts

    def filter(self, name: Token | None, body: syntax.Block) -> syntax.Filter:
        return syntax.Filter(_name(name) if name else None, body)

    def type(self, name: Token, *rest: Any) -> syntax.TypeName:
        if rest:
            return syntax.TypeName(span_in_source(name).to(span_in_source(rest[2])), str(name), rest[1])
        return syntax.TypeName(span_in_source(name), str(name))

    def block(self, opening: Token, *rest: Any) -> Node:
        return syntax.Block(span_in_source(opening), list(rest[:-1]))

    def if_(self, keyword: Token, _: Token, condition: Node, __: Token, then: Node, otherwise: Node | None) -> Node:
        return syntax.If(span_in_source(keyword), condition, then, otherwise)

    def while_(self, keyword: Token, _: Token, condition: Node, __: Token, body: Node) -> Node:
        return syntax.Loop(span_in_source(keyword), None, condition, None, body)

    def for_(self, keyword: Token, _: Token, start: Any, condition: Any, step: Any, __: Token, body: Node) -> Node:
        return syntax.Loop(span_in_source(keyword), start, condition, step, body)

    def command(self, keyword: Token, value: Node | None = None) -> Node:
        return syntax.Command(span_in_source(keyword), str(keyword), value)

    def assigning(self, sign: Token | None = None) -> syntax.Name | None:
        return syntax.Name(span_in_source(sign), sign[0]) if sign else None

    def assignment(self, target: Node, operator: syntax.Name | None, value: Node) -> Node:
        return syntax.Assignment(target.span.to(value.span), target, operator, value)

    def step_after(self, target: Node, sign: Token) -> Node:
        return syntax.Assignment(target.span, target, self.assigning(sign), syntax.Literal(span_in_source(sign), 1.0))

    def step_before(self, sign: Token, target: Node) -> Node:
        return self.step_after(target, sign)

    def declaration(self, stated: syntax.TypeName, name: Token, value: Node | None) -> Node:
        return syntax.Declaration(span_in_source(name), str(name), stated, value)

    def binary(self, left: Node, operator: Token, right: Node) -> Node:
        return syntax.Binary(left.span.to(right.span), left, _name(operator), right)

    def unary(self, operator: Token, operand: Node) -> Node:
        return syntax.Unary(span_in_source(operator).to(operand.span), str(operator), operand)

    def is_(self, value: Node, stated: syntax.TypeName) -> Node:
        return syntax.TypeTest(value.span.to(stated.span), value, stated, converts=False)

    def as_(self, value: Node, stated: syntax.TypeName) -> Node:
        return syntax.TypeTest(value.span.to(stated.span), value, stated, converts=True)

    def member_of(self, holder: Node, name: Token) -> Node:
        return syntax.Member(holder.span.to(span_in_source(name)), holder, _name(name))

    def index(self, holder: Node, key: Node, closing: Token) -> Node:
        return syntax.Index(holder.span.to(span_in_source(closing)), holder, key)

    def call(self, callee: Node, _: Token, arguments: list[syntax.Argument], closing: Token) -> Node:
        return syntax.Call(callee.span.to(span_in_source(closing)), callee, arguments)

    def argument(self, *parts: Any) -> syntax.Argument:
        return syntax.Argument(_name(parts[0]) if len(parts) > 1 else None, parts[-1])

    def name(self, token: Token) -> Node:
        return _name(token)

    def literal(self, token: Token) -> Node:
        span = span_in_source(token)
        if token.type == "CONSTANT":
            return syntax.Literal(span, {"true": True, "false": False}.get(token))
        if token.type == "STRING":
            return syntax.Literal(span, string_in(span))
        if math.isinf(float(token)):
            raise GameError("this number is too large.", span, "The largest is about 1.7e308.")
        return syntax.Literal(span, float(token))

    def bracketed(self, _: Token, inner: Node, __: Token) -> Node:
        return inner

    def elements(self, opening: Token, elements: list[Node], closing: Token) -> Node:
        return syntax.Elements(span_in_source(opening).to(span_in_source(closing)), elements)

    def new(self, keyword: Token, stated: syntax.TypeName, _: Token, closing: Token, *rest: Any) -> Node:
        return syntax.New(span_in_source(keyword).to(span_in_source(closing)), stated, rest[1] if rest else [])
