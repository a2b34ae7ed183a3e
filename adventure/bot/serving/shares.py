"""Each person's fair share of a set of processes: the workers, or those in which bots think.

Nothing can be taken from a process once it has begun, so order alone is not enough: no one may hold them all.
"""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from time import monotonic

# Below this, people are served in the order in which they came.
_HEAVY_SECONDS = 0.5
_SLOW_SECONDS = 0.25
_HALF_LIFE_SECONDS = 10
_NEGLIGIBLE_SECONDS = 0.01


class Shares:
    def __init__(self, processes: int) -> None:
        self.most_at_once = max(processes - 1, 1)
        self._used: dict[str, float] = {}
        self._slow: set[str] = set()
        self._halved_at = monotonic()
        # For each person, when they took each of the processes that they hold.
        self._holding: dict[str, list[float]] = {}

    def has_room(self, person: str, promised: int = 0) -> bool:
        """May they take a process, beside those that they hold and have been *promised*?"""
        return len(self._holding.get(person, ())) + promised < self.most_at_once

    def heavy_use(self, person: str) -> float:
        """The seconds that they have had of late, or 0 if those are few. The least goes first."""
        used = self._used.get(person, 0.0)
        if person in self._holding:
            used += sum(monotonic() - since for since in self._holding[person])
        return used if used > _HEAVY_SECONDS else 0

    def is_slow(self, person: str) -> bool:
        """Did their last work take long, or is what they have in hand taking long?"""
        held = self._holding.get(person)
        return person in self._slow or bool(held and monotonic() - held[0] > _SLOW_SECONDS)

    @contextmanager
    def using(self, people: Collection[str]) -> Iterator[None]:
        """Count a process's time against the people for whom it works."""
        since, alone = monotonic(), next(iter(people)) if len(people) == 1 else None
        if alone is not None:
            self._holding.setdefault(alone, []).append(since)
        try:
            yield
        finally:
            seconds = monotonic() - since
            if alone is None:
                # There is no telling whose work was slow, and the others must not pay much for it.
                seconds = min(seconds, 2 * _HEAVY_SECONDS)
            else:
                self._holding[alone].remove(since)
                if not self._holding[alone]:
                    del self._holding[alone]
            self.forget_old_use()
            if seconds > _SLOW_SECONDS * len(people):
                self._slow.update(people)
            else:
                self._slow.difference_update(people)
            for person in people:
                self._used[person] = self._used.get(person, 0) + seconds / len(people)

    def forget_old_use(self) -> None:
        """Use counts for half as much with each half-life that passes."""
        if halvings := (monotonic() - self._halved_at) // _HALF_LIFE_SECONDS:
            self._halved_at += halvings * _HALF_LIFE_SECONDS
            left = 0.5**halvings
            self._used = {who: used * left for who, used in self._used.items() if used * left > _NEGLIGIBLE_SECONDS}
            self._slow &= self._used.keys()
