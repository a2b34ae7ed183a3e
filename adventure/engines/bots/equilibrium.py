"""Solving a small game with secrets, by counterfactual regret minimization (CFR+).

A search of sampled states does not know what its moves give away, nor what the other's do. An equilibrium does: it
bluffs as often as it should, and no way of playing beats it in the long run.
"""

import math
from collections.abc import Hashable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from itertools import permutations
from weakref import WeakKeyDictionary

from adventure.engines.interface import CHANCE, Choice, Decision, Rules, State
from adventure.engines.match import Match, is_hidden_from
from adventure.engines.toolkit.budget import check_time, cut_short_after
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.errors import GameError

_MOST_NODES = 5000
# More lines of play than this, to judge by the options along one of them, cannot fit in those nodes.
_MOST_LINES = 20 * _MOST_NODES
_LONGEST_MATCH = 40
_LONGEST_SHUFFLE = 6
# Each iteration visits every node once for each seat.
_MOST_ITERATIONS, _MOST_VISITS = 500, 500_000
# If the time runs out after this many, the strategies are near enough.
_FEWEST_ITERATIONS = 40
# The other seat is taken to make every mistake now and then, so that this one learns to punish each.
_SLIP = 1e-4


class _Unsuitable(Exception):
    """The game is too large, or not a contest."""


@dataclass(slots=True)
class _InformationSet:
    """The nodes that a seat cannot tell apart."""

    strategy: list[float]
    regrets: list[float]
    # The strategies so far, summed. It is their mean that nears an equilibrium.
    played: list[float]


@dataclass(slots=True)
class _Node:
    seat: int = CHANCE
    children: dict[Choice, "_Node"] = field(default_factory=dict)
    information: _InformationSet | None = None
    scores: Sequence[float] = ()


# By the number of seats. None for a game that cannot be solved.
_solved: WeakKeyDictionary[Rules, dict[int, _Node | None]] = WeakKeyDictionary()


def equilibrium_move(match: Match, seat: int, dice: Dice, seconds: float) -> int | None:
    """Draw an option by the seat's strategy. None unless the game is small, and for one or for two opponents."""
    by_seats = _solved.setdefault(match.rules, {})
    if len(match.players) not in by_seats:
        by_seats[len(match.players)] = _solve(match.rules, match.players, seconds)
    root = by_seats[len(match.players)]
    information = _information_at(root, match, seat) if root else None
    if not information or not (total := sum(information.played)):
        return None
    left = total * dice.below(2**30) / 2**30
    for option, share in enumerate(information.played):
        if (left := left - share) < 0:
            return option
    return None


def _information_at(node: _Node, match: Match, seat: int) -> _InformationSet | None:
    """The real secrets lead to the node, but any others that fit would lead to the same information set."""
    made = [(move.seat, choice) for move, choice in zip(match.log, match.choices, strict=True)]
    while node.children:
        # Seats that pick at once may do so in any order. A pick that is still to come makes no difference here.
        at = next((at for at, (mover, _) in enumerate(made) if mover == node.seat), None)
        if at is None and node.seat == seat:
            return node.information
        choice = next(iter(node.children)) if at is None else made.pop(at)[1]
        node = node.children.get(choice) or _Node()
    return None


def _solve(rules: Rules, players: Sequence[str], seconds: float) -> _Node | None:
    solved = None
    with cut_short_after(seconds), suppress(_Unsuitable, GameError), closing(rules.start(players)) as start:
        tree = _Tree(len(players))
        root = tree.grow(start, ((),) * len(players), (), 1, 0)
        for iteration in range(1, min(_MOST_ITERATIONS, _MOST_VISITS // tree.size) + 1):
            check_time()
            for seat in range(len(players)):
                _visit(root, seat, iteration, 1)
                for (owner, _), information in tree.information.items():
                    if owner == seat:
                        _match_regrets(information)
            if iteration == _FEWEST_ITERATIONS:
                solved = root
    return solved


class _Tree:
    def __init__(self, seats: int) -> None:
        if seats > 2:
            raise _Unsuitable
        self.seats = range(seats)
        self.size = 0
        self.information: dict[tuple[int, Hashable], _InformationSet] = {}
        self._total: float | None = None

    def grow(
        self,
        state: State,
        known: tuple[tuple[object, ...], ...],
        held: tuple[tuple[int, str], ...],
        lines: int,
        depth: int,
    ) -> _Node:
        """*known* has what each seat has seen and heard. Picks that are made at once are *held* until all are in."""
        check_time()
        self.size += 1
        if self.size > _MOST_NODES or lines > _MOST_LINES or depth > _LONGEST_MATCH:
            raise _Unsuitable
        if not (decisions := state.decisions()):
            return self._end(state.result().scores or [0.5 for _ in self.seats])
        decision, node = decisions[0], _Node(decisions[0].seat)
        choices = _choices_of(decision)
        known = tuple((*known[seat], *_heard(state, seat)) for seat in self.seats)
        if decision.seat != CHANCE:
            sight = decision.prompt, tuple(decision.options), repr(state.view(decision.seat))
            known = tuple((*its, sight) if seat == decision.seat else its for seat, its in enumerate(known))
            even, zeros = [1 / len(choices)] * len(choices), [0.0] * len(choices)
            new = _InformationSet(even, zeros, zeros[:])
            node.information = self.information.setdefault((decision.seat, known[decision.seat]), new)
        for choice in choices:
            label = decision.label_of(choice)
            seen = (*held, *((seat, label) for seat in self.seats if not is_hidden_from(seat, decision)))
            now = [each for each in seen if len(decisions) == 1 or each[0] == decision.seat]
            after = tuple((*its, *(label for who, label in now if who == seat)) for seat, its in enumerate(known))
            with closing(state.copy()) as child:
                child.apply(decision.seat, choice)
                still_held = tuple(each for each in seen if each not in now)
                node.children[choice] = self.grow(child, after, still_held, lines * len(choices), depth + 1)
        return node

    def _end(self, scores: Sequence[float]) -> _Node:
        if self._total is None:
            self._total = sum(scores)
        # Where both can gain, an equilibrium may rest on a convention that the other player does not know.
        if len(self.seats) > 1 and not math.isclose(sum(scores), self._total):
            raise _Unsuitable
        return _Node(scores=scores)


def _heard(state: State, seat: int) -> list[str]:
    return [line.text for line in state.said() if line.seat in (None, seat)]


def _choices_of(decision: Decision) -> Sequence[Choice]:
    if 0 < decision.shuffle <= _LONGEST_SHUFFLE:
        return list(permutations(range(decision.shuffle)))
    if not 0 < len(decision.options) <= _MOST_NODES:
        raise _Unsuitable
    return range(len(decision.options))


def _visit(node: _Node, seat: int, own_reach: float, others_reach: float) -> float:
    """The seat's expected score. A reach is how likely the choices on the way here are."""
    if not node.children:
        return node.scores[seat]
    children, information = node.children.values(), node.information
    if not information:
        share = 1 / len(children)
        return share * sum([_visit(child, seat, own_reach, others_reach * share) for child in children])
    pairs = zip(information.strategy, children, strict=True)
    if node.seat != seat:
        return sum([odds * _visit(child, seat, own_reach, others_reach * (odds + _SLIP)) for odds, child in pairs])
    values = [_visit(child, seat, own_reach * chance, others_reach) for chance, child in pairs]
    mean = sum([chance * value for chance, value in zip(information.strategy, values, strict=True)])
    for option, value in enumerate(values):
        information.regrets[option] += others_reach * (value - mean)
        information.played[option] += own_reach * information.strategy[option]
    return mean


def _match_regrets(information: _InformationSet) -> None:
    """Play each option as often as it is regretted. A negative regret is forgotten."""
    information.regrets = [max(regret, 0) for regret in information.regrets]
    if total := sum(information.regrets):
        information.strategy = [regret / total for regret in information.regrets]
