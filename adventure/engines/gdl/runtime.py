"""Answers questions of a program, top down, remembering each answer for as long as it holds.

Top down, only what a question needs is worked out, as with the provers that real rulesheets were written for.
A recursive question is tabled: where it meets itself it takes the answers so far, and is asked again until they
stop growing.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from adventure.engines.gdl.checker import STATIC, Program
from adventure.engines.gdl.compiler import Mode, Pattern, compile_rules
from adventure.engines.gdl.syntax import Fact, Relation, Rule
from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import LimitError
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.sandbox import Sandbox

Values = tuple[Fact, ...]
Answers = dict[Values, None]
Ask = Callable[["Situation", Values], Answers]

_LARGEST_TERM = 1000
_MOST_STATIC_ANSWERS = 500_000
# Going through this few rows costs no more than the step that the look-up takes.
_FEW = 8


@dataclass(slots=True)
class _Tabling:
    """The questions of one recursion, while they are being settled."""

    so_far: dict[Any, Answers] = field(default_factory=dict)
    # Those met in this pass, each with whether it is still being answered.
    met: dict[Any, bool] = field(default_factory=dict)
    met_itself: bool = False
    grew: bool = False


class Situation:
    """A state's facts, and perhaps the moves that are made in it."""

    __slots__ = ("budget", "facts", "indexes", "memos", "move_indexes", "moves", "tabling")

    def __init__(self, static: dict[Any, Answers], facts: Collection[Fact], budget: Budget) -> None:
        self.facts = facts
        self.moves: Collection[tuple[Fact, Fact]] = ()
        self.budget = budget
        # By level: what holds always, in this state, and with these moves.
        self.memos: list[dict[Any, Answers]] = [static, {}, {}]
        self.indexes: dict[tuple[int, ...], dict[Values, list[Fact]]] = {}
        self.move_indexes: dict[tuple[int, ...], dict[Values, list[Fact]]] = {}
        self.tabling: dict[Relation, _Tabling] = {}

    def make_moves(self, moves: Collection[tuple[Fact, Fact]]) -> None:
        """Set the joint move, and forget the answers that depended on the last one."""
        self.moves, self.memos[-1], self.move_indexes = moves, {}, {}

    def facts_like(self, shape: tuple[int, ...], key: Values) -> Collection[Fact]:
        """The facts that have the key's values. A shape is their length, and then the positions of those values."""
        if (index := self.indexes.get(shape)) is None:
            index = self.indexes[shape] = self._indexed(self.facts, shape)
        rows = index.get(key, ())
        next(self.budget.steps)
        if len(rows) > _FEW:
            self.budget.spend(len(rows))
        return rows

    def moves_like(self, shape: tuple[int, ...], key: Values) -> Collection[Fact]:
        """Like `facts_like`, for grounding. Each row is a role and then the parts of its move."""
        if (index := self.move_indexes.get(shape)) is None:
            flat = [(role, *move) for role, move in self.moves if isinstance(move, tuple)]
            index = self.move_indexes[shape] = self._indexed(flat, shape)
        rows = index.get(key, ())
        self.budget.spend(1 + len(rows))
        return rows

    def _indexed(self, rows: Collection[Fact], shape: tuple[int, ...]) -> dict[Values, list[Fact]]:
        self.budget.spend(len(rows))
        index: dict[Values, list[Fact]] = {}
        length, *positions = shape
        for row in rows:
            if row.__class__ is tuple and len(row) == length:
                index.setdefault(tuple([row[position] for position in positions]), []).append(row)
        return index

    def all_facts(self) -> Iterable[tuple[Fact]]:
        """The answers to `true`."""
        self.budget.spend(1 + len(self.facts))
        return zip(self.facts, strict=False)

    def all_moves(self) -> Collection[tuple[Fact, Fact]]:
        """The answers to `does`."""
        self.budget.spend(1 + len(self.moves))
        return self.moves


class Solver:
    def __init__(self, program: Program, limits: Limits, mode: Mode = Mode.EXACT) -> None:
        self.program = program
        self.mode = mode
        self.sandbox = Sandbox({"len": len, "tuple": tuple}, limits)
        self._static: dict[Any, Answers] = {}
        self._askers: dict[tuple[Relation, Pattern], Ask] = {}

    def situation(self, facts: Collection[Fact]) -> Situation:
        """A new place to ask questions about these facts. Static answers are shared."""
        if len(self._static) > _MOST_STATIC_ANSWERS:
            self._static.clear()
        return Situation(self._static, facts, self.sandbox.budget)

    def ask(self, at: Situation, relation: Relation, *known: Fact) -> Answers:
        """The values of the other arguments, given the first ones. Call it inside `sandbox.running()`."""
        rules = self.program.rules.get(relation)
        with self.sandbox.at(rules[0].span if rules else None):
            return self.asker(relation, tuple(position < len(known) for position in range(relation[1])))(at, known)

    def apply_rules(self, rules: Sequence[Rule], mode: Mode, known: bool = False) -> Callable[..., Iterable[Any]]:
        """A function for all that some rules of one relation give. It takes the head's arguments, if *known*."""
        return compile_rules(rules, (known,) * rules[0].head.relation[1], mode, self.program, self.sandbox, self.asker)

    def asker(self, relation: Relation, pattern: Pattern) -> Ask:
        """The function that answers a relation, for one pattern of known arguments."""
        if (relation, pattern) not in self._askers:
            self._askers[relation, pattern] = _Question(self, relation, pattern).ask
        return self._askers[relation, pattern]


class _Question:
    """A relation, asked with some of its arguments known. It is compiled when it is first asked."""

    def __init__(self, solver: Solver, relation: Relation, pattern: Pattern) -> None:
        self.solver = solver
        self.relation = relation
        self.pattern = pattern
        self.level = solver.program.level(relation)
        self.cycle = solver.program.cycles.get(relation)
        self.budget = solver.sandbox.budget
        self.measured = solver.program.terms_may_grow
        self.stated: dict[Values, Answers] | None = None
        self.solve: Callable[..., Answers] | None = None

    def ask(self, at: Situation, known: Values) -> Answers:
        next(self.budget.steps)
        if self.measured:
            check_size(known, self.budget)
        answers = at.memos[self.level].get((self, known))
        if answers is None and self.cycle:
            answers = self._tabled(at, known, self.cycle)
        elif answers is None:
            answers = at.memos[self.level][self, known] = self._answers(at, known)
        if len(answers) > _FEW:
            self.budget.spend(len(answers))
        return answers

    def _answers(self, at: Situation, known: Values) -> Answers:
        if self.stated is None:
            self._compile()
        assert self.stated is not None
        stated = self.stated.get(known, {})
        if not self.solve:
            return stated
        derived = self.solve(at, *known)
        if len(derived) > self.budget.longest:
            raise self.budget.too_many_elements()
        for values in derived if self.measured else ():
            check_size(values, self.budget)
        return stated | derived if stated else derived

    def _compile(self) -> None:
        solver = self.solver
        stated: dict[Any, dict[Any, None]] = {}
        rules = solver.program.rules.get(self.relation, [])
        self.budget.spend(len(rules))
        for values in (rule.head.arguments for rule in rules if not rule.body):
            known, others = (
                tuple(v for v, known in zip(values, self.pattern, strict=True) if known == side)
                for side in (True, False)
            )
            stated.setdefault(known, {})[others] = None
        if derived := [rule for rule in rules if rule.body]:
            mode = Mode.EXACT if self.level == STATIC else solver.mode
            self.solve = compile_rules(derived, self.pattern, mode, solver.program, solver.sandbox, solver.asker)
        self.stated = stated

    def _tabled(self, at: Situation, known: Values, cycle: Relation) -> Answers:
        if tabling := at.tabling.get(cycle):
            return self._in_this_pass(at, known, tabling)
        tabling = at.tabling[cycle] = _Tabling()
        try:
            answers = self._in_this_pass(at, known, tabling)
            while tabling.met_itself and tabling.grew:
                tabling.met, tabling.met_itself, tabling.grew = {}, False, False
                answers = self._in_this_pass(at, known, tabling)
        finally:
            del at.tabling[cycle]
        at.memos[self.level].update((key, tabling.so_far[key]) for key in tabling.met)
        return answers

    def _in_this_pass(self, at: Situation, known: Values, tabling: _Tabling) -> Answers:
        key = (self, known)
        if key in tabling.met:
            tabling.met_itself |= tabling.met[key]
            return tabling.so_far.get(key, {})
        tabling.met[key] = True
        before, answers = tabling.so_far.get(key, {}), self._answers(at, known)
        answers = tabling.so_far[key] = before | answers if before else answers
        tabling.met[key] = False
        tabling.grew |= len(answers) > len(before)
        return answers


def check_size(terms: Iterable[Fact], budget: Budget) -> None:
    """Python hashes a term whole, with no look at the budget, so none may grow large."""
    parts = list(terms)
    for part in parts:
        if part.__class__ is tuple:
            parts += part
            if len(parts) > _LARGEST_TERM:
                raise LimitError(
                    f"these rules build a term of more than {_LARGEST_TERM:,} symbols.",
                    hint="Do they derive without end?",
                )
    if len(parts) > _FEW:
        budget.spend(len(parts))
