"""Where a compiled program keeps things: the names of its functions, its entities' slots, and its world's."""

import ast
from collections.abc import Callable
from typing import Any

from adventure.engines.gambit.playing import Playing
from adventure.engines.gambit.runtime import Runtime
from adventure.engines.gambit.typed import Program, Property, Routine
from adventure.engines.gambit.types import Entity
from adventure.engines.gambit.values import Callee, Record, Thing
from adventure.engines.toolkit.pycode import function
from adventure.engines.toolkit.sandbox import Sandbox
from adventure.engines.toolkit.source import Span


class Layout:
    def __init__(self, program: Program, sandbox: Sandbox) -> None:
        self.program = program
        self.sandbox = sandbox
        self.names: dict[object, str] = {}
        self._namesakes = {one.name: one for one in program.properties if len(one.owners) == 1}
        self.stored: dict[Entity, list[Property]] = {entity: [] for entity in program.entities.values()}
        self.shared = [one for one in program.properties if len(one.owners) > 1 and one.kind != "trait"]
        for property in program.properties:
            if len(property.owners) == 1 and property.kind != "trait":
                self.stored[property.owners[0]].append(property)
        self.classes: dict[object, type[Thing]] = {
            entity: type("Entity", (Thing,), {"__slots__": [self.name_of(one) for one in stored], "kind": entity})
            for entity, stored in self.stored.items()
        }
        self.callees = {
            name: Callee(name, all(one.is_pure for one in by_count.values()), {})
            for name, by_count in program.callees.items()
        }
        # Each way of making an entity, by the properties that it is given, and where it is first used.
        self.makers: dict[tuple[Entity, tuple[Property, ...]], Span] = {}
        # The kinds of entity that have remembered selections.
        self.remembering: set[Entity] = set()
        number = self.name_of(self.stored[program.entities["Player"]][0])
        runtime = Runtime(sandbox.budget)
        for helpers in (runtime, Playing(runtime, sandbox.budget, number)):
            sandbox.names.update({name: getattr(helpers, name) for name in dir(helpers) if not name.startswith("_")})
        sandbox.names.update({one.__name__: one for one in (len, zip, type, abs, range, Record)})
        sandbox.names.update(EMPTY=[], join=sandbox.budget.concatenate)

    def name_of(self, thing: object) -> str:
        if isinstance(thing, Property) and len(thing.owners) == 1:
            # Properties of one name share a slot, so that `target.life` works for a `Creature | Player`.
            thing = self._namesakes[thing.name]
        return self.names.setdefault(thing, f"n{len(self.names)}")

    def define(self, name: str, parameters: list[str], body: list[ast.stmt], span: Span) -> None:
        made = function(name, dict.fromkeys(["w", "depth", *parameters]), body, span)
        self.sandbox.names[name] = self.sandbox.define(made, span)

    def function_of(self, thing: Routine | object) -> Callable[..., Any]:
        found: Callable[..., Any] = self.sandbox.names[self.name_of(thing)]
        return found

    def maker(self, entity: Entity, given: tuple[Property, ...], span: Span) -> str:
        self.makers.setdefault((entity, given), span)
        return self.name_of((entity, given))

    def memory(self, entity: Entity) -> str:
        self.remembering.add(entity)
        return self.name_of((entity, "memory"))

    def shared_default(self, property: Property) -> str:
        return self.name_of(property.formula or (property, "default"))
