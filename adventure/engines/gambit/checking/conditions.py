"""Conditions and arms, and what each shows about the types of the values that it tests."""

from __future__ import annotations

from collections.abc import Iterator

from adventure.engines.gambit.checking import expressions, typed, types, value_tests
from adventure.engines.gambit.checking.conversions import Lets, chosen, converted, misfit, only, settled, tested_type
from adventure.engines.gambit.checking.scopes import Flow, Known, Scope, joined, known_either_way
from adventure.engines.gambit.checking.typed import Constant, Expression, Operation, ValueTest
from adventure.engines.gambit.checking.types import BOOLEAN, NONE, Type, is_subtype
from adventure.engines.gambit.syntax import tree as syntax
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.source import Span
from adventure.engines.toolkit.wording import listed

# A test, what is known if it passes, and what is known if it fails.
Condition = tuple[Expression, Known, Known]


def condition(scope: Scope, node: syntax.Node) -> Condition:
    """A test, with what is known when it passes and when it fails."""
    scope.depth += 1
    expressions.check_depth(scope, node.span)
    found = _condition(scope, node)
    scope.depth -= 1
    return found


def _condition(scope: Scope, node: syntax.Node) -> Condition:
    match node:
        case syntax.Prefixed(operator="not" | "!"):
            test, passing, failing = condition(scope, node.operand)
            return Operation(node.span, BOOLEAN, "not", [test]), failing, passing
        case syntax.Operation(operator="and"):
            left, scope.flow.known, failed = condition(scope, node.left)
            right, passing, failing = condition(scope, node.right)
            return Operation(node.span, BOOLEAN, "and", [left, right]), passing, known_either_way(failed, failing)
        case syntax.Operation(operator="or"):
            left, passed, scope.flow.known = condition(scope, node.left)
            right, passing, failing = condition(scope, node.right)
            return Operation(node.span, BOOLEAN, "or", [left, right]), known_either_way(passed, passing), failing
        case syntax.Operation() if node.operator in value_tests.COMPARISONS:
            return _comparison(scope, node)
    test = expressions.value(scope, node)
    if test.type is types.ANY:
        test = Operation(test.span, BOOLEAN, "truth of anything", [test])
    if is_subtype(test.type, BOOLEAN):
        return test, dict(scope.flow.known), dict(scope.flow.known)
    if not is_subtype(NONE, tested_type(test)):
        error = misfit(test, "a condition must be a Boolean or an optional")
        error.hint = "Compare it with something, as in `#cards > 0` or `n != 0`."
        raise error
    return _having(scope, test, typed.Not(typed.Compare("==", Constant(test.span, NONE, None))), node.span)


def _having(
    scope: Scope, subject: Expression, value_test: ValueTest, span: Span, effects: int | None = None
) -> Condition:
    """*effects* is their count when the subject was read. After another, the subject may be out of date."""
    passing, failing = value_tests.split(subject.type, value_test)
    if effects not in (None, scope.effects):
        passing = failing = subject.type
    return (
        value_tests.tested(subject, value_test, span),
        scope.knowing(subject, passing),
        scope.knowing(subject, failing),
    )


def _comparison(scope: Scope, node: syntax.Operation) -> Condition:
    operator, left, right = node.operator, node.left, node.right
    is_plain = not isinstance(right, syntax.Prefixed | syntax.Operation) or right.operator not in "!|"
    is_open = isinstance(left, syntax.Selector) or expressions.needs_context(scope, left)
    if operator in ("==", "!=") and is_plain and is_open and not isinstance(right, syntax.Literal | syntax.ListOf):
        # The other side goes first, and says what is meant.
        left, right = right, left
    if (
        expressions.needs_context(scope, left)
        and is_plain
        and not (operator == "is" and value_tests.is_type(scope, right))
    ):
        other = expressions.value(scope, right)
        wanted = expressions.as_items(other, "`in` needs")[1] if operator == "in" else other.type
        subject = expressions.value(scope, left, wanted)
        subject = subject if wanted is types.NEVER else converted(subject, wanted)
    else:
        subject = expressions.value(scope, left)
    if operator == "in" or (operator == "is" and not isinstance(right, syntax.ListOf)):
        subject = only(subject)
    effects, type = scope.effects, tested_type(subject)
    if operator[0] in "<>":
        if subject.type is types.ANY and not is_subtype(bound := expressions.value(scope, right).type, types.NUMBER):
            subject = settled(subject, bound)
        subject = value_tests.ordered(subject, operator)
        type = subject.type
    return _having(scope, subject, value_tests.read_value_test(scope, operator, right, type), node.span, effects)


class Arms:
    """Goes through the arms of an `if` or a `match`, with the scope as it is at the start of each."""

    def __init__(self, scope: Scope, node: syntax.Arms) -> None:
        self.scope = scope
        self.node = node
        self.lets = Lets()
        self.subject = node.subject and only(expressions.value(scope, node.subject))
        # The cases that no arm takes.
        self.missing: list[str] = []

    def __iter__(self) -> Iterator[tuple[Expression, syntax.Body]]:
        scope, subject, node = self.scope, self.subject, self.node
        kept, effects, depth = subject and self.lets.keep(subject), scope.effects, scope.depth
        left = subject.type if subject else types.NEVER
        ends: list[Flow] = []
        seen: list[ValueTest] = []
        for head, body in node.arms:
            scope.depth += 1
            if subject and kept:
                seen.append(value_tests.read_value_test(scope, ":", head, tested_type(subject)))
                taken, left = value_tests.split(left, seen[-1])
                test = value_tests.tested(kept, seen[-1], head.span)
                passing, failing = (
                    scope.knowing(subject, type if effects == scope.effects else subject.type) for type in (taken, left)
                )
            else:
                test, passing, failing = condition(scope, head)
            rest, scope.flow = scope.flow.knowing(failing), scope.flow.knowing(passing)
            before = scope.effects
            yield test, body
            effects += scope.effects - before
            ends.append(scope.flow)
            scope.flow = rest
        if node.otherwise is not None:
            yield Constant(node.span, BOOLEAN, True), node.otherwise
        else:
            self.missing = ["the case that no condition holds"]
            if subject:
                self.missing = value_tests.uncovered(subject.type, seen, scope.checker.budget)
            scope.flow.is_reached &= bool(self.missing)
        scope.flow, scope.depth = joined([*ends, scope.flow]), depth


def arms_as_value(scope: Scope, node: syntax.Arms, expected: Type | None) -> Expression:
    """A `match` or an `if` whose arms each give a value."""
    arms, values = Arms(scope, node), []
    for test, body in arms:
        if len(body) != 1:
            hint = "Use the `match` or `if` as a statement, or move the work into a function."
            raise GameError("each arm must be one value here.", body[0].span if body else node.span, hint)
        found = expressions.value(scope, body[0], expected)
        values.append((test, converted(found, expected) if expected else found))
    if arms.missing or not values:
        message = f"this has no value for {listed(arms.missing[:10] or ['any case'], 'or')}."
        raise GameError(message, node.span, "Add an arm, or `else: …`.")
    tests, results = zip(*values, strict=True)
    return arms.lets.around(chosen(list(zip(tests, expressions.with_members(list(results)), strict=True)), node.span))
