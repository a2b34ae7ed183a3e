"""A program's rules to the one native function that the search calls. Importing this loads Numba.

It has no justifications, nor the variables that only they use, so they cost a search nothing. It is written as LLVM
instructions inside a Numba function, since Numba takes several times as long to read the same rules as Python.
Every value but the position is a 64-bit word.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any

from llvmlite import ir  # type: ignore[import-untyped]
from numba.core import cgutils

from adventure.engines.chespel.checking.costs import CHEAP, cost, reach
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
    Rule,
    Score,
    Statement,
    Variable,
)
from adventure.engines.chespel.kernels.functions import LARGEST
from adventure.engines.chespel.running import native
from adventure.engines.chespel.running.lookup_tables import Tables
from adventure.engines.chespel.running.optimizer import Optimizer
from adventure.engines.chespel.running.vectorizer import at_once

WORD = ir.IntType(64)
# The tables that a loop reads are stored side by side, so that one cell's values share the processor's cache lines.
_TABLES_TOGETHER = 8
_BLOCK = ir.ArrayType(WORD, 128 * _TABLES_TOGETHER)
_OPERATORS: dict[str, Callable[..., Any]] = {
    **{
        sign: lambda builder, one, other, sign=sign: builder.zext(builder.icmp_signed(sign, one, other), WORD)
        for sign in ("==", "<", "<=")
    },
    **dict.fromkeys(("and", "&"), ir.IRBuilder.and_),
    **dict.fromkeys(("or", "|"), ir.IRBuilder.or_),
    "^": ir.IRBuilder.xor,
    "+": ir.IRBuilder.add,
    "*": ir.IRBuilder.mul,
    "~": ir.IRBuilder.not_,
    "not": lambda builder, holds: builder.xor(holds, WORD(1)),
    "bit": lambda builder, place: builder.shl(WORD(1), place),
}


def compile_rules(rules: Sequence[Rule]) -> Any:
    """Returns what `native.compile_evaluation` does."""
    tables = Tables()
    optimizer = Optimizer(tables)
    rules = [replace(rule, body=optimizer.rewritten(rule.body)) for rule in rules]
    # Until the score could reach ±10000, the order of its parts does not matter.
    free = sum(most <= LARGEST for most in accumulate(map(reach, rules)))
    bodies = {
        is_symmetric: at_once(
            [statement for rule in rules[:free] if rule.is_symmetric == is_symmetric for statement in rule.body], tables
        )
        for is_symmetric in (False, True)
    }

    def emit(builder: Any, kernel: native.KernelCaller, position: Any, own: Any) -> Any:
        writer = _Writer(builder, kernel, position)
        for side in range(2 if optimizer.needs_attack_maps else 0):
            kernel("map_attacks", position, WORD(side))
        for is_symmetric, body in bodies.items():
            writer.rule(own, body, is_symmetric, stays_in_range=True)
        for rule in rules[free:]:
            writer.rule(own, rule.body, rule.is_symmetric, stays_in_range=False)
        # Only checkmate scores the very most.
        return kernel("larger", WORD(1 - LARGEST), kernel("smaller", WORD(LARGEST - 1), writer.finish()))

    return native.compile_evaluation(emit)


class _Writer:
    def __init__(self, builder: Any, kernel: native.KernelCaller, position: Any) -> None:
        self._builder = builder
        self._kernel = kernel
        self._names = {POSITION.name: position}
        self._total = cgutils.alloca_once_value(builder, WORD(0))
        self._stays_in_range = True
        # Each table's place, and the blocks that hold them.
        self._tables: dict[tuple[int, ...], int] = {}
        self._blocks: list[Any] = []

    def rule(self, own: Any, body: Sequence[Statement], is_symmetric: bool, stays_in_range: bool) -> None:
        builder, self._stays_in_range = self._builder, stays_in_range
        with cgutils.for_range(builder, WORD(1 + is_symmetric)) as turn:
            self._names[ME.name] = builder.xor(own, turn.index)
            self._block(body)
            # The total is always for the side whose turn of the rule comes next.
            if is_symmetric:
                builder.store(builder.neg(builder.load(self._total)), self._total)

    def finish(self) -> Any:
        """Returns the total."""
        tables = [*self._tables, *[[0] * 128] * _TABLES_TOGETHER]
        for at, block in enumerate(self._blocks):
            rows = zip(*tables[at * _TABLES_TOGETHER : (at + 1) * _TABLES_TOGETHER], strict=True)
            block.initializer = _BLOCK([native.signed(value) for row in rows for value in row])
        return self._builder.load(self._total)

    def _block(self, body: Sequence[Statement]) -> None:
        builder = self._builder
        for statement in body:
            match statement:
                case Let(variable, value):
                    self._names[variable.name] = self._value(value)
                case Score(amount):
                    terms = self._value(amount), builder.load(self._total)
                    total = builder.add(*terms) if self._stays_in_range else self._kernel("add", *terms)
                    builder.store(total, self._total)
                case If(condition, inside):
                    with builder.if_then(cgutils.is_true(builder, self._value(condition))):
                        self._block(inside)
                case Loop():
                    self._loop(statement)

    def _loop(self, loop: Loop) -> None:
        builder = self._builder
        left = cgutils.alloca_once(builder, WORD)
        builder.store(self._value(loop.cells), left)
        test, body, end = (builder.append_basic_block() for _ in range(3))
        builder.branch(test)
        builder.position_at_end(test)
        cells = builder.load(left)
        builder.cbranch(cgutils.is_true(builder, cells), body, end)
        builder.position_at_end(body)
        self._names[loop.variable.name] = self._kernel("lowest", cells)
        builder.store(builder.and_(cells, builder.sub(cells, WORD(1))), left)
        self._block(loop.body)
        builder.branch(test)
        builder.position_at_end(end)

    def _value(self, value: Expression) -> Any:
        if isinstance(value, Constant):
            return WORD(native.signed(value.value))
        if isinstance(value, Variable):
            return self._names[value.name]
        if isinstance(value, Lookup):
            return self._looked_up(value)
        assert isinstance(value, Call)
        if value.function in ("and", "or") and cost(value.parts[1]) > CHEAP:
            return self._unless_settled(value)
        parts = [self._value(part) for part in value.parts]
        if value.function in _OPERATORS:
            return _OPERATORS[value.function](self._builder, *parts)
        return self._exactly(value, *parts) or self._kernel(value.function, *parts)

    def _unless_settled(self, value: Call) -> Any:
        builder = self._builder
        answer = cgutils.alloca_once(builder, WORD)
        builder.store(first := self._value(value.parts[0]), answer)
        with builder.if_then(builder.icmp_signed("==", first, WORD(int(value.function == "and")))):
            builder.store(self._value(value.parts[1]), answer)
        return builder.load(answer)

    def _exactly(self, value: Call, *parts: Any) -> Any:
        """Quicker arithmetic, if it needs no rounding and cannot be too large. Otherwise None."""
        if value.bound.most > LARGEST:
            return None
        if value.function in ("add", "subtract"):
            return (self._builder.add if value.function == "add" else self._builder.sub)(*parts)
        if value.function == "multiply":
            for at in range(2):
                if value.parts[at].bound.is_whole:
                    return self._builder.mul(self._kernel("units", parts[at]), parts[1 - at])
        return None

    def _looked_up(self, lookup: Lookup) -> Any:
        builder, (side, cell) = self._builder, lookup.parts
        if isinstance(cell, Constant):
            white, black = (WORD(native.signed(value)) for value in lookup.values[cell.value :: 64])
            return builder.select(cgutils.is_true(builder, self._value(side)), black, white)
        block, column = divmod(self._tables.setdefault(tuple(lookup.values), len(self._tables)), _TABLES_TOGETHER)
        if block == len(self._blocks):
            self._blocks.append(added := ir.GlobalVariable(builder.module, _BLOCK, f"tables{block}"))
            added.linkage, added.global_constant, added.align = "private", True, 64
        row = builder.and_(builder.or_(builder.shl(self._value(side), WORD(6)), self._value(cell)), WORD(127))
        place = builder.add(builder.mul(row, WORD(_TABLES_TOGETHER)), WORD(column))
        return builder.load(builder.gep(self._blocks[block], [WORD(0), place], inbounds=True))
