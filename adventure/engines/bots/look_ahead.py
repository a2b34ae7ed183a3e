"""The part of a playout among secrets that is chosen with some care, and listened to."""

from collections.abc import Sequence
from typing import NamedTuple

from adventure.engines.bots.news import Features, Line, News
from adventure.engines.bots.playout_policy import Pick, PlayoutPolicy
from adventure.engines.bots.replies import Replies
from adventure.engines.interface import CHANCE, Decision, State
from adventure.engines.match import is_hidden_from
from adventure.engines.picks import MOST_OPTIONS
from adventure.engines.toolkit.dice import Dice
from adventure.engines.waiting import WaitingState

# The tree goes twice round the table, within these bounds.
_FEWEST_AHEAD, _MOST_AHEAD = 6, 12
# After the move and its reply, a policy knows better than a node that has been reached less often than this.
_FEWEST_ARRIVALS = 30
# It plays to the next shuffle, or for this many decisions.
_FURTHEST_AHEAD = 60
# The news of each counts for less than the last's.
_DISCOUNT = 0.97
_MOST_OPTIONS_TO_WEIGH = 50


class _Turn(NamedTuple):
    # None unless the policy chose.
    pick: Pick | None
    lines: list[Line]


class LookAhead:
    """One playout's, on a copy that has not been run."""

    def __init__(self, state: State, seat: int, news: News, seed: int) -> None:
        self.state = state
        self.seat = seat
        self.news = news
        self.seats = range(len(news.players))
        # Chance has dice of its own, so that it rolls the same however many decisions come first.
        self.chance, self.dice = Dice(seed), Dice(seed + 1)
        self.heard: Features = {}
        self._mover, self._was_at_once = seat, False
        self._turns: list[_Turn] = []

    def by_tree(self, replies: Replies, label: str | None, has_policy: bool) -> None:
        """Make the next few decisions, and the seat's first by this label."""
        known: list[list[str]] = [[] for _ in self.seats]
        # Asking for its decisions runs the copy up to the present, and no one will read the hands on the way.
        self._word_secrets(False)
        self.state.decisions()
        self._word_secrets(True)
        for depth in range(min(max(2 * len(self.seats), _FEWEST_AHEAD), _MOST_AHEAD)):
            if not (decision := self._next()):
                break
            seat, options, choice = decision.seat, decision.options, None
            if has_policy and depth > 1 and replies.arrive(seat, tuple(known[seat])) < _FEWEST_ARRIVALS:
                break
            if seat == self.seat and label is not None:
                choice, label = decision.choice_for(label), None
            if not isinstance(choice, int):
                if self._is_random(decision) or len(options) > MOST_OPTIONS:
                    choice = self._at_random(decision)
                else:
                    choice = replies.pick(seat, tuple(known[seat]), list(options), self.dice)
            for each in self.seats:
                if not is_hidden_from(each, decision):
                    known[each].append(options[choice])
            self._make(decision, choice, 1)
            for its in known:
                its += [line.text for line in self.state.said() if line.seat is None]

    def by_policy(self, policy: PlayoutPolicy) -> None:
        """Play on to the end of the deal."""
        self._word_secrets(False)
        while len(self._turns) < _FURTHEST_AHEAD and (decision := self._next()):
            pick = None
            if not self._is_random(decision) and 1 < len(decision.options) <= _MOST_OPTIONS_TO_WEIGH:
                pick = policy.pick(decision.seat, decision.prompt, list(decision.options), self.dice)
            choice = pick.option if pick else self._at_random(decision)
            self._turns.append(_Turn(pick, self._make(decision, choice, _DISCOUNT ** (len(self._turns) + 1))))

    def teach(self, policy: PlayoutPolicy, unforetold: Sequence[float]) -> None:
        """Credit each pick with the news that followed it, and with what its seat got beyond the news."""
        later = [0.0 for _ in self.seats]
        for number, (pick, lines) in reversed(list(enumerate(self._turns))):
            later = [_DISCOUNT * sum(each) for each in zip(later, *map(self.news.worth_of_line, lines), strict=True)]
            if pick:
                policy.credit(pick, number, later[pick.seat] + unforetold[pick.seat])
        policy.update()

    def _word_secrets(self, is_wanted: bool) -> None:
        if isinstance(self.state, WaitingState):
            self.state._word_secrets(is_wanted)

    def _next(self) -> Decision | None:
        """None at the end, at a shuffle and at free text."""
        decision = min(self.state.decisions(), key=lambda each: each.seat != self.seat, default=None)
        return decision if decision and decision.options else None

    def _is_random(self, decision: Decision) -> bool:
        # What is true in every sample would be learned: a whole village would vote for the bot that is a wolf.
        is_guessing = decision.seat != self.seat and (self._was_at_once or len(self.state.decisions()) > 1)
        return decision.seat == CHANCE or is_guessing

    def _at_random(self, decision: Decision) -> int:
        return (self.chance if decision.seat == CHANCE else self.dice).below(len(decision.options))

    def _make(self, decision: Decision, choice: int, weight: float) -> list[Line]:
        """Returns what the seat hears of it."""
        self._was_at_once = len(self.state.decisions()) > 1
        if decision.seat != CHANCE:
            self._mover = decision.seat
        self.state.apply(decision.seat, choice)
        lines = [(line.text, self._mover) for line in self.state.said() if line.seat in (None, self.seat)]
        for line in lines:
            self.news.hear(self.heard, line, weight)
        return lines
