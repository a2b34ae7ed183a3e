"""Rules to Python: each is one comprehension, a join whose loops run over indexed look-ups.

A relation is compiled once for each pattern of known and unknown arguments that it is asked with.
Its function takes a `Situation` and the known arguments, and returns the others' values as a dict's keys.
"""

import ast
from collections.abc import Callable, Sequence
from enum import Enum, auto
from typing import Any

from adventure.engines.gdl.checker import STATIC, Program
from adventure.engines.gdl.syntax import DOES, TRUE, Comparison, Literal, Relation, Rule, Term, Variable, variables_in
from adventure.engines.toolkit.pycode import constant, function, statements
from adventure.engines.toolkit.sandbox import Sandbox

# For each argument, whether it is known.
Pattern = tuple[bool, ...]

# An instance goes on to be stored, sorted and wired.
_STEPS_PER_INSTANCE = 12


class Mode(Enum):
    EXACT = auto()
    # Negations that depend on the state are taken to hold, which gives all that could ever be true.
    RELAXED = auto()
    # Like RELAXED, but gives each ground instance of a rule: its head, and its conditions that depend on the state.
    INSTANCES = auto()


def compile_rules(
    rules: Sequence[Rule],
    pattern: Pattern,
    mode: Mode,
    program: Program,
    sandbox: Sandbox,
    asker: Callable[[Relation, Pattern], object],
) -> Callable[..., dict[Any, None]]:
    """*asker* gives the function that answers a condition."""
    span, lines = rules[0].span, []
    askers: dict[tuple[Relation, Pattern], str] = {}
    for rule in rules:
        sandbox.budget.spend(100 * len(rule.body))
        lines += _Join(rule, mode, program, lambda *goal: askers.setdefault(goal, f"ask{len(askers)}")).compile(pattern)
    parameters = dict.fromkeys(["at", *(f"a{position}" for position, known in enumerate(pattern) if known)])
    solve = function("solve", parameters, statements("found = {}\nLINES\nreturn found", span, LINES=lines), span)
    outer = function("outer", dict.fromkeys(askers.values()), [solve, *statements("return solve", span)], span)
    made: Callable[..., dict[Any, None]] = sandbox.define(outer, span)(*(asker(*goal) for goal in askers))
    return made


def _tuple(parts: Sequence[str]) -> str:
    return f"({''.join(f'{part}, ' for part in parts)})"


class _Join:
    """Writes a template. It holds only names made here: the rule's own constants go in through holes."""

    def __init__(self, rule: Rule, mode: Mode, program: Program, asker: Callable[[Relation, Pattern], str]) -> None:
        self.rule = rule
        self.mode = mode
        self.program = program
        self.asker = asker
        self.names: dict[Variable, str] = {}
        self.constants: dict[str, ast.expr] = {}
        self.clauses: list[str] = []
        self.finished_with: set[Variable] = set()

    def compile(self, pattern: Pattern) -> list[ast.stmt]:
        head, guards = self.rule.head, []
        for position, (term, known) in enumerate(zip(head.arguments, pattern, strict=True)):
            if known and not any(variables_in(term)):
                guards.append(f"a{position} == {self.built(term)}")
            elif known:
                self.match(f"a{position}", term)
        waiting = list(self.rule.body)
        while waiting:
            self.condition(waiting.pop(self.next_of(waiting)))
            if self.mode == Mode.RELAXED:
                self.skip_repeats(waiting)
        answer = _tuple([self.built(term) for term, known in zip(head.arguments, pattern, strict=True) if not known])
        if self.mode == Mode.INSTANCES:
            changing = [literal for literal in self.rule.literals if self.program.level(literal.relation) != STATIC]
            conditions = [
                _tuple([self.built(literal.relation), self.built(literal.arguments), str(literal.negated)])
                for literal in changing
            ]
            answer = _tuple([answer, _tuple(conditions)])
            self.clauses.append(f"if not at.budget.spend({_STEPS_PER_INSTANCE})")
        loops = " ".join(["for seen in ({},)" if self.finished_with else "for _ in (0,)", *self.clauses])
        if all(pattern) and self.mode != Mode.INSTANCES:
            work = f"for _ in (0 {loops}): return {{(): None}}"
        else:
            work = f"found |= {{{answer}: None {loops}}}"
        return statements(
            f"if {' and '.join(guards)}:\n    {work}" if guards else work, self.rule.span, **self.constants
        )

    def skip_repeats(self, waiting: list[Literal | Comparison]) -> None:
        """When a variable has had its last use, go on only once for each value of the others."""
        needed = {variable for part in (self.rule.head, *waiting) for variable in variables_in(part)}
        finished = self.names.keys() - needed
        if finished != self.finished_with and not all(map(self.is_known, waiting)):
            self.finished_with = finished
            key = _tuple([str(len(waiting)), *(name for variable, name in self.names.items() if variable in needed)])
            self.clauses.append(f"for key in ({key},) if key not in seen if seen.setdefault(key, True)")

    def next_of(self, waiting: list[Literal | Comparison]) -> int:
        """Tests as soon as they can be made, and otherwise the author's order, which was chosen for a prover.

        In any order, a condition that shares a known variable comes first, and of those the one with least to find.
        A move that leaves nothing more to find is better still.
        """
        unknown = {variable for part in waiting for variable in variables_in(part)} - self.names.keys()

        def rank(position: int) -> tuple[int, ...]:
            chosen = waiting[position]
            if self.is_known(chosen):
                return (0 if isinstance(chosen, Comparison) or chosen.relation in (TRUE, DOES) else 1,)
            if isinstance(chosen, Comparison) or chosen.negated or self.is_part(chosen):
                return (4,)
            variables = set(variables_in(chosen))
            if self.program.in_any_order and chosen.relation == DOES and unknown <= variables:
                return (2,)
            if self.program.in_any_order and not variables.isdisjoint(self.names):
                return 2, len(variables - self.names.keys()), self.program.level(chosen.relation)
            return (2 if chosen.relation == DOES and self.mode == Mode.EXACT else 3,)

        return min(range(len(waiting)), key=rank)

    def is_part(self, literal: Literal) -> bool:
        """A part that was split from a rule has a level but no rules here. It is left for the network to test."""
        relation = literal.relation
        return relation in self.program.levels and relation not in self.program.rules and relation not in (TRUE, DOES)

    def is_known(self, part: Term | Literal | Comparison) -> bool:
        return all(variable in self.names for variable in variables_in(part))

    def built(self, term: Any) -> str:
        if isinstance(term, Variable):
            return self.names[term]
        if isinstance(term, tuple) and any(isinstance(part, Variable | tuple) for part in term):
            return _tuple([self.built(part) for part in term])
        name = f"K{len(self.constants)}"
        self.constants[name] = constant(term, self.rule.span)
        return name

    def match(self, value: str, term: Term) -> None:
        """Add the clauses that test a value against a term, and name its unknown parts."""
        if self.is_known(term):
            self.clauses.append(f"if {value} == {self.built(term)}")
        elif isinstance(term, Variable):
            self.names[term] = f"v{len(self.names)}"
            self.clauses.append(f"for {self.names[term]} in ({value},)")
        else:
            self.clauses.append(f"if {value}.__class__ is tuple and len({value}) == {len(term)}")
            for position, part in enumerate(term):
                self.match(f"{value}[{position}]", part)

    def condition(self, literal: Literal | Comparison) -> None:
        sign = "not " if literal.negated else ""
        if isinstance(literal, Comparison):
            differ = " or ".join(f"{self.built(left)} != {self.built(right)}" for left, right in literal.pairs)
            self.clauses.append(f"if {sign}({differ})")
        elif (
            literal.negated and self.mode != Mode.EXACT and self.program.level(literal.relation) != STATIC
        ) or self.is_part(literal):
            pass
        elif not self.is_known(literal):
            self.look_up(literal)
        elif literal.relation == TRUE:
            self.clauses.append(f"if {self.built(literal.arguments[0])} {sign}in at.facts")
        elif literal.relation == DOES:
            self.clauses.append(f"if {self.built(literal.arguments)} {sign}in at.moves")
        else:
            ask = self.asker(literal.relation, (True,) * len(literal.arguments))
            self.clauses.append(f"if {sign}{ask}(at, {self.built(literal.arguments)})")

    def rows_like(self, method: str, terms: Sequence[Term]) -> tuple[str, list[tuple[int, Term]]]:
        """A look-up by the known terms, and the others with their positions."""
        known = tuple(position for position, term in enumerate(terms) if self.is_known(term))
        key = _tuple([self.built(terms[position]) for position in known])
        unknown = [(position, term) for position, term in enumerate(terms) if position not in known]
        return f"at.{method}({(len(terms), *known)}, {key})", unknown

    def look_up(self, literal: Literal) -> None:
        row, terms = f"r{len(self.clauses)}", literal.arguments
        if literal.relation == DOES and self.mode != Mode.EXACT and isinstance(terms[1], tuple):
            rows, unknown = self.rows_like("moves_like", (terms[0], *terms[1]))
        elif literal.relation == DOES:
            rows, unknown = "at.all_moves()", list(enumerate(terms))
        elif literal.relation == TRUE and isinstance(terms[0], Variable):
            rows, unknown = "at.all_facts()", [(0, terms[0])]
        elif literal.relation == TRUE:
            assert isinstance(terms[0], tuple)
            rows, unknown = self.rows_like("facts_like", terms[0])
        else:
            pattern = tuple(map(self.is_known, terms))
            key = _tuple([self.built(term) for term in terms if self.is_known(term)])
            rows = f"{self.asker(literal.relation, pattern)}(at, {key})"
            unknown = list(enumerate(term for term in terms if not self.is_known(term)))
        self.clauses.append(f"for {row} in {rows}")
        for position, term in unknown:
            self.match(f"{row}[{position}]", term)
