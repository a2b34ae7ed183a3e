"""The properties of contracts, templates and object literals."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import TYPE_CHECKING

from adventure.engines.toolkit.errors import GameError, declared_twice
from adventure.engines.toolkit.wording import counted
from adventure.engines.wickit.checking import function_scope, functions, type_expressions, typed
from adventure.engines.wickit.checking.flow import Flow
from adventure.engines.wickit.checking.symbols import Frame, Lazy, Local, Scope, Self, Variable
from adventure.engines.wickit.library import types
from adventure.engines.wickit.library.satisfaction import mismatch
from adventure.engines.wickit.library.types import Parameter, Property, Type
from adventure.engines.wickit.syntax import tree as syntax
from adventure.engines.wickit.syntax.lexer import OPERATORS

if TYPE_CHECKING:
    from adventure.engines.wickit.checking.checker import Checker
    from adventure.engines.wickit.checking.function_scope import FunctionScope


class Member:
    """A property's type and first value. Where no type is written, it takes the *inherited* one or the value's."""

    def __init__(
        self,
        node: syntax.Property,
        body: Callable[[], FunctionScope],
        inherited: Callable[[], Type | None] = lambda: None,
    ) -> None:
        self.node = node
        self._body = body
        self._inherited = inherited
        cycle = f"the type of `{node.name}` depends on itself.", f"Write its type: `{node.name}: … = …`."
        self._stated = Lazy(self._find_stated, node.span, *cycle)
        self._make: Callable[[], typed.Expression] | None = None
        self.value = Lazy(self._find_value, node.span, *cycle)

    def type(self) -> Type:
        """As it is stated, or else as its value has it."""
        return self._stated() or self.value().type

    def _find_stated(self) -> Type | None:
        node, body = self.node, self._body()
        if node.type:
            return body.resolve(node.type)
        inherited = self._inherited()
        if inherited and types.UNKNOWN not in inherited.free and not node.is_function:
            return inherited
        if node.value and (declared := functions.declared(body, node.value)):
            of, self._make = declared
            return of
        return None

    def _find_value(self) -> typed.Expression:
        node, stated = self.node, self._stated()
        assert node.value
        if self._make:
            return self._make()
        if stated:
            return self._body().expect(node.value, stated, f"`{node.name}`")
        return self._body().inferred(node.value, node.name, self._inherited())


class Shape:
    """One declaration's properties. An object literal's are guided by the type *expected* of it."""

    def __init__(
        self,
        checker: Checker,
        node: syntax.Contract,
        scope: Scope,
        flow: Flow | None = None,
        generics: Sequence[Parameter] = (),
        expected: Type | None = None,
    ) -> None:
        self.checker, self.node, self.scope, self.generics, self.expected = checker, node, scope, generics, expected
        self.flow = flow or Flow()
        self.definition = scope.new_definition(node.name, node.kind)
        self.definition.find_supertypes = Lazy(
            self._supertypes, node.span, f"`{node.name or 'contract'}` extends itself."
        )
        self.is_partial = "partial" in node.modifiers
        self.frame = Frame()
        self.this = Local("this", node.span, self.definition.type, self.frame)
        self.members: dict[str, Member] = {}
        # For a template: what holds the function that sets its defaults.
        self.defaults: Variable | None = None
        self._nodes: dict[str, syntax.Property] = {}
        for member in node.members:
            if isinstance(member, syntax.Property) and "static" not in member.modifiers:
                if earlier := self._nodes.get(member.name):
                    raise declared_twice(member.name, member.span, earlier.span)
                self._nodes[member.name] = member
                self._add(member)

    def _supertypes(self) -> list[Type]:
        found = [type_expressions.grounded(self.checker, written, self.scope) for written in self.node.extends]
        for node, supertype in zip(self.node.extends, found, strict=True):
            if types.may_be_null(supertype):
                raise GameError("a type cannot extend an optional.", node.span)
            if any(isinstance(head, Parameter) for head in type_expressions.heads(supertype)):
                raise GameError("a type cannot extend a type parameter.", node.span)
        return found

    def _add(self, node: syntax.Property) -> None:
        home, is_partial, kind = self.scope.home, "partial" in node.modifiers, self.node.kind
        if kind == "contract" and node.value:
            example = "() -> Int" if node.is_function else "Int"
            hint = f"Give only its type, as in `{node.name}: {example};`, or mark it `static`."
            raise GameError(
                f"a contract's properties are abstract, so `{node.name}` cannot have a value.", node.span, hint
            )
        if is_partial and not self.is_partial:
            raise GameError(f"`{node.name}` is `partial`, so it must be in a `partial template`.", node.span)
        if is_partial and _has_value(node):
            raise GameError(f"`{node.name}` is `partial`, so it cannot have a value.", node.span)
        if not _has_value(node) and not is_partial and (node.is_function or kind == "object"):
            raise GameError(f"`{node.name}` needs a {'body' if node.is_function else 'value'}.", node.span)
        if node.name in types.UNIVERSAL and node.visibility != "public":
            raise GameError(f"every object's `{node.name}` is public.", node.span)
        key, domain = home.key(node.name, node.visibility), home.domains[node.visibility]
        if (
            self.expected
            and node.visibility == "public"
            and (wanted := self.scope.properties(self.expected, node.name))
        ):
            key, domain = wanted[0].key, wanted[0].domain
        self.members[key] = member = Member(node, partial(self._body, node), partial(self._inherited_type, key))
        self.definition.properties[key] = Property(key, member.type, domain, is_partial)

    def _body(self, node: syntax.Property) -> FunctionScope:
        def is_early(name: str) -> bool:
            later = self._nodes.get(name)
            if not later or _is_function(node) or _is_function(later) or self.definition.find_supertypes():
                return False
            return later is node or (self.node.kind == "object" and later.span.start > node.span.start)

        return function_scope.FunctionScope(
            self.checker, self.scope.inner(owner=Self(self.this, is_early)), self.frame, self.flow
        )

    def _inherited(self, key: str) -> Property | None:
        supertypes = self.definition.find_supertypes()
        return reduce(types.both, supertypes).space.properties.get(key) if supertypes else None

    def _inherited_type(self, key: str) -> Type | None:
        found = self._inherited(key) or (self.expected.space.properties.get(key) if self.expected else None)
        return found.type if found else None

    def check(self) -> None:
        """Check the supertypes, and each property against them."""
        self.definition.find_supertypes()
        for key, member in self.members.items():
            node, own = member.node, self.definition.properties[key]
            with self.checker.at(node.span):
                of = own.type
                if node.name in OPERATORS:
                    _check_operator(node, of)
                self._check_redefinition(node, own)
        if self.generics and self.node.kind == "contract":
            type_expressions.refuse_growth(self.checker, self.definition)

    def _check_redefinition(self, node: syntax.Property, own: Property) -> None:
        for supertype in self.definition.find_supertypes():
            for other in self.scope.properties(supertype, node.name):
                if own.domain and not (other.domain and other.domain <= own.domain):
                    raise GameError(f"`{node.name}` cannot be less visible than it is in `{supertype}`.", node.span)
        inherited = self._inherited(own.key) or types.UNIVERSAL.get(own.key)
        if inherited and (why := mismatch(own.type, inherited.type)) is not None:
            message = f"`{node.name}` is inherited as `{inherited.type}`, so it cannot be `{own.type}`"
            raise GameError(f"{message}{why and ': '}{why}.", node.span)

    def keys_with_values(self) -> list[str]:
        """Functions come first, so that the other values can call them."""
        keys = [key for key, member in self.members.items() if _has_value(member.node)]
        return sorted(keys, key=lambda key: not _is_function(self.members[key].node))

    def defaults_function(self) -> typed.Expression:
        """Takes the object, sets each property that has a value, and returns the object."""
        lines: list[typed.Node] = []
        for key in self.keys_with_values():
            span = self.members[key].node.span
            with self.checker.at(span):
                value = self.members[key].value()
            lines.append(
                typed.Store(span, value.type, typed.Get(span, value.type, typed.read(self.this, span), key), value)
            )
        span, name = self.node.span, self.node.name or "an object literal"
        lines.append(typed.Return(span, typed.read(self.this, span)))
        return typed.Function(span, types.OBJECT, name, self.frame, self.generics, [self.this], lines, is_value=False)


def _is_function(node: syntax.Property) -> bool:
    return isinstance(node.value, syntax.Function | syntax.Cases)


def _has_value(node: syntax.Property) -> bool:
    return bool(node.value.body if isinstance(node.value, syntax.Function) else node.value)


def _check_operator(node: syntax.Property, of: Type) -> None:
    for case in [property.type for property in of.space.properties.values()] if of.space.is_switch else [of]:
        signature, count = types.signature_of(case), OPERATORS[node.name]
        if not signature or len(signature.parameters) != count:
            raise GameError(f"`{node.name}` must be a function of {counted(count, 'argument')}.", node.span)
        if signature.result is types.VOID and node.name != "operator[]=":
            raise GameError(f"`{node.name}` must return a value.", node.span)


def literal(
    body: FunctionScope, node: syntax.Contract, expected: Type | None, base: Type | None = None
) -> tuple[Shape, typed.Expression]:
    """An object literal, or what completes a *base* in place. Returns it with the function that sets its properties."""
    for member in node.members:
        if "static" in member.modifiers or not isinstance(member, syntax.Property):
            raise GameError("an object literal holds only properties and functions.", member.span)
    shape = Shape(body.checker, node, body.scope, body.flow.nested(runs_at_once=True), (), base or expected)
    if base:
        shape.definition.find_supertypes = lambda: [base]
    shape.check()
    return shape, shape.defaults_function()
