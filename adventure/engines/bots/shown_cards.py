"""Finding which cards of a shuffle a move has shown to a seat, by exchanging them in the real match."""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from adventure.engines.bots.replays import History, Pair, Replay, swapped
from adventure.engines.bots.shuffles import Shuffle, culprits
from adventure.engines.interface import State
from adventure.engines.toolkit.dice import Dice

_MOST_PARTNERS = 60
# A card may be paired with one in the same hand, or be masked by another exchange, so there are several tries.
_MOST_MISSES = 3
# A card is seen once its exchanges have given this much evidence. Each that is noticed gives 1, or more if the seat
# would have seen something new again.
_ENOUGH = 12
_SOMETHING_NEW = 3


class _Exchange(NamedTuple):
    replay: Replay
    # It went unnoticed, though another seat would have seen a difference.
    moves_a_card: bool


class ShownCards:
    """The search for what the move at one position shows."""

    def __init__(self, history: History, shuffle: Shuffle, position: int, dice: Dice) -> None:
        self._history = history
        self._shuffle = shuffle
        self._position = position
        self._dice = dice
        self._seed = dice.below(2**30)
        self._is_from_hand = history.is_played_openly(position)
        self._left = shuffle.places[:]
        self._tried: dict[Pair, _Exchange] = {}

    def places(self) -> list[int]:
        """Those of the cards that are shown. It may miss some."""
        shuffle, misses = self._shuffle, 0
        while misses < _MOST_MISSES and len(self._left) == len(shuffle.places):
            misses += 1
            for pair in culprits(shuffle.pairs(shuffle.real, self._dice), self._reach, self._position):
                misses += not self._take(pair)
                # An open move from a hand seldom shows a second card, and another search can find that.
                if misses > _MOST_MISSES or (self._is_from_hand and len(self._left) < len(shuffle.places)):
                    break
        # An exchange may have been noticed because of the other card, if that has turned out to be seen.
        seen = [place for place in shuffle.places if place not in self._left]
        return [place for place in seen if len(self._left) < 2 or self._is_seen(place)]

    def _take(self, suspects: Iterable[int]) -> bool:
        """One of these that is seen, and then those beside it, since cards are dealt and shown in runs."""
        if (seen := next(filter(self._is_seen, suspects), None)) is None:
            return False
        self._left.remove(seen)
        for step in () if self._is_from_hand else (1, -1):
            place = seen + step
            while place in self._left and self._is_seen(place):
                self._left.remove(place)
                place += step
        return True

    def _is_seen(self, place: int) -> bool:
        outcomes: list[object] = []
        noticed: list[int] = []
        unnoticed: list[int] = []
        evidence = 0
        for other in self._partners(place):
            replay, moves_a_card = self._exchange(place, other)
            if len(replay.made) > self._position:
                # Within one hand, even a card that has been played can be exchanged.
                unnoticed.append(other)
                if moves_a_card or len(unnoticed) > len(noticed) + 3:
                    return False
            elif len(replay.made) == self._position:
                if is_new := (outcome := (replay.offered, replay.sight)) not in outcomes:
                    outcomes.append(outcome)
                evidence += _SOMETHING_NEW if is_new and replay.sight is not None else 1
                noticed.append(other)
                if evidence >= _ENOUGH and len(outcomes) > 1 and len(noticed) > len(unnoticed):
                    break
        # A card that only cannot be in some hand is always noticed in the same way.
        if len(noticed) <= len(unnoticed) or (len(outcomes) < 2 and len(noticed) < len(set(self._left) - {place})):
            return False
        # If another card would do as well, as one of the same rank may, then this one can go anywhere.
        return not any(
            len(self._replay([(place, other), (other, noticed[0])])[0].made) > self._position for other in unnoticed
        )

    def _partners(self, place: int) -> list[int]:
        """In the same order each time. First come the cards likeliest to share a rank or a suit, as packs are made."""
        real = self._shuffle.real
        alike = {(real[place] + step) % len(real) for step in (1, -1, len(real) // 4)}
        Dice(self._seed + place).shuffle(others := self._shuffle.places[:])
        others = [other for other in others if other != place and other in self._left]
        others.sort(key=lambda other: real[other] not in alike)
        return [other for other in others if self._shuffle.can_exchange(real, place, other)][:_MOST_PARTNERS]

    def _exchange(self, one: int, other: int) -> _Exchange:
        if (pair := (min(one, other), max(one, other))) not in self._tried:
            replay, state = self._replay([pair])
            moves_a_card = len(replay.made) > self._position and self._history.views(state) != self._real_views
            self._tried[pair] = _Exchange(replay, moves_a_card)
        return self._tried[pair]

    def _reach(self, pairs: list[Pair]) -> int:
        pairs = [pair for pair in pairs if pair[0] in self._left and pair[1] in self._left]
        return len((self._exchange(*pairs[0]).replay if len(pairs) == 1 else self._replay(pairs)[0]).made)

    def _replay(self, pairs: list[Pair]) -> tuple[Replay, State]:
        changes = self._shuffle.changes(swapped(self._shuffle.real, *pairs))
        return self._history.replay(changes, self._history.real, self._position + 1)

    @cached_property
    def _real_views(self) -> object:
        return self._history.views(self._history.state_after(self._history.real.made[: self._position + 1]))
