"""Finding a card by its name: in the options of a hand that passes cards, or in the view of the seat that holds it."""

import re

from adventure.engines.bots.replays import History, Pair, swapped
from adventure.engines.bots.shuffles import Shuffle, culprits
from adventure.engines.toolkit.dice import Dice

# A card may be paired with one in the same hand.
_MOST_PAIRINGS = 4


def played_from(history: History, shuffle: Shuffle, position: int, dice: Dice) -> int | None:
    """The place of the card that was played openly at this position, if the move has the name of one."""
    seat, label = history.log[position]
    name = re.compile(rf"(?<!\w){re.escape(label)}(?!\w)")

    def reach(pairs: list[Pair], until: int) -> int:
        return len(history.replay(shuffle.changes(swapped(shuffle.real, *pairs)), history.real, until)[0].made)

    for place in shuffle.places if shuffle.names else ():
        if shuffle.names and shuffle.names[shuffle.real[place]] == label:
            others = [other for other in shuffle.places if other != place]
            others.sort(key=lambda other: not shuffle.can_exchange(shuffle.real, place, other))
            is_needed = any(reach([(place, other)], position + 1) == position for other in others)
            return place if is_needed else None

    # It is looked for when it came into the hand, since few moves can stand in the way of an exchange by then.
    came = position
    while came > shuffle.position and name.search(history.hands[came - 1][seat]):
        came -= 1
    if came == position or all(name.search(hands[seat]) for hands in history.hands[position:]):
        return None

    def held_until(pairs: list[Pair]) -> int:
        replay, state = history.replay(shuffle.changes(swapped(shuffle.real, *pairs)), history.real, came + 1)
        if len(replay.made) < came or (len(replay.made) == came and replay.sight is None):
            return -1
        return came + bool(name.search("\n".join(state.view(seat).hand)))

    for _ in range(_MOST_PAIRINGS):
        for pair in culprits(shuffle.pairs(shuffle.real, dice), held_until, came):
            # Of the two, it is the one that is lost by an exchange with a third.
            dice.shuffle(thirds := [place for place in shuffle.places if place not in pair])
            trials = ((place, third) for third in thirds for place in pair)
            return next((place for place, third in trials if held_until([(place, third)]) == came), None)
    return None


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
