"""Solving a small game with secrets, by counterfactual regret minimization (CFR+).

A search of sampled states does not know what its moves give away, nor what the other's do. An equilibrium does: it
bluffs as often as it should, and no way of playing beats it in the long run.
"""

import math
from collections.abc import Hashable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from itertools import permutations

from adventure.engines.bots.replays import History, Sight
from adventure.engines.interface import CHANCE, Choice, Decision, State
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
# Every mistake is taken to be made now and then, so that there is good play after it. A bot may take over a seat.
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


class Equilibrium:
    """For the matches of one game between the same players. It is worked out when it is first needed."""

    def __init__(self) -> None:
        self._root: _Node | None = None
        self._has_tried = False

    def move(self, match: Match, seat: int, dice: Dice, seconds: float) -> int | None:
        """Draw an option by the seat's strategy. None unless the game is small, and for one or for two opponents."""
        if not self._has_tried:
            self._root, self._has_tried = _solve(match, seconds), True
        if not self._root or not (information := _information_at(self._root, match, seat)):
            return None
        return dice.weighted(information.played) if any(information.played) else None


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


def _solve(match: Match, seconds: float) -> _Node | None:
    solved, players = None, match.players
    with cut_short_after(seconds), suppress(_Unsuitable, GameError), closing(match.rules.start(players)) as start:
        tree = _Tree(match)
        root = tree.grow(start, [()] * len(players), 1, 0)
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
    def __init__(self, match: Match) -> None:
        if len(match.players) > 2:
            raise _Unsuitable
        self.seats = range(len(match.players))
        self._histories = [History(match, seat) for seat in self.seats]
        self.size = 0
        self.information: dict[tuple[int, Hashable], _InformationSet] = {}
        self._total: float | None = None

    def grow(self, state: State, known: Sequence[tuple[str, ...]], lines: int, depth: int) -> _Node:
        """*known* has all that each seat has seen and heard on the way here."""
        check_time()
        self.size += 1
        if self.size > _MOST_NODES or lines > _MOST_LINES or depth > _LONGEST_MATCH:
            raise _Unsuitable
        if not (decisions := state.decisions()):
            return self._end(state.result().scores or [0.5 for _ in self.seats])
        # If open picks can be made in any order, what a seat knows depends on who is quicker.
        if len(decisions) > 1 and not all(each.secrecy.hides_pick for each in decisions):
            raise _Unsuitable
        decision, node = decisions[0], _Node(decisions[0].seat)
        choices = _choices_of(decision)
        known = [_with_sight(its, history.sight(state)) for its, history in zip(known, self._histories, strict=True)]
        if decision.seat != CHANCE:
            even, zeros = [1 / len(choices)] * len(choices), [0.0] * len(choices)
            new = _InformationSet(even, zeros, zeros[:])
            node.information = self.information.setdefault((decision.seat, known[decision.seat]), new)
        for choice in choices:
            label = decision.label_of(choice)
            after = [its if is_hidden_from(seat, decision) else (*its, label) for seat, its in enumerate(known)]
            with closing(state.copy()) as child:
                child.apply(decision.seat, choice)
                node.children[choice] = self.grow(child, after, lines * len(choices), depth + 1)
        return node

    def _end(self, scores: Sequence[float]) -> _Node:
        if self._total is None:
            self._total = sum(scores)
        # Where both can gain, an equilibrium may rest on a convention that the other player does not know.
        if len(self.seats) > 1 and not math.isclose(sum(scores), self._total):
            raise _Unsuitable
        return _Node(scores=scores)


def _with_sight(known: tuple[str, ...], sight: Sight) -> tuple[str, ...]:
    """A turn of chance in which nothing is said goes unnoticed."""
    return (*known, repr(sight)) if sight.heard or sight.view else known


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
    values = [_visit(child, seat, own_reach * (chance + _SLIP), others_reach) for chance, child in pairs]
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
