"""Functions and switch functions, as values."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import reduce
from typing import TYPE_CHECKING

from adventure.engines.toolkit.errors import GameError, declared_twice
from adventure.engines.toolkit.source import Span
from adventure.engines.wickit import body as bodies
from adventure.engines.wickit import statements, syntax, type_expressions, typed, types
from adventure.engines.wickit.symbols import Frame
from adventure.engines.wickit.types import Type

if TYPE_CHECKING:
    from adventure.engines.wickit.body import Body


def is_spelled_out(node: syntax.Function) -> bool:
    return bool(node.result) and all(one.type for one in node.parameters)


def declared(outer: Body, node: syntax.Node) -> tuple[Type, Callable[[], typed.Expression]] | None:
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


def value(outer: Body, node: syntax.Function, expected: Type | None) -> typed.Expression:
    if (
        expected
        and isinstance(union := types.unfolded(types.present(expected)), types.Union)
        and not types.signature_of(union)
    ):
        expected = next((part for part in union.parts if types.signature_of(part)), None)
    return _Function(outer, node, types.signature_of(types.present(expected)) if expected else None).check()


def case_list(body: Body, node: syntax.Cases, expected: Type | None) -> typed.Expression:
    """`{ x -> …, y -> … }` gives the cases of a switch function type, in order."""
    space = types.present(expected).space if expected else types.Space()
    if not expected or not space.is_switch or len(space.properties) != len(node.cases):
        raise GameError("a list of functions needs a switch function type, with a case for each.", node.span)
    pairs = zip(space.properties.values(), node.cases, strict=True)
    cases = {one.key: body.expect(case, one.type, f"the case `{one.name}`") for one, case in pairs}
    return record(
        "switch", cases, node.span, types.record("switch", {key: one.type for key, one in space.properties.items()})
    )


def record(kind: str, values: Mapping[str, typed.Expression], span: Span, of: Type | None = None) -> typed.Expression:
    of = of or types.record(kind, {key: one.type for key, one in values.items()})
    keys = typed.constant(tuple(values), types.OBJECT, span)
    return typed.Operation(span, of, "record(ALL)", [keys, typed.reified(of, span), *values.values()])


def parameter_types(body: Body, node: syntax.Function, expected: types.Function | None) -> list[Type]:
    found = []
    for at, one in enumerate(node.parameters):
        if one.type:
            found.append(body.resolve(one.type))
        elif (
            expected
            and at < len(expected.parameters)
            and not expected.parameters[at].free & {types.UNKNOWN, *expected.generics}
        ):
            found.append(expected.parameters[at])
        else:
            raise GameError(f"the parameter `{one.name}` needs a type.", one.span, f"For example: `({one.name}: Int)`.")
    return found


class _Function:
    def __init__(self, outer: Body, node: syntax.Function, expected: types.Function | None) -> None:
        self.node = node
        scope, self.generics = type_expressions.with_generics(outer.checker, node.type_parameters, outer.scope)
        self.body = body = bodies.Body(outer.checker, scope.inner(), Frame(), outer.flow.nested())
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
        parameters = [body.declare(one, of) for one, of in zip(node.parameters, self.parameters, strict=True)]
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
        if not (given := [one.value.type for one in returns if one.value]):
            return types.VOID
        result = reduce(bodies.common_type, given)
        for one in returns:
            if not one.value:
                raise GameError(f"this must return `{result}`.", one.span)
            one.value = self.body.fit(one.value, result, "the result")
        return result
