"""Selectors, and how each finds its entities.

Tests on fixed properties never scan. Those for one value are the keys of an index, and others with constant values
decide who enters it. What is left of them is remembered by its values. Only tests on state are made every time.
"""

from __future__ import annotations

from adventure.engines.gambit.checking import properties, typed, types, value_tests
from adventure.engines.gambit.checking.conversions import Lets, all_of
from adventure.engines.gambit.checking.declarations import Declarations
from adventure.engines.gambit.checking.scopes import Scope
from adventure.engines.gambit.checking.typed import Compare, Constant, Expression, Test
from adventure.engines.gambit.checking.types import BOOLEAN, NONE, Entity
from adventure.engines.gambit.syntax import tree as syntax
from adventure.engines.toolkit.errors import GameError, did_you_mean
from adventure.engines.toolkit.source import Span

_TESTS = "Tests look like `suit: HEART`, `in_play` and `coins >= 10`."
_SPACES = "For a comparison, put spaces around the `<`."


def in_lower_case(declared: Declarations, name: str) -> Entity | None:
    """The entity whose name this is in lower case, if any."""
    for word, entity in declared.types.items():
        if isinstance(entity, Entity) and name in (word.lower(), word[0].lower() + word[1:]):
            return entity
    return None


def entity_of(declared: Declarations, node: syntax.Selector, scope: Scope | None = None) -> Entity:
    """The entity that a selector names. Raises GameError."""
    name = node.entity.name
    if isinstance(exact := declared.types.get(name), Entity):
        return exact
    if name in declared.constants or (scope and name in scope.flow.variables):
        hint = f"{_SPACES} To test an entity, write `{name} is Entity<…>`."
        raise GameError(f"`{name}` is a variable here, not an entity.", node.entity.span, hint)
    if entity := in_lower_case(declared, name):
        return entity
    entities = [word for word, kind in declared.types.items() if isinstance(kind, Entity)]
    raise GameError(f"there is no entity `{name}`.", node.entity.span, did_you_mean(name, entities) or _SPACES)


def read_tests(scope: Scope, node: syntax.Selector) -> list[Test]:
    """The tests between a selector's brackets."""
    entity, tests = entity_of(scope.declared, node), []
    for test in node.tests:
        match test:
            case syntax.Named(_, name, value):
                operator = ":"
            case syntax.Operation(_, operator, syntax.Name() as name, value) if operator in value_tests.COMPARISONS:
                pass
            case (syntax.Name() as name) | syntax.Prefixed(_, "!" | "not", syntax.Name() as name):
                tests.append(_bare_test(scope, entity, name, test))
                continue
            case _:
                raise GameError("this is not a test of a property.", test.span, _TESTS)
        property = properties.of_entity(scope, entity, name)
        if operator[0] in "<>":
            value_tests.ordered(Expression(name.span, property.type), operator)
        tests.append(Test(test.span, property, value_tests.read_value_test(scope, operator, value, property.type)))
    return tests


def _bare_test(scope: Scope, entity: Entity, name: syntax.Name, test: syntax.Node) -> Test:
    property = properties.of_entity(scope, entity, name)
    value_test: typed.ValueTest = Compare("==", Constant(name.span, BOOLEAN, True))
    if types.is_subtype(NONE, property.type):
        value_test = typed.Not(Compare("==", Constant(name.span, NONE, None)))
    elif property.type is not BOOLEAN:
        raise GameError(f"`{name.name}` is {types.described(property.type)}, so it needs a test.", name.span, _TESTS)
    return Test(test.span, property, value_test if test is name else typed.Not(value_test))


def passes(entity: Expression, tests: list[Test]) -> list[Expression]:
    """For each test, the expression for whether the entity passes it."""
    return [
        value_tests.tested(
            typed.Read(test.span, test.property.type, test.property, [entity]), test.value_test, test.span
        )
        for test in tests
    ]


def selection(scope: Scope, entity: Entity, tests: list[Test], span: Span) -> Expression:
    """The entities that pass the tests, found by an index as far as the tests allow."""
    scope.needs |= typed.Needs.STATE
    lets, type = Lets(), types.ListOf(entity)
    each = typed.Local(span, entity, typed.Variable("", entity, span))
    keyed: list[tuple[typed.Property, Expression]] = []
    entering, remembered, dynamic, values = list[Test](), list[Test](), list[Test](), list[Expression]()
    for test in tests:
        comparisons = list(value_tests.comparisons_in(test.value_test))
        for comparison in comparisons:
            comparison.operand = lets.keep(comparison.operand)
        varying = [comparison.operand for comparison in comparisons if not isinstance(comparison.operand, Constant)]
        if test.property.kind != "fixed" or test.property.waits_for_the_game or _tests_entities(test.value_test):
            dynamic.append(test)
        elif isinstance(test.value_test, Compare) and test.value_test.operator == "==" and _is_key(test.property.type):
            if _is_key(test.value_test.operand.type):
                keyed.append((test.property, test.value_test.operand))
            else:
                dynamic.append(test)
        elif not varying:
            entering.append(test)
        elif all(_is_key(operand.type) for operand in varying):
            remembered.append(test)
            values += varying
        else:
            dynamic.append(test)
    keyed.sort(key=lambda pair: pair[0].name)
    keys, key_values = tuple(property for property, _ in keyed), [value for _, value in keyed]
    index = typed.Index(entity, keys, each.variable, all_of(passes(each, entering), span) if entering else None)
    index = scope.checker.program.indexes.setdefault((entity, keys, *(test.span.text for test in entering)), index)
    found: Expression = typed.Lookup(span, type, index, key_values)
    if remembered:
        found = typed.Each(span, type, each.variable, found, all_of(passes(each, remembered), span), each)
        found = typed.Remembered(span, type, entity, [*key_values, *values], found)
    if dynamic:
        found = typed.Each(span, type, each.variable, found, all_of(passes(each, dynamic), span), each)
    return typed.Selection(span, type, entity, tests, lets.around(found))


def _tests_entities(value_test: typed.ValueTest) -> bool:
    if isinstance(value_test, typed.Either):
        return _tests_entities(value_test.one) or _tests_entities(value_test.other)
    return (
        _tests_entities(value_test.value_test)
        if isinstance(value_test, typed.Not)
        else bool(getattr(value_test, "tests", None))
    )


def _is_key(type: types.Type) -> bool:
    # To a Python dictionary, true is 1.
    mixes_truth_and_number = types.overlaps(type, BOOLEAN) and types.overlaps(type, types.NUMBER)
    return not types.is_changeable(type) and not mixes_truth_and_number
