"""Finds the variables that only count upwards, as a loop's usually does.

Numbers are floats, but these are kept as ints, which index a list with no conversion and no test of their sign.
"""

from collections.abc import Iterator

from adventure.engines.tgdl.checking import library, typed
from adventure.engines.tgdl.checking.types import Variable

# No run takes enough steps of this size to reach the numbers at which a float and an int would differ.
_LARGEST_STEP = 1000


def counters_in(function: typed.Function) -> set[Variable]:
    """Its variables that are only ever set to a small whole number, or raised by one."""
    settings = list(_settings(function.body))
    declared = {setting.variable for setting in settings if setting.declares}
    return declared.difference(function.parameters, (setting.variable for setting in settings if not _counts(setting)))


def small_whole(value: typed.Expression) -> int | None:
    """The value of a small whole number that is written out."""
    if isinstance(value, typed.Constant) and isinstance(number := value.value, float):
        return int(number) if 0 <= number <= _LARGEST_STEP and number.is_integer() else None
    return None


def _counts(setting: typed.Set) -> bool:
    match setting.value:
        case typed.Operation(code=code, operands=[typed.Local(variable=setting.variable), step]):
            return code == library.ARITHMETIC["+"] and small_whole(step) is not None
    return small_whole(setting.value) is not None


def _settings(block: list[typed.Statement]) -> Iterator[typed.Set]:
    for statement in block:
        match statement:
            case typed.Set():
                yield statement
            case typed.If():
                yield from _settings(statement.then + statement.otherwise)
            case typed.Loop():
                yield from _settings(statement.body + statement.step)
            case typed.Sift() | typed.Define():
                yield from _settings(statement.body)
