"""Enters declarations in their scopes, and gathers the code that gives each its value."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from adventure.engines.toolkit.errors import GameError
from adventure.engines.wickit.checking import constructors, function_scope, templates, type_expressions, typed
from adventure.engines.wickit.checking.flow import Flow
from adventure.engines.wickit.checking.symbols import (
    Constructible,
    Frame,
    Local,
    Namespace,
    Scope,
    Static,
    Symbol,
    TypeSymbol,
    Variable,
    refuse_operator,
)
from adventure.engines.wickit.library import types
from adventure.engines.wickit.syntax import tree as syntax

if TYPE_CHECKING:
    from adventure.engines.wickit.checking.checker import Checker
    from adventure.engines.wickit.checking.function_scope import FunctionScope


class Group:
    """Declarations that may all use one another: a module's, or a run of them in the function *host*."""

    def __init__(self, checker: Checker, host: FunctionScope | None = None) -> None:
        self.checker = checker
        self.host = host
        self.flow = host.flow.nested() if host else Flow()
        self._values: list[tuple[Variable, Frame, Callable[[], typed.Expression | None]]] = []

    def finish(self) -> list[tuple[Variable, Frame, typed.Expression]]:
        """Check all that was declared. Returns each variable that has a value, with that value."""
        self.checker.settle()
        finished = []
        for variable, frame, find_value in self._values:
            assert variable.span
            with self.checker.at(variable.span):
                if value := find_value():
                    finished.append((variable, frame, value))
            self.checker.settle()
        return finished

    def holder(self, name: str, node: syntax.Node) -> tuple[Variable, Frame]:
        """Somewhere to keep a value, and the frame in which that value is worked out."""
        if self.host:
            local = Local(name, node.span, types.OBJECT, self.host.frame, self.host.loops > 0)
            local.is_captured = local.is_reassigned = local.is_assigned_by_nested = True
            return local, self.host.frame
        static = Static(name, node.span)
        static.find_type = lambda: types.OBJECT
        return static, Frame()

    def code(self, name: str, node: syntax.Node, find: Callable[[], typed.Expression]) -> Variable:
        """A holder for a function that the program has no name for."""
        variable, frame = self.holder(name, node)
        self._values.append((variable, frame, find))
        return variable

    def declare(self, node: syntax.Declaration, scope: Scope, in_type: bool = False) -> Symbol:
        """Enter a declaration. Its type and its value are worked out when they are asked for."""
        self.checker.budget.check()
        self._check_modifiers(node, scope, in_type)
        symbol: Symbol
        match node:
            case syntax.Property():
                symbol = self._property(node, scope)
            case syntax.Alias():
                symbol = type_expressions.alias(self.checker, node, scope)
            case syntax.Namespace():
                inner = scope.inner(namespace=(symbol := Namespace(node.name, node.span)))
                for member in node.members:
                    self.declare(member, inner)
            case syntax.Constructor():
                if not node.name:
                    raise GameError("only a template's own constructor has no name.", node.span)
                symbol = Constructible(node.name, node.span)
                constructors.declare(self, node, scope.inner(namespace=symbol), symbol, None)
            case _:
                assert isinstance(node, syntax.Contract)
                symbol = self._contract(node, scope)
        symbol.visibility, symbol.domain = node.visibility, scope.home.domains[node.visibility]
        scope.add(symbol)
        return symbol

    def _check_modifiers(self, node: syntax.Declaration, scope: Scope, in_type: bool) -> None:
        marks = node.modifiers
        refuse_operator(node)
        if "static" in marks and not isinstance(node, syntax.Property):
            raise GameError(f"`{node.name}` is always static, so it cannot be marked `static`.", marks["static"])
        if "static" in marks and not in_type:
            raise GameError("only a member of a contract or a template can be marked `static`.", marks["static"])
        if "partial" in marks and not (isinstance(node, syntax.Contract) and node.kind == "template"):
            raise GameError("only a template, or a property of one, can be `partial`.", marks["partial"])
        if not scope.namespace and node.visibility != "public":
            raise GameError(f"what is declared in a block cannot be `{node.visibility}`.", marks[node.visibility])

    def _property(self, node: syntax.Property, scope: Scope) -> Variable:
        variable, frame = self.holder(node.name, node)
        if isinstance(node.value, syntax.Function) and not node.value.body:
            raise GameError(f"the function `{node.name}` needs a body.", node.span)
        member = templates.Member(node, lambda: function_scope.FunctionScope(self.checker, scope, frame, self.flow))
        variable.find_type = member.type
        if isinstance(variable, Local):
            variable.may_be_unset = not isinstance(node.value, syntax.Function)

        def find_value() -> typed.Expression | None:
            if not node.value and types.may_be_null(variable.type):
                return typed.constant(None, types.NULL, node.span)
            if not node.value and self.host:
                raise GameError(f"`{node.name}` needs a value.", node.span)
            return member.value() if node.value else None

        self._values.append((variable, frame, find_value))
        return variable

    def _contract(self, node: syntax.Contract, outer: Scope) -> Symbol:
        symbol = TypeSymbol(node.name, node.span, lambda: shape.definition.type)
        statics = outer.inner(namespace=symbol)
        scope, symbol.parameters = type_expressions.with_generics(self.checker, node.type_parameters, statics)
        shape = templates.Shape(self.checker, node, scope, self.flow, symbol.parameters)
        self.checker.later.append((node.span, shape.check))
        own = []
        for member in node.members:
            if isinstance(member, syntax.Constructor) and not member.name and node.kind == "template":
                own.append(member)
            elif "static" in member.modifiers or not isinstance(member, syntax.Property):
                self.declare(member, statics, in_type=True)
        if len(own) > 1:
            raise GameError("a template has one constructor.", own[1].span, "For several cases: `switch constructor`.")
        if node.kind == "template":
            shape.defaults = self.code(node.name, node, shape.defaults_function)
            empty = syntax.Function(node.span, "", [], [], None, syntax.Block(node.span, []))
            constructors.declare(
                self, own[0] if own else syntax.Constructor(node.span, "", [empty], False), scope, symbol, shape
            )
        return symbol
