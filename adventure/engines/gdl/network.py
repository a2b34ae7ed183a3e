"""A propositional network: gates over the facts and the moves, made as few as can easily be.

A *signal* is twice a node's number, plus one if it is negated. Every gate is an AND; an OR is one with its
inputs and output negated.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count

from adventure.engines.gdl.syntax import Fact

FALSE, TRUE = 0, 1

# A node, and the signals that it is the AND of.
Gate = tuple[int, tuple[int, ...]]


@dataclass
class Stage:
    gates: list[Gate]
    # Recursion: start from false, and run the gates again until they settle.
    loops: bool = False


class Wiring:
    def __init__(self, facts: int, moves: Sequence[int]) -> None:
        self._nodes = count(1)
        self.facts = [self._fresh() for _ in range(facts)]
        self.moves = [[self._fresh() for _ in range(some)] for some in moves]
        self.stages: list[Stage] = []
        self._made: dict[tuple[int, ...], int] = {}
        self._in_loop = False

    def _fresh(self) -> int:
        return 2 * next(self._nodes)

    @property
    def size(self) -> int:
        return self._fresh() // 2

    def _add(self, signal: int, inputs: tuple[int, ...]) -> None:
        if not self._in_loop:
            self.stages.append(Stage([]))
        self.stages[-1].gates.append((signal // 2, inputs))

    def all_of(self, signals: Iterable[int]) -> int:
        """The signal for their AND. A gate is made only if there is none like it."""
        inputs = set(signals) - {TRUE}
        if FALSE in inputs or any(signal ^ 1 in inputs for signal in inputs):
            return FALSE
        if len(inputs) < 2:
            return inputs.pop() if inputs else TRUE
        key = tuple(sorted(inputs))
        if key not in self._made:
            self._made[key] = self._fresh()
            self._add(self._made[key], key)
        return self._made[key]

    def any_of(self, ways: Sequence[Sequence[int]]) -> int:
        """An OR of ANDs. A signal that many of them share is taken out in front."""
        waiting = [set(way) - {TRUE} for way in ways if FALSE not in way]
        signals: set[int] = set()
        while waiting:
            shared, users = max(
                Counter(signal for way in waiting for signal in way).items(),
                key=lambda found: found[::-1],
                default=(TRUE, 0),
            )
            if users < 3 or users * 16 < len(waiting):
                signals |= {self.all_of(way) for way in waiting}
                break
            signals.add(
                self.all_of([shared, self.any_of([sorted(way - {shared}) for way in waiting if shared in way])])
            )
            waiting = [way for way in waiting if shared not in way]
        # A role makes exactly one move, so "any of nearly all its moves" is "none of the few others".
        for moves in self.moves if len(signals) > 3 else ():
            if 2 * len(signals.intersection(moves)) > len(moves):
                signals = signals.difference(moves) | {self.all_of(move ^ 1 for move in moves if move not in signals)}
        return self.all_of(signal ^ 1 for signal in signals) ^ 1

    @contextmanager
    def loop(self, size: int) -> Iterator[tuple[list[int], Callable[[int, int], None]]]:
        """Gives signals that may be used before they are defined, and the function that defines one."""
        self.stages.append(Stage([], loops=True))
        self._in_loop = True
        yield [self._fresh() for _ in range(size)], lambda provisional, value: self._add(provisional, (value,))
        self._in_loop = False

    def stages_for(self, signals: Iterable[int], done: Sequence[Stage] = ()) -> list[Stage]:
        """The stages that these signals need, in order, but for those that have already been run."""
        needed, skipped, stages = {signal // 2 for signal in signals}, set(map(id, done)), []
        for stage in reversed(self.stages):
            if id(stage) not in skipped and any(node in needed for node, _ in stage.gates):
                stages.append(stage)
                needed.update(signal // 2 for _, inputs in stage.gates for signal in inputs)
        return stages[::-1]


@dataclass
class Network:
    facts: list[Fact]
    # By role, as is `legal`.
    moves: list[list[Fact]]
    wiring: Wiring
    terminal: int
    legal: list[list[int]]
    next: list[int]
    # A role, a value, and the signal that it has that goal.
    goals: list[tuple[int, int, int]]
