"""Turns a loop's conditions into a bitboard, so that it visits only the cells that meet them."""

from collections.abc import Sequence

from adventure.engines.chespel.checking.library import other_side
from adventure.engines.chespel.checking.typed import (
    POSITION,
    Call,
    Constant,
    Expression,
    If,
    Loop,
    Statement,
    Variable,
    all_of,
    call,
    combined,
    with_values,
)
from adventure.engines.chespel.checking.types import PIECE, TYPE, WORD
from adventure.engines.chespel.kernels.bits import EVERYWHERE, KING, PAWN
from adventure.engines.toolkit.source import Span

# The most pieces of a type that one side can have.
_MOST = {PAWN: 8, KING: 1}
_MOST_PROMOTED = 10


def plan_loops(
    span: Span, variables: Sequence[Variable], conditions: Sequence[Expression], body: list[Statement]
) -> Loop:
    """One loop inside another for each variable. A condition is tried as soon as its variables have values."""
    if len(body) == 1 and isinstance(body[0], If):
        conditions, body = [*conditions, body[0].condition], body[0].body
    waiting = [part for condition in conditions for part in conjuncts(condition)]
    for at in reversed(range(len(variables))):
        variable = variables[at]
        own = [condition for condition in waiting if variable.name in condition.variables or at == 0]
        waiting = [condition for condition in waiting if variable.name not in condition.variables]
        loop = _plan_loop(span, variable, variables[:at], own, body)
        body = [loop]
    return loop


def conjuncts(whole: Expression, sign: str = "and") -> list[Expression]:
    """The operands of a chain of one operator, however it is bracketed."""
    if isinstance(whole, Call) and whole.function == sign:
        return [conjunct for part in whole.parts for conjunct in conjuncts(part, sign)]
    return [whole]


def _plan_loop(
    span: Span, variable: Variable, outer: Sequence[Variable], conditions: Sequence[Expression], body: list[Statement]
) -> Loop:
    masks = [call(WORD, "occupied", POSITION) if variable.type == PIECE else Constant(WORD, EVERYWHERE)]
    masks += [call(WORD, "~", call(WORD, "bit", other)) for other in outer]
    left = []
    known: dict[str, Expression] = {}
    for condition in conditions:
        if mask := mask_of(condition, variable):
            masks.append(mask)
            known |= _fixed_by(condition, variable)
        else:
            left.append(condition)
    cells = combined(WORD, "&", masks, 0)
    most = min(64, cells.bound.most)
    if variable.type == PIECE:
        kind = known.get("type_at")
        each = _MOST.get(kind.value, _MOST_PROMOTED) if isinstance(kind, Constant) else 16
        most = min(most, each if "side_at" in known else 2 * each)
    return Loop(span, variable, cells, most, known, [If(all_of(left), body)] if left else body)


def aspect(expression: Expression, variable: str) -> str | None:
    """The kernel that the expression applies to the variable alone, or "same" for the variable itself."""
    if isinstance(expression, Variable):
        return "same" if expression.name == variable else None
    if not isinstance(expression, Call):
        return None
    parts = [part for part in expression.parts if part is not POSITION]
    inner = aspect(parts[0], variable) if len(parts) == 1 else None
    return expression.function if inner == ("column_of" if expression.function == "column_number" else "same") else None


def _equation(condition: Expression, variable: Variable) -> tuple[str, Expression] | None:
    """For a condition that equates an aspect of the variable with something that does not depend on it."""
    if isinstance(condition, Call) and condition.function == "==":
        for side, other in (condition.parts, condition.parts[::-1]):
            if (function := aspect(side, variable.name)) and variable.name not in other.variables:
                return function, other
    return None


def _fixed_by(condition: Expression, variable: Variable) -> dict[str, Expression]:
    match _equation(condition, variable):
        case ("type_at" | "side_at" as function, value) if value.size < 5:
            return {function: value}
    if isinstance(condition, Call) and condition.function == "not":
        match _equation(condition.parts[0], variable):
            case ("side_at", value) if value.size < 5:
                return {"side_at": other_side(value)}
    return {}


def mask_of(condition: Expression, variable: Variable) -> Expression | None:
    """The bitboard of the cells that meet a condition, or None if there is no quick way to it."""
    if condition.variables <= {variable.name}:
        answers = (with_values(condition, {variable.name: Constant(variable.type, cell)}) for cell in range(64))
        return Constant(
            WORD, sum(answer.value << cell for cell, answer in enumerate(answers) if isinstance(answer, Constant))
        )
    if not isinstance(condition, Call):
        return None
    match _equation(condition, variable):
        case ("same", cell):
            return call(WORD, "bit", cell)
        case ("side_at", side):
            return call(WORD, "pieces_of", POSITION, side)
        case ("type_at", kind):
            return call(WORD, "pieces_like", POSITION, kind)
        case ("column_of", column):
            return call(WORD, "column_cells", column)
        case ("column_number", number):
            return call(WORD, "numbered_column_cells", number)
        case ("row_of", row):
            return call(WORD, "row_cells", row)
    if aspect(condition, variable.name) == "is_empty":
        return call(WORD, "~", call(WORD, "occupied", POSITION))
    if sign := {"and": "&", "or": "|", "not": "~"}.get(condition.function):
        masks = [mask for part in condition.parts if (mask := mask_of(part, variable))]
        return call(WORD, sign, *masks) if len(masks) == len(condition.parts) else None
    if condition.function == "has" and variable.name not in condition.parts[0].variables:
        things, member = condition.parts
        if aspect(member, variable.name) == "same":
            return things
        if aspect(member, variable.name) == "type_at" and isinstance(things, Constant):
            kinds = [Constant(TYPE, kind) for kind in range(6) if things.value >> kind & 1]
            return combined(WORD, "|", [call(WORD, "pieces_like", POSITION, kind) for kind in kinds], 0)
    return None
