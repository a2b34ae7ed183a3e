"""Statements, and the flow through them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import groupby
from typing import TYPE_CHECKING

from adventure.engines.toolkit.errors import GameError
from adventure.engines.wickit.checking import conditions, declarations, function_scope, operators, typed
from adventure.engines.wickit.checking.flow import join
from adventure.engines.wickit.checking.symbols import Local
from adventure.engines.wickit.library import members, types
from adventure.engines.wickit.library.types import BOOL
from adventure.engines.wickit.syntax import tree as syntax

if TYPE_CHECKING:
    from adventure.engines.wickit.checking.function_scope import Enclosing, FunctionScope

Lines = list[typed.Node]


def sequence(body: FunctionScope, nodes: Sequence[syntax.Node]) -> Lines:
    """A block's statements. Declarations that stand together may refer to each other."""
    lines: Lines = []
    for declares, run in groupby(nodes, lambda node: isinstance(node, syntax.Declaration)):
        if declares:
            lines += _declarations(body, [node for node in run if isinstance(node, syntax.Declaration)])
        else:
            for node in run:
                with body.checker.at(node.span):
                    lines += _statement(body, node)
    return lines


def _scoped(body: FunctionScope, node: syntax.Node) -> Lines:
    with body.nested_scope():
        return sequence(body, node.statements if isinstance(node, syntax.Block) else [node])


def _declarations(body: FunctionScope, nodes: list[syntax.Declaration]) -> Lines:
    group = declarations.Group(body.checker, body)
    for node in nodes:
        group.declare(node, body.scope)
    made = [(variable, value) for variable, _, value in group.finish() if isinstance(variable, Local)]
    # Functions come first, so that the other values can call them.
    made.sort(key=lambda pair: not isinstance(pair[1], typed.Function))
    unset = typed.Operation(nodes[0].span, types.OBJECT, "UNSET", [])
    lines: Lines = [typed.Declare(value.span, local, unset) for local, value in made]
    return lines + [typed.Store(value.span, value.type, typed.read(local, value.span), value) for local, value in made]


def _statement(body: FunctionScope, node: syntax.Node, labels: tuple[str, ...] = ()) -> Lines:
    span = node.span
    match node:
        case syntax.Evaluate():
            return [body.check(_for_effect(expression)) for expression in node.expressions]
        case syntax.Variables():
            return [_variable(body, variable) for variable in node.variables]
        case syntax.If():
            condition, body.flow, no = conditions.test(body, node.condition)
            then = _scoped(body, node.then)
            after, body.flow = body.flow, no
            otherwise = _scoped(body, node.otherwise) if node.otherwise else []
            body.flow = join(after, body.flow)
            return [typed.If(span, condition, then, otherwise)]
        case syntax.Loop():
            with body.nested_scope():
                return _loop(body, node, labels)
        case syntax.ForIn():
            with body.nested_scope():
                return _for_in(body, node, labels)
        case syntax.Switch():
            return _switch(body, node)
        case syntax.Labelled():
            return _labelled(body, node, labels)
        case syntax.Jump():
            return _jump(body, node)
        case syntax.Return():
            lines: Lines = [_return(body, node)]
            body.flow = body.flow.ended()
            return lines
        case syntax.Throw():
            thrown = body.expect(node.value, types.OBJECT, "what is thrown")
            body.flow = body.flow.ended()
            return [typed.Throw(span, thrown)]
        case syntax.Try():
            return _try(body, node)
        case syntax.Delegate():
            if not body.construction:
                raise GameError("only a constructor can delegate.", span)
            return body.construction.delegate(node)
    return _scoped(body, node)


def _for_effect(node: syntax.Node) -> syntax.Node:
    """`i++` as a statement need not keep the old value."""
    return replace(node, gives_old=False) if isinstance(node, syntax.Assignment) and node.gives_old else node


def _variable(body: FunctionScope, node: syntax.Variable) -> typed.Node:
    if node.type:
        of = body.resolve(node.type)
        value = body.expect(node.value, of, f"`{node.name}`") if node.value else None
    elif node.value:
        value = body.inferred(node.value, node.name)
        of = value.type
    else:
        raise GameError(f"`{node.name}` needs a type or a value.", node.span)
    local = body.declare(node, of)
    if not value and not types.may_be_null(of):
        body.flow = replace(body.flow, unset=body.flow.unset | {local})
    return typed.Declare(node.span, local, value)


@contextmanager
def _inside(body: FunctionScope, enclosing: Enclosing) -> Iterator[Enclosing]:
    body.enclosing.append(enclosing)
    body.loops += enclosing.kind == "loop"
    body.checker.budget.check_loops(body.loops, None, "Move the inner ones to a function.")
    yield enclosing
    body.loops -= enclosing.kind == "loop"
    body.enclosing.pop()


def _loop(body: FunctionScope, node: syntax.Loop, labels: tuple[str, ...]) -> Lines:
    start = _statement(body, node.start) if node.start else []
    body.flow = body.flow.forgetting(node.assigns)
    condition, done = None, body.flow.ended()
    with _inside(body, function_scope.Enclosing("loop", labels)) as loop:
        if node.condition and node.tests_first:
            condition, body.flow, done = conditions.test(body, node.condition)
        lines = _scoped(body, node.body)
        body.flow = join(body.flow, *loop.continues)
        update = _statement(body, node.update) if node.update else []
        if node.condition and not node.tests_first:
            again, _, done = conditions.test(body, node.condition)
            update = [typed.If(node.span, again, [], [typed.Jump(node.span, loop.target, False)])]
    body.flow = join(done, *loop.breaks)
    return [*start, typed.Loop(node.span, loop.target, condition, update, lines)]


def _for_in(body: FunctionScope, node: syntax.ForIn, labels: tuple[str, ...]) -> Lines:
    stated = body.resolve(node.variable.type) if node.variable.type else None
    items, span = body.value(node.items, stated and types.array_of(stated)), node.variable.span
    element = types.element_of(items.type)
    if types.built_in(items.type) is types.STRING:
        items, element = typed.Operation(items.span, items.type, "map(Char, A)", [items]), types.CHAR
    if not element:
        hint = function_scope.NULL_HINT if types.may_be_null(items.type) else ""
        raise GameError(f"`for` goes through an array or a string, but this is `{items.type}`.", node.items.span, hint)
    body.flow = before = body.flow.forgetting(node.assigns)
    with _inside(body, function_scope.Enclosing("loop", labels)) as loop:
        item = body.temporary(element, span)
        value = body.fit(typed.read(item, span), stated or element, f"`{node.variable.name}`")
        variable = body.declare(node.variable, stated or element)
        lines = _scoped(body, node.body)
    body.flow = join(before, *loop.breaks)
    if isinstance(value, typed.Read) and not variable.is_captured:
        return [typed.ForIn(node.span, loop.target, variable, items, lines)]
    return [typed.ForIn(node.span, loop.target, item, items, [typed.Declare(span, variable, value), *lines])]


def _switch(body: FunctionScope, node: syntax.Switch) -> Lines:
    """Finds the number of the first arm that matches, and runs every arm from there."""
    span, effects = node.span, list[typed.Expression]()
    subject = body.kept(body.value(node.subject), effects)
    defaults = [arm for arm in node.arms if not arm.value]
    if len(defaults) > 1:
        raise GameError("a `switch` has one `default`.", defaults[1].span)
    first = body.kept(typed.constant(len(node.arms), members.INT, span), effects)
    searching: Lines = []
    search, entries = typed.Target(), {}
    for number, arm in sorted(enumerate(node.arms), key=lambda pair: not pair[1].value):
        found: Lines = [typed.Store(span, members.INT, first, typed.constant(number, members.INT, span))]
        if arm.value:
            matches = conditions.truth(operators.binary(body, "==", subject, arm.value, arm.value.span))
            found = [typed.If(span, matches, [*found, typed.Jump(span, search, False)], [])]
        searching += found
        entries[arm] = body.flow
    unmatched, body.flow = body.flow.ended() if defaults else body.flow, body.flow.ended()
    lines: Lines = []
    with _inside(body, function_scope.Enclosing("switch")) as switch:
        for number, arm in enumerate(node.arms):
            body.flow = join(entries[arm], body.flow)
            reached = typed.Operation(span, BOOL, "A <= B", [first, typed.constant(number, members.INT, span)])
            lines.append(typed.If(span, reached, _scoped(body, arm.body), []))
    body.flow = join(unmatched, body.flow, *switch.breaks)
    return [*effects, typed.Breakable(span, search, searching), typed.Breakable(span, switch.target, lines)]


def _labelled(body: FunctionScope, node: syntax.Labelled, labels: tuple[str, ...]) -> Lines:
    if node.label in labels or any(node.label in enclosing.labels for enclosing in body.enclosing):
        raise GameError(f"this is already inside `#{node.label}`.", node.span)
    labels = (*labels, node.label)
    if isinstance(node.body, syntax.Loop | syntax.ForIn | syntax.Labelled):
        return _statement(body, node.body, labels)
    with _inside(body, function_scope.Enclosing("label", labels)) as labelled:
        lines = _scoped(body, node.body)
    body.flow = join(body.flow, *labelled.breaks)
    return [typed.Breakable(node.span, labelled.target, lines)]


def _jump(body: FunctionScope, node: syntax.Jump) -> Lines:
    continues, flow = node.word == "continue", body.flow
    for enclosing in reversed(body.enclosing):
        flow = flow.forgetting(enclosing.assigns)
        if (
            node.label in enclosing.labels
            if node.label
            else enclosing.kind == "loop" or (enclosing.kind == "switch" and not continues)
        ):
            if continues and enclosing.kind != "loop":
                raise GameError(f"`#{node.label}` is not a loop, so it cannot be continued.", node.span)
            (enclosing.continues if continues else enclosing.breaks).append(flow)
            enclosing.target.is_continued |= continues
            body.flow = flow.ended()
            return [typed.Jump(node.span, enclosing.target, continues)]
    place = f"`#{node.label}`" if node.label else "a loop" if continues else "a loop or a `switch`"
    raise GameError(f"this `{node.word}` is not inside {place}.", node.span)


def _return(body: FunctionScope, node: syntax.Return) -> typed.Node:
    if body.result is types.VOID and node.value:
        what = "a constructor" if body.construction else "a `void` function"
        raise GameError(f"{what} returns no value.", node.value.span)
    if body.construction:
        return body.construction.leave(node.span)
    if not body.result:
        body.returns.append(typed.Return(node.span, body.value(node.value) if node.value else None))
        return body.returns[-1]
    if not node.value and body.result is not types.VOID:
        raise GameError(f"this must return `{body.result}`.", node.span)
    return typed.Return(node.span, body.expect(node.value, body.result, "the result") if node.value else None)


def _try(body: FunctionScope, node: syntax.Try) -> Lines:
    anywhere = body.flow.forgetting(node.assigns)
    thrown, catches = body.temporary(types.OBJECT, node.span), []
    body.tries += 1
    with _inside(body, function_scope.Enclosing("finally", assigns=node.assigns if node.final else frozenset())):
        lines, ends = _scoped(body, node.body), [body.flow]
        for catch in node.catches:
            body.flow, span = anywhere, catch.span
            with body.nested_scope():
                of = body.resolve(catch.variable.type) if catch.variable.type else types.OBJECT
                fits = typed.Operation(span, BOOL, "is_a(A, B)", [typed.read(thrown, span), typed.reified(of, span)])
                declare = typed.Declare(span, body.declare(catch.variable, of), typed.read(thrown, span))
                handler: Lines = [declare, *_scoped(body, catch.body)]
            catches.append((fits, handler))
            ends.append(body.flow)
    after, final = join(*ends), None
    if node.final:
        body.flow, earlier = anywhere, len(body.assigned)
        final = _scoped(body, node.final)
        after = after.forgetting(body.assigned[earlier:])
        after = replace(
            after, unset=after.unset & body.flow.unset, is_reachable=after.is_reachable and body.flow.is_reachable
        )
    body.flow = after
    body.tries -= 1
    return [typed.Try(node.span, lines, thrown, [*catches], final)]
