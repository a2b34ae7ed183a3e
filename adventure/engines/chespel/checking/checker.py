"""Checks a rule's names and types, and makes its typed tree.

One pass, from the top down, with a scope for each block. Each operator and function becomes a call of a kernel, which
is worked out at once if its arguments are known. A loop's conditions go to `loop_masks.py`, which turns what it can of
them into a bitboard. Operations are counted on the way, since each one costs time when the rules are compiled.
"""

import math
from collections import ChainMap
from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Decimal
from itertools import count

from adventure.engines.chespel.checking import typed
from adventure.engines.chespel.checking.comparisons import as_text, contains, equal
from adventure.engines.chespel.checking.library import FUNCTIONS, fits, functions_on, other_side
from adventure.engines.chespel.checking.loop_masks import plan_loops
from adventure.engines.chespel.checking.typed import (
    ME,
    POSITION,
    Constant,
    Expression,
    Items,
    Letters,
    Statement,
    Text,
    Variable,
    call,
)
from adventure.engines.chespel.checking.types import (
    BOOL,
    CELL,
    COL,
    NOTHING,
    NUM,
    PIECE,
    ROW,
    STRING,
    TYPE,
    Type,
    common,
    list_of,
)
from adventure.engines.chespel.kernels.bits import KING, QUEEN, ROOK
from adventure.engines.chespel.kernels.functions import LARGEST, ONE
from adventure.engines.chespel.kernels.string_hashes import CELL_NAMES, TYPE_NAMES
from adventure.engines.chespel.syntax import tree as syntax
from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError, LimitError, did_you_mean, shorten
from adventure.engines.toolkit.source import Span
from adventure.engines.toolkit.wording import counted, listed

# Making machine code takes up to a few milliseconds for each, while a player waits.
MOST_OPERATIONS = 12_000
# What a rule, a statement or a loop's variable counts for, besides its expressions.
_OVERHEAD = 5

_RESERVED = {"true": Constant(BOOL, True), "false": Constant(BOOL, False), "me": ME, "foe": other_side(ME)}
_PLACES = {
    **{name: Constant(CELL, cell) for cell, name in enumerate(CELL_NAMES)},
    **{name: Constant(COL, column) for column, name in enumerate("abcdefgh")},
    **{str(row): Constant(ROW, row * ONE) for row in range(1, 9)},
}
_CONSTANTS: dict[str, Expression] = {
    **_RESERVED,
    **{name: Constant(TYPE, kind) for kind, name in enumerate(TYPE_NAMES)},
    "rock": Constant(TYPE, ROOK),
    **{prefix + name: place for name, place in _PLACES.items() for prefix in ("", "$")},
}
_ARITHMETIC = {"+": "add", "-": "subtract", "*": "multiply", "/": "divide"}


def thousandths(number: Span) -> int:
    """A written number as the count of thousandths that stands for it."""
    if Decimal(number.text) >= Decimal(LARGEST + 0.5) / ONE:
        raise GameError("a num may be 10000 at most.", number)
    return int(Decimal(number.text).quantize(Decimal("0.001"), ROUND_HALF_UP) * ONE)


class Checker:
    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.scope: ChainMap[str, Expression] = ChainMap()
        # In the conditions of a loop with one variable: that variable, on which a bare function is called.
        self.subject: Expression | None = None
        self.serial = count()
        self.depth = self.loop_depth = self.operations = 0

    def rule(self, rule: syntax.Rule, is_for_endgame: bool) -> typed.Rule:
        """Check one rule. One for the endgame is put under that condition."""
        self.operations += _OVERHEAD
        body = self._block(rule.body)
        if is_for_endgame:
            body = [typed.If(call(BOOL, "is_endgame", POSITION), body)]
        return typed.Rule(rule.span, rule.is_symmetric, body)

    # Limits

    def _deeper(self, span: Span) -> None:
        self.depth += 1
        self.budget.check_nesting(self.depth, span)

    def _check_size(self, operations: int, span: Span) -> None:
        if operations > MOST_OPERATIONS:
            raise LimitError(f"a program's rules may have {MOST_OPERATIONS:,} values and operations at most.", span)

    def _counted(self, node: syntax.Node, wanted: Type | None = None, role: str = "") -> Expression:
        value = self._typed(node, wanted, role) if wanted else self._expression(node)
        self.operations += value.size
        self._check_size(self.operations, node.span)
        return value

    # Statements

    def _block(self, nodes: Sequence[syntax.Node]) -> list[Statement]:
        self._deeper(nodes[0].span)
        self.scope = self.scope.new_child()
        body = [statement for node in nodes for statement in self._statement(node)]
        self.scope = self.scope.parents
        self.depth -= 1
        return body

    def _statement(self, node: syntax.Node) -> list[Statement]:
        self.operations += _OVERHEAD
        match node:
            case syntax.Score(_, amount, reason):
                points = self._counted(amount, NUM, "a score")
                text = as_text(self._counted(reason, STRING, "a justification")) if reason else None
                return [typed.Score(points, text)]
            case syntax.Let(name, value):
                lets: list[Statement] = []
                self._declare(name, self._stored(self._counted(value), lets))
                return lets
            case syntax.If(_, condition, body):
                return [typed.If(self._counted(condition, BOOL, "a condition"), self._block(body))]
        assert isinstance(node, syntax.Loop)
        return [self._loop(node)]

    def _stored(self, value: Expression, lets: list[Statement]) -> Expression:
        """What stands for the value from now on, once *lets* have worked it out."""
        if isinstance(value, Text | Items):
            return type(value)(value.type, [self._stored(part, lets) for part in value.parts])
        if isinstance(value, typed.Call):
            variable = Variable(value.type, f"v{next(self.serial)}", value)
            lets.append(typed.Let(variable, value))
            return variable
        return value

    def _declare(self, name: Span, value: Expression) -> None:
        if name.text in _RESERVED:
            raise GameError(f"`{name.text}` is a constant, so it cannot be a name.", name)
        if name.text in self.scope.maps[0]:
            raise GameError(
                f"there is already a variable called `{name.text}` here.", name, "A variable never changes."
            )
        self.scope[name.text] = value

    def _loop(self, node: syntax.Loop) -> Statement:
        self.loop_depth += len(node.names)
        self.budget.check_loops(self.loop_depth, node.span, "Each variable is a loop.")
        self.scope = self.scope.new_child()
        variables = [
            Variable(PIECE if node.span.text == "piece" else CELL, f"v{next(self.serial)}") for _ in node.names
        ]
        for name, variable in zip(node.names, variables, strict=True):
            self._declare(name, variable)
        self.operations += _OVERHEAD * len(variables)
        self.subject = variables[0] if len(variables) == 1 else None
        conditions = [self._counted(condition, BOOL, "a condition") for condition in node.conditions]
        self.subject = None
        body = self._block(node.body)
        self.scope = self.scope.parents
        self.loop_depth -= len(node.names)
        return plan_loops(node.span, variables, conditions, body)

    # Expressions

    def _typed(self, node: syntax.Node, wanted: Type, role: str) -> Expression:
        value = self._expression(node)
        if not fits(value.type, wanted):
            raise GameError(f"{role} must be {wanted}, but this is {value.type}.", node.span)
        return value

    def _expression(self, node: syntax.Node) -> Expression:
        self._deeper(node.span)
        self.budget.spend(1)
        value = self._value(node)
        self.depth -= 1
        self._check_size(value.size, node.span)
        # A function may stand for a few calls.
        self.budget.check_nesting(math.ceil(value.depth / 4), node.span)
        return value

    def _value(self, node: syntax.Node) -> Expression:
        match node:
            case syntax.Number(span):
                return Constant(NUM, thousandths(span), span.text)
            case syntax.String(span):
                return Text(STRING, [Letters(span.text[1:-1])])
            case syntax.Name(span):
                return self._name(span)
            case syntax.Call(_, name, arguments):
                return self._call(name, [(argument.span, self._expression(argument)) for argument in arguments])
            case syntax.List(_, elements):
                return self._list(elements)
            case syntax.Operation(_, sign, [operand]):
                return self._prefixed(sign.text, operand)
        assert isinstance(node, syntax.Operation)
        return self._operation(node.sign, *node.operands)

    def _name(self, span: Span) -> Expression:
        if known := self.scope.get(span.text) or _CONSTANTS.get(span.text):
            return known
        own = functions_on(self.subject.type) if self.subject else {}
        if span.text in own:
            return self._call(span, [])
        if span.text.startswith("$"):
            raise GameError(f"`{shorten(span.text, 40)}` is not a column, a row or a cell.", span)
        if any(function.name == span.text for function in FUNCTIONS):
            raise GameError(f"`{span.text}` is a function, and needs a value to be called on.", span)
        hint = did_you_mean(span.text, [*self.scope, *own, *_RESERVED, *TYPE_NAMES])
        raise GameError(f"there is no variable called `{shorten(span.text, 40)}`.", span, hint)

    def _call(self, name: Span, arguments: list[tuple[Span, Expression]]) -> Expression:
        named = [function for function in FUNCTIONS if function.name == name.text]
        if not named:
            known = functions_on(arguments[0][1].type) if arguments else {}
            hint = did_you_mean(name.text, known) or did_you_mean(name.text, [function.name for function in FUNCTIONS])
            raise GameError(f"there is no function called `{shorten(name.text, 40)}`.", name, hint)
        wanted = len(named[0].parameters)
        if self.subject and len(arguments) == wanted - 1 and name.text in functions_on(self.subject.type):
            arguments = [(name, self.subject), *arguments]
        if len(arguments) != wanted:
            takes = listed(map(str, named[0].parameters)) if wanted > 1 else counted(wanted, "value")
            raise GameError(f"`{name.text}` takes {takes}, but is given {counted(len(arguments), 'value')}.", name)
        first = arguments[0][1].type
        function = functions_on(first).get(name.text)
        if not function:
            takes = listed((f"a {function.parameters[0].name}" for function in named), "or")
            hint = "Put `.cell` after the piece." if first == PIECE and name.text in functions_on(CELL) else ""
            raise GameError(f"`{name.text}` is for {takes}, but this is {first}.", arguments[0][0], hint)
        for (span, value), parameter in zip(arguments, function.parameters, strict=True):
            if not fits(value.type, parameter):
                raise GameError(f"`{name.text}` needs {parameter} here, but this is {value.type}.", span)
            if parameter == TYPE and wanted == 2 and isinstance(value, Constant) and value.value not in (KING, QUEEN):
                raise GameError("a side of the board is `king` or `queen`.", span)
        return function.make(*(value for _, value in arguments))

    def _list(self, nodes: Sequence[syntax.Node]) -> Expression:
        so_far, elements = NOTHING, []
        for node in nodes:
            elements.append(element := self._expression(node))
            both = common(so_far, element.type)
            if not both:
                raise GameError(f"this list holds {so_far.plural}, but this is {element.type}.", node.span)
            so_far = both
        return Items(list_of(so_far), elements)

    def _prefixed(self, sign: str, operand: syntax.Node) -> Expression:
        if sign == "(":
            return self._expression(operand)
        if sign == "not":
            return call(BOOL, "not", self._typed(operand, BOOL, "what follows `not`"))
        value = self._typed(operand, NUM, "what follows `-`")
        if isinstance(operand, syntax.Number) and isinstance(value, Constant):
            return Constant(NUM, -value.value, f"-{value.written}")
        return call(NUM, "subtract", Constant(NUM, 0), value)

    def _operation(self, span: Span, left: syntax.Node, right: syntax.Node) -> Expression:
        sign = span.text
        if sign == "++":
            return as_text(self._expression(left), self._expression(right))
        if sign in ("==", "!=", "in"):
            return self._comparison(span, self._expression(left), self._expression(right))
        wanted = BOOL if sign in ("and", "or") else NUM
        one, other = (self._typed(side, wanted, f"each side of `{sign}`") for side in (left, right))
        if sign in _ARITHMETIC:
            return call(NUM, _ARITHMETIC[sign], one, other)
        if sign.startswith(">"):
            return call(BOOL, sign.replace(">", "<"), other, one)
        return call(BOOL, sign, one, other)

    def _comparison(self, span: Span, one: Expression, other: Expression) -> Expression:
        if span.text != "in":
            if not common(one.type, other.type):
                raise GameError(f"{one.type} cannot be compared with {other.type}.", span)
            same = equal(one, other, self.budget)
            return same if span.text == "==" else call(BOOL, "not", same)
        if not other.type.element:
            raise GameError(f"`in` needs a list after it, but this is {other.type}.", span)
        if not common(one.type, other.type.element):
            raise GameError(f"{one.type} cannot be in {other.type}.", span)
        return contains(other, one, self.budget)
