"""Turns a program into a propositional network, where that is quick.

First the rules are run with their negations ignored, again and again from the initial facts, until no new fact or move
appears. That gives a superset of all that can ever be true. With all of it true at once, the rules are split and
asked for their ground instances, working back from `legal`, `next`, `terminal` and `goal`.
Last, each ground atom becomes an OR of
ANDs over its instances, wired in dependency order. A recursive group becomes a loop that is run to a fixed point.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

from adventure.engines.gdl.checker import Program
from adventure.engines.gdl.compiler import Mode
from adventure.engines.gdl.cycles import components
from adventure.engines.gdl.network import FALSE, Network, Wiring
from adventure.engines.gdl.rewriting import Splitter, with_fixed_facts
from adventure.engines.gdl.runtime import Situation, Solver, check_size
from adventure.engines.gdl.syntax import (
    BASE,
    DOES,
    GOAL,
    LEGAL,
    NEXT,
    TERMINAL,
    TRUE,
    Fact,
    Literal,
    Relation,
    in_words,
)
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.limits import Limits

# Counted in steps and not in seconds, so that a game is played the same way on every machine.
_MOST_STEPS = 8_000_000
_MOST_STEPS_AS_WRITTEN = 2_500_000
_FEW_NEW_FACTS = 6

Atom = tuple[Relation, tuple[Fact, ...]]
# The ways in which an atom can be derived: each is its conditions, as (relation, arguments, negated).
Derivations = dict[Atom, list[Any]]


def ground(program: Program, roles: Sequence[Fact], initial: Collection[Fact], limits: Limits) -> Network | None:
    """None if it would take too long, and then the joins play the game."""
    # Our order of conditions is only a guess, so where it fails the author's gets a turn.
    attempts = [
        (with_fixed_facts(program, initial), _derivations_needed, _MOST_STEPS),
        (program, _all_derivations, _MOST_STEPS_AS_WRITTEN),
    ]
    for version, derive, steps in attempts:
        solver = Solver(version, replace(limits, steps=steps, seconds=3 * limits.seconds), Mode.RELAXED)
        with suppress(GameError), solver.sandbox.compiling(()):
            at = _all_that_can_happen(solver, initial)
            return _wired(derive(solver, at), at, roles)
    return None


def _all_that_can_happen(solver: Solver, initial: Collection[Fact]) -> Situation:
    """Every fact that could come to be true, and every move that could be made, all at once.

    `base` only gives it a head start: many rulesheets lack it, and some have it wrong.
    """
    facts = {*initial, *(fact for (fact,) in solver.ask(solver.situation(()), BASE))}
    # A rule that carries a fact over can give no new one.
    rules = [rule for rule in solver.program.rules.get(NEXT, ()) if Literal(TRUE, rule.head.arguments) not in rule.body]
    following = [solver.apply_rules([rule], Mode.RELAXED) for rule in rules]
    while True:
        # Sorted, so that the network, and with it a seeded game, is the same in every process.
        at = solver.situation(dict.fromkeys(sorted(facts, key=repr)))
        at.make_moves(dict.fromkeys(sorted(solver.ask(at, LEGAL), key=repr)))  # type: ignore[arg-type]
        at.budget.spend(len(facts) + len(at.moves))
        known = len(facts)
        fruitful = [rule for rule in following if _adds_to(facts, rule, at)]
        if not fruitful:
            return at
        # A step counter gains one fact a round, for hundreds of rounds. Its own rules alone can run it to its end.
        while fruitful and len(facts) - known <= _FEW_NEW_FACTS:
            known, later = len(facts), solver.situation(dict.fromkeys(facts))
            later.make_moves(at.moves)
            later.move_indexes = at.move_indexes
            fruitful = [rule for rule in fruitful if _adds_to(facts, rule, later)]


def _adds_to(facts: set[Fact], rule: Callable[[Situation], Iterable[Any]], at: Situation) -> bool:
    new = {fact for (fact,) in rule(at)} - facts
    for fact in new:
        check_size([fact], at.budget)
    facts |= new
    return bool(new)


def _derivations_needed(solver: Solver, at: Situation) -> Derivations:
    """Atom by atom, from split rules, and only for the atoms that another is found to need."""
    splitter = Splitter(solver.program, at.budget)

    @cache
    def instances(relation: Relation) -> Callable[..., Iterable[Any]]:
        rules = splitter.rules_for(relation)
        return solver.apply_rules(rules, Mode.INSTANCES, known=True) if rules else lambda *_: ()

    needed: list[Atom] = [(TERMINAL, ()), *((GOAL, goal) for goal in solver.ask(at, GOAL))]
    needed += [*((LEGAL, move) for move in at.moves), *((NEXT, (fact,)) for fact in at.facts)]
    derivations: Derivations = {}
    while needed:
        relation, arguments = atom = needed.pop()
        if atom not in derivations:
            if solver.program.terms_may_grow:
                check_size(arguments, at.budget)
            ways = derivations[atom] = [conditions for _, conditions in instances(relation)(at, *arguments)]
            needed += [used[:2] for way in ways for used in way if used[0] != TRUE and used[0] != DOES]
    return derivations


def _all_derivations(solver: Solver, at: Situation) -> Derivations:
    """Relation by relation, from the rules as they are written."""
    derivations: Derivations = {}
    needed = [LEGAL, NEXT, TERMINAL, GOAL]
    for relation in needed:
        rules = solver.program.rules.get(relation)
        for arguments, conditions in solver.apply_rules(rules, Mode.INSTANCES)(at) if rules else ():
            derivations.setdefault((relation, arguments), []).append(conditions)
            needed += [used for used in dict.fromkeys(condition[0] for condition in conditions) if used not in needed]
    return derivations


def _wired(derivations: Derivations, at: Situation, roles: Sequence[Fact]) -> Network:
    facts = list(at.facts)
    moves = [[move for role, move in at.moves if role == own_role] for own_role in roles]
    wiring = Wiring(len(facts), list(map(len, moves)))
    signals: dict[Atom, int] = {(TRUE, (fact,)): signal for fact, signal in zip(facts, wiring.facts, strict=True)}
    for role, some, its_signals in zip(roles, moves, wiring.moves, strict=True):
        signals |= {(DOES, (role, move)): signal for move, signal in zip(some, its_signals, strict=True)}

    def derived(atom: Atom) -> int:
        ways = derivations[atom]
        return wiring.any_of(
            [[signals.get(condition[:2], FALSE) ^ condition[2] for condition in conditions] for conditions in ways]
        )

    uses = {
        atom: dict.fromkeys(condition[:2] for way in ways for condition in way) for atom, ways in derivations.items()
    }
    for group in components(uses):
        at.budget.spend(len(group))
        if group[0] not in uses[group[0]] and len(group) == 1:
            signals[group[0]] = derived(group[0])
            continue
        with wiring.loop(len(group)) as (provisional, settle):
            signals |= zip(group, provisional, strict=True)
            for atom in group:
                settle(signals[atom], derived(atom))

    def signal(relation: Relation, *arguments: Fact) -> int:
        return signals.get((relation, arguments), FALSE)

    goals = [
        (roles.index(arguments[0]), int(in_words(arguments[1])), signals[relation, arguments])
        for relation, arguments in derivations
        if relation == GOAL and arguments[0] in roles and in_words(arguments[1]).isdecimal() and len(arguments[1]) < 4
    ]
    legal = [[signal(LEGAL, role, move) for move in some] for role, some in zip(roles, moves, strict=True)]
    return Network(facts, moves, wiring, signal(TERMINAL), legal, [signal(NEXT, fact) for fact in facts], goals)
