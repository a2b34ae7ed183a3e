"""The bots, by level."""

import time
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from adventure.engines.bots.determinization import Knowledge, determinize
from adventure.engines.bots.equilibrium import Equilibrium
from adventure.engines.bots.quiz import answers_of, right_answers
from adventure.engines.bots.tree_search import Search
from adventure.engines.interface import Choice, Decision, State
from adventure.engines.match import Match
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.errors import GameError

if TYPE_CHECKING:
    from adventure.engines.bots.news import News
    from adventure.engines.bots.playout_policy import PlayoutPolicy
    from adventure.engines.bots.sampled_search import SampledSearch


class Effort(NamedTuple):
    rounds: int
    determinizations: int
    # A game too slow for its rounds is cut short. Only then does a bot's move depend on the machine.
    seconds: float
    # How long it may go on thinking after its move, while others choose theirs.
    pondering: float = 0


EFFORTS = {"easy": Effort(20, 4, 0.5), "normal": Effort(400, 12, 2), "hard": Effort(6000, 1000, 5, 10)}
# The same at every level: with too little time for this, a bot could only move at random.
_DETERMINIZING_SECONDS = 3
_SOLVING_SECONDS = 3
# How many of a hundred questions in a quiz it knows. At the others it guesses.
_KNOWN_ANSWERS = {"easy": 30, "normal": 55, "hard": 85}
LEVELS = ("random", *EFFORTS)
USUAL_LEVEL = "normal"
# An expected score that is this much over the mean is a lead.
_LEAD = 0.05


class Bot:
    """One seat's bot, for one match."""

    def __init__(self, seat: int, level: str) -> None:
        self.seat = seat
        self.level = level
        self.knowledge = Knowledge()
        self.equilibrium = Equilibrium()
        self._is_in_a_quiz = False
        self._news: News | None = None
        self._policy: PlayoutPolicy | None = None
        # In a game with no secrets: the search from just after its last move, and the choices that led there.
        self._kept: Search | None = None
        self._kept_after: list[Choice] = []
        self._seconds_to_ponder = 0.0

    def choose(self, match: Match, dice: Dice) -> int:
        """The index of the option to play, going only by what this seat has seen."""
        decision = match.decision_of(self.seat)
        assert decision
        self._seconds_to_ponder = 0
        if self.level != "random" and len(decision.options) > 1:
            match.rules.warm_up()
            if (own := match.rules.think(match.state, self.seat, self.level, dice)) is not None:
                return own
            effort = EFFORTS.get(self.level, EFFORTS[USUAL_LEVEL])
            if not match.rules.has_secrets and len(match.state.decisions()) == 1 and not match.is_mid_round:
                return self._search_on(match, decision, dice, effort)
            # With no state found, it plays at random. It never falls back on the real one.
            if (found := self._search_samples(match, decision, dice, effort)) is not None:
                return found
        choice = decision.at_random(dice)
        assert isinstance(choice, int)
        return choice

    def _search_samples(self, match: Match, decision: Decision, dice: Dice, effort: Effort) -> int | None:
        deadline = time.monotonic() + _DETERMINIZING_SECONDS + effort.seconds
        answers = answers_of(decision)
        may_solve = self.level == "hard" and not answers
        if may_solve and (solved := self.equilibrium.move(match, self.seat, dice, _SOLVING_SECONDS)) is not None:
            return solved
        # The search's time is of no use without a state, so most of it may go to finding one.
        seconds = deadline - time.monotonic() - effort.seconds / 4
        states = determinize(
            match, self.seat, dice, effort.determinizations, seconds, self.knowledge, effort.seconds / 4
        )
        if not states:
            return None
        if answers and self._has_to_guess(states, decision, dice, min(effort.seconds, deadline - time.monotonic()) / 2):
            return answers[dice.below(len(answers))]
        search = self._search_of(states, match, dice)
        return search.best(decision, effort.rounds, min(effort.seconds, deadline - time.monotonic()))

    def _has_to_guess(self, states: list[State], decision: Decision, dice: Dice, seconds: float) -> bool:
        """Is this a question in a quiz, and one that it does not know?"""
        knows = dice.below(100) < _KNOWN_ANSWERS.get(self.level, _KNOWN_ANSWERS[USUAL_LEVEL])
        if knows and self._is_in_a_quiz:
            return False
        right = right_answers(states, decision, dice, seconds)
        self._is_in_a_quiz |= right == 1
        # Once a quiz is as good as won or lost, no answer does better than another.
        return self._is_in_a_quiz and right is not None and not knows

    def _search_on(self, match: Match, decision: Decision, dice: Dice, effort: Effort) -> int:
        known, state = len(self._kept_after), match.state.copy()
        if self._kept and match.choices[:known] == self._kept_after:
            search = self._kept.after(match.choices[known:], state, dice)
        else:
            search = Search(state, len(match.players), dice)
        choice = search.best(decision, effort.rounds, effort.seconds)
        self._kept = None
        # Without pondering, too little of the tree is under the reply for it to win any more games.
        if effort.pondering:
            self._kept_after = [*match.choices, choice]
            # A fault in the move is for the match to report.
            with suppress(GameError):
                state.apply(self.seat, choice)
                self._kept, self._seconds_to_ponder = search.after([choice], state, dice), effort.pondering
        return choice

    def ponder(self, seconds: float) -> bool:
        """Go on searching from after its last move, for a while. Returns whether it would do more."""
        if not self._kept or self._seconds_to_ponder <= 0:
            return False
        self._seconds_to_ponder -= seconds
        return bool(self._kept.run(EFFORTS["hard"].rounds, seconds))

    def is_ahead(self, match: Match, dice: Dice, seconds: float) -> bool:
        """Does it expect to do better than the others? If it cannot tell, it is taken to."""
        match.rules.warm_up()
        if (own := match.rules.expected_score(match.state, self.seat)) is not None:
            return own > 0.5 + _LEAD
        effort = EFFORTS["hard"]
        states = determinize(match, self.seat, dice, effort.determinizations, seconds, self.knowledge)
        if not states:
            return True
        scores = self._search_of(states, match, dice).expected(effort.rounds, seconds)
        return scores[self.seat] > sum(scores) / len(scores) + _LEAD

    def _search_of(self, states: list[State], match: Match, dice: Dice) -> "Search | SampledSearch":
        if len(states) == 1:
            return Search(states[0], len(match.players), dice)
        # These load NumPy, which only a process that thinks has a use for.
        from adventure.engines.bots.news import News
        from adventure.engines.bots.playout_policy import PlayoutPolicy
        from adventure.engines.bots.sampled_search import SampledSearch

        # An easy bot learns nothing from one move to the next.
        if not self._news or self.level == "easy":
            self._news = News(match.players)
        if not self._policy and self.level == "hard":
            self._policy = PlayoutPolicy()
        return SampledSearch(states, self.seat, self._news, self._policy, dice)
