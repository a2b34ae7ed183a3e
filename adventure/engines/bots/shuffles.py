"""What a seat knows of one shuffle, and drawing orders that agree with it."""

from collections.abc import Callable, Iterable, Iterator
from math import inf

from adventure.engines.bots.replays import Changes, Order, Pair, Replay
from adventure.engines.toolkit.dice import Dice

# With fewer, counts of where each card lies show which cards were placed first.
_EXCHANGES_PER_CARD = 5


class Shuffle:
    def __init__(self, position: int, real: Order) -> None:
        self.position = position
        self.real = real
        # Those whose cards the seat has not been found to have seen.
        self.places = list(range(len(real)))
        # By card: its label in a hand. Known only if cards were passed, and None until then.
        self.names: dict[int, str] | None = None
        # By position of a secret pick among unseen cards: the place whose card it takes. To the seat, one such place
        # is as good as another, and so each place stays with one hand whatever card is imagined in it.
        self.passed: dict[int, int] = {}
        # A place whose card a seat was shown, the position of that, and the seat. Other cards are put there to be read.
        self.window: tuple[int, int, int] | None = None
        # By place: what that seat would then have been told of the card.
        self.descriptions: dict[int, str] = {}
        # For a deal that is over: one imagined order, which does for every sample.
        self.settled: Order = ()
        # By position of a move: the cards that it shows not to be in certain places, as when a suit is not followed.
        self._ruled_out: dict[int, set[Pair]] = {}
        # By card and place: the first such position.
        self._since: dict[Pair, int] = {}

    @property
    def is_open(self) -> bool:
        return len(self.places) > 1 and not self.settled

    def see(self, places: list[int]) -> None:
        """From now on, these have their real cards."""
        self.places = [place for place in self.places if place not in places]

    def changes(self, order: Order) -> Changes:
        """This order, and the picks that go with it."""
        names = self.names or {}
        return {self.position: order, **{at: names[order[place]] for at, place in self.passed.items()}}

    def agrees_with(self, sample: Replay) -> bool:
        """Does it imagine this shuffle, with all the cards that are seen in their places?"""
        order, real = sample.changes.get(self.position), self.real
        return isinstance(order, tuple) and {at for at, card in enumerate(order) if card != real[at]} <= {*self.places}

    def rule_out(self, position: int, cards: Iterable[int], places: list[int]) -> None:
        """Because of the move at this position, none of these cards is drawn for any of these places."""
        pairs = {(card, place) for card in cards for place in places}
        self._ruled_out.setdefault(position, set()).update(pairs)
        self._index()

    def allow(self, position: int | None = None) -> None:
        """Forget what was ruled out by one move, or by all."""
        self._ruled_out = {at: pairs for at, pairs in self._ruled_out.items() if position not in (at, None)}
        self._index()

    def _index(self) -> None:
        self._since = {pair: at for at in sorted(self._ruled_out, reverse=True) for pair in self._ruled_out[at]}

    def studied(self) -> list[int]:
        """The positions of the moves that have ruled something out."""
        return list(self._ruled_out)

    def ruled_out_by(self, position: int) -> list[Pair]:
        """Each card and place, as far as both are still unseen."""
        cards = {self.real[place] for place in self.places}
        return sorted(pair for pair in self._ruled_out.get(position, ()) if pair[0] in cards and pair[1] in self.places)

    def can_exchange(self, order: Order | list[int], one: int, other: int, by: float = inf) -> bool:
        """Is neither card ruled out of the other's place, by the moves up to this position?"""
        since = min(self._since.get((order[one], other), inf), self._since.get((order[other], one), inf))
        return since == inf or since > by

    def pairs(self, order: Order, dice: Dice, by: float = inf) -> list[Pair]:
        """Random exchanges that can all be made at once."""
        dice.shuffle(left := self.places[:])
        pairs = []
        while left:
            one = left.pop()
            if (other := next((at for at in left if self.can_exchange(order, one, at, by)), None)) is not None:
                left.remove(other)
                pairs.append((one, other))
        return pairs

    def drawn(self, dice: Dice, like: Order = ()) -> Order:
        """Any order that is allowed, each about as likely. Or one that keeps what it can of the order *like*."""
        places, order = self.places, list(self.real)
        # Sorted first, so that the result owes nothing to where they really are.
        cards = {order[place] for place in places}
        placed = {place: like[place] for place in places if like and like[place] in cards}
        dice.shuffle(left := sorted(cards.difference(placed.values())))
        placed |= zip([place for place in places if place not in placed], left, strict=True)
        if self._since and not self._mend(placed, dice):
            self.allow()
            return self.drawn(dice, like)
        for place, card in placed.items():
            order[place] = card
        for _ in range(_EXCHANGES_PER_CARD * len(places) if self._since and not like else 0):
            first, second = divmod(dice.below(len(places) ** 2), len(places))
            one, other = places[first], places[second]
            if (order[one], other) not in self._since and (order[other], one) not in self._since:
                order[one], order[other] = order[other], order[one]
        return tuple(order)

    def _mend(self, placed: dict[int, int], dice: Dice) -> bool:
        """Move the cards that lie where they may not, by the augmenting paths of a bipartite matching."""
        homeless = [placed.pop(place) for place in self.places if (placed[place], place) in self._since]
        dice.shuffle(places := self.places[:])
        return all(self._make_room(card, placed, places) for card in homeless)

    def _make_room(self, card: int, placed: dict[int, int], places: list[int]) -> bool:
        # By place: the place whose card would move into it, or None for the new card.
        filled_from: dict[int, int | None] = {}
        queue: list[int | None] = [None]
        for source in queue:
            moving = card if source is None else placed[source]
            for place in places:
                if place in filled_from or (moving, place) in self._since:
                    continue
                filled_from[place] = source
                if place in placed:
                    queue.append(place)
                    continue
                while (before := filled_from[place]) is not None:
                    placed[place], place = placed[before], before
                placed[place] = card
                return True
        return False


def culprits(pairs: list[Pair], reach: Callable[[list[Pair]], int], position: int) -> Iterator[Pair]:
    """Those of these exchanges that are noticed at this position, found by halving. *reach* is how far some get."""

    def among(some: list[Pair]) -> Iterator[Pair]:
        if not (half := len(some) // 2):
            yield from some if reach(some) == position else ()
        elif reach(some[:half]) > position:
            yield from among(some[half:])
        else:
            yield from among(some[:half])
            yield from culprits(some[half:], reach, position)

    return among(pairs) if pairs and reach(pairs) <= position else iter(())
