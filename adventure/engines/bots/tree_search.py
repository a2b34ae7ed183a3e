"""Monte Carlo tree search, with proven wins and losses.

Seats that move at once each keep their own statistics at a node, so none is credited with knowing what the
others pick. With several sampled states, one tree serves them all, its options known by their labels.
"""

import math
from collections.abc import Hashable, Sequence
from contextlib import closing
from dataclasses import dataclass, field

from adventure.engines.interface import CHANCE, Choice, Decision, State
from adventure.engines.picks import Picks
from adventure.engines.toolkit.budget import check_time, cut_short_after
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.errors import GameError
from adventure.engines.waiting import WaitingState

_EXPLORATION = 0.6
# All-moves-as-first statistics do much of the exploring. After this many visits they count for half.
_EXPLORATION_WITH_AMAF = 0.15
_AMAF_VISITS = 100
# If a game has given none in this many rounds, its picks are no longer noted.
_ROUNDS_TO_TRY_AMAF = 10
# A choice from a range of a million numbers is searched among this many of them.
_MOST_OPTIONS = 500


@dataclass(slots=True)
class _Arm:
    visits: int = 0
    total: float = 0
    # How often it was on offer, which differs between sampled states.
    offered: int = 0
    # All moves as first: the rounds in which the seat took it, here or later.
    amaf_visits: int = 0
    amaf_total: float = 0


@dataclass(slots=True)
class _Node:
    arms: dict[tuple[int, Hashable], _Arm] = field(default_factory=dict)
    children: dict[tuple[Hashable, ...], "_Node"] = field(default_factory=dict)
    # The scores under best play, once they are certain.
    proven: Sequence[float] | None = None
    # Kept when there is only one state, so that going down the tree need not ask it.
    decisions: list[tuple[int, int]] | None = None
    visited: bool = False
    # Options that are taken later have been recognized.
    has_amaf: bool = False


class Search:
    def __init__(self, states: Sequence[State], seats: int, dice: Dice) -> None:
        self.states = states
        self.certain = len(states) == 1
        self.drawn = [0.5] * seats
        self.dice = dice
        self.root = _Node(visited=True)
        self.notes_picks = self.certain

    def best(self, decision: Decision, rounds: int, seconds: float) -> int:
        """Search until the rounds or the time run out, or the result is proven, and return the best option."""
        if not self._search(rounds, seconds):
            return self.dice.below(len(decision.options))

        def merit(option: int) -> tuple[float, float]:
            key = option if self.certain else decision.options[option]
            arm, child = self.root.arms.get((decision.seat, key), _Arm()), self.root.children.get((key,))
            mean = arm.total / arm.visits if arm.visits else 0
            proven = child.proven[decision.seat] if child and child.proven else None
            if proven is not None and (self.root.proven or proven in (0, 1)):
                # Of equal wins take the quickest proven, and of equal losses the one hardest to find.
                return (proven - 0.5) * math.inf if proven in (0, 1) else proven, -arm.visits if proven == 1 else mean
            if self.root.has_amaf and not self.root.proven:
                return arm.visits, mean
            return (-math.inf, -1) if self.root.proven else (mean - 1 / math.sqrt(arm.visits + 1), 0)

        return max(_considered(len(decision.options)), key=merit)

    def expected(self, rounds: int, seconds: float) -> Sequence[float]:
        """Search, and return the score that each seat can expect."""
        scores = self._search(rounds, seconds)
        # The early rounds try everything, and say little about good play.
        later = scores[len(scores) // 2 :] or [self.drawn]
        return self.root.proven or [sum(each) / len(later) for each in zip(*later, strict=True)]

    def _search(self, rounds: int, seconds: float) -> list[Sequence[float]]:
        scores = []
        with cut_short_after(seconds):
            for count in range(rounds):
                if self.root.proven:
                    break
                check_time()
                self.notes_picks &= count < _ROUNDS_TO_TRY_AMAF or self.root.has_amaf
                with closing(self.states[count % len(self.states)].copy()) as state:
                    scores.append(self._round(state))
        return scores

    def _round(self, state: State) -> Sequence[float]:
        node, path = self.root, []
        pulled: list[tuple[int, _Arm]] = []
        picks = state._note_picks() if self.notes_picks and isinstance(state, WaitingState) else None
        try:
            while node.visited and not node.proven and (offers := self._offers(node, state)):
                keys = []
                for seat, options in offers:
                    choice, key = self._pick(node, seat, options, len(offers) == 1)
                    if seat != CHANCE:
                        pulled.append((seat, node.arms[seat, key]))
                    state.apply(seat, choice)
                    keys.append(key)
                path.append(node)
                node = node.children.setdefault(tuple(keys), _Node())
            node.visited = True
            if self.certain and not node.proven and not state.decisions():
                node.proven = state.result().scores or self.drawn
            scores = node.proven or state.play_out(self.dice)[1] or self.drawn
        except GameError:
            # The game's own fault is for the match to report, if play ever gets there.
            scores = self.drawn
        for seat, arm in pulled:
            arm.visits += 1
            arm.total += scores[seat]
        if picks:
            self._credit_later_moves(path, picks, scores)
        for parent in reversed(path) if node.proven else ():
            if not self._prove(parent):
                break
        return scores

    def _credit_later_moves(self, path: list[_Node], picks: Picks, scores: Sequence[float]) -> None:
        number = 0
        for node in path:
            assert node.decisions
            seat, taken = node.decisions[0][0], picks.taken(number)
            node.has_amaf |= len(taken) > 1
            for option in taken:
                if arm := node.arms.get((seat, option)):
                    arm.amaf_visits += 1
                    arm.amaf_total += scores[seat]
            number += len(node.decisions)

    def _offers(self, node: _Node, state: State) -> Sequence[tuple[int, Sequence[Hashable]]]:
        """Each seat that must decide, with the keys of its options. None at a shuffle, where the tree ends."""
        if node.decisions is None:
            decisions = state.decisions()
            if any(not decision.options for decision in decisions):
                return []
            if not self.certain:
                return [
                    (decision.seat, range(len(decision.options)) if decision.seat == CHANCE else decision.options)
                    for decision in decisions
                ]
            node.decisions = [(decision.seat, len(decision.options)) for decision in decisions]
        return [(seat, range(count)) for seat, count in node.decisions]

    def _pick(self, node: _Node, seat: int, options: Sequence[Hashable], alone: bool) -> tuple[Choice, Hashable]:
        if seat == CHANCE:
            outcome = self.dice.below(len(options))
            return outcome, outcome
        best, best_worth = 0, -math.inf
        considered = _considered(len(options))
        # Starting anywhere breaks ties at random.
        first = self.dice.below(len(considered))
        for option in (*considered[first:], *considered[:first]):
            key = options[option]
            arm = node.arms.get((seat, key)) or node.arms.setdefault((seat, key), _Arm())
            arm.offered += 1
            if not arm.visits and (node is self.root or not (node.has_amaf and self.notes_picks)):
                worth = math.inf
            elif alone and (child := node.children.get((key,))) and child.proven:
                worth = child.proven[seat] if child.proven[seat] > 0 else -1
            elif node.has_amaf and self.notes_picks:
                worth = _blended(arm) + _EXPLORATION_WITH_AMAF * math.sqrt(math.log(arm.offered) / (arm.visits + 1))
            else:
                worth = arm.total / arm.visits + _EXPLORATION * math.sqrt(math.log(arm.offered) / arm.visits)
            if worth > best_worth:
                best, best_worth = option, worth
        return best, options[best]

    def _prove(self, node: _Node) -> bool:
        if not node.decisions or len(node.decisions) > 1:
            return False
        ((seat, count),) = node.decisions
        known = [child.proven for child in node.children.values() if child.proven]
        if seat == CHANCE:
            node.proven = known[0] if len(known) == count and all(outcome == known[0] for outcome in known) else None
        elif known and ((best := max(known, key=lambda scores: scores[seat]))[seat] == 1 or len(known) == count):
            node.proven = best
        return node.proven is not None


def _blended(arm: _Arm) -> float:
    share = _AMAF_VISITS / (_AMAF_VISITS + arm.visits)
    own = arm.total / arm.visits if arm.visits else 0
    return share * (arm.amaf_total + 1) / (arm.amaf_visits + 1) + (1 - share) * own


def _considered(count: int) -> range:
    return range(0, count, -(-count // _MOST_OPTIONS))
