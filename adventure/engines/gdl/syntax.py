"""Terms and rules."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from adventure.engines.toolkit.source import Span


@dataclass(frozen=True, slots=True)
class Variable:
    name: str


# A constant, a variable, or a tuple of a function's name and its arguments. A fact has no variables.
Term = str | Variable | tuple[Any, ...]
Fact = str | tuple[Any, ...]
# A name and a number of arguments. One name with two numbers is two relations.
Relation = tuple[str, int]

TRUE, DOES = ("true", 1), ("does", 2)
ROLE, INIT, BASE, INPUT = ("role", 1), ("init", 1), ("base", 1), ("input", 2)
LEGAL, NEXT, GOAL, TERMINAL, SEES = ("legal", 2), ("next", 1), ("goal", 2), ("terminal", 0), ("sees", 2)


@dataclass(frozen=True)
class Sentence:
    """A rule as it was written. Its body is terms, with `not`, `or`, `and` and `distinct` among them."""

    head: Term
    body: tuple[Term, ...]
    span: Span


@dataclass(frozen=True)
class Literal:
    relation: Relation
    arguments: tuple[Term, ...]
    negated: bool = False


@dataclass(frozen=True)
class Comparison:
    """True if any of the pairs differ, or when negated if none does."""

    pairs: tuple[tuple[Term, Term], ...]
    negated: bool = False


@dataclass(frozen=True)
class Rule:
    """A rule with no `or` left in it."""

    head: Literal
    body: tuple[Literal | Comparison, ...]
    span: Span

    @property
    def literals(self) -> list[Literal]:
        return [condition for condition in self.body if isinstance(condition, Literal)]


def variables_in(part: Term | Literal | Comparison) -> Iterator[Variable]:
    """Each use of a variable, at any depth."""
    if isinstance(part, Variable):
        yield part
    elif not isinstance(part, str):
        inner = part.arguments if isinstance(part, Literal) else part.pairs if isinstance(part, Comparison) else part
        for argument in inner:
            yield from variables_in(argument)


def made_from(name: str, mark: object) -> str:
    """A name for a relation that we add. No name in a rulesheet can hold a line break."""
    return f"{name}\n{mark}"


def as_written(relation: Relation) -> str:
    """The author's name for a relation, or for the one that it was made from."""
    return relation[0].partition("\n")[0]


def in_words(fact: Fact) -> str:
    """`mark 1 3`, with brackets only around inner terms."""
    if isinstance(fact, str):
        return fact
    return " ".join(part if isinstance(part, str) else f"({in_words(part)})" for part in fact)
