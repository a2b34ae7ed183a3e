"""Rewrites a rule for the search, to give the same score with less work.

What follows from a cell alone is looked up in a table. A loop's conditions on attackers or on pawns become masks of
the whole board.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from adventure.engines.chespel.checking.loop_masks import aspect, conjuncts, mask_of
from adventure.engines.chespel.checking.typed import (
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
    variables_in,
)
from adventure.engines.chespel.checking.types import BOOL, CELL, NUM, PIECE, WORD
from adventure.engines.chespel.kernels.bits import EVERYWHERE, PAWN
from adventure.engines.chespel.kernels.functions import ONE
from adventure.engines.chespel.running.lookup_tables import Tables

# A `let` of at most this size is written out where it is used, if it follows from cells alone.
_SHORT = 60
# Less than this is quicker to work out than to look up.
_WORTH_A_TABLE = 5
_SWEEPS = {
    "is_doubled": "doubled_pawns",
    "is_isolated": "isolated_pawns",
    "is_passed": "passed_pawns",
    "is_pinned": "pinned_pieces",
}
_COLUMN_SWEEPS = {"is_open": "open_columns", "is_half_open": "half_open_columns"}


def _calls(expression: Expression, function: str) -> Iterator[Call]:
    if isinstance(expression, Call) and expression.function == function:
        yield expression
    for part in expression.parts:
        yield from _calls(part, function)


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


class Optimizer:
    """One for each program."""

    def __init__(self, tables: Tables) -> None:
        # If so, each evaluation must start with `map_attacks`.
        self.needs_attack_maps = False
        self._tables = tables
        self._cells: dict[str, Variable] = {}
        self._short_lets: dict[str, Expression] = {}
        self._known: dict[str, dict[str, Expression]] = {}

    def rewritten(self, body: Sequence[Statement]) -> list[Statement]:
        """A rule's statements, made cheaper, and without the variables that nothing then uses."""
        kept, used = [], set[str]()
        # Backwards, so that it is known by each `let` whether anything uses it.
        for statement in reversed([new for old in body for new in self._statement(old)]):
            if not isinstance(statement, Let) or statement.variable.name in used:
                kept.append(statement)
                used |= variables_in([statement])
        return kept[::-1]

    def _statement(self, statement: Statement) -> list[Statement]:
        match statement:
            case Score(amount):
                return [Score(self._quick(amount), None)]
            case If(condition, body):
                return [If(self._quick(condition), self.rewritten(body))]
            case Let(variable, value):
                plain = self._plain(value)
                if plain.size <= _SHORT and self._cells_in(plain) is not None:
                    self._short_lets[variable.name] = plain
                    return []
                if variable.type in (CELL, PIECE):
                    self._cells[variable.name] = variable
                return [Let(variable, self._tabled(plain))]
        assert isinstance(statement, Loop)
        return [self._loop(statement)]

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
        if expression.function == "attacks" and isinstance(parts[2], Constant) and parts[2].value == PAWN:
            return call(expression.type, "pawn_attacks", parts[1], parts[3])
        return call(expression.type, expression.function, *parts)

    def _cells_in(self, expression: Expression) -> list[Variable] | None:
        """None if it depends on more than these cells and `me`."""
        names = sorted(expression.variables - {ME.name})
        return [self._cells[name] for name in names] if all(name in self._cells for name in names) else None

    def _tabled(self, expression: Expression) -> Expression:
        if not isinstance(expression, Call):
            return expression
        cells = self._cells_in(expression)
        is_worth_it = cells and len(cells) == 1 and expression.size >= _WORTH_A_TABLE
        if cells and is_worth_it and (values := self._tables.of(expression, cells)):
            return Lookup(expression.type, values, cells[0])
        return Call(expression.type, expression.function, [self._tabled(part) for part in expression.parts])

    # Masks

    def _loop(self, loop: Loop) -> Loop:
        variable, body = loop.variable, loop.body
        masks = conjuncts(self._quick(loop.cells), "&")
        self._cells[variable.name] = variable
        self._known[variable.name] = known = {name: self._plain(value) for name, value in loop.known.items()}
        left: list[Expression] = []
        if len(body) == 1 and isinstance(body[0], If):
            for condition in conjuncts(self._plain(body[0].condition)):
                mask = self._mask(condition, variable)
                (masks if mask else left).append(mask or self._tabled(condition))
            body = body[0].body
        body = self.rewritten(body)
        cells, body = self._joined(masks), [If(all_of(left), body)] if left else body
        return replace(loop, cells=cells, most=min(loop.most, cells.bound.most), known=known, body=body)

    def _joined(self, masks: Sequence[Expression]) -> Expression:
        """Masks that follow from the same cell share a table."""
        by_cell: dict[Variable, list[Expression]] = {}
        joined = []
        for mask in masks:
            match self._cells_in(mask):
                case [cell]:
                    by_cell.setdefault(cell, []).append(mask)
                case _:
                    joined.append(mask)
        for cell, alike in by_cell.items():
            values = self._tables.of(combined(WORD, "&", alike, 0), [cell]) if len(alike) > 1 else None
            joined += [Lookup(WORD, values, cell)] if values else alike
        return combined(WORD, "&", joined, 0)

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
        if not (holds := self._tables.of(condition, [*other, variable])):
            return None
        masks = [sum(bool(holds[start + cell]) << cell for cell in range(64)) for start in range(0, len(holds), 64)]
        return Lookup(WORD, masks, other[0]) if other else Lookup.by_side(masks)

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
        flips = [cells for cells, before, other in zip(maps, holds, holds[1:], strict=False) if before != other]
        return combined(WORD, "^", [Constant(WORD, EVERYWHERE if holds[0] else 0), *flips], 0)
