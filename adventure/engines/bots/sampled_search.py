"""The search for games with secrets: options are compared on the same samples, with the same dice.

Luck then falls on all of them alike, and the worse ones are dropped as the search goes on. In each playout the next few
decisions are made by a tree search and listened to, and the rest are random. A search that has a policy listens on to
the end of the deal, and lets the policy play that far.
"""

import math
import time
from collections import defaultdict
from collections.abc import Sequence
from contextlib import closing
from itertools import cycle, islice
from statistics import fmean
from typing import NamedTuple

from adventure.engines.bots.look_ahead import LookAhead
from adventure.engines.bots.news import Features, News
from adventure.engines.bots.option_statistics import considered
from adventure.engines.bots.playout_policy import PlayoutPolicy
from adventure.engines.bots.replies import Replies
from adventure.engines.interface import Decision, State
from adventure.engines.toolkit.budget import check_time, cut_short_after
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.errors import GameError

# Among more options than this, each gets too few playouts for any to be long.
_MOST_OPTIONS_FOR_A_POLICY = 14
# After this many playouts, an option's own scores count for as much as what the news foretold.
_PLAYOUTS_TO_TRUST = 50
# The news of a whole deal foretells more.
_PLAYOUTS_TO_TRUST_WITH_A_POLICY = 200
# The tree and the policy learn from one at a time, and take this share of its score.
_TRUST_IN_A_PLAYOUT = 0.3
# No option is dropped in this first part of the search.
_OPEN_TO_ALL = 0.25
# An option is kept or dropped by its value plus this many standard errors.
_HOPE = 0.7


class _Playout(NamedTuple):
    scores: Sequence[float]
    # None if the match ended within hearing, so that there is nothing to foretell.
    heard: Features | None


class SampledSearch:
    def __init__(
        self, states: Sequence[State], seat: int, news: News, policy: PlayoutPolicy | None, dice: Dice
    ) -> None:
        self.states = states
        self.seat = seat
        self.news = news
        self.policy = policy
        self.dice = dice
        self.seats = range(len(news.players))
        self.drawn = [0.5 for _ in self.seats]
        self.replies = Replies()
        # The playouts that went on out of hearing: their count, and their sums.
        self.unfinished = 0
        self.all_scores = [0.0 for _ in self.seats]
        self.all_heard: Features = defaultdict(float)
        # The mean of what each seat has scored in those, beyond the worth of the news.
        self.usual = self.drawn

    def best(self, decision: Decision, rounds: int, seconds: float) -> int:
        """Search until the rounds or the time run out, and return the best option."""
        self.dice.shuffle(options := list(considered(len(decision.options))))
        playouts: dict[int, list[_Playout]] = {option: [] for option in options[: max(2, rounds // 2)]}
        at_first, start, done = len(playouts), time.monotonic(), 0
        if at_first > _MOST_OPTIONS_FOR_A_POLICY:
            self.policy = None
        with cut_short_after(seconds):
            for state in cycle(self.states):
                seed = self.dice.below(2**62)
                for option, its in playouts.items():
                    its.append(self._play(state, decision.options[option], seed))
                self._learn([its[-1] for its in playouts.values()])
                if (done := done + len(playouts)) >= rounds:
                    break
                progress = max(done / rounds, (time.monotonic() - start) / seconds)
                keep = max(2, math.ceil(at_first ** ((1 - progress) / (1 - _OPEN_TO_ALL))))
                if keep < len(playouts):
                    playouts = {option: playouts[option] for option in self._contenders(playouts)[:keep]}
        return next(iter(self._ranked(playouts)), options[0])

    def expected(self, rounds: int, seconds: float) -> Sequence[float]:
        """Search, and return the score that each seat can expect."""
        scores = []
        with cut_short_after(seconds):
            for state in islice(cycle(self.states), rounds):
                scores.append(self._play(state, None, self.dice.below(2**62)).scores)
        # The early rounds try everything, and say little about good play.
        return [fmean(each) for each in zip(*scores[len(scores) // 2 :] or [self.drawn], strict=True)]

    def _ranked(self, playouts: dict[int, list[_Playout]]) -> dict[int, float]:
        """Each option's value, the best first, going by the samples on which all were tried."""
        tried = {option: its for option, its in playouts.items() if its}
        shared = min(map(len, tried.values()), default=0)
        trust = self._trust(shared)
        # Early playouts count for less, since the tree had not yet learned to reply.
        weights = [math.sqrt(number + 1) for number in range(shared)]
        values = {
            option: fmean([self._value(each, self.seat, trust) for each in its[:shared]], weights)
            for option, its in tried.items()
        }
        return dict(sorted(values.items(), key=lambda each: -each[1]))

    def _contenders(self, playouts: dict[int, list[_Playout]]) -> list[int]:
        """The leader, and then the others by how well they may yet do. One that fares the same cannot pass it."""
        values = self._ranked(playouts)
        leader, *others = values

        def hope(option: int) -> float:
            pairs = zip(playouts[option], playouts[leader], strict=True)
            gaps = [one.scores[self.seat] - other.scores[self.seat] for one, other in pairs]
            return values[option] + _HOPE * math.hypot(*gaps) / len(gaps)

        return [leader, *sorted(others, key=hope, reverse=True)]

    def _trust(self, playouts: int) -> float:
        return playouts / (playouts + (_PLAYOUTS_TO_TRUST_WITH_A_POLICY if self.policy else _PLAYOUTS_TO_TRUST))

    def _value(self, playout: _Playout, seat: int, trust: float) -> float:
        if playout.heard is None:
            return playout.scores[seat]
        foretold = self._foretold(playout.heard, seat)
        return foretold + trust * (playout.scores[seat] - foretold)

    def _foretold(self, heard: Features, seat: int) -> float:
        return min(max(self.usual[seat] + self.news.worth(heard, seat), 0), 1)

    def _learn(self, playouts: list[_Playout]) -> None:
        if not (unfinished := [(scores, heard) for scores, heard in playouts if heard is not None]):
            return
        self.news.learn(unfinished)
        self.unfinished += len(unfinished)
        for scores, heard in unfinished:
            self.all_scores = [total + score for total, score in zip(self.all_scores, scores, strict=True)]
            for feature, amount in heard.items():
                self.all_heard[feature] += amount
        self.usual = [
            (self.all_scores[seat] - self.news.worth(self.all_heard, seat)) / self.unfinished for seat in self.seats
        ]

    def _play(self, sample: State, label: str | None, seed: int) -> _Playout:
        check_time()
        try:
            with closing(sample.copy()) as state:
                playout = self._play_on(LookAhead(state, self.seat, self.news, seed), label)
        except GameError:
            # The game's own fault is for the match to report, if play ever gets there.
            playout = _Playout(self.drawn, None)
        self.replies.credit(lambda seat: self._value(playout, seat, _TRUST_IN_A_PLAYOUT))
        return playout

    def _play_on(self, ahead: LookAhead, label: str | None) -> _Playout:
        state, policy = ahead.state, self.policy
        ahead.by_tree(self.replies, label, has_policy=bool(policy))
        if not state.decisions():
            return _Playout(state.result().scores or self.drawn, None)
        if policy:
            ahead.by_policy(policy)
        scores = state.play_out(ahead.chance)[1] or self.drawn
        if policy:
            gaps = [scores[seat] - self._foretold(ahead.heard, seat) for seat in self.seats]
            ahead.teach(policy, [_TRUST_IN_A_PLAYOUT * gap for gap in gaps])
        return _Playout(scores, ahead.heard)
