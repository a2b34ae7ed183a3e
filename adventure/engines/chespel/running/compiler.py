"""A typed rule to a Python function, which scores a position and says why. The search runs `machine_code.py`."""

import ast
from collections.abc import Callable, Sequence

from adventure.engines.chespel.checking.typed import (
    OPERATORS,
    Call,
    Constant,
    Expression,
    If,
    Let,
    Letters,
    Loop,
    Rule,
    Score,
    Statement,
    Variable,
)
from adventure.engines.toolkit import control_flow, pycode
from adventure.engines.toolkit.sandbox import Sandbox
from adventure.engines.toolkit.source import Span

_RULE = """
for turned in range(SIDES):
    me = own ^ turned
    sign = 1 - 2 * turned
    BODY
return total
"""
_SCORE = "points = AMOUNT * sign; total = add(total, points); note(turned, points, PARTS)"
_LOOP = """
LEFT = CELLS
while LEFT != 0:
    CELL = lowest(LEFT)
    LEFT &= LEFT - 1
    next(steps)
    BODY
"""


def compile_rule(rule: Rule, sandbox: Sandbox) -> Callable[..., int]:
    """The function takes a position, a side, the score so far, and `note(turned, points, *justification)`."""
    span = rule.name
    sides = pycode.constant(1 + rule.is_symmetric, span)
    body = pycode.statements(_RULE, span, SIDES=sides, BODY=_block(rule.body, span))
    return sandbox.define(pycode.function("rule", dict.fromkeys(("p", "own", "total", "note")), body, span), span)


def _block(body: Sequence[Statement], span: Span) -> list[ast.stmt]:
    return [line for statement in body for line in _statement(statement, span)]


def _statement(statement: Statement, span: Span) -> list[ast.stmt]:
    match statement:
        case Let(variable, value):
            return pycode.statements("NAME = VALUE", span, NAME=variable.name, VALUE=_value(value, span))
        case Score(amount, justification):
            parts = [_printed(part, span) for part in (justification.parts if justification else ())]
            return pycode.statements(_SCORE, span, AMOUNT=_value(amount, span), PARTS=parts)
        case If(condition, body):
            return [control_flow.branch(_value(condition, span), _block(body, span), [], span)]
    assert isinstance(statement, Loop)
    name, cells = statement.variable.name, _value(statement.cells, span)
    return pycode.statements(
        _LOOP, span, LEFT=f"{name}_left", CELLS=cells, CELL=name, BODY=_block(statement.body, span)
    )


def _printed(part: Expression, span: Span) -> ast.expr:
    if isinstance(part, Letters):
        return pycode.constant(part.text, span)
    kind = pycode.constant(str(part.type), span)
    return pycode.expression("printed(p, KIND, VALUE)", span, KIND=kind, VALUE=_value(part, span))


def _value(value: Expression, span: Span) -> ast.expr:
    if isinstance(value, Constant):
        return pycode.constant(value.value, span)
    if isinstance(value, Variable):
        return pycode.expression("NAME", span, NAME=value.name)
    assert isinstance(value, Call)
    parts = [_value(part, span) for part in value.parts]
    if value.function in OPERATORS:
        return pycode.expression(OPERATORS[value.function][1], span, **dict(zip("AB", parts, strict=False)))
    return pycode.expression("KERNEL(PARTS)", span, KERNEL=value.function, PARTS=parts)
