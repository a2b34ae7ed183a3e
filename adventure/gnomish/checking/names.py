"""What a name means at each point of the code being checked, and what each block takes from outside.

A block records every name that it takes from outside itself. That record is all that is needed to
check it again after a restart, whatever has been declared since.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import takewhile
from typing import Protocol

from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.source import Span
from adventure.gnomish.checking.scopes import Home, Symbol, Variable, clash
from adventure.gnomish.checking.types import Type

SymbolTable = dict[str, list[Symbol]]


class Outside(Protocol):
    """Where names lead that the code being checked does not declare."""

    def find(self, key: str) -> list[Variable]:
        """The variables under a key, nearest first."""

    def declare(self, key: str, symbol: Symbol) -> Variable:
        """The variable for a Room's or the World's `let` or `def`."""

    def known(self) -> list[str]:
        """Every key, for hints."""


@dataclass
class LiveScopes:
    """For a script: the current Room and the World."""

    world: Home
    room: Home | None

    def _homes(self, scope: str | None) -> list[Home]:
        homes = (("room", self.room), ("world", self.world))
        return [home for name, home in homes if home and scope in (None, name)]

    def find(self, key: str) -> list[Variable]:
        """The Room's come before the World's. A key may name one of them, as in `world@x`."""
        scope = next(
            (prefix for prefix in ("world", "room") if key.startswith(f"{prefix}@") and key != f"{prefix}@()"), None
        )
        key = key.removeprefix(f"{scope}@")
        return [variable for home in self._homes(scope) for variable in home.scope.names.get(key, ())]

    def declare(self, key: str, symbol: Symbol) -> Variable:
        """A new variable, which has no value until its `let` runs."""
        variable = Variable(symbol, has_value=False)
        if symbol.late:
            # Later code may name it straight away, but it replaces nothing until its `let` runs.
            scope = self._homes(symbol.scope)[0].scope
            if symbol.key not in scope.names:
                scope.declare(variable)
        return variable

    def known(self) -> list[str]:
        """The keys of both scopes."""
        return [key for home in self._homes(None) for key in home.scope.names]


@dataclass
class StoredBindings:
    """For a stored block: what it bound when it was written, and nothing else."""

    bound: list[tuple[str, Variable]]

    def __post_init__(self) -> None:
        self._by_key: dict[str, list[Variable]] = {}
        for key, variable in self.bound:
            self._by_key.setdefault(key, []).append(variable)

    def find(self, key: str) -> list[Variable]:
        """What the block bound under this key."""
        return self._by_key.get(key, [])

    def declare(self, key: str, symbol: Symbol) -> Variable:
        """The variable that this declaration made when the block was written."""
        return self._by_key[key][0]

    def known(self) -> list[str]:
        """The keys that the block bound."""
        return list(self._by_key)


@dataclass(eq=False)
class Frame:
    """One block that is a value. The blocks of an `if` or a `while` are only levels within it."""

    unbound: dict[str, Type]
    levels: list[SymbolTable] = field(default_factory=list)
    # Room and World variables that are declared somewhere inside it.
    declared: SymbolTable = field(default_factory=dict)
    bound: SymbolTable = field(default_factory=dict)
    relies_on: dict[Symbol, Span] = field(default_factory=dict)
    shared: set[Symbol] = field(default_factory=set)
    uses_types: bool = False
    loops: int = 0

    def own(self, key: str) -> list[Symbol]:
        """What this block itself declares under a key, innermost first."""
        return [symbol for table in (*reversed(self.levels), self.declared) for symbol in table.get(key, ())]


class Names:
    def __init__(self, outside: Outside, unbound: tuple[Type, ...] = ()) -> None:
        self.outside = outside
        self.frames = [Frame({kind.name: kind for kind in unbound})]
        self.variables: dict[Symbol, Variable] = {}

    @property
    def frame(self) -> Frame:
        return self.frames[-1]

    @property
    def at_top_level(self) -> bool:
        return len(self.frames) == 1 and not self.frame.levels

    @contextmanager
    def level(self) -> Iterator[None]:
        """Names that are declared inside this end with it."""
        self.frame.levels.append({})
        yield
        self.frame.levels.pop()

    @contextmanager
    def block(self) -> Iterator[Frame]:
        """Check a block that is a value inside this."""
        self.frames.append(Frame(dict(self.frame.unbound), [{}]))
        yield self.frame
        self.frames.pop()

    @contextmanager
    def back_at(self, depth: int) -> Iterator[None]:
        """Step out of the innermost blocks for a moment, to declare a recursive function around its own body."""
        inner, self.frames = self.frames[depth:], self.frames[:depth]
        yield
        self.frames += inner

    def peek(self, key: str) -> list[Symbol]:
        """The symbols under a key, nearest first, without binding them."""
        return [symbol for frame in reversed(self.frames) for symbol in frame.own(key)] + self._outside(key)

    def use(self, key: str, span: Span) -> list[Symbol]:
        """Like `peek`, but the blocks in between bind them. A variable hides those further out."""
        if not key.endswith(("()", "]")):
            found = self.peek(key)[:1]
            for frame in takewhile(lambda frame: not frame.own(key), reversed(self.frames)):
                self._bind(frame, key, found, span)
            return found
        found = self._outside(key)
        for frame in self.frames:
            self._bind(frame, key, found, span)
            found = list(dict.fromkeys(frame.own(key) + found))
        return found

    def _outside(self, key: str) -> list[Symbol]:
        found = self.outside.find(key)
        self.variables.update((variable.symbol, variable) for variable in found)
        return [variable.symbol for variable in found]

    def _bind(self, frame: Frame, key: str, symbols: list[Symbol], span: Span) -> None:
        if not symbols or key in frame.bound:
            return
        frame.bound[key] = symbols
        for symbol in symbols:
            if not symbol.scope:
                # Every frame is told, since only the one that declared it will ask.
                for outer in self.frames:
                    outer.shared.add(symbol)
            elif not symbol.is_function and len(symbols) == 1:
                frame.relies_on.setdefault(symbol, span)

    def declare_local(self, symbol: Symbol, span: Span) -> None:
        """Raises GameError if the same level already has it."""
        siblings = self.frame.levels[-1].setdefault(symbol.key, [])
        if any(clash(sibling, symbol) for sibling in siblings):
            if symbol.is_function:
                raise GameError(f"this block already has a `{symbol.key[:-2]}` with these parameter types.", span)
            hint = f"To change it, write `{symbol.key} = …` with no `let`."
            raise GameError(f"this block already has a variable `{symbol.key}`.", span, hint)
        siblings.insert(0, symbol)

    def declare_shared(self, symbol: Symbol, span: Span) -> Symbol:
        """Declare a Room or World variable. Returns the symbol to use, which a stored block already has."""
        key = f"let {symbol.scope}@{symbol.key} at {span.start}"
        variable = self.outside.declare(key, symbol)
        symbol = variable.symbol
        self.variables[symbol] = variable
        for frame in self.frames:
            frame.bound[key] = [symbol]
            for name in (symbol.key, f"{symbol.scope}@{symbol.key}"):
                frame.declared.setdefault(name, []).insert(0, symbol)
        return symbol

    def needs_types(self) -> None:
        """The code here needs to know at run time what the unbound types are."""
        for frame in self.frames:
            frame.uses_types = True

    def known(self) -> list[str]:
        """Every key in reach, for hints."""
        tables = [table for frame in self.frames for table in (*frame.levels, frame.declared)]
        return [key for table in tables for key in table] + self.outside.known()
