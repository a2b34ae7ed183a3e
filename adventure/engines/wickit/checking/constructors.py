"""Constructors: delegation, conflicts, and the proof that an object is whole when its constructor returns.

The flow starts with every property and origin unset. The statements up to the last delegation run with no
`this`. Then each property that one delegation has given well enough counts as set, the conflicting ones are
taken off the object, and the template's defaults are assigned.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from adventure.engines.toolkit.errors import GameError, declared_twice
from adventure.engines.toolkit.source import Span
from adventure.engines.wickit.checking import (
    calls,
    function_scope,
    functions,
    statements,
    templates,
    type_expressions,
    typed,
)
from adventure.engines.wickit.checking.symbols import (
    Case,
    Constructible,
    Frame,
    Lazy,
    Local,
    Outcome,
    Scope,
    Self,
    add_member,
)
from adventure.engines.wickit.library import operations, types
from adventure.engines.wickit.library.satisfaction import satisfies
from adventure.engines.wickit.library.types import Named, Type
from adventure.engines.wickit.syntax import tree as syntax

if TYPE_CHECKING:
    from adventure.engines.wickit.checking.declarations import Group
    from adventure.engines.wickit.checking.function_scope import FunctionScope


def declare(
    group: Group, node: syntax.Constructor, scope: Scope, symbol: Constructible, shape: templates.Shape | None
) -> None:
    """Enter a constructor's cases."""
    if shape and (marks := [span for word, span in node.modifiers.items() if word != "public"]):
        raise GameError(f"a template's own constructor cannot be marked `{marks[0].text}`.", marks[0])
    if not node.cases:
        raise GameError("a switch constructor needs a case.", node.span)
    for written in node.cases:
        name = f"{symbol.name}.{written.name}" if node.is_switch else symbol.name
        symbol.cases.append(case := _case(group, written, scope, name, shape))
        if node.is_switch:
            add_member(symbol, alone := Constructible(written.name, written.span))
            alone.cases = [case]


def _case(group: Group, node: syntax.Function, outer: Scope, name: str, shape: templates.Shape | None) -> Case:
    scope, own_generics = type_expressions.with_generics(group.checker, node.type_parameters, outer)
    generics = (*(shape.generics if shape else ()), *own_generics)

    def find_signature() -> types.Function:
        body = function_scope.FunctionScope(group.checker, scope, Frame(), group.flow)
        if shape and node.result:
            raise GameError("a template's own constructor has no return type.", node.result.span)
        if not shape and not node.result:
            raise GameError(
                f"`{name}` needs the type that it satisfies.", node.span, "It goes: `constructor name(…): Type { … }`."
            )
        result = body.resolve(node.result) if node.result else shape.definition.type if shape else types.VOID
        if result is types.VOID or types.may_be_null(result) or result.free & set(type_expressions.heads(result)):
            raise GameError(f"a constructor cannot make `{result}`.", (node.result or node).span)
        return types.function(functions.parameter_types(body, node, None), result, generics=generics)

    def check() -> tuple[typed.Expression, Outcome]:
        return Construction(
            function_scope.FunctionScope(group.checker, scope.inner(), Frame(), group.flow),
            node.span,
            name,
            signature(),
            shape,
        ).check(node)

    signature = Lazy(find_signature)
    checked = Lazy(check, node.span, f"`{name}` delegates to itself.")
    holder = group.code(name, node, lambda: checked()[0])
    return Case(name, signature, lambda: checked()[1], holder, bool(shape and shape.is_partial))


@dataclass
class _Delegation:
    node: syntax.Delegate
    outcome: Outcome
    # The numbers of those that may have run before it.
    after: frozenset[int]
    # What the object held when it had run, if it has a name.
    snapshot: Local | None

    def gives(self, key: str) -> bool:
        return key in self.outcome.type.space.properties and key not in self.outcome.missing

    def may_give(self, key: str) -> bool:
        return key in self.outcome.claims.space.properties and key not in self.outcome.missing


class Construction:
    def __init__(
        self, body: FunctionScope, span: Span, name: str, signature: types.Function, shape: templates.Shape | None
    ) -> None:
        self.body, self.name, self.signature, self.shape = body, name, signature, shape
        self.this = Local("this", span, signature.result, body.frame)
        # Its type with those of all its delegations, each of which has a claim on what a property may hold.
        self.required: Type = signature.result
        self.delegations: list[_Delegation] = []
        self.conflicts: dict[str, str] = {}
        self.conflict: Local | None = None
        self.missing: set[str] = set()
        self.has_this = False
        self._top_level: list[syntax.Node] = []

    def check(self, node: syntax.Function) -> tuple[typed.Expression, Outcome]:
        """Check a constructor's body, and that it leaves the object whole."""
        body, space = self.body, self.required.space
        assert isinstance(node.body, syntax.Block)
        body.construction, body.result = self, types.VOID
        body.scope.owner = Self(self.this)
        body.checker.constructions[self.this] = self
        parameters = [
            body.declare(parameter, of)
            for parameter, of in zip(node.parameters, self.signature.parameters, strict=True)
        ]
        origins = space.origins - {self.signature.result} if self.shape else space.origins
        keys = {key for key, property in space.properties.items() if not _comes_with_every_object(property)}
        body.flow = replace(body.flow, unset=body.flow.unset | origins | keys)
        self._top_level = written = node.body.statements
        split = max((at + 1 for at, statement in enumerate(written) if _delegates(statement)), default=0)
        lines = statements.sequence(body, written[:split])
        lines += self._reconcile(node.span)
        lines += statements.sequence(body, written[split:])
        lines.append(self.leave(node.span))
        generics, name = self.signature.generics, f"new {self.name}"
        made = typed.Function(
            node.span, types.OBJECT, name, body.frame, generics, [self.this, *parameters], lines, False
        )
        return made, Outcome(self.this.type, self.required, frozenset(self.missing))

    def delegate(self, node: syntax.Delegate) -> list[typed.Node]:
        """A delegation to another constructor, and what it sets."""
        body, span = self.body, node.span
        if body.loops or body.tries:
            raise GameError("a delegation cannot be in a loop or a `try`.", span)
        case, call = _chosen(body, node.constructor, node.arguments, span, self.signature.result)
        if types.built_in(call.result):
            raise GameError(f"`{case.name}` is built in, and cannot be delegated to.", span)
        outcome = _outcome(case, call)
        this: typed.Expression = typed.read(self.this, span)
        if not satisfies(self.signature.result, call.result):
            this = typed.Operation(span, this.type, "widen(A, B)", [this, typed.reified(call.result, span)])
        lines: list[typed.Node] = [call.of(_code(body, case, span), this)]
        snapshot = None
        if node.name:
            if earlier := [
                delegation.node.name
                for delegation in self.delegations
                if delegation.node.name and delegation.node.name.name == node.name.name
            ]:
                raise declared_twice(node.name.name, node.name.span, earlier[0].span)
            if node in self._top_level:
                snapshot = body.temporary(types.OBJECT, span)
                copy = typed.Operation(span, types.OBJECT, "vars(A).copy()", [typed.read(self.this, span)])
                lines.append(typed.Declare(span, snapshot, copy))
        self.delegations.append(delegation := _Delegation(node, outcome, body.flow.delegated, snapshot))
        if not satisfies(self.required, outcome.claims):
            self.required = types.both(self.required, outcome.claims)
        space = outcome.type.space
        if node in self._top_level and not satisfies(self.this.type, outcome.type):
            wider = types.both(self.this.type, outcome.type)
            self.this.find_type = lambda: wider
        given = {key for key in space.properties if delegation.gives(key)}
        owed = {key for key in outcome.missing if not any(self.delegations[at].gives(key) for at in delegation.after)}
        unset = (body.flow.unset | owed) - given - space.origins
        body.flow = replace(body.flow, unset=unset, delegated=body.flow.delegated | {len(self.delegations) - 1})
        return lines

    def _reconcile(self, span: Span) -> list[typed.Node]:
        body, this = self.body, typed.read(self.this, span)
        for delegation in self.delegations:
            for key, given in delegation.outcome.claims.space.properties.items():
                if delegation.may_give(key):
                    wanted = self.required.space.properties.get(key, given).type
                    name = delegation.node.constructor.span.text
                    if rivals := [
                        self.delegations[at] for at in sorted(delegation.after) if self.delegations[at].may_give(key)
                    ]:
                        self.conflicts[key] = f"both `{rivals[0].node.constructor.span.text}` and `{name}` assign it"
                    elif not satisfies(given.type, wanted):
                        self.conflicts.setdefault(key, f"`{name}` gives it `{given.type}`, but it must be `{wanted}`")
        lines: list[typed.Node] = []
        if self.conflicts:
            keys = typed.constant(tuple(self.conflicts), types.OBJECT, span)
            lines += [*self._declare_conflict(span), typed.Operation(span, types.VOID, "forget(A, B)", [this, keys])]
        defaults = self.shape.keys_with_values() if self.shape else []
        if self.shape and self.shape.defaults and defaults:
            for key in defaults:
                _check_value(self.shape.members[key], self.required, key)
            call = calls.Checked(span, list(self.shape.generics), [], types.VOID)
            lines.append(call.of(body.read(self.shape.defaults, span), this))
        body.flow = replace(body.flow, unset=(body.flow.unset | self.conflicts.keys()) - set(defaults))
        self.has_this = True
        return lines

    def _declare_conflict(self, span: Span) -> list[typed.Node]:
        named: dict[str, typed.Expression] = {}
        for delegation in self.delegations:
            if delegation.node.name and delegation.snapshot:
                given = delegation.outcome.type.space.properties
                keys = tuple(
                    key for key in self.conflicts if delegation.gives(key) and self.body.scope.home.sees(given[key])
                )
                of = types.record("object", {key: given[key].type for key in keys})
                operands = [
                    typed.constant(keys, of, span),
                    typed.reified(of, span),
                    typed.read(delegation.snapshot, span),
                ]
                named[delegation.node.name.name] = typed.Operation(span, of, "excerpt(A, B, C)", operands)
        value = functions.record("object", named, span)
        self.conflict = self.body.temporary(value.type, span)
        return [typed.Declare(span, self.conflict, value)]

    def leave(self, span: Span) -> typed.Node:
        """Refuse to return with anything unset."""
        flow, properties = self.body.flow, self.required.space.properties
        unset = flow.unset if flow.is_reachable else frozenset()
        if origins := sorted(
            (origin for origin in unset if isinstance(origin, Named)),
            key=lambda candidate: -len(candidate.space.origins),
        ):
            hint = "" if types.built_in(origins[0]) else f"Begin with `delegate {origins[0].definition.name}(…);`."
            raise GameError(f"`{self.name}` does not give its object the origin `{origins[0]}`.", span, hint)
        if flow.is_reachable and not self.has_this:
            raise GameError("a constructor cannot return before its last delegation.", span)
        for key, property in properties.items():
            if key not in unset:
                continue
            is_seen = self.body.scope.home.sees(property)
            if key in self.conflicts:
                problem = f"`{property.name}` is in conflict: {self.conflicts[key]}"
                if not is_seen:
                    raise GameError(f"{problem}, and it is hidden from here, so that cannot be reconciled.", span)
                raise GameError(f"{problem}.", span, f"Settle it in `{self.name}`, with `this.{property.name} = …;`.")
            if property.is_partial and self.shape and self.shape.is_partial:
                self.missing.add(key)
            elif not is_seen:
                hint = "Delegate to a constructor that can see it."
                raise GameError(f"`{self.name}` cannot set `{property.name}`, which is hidden from here.", span, hint)
            else:
                hint = f"Write `this.{property.name} = …;`, or give the property a value where a template declares it."
                raise GameError(f"`{self.name}` does not set `{property.name}` on every path.", span, hint)
        return typed.Return(span, typed.read(self.this, span))


def _check_value(member: templates.Member, claims: Type, key: str) -> None:
    if (wanted := claims.space.properties.get(key)) and not satisfies(member.type(), wanted.type):
        message = f"`{member.node.name}` is `{member.type()}`, but with its delegations it must be `{wanted.type}`."
        raise GameError(message, member.node.span)


def _comes_with_every_object(property: types.Property) -> bool:
    return property.key in types.UNIVERSAL and satisfies(types.UNIVERSAL[property.key].type, property.type)


def _delegates(node: syntax.Node) -> bool:
    if isinstance(node, syntax.Declaration | syntax.Evaluate | syntax.Function):
        return False
    return isinstance(node, syntax.Delegate) or any(map(_delegates, syntax.children(node)))


def _chosen(
    body: FunctionScope, written: syntax.NamedType, arguments: list[syntax.Node], span: Span, expected: Type | None
) -> tuple[Case, calls.Checked]:
    symbol = body.scope.follow(written.path, "constructor")
    if not isinstance(symbol, Constructible) or not symbol.cases:
        raise GameError(f"`{symbol.name}` is not a constructor or a template.", written.span)
    cases = {case.name.rpartition(".")[2]: case for case in symbol.cases}
    site = calls.Site(body, symbol.name, span, written.arguments, arguments, expected)
    name, call = site.choose({name: case.signature() for name, case in cases.items()})
    return cases[name], call


def _outcome(case: Case, call: calls.Checked) -> Outcome:
    bindings = dict(zip(case.signature().generics, call.generics, strict=True))
    own = case.outcome()
    return Outcome(types.substitute(own.type, bindings), types.substitute(own.claims, bindings), own.missing)


def _code(body: FunctionScope, case: Case, span: Span) -> typed.Expression:
    return (
        body.read(case.holder, span) if case.holder else typed.constant(operations.construct_error, types.OBJECT, span)
    )


def new(body: FunctionScope, node: syntax.New, expected: Type | None) -> typed.Expression:
    """`new`, with the block that completes the object if there is one."""
    span = node.span
    case, call = _chosen(body, node.constructor, node.arguments, span, expected)
    of = call.result
    if not case.holder and types.built_in(of):
        if node.completion:
            raise GameError(f"`{case.name}` is built in, and cannot be extended.", span)
        if element := types.element_of(of):
            return typed.Operation(span, of, "A()", [typed.Reified(span, element, is_array_class=True)])
        return typed.Operation(span, of, "Map(A)", [typed.reified(of, span)])
    if not node.completion:
        if case.is_partial:
            hint = f"Complete it in place, with `new {case.name}(…) {{ … }}`, or delegate to it."
            raise GameError(f"`{case.name}` is partial, so it cannot be made by itself.", span, hint)
        return call.of(_code(body, case, span), typed.Operation(span, of, "Object(A)", [typed.reified(of, span)]))
    outcome = _outcome(case, call)
    shape, complete = templates.literal(body, node.completion, None, outcome.type)
    if unset := sorted(outcome.missing - shape.members.keys()):
        raise GameError(f"this does not set the partial property `{unset[0].partition('@')[0]}`.", span)
    for key, member in shape.members.items():
        _check_value(member, outcome.claims, key)
    whole = shape.definition.type
    begun = call.of(_code(body, case, span), typed.Operation(span, whole, "Object(A)", [typed.reified(whole, span)]))
    return typed.Operation(span, whole, "A(d + 1, B)", [complete, begun])
