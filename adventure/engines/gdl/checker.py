"""Sentences to a checked program: rules with no `or`, each safe, and with no negation inside recursion.

Each sentence's body is multiplied out into alternatives, with the negations pushed inwards, and each alternative
becomes a rule. A rule is safe if a positive condition binds every variable. The relations are then grouped into
strongly connected components, in dependency order. That gives each relation its level. A negation inside
a component is refused only if it is still in one when each condition is narrowed to the rules that it unifies with.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import product
from math import prod

from adventure.engines.gdl.cycles import components
from adventure.engines.gdl.syntax import (
    DOES,
    TERMINAL,
    TRUE,
    Comparison,
    Literal,
    Relation,
    Rule,
    Sentence,
    Term,
    Variable,
    as_written,
    variables_in,
)
from adventure.engines.gdl.unifying import narrow
from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError, LimitError

# What a relation's truth depends on, and so for how long an answer holds.
STATIC, ON_STATE, ON_MOVES = range(3)

_MOST_ALTERNATIVES = 5000
_KEYWORDS = ("not", "or", "and", "distinct", "<=")
# Rules that could make a term this many times larger than what they are given have their terms measured.
_SAFE_GROWTH = 50_000

Conditions = list[Literal | Comparison]


@dataclass
class Program:
    rules: dict[Relation, list[Rule]] = field(default_factory=dict)
    levels: dict[Relation, int] = field(default_factory=lambda: {TRUE: ON_STATE, DOES: ON_MOVES})
    # Each recursive relation, to the first of those that it is defined together with.
    cycles: dict[Relation, Relation] = field(default_factory=dict)
    terms_may_grow: bool = False
    # Whether a join may leave the author's order. Theirs may suit only a state with few facts.
    in_any_order: bool = False

    def level(self, relation: Relation) -> int:
        """Whether a relation depends on nothing, on the state, or on the moves too."""
        return self.levels.get(relation, STATIC)


def check(sentences: Sequence[Sentence], budget: Budget) -> Program:
    """Raises GameError for a rule that is unsafe, or that negates what depends on it."""
    program = Program()
    for sentence in sentences:
        try:
            head = _head(sentence.head)
            for body in _alternatives(("and", *sentence.body), False, budget):
                rule = Rule(head, tuple(dict.fromkeys(body)), sentence.span)
                _check_safe(rule, budget)
                program.rules.setdefault(head.relation, []).append(rule)
        except GameError as error:
            error.span = error.span or sentence.span
            raise
    for group in components(_uses(program)):
        members = dict.fromkeys(group)
        literals = (literal for relation in group for rule in program.rules[relation] for literal in rule.literals)
        if any(literal.negated and literal.relation in members for literal in literals):
            narrow(program.rules, members, budget)
    stratify(program)
    return program


def _literal(term: Term, negated: bool = False) -> Literal:
    if isinstance(term, Variable):
        raise GameError(f"`{term.name.split()[0]}` is a variable, and cannot stand for a whole sentence.")
    name, *arguments = (term,) if isinstance(term, str) else term
    relation = (name, len(arguments))
    if name in _KEYWORDS or (name in ("true", "does") and relation not in (TRUE, DOES)):
        wanted = {"true": "one argument", "not": "one argument", "does": "two arguments", "distinct": "two arguments"}
        raise GameError(f"`{name}` takes {wanted[name]}." if name in wanted else f"`{name}` cannot stand here.")
    return Literal(TERMINAL if relation == ("terminale", 0) else relation, tuple(arguments), negated)


def _head(term: Term) -> Literal:
    name = term[0] if isinstance(term, tuple) else term
    if name in ("true", "does", *_KEYWORDS):
        hint = {"true": "Use `init` or `next`.", "does": "Use `legal`."}.get(str(name), "")
        raise GameError(f"`{name}` cannot be the head of a rule.", hint=hint)
    return _literal(term)


def _alternatives(term: Term, negated: bool, budget: Budget) -> list[Conditions]:
    """The ways in which a condition can hold, each a plain list of conditions."""
    name, *parts = term if isinstance(term, tuple) else (term,)
    if name == "not" and len(parts) == 1:
        return _alternatives(parts[0], not negated, budget)
    if name == "distinct" and len(parts) == 2:
        return [[Comparison(((parts[0], parts[1]),), negated)]]
    if name not in ("and", "or"):
        return [[_literal(term, negated)]]
    each = [_alternatives(part, negated, budget) for part in parts]
    if (name == "and") != negated:
        if prod(map(len, each)) > _MOST_ALTERNATIVES:
            raise LimitError("this rule has too many `or`s.", hint="Give some of them a relation of their own.")
        budget.spend(prod(map(len, each)) * len(each))
        return [[literal for way in ways for literal in way] for ways in product(*each)]
    # `distinct(X, A) | distinct(Y, B)` is common, and stays one test.
    ways: list[Conditions] = []
    pairs: list[tuple[Term, Term]] = []
    for way in (way for some in each for way in some):
        if len(way) == 1 and isinstance(way[0], Comparison) and not way[0].negated:
            pairs += way[0].pairs
        else:
            ways.append(way)
    return [*ways, [Comparison(tuple(pairs))]] if pairs else ways


def _check_safe(rule: Rule, budget: Budget) -> None:
    budget.spend(len(rule.body) + 1)
    if len(rule.body) > budget.limits.nesting:
        raise LimitError(f"a rule may have {budget.limits.nesting} conditions at most.")
    bound = {variable for literal in rule.literals if not literal.negated for variable in variables_in(literal)}
    for part in (rule.head, *rule.body):
        for variable in variables_in(part):
            if variable not in bound:
                raise GameError(
                    f"this rule for `{rule.head.relation[0]}` is unsafe: "
                    f"nothing gives `{variable.name.split()[0]}` a value.",
                    hint="Every variable must appear in a condition that is not a negation or a `distinct`.",
                )


def _uses(program: Program) -> dict[Relation, list[Relation]]:
    return {
        relation: list(dict.fromkeys(literal.relation for rule in rules for literal in rule.literals))
        for relation, rules in program.rules.items()
    }


def stratify(program: Program) -> None:
    """Work out the levels and the recursions from the rules."""
    uses = _uses(program)
    growth: dict[Relation, int] = {}
    for group in components(uses):
        members, used = set(group), {dependency for relation in group for dependency in uses[relation]}
        rules = [rule for relation in group for rule in program.rules[relation]]
        for rule, literal in ((owner, literal) for owner in rules for literal in owner.literals):
            if literal.negated and literal.relation in members:
                name, negated = as_written(rule.head.relation), as_written(literal.relation)
                raise GameError(
                    f"this rule for `{name}` negates `{negated}`, which itself depends on `{name}`.",
                    rule.span,
                    "A negation cannot be part of a recursion.",
                )
        recursive, factor = not members.isdisjoint(used), max(map(_growth, rules))
        grown = (
            _SAFE_GROWTH
            if recursive and factor > 1
            else factor * max((growth.get(dependency, 1) for dependency in used), default=1)
        )
        program.terms_may_grow |= grown >= _SAFE_GROWTH
        level = max(map(program.level, used), default=STATIC)
        for relation in group:
            program.levels[relation], growth[relation] = level, min(grown, _SAFE_GROWTH)
            if recursive:
                program.cycles[relation] = group[0]


def _growth(rule: Rule) -> int:
    """How many times larger than its variables' values a term can be, that this rule builds."""
    built = [
        term
        for literal in (rule.head, *rule.literals)
        if literal.relation not in (TRUE, DOES)
        for term in literal.arguments
    ]
    return 1 + max((len(list(variables_in(term))) for term in built if isinstance(term, tuple)), default=0)
