"""Option and Pair."""

from typing import Any

from adventure.engines.toolkit.budget import Budget
from adventure.gnomish.checking.signatures import Library
from adventure.gnomish.running.blocks import Block
from adventure.gnomish.running.values import List, Some

library = Library()

library.inline("some(value: 'A): Option('A)", "Some(A)", "An Option that holds the value. The empty one is `none`.")
library.inline("Option('A).empty(): Bool", "not A", "Whether it is none.")


@library.method("Option('A).or(otherwise: Block('A)): 'A")
def or_result(depth: int, option: Some | None, otherwise: Block) -> Any:
    """What it holds, or else what the block gives. The block runs only then."""
    return option.value if option else otherwise.run(depth + 1)


@library.method("Option('A).or(otherwise: 'A): 'A")
def or_value(option: Some | None, otherwise: Any) -> Any:
    """What it holds, or else this value."""
    return option.value if option else otherwise


@library.method("Option('A).map(block: Block('B, 'A)): Option('B)")
def mapped(depth: int, option: Some | None, block: Block) -> Some | None:
    """What the block makes of the value, if there is one."""
    return option and Some(block.run(depth + 1, option.value))


@library.method("Option('A).toList(): List('A)")
def to_list(option: Some | None) -> List:
    """A list of its one value, or an empty list."""
    return List(elements(option))


@library.method(
    "Option('A) + Option('A): List('A)",
    "Option('A) + List('A): List('A)",
    "List('A) + List('A): List('A)",
    "List('A) + Option('A): List('A)",
)
def plus(budget: Budget, one: List | Some | None, other: List | Some | None) -> List:
    """A new list of the elements of both."""
    budget.make_collection(len(elements(one)) + len(elements(other)))
    return List(elements(one) + elements(other))


def elements(value: List | Some | None) -> list[Any]:
    """What a List or an Option holds. This is not a copy."""
    if isinstance(value, List):
        return value.items
    return [value.value] if value else []


library.inline("pair(left: 'A, right: 'B): Pair('A, 'B)", "Pair(A, B)", "Two values together.")
library.inline("'A => 'B: Pair('A, 'B)", "Pair(A, B)", "Two values together, as a Pair.")
library.inline("Pair('A, 'B).left(): 'A", "A.left", "The first.")
library.inline("Pair('A, 'B).right(): 'B", "A.right", "The second.")
