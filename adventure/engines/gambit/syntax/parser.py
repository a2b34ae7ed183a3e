"""Tokens to a syntax tree, by the grammar in `gambit.lark`."""

from functools import cache, partial
from typing import Any

from lark import Token, Transformer, v_args

from adventure.engines.gambit.syntax import tree as syntax
from adventure.engines.gambit.syntax.errors import explain
from adventure.engines.gambit.syntax.lexer import tokens_of
from adventure.engines.gambit.syntax.tree import MANNERS, MOST_DIGITS, Body, Name, Node
from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.parsing import Grammar, feed, span_in_source
from adventure.engines.toolkit.source import Source, Span
from adventure.engines.toolkit.wording import listed


def parse(source: Source, budget: Budget) -> list[Node]:
    """A file's declarations. Raises GameError."""
    tokens = tokens_of(source, budget)
    declarations: list[Node] = feed(_grammar(), source, tokens, budget, partial(explain, source, tokens))
    return declarations


@cache
def _grammar() -> Grammar:
    return Grammar("gambit.lark", __file__, "program", _Builder())


def _span(first: Token | Node, last: Token | Node | None = None) -> Span:
    span = first.span if isinstance(first, Node) else span_in_source(first)
    return span if last is None else span.to(_span(last))


def _default(sign: Token | None, value: Node | None) -> Node | None:
    if sign and sign != "=":
        raise GameError(f"`{sign}` cannot give a first value.", _span(sign), "Write `=`.")
    return value


def _kind(word: Token) -> str:
    return "fixed" if word == "static" else str(word)


@v_args(inline=True)
class _Builder(Transformer[Token, list[Node]]):
    def program(self, *nodes: Any) -> list[Any]:
        return list(nodes)

    words = names = fields = parameters = arguments = arms = one_statement = program

    def block(self, *parts: Any) -> Body:
        return list(parts[1:-1])

    def arrow(self, value: Node) -> Body:
        return [syntax.Jump(value.span, "return", value)]

    # Declarations

    def players(self, keyword: Token, count: Node) -> Node:
        return syntax.Players(_span(keyword, count), count)

    def rules(self, keyword: Token, text: Node) -> Node:
        pieces, left = [], [text]
        while left:
            match left.pop():
                case syntax.Literal(value=str(piece)):
                    pieces.append(piece)
                case syntax.Operation(operator="+") as both:
                    left += both.right, both.left
                case other:
                    raise GameError("the rules must be plain text.", other.span, "Write strings, joined by `+`.")
        return syntax.Rules(_span(keyword, text), "".join(pieces))

    def entity(self, name: Name, fields: list[syntax.Field] | None, *_: Token) -> Node:
        return syntax.Entity(name.span, name, fields or [])

    def enum(self, name: Name, *parts: Any) -> Node:
        return syntax.Enum(name.span, name, list(parts[1:-1]))

    def structure(self, name: Name, fields: list[syntax.Field], _: Token) -> Node:
        return syntax.Structure(name.span, name, fields)

    def field(self, kind: Token | None, stated: Node, name: Name, sign: Token | None, value: Node | None) -> Node:
        return syntax.Field(name.span, kind and _kind(kind), stated, name, _default(sign, value))

    def property(self, kind: Token, stated: Node, words: list[Name], closing: Token, *default: Any) -> Node:
        return syntax.Property(_span(kind, closing), _kind(kind), stated, words, _default(*default))

    def parameter(self, stated: Node, name: Name | None) -> Node:
        return syntax.Parameter(_span(stated, name), stated, name)

    def routine(self, keyword: Token, name: Name, _: Token, parameters: Any, closing: Token, body: Body) -> Node:
        return syntax.Routine(_span(name, closing), keyword == "fn", name, parameters, body)

    def notation(self, keyword: Token, stated: Node, pattern: Token, names: list[Name], body: Body) -> Node:
        return syntax.Notation(_span(keyword, pattern), stated, _span(pattern), names, body)

    # Statements

    def assignment(self, target: Node, sign: Token, value: Node) -> Node:
        return syntax.Assignment(_span(target, value), target, str(sign), value)

    def typed_assignment(self, stated: Node, name: Name, sign: Token | None, value: Node | None) -> Node:
        value = value if sign == "::" else _default(sign, value)
        return syntax.Assignment(_span(stated, value or name), name, str(sign or "="), value, stated)

    def step(self, target: Node, sign: Token) -> Node:
        return syntax.Assignment(_span(target, sign), target, sign[0] + "=", syntax.Literal(_span(sign), 1))

    def swap(self, keyword: Token, one: Node, other: Node) -> Node:
        return syntax.Swap(_span(keyword, other), one, other)

    def conditional(self, keyword: Token, condition: Node, body: Body, otherwise: Body | None) -> Node:
        match otherwise:
            case [syntax.Arms(subject=None) as rest]:
                return syntax.Arms(_span(keyword), None, [(condition, body), *rest.arms], rest.otherwise)
        return syntax.Arms(_span(keyword), None, [(condition, body)], otherwise)

    def for_loop(self, keyword: Token, name: Name, _: Token, items: Node, body: Body) -> Node:
        return syntax.For(_span(keyword, items), name, items, body)

    def while_loop(self, keyword: Token, condition: Node, body: Body) -> Node:
        return syntax.While(_span(keyword, condition), condition, body)

    def endless_loop(self, keyword: Token, body: Body) -> Node:
        return syntax.While(_span(keyword), syntax.Literal(_span(keyword), True), body)

    def jump(self, keyword: Token, value: Node | None = None) -> Node:
        return syntax.Jump(_span(keyword, value), str(keyword), value)

    # Expressions

    def manner(self, *parts: Any) -> tuple[Node | None, str]:
        words = [part for part in parts if isinstance(part, Token) and part.type == "MANNER"]
        # `secretly` may stand both before and after a count.
        if (manner := " ".join(dict.fromkeys(words))) and manner not in MANNERS:
            hint = f"Write one of {listed((f'`{each}`' for each in MANNERS), 'or')}."
            raise GameError("this is not a way to choose.", _span(words[0], words[-1]), hint)
        return next((part for part in parts if isinstance(part, Node)), None), manner

    def choice(self, player: Node, manner: tuple[Node | None, str], *rest: Any) -> Node:
        opening, arguments, closing, options = rest
        hint = 'It goes: `player choose ("Which card?", default: cards[1], seconds: 60) cards`.'
        if not arguments or isinstance(arguments[0], syntax.Named):
            raise GameError("a choice needs a prompt first.", _span(opening, closing), hint)
        named: dict[str, Node] = {}
        for argument in arguments[1:]:
            if not isinstance(argument, syntax.Named) or argument.name.name not in {"default", "seconds"} - set(named):
                raise GameError("only one `default:` and one `seconds:` can follow a prompt.", argument.span, hint)
            named[argument.name.name] = argument.value
        default, seconds = named.get("default"), named.get("seconds")
        return syntax.Choice(_span(player, options), player, *manner, arguments[0], options, default, seconds)

    def operation(self, left: Node, operator: Token, right: Node) -> Node:
        return syntax.Operation(_span(left, right), operator.lower(), left, right)

    def prefixed(self, operator: Token, operand: Node) -> Node:
        if operator == "-" and isinstance(operand, syntax.Literal) and type(operand.value) in (int, float):
            number: Any = operand.value
            return syntax.Literal(_span(operator, operand), -number)
        return syntax.Prefixed(_span(operator, operand), str(operator), operand)

    def suffixed(self, operand: Node, operator: Token) -> Node:
        return syntax.Suffixed(_span(operand, operator), str(operator), operand)

    def each(self, items: Node, operator: Token, _: Token, name: Name, body: Node, closing: Token) -> Node:
        return syntax.Each(_span(items, closing), str(operator), items, name, body)

    def dot(self, owner: Node, name: Name) -> Node:
        return syntax.Dot(_span(owner, name), owner, name)

    def numbered_member(self, enum: Node, digits: Token) -> Node:
        return self.dot(enum, self.name(digits))

    def call(self, callee: Node, _: Token, arguments: list[Node], closing: Token) -> Node:
        return syntax.Call(_span(callee, closing), callee, arguments)

    def method_call(self, first: Node, name: Name, _: Token, arguments: list[Node], closing: Token) -> Node:
        return syntax.Call(_span(first, closing), name, [first, *arguments])

    def index(self, items: Node, _: Token, index: Node, closing: Token) -> Node:
        return syntax.Index(_span(items, closing), items, index)

    def name(self, token: Token) -> Name:
        return Name(_span(token), str(token))

    def named(self, name: Name, value: Node) -> Node:
        return syntax.Named(_span(name, value), name, value)

    def number(self, token: Token) -> Node:
        if len(token.partition(".")[0]) > MOST_DIGITS:
            raise GameError("this number is too large.", _span(token), f"It may have {MOST_DIGITS} digits.")
        return syntax.Literal(_span(token), int(token) if token.type == "INT" else float(token))

    def string(self, token: Token) -> Node:
        return syntax.Literal(_span(token), str(token))

    def word_value(self, token: Token) -> Node:
        return syntax.Literal(_span(token), {"true": True, "false": False, "none": None}[token])

    def notated(self, token: Token) -> Node:
        return syntax.Notated(_span(token), str(token))

    def selector(self, entity: Name, _: Token, tests: list[Node], closing: Token) -> Node:
        return syntax.Selector(_span(entity, closing), entity, tests)

    def bracketed(self, opening: Token, *rest: Any) -> Node:
        *items, closing = rest
        node: Node = syntax.Group(_span(opening), items) if len(items) > 1 else items[0]
        node.span = _span(opening, closing)
        return node

    def list_of(self, opening: Token, *rest: Any) -> Node:
        return syntax.ListOf(_span(opening, rest[-1]), list(rest[:-1]))

    def match(self, keyword: Token, subject: Node | None, arms: list[Any], otherwise: Body | None, end: Token) -> Node:
        return syntax.Arms(_span(keyword, end), subject, list(zip(arms[::2], arms[1::2], strict=True)), otherwise)

    def cases(self, keyword: Token, arms: list[Any], otherwise: Body | None, end: Token) -> Node:
        return self.match(keyword, None, arms, otherwise, end)
