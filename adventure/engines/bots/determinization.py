"""Determinization: sampling the states that a seat cannot tell from the real one.

The log is replayed with what the seat has not seen drawn again, and a replay counts only if the seat would have seen
and heard just the same. Draws that fail show what it has seen, and what it can rule out, so that later ones fit. Where
they still do not, samples are mended by one change at a time.
"""

import math
import time
from collections import deque
from dataclasses import dataclass

from adventure.engines.bots.replays import Changes, History, Replay, swapped
from adventure.engines.bots.ruling_out import RulingOut
from adventure.engines.bots.unseen import Unseen
from adventure.engines.interface import CHANCE, Choice, State
from adventure.engines.match import Match, is_hidden_from
from adventure.engines.toolkit.budget import cut_short_after
from adventure.engines.toolkit.dice import Dice

_SEEDS = 2**30
_MOST_KEPT = 100
_SMALLEST_PACK = 12
# For each sample: so many new draws, then so many repairs of the last, and then variations of one that fits.
_DRAWS = 6
_REPAIRS = 10
_VARIATIONS = 4
# A roll is mostly changed to the first of so many outcomes that has not set a sample back. Only so many are remembered.
_PROPOSALS = 12
_MOST_OUTCOMES = 1000
# Once new draws have failed for two samples running, they are tried only for one in so many.
_SAMPLES_TO_A_NEW_DRAW = 12
# For the first sample, so many kept ones are tried as they are, and then mended.
_TRIED_FIRST = 30
_MOST_REPAIRS = 3000
# Some samples are past mending, so after this many repairs that bring one no nearer, another has a turn.
_PATIENCE = 40
# Every so many turns go to a new one, in case all have the same fault.
_TURNS_TO_A_NEW_ONE = 3
# When so many draws have failed at a move, it looks again for cards that the move shows.
_FAILURES_AT_A_LOOK = (10, 24, 60, 140, 400)
_SAMPLES_TO_A_SPOT_CHECK = 10


@dataclass
class Knowledge:
    """What a seat has worked out. The match only adds to it, so it is worth keeping."""

    sampler: "_Sampler | None" = None


def determinize(
    match: Match, seat: int, dice: Dice, count: int, seconds: float, knowledge: Knowledge, hurry: float = math.inf
) -> list[State]:
    """Return up to *count* states; just one if nothing is hidden, and none if none could be found in time.

    From *hurry* seconds after the first is found, two are enough. Secret picks that others have made in the round under
    way are left out, to be made again.
    """
    if not match.rules.has_secrets:
        return [_with_known_picks(match.before_round.copy(), match, seat) if match.before_round else match.state.copy()]
    found: list[State] = []
    log = match.log[: match.round_start]
    with cut_short_after(seconds):
        # After an undo, some of what it knew has not happened.
        if not knowledge.sampler or knowledge.sampler.history.log != log[: len(knowledge.sampler.history.log)]:
            knowledge.sampler = _Sampler(History(match, seat))
        sampler, history = knowledge.sampler, knowledge.sampler.history
        history.catch_up(log)
        if history.has_hidden_text:
            return []
        sampler.begin(Dice(dice.below(_SEEDS)))
        hurry_at = math.inf
        while len(found) < count and (len(found) < 2 or time.monotonic() < hurry_at) and (sample := sampler.sample()):
            found.append(_with_known_picks(history.state_after(sample.made), match, seat))
            if not sample.changes:
                return found
            hurry_at = min(hurry_at, time.monotonic() + hurry)
    # One state alone would be searched as if it were certain.
    return found * 2 if len(found) == 1 else found


def _with_known_picks(state: State, match: Match, seat: int) -> State:
    """Make the picks of the round under way that the seat has made or seen."""
    for picker, label in match.log[match.round_start :]:
        decision = next((decision for decision in state.decisions() if decision.seat == picker), None)
        if decision and not is_hidden_from(seat, decision) and (choice := decision.choice_for(label)) is not None:
            state.apply(picker, choice)
    return state


def _nearness(sample: Replay) -> tuple[int, int]:
    return len(sample.made), -len(sample.offered)


class _Sampler:
    def __init__(self, history: History) -> None:
        self.history = history
        self.unseen = Unseen(history)
        self.ruling_out = RulingOut(history)
        self.dice = Dice(0)
        # Those of this move, which all fit, and those of earlier ones.
        self.found: deque[Replay] = deque(maxlen=_MOST_KEPT)
        self.kept: list[Replay] = []
        # Where it has looked for more cards and found none.
        self._looked: set[int] = set()
        # Each position of a roll and outcome that set a sample back when it was last tried.
        self._refused: set[tuple[int, Choice]] = set()
        # How many samples in a row new draws have not given.
        self._in_vain = 0

    def begin(self, dice: Dice) -> None:
        """Get ready for a move, once the history has caught up."""
        self.dice = dice
        self.kept = [*self.found, *self.kept][:_MOST_KEPT]
        self.found.clear()
        self.unseen.catch_up()

    def _settle(self, one: Replay, other: Replay) -> None:
        """Stop drawing a deal once its pack is shuffled again, if two samples of it leave every seat the same view."""
        history, shuffles = self.history, self.unseen.shuffles
        for old in shuffles:
            later = [
                each.position for each in shuffles if each.position > old.position and len(each.real) == len(old.real)
            ]
            if not (old.is_open and later and len(old.real) >= _SMALLEST_PACK and old.agrees_with(one)):
                continue
            if all(move.seat == CHANCE for move in history.log[old.position : later[-1]]):
                continue
            mixed, state = history.replay(other.changes | old.changes(one.order(old.position)), other)
            if history.fits(mixed) and history.views(state) == history.views(history.state_after(other.made)):
                old.settled = one.order(old.position)

    def sample(self) -> Replay | None:
        """Another that fits. Only the first can fail."""
        if not self.dice.below(_SAMPLES_TO_A_SPOT_CHECK):
            self.ruling_out.check(self.unseen.shuffled_by(len(self.history.log)), self.dice)
        sample = None
        if self._in_vain < 2 or self._in_vain % _SAMPLES_TO_A_NEW_DRAW == 0 or not self.found:
            sample = self._new()
        self._in_vain = 0 if sample else self._in_vain + 1
        if sample := sample or (self._variation() if self.found else self._first()):
            self.found.append(sample)
            if len(self.found) == 2:
                self._settle(*self.found)
        return sample

    def _new(self) -> Replay | None:
        for _ in range(_DRAWS):
            if self.history.fits(sample := self._checked(Replay({}, []))):
                return sample
        for _ in range(_REPAIRS):
            if self.history.fits(sample := self._varied(sample)):
                return sample
        return None

    def _variation(self) -> Replay:
        """Of a kept sample if the next one still fits, since those differ more than the ones found so far."""
        sample = self._checked(self.kept.pop(0)) if self.kept else None
        if not sample or not self.history.fits(sample):
            sample = self.found[self.dice.below(len(self.found))]
        for _ in range(_VARIATIONS):
            sample = self._varied(sample)
        return sample

    def _first(self) -> Replay | None:
        """Mend the kept samples in turn. If that is cut short, it goes on at the next move."""
        kept = self.kept = self.kept or [Replay({}, [])]
        tried = min(len(kept), _TRIED_FIRST)
        for number in range(tried):
            kept[number] = self._checked(kept[number])
            if self.history.fits(kept[number]):
                return kept.pop(number)
        kept[:tried] = sorted(kept[:tried], key=_nearness, reverse=True)
        turns = in_vain = 0
        kept[0] = self._checked(kept[0])
        for _ in range(_MOST_REPAIRS):
            if self.history.fits(before := kept[0]):
                return kept.pop(0)
            kept[0] = self._varied(before)
            in_vain = 0 if _nearness(kept[0]) > _nearness(before) else in_vain + 1
            if in_vain == _PATIENCE:
                turns, in_vain = turns + 1, 0
                kept.insert(tried - 1, kept.pop(0))
                kept[0] = self._checked(kept[0] if turns % _TURNS_TO_A_NEW_ONE else self._doubted(turns))
            elif len(kept[0].made) > len(before.made) or in_vain % _REPAIRS == _REPAIRS - 1:
                kept[0] = self._checked(kept[0])
        return None

    def _doubted(self, turns: int) -> Replay:
        """Nothing, in place of a sample. Old deals are opened again, and at times what was ruled out is allowed."""
        for shuffle in self.unseen.shuffles:
            shuffle.settled = ()
        if turns % _TURNS_TO_A_NEW_ONE**2 == 0:
            self.ruling_out = RulingOut(self.history)
            for shuffle in self.unseen.shuffles:
                shuffle.allow()
        return Replay({}, [])

    def _checked(self, old: Replay) -> Replay:
        """Keep what was imagined and is still unseen, draw the rest, and learn from where that fails."""
        # The same dice each time round, so that the result does not depend on the order in which things are learnt.
        seed = self.dice.below(_SEEDS)
        while True:
            like = old if old.changes or not self.ruling_out.recent else self.ruling_out.recent[-1]
            sample = self.history.replay(self._drawn(old, Dice(seed)), like)[0]
            self.ruling_out.recent.append(sample)
            if self.history.fits(sample) or not self._learn(sample):
                return sample
            self._in_vain = 0

    def _drawn(self, old: Replay, dice: Dice) -> Changes:
        changes = {at: old.changes[at] if at in old.changes else self._rolled(at, dice) for at in self.unseen.rolls}
        for shuffle in self.unseen.shuffles:
            if len(shuffle.places) > 1:
                like = old.order(shuffle.position) if shuffle.position in old.changes else ()
                changes |= shuffle.changes(shuffle.settled or shuffle.drawn(dice, like))
        return changes

    def _rolled(self, position: int, dice: Dice) -> int:
        hidden = self.history.hidden[position]
        return dice.below(_SEEDS if hidden.hand else hidden.options)

    def _learn(self, failed: Replay) -> bool:
        """Returns whether the next draw will know more."""
        position, unseen = len(failed.made), self.unseen
        if unseen.look_at_rolls(position) or unseen.look_at_plays(position):
            return True
        # These are mostly the work of a rule, such as following suit, and not of a card that was shown.
        is_by_rule = self.history.only_turn_differs(failed) or (bool(failed.offered) and unseen.knows_cards_by_name)
        failures = self.ruling_out.failures
        if failures[position] in _FAILURES_AT_A_LOOK or not (is_by_rule or position in self._looked):
            # An earlier move that the draw passed by luck would stand in the way.
            if failures[earlier := unseen.first_noticed(position)] < _FAILURES_AT_A_LOOK[0]:
                position = earlier
            if position not in self._looked or failures[position] in _FAILURES_AT_A_LOOK:
                if unseen.look_at_cards(position):
                    return True
                self._looked.add(position)
        return self.ruling_out.study(unseen.shuffled_by(position), position, self.dice)

    def _varied(self, sample: Replay) -> Replay:
        """Try one change, and keep it unless the seat would notice sooner."""
        reached = len(sample.made)
        trial = self.history.replay(sample.changes | (change := self._change(sample)), sample)[0]
        for roll in (item for item in change.items() if isinstance(item[1], int) and item[1] < _MOST_OUTCOMES):
            (self._refused.add if len(trial.made) < reached else self._refused.discard)(roll)
        self.ruling_out.recent.append(trial)
        # A seat that could not follow suit is nearer to that with fewer of the suit to offer.
        is_further_off = len(trial.made) == reached and len(trial.offered) > len(sample.offered) > 0
        return sample if len(trial.made) < reached or (is_further_off and self.dice.below(8)) else trial

    def _change(self, sample: Replay) -> Changes:
        """To a roll, a pick or a shuffle. The latest before where the sample stops are the likeliest to be at fault."""
        reached, dice = len(sample.made), self.dice
        shuffles = {each.position: each for each in self.unseen.shuffled_by(reached) if each.position in sample.changes}
        if not (suspects := sorted([*shuffles, *(at for at in self.unseen.rolls if at <= reached)])):
            return {}
        if not self.history.fits(sample) and dice.below(2):
            suspects = suspects[-1 - dice.below(3) :]
        if shuffle := shuffles.get(position := suspects[dice.below(len(suspects))]):
            pairs = shuffle.pairs(order := sample.order(position), dice)
            return shuffle.changes(swapped(order, *pairs[: 1 << dice.below(3)]))
        outcomes = [self._rolled(position, dice) for _ in range(_PROPOSALS if dice.below(4) else 1)]
        fresh = (
            each for each in outcomes if each != sample.changes.get(position) and (position, each) not in self._refused
        )
        return {position: next(fresh, outcomes[0])}
