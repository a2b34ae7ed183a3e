"""Everything that compiled Gnomish can name, besides its own variables."""

import math
from typing import Any, NoReturn

from adventure.engines.toolkit.budget import CHARACTERS_PER_STEP, Budget
from adventure.engines.toolkit.errors import GameError
from adventure.gnomish.checking.scopes import Variable
from adventure.gnomish.checking.types import as_value, substitute
from adventure.gnomish.running.blocks import DEFAULT, Block
from adventure.gnomish.running.printing import Printer
from adventure.gnomish.running.values import List, Map, Pair, Some, seal
from adventure.gnomish.syntax.tree import LARGEST_INT

# What Python fills the last parameters with, when a block with defaults is given too few arguments.
ABSENT = object()


class OutOfOrder(GameError):
    """A block was run after a variable that it uses had been redefined."""


def out_of_order(variable: Variable) -> OutOfOrder:
    """The error for running a block whose variable has been redefined."""
    return OutOfOrder(
        f"this block uses `{variable.symbol.key}`, which was redefined at {variable.redefined_at}.",
        hint="Run the code that made the block again.",
    )


def unset(variable: Variable) -> NoReturn:
    """Raise the error for reading a variable before its `let` has run."""
    name = variable.symbol.key.removesuffix("()")
    raise GameError(f"`{name}` has no value yet.", hint="The block that declares it has not run.")


def arranged(defaults: tuple[int, ...], arguments: list[Any]) -> list[Any]:
    """Spread too few arguments over the parameters, leaving the last defaulted ones at their defaults."""
    given = [argument for argument in arguments if argument is not ABSENT]
    for position in defaults[len(defaults) - (len(arguments) - len(given)) :]:
        given.insert(position, DEFAULT)
    return given


def whole(number: int) -> int:
    """The number. Raises GameError if it does not fit an Int."""
    if not -LARGEST_INT - 1 <= number <= LARGEST_INT:
        raise GameError("the result is too large for an Int.")
    return number


def real(number: float) -> float:
    """The number. Raises GameError if it is not finite."""
    if not math.isfinite(number):
        raise GameError("the result is too large for a Real.")
    return number


def joined(budget: Budget, parts: list[str]) -> str:
    """The parts of a string with `${}`, joined and paid for."""
    length = sum(map(len, parts))
    if length >= CHARACTERS_PER_STEP or length > budget.longest:
        budget.make_text(length)
    return "".join(parts)


def charged(budget: Budget, text: str) -> str:
    """The text, once reading through it is paid for."""
    budget.spend(len(text) // CHARACTERS_PER_STEP)
    return text


HELPERS: dict[str, object] = {
    "ABSENT": ABSENT,
    "DEFAULT": DEFAULT,
    **{helper.__name__: helper for helper in (Block, List, Map, Pair, Printer, Some, Variable)},
    **{helper.__name__: helper for helper in (arranged, charged, joined, out_of_order, real, seal, unset, whole)},
    **{helper.__name__: helper for helper in (as_value, substitute)},
    **{helper.__name__: helper for helper in (len, abs, min, max)},
    **{helper.__name__: helper for helper in (str, float)},
}
