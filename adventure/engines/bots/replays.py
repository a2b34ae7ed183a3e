"""Replaying a match with other rolls, shuffles and secret picks, to find whether one seat would notice."""

import re
from contextlib import suppress
from functools import lru_cache
from itertools import islice
from typing import NamedTuple
from zlib import crc32

from adventure.engines.interface import CHANCE, Choice, Decision, State, View
from adventure.engines.match import Match, Move, is_hidden_from
from adventure.engines.toolkit.budget import check_time
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.errors import GameError

_LARGEST_HAND = 100

# What to decide instead, by position in the log. For a pick from a hand it is a label, or a seed to draw one by.
Changes = dict[int, Choice]
# The outcome of a shuffle: the card in each place. Whatever is shuffled is called a card here.
Order = tuple[int, ...]
Pair = tuple[int, int]


class Hidden(NamedTuple):
    """A decision whose outcome the seat was not shown."""

    choice: Choice
    options: int
    # For another seat's pick from a hand: what that hand offered.
    hand: frozenset[str] | None


class Sight(NamedTuple):
    """All that a seat can tell after a move."""

    heard: list[str]
    # For each decision: its seat, with its prompt and options if they are on show. Nothing, for chance.
    asked: list[tuple[object, ...]]
    has_anonymous: bool
    view: View | None


class Replay(NamedTuple):
    changes: Changes
    # Each seat and its choice, for as long as the seat would notice nothing.
    made: list[tuple[int, Choice]]
    # If it stopped at a move that was not on offer, those that were.
    offered: frozenset[str] = frozenset()
    # If it stopped at something else, what the seat would have heard and seen.
    sight: Sight | None = None

    def order(self, position: int) -> Order:
        """What it has in the place of a shuffle."""
        order = self.changes[position]
        assert isinstance(order, tuple)
        return order


class History:
    """What one seat has heard and seen after each decision."""

    def __init__(self, match: Match, seat: int) -> None:
        self.seat = seat
        self.seats = range(len(match.players))
        self.start = match.rules.start(match.players)
        self.log: list[Move] = []
        self.real = Replay({}, [])
        self.hidden: dict[int, Hidden] = {}
        # The prompt of each anonymous decision of another seat's.
        self.anonymous: dict[int, str] = {}
        # No other text can be imagined in the place of a secret one, and the real one must not be used.
        self.has_hidden_text = False
        self.shuffles: list[int] = []
        # By position: what a decision with secret options offered, unless that was very many.
        self.offers: dict[int, frozenset[str]] = {}
        # The picks from a hand that the game showed as soon as they were made.
        self.announced: set[int] = set()
        # After each move, once there has been a shuffle: the text of each seat's hand.
        self.hands: list[list[str]] = []
        self._sights: list[Sight] = []
        # By position of a pick from a hand: what that seat went on to play openly, before the next shuffle.
        self._played_later: dict[int, set[str]] = {}

    def catch_up(self, log: list[Move]) -> None:
        """Add the moves by which this log is longer."""
        state = self.state_after(self.real.made)
        for position, move in enumerate(log[len(self.log) :], len(self.log)):
            check_time()
            decision = next(decision for decision in state.decisions() if decision.seat == move.seat)
            choice = decision.choice_for(move.label)
            assert choice is not None
            if decision.secrecy.hides_options and len(decision.options) <= _LARGEST_HAND:
                self.offers[position] = frozenset(decision.options)
            is_from_hand = self.shuffles and not decision.is_anonymous
            hidden = Hidden(choice, len(decision.options), self.offers.get(position) if is_from_hand else None)
            state.apply(move.seat, choice)
            sight, has_cards = self.sight(state), bool(self.shuffles or decision.shuffle)
            self.hands.append(["\n".join(state.view(seat).hand) if has_cards else "" for seat in self.seats])
            self._sights.append(sight)
            self.log.append(move)
            self.real.made.append((move.seat, choice))
            self._note(position, decision, hidden)

    def _note(self, position: int, decision: Decision, hidden: Hidden) -> None:
        if not is_hidden_from(self.seat, decision):
            for earlier, played in self._played_later.items():
                if earlier > self.shuffles[-1] and self.log[earlier].seat == decision.seat:
                    played.add(self.log[position].label)
            return
        self.hidden[position] = hidden
        self.has_hidden_text |= isinstance(hidden.choice, str)
        if decision.shuffle:
            self.shuffles.append(position)
        if decision.is_anonymous:
            self.anonymous[position] = decision.prompt
        elif hidden.hand:
            self._played_later[position] = set()

    def is_played_openly(self, position: int) -> bool:
        """Is this another seat's move from options that only it could see, and was the move itself shown?"""
        is_shown = position not in self.hidden or position in self.announced
        return is_shown and position in self.offers and self.log[position].seat != self.seat

    def adds_to_hand(self, position: int) -> bool:
        """Did this seat's hand grow at this position?"""
        return len(self.hands[position][self.seat]) > (len(self.hands[position - 1][self.seat]) if position else 0)

    def state_after(self, made: list[tuple[int, Choice]]) -> State:
        """On a copy, so that a program runs through them all at once and words nothing."""
        state = self.start.copy()
        for seat, choice in made:
            state.apply(seat, choice)
        return state

    def views(self, state: State) -> object:
        """What every seat can see, whatever the order of its hand."""
        views = map(state.view, self.seats)
        return [(view.boards, view.lines, sorted(re.findall(r"\w+|\S", " ".join(view.hand)))) for view in views]

    def fits(self, replay: Replay) -> bool:
        """Did it get to the end with nothing noticed?"""
        return len(replay.made) == len(self.log)

    def only_turn_differs(self, replay: Replay) -> bool:
        """Did it stop where the turn fell to other seats than it really did, with this seat's hand as it was?"""
        if not (sight := replay.sight):
            return False
        real = self._sights[len(replay.made)]
        has_same_hand = (sight.view or View()).hand == (real.view or View()).hand
        return has_same_hand and [face[:1] for face in sight.asked] != [face[:1] for face in real.asked]

    def replay(self, changes: Changes, like: Replay, until: int | None = None) -> tuple[Replay, State]:
        """Go as far as the seat would notice nothing. What it shares with the replay *like* is not checked again."""
        check_time()
        until = len(self.log) if until is None else until
        differing = (at for at in changes.keys() | like.changes.keys() if changes.get(at) != like.changes.get(at))
        made = like.made[: min([until, *differing])]
        state = self.state_after(made)
        with suppress(GameError):
            for position in range(len(made), until):
                if not (decision := self.decision(state, position)):
                    break
                if (choice := self._choice(decision, position, changes)) is None:
                    return Replay(changes, made, frozenset(islice(decision.options, _LARGEST_HAND))), state
                state.apply(decision.seat, choice)
                if (sight := self.sight(state)) != self._sights[position]:
                    return Replay(changes, made, sight=sight), state
                made.append((decision.seat, choice))
        return Replay(changes, made), state

    def sight(self, state: State) -> Sight:
        """What the seat can tell of a state that a move has just led to."""
        heard = [said.text for said in state.said() if said.seat in (None, self.seat)]
        decisions = state.decisions()
        asked = [self._face(decision) for decision in decisions if not self._is_anothers_anonymous(decision)]
        has_anonymous = len(asked) < len(decisions)
        # Between two turns of chance, no one is shown the table.
        return Sight(heard, asked, has_anonymous, state.view(self.seat) if has_anonymous or any(asked) else None)

    def _is_anothers_anonymous(self, decision: Decision) -> bool:
        return decision.is_anonymous and decision.seat != self.seat

    def _face(self, decision: Decision) -> tuple[object, ...]:
        if decision.seat == CHANCE:
            return ()
        if decision.seat == self.seat or not decision.secrecy.hides_options:
            return decision.seat, decision.prompt, list(decision.options)
        return (decision.seat,)

    def decision(self, state: State, position: int) -> Decision | None:
        """The one for a move of the log. An anonymous one is known by what it asked, and may fall to another seat."""
        seat = self.log[position].seat
        if position not in self.anonymous:
            return next((decision for decision in state.decisions() if decision.seat == seat), None)
        return min(
            filter(self._is_anothers_anonymous, state.decisions()),
            key=lambda decision: (decision.prompt != self.anonymous[position], decision.seat != seat),
            default=None,
        )

    def _choice(self, decision: Decision, position: int, changes: Changes) -> Choice | None:
        changed = changes.get(position)
        if isinstance(changed, int) and decision.options:
            if not self.hidden[position].hand:
                return changed % len(decision.options)
            # By rank, so that the same card is picked whatever else in the hand changes.
            unlikely = self.unlikely(position, changes)
            ranks = [(label not in unlikely, _rank(changed, label)) for label in decision.options]
            return ranks.index(max(ranks))
        if isinstance(changed, tuple) and len(changed) == decision.shuffle:
            return changed
        choice = decision.choice_for(changed if isinstance(changed, str) else self.log[position].label)
        if choice is not None or position not in self.hidden or position in self.announced or not decision.options:
            return choice
        # A secret pick may be gone from this hand, so take what came instead. The seat may well notice.
        hand = self.hidden[position].hand or ()
        return next((at for at, label in enumerate(decision.options) if label not in hand), 0) if hand else 0

    def unlikely(self, position: int, changes: Changes) -> set[str]:
        """A card that a seat later played, or is known to have picked next, is not the one that it gave away here."""
        seat = self.log[position].seat
        end = next((shuffle for shuffle in self.shuffles if shuffle > position), len(self.log))
        picks = (later for later in self._played_later if position < later < end and later not in changes)
        return self._played_later[position] | {self.log[later].label for later in picks if self.log[later].seat == seat}


@lru_cache(maxsize=4096)
def _rank(seed: int, label: str) -> int:
    return Dice(seed << 32 | crc32(label.encode(errors="replace"))).below(2**32)


def swapped(order: Order, *pairs: Pair) -> Order:
    """The order with the cards in each pair of places exchanged."""
    changed = list(order)
    for one, other in pairs:
        changed[one], changed[other] = changed[other], changed[one]
    return tuple(changed)
