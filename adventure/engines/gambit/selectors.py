"""Selectors, and how each finds its entities.

Tests on fixed properties never scan. Those for one value are the keys of an index, and others with constant values
decide who enters it. What is left of them is remembered by its values. Only tests on state are made every time.
"""

from __future__ import annotations

from adventure.engines.gambit import properties, shapes, syntax, typed, types
from adventure.engines.gambit.conversions import Lets, all_of
from adventure.engines.gambit.declarations import Declarations
from adventure.engines.gambit.scopes import Scope
from adventure.engines.gambit.typed import Compare, Constant, Expression, Test
from adventure.engines.gambit.types import BOOLEAN, NONE, Entity
from adventure.engines.toolkit.errors import GameError, did_you_mean
from adventure.engines.toolkit.source import Span

_TESTS = "Tests look like `suit: HEART`, `in_play` and `coins >= 10`."
_SPACES = "For a comparison, put spaces around the `<`."


def in_lower_case(declared: Declarations, name: str) -> Entity | None:
    for word, entity in declared.types.items():
        if isinstance(entity, Entity) and name in (word.lower(), word[0].lower() + word[1:]):
            return entity
    return None


def entity_of(declared: Declarations, node: syntax.Selector, scope: Scope | None = None) -> Entity:
    name = node.entity.name
    if isinstance(exact := declared.types.get(name), Entity):
        return exact
    if name in declared.constants or (scope and name in scope.flow.variables):
        hint = f"{_SPACES} To test an entity, write `{name} is Entity<…>`."
        raise GameError(f"`{name}` is a variable here, not an entity.", node.entity.span, hint)
    if entity := in_lower_case(declared, name):
        return entity
    entities = [word for word, one in declared.types.items() if isinstance(one, Entity)]
    raise GameError(f"there is no entity `{name}`.", node.entity.span, did_you_mean(name, entities) or _SPACES)


def read_tests(scope: Scope, node: syntax.Selector) -> list[Test]:
    entity, tests = entity_of(scope.declared, node), []
    for test in node.tests:
        match test:
            case syntax.Named(_, name, value):
                operator = ":"
            case syntax.Operation(_, operator, syntax.Name() as name, value) if operator in shapes.COMPARISONS:
                pass
            case (syntax.Name() as name) | syntax.Prefixed(_, "!" | "not", syntax.Name() as name):
                tests.append(_bare_test(scope, entity, name, test))
                continue
            case _:
                raise GameError("this is not a test of a property.", test.span, _TESTS)
        property = properties.of_entity(scope, entity, name)
        if operator[0] in "<>":
            shapes.ordered(Expression(name.span, property.type), operator)
        tests.append(Test(test.span, property, shapes.read_shape(scope, operator, value, property.type)))
    return tests


def _bare_test(scope: Scope, entity: Entity, name: syntax.Name, test: syntax.Node) -> Test:
    property = properties.of_entity(scope, entity, name)
    shape: typed.Shape = Compare("==", Constant(name.span, BOOLEAN, True))
    if types.is_subtype(NONE, property.type):
        shape = typed.Not(Compare("==", Constant(name.span, NONE, None)))
    elif property.type is not BOOLEAN:
        raise GameError(f"`{name.name}` is {types.described(property.type)}, so it needs a test.", name.span, _TESTS)
    return Test(test.span, property, shape if test is name else typed.Not(shape))


def passes(entity: Expression, tests: list[Test]) -> list[Expression]:
    return [
        shapes.tested(typed.Read(test.span, test.property.type, test.property, [entity]), test.shape, test.span)
        for test in tests
    ]


def selection(scope: Scope, entity: Entity, tests: list[Test], span: Span) -> Expression:
    scope.needs |= typed.Needs.STATE
    lets, type = Lets(), types.ListOf(entity)
    each = typed.Local(span, entity, typed.Variable("", entity, span))
    keyed: list[tuple[typed.Property, Expression]] = []
    entering, remembered, dynamic, values = list[Test](), list[Test](), list[Test](), list[Expression]()
    for test in tests:
        comparisons = list(shapes.comparisons_in(test.shape))
        for comparison in comparisons:
            comparison.operand = lets.keep(comparison.operand)
        varying = [one.operand for one in comparisons if not isinstance(one.operand, Constant)]
        if test.property.kind != "fixed" or test.property.waits_for_the_game or _tests_entities(test.shape):
            dynamic.append(test)
        elif isinstance(test.shape, Compare) and test.shape.operator == "==" and _is_key(test.property.type):
            is_key = _is_key(test.shape.operand.type)
            keyed += [(test.property, test.shape.operand)] * is_key
            dynamic += [test] * (not is_key)
        elif not varying:
            entering.append(test)
        elif all(_is_key(one.type) for one in varying):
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


def _tests_entities(shape: typed.Shape) -> bool:
    if isinstance(shape, typed.Either):
        return _tests_entities(shape.one) or _tests_entities(shape.other)
    return _tests_entities(shape.shape) if isinstance(shape, typed.Not) else bool(getattr(shape, "tests", None))


def _is_key(type: types.Type) -> bool:
    # To a Python dictionary, true is 1.
    mixes_truth_and_number = types.overlaps(type, BOOLEAN) and types.overlaps(type, types.NUMBER)
    return not types.is_changeable(type) and not mixes_truth_and_number
