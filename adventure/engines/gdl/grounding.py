"""Turns a program into a propositional network, where that is quick.

First the rules are run with their negations ignored, again and again from the initial facts, until no new fact or move
appears. That gives a superset of all that can ever be true. With all of it true at once, each rule is then asked for
its ground instances, working back from `legal`, `next`, `terminal` and `goal`. Last, each ground atom becomes an OR of
ANDs over its instances, wired in dependency order. A recursive group becomes a loop that is run to a fixed point.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from adventure.engines.gdl.checker import Program
from adventure.engines.gdl.compiler import Mode
from adventure.engines.gdl.cycles import components
from adventure.engines.gdl.network import FALSE, Network, Wiring
from adventure.engines.gdl.runtime import Situation, Solver, check_size
from adventure.engines.gdl.syntax import BASE, DOES, GOAL, INPUT, LEGAL, NEXT, TERMINAL, TRUE, Fact, Relation, in_words
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.limits import Limits

# Counted in steps and not in seconds, so that a game is played the same way on every machine.
_MOST_STEPS = 2_500_000
_FEW_NEW_FACTS = 6

Atom = tuple[Relation, tuple[Fact, ...]]
# The ways in which an atom can be derived: each is its conditions, as (relation, arguments, negated).
Derivations = dict[Atom, list[Any]]


def ground(program: Program, roles: Sequence[Fact], initial: Collection[Fact], limits: Limits) -> Network | None:
    """None if it would take too long, and then the joins play the game."""
    solver = Solver(program, replace(limits, steps=_MOST_STEPS, seconds=6 * limits.seconds), Mode.RELAXED)
    try:
        with solver.sandbox.running():
            at = _all_that_can_happen(solver, initial)
            return _wired(_derivations(solver, at), at, roles)
    except GameError:
        return None


def _all_that_can_happen(solver: Solver, initial: Collection[Fact]) -> Situation:
    """Every fact that could come to be true, and every move that could be made, all at once.

    `base` and `input` only give it a head start: many rulesheets lack them, and some have them wrong.
    """
    nowhere = solver.situation(())
    facts = {*initial, *(fact for (fact,) in solver.ask(nowhere, BASE))}
    moves: set[Any] = set(solver.ask(nowhere, INPUT))
    while True:
        # Sorted, so that the network, and with it a seeded game, is the same in every process.
        at = solver.situation(dict.fromkeys(sorted(facts, key=repr)))
        moves |= solver.ask(at, LEGAL).keys()
        at.make_moves(dict.fromkeys(sorted(moves, key=repr)))
        new = {fact for (fact,) in solver.ask(at, NEXT)} - facts
        if not new:
            return at
        if len(new) <= _FEW_NEW_FACTS:
            new |= _counted_on(solver, at, new)
        for fact in new:
            check_size([fact], at.budget)
        facts |= new


def _counted_on(solver: Solver, at: Situation, new: set[Fact]) -> set[Fact]:
    """A step counter gains one fact a round, for hundreds of rounds. Its own rules alone can run it to its end."""
    names = {fact[0] for fact in new if isinstance(fact, tuple)}
    heads = ((rule, rule.head.arguments[0]) for rule in solver.program.rules[NEXT])
    rules = [rule for rule, head in heads if isinstance(head, tuple) and head[0] in names]
    found: set[Fact] = set()
    following = solver.apply_rules(rules, Mode.RELAXED) if rules else None
    while new and following:
        for fact in new:
            check_size([fact], at.budget)
        found |= new
        later = solver.situation({*at.facts, *found})
        later.make_moves(at.moves)
        new = {fact for (fact,) in following(later)}.difference(later.facts)
    return found


def _derivations(solver: Solver, at: Situation) -> Derivations:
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
