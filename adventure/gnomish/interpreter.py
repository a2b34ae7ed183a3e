"""Runs scripts against a world, and brings its stored blocks back to life."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, Protocol
from weakref import WeakValueDictionary

from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.sandbox import Sandbox
from adventure.engines.toolkit.source import Span
from adventure.gnomish.checking.checker import Checker, check_free
from adventure.gnomish.checking.names import LiveScopes, Names, StoredBindings
from adventure.gnomish.checking.scopes import Home, Symbol, Variable
from adventure.gnomish.checking.signatures import Library
from adventure.gnomish.checking.suggestions import UnknownNameError
from adventure.gnomish.checking.types import NONE, TYPE, Type
from adventure.gnomish.running.blocks import Script, Site
from adventure.gnomish.running.compiler import compile_function
from adventure.gnomish.running.runtime import HELPERS
from adventure.gnomish.running.values import Member
from adventure.gnomish.syntax import tree as syntax
from adventure.gnomish.syntax.lexer import KEYWORDS, WORD
from adventure.gnomish.syntax.parser import parse


class Environment(Protocol):
    """What code runs against. Library methods that ask for `context` are given it."""

    @property
    def world(self) -> Home: ...

    @property
    def current_room(self) -> Home | None: ...

    def rooms_to_search(self) -> Iterable[Home]:
        """Where to look for a name that is not in reach, to explain the error. Each prints as its name."""

    def redefined(self, variable: Variable) -> None:
        """A `let` has replaced this variable, so the blocks that use it are out of order."""


@dataclass(frozen=True)
class ScriptResult:
    value: Any = None
    type: Type = NONE


class Interpreter:
    """One for each world in memory."""

    def __init__(self, library: Library, limits: Limits) -> None:
        self.library = library
        self.sandbox = Sandbox({**HELPERS, "declare": self._declare}, limits)
        # Many stored blocks may come from one literal. It is compiled once.
        self._sites: WeakValueDictionary[object, Site] = WeakValueDictionary()

    @property
    def budget(self) -> Budget:
        return self.sandbox.budget

    @property
    def context(self) -> Environment:
        context: Environment = self.sandbox.names["context"]
        return context

    @contextmanager
    def running(self, context: Environment) -> Iterator[Budget]:
        """Code runs only inside this, on one budget."""
        self.sandbox.names["context"] = context
        with self.sandbox.running() as budget:
            yield budget

    def run(self, script: Script) -> ScriptResult:
        """Check and run a script, one top-level expression at a time, and return the last one's value.

        Raises:
            GameError: what has run by then is not undone here.
        """
        result = ScriptResult()
        with self.sandbox.at(Span(script.source, 0, 1)):
            expressions = parse(Span(script.source, 0, len(script.source.text)), self.budget, self._is_function)
        for at, node in enumerate(expressions):
            with self.sandbox.at(node.span):
                try:
                    result = self._run_expression(node, script)
                except UnknownNameError as error:
                    error.hint = self._whereabouts(error.key, expressions[at:]) or error.hint
                    raise
        return result

    def _is_function(self, name: str) -> bool:
        scopes = LiveScopes(self.context.world, self.context.current_room)
        return name in self.library.methods or bool(scopes.find(f"{name}()"))

    def _whereabouts(self, key: str, rest: list[syntax.Node]) -> str:
        """Where a name is that the first of these expressions could not reach, or ""."""
        name, is_function, here = key.strip("[]()"), key.endswith("()"), self.context.current_room
        if is_function and LiveScopes(self.context.world, here).find(key):
            return ""
        for node in rest:
            if isinstance(node, syntax.Def if is_function else syntax.Let) and node.name.name == name:
                if node is not rest[0]:
                    return f"It is not made until line {node.span.line}. Move that above this."
                if not is_function:
                    return f"It is not made until this `let` ends. Use `{name}` on a later line."
        for room in self.context.rooms_to_search():
            if found := room.scope.names.get(key) or (not is_function and room.scope.names.get(f"[{name}]")):
                whose = f'`{name}` belongs to the Room "{room}"'
                whose += "" if room is here else f', and the current Room is "{here}"'
                if found[0].symbol.key.startswith("[") or (found[0].symbol.denotes or NONE).members:
                    return f"{whose}. To use an enum in every Room, define it before the first Room is made."
                keyword = "def" if is_function else "let"
                return f"{whose}. To use it in every Room, make it with `{keyword} world@{name} = …`."
        return ""

    def _run_expression(self, node: syntax.Node, script: Script) -> ScriptResult:
        if isinstance(node, syntax.Call) and node.form == "function" and node.function.name == "defineEnum":
            self._define_enum(node)
            return ScriptResult()
        home = self.context.current_room
        names = Names(LiveScopes(self.context.world, home))
        checked = Checker(names, self.library, home, self.budget).top_level(node)
        site = compile_function(checked, script, home, self.sandbox)
        run = site.make({}, *[names.variables[symbol] for _, symbol in checked.bound])
        return ScriptResult(run(0), checked.body.type)

    def site_of(
        self,
        script: Script,
        start: int,
        end: int,
        home: Home | None,
        bound: list[tuple[str, Variable]],
        unbound: tuple[Type, ...],
        result: Type,
    ) -> Site:
        """Compile a stored block again, against what it bound and nothing else.

        A `def` states its *result* outside the block's span, and that can decide what the body means.
        """
        key = (id(script), start, tuple(name for name, _ in bound))
        if (site := self._sites.get(key)) is None:
            (node,) = parse(Span(script.source, start, end), self.budget)
            assert isinstance(node, syntax.Block)
            checker = Checker(Names(StoredBindings(bound), unbound), self.library, home, self.budget)
            # It takes its variables in the order in which they were stored.
            checked = replace(checker.block(node, result), bound=[(name, variable.symbol) for name, variable in bound])
            site = self._sites[key] = compile_function(checked, script, home, self.sandbox)
        return site

    def _declare(self, variable: Variable, value: object, written_in: Home | None, span: Span) -> None:
        """What a `let` or `def` of the Room or the World does when it runs."""
        name = variable.symbol.key.removesuffix("()")
        home = self.context.world if variable.symbol.scope == "world" else written_in or self.context.current_room
        if not home:
            hint = f"Make a room first, with `createRoom`, or write `let world@{name} = …`."
            raise GameError(f"`{name}` needs a current Room, and there is none.", span, hint)
        variable.value, variable.has_value, variable.redefined_at = value, True, None
        for old in home.scope.declare(variable):
            enum = old.symbol.denotes
            members = home.scope.remove_members(enum) if enum and enum.members and enum.name == name else []
            # A block goes on calling the function that it bound, so only variables invalidate.
            for gone in [] if old.symbol.is_function else [old, *members]:
                gone.redefined_at = f"{span.source.name}:{span.line}"
                self.context.redefined(gone)

    def _define_enum(self, node: syntax.Call) -> None:
        words: list[str] = []
        for argument in node.arguments:
            if not isinstance(argument, syntax.Literal) or not isinstance(argument.value, str):
                raise GameError("`defineEnum` takes only strings that are written out.", argument.span)
            if not re.fullmatch(WORD, argument.value) or argument.value in KEYWORDS:
                hint = "Use letters, digits and `_`, and no keyword."
                raise GameError(f"`{argument.value}` cannot be the name of an enum or a member.", argument.span, hint)
            if argument.value in words:
                raise GameError(f"`{argument.value}` is given twice.", argument.span)
            words.append(argument.value)
        if len(words) < 2:
            hint = 'For example: `defineEnum("Colour", "red", "blue")`.'
            raise GameError("`defineEnum` needs a name and at least one member.", node.function.span, hint)
        name, *members = words
        check_free(name, node.arguments[0].span)
        enum = Type(name, members=tuple(members))
        scope = "room" if self.context.current_room else "world"
        self._declare(Variable(Symbol(name, TYPE, scope, denotes=enum, used_as_type=True)), enum, None, node.span)
        for member in members:
            self._declare(Variable(Symbol(f"[{member}]", enum, scope)), Member(name, member), None, node.span)
