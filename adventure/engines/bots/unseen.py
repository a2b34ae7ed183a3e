"""Finding what a seat has not seen.

No engine has to say what is hidden. It is found by trying: if a roll, a secret pick or two places in a shuffle
can be changed without the seat noticing, it has not seen them. What is seen stays seen, so this only narrows.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from adventure.engines.bots.replays import Changes, History
from adventure.engines.interface import State
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.errors import GameError

_MOST_ALTERNATIVES = 400
_SEEDS = 2**30
# A place in a shuffle is tried against this many others.
_MOST_PARTNERS = 16
# A place that can be exchanged with this many, and with most of those tried, is in the pack.
_PARTNERS_IN_A_PACK = 4
# Where most places are unseen, they are tried this many at a time, and those that fail need fewer partners.
_BATCH = 5
_PARTNERS_AFTER_BATCHES = 6
_LONGEST_LOOK_AHEAD = 60


class Part(NamedTuple):
    position: int
    # For a roll or a pick: how many ways there are to draw it.
    options: int = 0
    # For a shuffle: places whose contents can be exchanged.
    places: tuple[int, ...] = ()


class Unseen:
    def __init__(self, history: History) -> None:
        self.history = history
        # By position of a shuffle: the groups of places.
        self.groups: dict[int, list[tuple[int, ...]]] = {}
        # By position of a roll or a pick: another option that went unnoticed, or None if none does.
        self._alternatives: dict[int, int | str | None] = {}
        self._packs: set[tuple[int, tuple[int, ...]]] = set()
        # How long the log was when each position was last tried.
        self._tried_at: dict[int, int] = {}
        # Which places are tried together owes nothing to the bot's dice, or to what is in them.
        self._dice = Dice(0)

    def parts(self) -> list[Part]:
        """Bring it up to date. If the time runs out, what has been found so far is kept."""
        history = self.history
        dealt = history.shuffles[-1] if history.shuffles else 0
        finished = [at for at in history.hidden if at < dealt < self._tried_at.get(at, 0)]
        # Earlier deals are checked all together, since play seldom shows more of them.
        settled = set(finished) if self._unnoticed(self._all_changed(finished)) else set()
        for position, hidden in history.hidden.items():
            if position in settled or self._tried_at.get(position) == len(history.log):
                continue
            if isinstance(hidden.choice, tuple):
                groups = self.groups.get(position, [tuple(range(len(hidden.choice)))])
                self.groups[position] = [part for group in groups for part in self._split(position, group)]
            elif self._alternatives.get(position, 0) is not None:
                self._find_alternative(position)
            self._tried_at[position] = len(history.log)
        found = [Part(at, places=group) for at, groups in self.groups.items() for group in groups]
        for position, other in self._alternatives.items():
            if other is not None:
                hidden = history.hidden[position]
                found.append(Part(position, _SEEDS if hidden.hand else hidden.options))
        return sorted(found, key=lambda part: (part.position, len(part.places)))

    def is_pack(self, part: Part) -> bool:
        """Can its cards be in several hands?"""
        return (part.position, part.places) in self._packs

    def order(self, position: int) -> tuple[int, ...]:
        """The real order of a shuffle."""
        order = self.history.hidden[position].choice
        assert isinstance(order, tuple)
        return order

    def _unnoticed(self, changes: Changes) -> State | None:
        if not changes:
            return self.history.start
        replay, state = self.history.replay(changes, self.history.real)
        return state if self.history.fits(replay) else None

    def _all_changed(self, positions: list[int]) -> Changes:
        changes: Changes = {at: other for at in positions if (other := self._alternatives.get(at)) is not None}
        return changes | {at: self._all_moved(at, self.groups[at]) for at in positions if self.groups.get(at)}

    def _all_moved(self, position: int, groups: Sequence[Sequence[int]]) -> tuple[int, ...]:
        order = list(real := self.order(position))
        for group in groups:
            self._dice.shuffle(places := list(group))
            for at, place in enumerate(places):
                order[place] = real[places[at - 1]]
        return tuple(order)

    def _find_alternative(self, position: int) -> None:
        choice, options, hand = self.history.hidden[position]
        others: list[int] | list[str]
        if hand:
            others = sorted(hand - self.history.unlikely(position, {}) - {self.history.log[position].label})
        else:
            others = [
                other for other in range(0, options, max(options // _MOST_ALTERNATIVES, 1) | 1) if other != choice
            ]
        # Those before the last one that passed have been noticed already.
        last = self._alternatives.get(position)
        left = others[next((at for at, other in enumerate(others) if other == last), 0) :]
        found = next((other for other in left if self._unnoticed({position: other})), None)
        self._alternatives[position] = found

    def _views(self, state: State) -> object:
        return [state.view(seat) for seat in self.history.seats]

    def _split(self, position: int, group: tuple[int, ...]) -> list[tuple[int, ...]]:
        """Leave out the places that have been seen, and part from the rest those that stay in one hand."""
        # Where cards are passed, an exchange may change only how a hand came about, and many go unnoticed by luck.
        has_passing = any(hidden.hand for at, hidden in self.history.hidden.items() if at > position)
        is_sure = not has_passing or not self.is_pack(Part(position, places=group))
        if is_sure and self._stays_unnoticed(position, group):
            return [group]
        order, real = self.order(position), self.history.state_after(self.history.real.made)
        real_views = self._views(real)
        real_future = list(_future(real)) if has_passing else []

        @cache
        def moves_a_card(one: int, other: int) -> bool | None:
            """None if the seat would notice the exchange, and False if it leaves every hand as it is."""
            if not (state := self._unnoticed({position: swapped(order, one, other)})):
                return None
            if self._views(state) == real_views:
                return False
            return len(real_future) < 2 or any(a != b for a, b in zip(_future(state), real_future, strict=False))

        pack = set() if has_passing else self._free_by_batches(position, group)
        free = set(pack)
        most = _PARTNERS_AFTER_BATCHES if pack else _MOST_PARTNERS
        # Until another seat plays, only a card that was dealt to this one is hard to move.
        is_just_dealt = all(move.seat == self.history.seat for move in self.history.log[position + 1 :])
        # Cards in one hand can be exchanged, even one that has since been played.
        held: dict[int, set[int]] = {}
        for place in group:
            if place not in free:
                self._dice.shuffle(others := [other for other in group if other != place and other not in held])
                others.sort(key=free.__contains__)
                # Every other one is a place not yet placed, since a good exchange then settles two.
                is_likely_held = is_just_dealt and any(place in partners for partners in held.values())
                tries = min(len(others), _PARTNERS_IN_A_PACK if is_likely_held else most)
                others = [others.pop(-(turn % 2)) for turn in range(tries)]
                is_free, partners = _partners(place, others, pack, moves_a_card, has_passing)
                if is_free:
                    free |= {place, *partners}
                else:
                    held[place] = partners
        # In a large group, a card that few hands could hold may have met none of them.
        for place in held if 2 * len(free) < len(group) > _MOST_PARTNERS else ():
            if any(moves_a_card(min(place, other), max(place, other)) for other in sorted(free)[:_MOST_PARTNERS]):
                free.add(place)
        hands = _hands({place: partners for place, partners in held.items() if place not in free})
        if has_passing:
            # A card that was passed joins two hands into what looks like one.
            hands = [hand for hand in hands if self._stays_unnoticed(position, sorted(hand))]
        self._packs.add((position, tuple(sorted(free))))
        return [tuple(sorted(part)) for part in (free, *hands) if len(part) > 1]

    def _stays_unnoticed(self, position: int, group: Sequence[int]) -> bool:
        return len(group) > 1 and all(self._unnoticed({position: self._all_moved(position, [group])}) for _ in range(2))

    def _free_by_batches(self, position: int, group: tuple[int, ...]) -> set[int]:
        """The places that are quickly shown to be unseen. None, unless most of them are."""
        self._dice.shuffle(places := list(group))
        batches = [places[first : first + _BATCH] for first in range(0, len(places) - _BATCH + 1, _BATCH)]
        failed: list[list[int]] = []
        free: list[int] = []
        for batch in batches if len(batches) > 3 else ():
            if self._unnoticed({position: self._all_moved(position, [batch])}):
                free += batch
            else:
                failed.append(batch)
            if 2 * len(failed) > len(batches):
                return set()
        return set(free)


def _future(state: State) -> Iterator[object]:
    """What is offered and said as the deal is played on, always by the same dice."""
    dice = Dice(0)
    with suppress(GameError):
        for _ in range(_LONGEST_LOOK_AHEAD):
            if not (decisions := state.decisions()) or not (options := decisions[0].options):
                return
            seat = decisions[0].seat
            offered = sorted(options) if len(options) <= _MOST_ALTERNATIVES else []
            state.apply(seat, options.index(offered[dice.below(len(offered))]) if offered else 0)
            yield seat, offered, [said.text for said in state.said() if said.seat is None]


def _partners(
    place: int, others: list[int], pack: set[int], moves_a_card: Callable[[int, int], bool | None], has_passing: bool
) -> tuple[bool, set[int]]:
    """Is it free to be anywhere? If so, with others that this shows to be. If not, with those in the same hand."""
    alike = set()
    for tried, other in enumerate(others, 1):
        moves = moves_a_card(min(place, other), max(place, other))
        if moves or (moves is not None and other in pack):
            return True, {other}
        if moves is not None:
            alike.add(other)
        # A card that was passed and then played is at home in two hands, and would look like one of the pack.
        if not has_passing and len(alike) >= _PARTNERS_IN_A_PACK and 3 * len(alike) > 2 * tried:
            return True, alike
    return False, alike


def _hands(held: dict[int, set[int]]) -> list[set[int]]:
    hands: list[set[int]] = []
    for place, partners in held.items():
        hand = {place} | (partners & held.keys())
        hands = [other for other in hands if not other & hand] + [hand.union(*(o for o in hands if o & hand))]
    return hands


def swapped(order: tuple[int, ...], one: int, other: int) -> tuple[int, ...]:
    """The order with two places exchanged."""
    changed = list(order)
    changed[one], changed[other] = order[other], order[one]
    return tuple(changed)
