"""Compiles what a program leaves unsaid: how entities are made, filed and labelled."""

import ast
from functools import cached_property

from adventure.engines.gambit.checking import typed
from adventure.engines.gambit.checking.conversions import NO_ZERO, zero_of
from adventure.engines.gambit.checking.typed import Property
from adventure.engines.gambit.checking.types import Entity
from adventure.engines.gambit.running.compiler import Writer
from adventure.engines.gambit.running.runtime import unset
from adventure.engines.gambit.running.slots import Slots
from adventure.engines.toolkit.pycode import constant, expression, statements
from adventure.engines.toolkit.source import Span


class EntityCompiler:
    def __init__(self, slots: Slots) -> None:
        self.slots = slots
        self.program = slots.program

    def compile_all(self) -> None:
        """Define each entity's label and makers, and each shared property's default."""
        for entity in self.slots.stored:
            self._label(entity)
        for property in self.slots.shared:
            self._shared_default(property)
        for (entity, given), span in self.slots.makers.items():
            self._maker(entity, given, span)

    @cached_property
    def _checked_order(self) -> dict[typed.Routine | None, int]:
        """A default that reads another was checked after it."""
        return {routine: at for at, routine in enumerate([None, *self.program.routines])}

    def _maker(self, entity: Entity, given: tuple[Property, ...], span: Span) -> None:
        slots, writer = self.slots, Writer(self.slots, span)
        lines = statements(
            "if w.made >= MOST: too_many_entities()\ne = KIND()\ne.age = w.made = w.made + 1",
            span,
            MOST=constant(slots.sandbox.limits.length, span),
            KIND=slots.sandbox.given(slots.classes[entity], span),
        )
        for property in sorted(
            slots.stored[entity],
            key=lambda slot_property: 0 if slot_property in given else self._checked_order[slot_property.formula],
        ):
            value = self._zero(property, span)
            if property in given:
                value = expression(f"a{given.index(property)}", span)
            elif property.waits_for_the_game:
                value = None
            elif property.formula:
                value = expression("F(w, depth + 1, e)", span, F=slots.name_of(property.formula))
            lines += statements(f"e.{slots.name_of(property)} = X", span, X=value) if value else []
        for index in self.program.indexes.values():
            if index.entity is entity:
                lines += self._filing(index, writer, span)
        if entity in slots.remembering:
            lines += statements(f"w.{slots.memory(entity)}.clear()", span)
        parameters = [f"a{at}" for at in range(len(given))]
        slots.define(slots.maker(entity, given, span), parameters, lines + statements("return e", span), span)

    def _filing(self, index: typed.Index, writer: Writer, span: Span) -> list[ast.stmt]:
        key = ", ".join(f"e.{self.slots.name_of(property)}" for property in index.keys)
        rows = f"w.{self.slots.name_of(index)}" + (f".setdefault(({key}), [])" if key else "")
        lines = statements(f"{rows}.append(e)", span)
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

        self.slots.sandbox.names[self.slots.shared_default(property)] = default

    def _label(self, entity: Entity) -> None:
        slots = self.slots
        own = [property for property in self.program.properties if property.owners == [entity]]
        shown = [property for property in own if property.name == "name"] or [
            property for property in own if property.kind == "fixed"
        ]
        if entity.name == "Game":
            shown = [property for property in shown if property.name == "name"]
        span = shown[0].span if shown else self.program.span
        writer, variable = Writer(slots, span), typed.Variable("", entity, span)
        reads = [typed.Read(span, property.type, property, [typed.Local(span, entity, variable)]) for property in shown]
        name = slots.name_of((entity, "label"))
        slots.define(name, [writer.name_of(variable)], statements("return [ALL]", span, ALL=writer.values(reads)), span)
        slots.classes[entity].label = slots.sandbox.names[name]
