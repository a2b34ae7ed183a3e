"""Random play on a network, in machine code. Each bit of a word is another game, so 64 are played at once."""

from collections.abc import Collection, Iterable, Sequence
from itertools import accumulate
from typing import Any

import numpy as np
from numba import njit
from numba.cpython.unsafe.numbers import trailing_zeros

from adventure.engines.gdl.network import Network, Stage
from adventure.engines.gdl.syntax import Fact
from adventure.engines.interface import LONGEST_PLAYOUT

GAMES = 64
Array = Any


def _array(numbers: Iterable[int]) -> Array:
    # Unsigned, so that the machine code need not allow for an index from the end.
    return np.array(list(numbers), np.uint32)


def _packed(stages: Sequence[Stage]) -> tuple[Array, Array, Array, Array]:
    """The gates' nodes, where their inputs start, the inputs, and each run of gates' end and whether it loops."""
    gates = [gate for stage in stages for gate in stage.gates]
    runs: list[list[int]] = []
    for stage, end in zip(stages, accumulate(len(stage.gates) for stage in stages), strict=True):
        if runs and not stage.loops and not runs[-1][1]:
            runs.pop()
        runs.append([end, stage.loops])
    starts = accumulate((len(inputs) for _, inputs in gates), initial=0)
    inputs = (signal for _, some in gates for signal in some)
    return (
        _array(2 * node for node, _ in gates),
        _array(starts),
        _array(inputs),
        _array(number for run in runs for number in run),
    )


class Playouts:
    def __init__(self, network: Network) -> None:
        wiring = network.wiring
        self.network = network
        self.signal_of = dict(zip(network.facts, wiring.facts, strict=True))
        legal = [signal for some in network.legal for signal in some]
        before = wiring.stages_for([network.terminal, *legal])
        self.before_moves = _packed(before)
        self.after_moves = _packed(wiring.stages_for(network.next, done=before))
        self.at_end = _packed(wiring.stages_for(signal for _, _, signal in network.goals))
        self.legal, self.next = _array(legal), _array(network.next)
        self.facts, self.moves = _array(wiring.facts), _array(signal for some in wiring.moves for signal in some)
        self.roles = _array(accumulate(map(len, network.moves), initial=0))
        self.goals = _array(number for goal in sorted(network.goals) for number in goal)
        # Both senses of every node, so that reading a signal is one load.
        self.nothing_true = np.tile(np.array([0, -1], np.int64), wiring.size)

    def values_for(self, facts: Collection[Fact]) -> Array:
        """The network's values with just these facts true, in all 64 games."""
        values, signals = self.nothing_true.copy(), _array(map(self.signal_of.__getitem__, facts))
        values[signals], values[signals + 1] = -1, 0
        return values

    def run(self, facts: Collection[Fact], seed: int) -> tuple[int, list[float]]:
        """Returns the number of games played, and each role's mean score."""
        values = self.values_for(facts)
        stages = self.before_moves, self.after_moves
        _play(values, *stages, self.network.terminal, self.legal, self.moves, self.roles, self.facts, self.next, seed)
        run_gates(values, self.at_end)
        return GAMES, _scores(values, self.goals, len(self.roles) - 1).tolist()


@njit(cache=True)
def run_gates(values: Array, packed: tuple[Array, Array, Array, Array]) -> None:
    """Work out every gate. A recursive group is run until it stops changing."""
    nodes, starts, inputs, runs = packed
    first = 0
    for run in range(0, len(runs), 2):
        last, loops = runs[run], runs[run + 1]
        if loops:
            for gate in range(first, last):
                values[nodes[gate]], values[nodes[gate] + 1] = 0, -1
        changed = -1
        while changed:
            changed = 0
            for gate in range(first, last):
                value = -1
                for at in range(starts[gate], starts[gate + 1]):
                    value &= values[inputs[at]]
                changed |= values[nodes[gate]] ^ value
                values[nodes[gate]], values[nodes[gate] + 1] = value, ~value
            changed = changed if loops else 0
        first = last


@njit(cache=True)
def _play(
    values: Array,
    before: Any,
    after: Any,
    terminal: int,
    legal: Array,
    moves: Array,
    roles: Array,
    facts: Array,
    following: Array,
    seed: int,
) -> None:
    """Leaves each game's last state in the facts. A game in which a role has no move stops there."""
    state = np.uint64(seed)
    counts, options = np.zeros(GAMES, np.uint32), np.empty((GAMES, len(legal) + 1), np.uint32)
    coming = np.empty(len(facts), np.int64)
    playing = -1
    for _ in range(LONGEST_PLAYOUT):
        run_gates(values, before)
        playing &= ~values[terminal]
        for role in range(len(roles) - 1):
            counts[:] = 0
            for move in range(roles[role], roles[role + 1]):
                values[moves[move]] = 0
                games = values[legal[move]] & playing
                while games:
                    game = trailing_zeros(games)
                    games &= games - 1
                    options[game, counts[game]] = moves[move]
                    counts[game] += 1
            for game in range(GAMES):
                if counts[game]:
                    # The high half of a linear congruential generator is ample for this.
                    state = state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
                    pick = (state >> np.uint64(32)) * np.uint64(counts[game]) >> np.uint64(32)
                    values[options[game, pick]] |= 1 << game
                else:
                    playing &= ~(1 << game)
        if not playing:
            return
        for move in moves:
            values[move + 1] = ~values[move]
        run_gates(values, after)
        for fact in range(len(facts)):
            coming[fact] = values[following[fact]] & playing | values[facts[fact]] & ~playing
        for fact in range(len(facts)):
            values[facts[fact]], values[facts[fact] + 1] = coming[fact], ~coming[fact]


@njit(cache=True)
def _scores(values: Array, goals: Array, roles: int) -> Array:
    """The goals are in rising order, so a role's best is the one that stays. With none it has 0."""
    scores = np.zeros((roles, GAMES))
    for at in range(0, len(goals), 3):
        for game in range(GAMES):
            if values[goals[at + 2]] >> game & 1:
                scores[goals[at], game] = min(goals[at + 1], 100) / 100
    return scores.sum(axis=1) / GAMES
