"""The state of the checker inside one function, and how a value is made to fit a type."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.source import Span
from adventure.engines.wickit.checking import expressions, inference, type_expressions, typed
from adventure.engines.wickit.checking.flow import Flow
from adventure.engines.wickit.checking.symbols import Frame, Local, Scope, Variable, refuse_operator
from adventure.engines.wickit.library import numbers, types
from adventure.engines.wickit.library.satisfaction import mismatch, satisfies
from adventure.engines.wickit.library.types import Type
from adventure.engines.wickit.syntax import tree as syntax

if TYPE_CHECKING:
    from adventure.engines.wickit.checking.checker import Checker
    from adventure.engines.wickit.checking.constructors import Construction


NULL_HINT = "Check it with `!= null` first. A check holds for a local or a parameter, so copy a property into a `var`."
CASE_HINT = "A switch function is not one function. Name one of its cases, as in `f.first`."


@dataclass(eq=False)
class Enclosing:
    """A statement that can be jumped to or through."""

    # "loop", "switch", "label" or "finally".
    kind: str
    labels: tuple[str, ...] = ()
    # For a `finally`: the names that may be assigned on the way through.
    assigns: frozenset[str] = frozenset()
    target: typed.Target = field(default_factory=typed.Target)
    breaks: list[Flow] = field(default_factory=list)
    continues: list[Flow] = field(default_factory=list)


class FunctionScope:
    def __init__(self, checker: Checker, scope: Scope, frame: Frame, flow: Flow) -> None:
        self.checker, self.scope, self.frame, self.flow = checker, scope, frame, flow
        # None while it is inferred from `returns`.
        self.result: Type | None = None
        self.returns: list[typed.Return] = []
        self.construction: Construction | None = None
        self.enclosing: list[Enclosing] = []
        self.loops = self.tries = 0
        self.assigned: list[str] = []

    def resolve(self, node: syntax.Node) -> Type:
        """The type that is written here."""
        return type_expressions.resolve(self.checker, node, self.scope)

    def check(self, node: syntax.Node, expected: Type | None = None) -> typed.Expression:
        """*expected* only guides it. It may be void."""
        try:
            self.checker.budget.check()
            return expressions.check(self, node, expected)
        except GameError as error:
            error.span = error.span or node.span
            raise

    def value(self, node: syntax.Node, expected: Type | None = None) -> typed.Expression:
        """Check an expression that must not be `void`."""
        found = self.check(node, expected)
        if found.type is types.VOID:
            raise GameError("this is `void`, so it has no value to use.", node.span)
        return found

    def inferred(self, node: syntax.Node, name: str, expected: Type | None = None) -> typed.Expression:
        """A first value that gives a variable its type."""
        found = self.value(node, expected)
        if found.type is types.NULL:
            raise GameError(
                f"the type of `{name}` cannot be told from `null`.", node.span, f"Write it: `{name}: Int? = null`."
            )
        return found

    def expect(self, node: syntax.Node, wanted: Type, what: str) -> typed.Expression:
        """Check an expression, and convert it to a type."""
        return self.fit(self.value(node, wanted), wanted, what)

    def fit(self, found: typed.Expression, wanted: Type, what: str) -> typed.Expression:
        """Convert a value to a type. Raises GameError, saying why it does not satisfy it."""
        if found.type is wanted:
            return found
        with self.checker.at(found.span):
            if fitted := converted(found, wanted):
                return fitted
            why, hint = mismatch(found.type, wanted), ""
        number = numbers.number_of(types.present(wanted))
        if number and number.type is types.present(wanted) and numbers.number_of(found.type):
            hint = f"To narrow a number, use `.to{number.name}()`."
        elif found.type is types.CHAR and types.present(wanted) is types.STRING:
            hint = "To make a `String` of it, use `.toString()`."
        elif found.type.space.is_switch and types.present(wanted).space.signature:
            hint = CASE_HINT
        elif isinstance(found.type, types.Optional) and satisfies(types.present(found.type), wanted):
            hint = NULL_HINT
        raise GameError(f"{what} must be `{wanted}`, but this is `{found.type}`{why and ': '}{why}.", found.span, hint)

    @contextmanager
    def nested_scope(self) -> Iterator[None]:
        """Locals that are declared inside this end with it."""
        outer, self.scope = self.scope, self.scope.inner()
        try:
            yield
        finally:
            # What was learnt of its locals would otherwise pile up through a long function.
            for symbol in self.scope.names.values():
                if isinstance(symbol, Local):
                    self.flow = self.flow.assigning(symbol)
            self.scope = outer

    def declare(self, node: syntax.Variable, of: Type) -> Local:
        """A new local, in the innermost scope."""
        refuse_operator(node)
        local = Local(node.name, node.span, of, self.frame, self.loops > 0)
        local.is_reassigned, local.is_assigned_by_nested = node.is_reassigned, node.is_assigned_by_nested
        self.scope.add(local)
        return local

    def temporary(self, of: Type, span: Span) -> Local:
        """A local with no name, for a value that is used twice."""
        return Local("", span, of, self.frame)

    def kept(self, value: typed.Expression, effects: list[typed.Expression]) -> typed.Read:
        """Work a value out once, among the *effects*, so that it can be used twice."""
        place = typed.read(self.temporary(value.type, value.span), value.span)
        effects.append(typed.Store(value.span, value.type, place, value))
        return place

    def place(self, variable: Variable, span: Span) -> typed.Read:
        """A variable to read or assign. One of an outer function is noted as captured."""
        if isinstance(variable, Local) and variable.frame is not self.frame:
            variable.is_captured = True
        return typed.read(variable, span)

    def read(self, variable: Variable, span: Span) -> typed.Expression:
        """A variable's value, with its narrowed type. Raises GameError if it may be unset."""
        found = self.place(variable, span)
        if isinstance(variable, Local):
            if variable in self.flow.unset and self.flow.is_reachable:
                raise GameError(f"`{variable.name}` may not have a value yet.", span)
            if variable.may_be_unset:
                name = typed.constant(variable.name, types.STRING, span)
                return typed.Operation(span, found.type, "unset(B) if A is UNSET else A", [found, name])
            found.type = self.flow.known.get(variable, found.type)
        return found


def converted(found: typed.Expression, wanted: Type) -> typed.Expression | None:
    """The value as it is if it satisfies the type, or else converted, if it is one of the few that convert."""
    if satisfies(found.type, wanted):
        return found
    span = found.span
    if number := numbers.number_of(types.present(found.type)):
        heads = set(type_expressions.heads(types.unfolded(wanted)))
        wider = next(
            (candidate for candidate in numbers.NUMBERS if candidate.type in heads and candidate.holds(number)), None
        )
        if wider and types.may_be_null(found.type):
            operands = [found, typed.constant(wider.of, types.OBJECT, span)]
            found = typed.Operation(span, types.optional(wider.type), "None if (X := A) is None else B(X)", operands)
        elif wider:
            found = widened(found, wider)
        return found if satisfies(found.type, wanted) else None
    if types.can_hold_null(found.type) and not types.may_be_null(found.type) and satisfies(types.OBJECT, wanted):
        # Any object will do, so all that is left to check of a type parameter's value is that it is not null.
        return typed.Operation(span, wanted, "cast(A, B)", [found, typed.reified(wanted, span)])
    signature, goal = types.signature_of(found.type), types.present(wanted).space.signature
    if not signature or not goal or goal.generics:
        return None
    if signature.generics:
        if (arguments := inference.for_signature(signature, goal)) is None:
            return None
        of = signature.given(arguments)
        operands = [found, *(typed.reified(kind, span) for kind in (of, *arguments))]
        return typed.Operation(span, of, "specialised(ALL)", operands) if satisfies(of, wanted) else None
    # An intersection of function types makes the extra arguments optional.
    extras = signature.parameters[goal.required :]
    if goal.required < len(goal.parameters) >= len(signature.parameters) and all(map(types.may_be_null, extras)):
        of = types.function(signature.parameters, signature.result, min(goal.required, signature.required))
        if satisfies(of, wanted) and all(map(satisfies, goal.parameters, signature.parameters)):
            return typed.Operation(
                span, of, "lenient(ALL)", [found, typed.reified(of, span), typed.reified(signature, span)]
            )
    return None


def widened(found: typed.Expression, number: numbers.Number) -> typed.Expression:
    """A number converted to a wider type."""
    if numbers.number_of(found.type) is number:
        return found
    if isinstance(found, typed.Constant):
        return typed.constant(number.of(found.value), number.type, found.span)
    convert = typed.constant(float if number is numbers.DOUBLE else number.of, types.OBJECT, found.span)
    return typed.Operation(found.span, number.type, "A(B)", [convert, found])


def common_type(one: Type, other: Type) -> Type:
    """The type of what may be either: the wider of two numbers, the more general of two types, or their union."""
    left, right = numbers.number_of(one), numbers.number_of(other)
    if left and right and (wider := numbers.widest(left, right)):
        return wider.type
    if types.may_be_null(one) or types.may_be_null(other) or not types.built_in(one):
        if satisfies(other, one):
            return one
        if satisfies(one, other):
            return other
    return types.either(one, other)
