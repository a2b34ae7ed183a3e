"""Typed rules to Python functions: one kind that explains a score as it stands, and one for Numba to compile.

Only the first has justifications, or the variables that only they use, so they cost a search nothing.
"""

import ast
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import Any

from adventure.engines.chespel import typed
from adventure.engines.chespel.kernels.functions import LARGEST
from adventure.engines.chespel.masks import aspect
from adventure.engines.chespel.typed import OPERATORS, Call, Constant, Expression, Letters, Rule, Statement, Variable
from adventure.engines.toolkit import pycode
from adventure.engines.toolkit.errors import LimitError
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.sandbox import Sandbox
from adventure.engines.toolkit.source import Source, Span

# Numba's time grows faster than a function's length, so statements are shared out among functions of about this size.
_OPERATIONS_IN_A_FUNCTION = 500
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


def check_cost(rules: Sequence[Rule], limits: Limits) -> None:
    """Machine code cannot be interrupted within an evaluation, so each must be short beside a move's time."""
    costs = [_work(rule.body) * (1 + rule.is_symmetric) for rule in rules]
    if sum(costs) > limits.steps:
        raise LimitError(
            f"judging one position could take more than {limits.steps:,} steps, which is too slow to search with.",
            rules[costs.index(max(costs))].name,
            "This rule costs the most. Nest fewer loops, or narrow them: `with player == me, type == pawn`.",
        )


def compile_for_explaining(rule: Rule, sandbox: Sandbox) -> Callable[..., int]:
    """The function takes a position, a side, the score so far, and `note(turned, points, *justification)`."""
    body = _Writer(rule.name, None).rule(rule) + pycode.statements("return total", rule.name)
    return sandbox.define(
        pycode.function("rule", dict.fromkeys(("p", "own", "total", "note")), body, rule.name), rule.name
    )


def compile_for_search(rules: Sequence[Rule], limits: Limits) -> Any:
    """Returns what `native.compile_evaluation` does."""
    from adventure.engines.chespel import native

    sandbox = Sandbox({**native.KERNELS, "range": range, "__name__": __name__}, limits)
    span = Span(Source("evaluation", ""), 0, 0)
    calls = pycode.statements("total = 0", span)
    for number, share in enumerate(_shares(rules)):
        body = [line for rule in share for line in _Writer(span, native.signed).rule(rule)]
        body += pycode.statements("return total", span)
        name = f"rules{number}"
        function = sandbox.define(pycode.function(name, dict.fromkeys(("p", "own", "total")), body, span), span)
        sandbox.names[name] = native.compile_rules(function)
        calls += pycode.statements("total = RULES(p, own, total)", span, RULES=name)
    # Only checkmate scores the very most.
    calls += pycode.statements(f"return larger({1 - LARGEST}, smaller({LARGEST - 1}, total))", span)
    whole = sandbox.define(pycode.function("evaluation", dict.fromkeys(("p", "own")), calls, span), span)
    return native.compile_evaluation(whole)


def _shares(rules: Sequence[Rule]) -> Iterator[list[Rule]]:
    so_far = 0

    def share_of(rule: Rule) -> int:
        nonlocal so_far
        so_far += rule.size
        return so_far // _OPERATIONS_IN_A_FUNCTION

    return (list(share) for _, share in groupby(rules, share_of))


class _Writer:
    def __init__(self, span: Span, signed: Callable[[int], int] | None) -> None:
        self.span = span
        # How a number is written for machine code, or None when writing to explain.
        self.signed = signed
        self.used: set[str] = set()
        self.known: dict[str, dict[str, Expression]] = {}

    def _lines(self, template: str, **holes: pycode.Filling) -> list[ast.stmt]:
        return pycode.statements(template, self.span, **holes)

    def rule(self, rule: Rule) -> list[ast.stmt]:
        body = self._lines(_BOTH_SIDES if rule.is_symmetric else _ONE_SIDE, BODY=self._block(rule.body))
        return self._lines("if is_endgame(p): BODY", BODY=body) if rule.is_for_endgame else body

    def _block(self, body: Sequence[Statement]) -> list[ast.stmt]:
        # Backwards, so that a variable's uses are known by the time its `let` is reached.
        written = [self._statement(statement) for statement in reversed(body)]
        return [line for lines in reversed(written) for line in lines]

    def _statement(self, statement: Statement) -> list[ast.stmt]:
        match statement:
            case typed.Let(variable, value):
                if variable.name not in self.used:
                    return []
                return self._lines("NAME = VALUE", NAME=variable.name, VALUE=self._value(value))
            case typed.Score(amount, _) if self.signed:
                return self._lines("total = add(total, AMOUNT * sign)", AMOUNT=self._value(amount))
            case typed.Score(amount, justification):
                return self._lines(
                    "points = AMOUNT * sign; total = add(total, points); note(turned, points, PARTS)",
                    AMOUNT=self._value(amount),
                    PARTS=[self._printed(part) for part in (justification.parts if justification else ())],
                )
            case typed.If(condition, [typed.Score(amount, _)]) if self.signed and _cost(amount) <= _CHEAP:
                return self._lines(
                    "total = add(total, AMOUNT * sign * HOLDS)",
                    AMOUNT=self._value(amount),
                    HOLDS=self._value(condition),
                )
            case typed.If(condition, body):
                return self._lines("if HOLDS: BODY", HOLDS=self._value(condition), BODY=self._block(body))
        assert isinstance(statement, typed.Loop)
        name, cells = statement.variable.name, self._value(statement.cells)
        self.known[name] = statement.known
        step = [] if self.signed else self._lines("next(steps)")
        return self._lines(_LOOP, LEFT=f"{name}_left", CELLS=cells, CELL=name, BODY=step + self._block(statement.body))

    def _printed(self, part: Expression) -> ast.expr:
        if isinstance(part, Letters):
            return pycode.constant(part.text, self.span)
        kind = pycode.constant(str(part.type), self.span)
        return pycode.expression("printed(p, KIND, VALUE)", self.span, KIND=kind, VALUE=self._value(part))

    def _value(self, value: Expression) -> ast.expr:
        if isinstance(value, Constant):
            return pycode.constant(self.signed(value.value) if self.signed else value.value, self.span)
        if isinstance(value, Variable):
            self.used.add(value.name)
            return pycode.expression("NAME", self.span, NAME=value.name)
        assert isinstance(value, Call)
        for name in value.variables & self.known.keys() if value.function in ("type_at", "side_at") else ():
            if known := self.known[name].get(aspect(value, name) or ""):
                return self._value(known)
        parts = [self._value(part) for part in value.parts]
        if value.function not in OPERATORS:
            return pycode.expression("KERNEL(PARTS)", self.span, KERNEL=value.function, PARTS=parts)
        function = value.function
        if function in ("and", "or") and _cost(value.parts[1]) <= _CHEAP:
            function = "&" if function == "and" else "|"
        return pycode.expression(OPERATORS[function][1], self.span, **dict(zip("AB", parts, strict=False)))
