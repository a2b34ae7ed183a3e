"""Rewrites a rule for the search, to give the same score with less work.

What follows from a cell alone is looked up in a table. A loop's conditions on attackers or on pawns become masks of
the whole board. A loop over pawns that only counts what each attacks is done for all of them at once.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from adventure.engines.chespel.kernels.bits import EVERYWHERE, PAWN
from adventure.engines.chespel.kernels.functions import ONE
from adventure.engines.chespel.masks import aspect, conjuncts, mask_of
from adventure.engines.chespel.typed import (
    ME,
    POSITION,
    Call,
    Constant,
    Expression,
    If,
    Let,
    Lookup,
    Loop,
    Score,
    Statement,
    Variable,
    all_of,
    call,
    combined,
    plain_function,
)
from adventure.engines.chespel.types import BOOL, CELL, NUM, PIECE, WORD

# A `let` of at most this size is written out where it is used, if it follows from cells alone.
_SHORT = 60
# Less than this is quicker to work out than to look up.
_WORTH_A_TABLE = 5
# How many operations may go into filling one program's tables: about a second's worth.
_TABLE_WORK = 4_000_000
_SWEEPS = {
    "is_doubled": "doubled_pawns",
    "is_isolated": "isolated_pawns",
    "is_passed": "passed_pawns",
    "is_pinned": "pinned_pieces",
}
_COLUMN_SWEEPS = {"is_open": "open_columns", "is_half_open": "half_open_columns"}
_SIDES, _CELLS = range(2), range(64)


def _values(expression: Expression, columns: Mapping[str, Sequence[int]], size: int) -> Sequence[int]:
    """Its value in each of *size* cases, given each variable's."""
    if isinstance(expression, Constant):
        return [expression.value] * size
    if isinstance(expression, Variable):
        return columns[expression.name]
    assert isinstance(expression, Call)
    return list(map(plain_function(expression.function), *(_values(part, columns, size) for part in expression.parts)))


def _calls(expression: Expression, function: str) -> Iterator[Call]:
    if isinstance(expression, Call) and expression.function == function:
        yield expression
    for part in expression.parts:
        yield from _calls(part, function)


def _is_call(expression: Expression, function: str) -> bool:
    return isinstance(expression, Call) and expression.function == function


def _with_attackers(condition: Expression, attackers: Expression, many: int) -> Expression:
    """The condition, for so many attackers. Any use of them but to count them is left as it is."""
    if not isinstance(condition, Call):
        return condition
    parts = condition.parts
    if condition.function == "length" and parts[0] is attackers:
        return Constant(NUM, many * ONE)
    others = [part for part in parts if part is not attackers]
    if condition.function == "==" and len(others) == 1 and isinstance(others[0], Constant) and not others[0].value:
        return Constant(BOOL, many == 0)
    return call(condition.type, condition.function, *(_with_attackers(part, attackers, many) for part in parts))


class Shortcuts:
    """One for each program."""

    def __init__(self) -> None:
        # If so, each evaluation must start with `map_attacks`.
        self.needs_attack_maps = False
        self._may_reorder = False
        self._work_left = _TABLE_WORK
        self._cells: dict[str, Variable] = {}
        self._short_lets: dict[str, Expression] = {}
        self._known: dict[str, dict[str, Expression]] = {}

    def rewritten(self, body: Sequence[Statement], may_reorder: bool) -> list[Statement]:
        """The order of scores matters only if their sum can reach ±10000."""
        self._may_reorder = may_reorder
        return self._block(body)

    def _block(self, body: Sequence[Statement]) -> list[Statement]:
        return [new for statement in body for new in self._statement(statement)]

    def _statement(self, statement: Statement) -> list[Statement]:
        match statement:
            case Score(amount):
                return [Score(self._quick(amount), None)]
            case If(condition, body):
                return [If(self._quick(condition), self._block(body))]
            case Let(variable, value):
                plain = self._plain(value)
                if plain.size <= _SHORT and self._cells_in(plain) is not None:
                    self._short_lets[variable.name] = plain
                    return []
                if variable.type in (CELL, PIECE):
                    self._cells[variable.name] = variable
                return [Let(variable, self._tabled(plain))]
        assert isinstance(statement, Loop)
        return self._loop(statement)

    # Tables

    def _quick(self, expression: Expression) -> Expression:
        return self._tabled(self._plain(expression))

    def _plain(self, expression: Expression) -> Expression:
        """With short `let`s written out, and the types and sides that loops have fixed."""
        if isinstance(expression, Variable):
            return self._short_lets.get(expression.name, expression)
        if not isinstance(expression, Call):
            return expression
        parts = [self._plain(part) for part in expression.parts]
        if expression.function == "same":
            return parts[0]
        if isinstance(parts[-1], Variable) and (known := self._known.get(parts[-1].name, {}).get(expression.function)):
            return known
        return call(expression.type, expression.function, *parts)

    def _cells_in(self, expression: Expression) -> list[Variable] | None:
        """None if it depends on more than these cells and `me`."""
        names = sorted(expression.variables - {ME.name})
        return [self._cells[name] for name in names] if all(name in self._cells for name in names) else None

    def _table(self, expression: Expression, cells: Sequence[Variable]) -> Sequence[int] | None:
        """Its value for each side and each of the cells' places, the last changing fastest."""
        size = 2 * 64 ** len(cells)
        if size * expression.size > self._work_left:
            return None
        self._work_left -= size * expression.size
        columns = {
            variable.name: [case >> 6 * at & 63 for case in range(size)]
            for at, variable in enumerate(reversed([ME, *cells]))
        }
        return _values(expression, columns, size)

    def _tabled(self, expression: Expression) -> Expression:
        if not isinstance(expression, Call):
            return expression
        cells = self._cells_in(expression)
        is_worth_it = cells and len(cells) == 1 and expression.size >= _WORTH_A_TABLE
        if cells and is_worth_it and (values := self._table(expression, cells)):
            return Lookup(expression.type, values, cells[0])
        return Call(expression.type, expression.function, [self._tabled(part) for part in expression.parts])

    # Masks

    def _loop(self, loop: Loop) -> list[Statement]:
        variable, body = loop.variable, loop.body
        masks = [self._quick(loop.cells)]
        self._cells[variable.name] = variable
        self._known[variable.name] = known = {name: self._plain(value) for name, value in loop.known.items()}
        left: list[Expression] = []
        if len(body) == 1 and isinstance(body[0], If):
            for condition in conjuncts(self._plain(body[0].condition)):
                mask = self._mask(condition, variable)
                (masks if mask else left).append(mask or self._tabled(condition))
            body = body[0].body
        body = self._block(body)
        loop = replace(
            loop, cells=combined(WORD, "&", masks, 0), known=known, body=[If(all_of(left), body)] if left else body
        )
        return self._with_pawns_together(loop) if self._may_reorder else [loop]

    def _mask(self, condition: Expression, variable: Variable) -> Expression | None:
        if not isinstance(condition, Call):
            return None
        if cells := self._cells_in(condition):
            others = [cell for cell in cells if cell.name != variable.name]
            return self._looked_up_mask(condition, variable, others) if len(others) <= 1 else None
        if sign := {"and": "&", "or": "|", "not": "~"}.get(condition.function):
            masks = [mask for part in condition.parts if (mask := self._mask(part, variable))]
            return call(WORD, sign, *masks) if len(masks) == len(condition.parts) else None
        if condition.function in _SWEEPS and aspect(condition.parts[1], variable.name) == "same":
            side = condition.parts[-1]
            return None if variable.name in side.variables else call(WORD, _SWEEPS[condition.function], POSITION, side)
        if condition.function in _COLUMN_SWEEPS and aspect(condition.parts[1], variable.name) == "column_of":
            sides = condition.parts[2:]
            is_fixed = all(variable.name not in side.variables for side in sides)
            return call(WORD, _COLUMN_SWEEPS[condition.function], POSITION, *sides) if is_fixed else None
        if attackers := next(_calls(condition, "attackers"), None):
            return self._attackers_mask(condition, attackers, variable)
        return mask_of(condition, variable) if {POSITION.name, variable.name} <= condition.variables else None

    def _looked_up_mask(self, condition: Expression, variable: Variable, other: list[Variable]) -> Expression | None:
        if not (holds := self._table(condition, [*other, variable])):
            return None
        masks = [sum(bool(holds[start + cell]) << cell for cell in _CELLS) for start in range(0, len(holds), 64)]
        if other:
            return Lookup(WORD, masks, other[0])
        return Lookup(WORD, [masks[side] for side in _SIDES for _ in _CELLS], Constant(CELL, 0))

    def _attackers_mask(self, condition: Expression, attackers: Call, variable: Variable) -> Expression | None:
        """For a condition that tells apart only none, one, and more attackers of the loop's cell."""
        _, cell, side = attackers.parts
        if aspect(cell, variable.name) != "same" or variable.name in side.variables:
            return None
        answers = [_with_attackers(condition, attackers, many) for many in range(17)]
        holds = [bool(answer.value) for answer in answers if isinstance(answer, Constant)]
        if len(holds) < len(answers) or len(set(holds[2:])) > 1:
            return None
        self.needs_attack_maps = True
        # Each map is within the one before it, so the answer flips wherever a map that changes it is set.
        maps = [call(WORD, name, POSITION, side) for name in ("attacked_cells", "twice_attacked_cells")]
        flips = [cells for cells, one, other in zip(maps, holds, holds[1:], strict=False) if one != other]
        return combined(WORD, "^", [Constant(WORD, EVERYWHERE * holds[0]), *flips], 0)

    # Pawns

    def _with_pawns_together(self, loop: Loop) -> list[Statement]:
        kind, side = loop.known.get("type_at"), loop.known.get("side_at")
        if not (isinstance(kind, Constant) and kind.value == PAWN and side):
            return [loop]
        inside = {loop.variable.name, *(one.variable.name for one in loop.body if isinstance(one, Let))}
        row_ahead = call(WORD, "ahead", loop.cells, side)
        together: list[Statement] = []
        apart = []
        for statement in loop.body:
            if isinstance(statement, Loop) and (others := _besides_attacks(statement, loop.variable, inside)):
                for way in ("left_of", "right_of"):
                    cells = combined(WORD, "&", [call(WORD, way, row_ahead), *others], 0)
                    together.append(replace(statement, cells=cells))
            else:
                apart.append(statement)
        return [*together, replace(loop, body=apart)] if apart else together


def _besides_attacks(loop: Loop, pawn: Variable, inside: set[str]) -> list[Expression]:
    """If the loop needs the pawn for nothing but the cells that it attacks: the loop's other masks."""
    masks = conjuncts(loop.cells, "&")
    others = [mask for mask in masks if not (_is_call(mask, "attacks") and mask.parts[1] is pawn)]
    if len(others) == len(masks) or len(loop.body) != 1 or not isinstance(loop.body[0], Score):
        return []
    return [] if any(inside & part.variables for part in [*others, loop.body[0].amount]) else others
