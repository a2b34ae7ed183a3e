"""Finding what a seat has not seen.

No engine has to say what is hidden. It is found by trying: if a roll, a secret pick or the card in some place of a
shuffle cannot be changed without the seat noticing, it has seen it. All is taken as unseen until a sample fails by it.
To take too much as unseen only costs time, whereas what is taken as seen is copied from the real match.
"""

from adventure.engines.bots.replays import Changes, History, swapped
from adventure.engines.bots.shown_cards import ShownCards, names_of, played_from
from adventure.engines.bots.shuffles import Shuffle
from adventure.engines.toolkit.dice import Dice

_MOST_ALTERNATIVES = 400


class Unseen:
    def __init__(self, history: History) -> None:
        self.history = history
        self.shuffles: list[Shuffle] = []
        # By position of an unseen roll or pick: the other outcomes that have not been noticed so far.
        self.rolls: dict[int, list[int] | list[str]] = {}
        # If so, a move that is not on offer in a sample seldom stands for a card that has yet to be found.
        self.knows_cards_by_name = False
        self._noted = 0
        # The positions of others' open moves from a hand and of additions to its own, until they are looked at.
        self._plays: list[int] = []
        # How long the log was when each roll was last tried.
        self._tried_at: dict[int, int] = {}
        # Which places are tried together owes nothing to the bot's dice, or to what is in them.
        self._dice = Dice(0)

    def catch_up(self) -> None:
        """Take in the moves that are new in the history. If the time runs out, it goes on from there next time."""
        for position in range(self._noted, len(self.history.log)):
            if hidden := self.history.hidden.get(position):
                if isinstance(hidden.choice, tuple):
                    self.shuffles.append(Shuffle(position, hidden.choice))
                elif hidden.hand:
                    self._note_pick(position, hidden.hand)
                else:
                    assert isinstance(hidden.choice, int)
                    self.rolls[position] = _alternatives(hidden.choice, hidden.options)
            if self.history.is_played_openly(position) or self.history.adds_to_hand(position):
                self._plays.append(position)
            self._noted = position + 1

    def look_at_rolls(self, position: int) -> bool:
        """Has it seen any more of the rolls and picks up to this position?"""
        before, length = len(self.rolls), len(self.history.log)
        for at in [at for at in self.rolls if at <= position and self._tried_at.get(at) != length]:
            if not self._has_alternative(at):
                del self.rolls[at]
            self._tried_at[at] = length
        return len(self.rolls) < before

    def look_at_plays(self, position: int) -> bool:
        """Have any more cards been played by name, or come into its own hand?

        Once one is due, all are looked at, since the fewer cards are left, the less there is to rule out.
        """
        has_found = False
        while self._plays and (has_found or self._plays[0] <= position):
            if self.history.is_played_openly(at := self._plays[0]):
                for shuffle in self.shuffled_by(at):
                    if (place := played_from(self.history, shuffle, at, self._dice)) is not None:
                        shuffle.see([place])
                        self.knows_cards_by_name = has_found = True
                        break
            if self.history.adds_to_hand(at):
                has_found |= self.look_at_cards(at)
            del self._plays[0]
        return has_found

    def look_at_cards(self, position: int) -> bool:
        """Did the move at this position show it any more cards?"""
        return any(self._look_at(shuffle, position) for shuffle in self.shuffled_by(position))

    def first_noticed(self, until: int) -> int:
        """Where the seat notices when the unseen cards of the latest shuffle are exchanged, if before this position."""
        for shuffle in self.shuffled_by(until)[:1]:
            changes = shuffle.changes(swapped(shuffle.real, *shuffle.pairs(shuffle.real, self._dice, until)))
            return len(self.history.replay(changes, self.history.real, until)[0].made)
        return until

    def shuffled_by(self, position: int) -> list[Shuffle]:
        """The shuffles up to this position that have unseen cards, the latest first."""
        return [each for each in reversed(self.shuffles) if each.position <= position and each.is_open]

    def _has_alternative(self, position: int) -> bool:
        others = self.rolls[position]
        while others and not self._passes({position: others[-1]}, len(self.history.log)):
            others.pop()
        return bool(others)

    def _passes(self, changes: Changes, until: int) -> bool:
        return len(self.history.replay(changes, self.history.real, until)[0].made) == until

    def _note_pick(self, position: int, hand: frozenset[str]) -> None:
        label = self.history.log[position].label
        others = sorted(hand - {label})
        if others and not any(self._passes({position: other}, position + 1) for other in others):
            self.history.announced.add(position)
        elif others and not self._note_pass(position, hand):
            self.rolls[position] = others

    def _note_pass(self, position: int, hand: frozenset[str]) -> bool:
        """Is this a pick among cards that are all unseen? If so, it goes with the place of the card."""
        for shuffle in self.shuffled_by(position)[:1]:
            # What it saw before the pick must be known by now, since none of that may be on offer.
            self.look_at_plays(position)
            while shuffle.names != {} and (earlier := self.first_noticed(position)) < position:
                if not self._look_at(shuffle, earlier):
                    break
            if shuffle.names is None:
                shuffle.names = names_of(self.history, shuffle, position, hand)
            places = {shuffle.names.get(shuffle.real[place]): place for place in shuffle.places}
            if hand <= places.keys():
                shuffle.passed[position] = places[self.history.log[position].label]
                return True
        return False

    def _look_at(self, shuffle: Shuffle, position: int) -> bool:
        shuffle.see(seen := ShownCards(self.history, shuffle, position, self._dice).places())
        if seen and not shuffle.window and not self.history.is_played_openly(position):
            shuffle.window = seen[len(seen) // 2], position, self.history.seat
        return bool(seen)


def _alternatives(choice: int, options: int) -> list[int]:
    """The other outcomes of a roll. Last come those likeliest to look the same: the next, and a divisor further on."""
    steps = [1, -1, *(step for step in range(2, min(options, _MOST_ALTERNATIVES)) if options % step == 0 or step == 10)]
    spread = range(0, options, max(options // _MOST_ALTERNATIVES, 1) | 1)
    return [
        other for other in dict.fromkeys([*((choice + step) % options for step in steps), *spread]) if other != choice
    ][::-1]
