"""Compiles what a program leaves unsaid: how entities are made, filed and labelled."""

import ast
from functools import cached_property

from adventure.engines.gambit import typed
from adventure.engines.gambit.compiler import Writer
from adventure.engines.gambit.conversions import NO_ZERO, zero_of
from adventure.engines.gambit.layout import Layout
from adventure.engines.gambit.runtime import unset
from adventure.engines.gambit.typed import Property
from adventure.engines.gambit.types import Entity
from adventure.engines.toolkit.pycode import constant, expression, statements
from adventure.engines.toolkit.source import Span


class EntityCompiler:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.program = layout.program

    def compile_all(self) -> None:
        for entity in self.layout.stored:
            self._label(entity)
        for property in self.layout.shared:
            self._shared_default(property)
        for (entity, given), span in self.layout.makers.items():
            self._maker(entity, given, span)

    @cached_property
    def _checked_order(self) -> dict[typed.Routine | None, int]:
        """A default that reads another was checked after it."""
        return {routine: at for at, routine in enumerate([None, *self.program.routines])}

    def _maker(self, entity: Entity, given: tuple[Property, ...], span: Span) -> None:
        layout, writer = self.layout, Writer(self.layout, span)
        lines = statements(
            "if w.made >= MOST: too_many_entities()\ne = KIND()\ne.age = w.made = w.made + 1",
            span,
            MOST=constant(layout.sandbox.limits.length, span),
            KIND=layout.sandbox.given(layout.classes[entity], span),
        )
        for property in sorted(
            layout.stored[entity], key=lambda one: 0 if one in given else self._checked_order[one.formula]
        ):
            value = self._zero(property, span)
            if property in given:
                value = expression(f"a{given.index(property)}", span)
            elif property.waits_for_the_game:
                value = None
            elif property.formula:
                value = expression("F(w, depth + 1, e)", span, F=layout.name_of(property.formula))
            lines += statements(f"e.{layout.name_of(property)} = X", span, X=value) if value else []
        for index in self.program.indexes.values():
            if index.entity is entity:
                lines += self._filing(index, writer, span)
        if entity in layout.remembering:
            lines += statements(f"w.{layout.memory(entity)}.clear()", span)
        parameters = [f"a{at}" for at in range(len(given))]
        layout.define(layout.maker(entity, given, span), parameters, lines + statements("return e", span), span)

    def _filing(self, index: typed.Index, writer: Writer, span: Span) -> list[ast.stmt]:
        key = ", ".join(f"e.{self.layout.name_of(property)}" for property in index.keys)
        shelf = f"w.{self.layout.name_of(index)}" + (f".setdefault(({key}), [])" if key else "")
        lines = statements(f"{shelf}.append(e)", span)
        if index.test is None:
            return lines
        name = writer.name_of(index.variable)
        return statements("V = e\nif TEST: LINES", span, V=name, TEST=writer.value(index.test), LINES=lines)

    def _zero(self, property: Property, span: Span) -> ast.expr | None:
        zero = zero_of(property.type)
        return None if zero is NO_ZERO else expression("[]", span) if zero == [] else constant(zero, span)

    def _shared_default(self, property: Property) -> None:
        if property.formula:
            return
        zero = zero_of(property.type)

        def default(*_: object) -> object:
            if zero is NO_ZERO:
                raise unset(property)
            return [] if zero == [] else zero

        self.layout.sandbox.names[self.layout.shared_default(property)] = default

    def _label(self, entity: Entity) -> None:
        layout = self.layout
        own = [one for one in self.program.properties if one.owners == [entity]]
        shown = [one for one in own if one.name == "name"] or [one for one in own if one.kind == "fixed"]
        if entity.name == "Game":
            shown = [one for one in shown if one.name == "name"]
        span = shown[0].span if shown else self.program.span
        writer, variable = Writer(layout, span), typed.Variable("", entity, span)
        reads = [typed.Read(span, one.type, one, [typed.Local(span, entity, variable)]) for one in shown]
        name = layout.name_of((entity, "label"))
        layout.define(
            name, [writer.name_of(variable)], statements("return [ALL]", span, ALL=writer.values(reads)), span
        )
        layout.classes[entity].label = layout.sandbox.names[name]
