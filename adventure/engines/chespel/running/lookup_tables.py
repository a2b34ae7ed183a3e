"""Working out ahead of time what follows from `me` and one or two cells alone."""

from collections.abc import Mapping, Sequence
from math import prod
from typing import Any

import numpy

from adventure.engines.chespel.checking.typed import ME, Call, Constant, Expression, Lookup, Variable, plain_function

# How many operations may go into filling one program's tables: about a second's worth.
_MOST_WORK = 4_000_000


def _work(expression: Expression) -> int:
    cases = prod(2 if name == ME.name else 64 for name in expression.variables)
    return cases + sum(map(_work, expression.parts)) if expression.parts else 0


def _values(expression: Expression, axes: Mapping[str, Any]) -> Any:
    """An array of Python's numbers, which extends only along the axes of the variables that it uses."""
    if isinstance(expression, Constant):
        return numpy.array(expression.value, object)
    if isinstance(expression, Variable):
        return axes[expression.name]
    parts = [_values(part, axes) for part in expression.parts]
    if isinstance(expression, Lookup):
        return numpy.frompyfunc(lambda side, cell: expression.values[64 * side + cell], 2, 1)(*parts)
    assert isinstance(expression, Call)
    return numpy.frompyfunc(plain_function(expression.function), len(parts), 1)(*parts)


class Tables:
    """One for each program."""

    def __init__(self) -> None:
        self._work_left = _MOST_WORK

    def of(self, expression: Expression, cells: Sequence[Variable]) -> Sequence[int] | None:
        """Its value for each side and each of the cells' places, the last changing fastest.

        None if the program has had its share of this work.
        """
        shape = (2, *[64] * len(cells))
        if (work := prod(shape) + _work(expression)) > self._work_left:
            return None
        self._work_left -= work
        places = (axis.astype(object) for axis in numpy.indices(shape, sparse=True))
        axes = dict(zip((variable.name for variable in (ME, *cells)), places, strict=True))
        return list(map(int, numpy.broadcast_to(_values(expression, axes), shape).flat))
