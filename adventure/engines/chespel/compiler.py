"""Typed rules to Python functions: one kind that explains a score as it stands, and one for Numba to compile.

Only the first has justifications, or the variables that only they use, so they cost a search nothing.
"""

import ast
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any

from adventure.engines.chespel import typed
from adventure.engines.chespel.kernels.functions import LARGEST
from adventure.engines.chespel.shortcuts import Shortcuts
from adventure.engines.chespel.typed import OPERATORS, Call, Constant, Expression, Letters, Rule, Statement, Variable
from adventure.engines.chespel.types import BOOL
from adventure.engines.toolkit import pycode
from adventure.engines.toolkit.errors import LimitError
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.sandbox import Sandbox
from adventure.engines.toolkit.source import Source, Span

Lines = list[ast.stmt]

# Machine code cannot fail, so it needs no positions.
_NOWHERE = Span(Source("evaluation", ""), 0, 0)
# Numba's time grows faster than a function's length, so statements are shared out among functions of about this size.
_NAMES_IN_A_FUNCTION = 400
# Up to this cost, working something out for nothing is quicker than a branch that the processor cannot foresee.
_CHEAP = 14
_COSTS = {"attacks": 12, "moves_of": 12, "attackers": 15, "is_in_check": 15, "is_pinned": 15}
_COSTS |= {"spell_word": 5, "spell_num": 30, "spell_piece": 20, "spell_list": 500}

_LOOP = """
LEFT = CELLS
while LEFT != 0:
    CELL = lowest(LEFT)
    LEFT &= LEFT - 1
    BODY
"""
_BOTH_SIDES = """
for turned in range(2):
    me = own ^ turned
    sign = 1 - 2 * turned
    BODY
"""
_ONE_SIDE = """
turned = 0
me = own
sign = 1
BODY
"""


def _cost(expression: Expression) -> int:
    own = _COSTS.get(expression.function, 1) if isinstance(expression, Call) else 0
    return own + sum(map(_cost, expression.parts))


def _work(body: Sequence[Statement]) -> int:
    """The most steps that it can take in any position."""
    total = 0
    for statement in body:
        match statement:
            case typed.Score(value) | typed.Let(_, value):
                total += 1 + _cost(value)
            case typed.If(condition, inside):
                total += 1 + _cost(condition) + _work(inside)
            case typed.Loop():
                total += _cost(statement.cells) + statement.most * (1 + _work(statement.body))
    return total


def _reach(body: Sequence[Statement]) -> int:
    """The most that it can add to the score, or take from it."""
    total = 0
    for statement in body:
        match statement:
            case typed.Score(amount):
                total += amount.bound.most
            case typed.If(_, inside):
                total += _reach(inside)
            case typed.Loop():
                total += statement.most * _reach(statement.body)
    return total


def check_cost(rules: Sequence[Rule], limits: Limits) -> None:
    """Machine code cannot be interrupted within an evaluation, so each must be short beside a move's time."""
    costs = [_work(rule.body) * (1 + rule.is_symmetric) for rule in rules]
    if sum(costs) > limits.steps:
        raise LimitError(
            f"judging one position could take more than {limits.steps:,} steps, which is too slow to search with.",
            rules[costs.index(max(costs))].name,
            "This rule costs the most. Nest fewer loops, or narrow them: `with player == me, type == pawn`.",
        )


def _define(sandbox: Sandbox, name: str, parameters: Sequence[str], body: Lines, span: Span) -> Callable[..., int]:
    body = [*body, *pycode.statements("return total", span)]
    return sandbox.define(pycode.function(name, dict.fromkeys(parameters), body, span), span)


def compile_for_explaining(rule: Rule, sandbox: Sandbox) -> Callable[..., int]:
    """The function takes a position, a side, the score so far, and `note(turned, points, *justification)`."""
    return _define(sandbox, "rule", ("p", "own", "total", "note"), _Writer(rule.name, None).rule(rule), rule.name)


def compile_for_search(rules: Sequence[Rule], limits: Limits) -> Any:
    """Returns what `native.compile_evaluation` does."""
    machine = _Machine(limits)
    reaches = accumulate(_reach(rule.body) * (1 + rule.is_symmetric) for rule in rules)
    shortcuts, written = Shortcuts(), []
    for rule, reach in zip(rules, reaches, strict=True):
        quicker = replace(rule, body=shortcuts.rewritten(rule.body, reach <= LARGEST))
        written.append(_Writer(_NOWHERE, machine, reach <= LARGEST).rule(quicker))
    maps = "map_attacks(p, 0); map_attacks(p, 1); " * shortcuts.needs_attack_maps
    body = [
        *pycode.statements(f"{maps}total = 0", _NOWHERE),
        *machine.shared_out(written),
        # Only checkmate scores the very most.
        *pycode.statements(f"total = larger({1 - LARGEST}, smaller({LARGEST - 1}, total))", _NOWHERE),
    ]
    return machine.native.compile_evaluation(_define(machine.sandbox, "evaluation", ("p", "own"), body, _NOWHERE))


class _Machine:
    """What writing for Numba needs."""

    def __init__(self, limits: Limits) -> None:
        from adventure.engines.chespel import native

        self.native = native
        self.sandbox = Sandbox({**native.KERNELS, "range": range, "__name__": __name__}, limits)

    def table(self, lookup: typed.Lookup) -> str:
        name = f"table{len(self.sandbox.names)}"
        self.sandbox.names[name] = self.native.array(lookup.values)
        return name

    def shared_out(self, pieces: Sequence[Lines]) -> Lines:
        """Join pieces that change only the total. If they are long, they become calls of several functions."""
        shares: list[Lines] = [[]]
        room = _NAMES_IN_A_FUNCTION
        for piece in pieces:
            size = len(_names(piece))
            if size > room and shares[-1]:
                shares.append([])
                room = _NAMES_IN_A_FUNCTION
            shares[-1] += piece
            room -= size
        return shares[0] if len(shares) == 1 else [line for share in shares for line in self._called(share)]

    def _called(self, body: Lines) -> Lines:
        names, name = _names(body), f"part{len(self.sandbox.names)}"
        own = {one.id for one in names if isinstance(one.ctx, ast.Store)}
        needed = ["total", *sorted({one.id for one in names} - own - self.sandbox.names.keys())]
        self.sandbox.names[name] = self.native.compile_part(_define(self.sandbox, name, needed, body, _NOWHERE))
        arguments = [pycode.expression("NAME", _NOWHERE, NAME=one) for one in needed]
        return pycode.statements("total = PART(ARGUMENTS)", _NOWHERE, PART=name, ARGUMENTS=arguments)


def _exact_arithmetic(value: Call) -> str | None:
    """A quicker way to write it, if it needs no rounding and cannot be too large."""
    if value.bound.most > LARGEST:
        return None
    if value.function == "multiply":
        one, other = (part.bound.is_whole for part in value.parts)
        return "units(A) * B" if one else "A * units(B)" if other else None
    return {"add": "A + B", "subtract": "A - B"}.get(value.function)


def _names(lines: Lines) -> list[ast.Name]:
    return [node for line in lines for node in ast.walk(line) if isinstance(node, ast.Name)]


class _Writer:
    def __init__(self, span: Span, machine: _Machine | None, stays_in_range: bool = False) -> None:
        self.span = span
        # None when writing to explain.
        self.machine = machine
        # The score cannot reach ±10000 by the end of this rule.
        self.stays_in_range = stays_in_range
        self.used: set[str] = set()

    def _lines(self, template: str, **holes: pycode.Filling) -> Lines:
        return pycode.statements(template, self.span, **holes)

    def _scoring(self, points: str) -> str:
        return f"total = total + {points}" if self.stays_in_range else f"total = add(total, {points})"

    def rule(self, rule: Rule) -> Lines:
        body = self._lines(_BOTH_SIDES if rule.is_symmetric else _ONE_SIDE, BODY=self._block(rule.body))
        return self._lines("if is_endgame(p): BODY", BODY=body) if rule.is_for_endgame else body

    def _block(self, body: Sequence[Statement]) -> Lines:
        scoring = [self._statement(statement) for statement in body if not isinstance(statement, typed.Let)]
        # The lets can all go first. They are written last, and backwards, so that their uses are known.
        lets = [line for one in reversed(body) if isinstance(one, typed.Let) for line in self._statement(one)]
        rest = self.machine.shared_out(scoring) if self.machine else [line for lines in scoring for line in lines]
        return [*reversed(lets), *rest]

    def _statement(self, statement: Statement) -> Lines:
        match statement:
            case typed.Let(variable, value):
                if variable.name not in self.used:
                    return []
                return self._lines("NAME = VALUE", NAME=variable.name, VALUE=self._value(value))
            case typed.Score(amount, _) if self.machine:
                return self._lines(self._scoring("AMOUNT * sign"), AMOUNT=self._value(amount))
            case typed.Score(amount, justification):
                return self._lines(
                    "points = AMOUNT * sign; total = add(total, points); note(turned, points, PARTS)",
                    AMOUNT=self._value(amount),
                    PARTS=[self._printed(part) for part in (justification.parts if justification else ())],
                )
            case typed.If(condition, [typed.Score(amount, _)]) if self.machine and _cost(amount) <= _CHEAP:
                return self._lines(
                    self._scoring("AMOUNT * sign * HOLDS"),
                    AMOUNT=self._value(amount),
                    HOLDS=self._value(condition),
                )
            case typed.If(condition, body):
                return self._lines("if HOLDS: BODY", HOLDS=self._value(condition), BODY=self._block(body))
            case typed.Loop(_, variable, rounds, _, _, [typed.Score(amount, _)]) if (
                self.machine and variable.name not in amount.variables
            ):
                # Each round would score the same, so they need only be counted.
                return self._lines(
                    self._scoring("AMOUNT * sign * count(CELLS)"),
                    AMOUNT=self._value(amount),
                    CELLS=self._value(rounds),
                )
        assert isinstance(statement, typed.Loop)
        name, cells = statement.variable.name, self._value(statement.cells)
        step = [] if self.machine else self._lines("next(steps)")
        return self._lines(_LOOP, LEFT=f"{name}_left", CELLS=cells, CELL=name, BODY=step + self._block(statement.body))

    def _printed(self, part: Expression) -> ast.expr:
        if isinstance(part, Letters):
            return pycode.constant(part.text, self.span)
        kind = pycode.constant(str(part.type), self.span)
        return pycode.expression("printed(p, KIND, VALUE)", self.span, KIND=kind, VALUE=self._value(part))

    def _value(self, value: Expression) -> ast.expr:
        if isinstance(value, Constant):
            return pycode.constant(self.machine.native.signed(value.value) if self.machine else value.value, self.span)
        if isinstance(value, Variable):
            self.used.add(value.name)
            return pycode.expression("NAME", self.span, NAME=value.name)
        parts = [self._value(part) for part in value.parts]
        if self.machine and isinstance(value, typed.Lookup):
            found = "TABLE[SIDE << 6 & 64 | CELL & 63]" + " != 0" * (value.type == BOOL)
            return pycode.expression(found, self.span, TABLE=self.machine.table(value), SIDE=parts[0], CELL=parts[1])
        assert isinstance(value, Call)
        if self.machine and (template := _exact_arithmetic(value)):
            return pycode.expression(template, self.span, A=parts[0], B=parts[1])
        if value.function not in OPERATORS:
            return pycode.expression("KERNEL(PARTS)", self.span, KERNEL=value.function, PARTS=parts)
        function = value.function
        if function in ("and", "or") and _cost(value.parts[1]) <= _CHEAP:
            function = "&" if function == "and" else "|"
        return pycode.expression(OPERATORS[function][1], self.span, **dict(zip("AB", parts, strict=False)))
