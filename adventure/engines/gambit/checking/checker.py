"""The checker: declarations in, a typed program out.

A routine is checked when it is first used, since its result's type is inferred. Some facts are needed before they
are known: what a recursive call gives, what `xs = []` will hold, what a loop changes. The checker goes on with the
least that it knows, notes what it learns later, and checks the whole program again until it learns nothing.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from adventure.engines.gambit.checking import expressions, statements, typed, types
from adventure.engines.gambit.checking.conversions import all_of, quoted
from adventure.engines.gambit.checking.declarations import Declarations, Notation
from adventure.engines.gambit.checking.scopes import Scope
from adventure.engines.gambit.checking.selectors import entity_of, passes, read_tests
from adventure.engines.gambit.checking.specificity import Overload, Specificity
from adventure.engines.gambit.checking.structures import draft
from adventure.engines.gambit.checking.typed import Expression, Needs, Program, Property, Routine, Variable
from adventure.engines.gambit.checking.types import NEVER, NOTHING, Type, described
from adventure.engines.gambit.syntax import tree as syntax
from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError, LimitError, declared_twice, did_you_mean, too_deeply_nested
from adventure.engines.toolkit.source import Span

_MOST_PASSES = 30


@dataclass
class Learnt:
    """What earlier passes found out."""

    routines: dict[object, tuple[Type, Needs, frozenset[str]]] = field(default_factory=dict)
    # By where each is declared.
    variables: dict[Span, Type] = field(default_factory=dict)
    tests: dict[syntax.Routine, list[list[typed.Test]]] = field(default_factory=dict)
    loops: dict[syntax.Node, set[str]] = field(default_factory=dict)


def check(declared: Declarations, budget: Budget) -> Program:
    """Check a program, as many times as it takes for what is inferred to settle. Raises GameError."""
    learnt, passes_left = Learnt(), _MOST_PASSES
    while True:
        checker = Checker(declared, learnt, budget)
        try:
            checker.check_all()
        except RecursionError:
            raise too_deeply_nested(checker.at) from None
        except GameError as error:
            # The fault may lie in what was assumed.
            if not checker.unsettled or isinstance(error, LimitError):
                error.span = error.span or checker.at
                raise
        if not checker.unsettled:
            return checker.program
        if not (passes_left := passes_left - 1):
            raise GameError("the type of this cannot be worked out.", checker.unsettled, "Does it contain itself?")


class Checker:
    def __init__(self, declared: Declarations, learnt: Learnt, budget: Budget) -> None:
        self.declared = declared
        self.learnt = learnt
        self.budget = budget
        self.program = Program(declared.start, declared.seats)
        self.specificity = Specificity(budget)
        self.at = declared.start
        # Where something was learnt too late for this pass.
        self.unsettled: Span | None = None
        self._routines: dict[object, Routine] = {}
        self._unfinished: set[Routine] = set()
        self._used_early: set[Routine] = set()
        self._overloads: dict[syntax.Routine, Overload] = {}

    def check_all(self) -> None:
        """One pass over every declaration."""
        declared, program = self.declared, self.program
        program.entities = {name: kind for name, kind in declared.types.items() if isinstance(kind, types.Entity)}
        program.properties = [property for some in declared.properties_of.values() for property in some]
        program.properties += [
            property for some in declared.properties.values() for property in some if len(property.owners) > 1
        ]
        for name in declared.constants:
            self.constant(name)
        for formula in declared.formulas:
            self.formula(formula)
        for structure, fields in declared.fields.items():
            for field_name in fields:
                self.field_default(structure, field_name)
        for notation in declared.notations:
            self.notation(notation)
        for name in declared.routines:
            self._check_overloads(self.overloads(name))
        mains = declared.routines.get("main", [])
        if not (main := next((node for node in mains if not node.parameters), None)):
            if mains:
                raise GameError("`main` takes no parameters.", mains[0].span, "The players are in `game.players`.")
            hint = did_you_mean("main", declared.routines) and "Is its name misspelt?"
            raise GameError("this game has no `main`.", declared.start, hint or "Play begins at `main() { … }`.")
        program.main = self.body_of(self._overloads[main])

    def routine(
        self, key: object, name: str, span: Span, pure_as: str, fill: Callable[[Scope], list[typed.Statement]]
    ) -> Routine:
        """Check a routine, once. While that is under way, it is what the last pass found it to be."""
        if routine := self._routines.get(key):
            if routine in self._unfinished:
                self._used_early.add(routine)
            return routine
        self._routines[key] = routine = Routine(name, span, is_pure=bool(pure_as))
        assumed = self.learnt.routines.get(key, (NEVER, Needs.NOTHING, frozenset()))
        routine.result, routine.needs, routine.changes = assumed
        self._unfinished.add(routine)
        scope = Scope(self, routine, pure_as)
        routine.body = fill(scope)
        changes = frozenset(part for part in scope.changes if not pure_as and not part.startswith("$"))
        self.learnt.routines[key] = found = _result(scope), scope.needs, changes
        routine.result, routine.needs, routine.changes = found
        routine.never_returns = not scope.returns and not scope.flow.is_reached
        if routine in self._used_early and found != assumed:
            self.unsettled = span
        self._unfinished.remove(routine)
        self.program.routines.append(routine)
        return routine

    def one_value(
        self, key: object, name: str, span: Span, pure_as: str, work_out: Callable[[Scope], Expression]
    ) -> Routine:
        """A routine whose whole body gives one value."""
        return self.routine(key, name, span, pure_as, lambda scope: [statements.returning(scope, work_out(scope))])

    def once(
        self, key: object, name: str, span: Span, pure_as: str, work_out: Callable[[Scope], Expression]
    ) -> Routine:
        """A value that is worked out before the game begins."""
        if self._routines.get(key) in self._unfinished:
            raise GameError(f"`{name}` depends on itself.", self.at, "Work it out from other values.")
        is_new = key not in self._routines
        routine = self.one_value(key, name, span, pure_as, work_out)
        if is_new:
            self.program.constants.append(routine)
        return routine

    def constant(self, name: str) -> Routine:
        """The routine that works out a top-level constant."""
        node = self.declared.constants[name]

        def work_out(scope: Scope) -> Expression:
            assert node.value
            if node.stated is None:
                return expressions.value(scope, node.value)
            scope.must_return = self.declared.type_named(node.stated)
            return expressions.value_as(scope, node.value, scope.must_return, f"`{name}` holds")

        return self.once(node, name, node.target.span, "", work_out)

    def formula(self, of: Property) -> Routine | None:
        """The routine that works out a trait or a property's default, if it has one."""
        if of not in self.declared.formulas:
            return None
        names, node = self.declared.formulas[of]

        def work_out(scope: Scope) -> Expression:
            _take(scope, list(zip(names, of.owners, strict=True)))
            value = expressions.value_as(scope, node, of.type, f"`{of.name}` is")
            if of.kind == "fixed" and Needs.STATE in scope.needs:
                hint = "Make it a `trait`, or use only constants and fixed properties."
                raise GameError(f"`{of.name}` is fixed, so it cannot depend on the game's state.", node.span, hint)
            return value

        of.formula = self.one_value(of, of.name, of.span, "a trait" if of.kind == "trait" else "a default", work_out)
        return of.formula

    def field_default(self, structure: types.Structure, node: syntax.Field) -> Routine | None:
        """The routine that works out a field's default, if it has one."""
        if (default := node.default) is None:
            return None
        name, type = node.name.name, structure.fields[node.name.name]
        return self.one_value(
            node, name, node.span, "a default", lambda scope: expressions.value_as(scope, default, type, f"`{name}` is")
        )

    def notation(self, notation: Notation) -> Routine:
        """The routine that turns a notation's matched text into its value."""
        node, type = notation.node, notation.type

        def fill(scope: Scope) -> list[typed.Statement]:
            _take(scope, [(name, types.STRING) for name in node.names])
            scope.must_return = type
            body: list[typed.Statement] = []
            if "value" not in scope.flow.variables:
                start = draft(scope, type, node.span)
                variable = scope.declare(syntax.Name(node.span, "value"), start.type, is_plain=True)
                body.append(typed.Assign(node.span, typed.Local(node.span, start.type, variable), start))
            body += statements.body(scope, node.body)
            if scope.flow.is_reached:
                body += statements.body(scope, [syntax.Jump(node.span, "return")])
            if scope.needs:
                hint = "It runs before there is a game, so it can use only its text and constants."
                raise GameError("a notation cannot depend on the game's state.", node.span, hint)
            return body

        return self.routine(node, "notation", node.span, "a notation", fill)

    def overloads(self, name: str) -> list[Overload]:
        """The headings of the routines with this name."""
        return [self._overloads.get(node) or self._heading(node) for node in self.declared.routines[name]]

    def _heading(self, node: syntax.Routine) -> Overload:
        for parameter in node.parameters:
            if (
                isinstance(bare := parameter.stated, syntax.Name)
                and not parameter.name
                and bare.name not in self.declared.types
            ):
                raise GameError(
                    f"the parameter `{bare.name}` needs a type.", parameter.span, f"For example: `int {bare.name}`."
                )
        kinds = [
            entity_of(self.declared, parameter.stated) if isinstance(parameter.stated, syntax.Selector) else None
            for parameter in node.parameters
        ]
        stated = [
            kind or self.declared.type_named(parameter.stated)
            for kind, parameter in zip(kinds, node.parameters, strict=True)
        ]
        self._overloads[node] = Overload(node, stated, [[] for _ in stated], has_tests=any(kinds))
        return self._overloads[node]

    def guard_of(self, overload: Overload) -> Routine | None:
        """A function that says whether arguments of the right types pass the overload's selectors."""
        node = overload.node

        def work_out(scope: Scope) -> Expression:
            passing = []
            for at, variable in enumerate(_take_parameters(scope, overload)):
                if isinstance(selector := node.parameters[at].stated, syntax.Selector):
                    overload.tests[at] = read_tests(scope, selector)
                    passing += passes(typed.Local(selector.span, variable.type, variable), overload.tests[at])
            return all_of(passing, node.span)

        if not overload.has_tests:
            return None
        if self._routines.get((node, "tests")) in self._unfinished:
            # Through a trait, the tests may call these very overloads, before all of them are read.
            earlier = self.learnt.tests.get(node)
            self.unsettled = self.unsettled if earlier else node.span
            overload.tests = earlier or overload.tests
        guard = self.one_value((node, "tests"), node.name.name, node.span, "a selector", work_out)
        self.learnt.tests[node] = overload.tests
        return guard

    def body_of(self, overload: Overload) -> Routine:
        """An overload's routine, checked the first time that it is asked for."""
        node = overload.node

        def fill(scope: Scope) -> list[typed.Statement]:
            _take_parameters(scope, overload)
            return statements.body(scope, node.body)

        return self.routine(node, node.name.name, node.span, "a function" if node.is_function else "", fill)

    def _check_overloads(self, overloads: list[Overload]) -> None:
        first = overloads[0].node
        result: Type = NEVER
        for at, overload in enumerate(overloads):
            self.guard_of(overload)
            node, own = overload.node, self.body_of(overload).result
            self.at = node.span
            self.budget.spend(at)
            if twin := next(
                (earlier for earlier in overloads[:at] if self.specificity.are_twins(earlier, overload)), None
            ):
                message = f"`{node.name.name}` already has an overload with these parameters."
                raise GameError(message, node.span, f"The other is at {twin.node.span}.")
            both = types.union([result, own])
            if types.without(both, types.NONE) not in [
                types.without(given_type, types.NONE) for given_type in (result, own)
            ] or (NOTHING in types.options_of(both) and both is not NOTHING):
                message = (
                    f"this overload returns {described(own)}, but {quoted(first.span)} returns {described(result)}."
                )
                raise GameError(message, node.span, "Overloads must all return the same type.")
            result = both


def _take(scope: Scope, parameters: Sequence[tuple[syntax.Name | None, Type]]) -> list[Variable]:
    taken = []
    for name, type in parameters:
        if name and name.name in scope.flow.variables:
            raise declared_twice(name.name, name.span, scope.flow.variables[name.name].span)
        taken.append(scope.declare(name, type) if name else Variable("", type, scope.routine.span))
    scope.routine.parameters = taken
    return taken


def _take_parameters(scope: Scope, overload: Overload) -> list[Variable]:
    return _take(
        scope,
        [(parameter.name, type) for parameter, type in zip(overload.node.parameters, overload.types, strict=True)],
    )


def _result(scope: Scope) -> Type:
    routine = scope.routine
    given = [jump.value.type if jump.value else NOTHING for jump in scope.returns]
    result = types.union([*given, *([NOTHING] if scope.flow.is_reached or not given else [])])
    if result is not NOTHING and NOTHING in types.options_of(result):
        bare = next((jump.span for jump, type in zip(scope.returns, given, strict=True) if type is NOTHING), None)
        message = f"`{routine.name}` returns a value elsewhere, but {'not here' if bare else 'may end without one'}."
        raise GameError(message, bare or routine.span, "Return a value every time, even if it is `none`.")
    return scope.must_return or result
