"""The bots, by level."""

from typing import NamedTuple

from adventure.engines.bots.determinization import Knowledge, determinize
from adventure.engines.bots.tree_search import Search
from adventure.engines.match import Match
from adventure.engines.toolkit.dice import Dice


class Effort(NamedTuple):
    rounds: int
    determinizations: int
    # A game too slow for its rounds is cut short. Only then does a bot's move depend on the machine.
    seconds: float


EFFORTS = {"easy": Effort(20, 4, 0.5), "normal": Effort(400, 12, 2), "hard": Effort(6000, 30, 5)}
# The same at every level: with too little time for this, a bot could only move at random.
_DETERMINIZING_SECONDS = 3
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

    def choose(self, match: Match, dice: Dice) -> int:
        """The index of the option to play, going only by what this seat has seen."""
        decision = match.decision_of(self.seat)
        assert decision
        if self.level != "random" and len(decision.options) > 1:
            match.rules.warm_up()
            if (own := match.rules.think(match.state, self.seat, self.level, dice)) is not None:
                return own
            effort = EFFORTS.get(self.level, EFFORTS[USUAL_LEVEL])
            # With no state found, it plays at random. It never falls back on the real one.
            if states := determinize(
                match,
                self.seat,
                dice,
                effort.determinizations,
                _DETERMINIZING_SECONDS,
                self.knowledge,
                effort.seconds / 2,
            ):
                return Search(states, len(match.players), dice).best(decision, effort.rounds, effort.seconds)
        choice = decision.at_random(dice)
        assert isinstance(choice, int)
        return choice

    def is_ahead(self, match: Match, dice: Dice, seconds: float) -> bool:
        """Does it expect to do better than the others? If it cannot tell, it is taken to."""
        match.rules.warm_up()
        if (own := match.rules.expected_score(match.state, self.seat)) is not None:
            return own > 0.5 + _LEAD
        effort = EFFORTS["hard"]
        states = determinize(match, self.seat, dice, effort.determinizations, seconds, self.knowledge)
        if not states:
            return True
        scores = Search(states, len(match.players), dice).expected(effort.rounds, seconds)
        return scores[self.seat] > sum(scores) / len(scores) + _LEAD
