"""What every value can do, and the methods of Bool and Type."""

from typing import Any

from adventure.engines.toolkit.budget import Budget
from adventure.gnomish.checking.signatures import Library
from adventure.gnomish.checking.types import Type
from adventure.gnomish.running import values
from adventure.gnomish.running.printing import Printer

library = Library()


@library.method("'A == 'A: Bool")
def equal(budget: Budget, one: Any, other: Any) -> bool:
    """Whether they are equal. Collections are compared by content."""
    return values.equal(budget, one, other)


@library.method("'A != 'A: Bool")
def unequal(budget: Budget, one: Any, other: Any) -> bool:
    """Whether they differ."""
    return not values.equal(budget, one, other)


@library.method("'A.copy(): 'A")
def copy(budget: Budget, value: Any) -> Any:
    """A deep copy. Numbers, Bools, blocks, rooms and nouns give themselves."""
    return values.copy(budget, value)


@library.method("Any.debug(): String")
def debug(budget: Budget, value: Any) -> str:
    """As it would be written in code, whatever `toString` is defined."""
    return Printer(budget).code(value)


library.inline("Printed.toString(): String", "A", "As `${}` prints it.")
library.inline("Printed.string(): String", "A", "As `${}` prints it.")
# The checker turns these three into other things, so their templates are never used.
library.inline("Any.getType(): Type", "A", "Its type.")
library.inline("Bool && Bool: Bool", "A", "Both. The right side runs only if the left is true.")
library.inline("Bool || Bool: Bool", "A", "Either. The right side runs only if the left is false.")
library.inline("Bool & Bool: Bool", "A & B", "Both. Each side always runs.")
library.inline("Bool | Bool: Bool", "A | B", "Either. Each side always runs.")
library.inline("!Bool: Bool", "not A", "The opposite.")


def _compound_type(name: str, parameters: str) -> None:
    @library.method(f"{name}({parameters}): Type")
    def make(*parts: Type) -> Type:
        """The type made of these parts."""
        return Type(name, parts)


_compound_type("List", "element: Type")
_compound_type("Option", "element: Type")
_compound_type("Pair", "left: Type, right: Type")
_compound_type("Map", "key: Type, value: Type")
_compound_type("Block", "result: Type, parameters: Type…")
