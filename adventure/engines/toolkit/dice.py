"""Chance that is the same in every process and every version of Python."""

import secrets
from bisect import bisect
from collections.abc import Iterable
from itertools import accumulate
from typing import Any

_64_BITS = 2**64 - 1
# A state fits a signed 64-bit integer, so that databases and game code can both hold one.
_STATES = 2**63
_63_BITS = _STATES - 1


def fresh_seed() -> int:
    """A seed that no one can foresee."""
    return secrets.randbelow(_STATES)


class Dice:
    """The SplitMix generator. Its whole state is one integer, cheap to store with every command."""

    def __init__(self, seed: int) -> None:
        self.reseed(seed)

    def reseed(self, seed: int) -> None:
        """Start the sequence that this seed gives."""
        self.state = seed % _STATES

    def below(self, count: int) -> int:
        """Return a number from 0 to count - 1."""
        self.state = mixed = (self.state + 0x9E3779B97F4A7C15) & _63_BITS
        mixed = (mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9 & _64_BITS
        mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EB & _64_BITS
        return (mixed ^ mixed >> 31) * count >> 64

    def weighted(self, weights: Iterable[float]) -> int:
        """Return an index, each as often as its weight, by one roll. Some weight must be above 0."""
        bounds = list(accumulate(weights))
        return bisect(bounds, bounds[-1] * self.below(2**30) / 2**30)

    def shuffle(self, items: list[Any]) -> None:
        """Put a list in random order, in place."""
        for last in range(len(items) - 1, 0, -1):
            other = self.below(last + 1)
            items[last], items[other] = items[other], items[last]


class SystemDice(Dice):
    """For matches in chat. SplitMix's state can be worked out from its rolls, and copied; these have no state."""

    def __init__(self) -> None:
        super().__init__(0)

    def below(self, count: int) -> int:
        """Return a number from 0 to count - 1, from the operating system."""
        return secrets.randbelow(count)
