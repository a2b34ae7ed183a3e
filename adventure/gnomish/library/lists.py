"""List.

A method that runs a block goes over the list as it was at the start, so the block may change it.
"""

from typing import Any, Protocol

from adventure.engines.toolkit.budget import CHARACTERS_PER_STEP, Budget
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.wording import counted
from adventure.gnomish.checking.signatures import Library
from adventure.gnomish.library.options import elements
from adventure.gnomish.running.blocks import Block
from adventure.gnomish.running.values import COMPOUND, List, Some, cannot_be_filled, content

library = Library()


class HasDice(Protocol):
    def dice(self) -> Dice:
        """The world's dice."""


@library.method("list(items: 'A…): List('A)")
def new(budget: Budget, *items: Any) -> List:
    """A list of these."""
    budget.make_collection(len(items))
    return List(list(items))


@library.method("range(from: Int, to: Int): List(Int)")
def numbers(budget: Budget, first: int, last: int) -> List:
    """The numbers from one to the other, with both ends."""
    budget.make_collection(max(last - first + 1, 0))
    return List(list(range(first, last + 1)))


library.inline("List('A).length(): Int", "len(A.items)", "How many elements it has.")
library.inline("List('A).empty(): Bool", "not A.items", "Whether it has no elements.")
library.inline("List('A).first(): Option('A)", "Some(X[0]) if (X := A.items) else None", "The first element.")
library.inline("List('A).last(): Option('A)", "Some(X[-1]) if (X := A.items) else None", "The last element.")


@library.method("List('A).at(index: Int): Option('A)")
def at(values: List, index: int) -> Some | None:
    """The element there, counted from 0."""
    return Some(values.items[index]) if 0 <= index < len(values.items) else None


@library.method("List('A).put(index: Int, item: 'A): List('A)", fills=True)
def put(values: List, index: int, item: Any) -> List:
    """Replaces the element there, and gives the list."""
    if not 0 <= index < len(values.items):
        raise GameError(
            f"there is no index {index} in a list of {counted(len(values.items), 'element')}.",
            hint="Indexes count from 0. To add an element, use `<<`.",
        )
    if values.sealed:
        raise cannot_be_filled(values.sealed)
    values.items[index] = item
    return values


@library.method("List('A) << 'A: List('A)", fills=True)
def append(budget: Budget, values: List, item: Any) -> List:
    """Adds an element at the end, and gives the list."""
    if values.sealed:
        raise cannot_be_filled(values.sealed)
    if len(values.items) >= budget.longest:
        raise budget.too_many_elements()
    values.items.append(item)
    return values


def _position(budget: Budget, values: List, item: Any) -> int | None:
    items = values.items
    if item is None or isinstance(item, COMPOUND):
        items, item = [content(budget, element) for element in items], content(budget, item)
    elif isinstance(item, str):
        budget.spend(len(items) * (len(item) // CHARACTERS_PER_STEP))
    try:
        position = items.index(item)
    except ValueError:
        position = None
    budget.spend(len(items) if position is None else position)
    return position


@library.method("List('A).contains(item: 'A): Bool")
def contains(budget: Budget, values: List, item: Any) -> bool:
    """Whether an element equals this."""
    return _position(budget, values, item) is not None


@library.method("List('A).remove(item: 'A): Bool")
def remove(budget: Budget, values: List, item: Any) -> bool:
    """Takes out the first element that equals this. False if there is none."""
    position = _position(budget, values, item)
    if position is not None:
        # Those after it all move up.
        budget.spend((len(values.items) - position) // 64)
        del values.items[position]
    return position is not None


@library.method("List(Printed).join(separator: String): String", "List(Printed).join(): String")
def join(budget: Budget, texts: List, separator: str = "") -> str:
    """The elements as `${}` prints them, with the separator between."""
    budget.make_text(sum(map(len, texts.items)) + len(separator) * (len(texts.items) - 1))
    return separator.join(texts.items)


def _sorted(budget: Budget, items: list[Any], keys: list[Any]) -> List:
    budget.spend(2 * len(keys))
    if keys and isinstance(keys[0], str):
        # Comparing long strings is the real work, and no step would interrupt it.
        budget.spend(sum(map(len, keys)) // 64)
    return List(sorted(keys) if keys is items else [items[at] for at in sorted(range(len(keys)), key=keys.__getitem__)])


@library.method(*(f"List({kind}).sort(): List({kind})" for kind in ("Int", "Real", "String")))
def sort(budget: Budget, values: List) -> List:
    """A new list, from least to greatest."""
    return _sorted(budget, values.items, values.items)


@library.method("List('A).sort(by: Block(Number|String, 'A)): List('A)")
def sort_by(budget: Budget, depth: int, values: List, by: Block) -> List:
    """A new list, in the order of what the block gives for each element."""
    items = values.items[:]
    return _sorted(budget, items, mapped(depth, values, by).items)


@library.method("List('A).shuffle(): List('A)")
def shuffle(budget: Budget, context: HasDice, values: List) -> List:
    """A new list, in random order."""
    budget.spend(4 * len(values.items))
    items = values.items[:]
    context.dice().shuffle(items)
    return List(items)


@library.method("List('A).sample(): 'A")
def sample(context: HasDice, values: List) -> Any:
    """A random element. An error if there is none."""
    if not values.items:
        raise GameError("an empty list has nothing to sample.")
    return values.items[context.dice().below(len(values.items))]


@library.method("List('A).map(block: Block('B, 'A)): List('B)")
def mapped(depth: int, values: List, block: Block) -> List:
    """A new list of what the block gives for each element."""
    run, depth = block.run, depth + 1
    return List([run(depth, item) for item in values.items[:]])


@library.method("List('A).map(block: Block('B, 'A, Int)): List('B)")
def mapped_with_index(depth: int, values: List, block: Block) -> List:
    """The same, with each element's index too."""
    run, depth = block.run, depth + 1
    return List([run(depth, item, index) for index, item in enumerate(values.items[:])])


@library.method("List('A).do(block: Block(Any, 'A))")
def do(depth: int, values: List, block: Block) -> None:
    """Runs the block for each element."""
    run, depth = block.run, depth + 1
    for item in values.items[:]:
        run(depth, item)


@library.method("List('A).do(block: Block(Any, 'A, Int))")
def do_with_index(depth: int, values: List, block: Block) -> None:
    """The same, with each element's index too."""
    run, depth = block.run, depth + 1
    for index, item in enumerate(values.items[:]):
        run(depth, item, index)


def _flat_map(budget: Budget, depth: int, block: Block, calls: list[tuple[Any, ...]]) -> List:
    flat: list[Any] = []
    for arguments in calls:
        more = elements(block.run(depth + 1, *arguments))
        if len(flat) + len(more) > budget.longest:
            raise budget.too_many_elements()
        budget.spend(len(more))
        flat += more
    return List(flat)


@library.method(*(f"List('A).flatMap(block: Block({kind}('B), 'A)): List('B)" for kind in ("List", "Option")))
def flat_map(budget: Budget, depth: int, values: List, block: Block) -> List:
    """A new list of the elements of all that the block gives."""
    return _flat_map(budget, depth, block, [(item,) for item in values.items])


@library.method(*(f"List('A).flatMap(block: Block({kind}('B), 'A, Int)): List('B)" for kind in ("List", "Option")))
def flat_map_with_index(budget: Budget, depth: int, values: List, block: Block) -> List:
    """The same, with each element's index too."""
    return _flat_map(budget, depth, block, [(item, index) for index, item in enumerate(values.items)])


@library.method("List('A).filter(test: Block(Bool, 'A)): List('A)")
def filtered(depth: int, values: List, test: Block) -> List:
    """A new list of the elements that pass the test."""
    run, depth = test.run, depth + 1
    return List([item for item in values.items[:] if run(depth, item)])


@library.method("List('A).reduce(start: 'B, block: Block('B, 'B, 'A)): 'B")
def reduce(depth: int, values: List, total: Any, block: Block) -> Any:
    """Gives the block the total so far and each element, and keeps what it returns."""
    run, depth = block.run, depth + 1
    for item in values.items[:]:
        total = run(depth, total, item)
    return total


@library.method("List('A).fold(block: Block('A, 'A, 'A)): 'A")
def fold(depth: int, values: List, block: Block) -> Any:
    """Like reduce, starting from the first element. An error if there is none."""
    if not values.items:
        raise GameError("an empty list cannot be folded.", hint="`reduce` takes a value to start from.")
    return reduce(depth, List(values.items[1:]), values.items[0], block)
