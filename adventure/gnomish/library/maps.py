"""Map. Keys are compared by content, and keep the order in which they were first put."""

from typing import Any

from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError, shorten
from adventure.gnomish.checking.signatures import Library
from adventure.gnomish.running.printing import Printer
from adventure.gnomish.running.values import List, Map, Pair, Some, cannot_be_filled, content, copy

library = Library()


@library.method("map(entries: Pair('K, 'V)…): Map('K, 'V)")
def new(budget: Budget, *entries: Pair) -> Map:
    """A map of these, each written `key => value`."""
    made = Map()
    budget.spend(len(entries))
    for entry in entries:
        put(budget, made, entry.left, entry.right)
    return made


library.inline("Map('K, 'V).length(): Int", "len(A.entries)", "How many keys it has.")
library.inline("Map('K, 'V).empty(): Bool", "not A.entries", "Whether it has no keys.")


@library.method("Map('K, 'V).at(key: 'K): Option('V)")
def at(budget: Budget, table: Map, key: Any) -> Some | None:
    """The value for the key, if there is one."""
    entry = table.entries.get(key if type(key) is int else content(budget, key))
    return Some(entry[1]) if entry else None


@library.method("Map('K, 'V).get(key: 'K): 'V")
def get(budget: Budget, table: Map, key: Any) -> Any:
    """The value for the key. An error if there is none."""
    entry = table.entries.get(key if type(key) is int else content(budget, key))
    if not entry:
        shown = shorten(Printer(budget).code(key), 60)
        raise GameError(f"the map has no key {shown}.", hint="`at` gives an Option instead.")
    return entry[1]


@library.method("Map('K, 'V).put(key: 'K, value: 'V): Map('K, 'V)", fills=True)
def put(budget: Budget, table: Map, key: Any, value: Any) -> Map:
    """Sets the value for the key, and gives the map."""
    if table.sealed:
        raise cannot_be_filled(table.sealed)
    # The key is copied, so that changing a list afterwards does not lose its entry.
    found, key = (key, key) if type(key) is int else (content(budget, key), copy(budget, key))
    if len(table.entries) >= budget.longest and found not in table.entries:
        raise budget.too_many_elements()
    table.entries[found] = (key, value)
    return table


@library.method("Map('K, 'V).remove(key: 'K): Bool")
def remove(budget: Budget, table: Map, key: Any) -> bool:
    """Takes the key out. False if it was not there."""
    return table.entries.pop(content(budget, key), None) is not None


@library.method("Map('K, 'V).keys(): List('K)")
def keys(budget: Budget, table: Map) -> List:
    """A list of the keys."""
    budget.spend(len(table.entries))
    return List([copy(budget, key) for key, _ in table.entries.values()])


@library.method("Map('K, 'V).values(): List('V)")
def values(budget: Budget, table: Map) -> List:
    """A list of the values."""
    budget.spend(len(table.entries))
    return List([value for _, value in table.entries.values()])
