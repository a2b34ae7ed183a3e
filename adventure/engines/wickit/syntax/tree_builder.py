"""Builds the syntax tree as Lark parses. Each method is a rule of `wickit.lark`."""

from typing import Any

from lark import Transformer, v_args

from adventure.engines.toolkit.errors import GameError
from adventure.engines.wickit.syntax import tree as syntax
from adventure.engines.wickit.syntax.lexer import Token
from adventure.engines.wickit.syntax.tree import Node

_VISIBILITIES = {"public", "restricted", "private"}


def _name(token: Token) -> syntax.Name:
    return syntax.Name(token.span, token.text)


def _nodes(parts: tuple[Any, ...]) -> list[Any]:
    return [part for part in parts if isinstance(part, Node)]


@v_args(inline=True)
class TreeBuilder(Transformer[Any, Any]):
    def file(self, *parts: Any) -> list[Any]:
        return _nodes(parts)

    members = cases = extends = type_parameters = parameters = lambda_parameters = file
    inputs = type_arguments = catches = arguments = file

    def path(self, *parts: Any) -> list[syntax.Name]:
        names: list[syntax.Name] = parts[0] if len(parts) > 1 else []
        names.append(_name(parts[-1]))
        return names

    def import_one(self, path: list[syntax.Name]) -> Node:
        return syntax.Import(path[0].span.to(path[-1].span), path, False)

    def import_all(self, path: list[syntax.Name], star: Token) -> Node:
        return syntax.Import(path[0].span.to(star.span), path, True)

    def member(self, *parts: Any) -> Node:
        declared: syntax.Declaration = parts[-1]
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
        return syntax.Property(name.span, name.text, stated, value)

    def function(self, name: Token, generics: Any, parameters: Any, result: Any, body: Any = None) -> Node:
        made = syntax.Function(
            name.span, name.text, generics or [], parameters, result or syntax.VoidType(name.span), body
        )
        return syntax.Property(name.span, name.text, None, made, is_function=True)

    def switch_function(self, name: Token, cases: list[syntax.Function]) -> Node:
        for case in cases:
            case.result = case.result or syntax.VoidType(case.span)
        return syntax.Property(name.span, name.text, None, syntax.Cases(name.span, cases), is_function=True)

    def case_rest(self, generics: Any, *rest: Any) -> tuple[Any, ...]:
        return generics or [], *rest

    def case(self, name: Token, rest: Any) -> syntax.Function:
        return syntax.Function(name.span, name.text, *rest)

    def constructor(self, word: Token, name: Token | None, rest: Any) -> Node:
        return syntax.Constructor(
            (name or word).span, name.text if name else "", [self.case(name or word, rest)], False
        )

    def switch_constructor(self, word: Token, name: Token | None, cases: list[syntax.Function]) -> Node:
        return syntax.Constructor((name or word).span, name.text if name else "", cases, True)

    def namespace(self, name: Token, members: list[syntax.Declaration]) -> Node:
        return syntax.Namespace(name.span, name.text, members)

    def alias(self, name: Token, generics: Any, meaning: Node) -> Node:
        return syntax.Alias(name.span, name.text, generics or [], meaning)

    def contract(self, word: Token, name: Token, generics: Any, extends: Any, members: Any) -> Node:
        return syntax.Contract(name.span, name.text, word.text, generics or [], extends or [], members)

    def type_parameter(self, name: Token, bound: Node | None) -> Node:
        return syntax.TypeParameter(name.span, name.text, bound)

    def parameter(self, name: Token, stated: Node | None) -> Node:
        return syntax.Variable(name.span, name.text, stated)

    def optional(self, inner: Node, mark: Token) -> Node:
        if isinstance(inner, syntax.OptionalType):
            raise GameError("a type takes only one `?`.", mark.span)
        return syntax.OptionalType(inner.span.to(mark.span), inner)

    def void(self, word: Token) -> Node:
        return syntax.VoidType(word.span)

    def combined(self, left: Node, sign: Token, right: Node) -> Node:
        return syntax.CombinedType(left.span.to(right.span), sign.text, left, right)

    def function_type(self, inputs: list[Node], result: Node) -> Node:
        return syntax.FunctionType((inputs[0] if inputs else result).span.to(result.span), inputs, result)

    def array_type(self, element: Node, _: Token, close: Token) -> Node:
        return syntax.ArrayType(element.span.to(close.span), element)

    def contract_type(self, word: Token, extends: Any, members: Any) -> Node:
        return syntax.Contract(word.span, "", "contract", [], extends or [], members)

    def switch_type(self, *parts: Any) -> Node:
        return syntax.Contract(parts[0].span, "", "switch", [], [], _nodes(parts))

    def named(self, path: list[syntax.Name], arguments: list[Node] | None) -> Node:
        return syntax.NamedType(path[0].span.to(path[-1].span), path, arguments or [])

    def case_type(self, name: Token, *types: Node) -> Node:
        return syntax.Property(name.span, name.text, syntax.FunctionType(name.span, list(types[:-1]), types[-1]), None)

    def case_input(self, *parts: Any) -> Any:
        return parts[-1]

    def block(self, *parts: Any) -> Node:
        # What goes wrong with a block as a whole goes wrong at its end.
        return syntax.Block(parts[-1].span, _nodes(parts))

    def nothing(self) -> None:
        return None

    def evaluate(self, *expressions: Node) -> Node:
        return syntax.Evaluate(expressions[0].span, list(expressions))

    effects = evaluate

    def conditional(self, word: Token, condition: Node, then: Node | None, otherwise: Node | None) -> Node:
        return syntax.If(word.span, condition, then or syntax.Block(word.span, []), otherwise)

    def while_loop(self, word: Token, condition: Node, body: Node | None) -> Node:
        return self.for_loop(word, None, condition, None, body)

    def do_loop(self, word: Token, body: Node | None, _: Token, condition: Node) -> Node:
        return syntax.Loop(word.span, None, condition, None, body or syntax.Block(word.span, []), tests_first=False)

    def for_loop(self, word: Token, start: Any, condition: Any, update: Any, body: Node | None) -> Node:
        return syntax.Loop(word.span, start, condition, update, body or syntax.Block(word.span, []))

    def for_in(self, word: Token, variable: syntax.Variable, items: Node, body: Node | None) -> Node:
        return syntax.ForIn(word.span, variable, items, body or syntax.Block(word.span, []))

    def switch(self, subject: Node, *arms: syntax.Arm) -> Node:
        return syntax.Switch(subject.span, subject, list(arms))

    def arm(self, word: Token, *parts: Any) -> Node:
        value, statements = (parts[0], parts[1:]) if word.text == "case" else (None, parts)
        return syntax.Arm(word.span, value, syntax.Block(word.span, _nodes(statements)))

    def jump(self, word: Token, label: Token | None) -> Node:
        return syntax.Jump(word.span, word.text, label.text if label else "")

    def give_back(self, word: Token, value: Node | None) -> Node:
        return syntax.Return(word.span, value)

    def throw(self, word: Token, value: Node) -> Node:
        return syntax.Throw(word.span.to(value.span), value)

    def attempt(self, word: Token, body: syntax.Block, catches: list[syntax.Catch], final: syntax.Block | None) -> Node:
        if not catches and not final:
            raise GameError("this `try` needs a `catch` or a `finally`.", word.span)
        return syntax.Try(word.span, body, catches, final)

    def catch(self, variable: syntax.Variable, body: syntax.Block) -> Node:
        return syntax.Catch(variable.span, variable, body)

    def labelled(self, label: Token, body: Node | None) -> Node:
        return syntax.Labelled(label.span, label.text, body or syntax.Block(label.span, []))

    def delegate(self, word: Token, constructor: syntax.NamedType, arguments: list[Node], name: Token | None) -> Node:
        return syntax.Delegate(word.span.to(constructor.span), constructor, arguments, _name(name) if name else None)

    def variables(self, *variables: syntax.Variable) -> Node:
        return syntax.Variables(variables[0].span, list(variables))

    def variable(self, variable: syntax.Variable, _: Token | None, value: Node | None) -> Node:
        variable.value = value
        return variable

    def assignment(self, target: Node, sign: Token, value: Node) -> Node:
        return syntax.Assignment(
            target.span.to(value.span), sign.text.lstrip(":")[:-1], target, value, sign.text[0] == ":"
        )

    def short_lambda(self, name: Token, body: Node) -> Node:
        return syntax.Function(
            name.span.to(body.span), "", [], [syntax.Variable(name.span, name.text, None)], None, body
        )

    def long_lambda(self, parameters: list[syntax.Variable], result: Node | None, body: Node) -> Node:
        first = parameters[0] if parameters else result or body
        return syntax.Function(first.span.to(body.span), "", [], parameters, result, body)

    function_value = long_lambda

    def ternary(self, condition: Node, _: Token, then: Node, otherwise: Node) -> Node:
        return syntax.Ternary(condition.span.to(otherwise.span), condition, then, otherwise)

    def binary(self, left: Node, sign: Token, right: Node) -> Node:
        return syntax.Binary(left.span.to(right.span), sign.text, left, right)

    def satisfies(self, value: Node, wanted: Node) -> Node:
        return syntax.Satisfies(value.span.to(wanted.span), value, wanted)

    def prefixed(self, sign: Token, operand: Node) -> Node:
        span = sign.span.to(operand.span)
        if sign.type == "STEP":
            return syntax.Assignment(span, sign.text, operand, None, False)
        if sign.text == "-" and isinstance(operand, syntax.Literal) and operand.text[0].isdigit():
            return syntax.Literal(span, f"-{operand.text}")
        return syntax.Unary(span, sign.text, operand)

    def cast(self, wanted: Node, value: Node) -> Node:
        return syntax.Cast(wanted.span.to(value.span), wanted, value)

    def access(self, owner: Node, name: Token) -> Node:
        return syntax.Access(owner.span.to(name.span), owner, _name(name))

    def call(self, callee: Node, type_arguments: list[Node] | None, arguments: list[Node]) -> Node:
        return syntax.Call(callee.span, callee, type_arguments or [], arguments)

    def index(self, owner: Node, _: Token, position: Node, close: Token) -> Node:
        return syntax.Index(owner.span.to(close.span), owner, position)

    def stepped(self, operand: Node, sign: Token) -> Node:
        return syntax.Assignment(operand.span.to(sign.span), sign.text, operand, None, True)

    def name(self, token: Token) -> Node:
        return _name(token)

    def literal(self, token: Token) -> Node:
        return syntax.Literal(token.span, token.text)

    def array(self, *parts: Any) -> Node:
        return syntax.Array(parts[0].span.to(parts[-1].span), _nodes(parts))

    def object(self, *parts: Any) -> Node:
        return syntax.Contract(parts[0].span.to(parts[-1].span), "", "object", [], [], _nodes(parts))

    def case_list(self, *parts: Any) -> Node:
        return syntax.Cases(parts[0].span.to(parts[-1].span), _nodes(parts))

    def new(self, word: Token, constructor: syntax.NamedType, arguments: list[Node], completion: Any) -> Node:
        return syntax.New(word.span.to(constructor.span), constructor, arguments, completion)
