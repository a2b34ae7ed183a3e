"""Named arguments, as in `Card(rank: 3)` or `deal(count = 5)`."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.source import Span

Argument = TypeVar("Argument")


def by_name(
    arguments: Iterable[Argument], name_of: Callable[[Argument], tuple[str, Span]], hint: str = "Keep just one."
) -> Iterator[tuple[str, Argument]]:
    """Yield each argument with its name, and refuse a name that comes twice.

    *name_of* is the language's rule for an argument's name, and raises its error for one that has none. It is asked
    one argument at a time, so that errors come in the order in which the arguments are written.
    """
    seen = set()
    for argument in arguments:
        name, span = name_of(argument)
        if name in seen:
            raise GameError(f"`{name}` is given twice.", span, hint)
        seen.add(name)
        yield name, argument
