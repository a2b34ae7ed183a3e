"""Builds the syntax tree as Lark parses. Each method is a rule of `wickit.lark`."""

from typing import Any

from lark import Transformer, v_args

from adventure.engines.toolkit.errors import GameError
from adventure.engines.wickit import syntax as s
from adventure.engines.wickit.lexer import Token
from adventure.engines.wickit.syntax import Node

_VISIBILITIES = {"public", "restricted", "private"}


def _name(token: Token) -> s.Name:
    return s.Name(token.span, token.text)


def _nodes(parts: tuple[Any, ...]) -> list[Any]:
    return [part for part in parts if isinstance(part, Node)]


@v_args(inline=True)
class Builder(Transformer[Any, Any]):
    def file(self, *parts: Any) -> list[Any]:
        return _nodes(parts)

    members = cases = extends = type_parameters = parameters = lambda_parameters = file
    inputs = type_arguments = catches = arguments = file

    def path(self, *parts: Any) -> list[s.Name]:
        names: list[s.Name] = parts[0] if parts[1:] else []
        names.append(_name(parts[-1]))
        return names

    def import_one(self, path: list[s.Name]) -> Node:
        return s.Import(path[0].span.to(path[-1].span), path, False)

    def import_all(self, path: list[s.Name], star: Token) -> Node:
        return s.Import(path[0].span.to(star.span), path, True)

    def member(self, *parts: Any) -> Node:
        declared: s.Declaration = parts[-1]
        for word in parts[:-1]:
            if word.text in declared.modifiers:
                raise GameError(f"`{word.text}` is written twice.", word.span)
            if word.text in _VISIBILITIES and _VISIBILITIES & declared.modifiers.keys():
                raise GameError("a declaration has only one visibility.", word.span)
            declared.modifiers[word.text] = word.span
        return declared

    local = member

    def property(self, name: Token, stated: Node | None, _: Token | None, value: Node | None) -> Node:
        if not stated and not value:
            raise GameError(f"`{name.text}` needs a type or a value.", name.span, f"For example: `{name.text}: Int;`.")
        return s.Property(name.span, name.text, stated, value)

    def function(self, name: Token, generics: Any, parameters: Any, result: Any, body: Any = None) -> Node:
        made = s.Function(name.span, name.text, generics or [], parameters, result or s.VoidType(name.span), body)
        return s.Property(name.span, name.text, None, made, is_function=True)

    def switch_function(self, name: Token, cases: list[s.Function]) -> Node:
        for case in cases:
            case.result = case.result or s.VoidType(case.span)
        return s.Property(name.span, name.text, None, s.Cases(name.span, cases), is_function=True)

    def case_rest(self, generics: Any, *rest: Any) -> tuple[Any, ...]:
        return generics or [], *rest

    def case(self, name: Token, rest: Any) -> s.Function:
        return s.Function(name.span, name.text, *rest)

    def constructor(self, word: Token, name: Token | None, rest: Any) -> Node:
        return s.Constructor((name or word).span, name.text if name else "", [self.case(name or word, rest)], False)

    def switch_constructor(self, word: Token, name: Token | None, cases: list[s.Function]) -> Node:
        return s.Constructor((name or word).span, name.text if name else "", cases, True)

    def namespace(self, name: Token, members: list[s.Declaration]) -> Node:
        return s.Namespace(name.span, name.text, members)

    def alias(self, name: Token, generics: Any, meaning: Node) -> Node:
        return s.Alias(name.span, name.text, generics or [], meaning)

    def contract(self, word: Token, name: Token, generics: Any, extends: Any, members: Any) -> Node:
        return s.Contract(name.span, name.text, word.text, generics or [], extends or [], members)

    def type_parameter(self, name: Token, bound: Node | None) -> Node:
        return s.TypeParameter(name.span, name.text, bound)

    def parameter(self, name: Token, stated: Node | None) -> Node:
        return s.Variable(name.span, name.text, stated)

    def optional(self, inner: Node, mark: Token) -> Node:
        if isinstance(inner, s.OptionalType):
            raise GameError("a type takes only one `?`.", mark.span)
        return s.OptionalType(inner.span.to(mark.span), inner)

    def void(self, word: Token) -> Node:
        return s.VoidType(word.span)

    def combined(self, left: Node, sign: Token, right: Node) -> Node:
        return s.CombinedType(left.span.to(right.span), sign.text, left, right)

    def function_type(self, inputs: list[Node], result: Node) -> Node:
        return s.FunctionType((inputs[0] if inputs else result).span.to(result.span), inputs, result)

    def array_type(self, element: Node, _: Token, close: Token) -> Node:
        return s.ArrayType(element.span.to(close.span), element)

    def contract_type(self, word: Token, extends: Any, members: Any) -> Node:
        return s.Contract(word.span, "", "contract", [], extends or [], members)

    def switch_type(self, *parts: Any) -> Node:
        return s.Contract(parts[0].span, "", "switch", [], [], _nodes(parts))

    def named(self, path: list[s.Name], arguments: list[Node] | None) -> Node:
        return s.NamedType(path[0].span.to(path[-1].span), path, arguments or [])

    def case_type(self, name: Token, *types: Node) -> Node:
        return s.Property(name.span, name.text, s.FunctionType(name.span, list(types[:-1]), types[-1]), None)

    def case_input(self, *parts: Any) -> Any:
        return parts[-1]

    def block(self, *parts: Any) -> Node:
        # What goes wrong with a block as a whole goes wrong at its end.
        return s.Block(parts[-1].span, _nodes(parts))

    def nothing(self) -> None:
        return None

    def evaluate(self, *expressions: Node) -> Node:
        return s.Evaluate(expressions[0].span, list(expressions))

    effects = evaluate

    def conditional(self, word: Token, condition: Node, then: Node | None, otherwise: Node | None) -> Node:
        return s.If(word.span, condition, then or s.Block(word.span, []), otherwise)

    def while_loop(self, word: Token, condition: Node, body: Node | None) -> Node:
        return self.for_loop(word, None, condition, None, body)

    def do_loop(self, word: Token, body: Node | None, _: Token, condition: Node) -> Node:
        return s.Loop(word.span, None, condition, None, body or s.Block(word.span, []), tests_first=False)

    def for_loop(self, word: Token, start: Any, condition: Any, update: Any, body: Node | None) -> Node:
        return s.Loop(word.span, start, condition, update, body or s.Block(word.span, []))

    def for_in(self, word: Token, variable: s.Variable, items: Node, body: Node | None) -> Node:
        return s.ForIn(word.span, variable, items, body or s.Block(word.span, []))

    def switch(self, subject: Node, *arms: s.Arm) -> Node:
        return s.Switch(subject.span, subject, list(arms))

    def arm(self, word: Token, *parts: Any) -> Node:
        value, statements = (parts[0], parts[1:]) if word.text == "case" else (None, parts)
        return s.Arm(word.span, value, s.Block(word.span, _nodes(statements)))

    def jump(self, word: Token, label: Token | None) -> Node:
        return s.Jump(word.span, word.text, label.text if label else "")

    def give_back(self, word: Token, value: Node | None) -> Node:
        return s.Return(word.span, value)

    def throw(self, word: Token, value: Node) -> Node:
        return s.Throw(word.span.to(value.span), value)

    def attempt(self, word: Token, body: s.Block, catches: list[s.Catch], final: s.Block | None) -> Node:
        if not catches and not final:
            raise GameError("this `try` needs a `catch` or a `finally`.", word.span)
        return s.Try(word.span, body, catches, final)

    def catch(self, variable: s.Variable, body: s.Block) -> Node:
        return s.Catch(variable.span, variable, body)

    def labelled(self, label: Token, body: Node | None) -> Node:
        return s.Labelled(label.span, label.text, body or s.Block(label.span, []))

    def delegate(self, word: Token, constructor: s.NamedType, arguments: list[Node], name: Token | None) -> Node:
        return s.Delegate(word.span.to(constructor.span), constructor, arguments, _name(name) if name else None)

    def variables(self, *variables: s.Variable) -> Node:
        return s.Variables(variables[0].span, list(variables))

    def variable(self, variable: s.Variable, _: Token | None, value: Node | None) -> Node:
        variable.value = value
        return variable

    def assignment(self, target: Node, sign: Token, value: Node) -> Node:
        return s.Assignment(target.span.to(value.span), sign.text.lstrip(":")[:-1], target, value, sign.text[0] == ":")

    def short_lambda(self, name: Token, body: Node) -> Node:
        return s.Function(name.span.to(body.span), "", [], [s.Variable(name.span, name.text, None)], None, body)

    def long_lambda(self, parameters: list[s.Variable], result: Node | None, body: Node) -> Node:
        first = parameters[0] if parameters else result or body
        return s.Function(first.span.to(body.span), "", [], parameters, result, body)

    function_value = long_lambda

    def ternary(self, condition: Node, _: Token, then: Node, otherwise: Node) -> Node:
        return s.Ternary(condition.span.to(otherwise.span), condition, then, otherwise)

    def binary(self, left: Node, sign: Token, right: Node) -> Node:
        return s.Binary(left.span.to(right.span), sign.text, left, right)

    def satisfies(self, value: Node, wanted: Node) -> Node:
        return s.Satisfies(value.span.to(wanted.span), value, wanted)

    def prefixed(self, sign: Token, operand: Node) -> Node:
        span = sign.span.to(operand.span)
        if sign.type == "STEP":
            return s.Assignment(span, sign.text, operand, None, False)
        if sign.text == "-" and isinstance(operand, s.Literal) and operand.text[0].isdigit():
            return s.Literal(span, f"-{operand.text}")
        return s.Unary(span, sign.text, operand)

    def cast(self, wanted: Node, value: Node) -> Node:
        return s.Cast(wanted.span.to(value.span), wanted, value)

    def access(self, owner: Node, name: Token) -> Node:
        return s.Access(owner.span.to(name.span), owner, _name(name))

    def call(self, callee: Node, type_arguments: list[Node] | None, arguments: list[Node]) -> Node:
        return s.Call(callee.span, callee, type_arguments or [], arguments)

    def index(self, owner: Node, _: Token, position: Node, close: Token) -> Node:
        return s.Index(owner.span.to(close.span), owner, position)

    def stepped(self, operand: Node, sign: Token) -> Node:
        return s.Assignment(operand.span.to(sign.span), sign.text, operand, None, True)

    def name(self, token: Token) -> Node:
        return _name(token)

    def literal(self, token: Token) -> Node:
        return s.Literal(token.span, token.text)

    def array(self, *parts: Any) -> Node:
        return s.Array(parts[0].span.to(parts[-1].span), _nodes(parts))

    def object(self, *parts: Any) -> Node:
        return s.Contract(parts[0].span.to(parts[-1].span), "", "object", [], [], _nodes(parts))

    def case_list(self, *parts: Any) -> Node:
        return s.Cases(parts[0].span.to(parts[-1].span), _nodes(parts))

    def new(self, word: Token, constructor: s.NamedType, arguments: list[Node], completion: Any) -> Node:
        return s.New(word.span.to(constructor.span), constructor, arguments, completion)
