"""Finding which cards of a shuffle a move has shown to a seat, by exchanging them in the real match."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from adventure.engines.bots.replays import History, Pair, Replay, swapped
from adventure.engines.bots.shuffles import Shuffle, culprits
from adventure.engines.interface import State
from adventure.engines.toolkit.dice import Dice

_MOST_PARTNERS = 60
_MOST_SUITS = 8
# A card may be paired with one in the same hand, or be masked by another exchange, so there are several tries.
_MOST_MISSES = 3
_MOST_PARTNERS_BY_NAME = 6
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
            for pair in culprits(shuffle.pairs(shuffle.real, self._dice, self._position), self._reach, self._position):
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
                is_enough = evidence >= _ENOUGH and self._shuffle.real[other] not in self._alike(place)
                if is_enough and len(outcomes) > 1 and len(noticed) > len(unnoticed):
                    break
        # A card that only cannot be in some hand is always noticed in the same way.
        if len(noticed) <= len(unnoticed) or (len(outcomes) < 2 and len(noticed) < len(set(self._left) - {place})):
            return False
        # If another card would do as well, as one of the same rank may, then this one can go anywhere.
        return not any(
            len(self._replay([(place, other), (other, noticed[0])])[0].made) > self._position for other in unnoticed
        )

    def _alike(self, place: int) -> set[int]:
        """The cards likeliest to share a rank or a suit with this one, as packs are made."""
        real = self._shuffle.real
        by_suits = (len(real) // suits for suits in range(2, _MOST_SUITS + 1) if len(real) % suits == 0 or suits == 4)
        return {(real[place] + step) % len(real) for step in (1, -1, *by_suits)}

    def _partners(self, place: int) -> list[int]:
        """In the same order each time, with those that are alike first."""
        real, alike = self._shuffle.real, self._alike(place)
        Dice(self._seed + place).shuffle(others := self._shuffle.places[:])
        others = [other for other in others if other != place and other in self._left]
        others.sort(key=lambda other: real[other] not in alike)
        return [other for other in others if self._shuffle.can_exchange(real, place, other, self._position)][
            :_MOST_PARTNERS
        ]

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


def played_from(history: History, shuffle: Shuffle, position: int, dice: Dice) -> int | None:
    """The place of the card that another seat played at this position, if the move has its name."""
    seat, label = history.log[position]
    name = re.compile(rf"(?<!\w){re.escape(label)}(?!\w)")

    def exchanged(pairs: list[Pair], last: int) -> tuple[Replay, State]:
        return history.replay(shuffle.changes(swapped(shuffle.real, *pairs)), history.real, last + 1)

    for place in shuffle.places:
        if (shuffle.names or {}).get(shuffle.real[place]) == label:
            others = sorted(shuffle.places, key=lambda other: not shuffle.can_exchange(shuffle.real, place, other))
            is_needed = any(len(exchanged([(place, at)], position)[0].made) == position for at in others if at != place)
            return place if is_needed else None

    # It is looked for where it came into the mover's view, since few moves can stand in the way of an exchange by then.
    came = position
    while came and name.search(history.hands[came - 1][seat]):
        came -= 1
    # A move's name may be a part of a card's by chance, and then that stays in the hand.
    after = (hands[seat] for hands in history.hands[position:] if hands[seat] != history.hands[position - 1][seat])
    if not shuffle.position <= came < position or name.search(next(after, label)):
        return None

    def is_lost(state: State) -> bool:
        return not name.search("\n".join(state.view(seat).hand))

    def losses(place: int, suspects: Sequence[int]) -> Iterator[Replay]:
        """The exchanges of this card that take the name from the hand. One with another suspect would prove nothing."""
        dice.shuffle(others := [other for other in shuffle.places if other not in suspects])
        others.sort(key=lambda other: not shuffle.can_exchange(shuffle.real, place, other, came))
        trials = (exchanged([(place, other)], came) for other in others[:_MOST_PARTNERS_BY_NAME])
        return (replay for replay, state in trials if len(replay.made) + bool(replay.sight) > came and is_lost(state))

    if shuffle.window and not shuffle.passed and not name.search(_description(history, shuffle, shuffle.window[0])):
        # Cards that have been read come first. Twins share a name, so it must be lost twice: once may be the twin.
        for place in sorted(shuffle.places, key=lambda place: place not in shuffle.descriptions):
            if name.search(_description(history, shuffle, place)) and any(islice(losses(place, [place]), 1, None)):
                return place

    def held_until(pairs: list[Pair]) -> int:
        replay, state = exchanged(pairs, came)
        return came + (not is_lost(state)) if len(replay.made) + bool(replay.sight) > came else -1

    for _ in range(_MOST_MISSES + 1):
        for pair in culprits(shuffle.pairs(shuffle.real, dice, came), held_until, came):
            # If a loss is noticed, the card may only not have been reached, as in drawing until one fits.
            found = next((place for place in pair if any(len(loss.made) > came for loss in losses(place, pair))), None)
            if found is not None and not shuffle.window:
                shuffle.window = found, came, seat
            return found
    return None


def _description(history: History, shuffle: Shuffle, place: int) -> str:
    """What would have been shown of the card in this place, had it been in the shuffle's window."""
    assert shuffle.window
    if place not in shuffle.descriptions:
        window, position, seat = shuffle.window
        changes = shuffle.changes(swapped(shuffle.real, (place, window)))
        replay, state = history.replay(changes, history.real, position + 1)
        lines: list[str] = []
        if len(replay.made) + bool(replay.sight) > position:
            lines = [*(said.text for said in state.said() if said.seat in (None, seat)), *state.view(seat).hand]
        shuffle.descriptions[place] = "\n".join(lines)
    return shuffle.descriptions[place]


def names_of(history: History, shuffle: Shuffle, position: int, hand: frozenset[str]) -> dict[int, str]:
    """Each unseen card's label, from how exchanges change what this hand offers. Empty unless each has its own."""

    def difference(one: int, other: int) -> frozenset[str]:
        changes = shuffle.changes(swapped(shuffle.real, (one, other)))
        replay, state = history.replay(changes, history.real, position)
        decision = history.decision(state, position) if len(replay.made) == position else None
        return hand.symmetric_difference(decision.options if decision else hand)

    first, *rest = shuffle.places
    across = {place: found for place in rest if (found := difference(first, place))}
    if len(across) < 2:
        return {}
    own = frozenset.intersection(*across.values())
    labels = {first: own} | {place: found - own for place, found in across.items()}
    second = next(iter(across))
    labels |= {place: difference(second, place) - labels[second] for place in rest if place not in across}
    if any(len(found) != 1 for found in labels.values()) or len(set(labels.values())) < len(labels):
        return {}
    return {shuffle.real[place]: name for place, (name,) in labels.items()}
