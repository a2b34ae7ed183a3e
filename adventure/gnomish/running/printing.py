"""How values print."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from adventure.engines.toolkit.budget import Budget
from adventure.gnomish.checking.types import Bindings, Type, fit_arguments
from adventure.gnomish.running.blocks import Block
from adventure.gnomish.running.values import Composer, List, Map, Pair, Some

_ESCAPES = str.maketrans({'"': r"\"", "\\": r"\\", "\n": r"\n", "\t": r"\t"})


def quoted(text: str) -> str:
    """A string as it is written in Gnomish."""
    return '"' + text.translate(_ESCAPES).replace("${", r"\${") + '"'


class Printer:
    """Prints a value. Wherever in it one of the author's `toString` *printers* fits, that is used.

    The value's type is needed only to choose among those.
    """

    def __init__(self, budget: Budget, printers: Sequence[Block] = (), depth: int = 0) -> None:
        self.budget = budget
        self.printers = printers
        self.depth = depth
        self.length = 0
        self.chosen: dict[Type, tuple[Block, Bindings] | None] = {}

    def text(self, value: Any, kind: Type | None = None) -> str:
        """As `${}` prints it: a string has no quotes."""
        if isinstance(value, str | Composer) and not (kind and self._printer_for(kind)):
            return value if isinstance(value, str) else value.text
        return self.code(value, kind)

    def each(self, values: List, kind: Type | None) -> List:
        """A list of each element's text."""
        self.budget.spend(len(values.items))
        return List([self.text(item, kind and kind.arguments[0]) for item in values.items[:]])

    def code(self, value: Any, kind: Type | None = None) -> str:
        """As it would be written: a string has its quotes."""
        self.budget.spend(1)
        inner: Sequence[Type | None] = kind.arguments if kind and kind.arguments else (None, None)
        if kind and (printer := self._printer_for(kind)):
            return self._counted(printer[0].specialised(printer[1]).run(self.depth + 1, value))
        match value:
            case List():
                return self._bracketed("list", [self.code(item, inner[0]) for item in value.items[:]])
            case Map():
                return self._bracketed("map", [self._pair(*entry, inner) for entry in list(value.entries.values())])
            case Some():
                return self._bracketed("some", [self.code(value.value, inner[0])])
            case Pair():
                return self._bracketed("pair", [self.code(value.left, inner[0]), self.code(value.right, inner[1])])
        return self._counted(_plain(value))

    def _pair(self, key: Any, value: Any, kinds: Sequence[Type | None]) -> str:
        return self.code(key, kinds[0]) + self._counted(" => ") + self.code(value, kinds[1])

    def _bracketed(self, name: str, parts: list[str]) -> str:
        self._counted(name + ", " * max(len(parts), 1))
        return f"{name}({', '.join(parts)})"

    def _counted(self, text: str) -> str:
        # Counted as it is made, since a small value can share one huge part many times.
        self.length += len(text)
        if self.length > self.budget.longest:
            self.budget.make_text(self.length)
        self.budget.make_text(len(text))
        return text

    def _printer_for(self, kind: Type) -> tuple[Block, Bindings] | None:
        if kind not in self.chosen:
            types = [printer.site.type for printer in self.printers]
            fits = [fit_arguments(printer_type.parameters, printer_type.unbound, [kind]) for printer_type in types]
            fitting = (
                (printer, fit.bindings) for printer, fit in zip(self.printers, fits, strict=True) if fit.misfit is None
            )
            self.chosen[kind] = next(fitting, None)
        return self.chosen[kind]


def _plain(value: Any) -> str:
    match value:
        case None:
            return "none"
        case bool():
            return "true" if value else "false"
        case float():
            # Never with an exponent, which Gnomish could not read back.
            digits = f"{Decimal(repr(value + 0.0)):f}"
            return digits if "." in digits else f"{digits}.0"
        case str():
            return quoted(value)
        case Composer():
            return quoted(value.text)
        case Block():
            return f"<{value.type}>"
    return str(value)
