"""A rulesheet as a game."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, partial
from typing import TYPE_CHECKING, Self

from adventure.engines.gdl.checker import Program, check
from adventure.engines.gdl.ordering import Orders
from adventure.engines.gdl.parser import parse
from adventure.engines.gdl.runtime import Situation, Solver, check_size
from adventure.engines.gdl.syntax import GOAL, INIT, LEGAL, NEXT, ROLE, SEES, TERMINAL, Fact, Relation, in_words
from adventure.engines.gdl.views import Drawing
from adventure.engines.gdl.wording import Wording
from adventure.engines.interface import CHANCE, Choice, Decision, Labels, Result, Rules, Said, Secrecy, State, View
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.errors import GameError, recursion_guard
from adventure.engines.toolkit.files import in_name_order
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.sandbox import Sandbox
from adventure.engines.toolkit.source import Source, Span
from adventure.engines.toolkit.wording import listed

if TYPE_CHECKING:
    from adventure.engines.gdl.playouts import Playouts

_CHANCE_ROLE = "random"
# The positions that are remembered hold this many facts between them, at most.
_MOST_REMEMBERED_FACTS = 400_000
_PERCEPTS_SHOWN = 40
_STEPS_TO_SORT_A_MOVE = 50

Facts = frozenset[Fact]
# Each is a seat and what it sees.
Percepts = tuple[tuple[int, Fact], ...]


@dataclass(slots=True)
class Position:
    """What has been worked out about one set of facts. A search comes back to the same ones many times."""

    facts: Facts
    # Each role's moves, in a fixed order. Empty when the game is over.
    moves: list[list[Fact]] | None = None
    after: dict[tuple[int, ...], tuple[Facts, Percepts]] = field(default_factory=dict)


class GdlRules(Rules):
    def __init__(self, sources: Sequence[Source], limits: Limits) -> None:
        self._first = Span(sources[0], 0, 1)
        self.program, self.wording = _checked(sources, limits)
        self.warnings = self.wording.warnings
        self.solver = solver = Solver(self.program, limits)
        self._orders = Orders(solver)
        with solver.sandbox.running():
            nowhere = solver.situation(())
            self.roles = [role for (role,) in solver.ask(nowhere, ROLE)]
            self.initial = frozenset(fact for (fact,) in solver.ask(nowhere, INIT))
        self.players = [role for role in self.roles if role != _CHANCE_ROLE]
        if not self.players:
            raise GameError("these rules have no role for a player.", self._first, "Declare one: `role(white)`.")
        self.seat_of = [CHANCE if role == _CHANCE_ROLE else self.players.index(role) for role in self.roles]
        self.seats = range(len(self.players), len(self.players) + 1)
        self.has_secrets = SEES in self.program.rules
        self.playouts: Playouts | None = None
        self._tried_grounding = False
        self._positions: dict[Facts, Position] = {}
        self._remembered = 0

    def start(self, players: Sequence[str]) -> "GdlState":
        """A match at the initial facts."""
        return GdlState(self, self.position(self.initial))

    def role(self, seat: int) -> str:
        """The rulesheet's name for the seat."""
        return in_words(self.players[seat])

    def warm_up(self) -> None:
        """Ground the rules into a network for native playouts, once, if that is quick."""
        if not self._tried_grounding:
            self._tried_grounding = True
            from adventure.engines.gdl.grounding import ground

            if network := ground(self.program, self.roles, self.initial, self.solver.sandbox.limits):
                from adventure.engines.gdl.playouts import Playouts

                self.playouts = Playouts(network)
                # The first run loads the machine code, which must not use up a bot's time.
                self.playouts.run(self.initial, 0)

    @cached_property
    def drawing(self) -> Drawing:
        return Drawing(self.solver, self.wording)

    def position(self, facts: Facts) -> Position:
        """The one object for a set of facts, which caches its moves and successors."""
        if facts not in self._positions:
            self._remembered += len(facts) + 20
            if self._remembered > _MOST_REMEMBERED_FACTS:
                self._positions, self._remembered = {}, 0
            self._positions[facts] = Position(facts)
        return self._positions[facts]

    def moves_in(self, position: Position) -> list[list[Fact]]:
        """Each role's legal moves. There are none in a terminal position."""
        if position.moves is None:
            position.moves = self._orders.answer(position.facts, self._moves)
        return position.moves

    def _moves(self, solver: Solver, at: Situation) -> list[list[Fact]]:
        with solver.sandbox.at(self.span_of(LEGAL)):
            at.make_moves(())
            roles = [] if solver.ask(at, TERMINAL) else self.roles
            legal = [solver.ask(at, LEGAL, role) for role in roles]
            at.budget.spend(_STEPS_TO_SORT_A_MOVE * sum(map(len, legal)))
            moves = [sorted((move for (move,) in some), key=_in_order) for some in legal]
        for role in (role for role, some in zip(roles, moves, strict=True) if not some):
            raise self._fault(LEGAL, f"`{in_words(role)}` has no legal move, but the game is not over.")
        return moves

    def after(self, position: Position, picks: tuple[int, ...]) -> tuple[Facts, Percepts]:
        """The facts after a joint move, and what each role sees of it."""
        if picks not in position.after:
            moves = self.moves_in(position)
            made = [(role, some[pick]) for role, some, pick in zip(self.roles, moves, picks, strict=True)]
            facts, seen = self._orders.answer(position.facts, partial(self._after, made))
            position.after[picks] = self.position(facts).facts, seen
        return position.after[picks]

    def _after(self, made: list[tuple[Fact, Fact]], solver: Solver, at: Situation) -> tuple[Facts, Percepts]:
        with solver.sandbox.at(self.span_of(NEXT)):
            at.make_moves(made)
            facts = frozenset([fact for (fact,) in solver.ask(at, NEXT)])
            for fact in facts.difference(at.facts):
                check_size([fact], at.budget)
            seers = enumerate(self.players if self.has_secrets else ())
            seen = [(seat, percept) for seat, role in seers for (percept,) in solver.ask(at, SEES, role)]
            seen.sort(key=lambda each: (each[0], self.wording.rank(each[1]), in_words(each[1])))
        return facts, tuple(seen)

    def goals(self, position: Position) -> list[int | None]:
        """Where untidy rules give a role several, it gets the best. Some give it none."""
        return self._orders.answer(position.facts, self._goals)

    def _goals(self, solver: Solver, at: Situation) -> list[int | None]:
        found = []
        at.make_moves(())
        for role in self.players:
            values = [in_words(value) for (value,) in solver.ask(at, GOAL, role)]
            if odd := [value for value in values if not re.fullmatch("100|0?[0-9]{1,2}", value)]:
                raise self._fault(GOAL, f"a goal is a number from 0 to 100, but `{in_words(role)}` has `{odd[0]}`.")
            found.append(max(map(int, values), default=None))
        return found

    def span_of(self, relation: Relation) -> Span:
        """Where a relation's first rule is, for an error."""
        rules = self.program.rules.get(relation)
        return rules[0].span if rules else self._first

    def _fault(self, relation: Relation, message: str) -> GameError:
        return GameError(message, self.span_of(relation))


def _checked(sources: Sequence[Source], limits: Limits) -> tuple[Program, Wording]:
    with Sandbox({}, limits).compiling(sources) as budget, recursion_guard(None):
        sentences = [sentence for source in sources for sentence in parse(source, budget)]
        return check(sentences, budget), Wording(sources, budget)


@lru_cache(maxsize=20_000)
def _in_order(move: Fact) -> tuple[list[str], str]:
    return in_name_order(in_words(move)), repr(move)


def _run_together(text: str) -> str:
    return re.sub(r"[\s(),]", "", text.casefold().rstrip(".!"))


def _is_begun(typed: str, term: str, move: Fact) -> bool:
    """The start of a term must hold its whole name, and may not stop inside a number."""
    has_name = isinstance(move, tuple) and typed.startswith(move[0].casefold())
    return has_name and term.startswith(typed) and not re.fullmatch(r"\d\d", term[len(typed) - 1 : len(typed) + 1])


class GdlState(State):
    """The roles that have a choice decide at once. When the last has, all the moves are made."""

    def __init__(self, rules: GdlRules, position: Position) -> None:
        self.rules = rules
        self.position = position
        # By seat: the picks made so far in this step.
        self.picks: dict[int, int] = {}
        self.percepts: Percepts = ()
        self.last_step: tuple[Position, tuple[int, ...], Percepts] | None = None

    def _choosers(self, position: Position) -> list[tuple[int, list[Fact]]]:
        moves = self.rules.moves_in(position)
        return [(seat, some) for seat, some in zip(self.rules.seat_of, moves, strict=False) if len(some) > 1]

    def decisions(self) -> Sequence[Decision]:
        """One for each role that has a choice and has not made it."""
        choosers = self._choosers(self.position)
        if not choosers:
            # A step in which no one has a choice still has to be taken.
            return [Decision(CHANCE, ("forced",))] if self.position.moves else []
        at_once = sum(seat != CHANCE for seat, _ in choosers) > 1
        secrecy = Secrecy.PICK if at_once or self.rules.has_secrets else Secrecy.OPEN
        label = self.rules.wording.label
        return [Decision(seat, Labels(some, label), "", secrecy) for seat, some in choosers if seat not in self.picks]

    def read_move(self, seat: int, text: str) -> list[int] | None:
        """A move that has words of its own may still be typed as its term, or the start of that."""
        typed, moves = _run_together(text), dict(self._choosers(self.position)).get(seat, [])
        terms = {at: _run_together(in_words(move)) for at, move in enumerate(moves) if self.rules.wording.of(move)}
        whole = [at for at, term in terms.items() if term == typed]
        begun = [at for at, term in terms.items() if _is_begun(typed, term, moves[at])]
        return whole or (begun if len(terms) == len(moves) else None) or None

    def apply(self, seat: int, choice: Choice) -> None:
        """Note a pick. When all are in, take the step."""
        assert isinstance(choice, int)
        self.picks, self.last_step = self.picks | {seat: choice}, None
        if len(self.picks) >= len(self._choosers(self.position)):
            picks = tuple([self.picks.get(seat_of_role, 0) for seat_of_role in self.rules.seat_of])
            facts, seen = self.rules.after(self.position, picks)
            self.last_step, self.position, self.picks = (self.position, picks, seen), self.rules.position(facts), {}
            if seen:
                self.percepts += seen

    def said(self) -> Sequence[Said]:
        """What each seat perceives, or else the moves that were made at once."""
        if not self.last_step:
            return ()
        before, picks, seen = self.last_step
        if self.rules.has_secrets:
            return [Said(text, seat) for seat, percept in seen if (text := self._perceived(percept, "You see: "))]
        # The table has told of a lone player's choice, and no one needs to hear of a `noop` beside it.
        choosers = [seat for seat, _ in self._choosers(before) if seat != CHANCE]
        made = zip(self.rules.roles, self.rules.seat_of, self.rules.moves_in(before), picks, strict=True)
        return [
            Said(f"{in_words(role)}: {self.rules.wording.label(moves[pick])}")
            for role, seat, moves, pick in made
            if [seat] != choosers and (len(moves) > 1 or moves[0] not in ("noop", "wait", "pass"))
        ]

    def _perceived(self, percept: Fact, before_a_term: str = "") -> str:
        own = self.rules.wording.of(percept)
        return before_a_term + in_words(percept) if own is None else own

    def result(self) -> Result:
        """Each role's goal, as a share of 100. The goals are told only if they say more than who won."""
        given = self.rules.goals(self.position)
        goals = [goal or 0 for goal in given]
        warnings = tuple(
            f"{self.rules.span_of(GOAL)}: warning: the game is over, but `{in_words(role)}` has no goal. It scores 0."
            for role, goal in zip(self.rules.players, given, strict=True)
            if goal is None
        )
        scored = zip(self.rules.players, goals, strict=True)
        reason = listed(f"{in_words(role)} scores {goal}" for role, goal in scored)
        is_plain = set(goals) in ({0, 100}, {100}, {50} if len(goals) > 1 else {0})
        return Result(tuple(goal / 100 for goal in goals), "" if is_plain else reason, warnings)

    def waiting_at(self) -> Span:
        """The rules for `terminal`."""
        return self.rules.span_of(TERMINAL)

    def copy(self) -> Self:
        """A shallow copy, since nothing in a state is changed in place."""
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def view(self, seat: int | None) -> View:
        """The facts as a board, or in a game with secrets what the seat has perceived."""
        if self.rules.has_secrets:
            own = [percept for seer, percept in self.percepts if seer == seat][-_PERCEPTS_SHOWN:]
            return View(hand=tuple(filter(None, map(self._perceived, own))))
        return self.rules.drawing.view(self.position.facts - self._turn_facts())

    def _turn_facts(self) -> set[Fact]:
        """Those that only repeat the prompt: they name the one role that is asked, or no one is."""
        try:
            asked = [self.rules.players[seat] for seat, _ in self._choosers(self.position) if seat != CHANCE]
        except GameError:
            # The facts are what an author needs to see, when the rules fail at them.
            return set()
        roles = [] if len(asked) > 1 else asked or self.rules.players
        return {(name, role) for name in self.rules.drawing.turn_names for role in roles}

    def play_out(self, dice: Dice) -> tuple[int, Sequence[float]]:
        """By the network if there is one, and else by the joins."""
        if not self.rules.playouts or self.picks:
            return super().play_out(dice)
        count, scores = self.rules.playouts.run(self.position.facts, dice.below(2**62))
        return count, [score for score, seat in zip(scores, self.rules.seat_of, strict=True) if seat != CHANCE]
