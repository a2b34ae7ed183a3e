"""Calls: which overloads a call can reach, and routines as values."""

from __future__ import annotations

from itertools import product

from adventure.engines.gambit.checking import expressions, library, properties, specificity, structures, typed, types
from adventure.engines.gambit.checking.conversions import Lets, all_of, converted, fitted, given, quoted
from adventure.engines.gambit.checking.scopes import ANY_LIST, ANY_TRAIT, Scope
from adventure.engines.gambit.checking.specificity import Overload
from adventure.engines.gambit.checking.typed import Expression, Operation, Routine, Test
from adventure.engines.gambit.checking.types import (
    ANY,
    BOOLEAN,
    FUNCTION,
    NEVER,
    PROCEDURE,
    Type,
    described,
    is_subtype,
)
from adventure.engines.gambit.syntax import tree as syntax
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.source import Span
from adventure.engines.toolkit.wording import counted, listed


class _NoOverload(GameError):
    pass


def call(scope: Scope, node: syntax.Call) -> Expression:
    """A call of a routine, a built-in or a value, or the making of an entity or a structure."""
    callee, declared = node.callee, scope.declared
    if isinstance(callee, syntax.Name):
        if isinstance(kind := declared.types.get(callee.name), types.Entity):
            return structures.new_entity(scope, kind, node)
        if isinstance(kind, types.Structure):
            return structures.made(scope, kind, node.arguments, node.span)
    if named := next((argument for argument in node.arguments if isinstance(argument, syntax.Named)), None):
        if isinstance(callee, syntax.Name) and callee.name not in (*declared.routines, *library.NAMES):
            expressions.value(scope, callee)
        raise GameError("only an entity or a structure takes named values.", named.span, "Give them in order.")
    if isinstance(callee, syntax.Dot) and properties.is_shared(scope, callee.name.name):
        owners = [expressions.value(scope, written) for written in (callee.owner, *node.arguments)]
        return properties.shared(scope, owners, callee.name, node.span)
    if isinstance(callee, syntax.Name) and not _holds_a_routine(scope, callee.name):
        if callee.name in declared.routines:
            try:
                return _call_by_name(scope, callee.name, node)
            except _NoOverload as error:
                if callee.name not in library.NAMES or error.span != node.span:
                    raise
        if callee.name in library.NAMES:
            return library.call(scope, callee.name, node)
    return _call_value(scope, node)


def _holds_a_routine(scope: Scope, name: str) -> bool:
    variable = scope.flow.variables.get(name)
    held = variable.type if variable else None
    if name in library.YIELDING and name not in scope.declared.routines:
        if not variable and name in scope.declared.constants:
            held = scope.checker.constant(name).result
        if held is NEVER:
            return True
    return held is not None and is_subtype(FUNCTION, held)


def _call_by_name(scope: Scope, name: str, node: syntax.Call) -> Expression:
    every = scope.checker.overloads(name)
    overloads = [overload for overload in every if len(overload.types) == len(node.arguments)]
    if not overloads:
        counts = sorted({len(overload.types) for overload in every})
        takes = listed([*map(str, counts[:-1]), counted(counts[-1], "argument")], "or")
        message = f"`{name}` takes {takes}, but is given {len(node.arguments)}."
        raise _NoOverload(message, node.span, _choices(every))
    arguments = []
    for at, argument in enumerate(node.arguments):
        wanted = types.union(overload.types[at] for overload in overloads)
        value = converted(expressions.value(scope, argument, wanted), wanted)
        if len(overloads) == 1 and name not in library.NAMES:
            value = fitted(value, wanted, f"`{name}` needs")
        arguments.append(value)
    return _dispatch(scope, overloads, arguments, node.span)


def _choices(overloads: list[Overload]) -> str:
    some = listed(quoted(overload.node.span) for overload in overloads[:8])
    return f"There {'is' if len(overloads) == 1 else 'are'} {some}."


def _facts(value: Expression) -> list[Test]:
    """What an argument's own text shows about it."""
    match value:
        case Operation(name="only", operands=[typed.Selection(tests=tests), _]):
            return tests
        case typed.Make():
            return [
                Test(argument.span, property, typed.Compare("==", argument))
                for property, argument in value.values.items()
            ]
    return []


def _dispatch(scope: Scope, overloads: list[Overload], arguments: list[Expression], span: Span) -> Expression:
    checker, name = scope.checker, overloads[0].node.name.name
    if unknown := next((argument for argument in arguments if argument.type is NEVER), None):
        return unknown
    _check_types_are_taken(scope, overloads, arguments, span)
    checker.budget.spend(len(overloads))
    guards = {overload: checker.guard_of(overload) for overload in overloads}
    facts = [_facts(argument) for argument in arguments]
    possible, certain = [], []
    for overload in overloads:
        pairs = list(zip(arguments, overload.types, facts, overload.tests, strict=True))
        if all(
            types.overlaps(argument.type, type) and not checker.specificity.excludes(*tests)
            for argument, type, *tests in pairs
        ):
            possible.append(overload)
            if all(
                is_subtype(argument.type, type) and checker.specificity.implies(*tests)
                for argument, type, *tests in pairs
            ):
                certain.append(overload)
    if not possible:
        raise GameError(f"no overload of `{name}` matches these arguments.", span, _choices(overloads))
    beaten = {
        overload: {other for other in possible if checker.specificity.beats(overload, other)} for overload in possible
    }
    _check_for_ties(certain, beaten, span)

    routines = [checker.body_of(overload) for overload in possible]
    for overload, routine in zip(possible, routines, strict=True):
        scope.uses(routine)
        scope.uses(guards[overload] or routine)
        if not routine.is_pure:
            scope.effect(span, f"call the procedure `{name}`")
            scope.change(routine.changes)
    result = types.union(routine.result for routine in routines)
    if types.NOTHING in types.options_of(result):
        result = types.NOTHING
    if len(possible) == 1 and certain:
        return typed.Call(span, result, routines[0], arguments)
    lets = Lets()
    arguments = [lets.keep(argument) for argument in arguments]
    matches = [_matches(overload, guards[overload], arguments, span) for overload in possible]
    beats = [{at for at, other in enumerate(possible) if other in beaten[overload]} for overload in possible]
    return lets.around(typed.Dispatch(span, result, routines, matches, beats, arguments))


def _check_types_are_taken(scope: Scope, overloads: list[Overload], arguments: list[Expression], span: Span) -> None:
    for kinds in product(*(types.options_of(argument.type) for argument in arguments)):
        scope.checker.budget.spend(10 * len(overloads))
        if not any(all(map(_takes, overload.types, kinds)) for overload in overloads):
            message = f"no overload of `{overloads[0].node.name.name}` takes {listed(map(described, kinds))}."
            raise _NoOverload(message, span, _choices(overloads))


def _takes(parameter: Type, argument: Type) -> bool:
    return is_subtype(argument, parameter) or (types.mentions(argument, ANY) and types.overlaps(argument, parameter))


def _check_for_ties(certain: list[Overload], beaten: dict[Overload, set[Overload]], span: Span) -> None:
    """It is a tie if two overloads are sure to match, and none that could match would beat all that are sure to."""
    if not any(set(certain) - {overload} <= losers for overload, losers in beaten.items()):
        best = [overload for overload in certain if not any(overload in beaten[other] for other in certain)]
        one, other, *_ = [*best, *(overload for overload in certain if overload not in best)]
        raise specificity.tie(one.node.span, other.node.span, span)


def _matches(overload: Overload, guard: Routine | None, arguments: list[Expression], span: Span) -> Expression:
    tests: list[Expression] = [
        Operation(span, BOOLEAN, "fits", [argument, given(type, span)])
        for argument, type in zip(arguments, overload.types, strict=True)
        if not is_subtype(argument.type, type)
    ]
    return all_of([*tests, typed.Call(span, BOOLEAN, guard, arguments)] if guard else tests, span)


def routine_value(scope: Scope, name: syntax.Name) -> Expression:
    """A routine's name used as a value, which stands for all its overloads."""
    checker = scope.checker
    overloads = checker.overloads(name.name)
    is_function = all(overload.node.is_function for overload in overloads)
    for count in sorted({len(overload.types) for overload in overloads}):

        def call_any(inner: Scope, count: int = count) -> Expression:
            inner.routine.parameters = [typed.Variable(f"({at})", ANY, name.span) for at in range(count)]
            arguments: list[Expression] = [
                typed.Local(name.span, ANY, parameter) for parameter in inner.routine.parameters
            ]
            return _dispatch(
                inner, [overload for overload in overloads if len(overload.types) == count], arguments, name.span
            )

        routine = checker.one_value(
            (name.name, count), name.name, name.span, "a function" if is_function else "", call_any
        )
        checker.program.callees.setdefault(name.name, {})[count] = routine
        scope.uses(routine)
    return typed.RoutineValue(name.span, FUNCTION if is_function else PROCEDURE, name.name)


def _call_value(scope: Scope, node: syntax.Call) -> Expression:
    callee = expressions.value(scope, node.callee)
    if callee.type is NEVER:
        return callee
    callee = fitted(callee, FUNCTION if scope.pure_as and callee.type is ANY else PROCEDURE, "a call needs")
    arguments = [expressions.value(scope, argument) for argument in node.arguments]
    for at, argument in enumerate(arguments):
        if isinstance(argument, typed.Selection):
            # The routine is not known, so a selector is a list only if some routine takes that list there.
            every = (overload for name in scope.declared.routines for overload in scope.checker.overloads(name))
            taken = {overload.types[at] for overload in every if len(overload.types) == len(arguments)}
            arguments[at] = converted(argument, types.union(taken))
    if callee.type is not FUNCTION:
        scope.effect(node.span, "call a procedure")
        fields = (f".{at + 1}" for field in scope.declared.fields for at in range(len(field.fields)))
        scope.change([*scope.declared.properties, *fields, ANY_LIST, ANY_TRAIT])
    return Operation(node.span, ANY, "call", [callee, *arguments])
