"""What a name can stand for, and the order in which scopes are searched."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import count
from typing import Generic, TypeVar

from adventure.engines.toolkit.errors import GameError, declared_twice, did_you_mean
from adventure.engines.toolkit.source import Span
from adventure.engines.wickit.library import types
from adventure.engines.wickit.library.types import Definition, Domain, Parameter, Property, Type
from adventure.engines.wickit.syntax import tree as syntax
from adventure.engines.wickit.syntax.lexer import OPERATORS

Found = TypeVar("Found")
_serials = count()


class Lazy(Generic[Found]):
    """Worked out when first needed, so declarations may come in any order. One that needs itself is an error."""

    def __init__(self, find: Callable[[], Found], span: Span | None = None, cycle: str = "", hint: str = "") -> None:
        self._find = find
        self._found: list[Found] = []
        self._cycle = cycle, span, hint
        self.is_under_way = False

    def __call__(self) -> Found:
        """The value, worked out the first time."""
        if not self._found:
            if self.is_under_way:
                raise GameError(*self._cycle)
            self.is_under_way = True
            try:
                self._found.append(self._find())
            finally:
                self.is_under_way = False
        return self._found[0]


class Frame:
    """One function's worth of locals."""


class Symbol:
    def __init__(self, name: str, span: Span | None = None) -> None:
        self.name = name
        self.span = span
        self.serial = next(_serials)
        self.domain: Domain = None
        self.visibility = "public"
        self.members: dict[str, list[Symbol]] = {}


class Namespace(Symbol):
    """Also a package."""


class Variable(Symbol):
    find_type: Callable[[], Type]

    @property
    def type(self) -> Type:
        return self.find_type()


class Static(Variable):
    pass


class Local(Variable):
    def __init__(self, name: str, span: Span, of: Type, frame: Frame, in_loop: bool = False) -> None:
        super().__init__(name, span)
        self.find_type = lambda: of
        self.frame = frame
        self.in_loop = in_loop
        self.is_captured = self.is_reassigned = self.is_assigned_by_nested = False
        # For a static of a type that is declared in a block, which another may read before it has its value.
        self.may_be_unset = False


class LibraryFunction(Symbol):
    pass


@dataclass(eq=False)
class Outcome:
    """What running a constructor leaves."""

    # Its own type, with those of what it always delegates to.
    type: Type
    # With those of what it delegates to on some paths as well. Each has a claim on what a property may hold.
    claims: Type
    # The keys of the partial properties that are still to be set.
    missing: frozenset[str] = frozenset()


@dataclass(eq=False)
class Case:
    """One way to construct: a constructor, or one case of a switch constructor."""

    name: str
    signature: Callable[[], types.Function]
    outcome: Callable[[], Outcome]
    # What holds its code. The library's have none.
    holder: Variable | None = None
    is_partial: bool = False


class Constructible(Symbol):
    """A constructor, or a type, which has cases if it is a template."""

    def __init__(self, name: str, span: Span | None = None) -> None:
        super().__init__(name, span)
        self.cases: list[Case] = []


class TypeSymbol(Constructible):
    def __init__(self, name: str, span: Span | None, find_type: Callable[[], Type]) -> None:
        super().__init__(name, span)
        self.find_type = find_type
        self.parameters: tuple[Parameter, ...] = ()


@dataclass(eq=False)
class Home:
    """The file that some code is in."""

    number: int
    domains: dict[str, Domain]
    # The key that each name has here, at each visibility.
    key: Callable[[str, str], str]

    def sees(self, thing: Symbol | Property) -> bool:
        """Does its access level let code here use it?"""
        return thing.domain is None or self.number in thing.domain


@dataclass(eq=False)
class Self:
    """The object whose properties are in scope."""

    this: Local
    # True of a property that cannot have a value yet, and so hides nothing: in `{ name = name }` the second is another.
    is_early: Callable[[str], bool] = lambda name: False


@dataclass(eq=False)
class Scope:
    parent: Scope | None
    home: Home
    # Locals, type parameters, and whatever else is declared in a block.
    names: dict[str, Symbol] = field(default_factory=dict)
    owner: Self | None = None
    namespace: Symbol | None = None
    generics: tuple[Parameter, ...] = ()

    def inner(self, owner: Self | None = None, namespace: Symbol | None = None) -> Scope:
        """A scope inside this one."""
        return Scope(self, self.home, {}, owner, namespace, self.generics)

    def outwards(self) -> Iterator[Scope]:
        """This scope, and each one around it."""
        scope: Scope | None = self
        while scope:
            yield scope
            scope = scope.parent

    def add(self, symbol: Symbol) -> None:
        """Declare a symbol here. Raises GameError if the name is taken."""
        if self.namespace:
            add_member(self.namespace, symbol)
        elif earlier := self.names.get(symbol.name):
            raise declared_twice(symbol.name, symbol.span, earlier.span)
        else:
            self.names[symbol.name] = symbol

    def new_definition(self, name: str, kind: str) -> Definition:
        """A type's definition, which takes the type parameters that are in scope."""
        return Definition(name, kind, self.generics)

    def find_value(self, name: syntax.Name) -> Symbol | Self | None:
        """Locals, then the properties of `this`, then each namespace from the nearest out."""
        for scope in self.outwards():
            if name.name in scope.names:
                return scope.names[name.name]
        for scope in self.outwards():
            owner = scope.owner
            if owner and not owner.is_early(name.name) and self.properties(owner.this.type, name.name):
                return owner
        return self.find_symbol(name, Symbol) or (self.nearest_self() if name.name in types.UNIVERSAL else None)

    def nearest_self(self) -> Self | None:
        """What `this` is here, if anything."""
        return next((scope.owner for scope in self.outwards() if scope.owner), None)

    def find_symbol(self, name: syntax.Name, kinds: type[Symbol] | tuple[type[Symbol], ...]) -> Symbol | None:
        """The innermost symbol of that name and of one of these kinds."""
        for scope in self.outwards():
            found = self.visible(scope.namespace, name) if scope.namespace else scope.names.get(name.name)
            if isinstance(found, kinds):
                return found
        return None

    def visible(self, owner: Symbol, name: syntax.Name) -> Symbol | None:
        """A namespace's member that can be seen from here. Raises GameError if two can."""
        found = [member for member in owner.members.get(name.name, ()) if self.home.sees(member)]
        if len(found) > 1:
            places = " or ".join(f"the one at {symbol.span}" if symbol.span else "the package" for symbol in found)
            raise GameError(f"`{name.name}` is ambiguous.", name.span, f"It could be {places}.")
        return found[0] if found else None

    def member(self, owner: Symbol, name: syntax.Name) -> Symbol:
        """Like `visible`, but raises GameError if there is none."""
        if found := self.visible(owner, name):
            return found
        if hidden := owner.members.get(name.name):
            raise _hidden(hidden[0], name)
        hint = did_you_mean(name.name, owner.members)
        if not owner.name:
            hint = hint or "Each file is a package. For a game of several files, give the whole folder or gist."
            raise GameError(f"there is no package `{name.name}`.", name.span, hint)
        raise GameError(f"`{owner.name}` has no symbol `{name.name}`.", name.span, hint)

    def follow(self, path: list[syntax.Name], what: str) -> Symbol:
        """The type or constructor that a dotted name leads to."""
        found = self.find_symbol(path[0], (Namespace, Constructible) if len(path) > 1 else Constructible)
        if not found:
            raise self.unknown(path[0], what)
        for name in path[1:]:
            found = self.member(found, name)
        return found

    def properties(self, of: Type, name: str) -> list[Property]:
        """Those of this name that can be seen from here."""
        every = of.space.properties
        keys = dict.fromkeys(self.home.key(name, visibility) for visibility in self.home.domains)
        return [every[key] for key in keys if key in every and self.home.sees(every[key])]

    def unknown(self, name: syntax.Name, what: str) -> GameError:
        """The error for a name that means nothing here."""
        known: list[str] = []
        hint = ""
        for scope in self.outwards():
            known += scope.names
            if scope.owner:
                known += [property.name for property in scope.owner.this.type.space.properties.values()]
            for symbols in scope.namespace.members.values() if scope.namespace else ():
                known.append((symbol := symbols[0]).name)
                if symbol.name == name.name and not self.home.sees(symbol):
                    return _hidden(symbol, name)
                if isinstance(symbol, Namespace) and name.name in symbol.members:
                    hint = hint or f"To use the one in `{symbol.name}`, write `{symbol.name}.{name.name}` or import it."
        return GameError(f"there is no {what} `{name.name}` here.", name.span, hint or did_you_mean(name.name, known))


def add_member(owner: Symbol, symbol: Symbol) -> None:
    """Two may share a name only if no code can see both."""
    others = owner.members.setdefault(symbol.name, [])
    for other in others:
        if not symbol.domain or not other.domain or symbol.domain & other.domain:
            raise declared_twice(symbol.name, symbol.span or other.span, other.span)
    others.append(symbol)


def refuse_operator(node: syntax.Declaration) -> None:
    """Refuse an operator's name where it is not a property's."""
    if node.name in OPERATORS:
        raise GameError(f"`{node.name}` can only be a non-static property of a contract or a template.", node.span)


def _hidden(symbol: Symbol, name: syntax.Name) -> GameError:
    reach = "file" if symbol.visibility == "private" else "module"
    return GameError(f"`{name.name}` is {symbol.visibility}, so only its own {reach} can use it.", name.span)
