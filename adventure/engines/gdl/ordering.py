"""Chooses between the author's order of conditions and our own, by trying ours when theirs turns out to be costly."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import TypeVar

from adventure.engines.gdl.runtime import Situation, Solver
from adventure.engines.gdl.syntax import Fact
from adventure.engines.toolkit.errors import GameError

Answer = TypeVar("Answer")
Question = Callable[[Solver, Situation], Answer]

_STEPS_BEFORE_A_TRIAL = 100_000


class _Order:
    def __init__(self, solver: Solver) -> None:
        self.solver = solver
        self.situation = lru_cache(maxsize=32)(solver.situation)

    def answer(self, facts: frozenset[Fact], question: Question[Answer]) -> tuple[Answer, int]:
        """With the steps that it took."""
        with self.solver.sandbox.running() as budget:
            before = budget.steps_left
            return question(self.solver, self.situation(facts)), before - budget.steps_left


class Orders:
    """Both give the same answers. Ours is taken up if it halves the steps, and dropped for good if it ever fails."""

    def __init__(self, solver: Solver) -> None:
        self._authors = _Order(solver)
        self._ours: _Order | None = None
        self._next_trial: float = _STEPS_BEFORE_A_TRIAL

    def answer(self, facts: frozenset[Fact], question: Question[Answer]) -> Answer:
        """Ask a question about a state, within the limits."""
        if self._ours:
            with suppress(GameError):
                return self._ours.answer(facts, question)[0]
            self._ours, self._next_trial = None, math.inf
        answer, steps = self._authors.answer(facts, question)
        if steps > self._next_trial:
            self._next_trial = 2 * steps
            solver = self._authors.solver
            program, limits = replace(solver.program, in_any_order=True), solver.sandbox.limits
            with suppress(GameError):
                _Order(Solver(program, replace(limits, steps=steps // 2))).answer(facts, question)
                self._ours = _Order(Solver(program, limits))
        return answer
