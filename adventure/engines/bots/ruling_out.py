"""Finding which cards a move shows not to be in which places, so that samples need not fail by it again and again.

This tries exchanges in imagined deals alone. A wrong conclusion makes samples less varied, but gives nothing away.
"""

from adventure.engines.bots.replays import History, Order, Pair, Replay, swapped
from adventure.engines.bots.shuffles import Shuffle, culprits
from adventure.engines.toolkit.dice import Dice

_MOST_PAIRINGS = 4
_MOST_THIRDS = 60


def rule_out(history: History, shuffle: Shuffle, position: int, samples: list[Replay], dice: Dice) -> bool:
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
        allowed = (swapped(order, pair) for order, pair in moves if shuffle.can_exchange(order, *pair))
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
                if shuffle.can_exchange(order, target, third) and reach(swapped(order, (target, third))) > position:
                    return first[source], target
        return None

    pairings = (shuffle.pairs(first, dice) for _ in range(_MOST_PAIRINGS))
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


def is_refuted(history: History, shuffle: Shuffle, position: int, samples: list[Replay], dice: Dice) -> bool:
    """Does one spot check get past this move with a card where it was ruled out? Then cards matter together."""
    if not (ruled_out := shuffle.ruled_out_by(position)):
        return False
    (card, place), base = ruled_out[dice.below(len(ruled_out))], samples[dice.below(len(samples))]
    order = base.order(shuffle.position)
    changes = base.changes | shuffle.changes(swapped(order, (order.index(card), place)))
    return len(history.replay(changes, base, position + 1)[0].made) > position
