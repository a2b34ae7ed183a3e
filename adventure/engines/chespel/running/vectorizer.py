"""Does all of a loop's rounds at once where it can, since each loop's end is a branch that is hard to foresee.

A score that is the same in every round is multiplied by their number. A loop that looks a fixed step or two from each
pawn becomes a shift of all the pawns. Both change the order of scores, so their sum must stay short of ±10000.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest

from adventure.engines.chespel.checking.costs import CHEAP, cost
from adventure.engines.chespel.checking.loop_masks import conjuncts
from adventure.engines.chespel.checking.typed import (
    ME,
    Call,
    Constant,
    Expression,
    If,
    Let,
    Lookup,
    Loop,
    Score,
    Statement,
    combined,
    variables_in,
)
from adventure.engines.chespel.checking.types import BOOL, NUM, WORD
from adventure.engines.chespel.kernels.bits import PAWN
from adventure.engines.chespel.running.lookup_tables import Tables

_MOST_SHIFTS = 3
_PAWN_CELLS = range(8, 56)


def at_once(body: Sequence[Statement], tables: Tables) -> list[Statement]:
    """The statements, with each loop that can be done in one go so rewritten."""
    return [new for statement in body for new in _statement(statement, tables)]


def _statement(statement: Statement, tables: Tables) -> Iterator[Statement]:
    if isinstance(statement, If):
        yield _guarded(statement.condition, at_once(statement.body, tables))
    elif isinstance(statement, Loop):
        apart = []
        for inner in statement.body:
            if shifted := _for_all_pawns(statement, inner, tables):
                yield from at_once(shifted, tables)
            else:
                apart.append(inner)
        yield from _counted(replace(statement, body=at_once(apart, tables)))
    else:
        yield statement


def _sum(scores: Sequence[Score]) -> Expression:
    return combined(NUM, "+", [score.amount for score in scores], 0)


def _guarded(condition: Expression, body: list[Statement]) -> Statement:
    scores = [statement for statement in body if isinstance(statement, Score)]
    if len(scores) == len(body) and cost(_sum(scores)) <= CHEAP:
        return Score(Call(NUM, "*", [_sum(scores), condition]), None)
    return If(condition, body)


def _changing(loop: Loop) -> set[str]:
    return {loop.variable.name, *(statement.variable.name for statement in loop.body if isinstance(statement, Let))}


def _counted(loop: Loop) -> Iterator[Statement]:
    changing, same, rest = _changing(loop), list[Score](), list[Statement]()
    for statement in loop.body:
        if isinstance(statement, Score) and not changing & statement.amount.variables:
            same.append(statement)
        else:
            rest.append(statement)
    if same:
        score = Score(Call(NUM, "*", [_sum(same), Call(WORD, "count", [loop.cells])]), None)
        has_rounds = Call(BOOL, "not", [Call(BOOL, "==", [loop.cells, Constant(WORD, 0)])])
        yield score if cost(_sum(same)) <= CHEAP else If(has_rounds, [score])
    if rest:
        yield replace(loop, body=rest)


def _for_all_pawns(outer: Loop, inner: Statement, tables: Tables) -> list[Statement]:
    """If *inner* needs the outer loop's pawn only to find a few cells near it: a loop for each of those steps."""
    kind, pawn = outer.known.get("type_at"), outer.variable
    if not (isinstance(kind, Constant) and kind.value == PAWN and isinstance(inner, Loop)):
        return []
    masks = conjuncts(inner.cells, "&")
    near = [mask for mask in masks if pawn.name in mask.variables and mask.variables <= {pawn.name, ME.name}]
    others = [mask for mask in masks if mask not in near]
    needed = variables_in(inner.body).union(*(mask.variables for mask in others))
    if not near or needed & _changing(outer) or not all(isinstance(statement, Score) for statement in inner.body):
        return []
    if not (table := tables.of(combined(WORD, "&", near, 0), [pawn])):
        return []
    white, black = _steps(table[:64]), _steps(table[64:])
    if max(len(white), len(black)) > _MOST_SHIFTS:
        return []
    loops: list[Statement] = []
    for pair in zip_longest(white.items(), black.items(), fillvalue=(0, 0)):
        steps, starts = (Lookup.by_side(values) for values in zip(*pair, strict=True))
        reached = Call(WORD, "stepped", [Call(WORD, "&", [outer.cells, starts]), steps])
        loops.append(replace(inner, cells=combined(WORD, "&", [reached, *others], 0)))
    return loops


def _steps(masks: Sequence[int]) -> dict[int, int]:
    """For each step from a pawn's cell to one in its mask: the cells that have that step."""
    starts: dict[int, int] = {}
    for start in _PAWN_CELLS:
        for end in range(64):
            if masks[start] >> end & 1:
                starts[end - start] = starts.get(end - start, 0) | 1 << start
    return starts
