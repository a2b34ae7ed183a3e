"""What a built-in is charged for going through a collection."""

from collections.abc import Sized

from adventure.engines.toolkit.budget import Budget

# Python moves or compares about this many elements in the time of one round of a loop. Fewer are free.
FEW = 16


def go_through(budget: Budget, items: Sized) -> None:
    if len(items) >= FEW:
        budget.spend(len(items) // FEW)
