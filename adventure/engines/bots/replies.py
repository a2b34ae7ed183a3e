"""The tree of a search among sampled states: how the seats answer the bot's move, and each other.

Each seat has nodes of its own, known by what it has seen since the search's start. So none replies to a secret pick.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass

from adventure.engines.toolkit.dice import Dice

# In standard errors of an option's mean.
_EXPLORATION = 0.8
_EXPLORATION_AT_A_NODE = 0.4
# At a node, an option's mean over the whole tree counts for this many visits.
_PRIOR_VISITS = 2


@dataclass(slots=True)
class _Arm:
    visits: int = 0
    total: float = 0
    squares: float = 0
    # How often it was on offer, which differs between samples.
    offered: int = 0


_UNTRIED = _Arm()


class Replies:
    def __init__(self) -> None:
        # Options are known by their labels, which mean the same in every sample.
        self._nodes: dict[tuple[int, Hashable], dict[str, _Arm]] = defaultdict(dict)
        # Most nodes are visited too seldom to go by, so a seat's options also have statistics over the whole tree.
        self._overall: dict[int, dict[str, _Arm]] = defaultdict(lambda: defaultdict(_Arm))
        self._arrivals: Counter[tuple[int, Hashable]] = Counter()
        self._picked: dict[int, list[_Arm]] = defaultdict(list)

    def arrive(self, seat: int, seen: Hashable) -> int:
        """Count a playout that has come to a node, and return how many have."""
        self._arrivals[seat, seen] += 1
        return self._arrivals[seat, seen]

    def pick(self, seat: int, seen: Hashable, labels: list[str], dice: Dice) -> int:
        """The most promising option."""
        node, overall = self._nodes[seat, seen], self._overall[seat]
        for label in labels:
            overall[label].offered += 1
        # Starting anywhere breaks ties at random.
        first = dice.below(len(labels))
        best: int = max(
            (*range(first, len(labels)), *range(first)),
            key=lambda option: _promise(node.get(labels[option], _UNTRIED), overall[labels[option]]),
        )
        self._picked[seat] += node.setdefault(labels[best], _Arm()), overall[labels[best]]
        return best

    def credit(self, value_to: Callable[[int], float]) -> None:
        """End a playout, which was worth so much to each seat."""
        for seat, arms in self._picked.items():
            value = value_to(seat)
            for arm in arms:
                arm.visits += 1
                arm.total += value
                arm.squares += value**2
        self._picked.clear()


def _promise(here: _Arm, overall: _Arm) -> float:
    if not overall.visits:
        return math.inf
    mean, visits = overall.total / overall.visits, here.visits + _PRIOR_VISITS
    # As if one more playout had been as far from the mean as the toss of a coin is.
    variance = (overall.squares - overall.total * mean + 0.25) / overall.visits
    doubt = _EXPLORATION / math.sqrt(overall.visits) + _EXPLORATION_AT_A_NODE / math.sqrt(visits)
    return (here.total + _PRIOR_VISITS * mean) / visits + doubt * math.sqrt(variance * math.log(overall.offered))
