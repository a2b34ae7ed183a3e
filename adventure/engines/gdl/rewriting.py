"""Rewrites a program so that it has far fewer ground instances, and means the same."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from adventure.engines.gdl.checker import ON_MOVES, STATIC, Program, stratify
from adventure.engines.gdl.syntax import (
    NEXT,
    TRUE,
    Comparison,
    Fact,
    Literal,
    Relation,
    Rule,
    Term,
    Variable,
    made_from,
    variables_in,
)
from adventure.engines.toolkit.budget import Budget

Condition = Literal | Comparison

# A table with this many columns is too large to go through, so its definition is used in its place.
_WIDE = 4
# The most arguments of a part, unless they are all the head's.
_NARROW = 3


def with_fixed_facts(program: Program, initial: Collection[Fact]) -> Program:
    """Facts that are only ever carried over, such as a maze's walls, become static. Joins may take any order."""
    kept: set[Relation | None] = set()
    changed: set[Relation | None] = set()
    for rule in program.rules.get(NEXT, ()):
        (fact,) = rule.head.arguments
        is_any = isinstance(fact, tuple) and len(fact) - 1 == len({part for part in fact if isinstance(part, Variable)})
        (kept if is_any and rule.body == (Literal(TRUE, (fact,)),) else changed).add(_kind(fact))
    fixed = set() if None in changed else kept - changed

    def static(condition: Condition) -> Condition:
        if isinstance(condition, Literal) and condition.relation == TRUE and _kind(condition.arguments[0]) in fixed:
            return replace(_as_static(condition.arguments[0]), negated=condition.negated)
        return condition

    rules = {
        relation: [replace(rule, body=tuple(map(static, rule.body))) for rule in some]
        for relation, some in program.rules.items()
    }
    for fact in sorted((fact for fact in initial if _kind(fact) in fixed), key=repr):
        head = _as_static(fact)
        rules.setdefault(head.relation, []).append(Rule(head, (), rules[NEXT][0].span))
    rewritten = Program(rules, in_any_order=True)
    stratify(rewritten)
    return rewritten


def _kind(fact: Term) -> Relation | None:
    return None if isinstance(fact, Variable) else (fact, 0) if isinstance(fact, str) else (fact[0], len(fact) - 1)


def _as_static(fact: Term) -> Literal:
    assert isinstance(fact, tuple)
    return Literal((made_from(fact[0], "fixed"), len(fact) - 1), fact[1:])


def _variables(parts: Iterable[Condition]) -> dict[Variable, None]:
    return dict.fromkeys(variable for part in parts for variable in variables_in(part))


class Splitter:
    """Takes out of a rule each group of conditions that few of its variables reach, as a relation of its own.

    "This cell stays if some move leaves it alone" has an instance for each cell, piece and move. Split, it has one
    for each cell and move, and one for each cell and piece. A part is only ever asked with all its arguments known.
    """

    def __init__(self, program: Program, budget: Budget) -> None:
        self.program = program
        self.budget = budget
        self.parts: dict[Relation, list[Rule]] = {}
        self._numbers = count()

    def rules_for(self, relation: Relation) -> list[Rule]:
        """The split rules of one of the program's relations, or of a part."""
        rules = self.parts.get(relation) or map(self._inlined, self.program.rules.get(relation, ()))
        return [self._split(rule) for rule in rules]

    def _is_static(self, condition: Condition) -> bool:
        return isinstance(condition, Comparison) or self.program.level(condition.relation) == STATIC

    def _inlined(self, rule: Rule) -> Rule:
        body = [inner for condition in rule.body for inner in self._definition(condition, rule.head)]
        return replace(rule, body=tuple(body))

    def _definition(self, condition: Condition, head: Literal) -> Sequence[Condition]:
        if isinstance(condition, Comparison) or condition.negated or not self._is_static(condition):
            return [condition]
        rules = self.program.rules.get(condition.relation, [])
        if len(rules) != 1 or len(_variables([condition]).keys() - _variables([head])) < _WIDE:
            return [condition]
        values = dict(zip(rules[0].head.arguments, condition.arguments, strict=True))
        if len(values) < len(condition.arguments) or not all(isinstance(term, Variable) for term in values):
            return [condition]
        number = next(self._numbers)

        def put(term: Any) -> Any:
            if isinstance(term, Variable):
                return values.get(term, Variable(made_from(term.name, number)))
            return tuple(map(put, term)) if isinstance(term, tuple) else term

        return [
            replace(inner, pairs=put(inner.pairs))
            if isinstance(inner, Comparison)
            else replace(inner, arguments=put(inner.arguments))
            for inner in rules[0].body
        ]

    def _split(self, rule: Rule) -> Rule:
        while best := min(self._groups(rule), key=lambda found: (len(found[1]), -len(found[0])), default=None):
            group, shared = best
            part = Literal((made_from("part", f"of {next(self._numbers)}"), len(shared)), tuple(shared))
            self.parts[part.relation] = [Rule(part, tuple(group), rule.span)]
            self.program.levels[part.relation] = ON_MOVES
            rule = replace(rule, body=(*(condition for condition in rule.body if condition not in group), part))
        return rule

    def _groups(self, rule: Rule) -> Iterator[tuple[list[Condition], list[Variable]]]:
        """Each comes with the variables that it shares. It grows from one condition, a variable at a time."""
        in_head = _variables([rule.head])
        uses = [_variables([condition]) for condition in rule.body]

        def shared_by(group: set[int]) -> list[Variable]:
            self.budget.spend(len(uses))
            outside = set(in_head).union(*(used for at, used in enumerate(uses) if at not in group))
            return list(dict.fromkeys(variable for at in sorted(group) for variable in uses[at] if variable in outside))

        for seed, condition in enumerate(rule.body):
            if self._is_static(condition) or uses[seed].keys() <= in_head.keys():
                continue
            group = {seed}
            while True:
                shared, inside = shared_by(group), [rule.body[at] for at in sorted(group)]
                if self._is_worth_splitting(rule, inside, shared):
                    yield inside, shared
                larger = [
                    group | {at for at, used in enumerate(uses) if variable in used}
                    for variable in shared
                    if variable not in in_head
                ]
                if not larger:
                    break
                group = min(larger, key=lambda each: len(shared_by(each)))

    def _is_worth_splitting(self, rule: Rule, group: list[Condition], shared: list[Variable]) -> bool:
        rest = [condition for condition in rule.body if condition not in group]
        if len(_variables(group)) == len(shared) or len(_variables([rule.head, *rest])) == len(shared):
            return False
        tables = [each for each in rest if isinstance(each, Literal) and not each.negated and self._is_static(each)]
        unknown = set(shared).difference(_variables([rule.head]))
        return not unknown or (len(shared) <= _NARROW and unknown <= _variables(tables).keys())
