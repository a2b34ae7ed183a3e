"""Checking expressions.

An expected type only settles what a member's name, an integer in a list or a notated value means. It is the
caller that makes the value fit.
"""

from __future__ import annotations

from adventure.engines.gambit.checking import (
    calls,
    choices,
    conditions,
    library,
    properties,
    selectors,
    typed,
    types,
    value_tests,
)
from adventure.engines.gambit.checking.conversions import converted, element_of, fitted, misfit, only, quoted
from adventure.engines.gambit.checking.scopes import Scope, known_either_way
from adventure.engines.gambit.checking.typed import Constant, Expression, Operation
from adventure.engines.gambit.checking.types import (
    ANY,
    INTEGER,
    NEVER,
    NOTHING,
    NUMBER,
    STRING,
    ListOf,
    Type,
    is_subtype,
)
from adventure.engines.gambit.checking.values import combined, type_of
from adventure.engines.gambit.syntax import tree as syntax
from adventure.engines.toolkit.errors import GameError, LimitError, did_you_mean
from adventure.engines.toolkit.source import Span
from adventure.engines.toolkit.wording import listed

# Python's own compiler recurses in C, over each operator in a chain and each arm of an `if`.
_DEEPEST = 1000


def value(scope: Scope, node: syntax.Node, expected: Type | None = None) -> Expression:
    """Check an expression that must give a value."""
    found = value_or_nothing(scope, node, expected)
    if found.type is NOTHING:
        raise GameError(f"{quoted(node.span)} gives no value.", node.span, "Make it a statement of its own.")
    return found


def value_as(scope: Scope, node: syntax.Node, wanted: Type, needs: str) -> Expression:
    """Check an expression, and make it fit a type."""
    return fitted(value(scope, node, wanted), wanted, needs)


def check_depth(scope: Scope, span: Span) -> None:
    """Charge for one node, and refuse an expression that is too deep."""
    scope.checker.at = span
    scope.checker.budget.spend(2)
    if scope.depth > _DEEPEST:
        message = f"this is more than {_DEEPEST:,} operators or arms deep."
        raise LimitError(message, span, "Split it into smaller parts.")


def value_or_nothing(scope: Scope, node: syntax.Node, expected: Type | None = None) -> Expression:
    """Check an expression, which may be a call that gives nothing."""
    scope.depth += 1
    check_depth(scope, node.span)
    found = _value(scope, node, expected)
    scope.depth -= 1
    types.check_size(types.size(found.type))
    return found


def _value(scope: Scope, node: syntax.Node, expected: Type | None) -> Expression:
    span = node.span
    match node:
        case syntax.Literal():
            if isinstance(node.value, str):
                scope.checker.budget.make_text(len(node.value))
            return Constant(span, type_of(node.value), node.value)
        case syntax.Name():
            return _name(scope, node, expected)
        case syntax.Dot():
            return properties.dot(scope, node)
        case syntax.Call():
            return calls.call(scope, node)
        case syntax.Selector():
            entity = selectors.entity_of(scope.declared, node, scope)
            return selectors.selection(scope, entity, selectors.read_tests(scope, node), span)
        case syntax.Notated():
            return _notated(scope, node, expected)
        case syntax.ListOf():
            wanted = types.elements_of(expected or NEVER)
            items = [value(scope, item, None if wanted is NEVER else wanted) for item in node.items]
            items = items if wanted is NEVER else [converted(item, wanted) for item in items]
            return _list(with_members(items), span)
        case syntax.Index():
            return _item(scope, node)
        case syntax.Each():
            return _each(scope, node, expected)
        case syntax.Choice():
            return choices.choice(scope, node, expected)
        case syntax.Arms():
            return conditions.arms_as_value(scope, node, expected)
        case syntax.Prefixed(operator="#"):
            items_of = value(scope, node.operand)
            counted = items_of if items_of.type is STRING else as_items(items_of, "`#` needs")[0]
            return Operation(span, INTEGER, "count", [counted])
        case syntax.Prefixed(operator="-"):
            operand = value(scope, node.operand)
            return Operation(span, operand.type, "negative", [fitted(operand, NUMBER, "`-` needs")])
        case syntax.Operation(operator="&"):
            return _both(scope, node, expected)
        case syntax.Operation(operator=".."):
            ends = [value_as(scope, end, INTEGER, "a range needs") for end in (node.left, node.right)]
            return Operation(span, ListOf(INTEGER), "range", ends)
        case syntax.Operation(operator="+" | "-" | "*" | "/" | "%"):
            return arithmetic(node.operator, value(scope, node.left), value(scope, node.right), span)
        case syntax.Operation(operator="|"):
            hint = "It goes: `suit == HEART|SPADE`. For two conditions write `or`, and for a multi-value `&`."
            raise GameError("`|` lists the values that a test accepts, and this is not a test.", span, hint)
        case syntax.Prefixed() | syntax.Operation() if node.operator in (
            "!",
            "not",
            "and",
            "or",
            *value_tests.COMPARISONS,
        ):
            test, passing, failing = conditions.condition(scope, node)
            scope.flow.known = known_either_way(passing, failing)
            return test
        case syntax.Jump(word="draw") if "draw" in scope.declared.members or "draw" in scope.flow.variables:
            return _name(scope, syntax.Name(span, "draw"), expected)
        case syntax.Group():
            raise GameError("a property must follow these.", span, "It goes: `(a, b).likes`. A list goes in `[ ]`.")
        case syntax.Suffixed(operator="?" | "!"):
            raise GameError("this is a type, not a value.", span, "To test an optional, write `if x: …`.")
    raise GameError("a value is needed here, not a statement.", span, "Use the `match` or `if` as a statement.")


def needs_context(scope: Scope, node: syntax.Node) -> bool:
    """Does the other side of a comparison say what this one means?"""
    match node:
        case syntax.Name():
            return node.name not in scope.flow.variables and len(scope.declared.members.get(node.name, ())) > 1
        case syntax.Operation(operator="&"):
            return needs_context(scope, node.left) and needs_context(scope, node.right)
        case syntax.Literal():
            return not isinstance(node.value, str)
    return isinstance(node, syntax.Notated)


def _name(scope: Scope, node: syntax.Name, expected: Type | None) -> Expression:
    name, span, declared = node.name, node.span, scope.declared
    if variable := scope.flow.variables.get(name):
        return scope.narrowed(typed.Local(span, variable.type, variable))
    members = declared.members.get(name, [])
    meant = [member for member in members if expected and expected is not ANY and is_subtype(member.enum, expected)]
    if not meant and name in declared.constants:
        formula = scope.checker.constant(name)
        scope.uses(formula)
        match formula.body:
            case [typed.Jump(value=Constant(value=known))]:
                return Constant(span, formula.result, known)
        return scope.narrowed(typed.Global(span, formula.result, formula))
    if name == "game":
        scope.needs |= typed.Needs.PLAYERS
        return Operation(span, declared.game, "game", [])
    type = declared.types.get(name)
    if isinstance(type, types.Entity) and not meant:
        return selectors.selection(scope, type, [], span)
    if len(members := meant or members) == 1:
        return Constant(span, members[0].enum, members[0])
    if members:
        message = f"`{name}` is a member of {listed(member.enum.name for member in members)}."
        raise GameError(message, span, f"Say which: `{members[0].enum}.{name}`.")
    if isinstance(type, types.Enum):
        return Constant(span, ListOf(type), list(type.members.values()))
    if type is types.BOOLEAN:
        return Constant(span, ListOf(type), [True, False])
    if name in declared.routines:
        return calls.routine_value(scope, node)
    if name not in scope.ever_declared and (entity := selectors.in_lower_case(declared, name)):
        return selectors.selection(scope, entity, [], span)
    raise _unknown(scope, node)


def _unknown(scope: Scope, node: syntax.Name) -> GameError:
    name, declared = node.name, scope.declared
    if name in declared.types:
        return GameError(f"`{name}` is a type, not a value.", node.span, f"To test for it, write `x is {name}`.")
    if name in library.NAMES:
        hint = f"It goes: `{library.NAMES[name]}`. To pass it on, call it from a function of your own."
        return GameError(f"`{name}` must be called.", node.span, hint)
    if name in scope.ever_declared:
        return GameError(f"`{name}` may have no value here.", node.span, "Give it one before the `if` or the loop.")
    known = [*scope.flow.variables, *declared.constants, *declared.members, *declared.routines, *declared.types]
    hint = did_you_mean(name, [*known, *library.NAMES, "game"]) or "Declare it, or check its spelling."
    if declared.properties.get(name):
        hint = f"A property needs its entity: `x.{name}`."
    return GameError(f"there is nothing called `{name}`.", node.span, hint)


def _notated(scope: Scope, node: syntax.Notated, expected: Type | None) -> Expression:
    checker, shown = scope.checker, quoted(node.span)
    matched = {
        notation: found
        for notation in scope.declared.notations
        if (found := notation.pattern.match(node.text, checker.budget))
    }
    if not matched:
        hint = "It runs to the next space, comma or closing bracket. Text goes in double quotes."
        raise GameError(f"no notation matches {shown}.", node.span, hint)
    fitting = [notation for notation in matched if expected and types.overlaps(notation.type, expected)] or list(
        matched
    )
    if len(fitting) > 1:
        kinds = listed((types.described(notation.type) for notation in fitting), "or")
        declared_at = listed(str(notation.node.span) for notation in fitting)
        hint = f"State its type: `{fitting[0].type} x = …`. The notations are at {declared_at}."
        raise GameError(f"{shown} could be {kinds}.", node.span, hint)
    notation = fitting[0]
    texts: list[Expression] = [Constant(node.span, STRING, text) for text in matched[notation]]

    def run(_: Scope) -> Expression:
        return typed.Call(node.span, notation.type, checker.notation(notation), texts[: len(notation.node.names)])

    return typed.Global(
        node.span, notation.type, checker.once((notation, node.text), node.span.text, node.span, "", run)
    )


def with_members(values: list[Expression]) -> list[Expression]:
    """In `[ACE, 2, 3]` and `ACE & 2`, the integers are members too."""
    enums = {kind for value in values if isinstance(kind := types.single(value.type), types.Enum)}
    if len(enums) != 1:
        return values
    (enum,) = enums
    is_member = [
        value.type is INTEGER and isinstance(value, Constant) and str(value.value) in enum.members for value in values
    ]
    return [converted(value, enum) if member else value for value, member in zip(values, is_member, strict=True)]


def _list(items: list[Expression], span: Span) -> Expression:
    type = ListOf(types.union({item.type for item in items}))
    known = [item.value for item in items if isinstance(item, Constant)]
    return Constant(span, type, known) if items and len(known) == len(items) else Operation(span, type, "list", items)


def _both(scope: Scope, node: syntax.Operation, expected: Type | None) -> Expression:
    sides: dict[syntax.Node, Expression] = {}
    for side in sorted((node.left, node.right), key=lambda side: needs_context(scope, side)):
        found = value(scope, side, expected)
        sides[side] = only(converted(found, expected)) if expected else only(found)
        expected = expected or types.multi(sides[side].type)
    left, right = with_members([sides[node.left], sides[node.right]])
    type = types.multi(types.union([left.type, right.type]))
    if not is_subtype(types.NONE, left.type) or not is_subtype(types.NONE, right.type):
        type = types.without(type, types.NONE)
    if isinstance(left, Constant) and isinstance(right, Constant):
        return Constant(node.span, type, combined(left.value, right.value))
    return Operation(node.span, type, "&", [left, right])


def arithmetic(operator: str, left: Expression, right: Expression, span: Span) -> Expression:
    """An operator on numbers, or `+` on text or lists."""
    sides = [left, right]
    if operator == "+" and STRING in (left.type, right.type):
        return Operation(span, STRING, "join", sides)
    if unknown := next((side for side in sides if side.type is NEVER), None):
        return unknown
    is_known = ANY not in (left.type, right.type)
    if operator == "+" and not is_known:
        return Operation(span, ANY, "add anything", sides)
    if operator == "+" and all(isinstance(side.type, ListOf) for side in sides):
        return Operation(span, ListOf(types.elements_of(types.union([left.type, right.type]))), "join lists", sides)
    for side in sides:
        if isinstance(side.type, types.Enum):
            error = misfit(side, f"`{operator}` needs a Number")
            error.hint = "`as_integer(member)` gives an integer member's value."
            raise error
    sides = [fitted(side, NUMBER, f"`{operator}` needs") for side in sides]
    type = NUMBER if operator == "/" else types.union(side.type for side in sides) if is_known else ANY
    return Operation(span, type, operator, sides)


def as_items(items: Expression, needs: str) -> tuple[Expression, Type]:
    """Anything that can be looped over, as a list, and the type of its elements."""
    if items.type is ANY:
        return Operation(items.span, ListOf(ANY), "items of anything", [items]), ANY
    if items.type is STRING:
        return Operation(items.span, ListOf(STRING), "letters", [items]), STRING
    if types.single(whole := items.declared or items.type) != whole and types.elements_of(items.type) is NEVER:
        element = types.without(types.single(whole), types.NONE)
        return Operation(items.span, ListOf(element), "parts", [items]), element
    return items, element_of(items, needs)


def _item(scope: Scope, node: syntax.Index) -> Expression:
    items = value(scope, node.items)
    if items.type is ANY:
        items, _ = as_items(items, "")
    element = STRING if items.type is STRING else element_of(items, "`[ ]` needs")
    index = value_as(scope, node.index, INTEGER, "a position is")
    return scope.narrowed(Operation(node.span, element, "item", [items, index]))


def _each(scope: Scope, node: syntax.Each, expected: Type | None) -> Expression:
    is_filter, wanted = node.operator == "filter", types.elements_of(expected or NEVER)
    if node.operator == "sort":
        return _sorted_by(scope, node, expected)
    items, element = as_items(value(scope, node.items, expected if is_filter else None), f"`{node.operator}` needs")
    with scope.lambda_of(node.operator):
        variable = scope.declare(node.name, element)
        if is_filter:
            test, scope.flow.known, _ = conditions.condition(scope, node.body)
            kept = scope.narrowed(typed.Local(node.span, element, variable))
            return typed.Each(node.span, ListOf(kept.type), variable, items, test, kept)
        result = value(scope, node.body, None if wanted is NEVER else wanted)
        result = result if wanted is NEVER else converted(result, wanted)
        return typed.Each(node.span, ListOf(result.type), variable, items, None, result)


def _sorted_by(scope: Scope, node: syntax.Each, expected: Type | None) -> Expression:
    items, element = as_items(value(scope, node.items, expected), "`sort` needs")
    with scope.lambda_of("sort"):
        variable = scope.declare(node.name, element)
        pair = _list([value(scope, node.body), typed.Local(node.span, element, variable)], node.span)
    pairs = typed.Each(node.span, ListOf(pair.type), variable, items, None, pair)
    return Operation(node.span, ListOf(element), "sort by", [pairs])
