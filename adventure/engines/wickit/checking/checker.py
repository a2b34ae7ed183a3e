"""Checks a whole game, and finds its entry and its seats.

Every file's declarations are entered first, with nothing resolved. Then each is checked in order. What one
needs of another, such as an inferred type or what a constructor sets, is worked out on demand (`Lazy`).

    declarations, templates, constructors    what is declared
    type_expressions                         types as written
    function_scope                           the state of one function, and the fitting of values to types
    statements, expressions, conditions, operators, assignments, calls, functions, literals
"""

from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError, LimitError, did_you_mean
from adventure.engines.toolkit.source import Span
from adventure.engines.wickit.checking import declarations, operators, typed
from adventure.engines.wickit.checking.constructors import Construction
from adventure.engines.wickit.checking.symbols import (
    Case,
    Home,
    LibraryFunction,
    Namespace,
    Outcome,
    Scope,
    Static,
    Symbol,
    TypeSymbol,
    add_member,
)
from adventure.engines.wickit.library import members, numbers, types
from adventure.engines.wickit.library.satisfaction import satisfies
from adventure.engines.wickit.library.values import ERRORS
from adventure.engines.wickit.syntax import tree as syntax
from adventure.engines.wickit.syntax.modules import Layout, Module

_MOST_SEATS = 100
_MOST_PARTS = 2000
_RANKS = ("private", "restricted", "public")


class Checker:
    def __init__(self, layout: Layout, files: list[syntax.File], budget: Budget) -> None:
        self.budget = budget
        self.program = typed.Program()
        # Checks that must wait until the types that they look into are whole.
        self.later: deque[tuple[Span, Callable[[], object]]] = deque()
        # By the `this` of each.
        self.constructions: dict[Symbol, Construction] = {}
        self._game = layout.modules[-1]
        self._files = {file.source: file for file in files}
        self._numbers = {file.source: number for number, file in enumerate(files)}
        self._packages: dict[Module, Namespace] = {}
        # The game's own top-level statics, by name.
        self._top: defaultdict[str, list[tuple[Static, syntax.Declaration]]] = defaultdict(list)
        # For each property name: the files that declare it, how visibly, and whether in a type that extends another.
        self._declared: defaultdict[str, set[tuple[int, int, bool]]] = defaultdict(set)
        self._keys: dict[tuple[str, str, types.Domain], str] = {}
        for file in files:
            for contract in file.contracts:
                for member in contract.members:
                    if "static" not in member.modifiers:
                        rank = _RANKS.index(member.visibility)
                        self._declared[member.name].add((self._numbers[file.source], rank, bool(contract.extends)))
        for module in layout.modules:
            self._check(module)

    @contextmanager
    def at(self, span: Span) -> Iterator[None]:
        """The type algebra knows no positions, so its errors are put down to this one."""
        try:
            self.budget.check()
            yield
        except GameError as error:
            error.span = error.span or span
            raise
        except RecursionError:
            raise LimitError("this depends on too long a chain of other declarations.", span) from None

    def settle(self) -> None:
        """Run the checks that were put off until the declarations were known."""
        while self.later:
            span, check = self.later.popleft()
            with self.at(span):
                check()

    def _check(self, module: Module) -> None:
        own, pool = Namespace(""), Namespace("")
        self._packages[module] = own
        everywhere = frozenset(self._numbers[source] for source in module.assets)
        group = declarations.Group(self)
        importing = []
        for source, path in module.assets.items():
            domains: dict[str, types.Domain] = {"public": None, "restricted": everywhere}
            domains["private"] = frozenset([self._numbers[source]])
            home = Home(self._numbers[source], domains, partial(self._key, domains))
            scope, package = Scope(None, home, namespace=_LIBRARY).inner(namespace=pool), own
            pool_scope = scope
            for name in path:
                scope, package = scope.inner(namespace=package), _package(package, name)
            imported, wildcards = Namespace(""), Namespace("")
            scope = scope.inner(namespace=wildcards).inner(namespace=imported).inner(namespace=package)
            importing.append((self._files[source], pool_scope, package, imported, wildcards))
            for member in self._files[source].members:
                symbol = group.declare(member, scope)
                if isinstance(symbol, Static) and module is self._game:
                    self._top[symbol.name].append((symbol, member))
        for root in (own, *(self._packages[dependency] for dependency in module.dependencies)):
            _pour(root, pool)
        for arguments in importing:
            _import(*arguments)
        self.program.statics += [
            (variable, frame, value) for variable, frame, value in group.finish() if isinstance(variable, Static)
        ]

    def _key(self, domains: dict[str, types.Domain], name: str, visibility: str) -> str:
        """A hidden property's key is marked with its domain, which keeps it apart from others of its name.

        The mark is left off where the domain itself declares the name more visibly, and either raises it in a type
        that extends another, or is alone in using it. Then they are one property, with several visibilities.
        """
        if not (domain := domains[visibility]):
            return name
        if (name, visibility, domain) not in self._keys:
            uses, rank = self._declared[name], _RANKS.index(visibility)
            is_alone = all(file in domain for file, _, _ in uses)
            raised = [
                other for file, other, extends in uses if file in domain and other > rank and (extends or is_alone)
            ]
            key = self._key(domains, name, _RANKS[max(raised)]) if raised else f"{name}@{visibility}{min(domain)}"
            self._keys[name, visibility, domain] = key
        return self._keys[name, visibility, domain]

    def entry(self) -> tuple[Static, range]:
        """The function at which the game starts, and how many may play."""
        main = self._entry()
        if not satisfies(main.type, types.function([], types.VOID)):
            raise GameError(f"the game starts at `{main.name}`, so it must be `() -> void`.", main.span)
        players, least, most = (self._count(name) for name in ("players", "minPlayers", "maxPlayers"))
        if players and (bound := least or most):
            raise GameError("a game has either `players`, or `minPlayers` and `maxPlayers`.", bound[1])
        low = (players or least or (1,))[0]
        if most and most[0] < low:
            raise GameError("`maxPlayers` is less than `minPlayers`.", most[1])
        return main, range(low, (most[0] if most else low) + 1)

    def _entry(self) -> Static:
        name, span = self._game.entry or ("main", None)
        mains = self._top[name]
        if span and not mains:
            found: Symbol = self._packages[self._game]
            for part in name.split("."):
                if part not in found.members:
                    raise GameError(f"the game has no `{name}`.", span, did_you_mean(part, found.members))
                found = found.members[part][0]
            if not isinstance(found, Static):
                raise GameError(f"the entry `{name}` is not a function.", span)
            return found
        if not mains:
            raise GameError("this game has no `main`.", hint="A game starts at `function main(): void { … }`.")
        if len(mains) > 1:
            raise GameError(f"a game has only one `{name}`.", mains[1][1].span, f"The first is at {mains[0][1].span}.")
        return mains[0][0]

    def how_to_play(self) -> tuple[str, list[str]]:
        """The game's rules in words, and any warning. The name is not reserved, so no use of it is an error."""
        found = [(static, node) for static, node in self._top["howToPlay"] if static.type is types.STRING]
        if not found:
            return "", []
        static, node = found[0]
        values: dict[Symbol, typed.Expression] = {static: value for static, _, value in self.program.statics}
        parts: list[str] = []
        waiting = [values.get(static)]
        while waiting and len(parts) + len(waiting) < _MOST_PARTS:
            match waiting.pop():
                case typed.Constant(value=str() | int() as part) if not isinstance(part, bool):
                    parts.append(str(part))
                case typed.Operation(template=operators.JOINED_TEXT, operands=[left, right, _]):
                    waiting += [right, left]
                case typed.Read(variable=Static() as other):
                    # The empty part counts the step, in case statics go round in a circle.
                    parts.append("")
                    waiting.append(values.get(other))
                case _:
                    waiting.append(None)
                    break
        if waiting or sum(map(len, parts)) > self.budget.longest:
            advice = "It must be made of texts and whole numbers that are written out, joined with `+`."
            return "", [f"{node.span}: warning: `howToPlay` is not shown to the players. {advice}"]
        return "".join(parts), []

    def _count(self, name: str) -> tuple[int, Span] | None:
        found = [(static, node) for static, node in self._top[name] if numbers.number_of(static.type)]
        if not found:
            return None
        if len(found) > 1:
            raise GameError(f"a game has only one `{name}`.", found[1][1].span, f"The first is at {found[0][1].span}.")
        static, node = found[0]
        values = {static: value for static, _, value in self.program.statics}
        value = values.get(static)
        while isinstance(value, typed.Read) and isinstance(value.variable, Static):
            value = values.pop(value.variable, None)
        if not (isinstance(value, typed.Constant) and isinstance(value.value, int) and 1 <= value.value <= _MOST_SEATS):
            raise GameError(f"`{name}` must be written as a number from 1 to {_MOST_SEATS}.", node.span)
        return int(value.value), node.span


def _package(parent: Symbol, name: str) -> Namespace:
    for member in parent.members.get(name, ()):
        if isinstance(member, Namespace) and not member.span:
            return member
    add_member(parent, made := Namespace(name))
    return made


def _pour(package: Symbol, pool: Symbol) -> None:
    """Packages of one name in several modules become one."""
    for name, symbols in package.members.items():
        for symbol in symbols:
            if isinstance(symbol, Namespace) and not symbol.span:
                _pour(symbol, _package(pool, name))
            else:
                pool.members.setdefault(name, []).append(symbol)


def _import(file: syntax.File, pool: Scope, package: Symbol, imported: Symbol, wildcards: Symbol) -> None:
    for line in file.imports:
        assert pool.namespace
        found = pool.namespace
        for name in line.path:
            found = pool.member(found, name)
        if line.everything:
            for text, symbols in found.members.items():
                wildcards.members[text] = list(dict.fromkeys([*wildcards.members.get(text, ()), *symbols]))
        elif any(pool.visible(owner, line.path[-1]) not in (None, found) for owner in (package, imported)):
            raise GameError(f"this file already has a `{found.name}`.", line.span)
        else:
            imported.members[found.name] = [found]


def _library() -> Namespace:
    everything = Namespace("")
    for name in members.FUNCTIONS:
        add_member(everything, LibraryFunction(name))
    for name, own in members.TYPES.items():
        add_member(everything, symbol := _library_type(name, own))
        symbol.parameters = own.definition.parameters
    return everything


def _library_type(name: str, own: types.Named) -> TypeSymbol:
    symbol = TypeSymbol(name, None, lambda: own)
    if name in ERRORS or own.parts:
        signature = types.function([] if own.parts else [types.STRING], own, generics=own.definition.parameters)
        symbol.cases = [Case(name, lambda: signature, lambda: Outcome(own, own))]
    return symbol


_LIBRARY = _library()
