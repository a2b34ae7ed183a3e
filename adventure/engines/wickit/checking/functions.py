"""Functions and switch functions, as values."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import reduce
from typing import TYPE_CHECKING

from adventure.engines.toolkit.errors import GameError, declared_twice
from adventure.engines.toolkit.source import Span
from adventure.engines.wickit.checking import function_scope, statements, type_expressions, typed
from adventure.engines.wickit.checking.symbols import Frame
from adventure.engines.wickit.library import types
from adventure.engines.wickit.library.types import Type
from adventure.engines.wickit.syntax import tree as syntax

if TYPE_CHECKING:
    from adventure.engines.wickit.checking.function_scope import FunctionScope


def is_spelled_out(node: syntax.Function) -> bool:
    """Are all its types written, so that its signature is known without its body?"""
    return bool(node.result) and all(parameter.type for parameter in node.parameters)


def declared(outer: FunctionScope, node: syntax.Node) -> tuple[Type, Callable[[], typed.Expression]] | None:
    """For a function whose signature is all written: its type, which needs no look at its body, and its checker."""
    if isinstance(node, syntax.Function) and is_spelled_out(node):
        function = _Function(outer, node, None)
        return function.type(), function.check
    if isinstance(node, syntax.Cases) and all(case.name for case in node.cases):
        cases: dict[str, _Function] = {}
        for case in node.cases:
            if case.name in cases:
                raise declared_twice(case.name, case.span, cases[case.name].node.span)
            cases[case.name] = _Function(outer, case, None)
        of = types.record("switch", {name: case.type() for name, case in cases.items()})
        return of, lambda: record("switch", {name: case.check() for name, case in cases.items()}, node.span, of)
    return None


def value(outer: FunctionScope, node: syntax.Function, expected: Type | None) -> typed.Expression:
    """A function literal. The *expected* type supplies the types that it leaves out."""
    if (
        expected
        and isinstance(union := types.unfolded(types.present(expected)), types.Union)
        and not types.signature_of(union)
    ):
        expected = next((part for part in union.parts if types.signature_of(part)), None)
    return _Function(outer, node, types.signature_of(types.present(expected)) if expected else None).check()


def case_list(body: FunctionScope, node: syntax.Cases, expected: Type | None) -> typed.Expression:
    """`{ x -> …, y -> … }` gives the cases of a switch function type, in order."""
    space = types.present(expected).space if expected else types.Space()
    if not expected or not space.is_switch or len(space.properties) != len(node.cases):
        raise GameError("a list of functions needs a switch function type, with a case for each.", node.span)
    pairs = zip(space.properties.values(), node.cases, strict=True)
    cases = {property.key: body.expect(case, property.type, f"the case `{property.name}`") for property, case in pairs}
    return record(
        "switch",
        cases,
        node.span,
        types.record("switch", {key: property.type for key, property in space.properties.items()}),
    )


def record(kind: str, values: Mapping[str, typed.Expression], span: Span, of: Type | None = None) -> typed.Expression:
    """An object with these properties."""
    of = of or types.record(kind, {key: value.type for key, value in values.items()})
    keys = typed.constant(tuple(values), types.OBJECT, span)
    return typed.Operation(span, of, "record(ALL)", [keys, typed.reified(of, span), *values.values()])


def parameter_types(body: FunctionScope, node: syntax.Function, expected: types.Function | None) -> list[Type]:
    """Each as it is written, or else as the expected signature has it."""
    found = []
    for at, parameter in enumerate(node.parameters):
        if parameter.type:
            found.append(body.resolve(parameter.type))
        elif (
            expected
            and at < len(expected.parameters)
            and not expected.parameters[at].free & {types.UNKNOWN, *expected.generics}
        ):
            found.append(expected.parameters[at])
        else:
            raise GameError(
                f"the parameter `{parameter.name}` needs a type.",
                parameter.span,
                f"For example: `({parameter.name}: Int)`.",
            )
    return found


class _Function:
    def __init__(self, outer: FunctionScope, node: syntax.Function, expected: types.Function | None) -> None:
        self.node = node
        scope, self.generics = type_expressions.with_generics(outer.checker, node.type_parameters, outer.scope)
        self.body = body = function_scope.FunctionScope(outer.checker, scope.inner(), Frame(), outer.flow.nested())
        self.parameters = parameter_types(body, node, expected)
        self.hoped = expected.result if expected and not expected.generics else None
        if node.result:
            body.result = body.resolve(node.result)
        elif self.hoped and types.UNKNOWN not in self.hoped.free and self.hoped is not types.VOID:
            body.result = self.hoped

    def type(self) -> Type:
        return types.function(self.parameters, self.body.result or types.VOID, generics=self.generics)

    def check(self) -> typed.Expression:
        node, body = self.node, self.body
        assert node.body
        parameters = [
            body.declare(parameter, of) for parameter, of in zip(node.parameters, self.parameters, strict=True)
        ]
        lines: list[typed.Node]
        if isinstance(node.body, syntax.Block):
            lines = statements.sequence(body, node.body.statements)
            body.result = body.result or self._inferred_result()
            if body.flow.is_reachable and body.result is not types.VOID:
                what = f"`{node.name}`" if node.name else "this function"
                raise GameError(f"{what} must return `{body.result}` on every path.", node.span)
        elif body.result and body.result is not types.VOID:
            lines = [typed.Return(node.body.span, body.expect(node.body, body.result, "the result"))]
        else:
            result = body.check(node.body, self.hoped)
            body.result = body.result or result.type
            lines = [typed.Return(node.body.span, result)]
        return typed.Function(
            node.span, self.type(), node.name or "a lambda", body.frame, self.generics, parameters, lines
        )

    def _inferred_result(self) -> Type:
        returns = self.body.returns
        if not (given := [returned.value.type for returned in returns if returned.value]):
            return types.VOID
        result = reduce(function_scope.common_type, given)
        for returned in returns:
            if not returned.value:
                raise GameError(f"this must return `{result}`.", returned.span)
            returned.value = self.body.fit(returned.value, result, "the result")
        return result
