"""Everything that compiled Gnomish can name, besides its own variables."""

import math
from typing import Any, NoReturn

from adventure.engines.toolkit.budget import CHARACTERS_PER_STEP, Budget
from adventure.engines.toolkit.errors import GameError
from adventure.gnomish.blocks import DEFAULT, Block
from adventure.gnomish.printing import Printer
from adventure.gnomish.scopes import Variable
from adventure.gnomish.types import as_value, substitute
from adventure.gnomish.values import LARGEST_INT, List, Map, Pair, Some, seal

# What Python fills the last parameters with, when a block with defaults is given too few arguments.
ABSENT = object()


class OutOfOrder(GameError):
    """A block was run after a variable that it uses had been redefined."""


def out_of_order(variable: Variable) -> OutOfOrder:
    return OutOfOrder(
        f"this block uses `{variable.symbol.key}`, which was redefined at {variable.redefined_at}.",
        hint="Run the code that made the block again.",
    )


def unset(variable: Variable) -> NoReturn:
    name = variable.symbol.key.removesuffix("()")
    raise GameError(f"`{name}` has no value yet.", hint="The block that declares it has not run.")


def arranged(defaults: tuple[int, ...], arguments: list[Any]) -> list[Any]:
    """Spread too few arguments over the parameters, leaving the last defaulted ones at their defaults."""
    given = [argument for argument in arguments if argument is not ABSENT]
    for position in defaults[len(defaults) - (len(arguments) - len(given)) :]:
        given.insert(position, DEFAULT)
    return given


def whole(number: int) -> int:
    if not -LARGEST_INT - 1 <= number <= LARGEST_INT:
        raise GameError("the result is too large for an Int.")
    return number


def real(number: float) -> float:
    if not math.isfinite(number):
        raise GameError("the result is too large for a Real.")
    return number


def joined(budget: Budget, parts: list[str]) -> str:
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
    **{one.__name__: one for one in (Block, List, Map, Pair, Printer, Some, Variable)},
    **{one.__name__: one for one in (arranged, charged, joined, out_of_order, real, seal, unset, whole)},
    **{one.__name__: one for one in (as_value, substitute)},
    **{one.__name__: one for one in (len, abs, min, max)},
    **{one.__name__: one for one in (str, float)},
}
