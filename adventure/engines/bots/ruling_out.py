"""Finding which cards a move shows not to be in which places, so that samples need not fail by it again and again.

This tries exchanges in imagined deals alone. A wrong conclusion makes samples less varied, but gives nothing away.
"""

from collections import Counter, deque

from adventure.engines.bots.replays import History, Order, Pair, Replay, swapped
from adventure.engines.bots.shuffles import Shuffle, culprits
from adventure.engines.toolkit.dice import Dice

_MOST_PAIRINGS = 4
_MOST_THIRDS = 60
_MOST_RECENT = 100
# A move is studied when so many draws have failed there.
_FAILURES_AT_A_STUDY = (3, 6, 9, 12, 16, 20, 25, 30, 40, 50, 70, 100, 150, 200, 300)
_CHECKS_BEFORE_A_STUDY = 3


class RulingOut:
    def __init__(self, history: History) -> None:
        self.history = history
        # The latest replays, whether they fit or not. Each shows what is possible as far as it got.
        self.recent: deque[Replay] = deque(maxlen=_MOST_RECENT)
        # By position: how many draws have failed there, and how often it has been studied.
        self.failures: Counter[int] = Counter()
        self._studies: Counter[int] = Counter()

    def study(self, shuffles: list[Shuffle], position: int, dice: Dice) -> bool:
        """Count a failure at this position, and study the move if that is due. Returns whether more is ruled out."""
        self.failures[position] += 1
        if self._studies[position] >= sum(due <= self.failures[position] for due in _FAILURES_AT_A_STUDY):
            return False
        samples = [(shuffle, past) for shuffle in shuffles if (past := self._past(shuffle, position))]
        self._studies[position] += bool(samples)
        if any(self._is_refuted(shuffle, position, dice, _CHECKS_BEFORE_A_STUDY) for shuffle in shuffles):
            return False
        return any(_rule_out(self.history, shuffle, position, past, dice) for shuffle, past in samples)

    def check(self, shuffles: list[Shuffle], dice: Dice) -> None:
        """Make one spot check of what has been ruled out."""
        if studied := [(shuffle, position) for shuffle in shuffles for position in shuffle.studied()]:
            self._is_refuted(*studied[dice.below(len(studied))], dice, 1)

    def _past(self, shuffle: Shuffle, position: int) -> list[Replay]:
        return [each for each in reversed(self.recent) if len(each.made) > position and shuffle.agrees_with(each)]

    def _is_refuted(self, shuffle: Shuffle, position: int, dice: Dice, checks: int) -> bool:
        """Can a card lie where it was ruled out? Then the move depends on cards together, and is studied no more."""
        ruled_out = shuffle.ruled_out_by(position)
        for _ in range(checks if ruled_out and (samples := self._past(shuffle, position)) else 0):
            (card, place), base = ruled_out[dice.below(len(ruled_out))], samples[dice.below(len(samples))]
            order = base.order(shuffle.position)
            changes = base.changes | shuffle.changes(swapped(order, (order.index(card), place)))
            if len(self.history.replay(changes, base, position + 1)[0].made) > position:
                shuffle.allow(position)
                self._studies[position] = len(_FAILURES_AT_A_STUDY)
                return True
        return False


def _rule_out(history: History, shuffle: Shuffle, position: int, samples: list[Replay], dice: Dice) -> bool:
    """Returns whether anything was found. The *samples* all get past the move at this position."""
    base, orders = samples[0], [sample.order(shuffle.position) for sample in samples]
    first = orders[0]

    def reach(order: Order) -> int:
        return len(history.replay(base.changes | shuffle.changes(order), base, position + 1)[0].made)

    def is_ruled_out(cards: list[int], places: list[int]) -> bool | None:
        """One of the lists has what is to be tried, and the other what is known. None if it cannot be tried."""
        if any(order[place] in cards for order in orders for place in places):
            return False
        moves = ((order, (order.index(card), place)) for order in orders for card in cards for place in places)
        allowed = (swapped(order, pair) for order, pair in moves if shuffle.can_exchange(order, *pair, position))
        reached = reach(order) if (order := next(allowed, None)) else -1
        return None if reached < position else reached == position

    def by_way_of_a_third(one: int, other: int) -> Pair | None:
        """Which card of an exchange was noticed, and where: it is the one that is not, if the other goes elsewhere."""
        ways = (one, other), (other, one)
        for source, target in ways:
            if any(order[source] == first[target] for order in orders):
                return first[source], target
        dice.shuffle(thirds := [place for place in shuffle.places if place not in (one, other)])
        for third in thirds[:_MOST_THIRDS]:
            for source, target in ways:
                order = swapped(first, (source, target))
                if (
                    shuffle.can_exchange(order, target, third, position)
                    and reach(swapped(order, (target, third))) > position
                ):
                    return first[source], target
        return None

    pairings = (shuffle.pairs(first, dice, position) for _ in range(_MOST_PAIRINGS))
    found = (
        pair for pairs in pairings for pair in culprits(pairs, lambda some: reach(swapped(first, *some)), position)
    )
    if not (pair := next(found, None)):
        return False
    # With no way round, the one way of putting it rules out as much as the other.
    card, place = by_way_of_a_third(*pair) or (first[pair[0]], pair[1])
    cards, places = [card], [place]
    cards_left = sorted(first[at] for at in shuffle.places if first[at] != card)
    places_left = [other for other in shuffle.places if other != place]
    # Twice, since what was ruled out before can stand in the way of a trial until more cards or places are known.
    for _ in range(2):
        for other in cards_left[:]:
            if (verdict := is_ruled_out([other], places)) is not None:
                cards_left.remove(other)
                cards += [other] * verdict
        for other in places_left[:]:
            if (verdict := is_ruled_out(cards, [other])) is not None:
                places_left.remove(other)
                places += [other] * verdict
    shuffle.rule_out(position, cards, places)
    return True
