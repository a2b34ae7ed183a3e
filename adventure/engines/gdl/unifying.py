"""Tells a relation's rules apart by their heads, so that `goal(R, 100) :- ~goal(R, 0)` is no recursion."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from adventure.engines.gdl.syntax import Comparison, Literal, Relation, Rule, Variable, made_from
from adventure.engines.toolkit.budget import Budget


def narrow(rules: dict[Relation, list[Rule]], group: Collection[Relation], budget: Budget) -> None:
    """Inside the group, point each condition at a new relation, which has only the rules that could answer it."""
    copied: dict[Relation, tuple[Relation, list[int]]] = {}

    def narrowed(condition: Literal | Comparison) -> Literal | Comparison:
        if isinstance(condition, Comparison) or condition.relation not in group:
            return condition
        whole = condition.relation
        fitting = [at for at, rule in enumerate(rules[whole]) if _can_unify(condition, rule.head, budget)]
        part = (made_from(whole[0], fitting), whole[1])
        copied[part] = whole, fitting
        return replace(condition, relation=part)

    for relation in group:
        rules[relation] = [replace(rule, body=tuple(map(narrowed, rule.body))) for rule in rules[relation]]
    for part, (whole, fitting) in copied.items():
        if chosen := [rules[whole][at] for at in fitting]:
            budget.spend(sum(1 + len(rule.body) for rule in chosen))
            rules[part] = [replace(rule, head=replace(rule.head, relation=part)) for rule in chosen]


def _can_unify(condition: Literal, head: Literal, budget: Budget) -> bool:
    """Each term goes with its side, since the two rules' variables are different ones. There is no occurs check."""
    values: dict[Any, Any] = {}
    pairs: list[Any] = [((0, condition.arguments), (1, head.arguments))]
    while pairs:
        budget.spend(1)
        one, other = pairs.pop()
        while one in values:
            one = values[one]
        while other in values:
            other = values[other]
        if isinstance(other[1], Variable):
            one, other = other, one
        if one == other:
            continue
        if isinstance(one[1], Variable):
            values[one] = other
        elif isinstance(one[1], tuple) and isinstance(other[1], tuple) and len(one[1]) == len(other[1]):
            values[one] = other
            pairs += [((one[0], left), (other[0], right)) for left, right in zip(one[1], other[1], strict=True)]
        elif one[1] != other[1]:
            return False
    return True
