"""Puts a checked game together: a Python class for each of its classes, with their compiled code."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from adventure.engines.tgdl import library, typed, values
from adventure.engines.tgdl.compiler import Compiler
from adventure.engines.tgdl.game import Program, Watchers
from adventure.engines.tgdl.inputs import Action, Input
from adventure.engines.tgdl.turns import Turn
from adventure.engines.tgdl.types import NULL, Attribute, Class, Routine
from adventure.engines.toolkit.sandbox import Sandbox

_BUILT_IN: dict[Class, type[values.Thing]] = {
    library.OBJECT: values.Thing,
    library.INTERACTABLE: values.Interactable,
    library.DECK: values.Deck,
    library.BOARD: values.Board,
    library.TILE: values.Tile,
    library.CONNECTION: values.Connection,
    library.EVENT: values.Event,
    library.GROUP: values.Group,
    library.BLANK: values.BlankTile,
    library.CHOICE: values.PlayerChoiceEvent,
    library.TURN_START: values.TurnStartEvent,
    library.PHASE_START: values.PhaseStartEvent,
}


def link(game: typed.Game, sandbox: Sandbox) -> Program:
    return _Linker(game, sandbox).program()


class _Linker:
    def __init__(self, game: typed.Game, sandbox: Sandbox) -> None:
        self.game = game
        self.names = sandbox.names
        self.budget = sandbox.budget
        self.compiler = Compiler(sandbox)
        self.classes: dict[Class, Any] = dict(_BUILT_IN)

    def _code(self, function: typed.Function | None) -> Callable[..., Any] | None:
        return self.compiler.function(function) if function else None

    def program(self) -> Program:
        game, classes = self.game, self.classes
        for one, making in game.classes.items():
            classes[one] = self._class(one, making)
        for one, making in game.classes.items():
            self._lay_out(classes[one], making)
        self.names |= {self.compiler.name_of(one): made for one, made in classes.items()}

        originals = [one for one in game.routines if not one.overridden]
        order = {one.slot: at for at, one in enumerate(originals)}
        for routine, behaviour in game.routines.items():
            linked = self.names[self.compiler.name_of(routine)] = self._routine(routine, behaviour, order[routine.slot])
            if routine.holder:
                setattr(classes[routine.holder], routine.slot, linked)

        watching = [(one, one.holder) for one in originals if one.events and one.holder]
        watchers = self._watchers(watching)
        # Only what may be looked for is listed, so an event that has been dealt with is let go.
        listed = {*game.sought, *(holder for _, holder in watching), library.INTERACTABLE, library.BOARD}
        lists = {made: [classes[base] for base in one.lineage() if base in listed] for one, made in classes.items()}
        for made in lists:
            if issubclass(made, values.BlankTile):
                lists[made] = []
        turns = [
            Turn(one.name, {name: self._code(effect) for name, effect in one.phases.items()}, self._code(one.default))
            for one in game.turns
        ]
        return Program(
            setup=self.compiler.function(game.setup),
            globals=[classes[one] for one in game.globals],
            turns={one.name: one for one in turns or [Turn("", {}, None)]},
            watchers=watchers,
            listed=[classes[one] for one in listed],
            lists=lists,
            has_secrets=game.has_secrets,
        )

    def _watchers(self, watching: list[tuple[Routine, Class]]) -> Watchers:
        """An action that watches an event also watches those that derive from it."""
        direct = defaultdict(list)
        for at, (action, _) in enumerate(watching):
            for event in action.events:
                direct[event].append(at)
        found: Watchers = {}
        for event, made in self.classes.items():
            self.budget.check()
            if event.kind == "event":
                places = {one for base in event.lineage() for one in direct[base]}
                found[made] = [(self.classes[watching[at][1]], watching[at][0].slot) for at in sorted(places)]
        return found

    def _class(self, one: Class, making: typed.Making) -> type[values.Thing]:
        assert one.base
        self.budget.check()
        base = self.classes[one.base]
        members = dict(making.constants, title=one.name, visibility=one.visibility)
        for name in ("name", "symbol", "tint"):
            if isinstance(attribute := one.members.get(name), Attribute):
                members[f"{name}_slot"] = attribute.slot
        if making.attributes:
            members["setters"] = (*base.setters, self._code(making.attributes))
        if making.default:
            members["defaults"] = (*base.defaults, self._code(making.default))
        if making.attributes or making.default:
            members["needs_preparing"] = True
        return type("Thing", (base, self.classes[one.root]) if one.root else (base,), members)

    def _lay_out(self, made: type[values.Thing], making: typed.Making) -> None:
        if issubclass(made, values.Board):
            made.layouts = made.layouts | {
                one.name: values.Layout(
                    one.shape, [[self.classes[tile] for tile in row] for row in one.rows], self._code(one.default)
                )
                for one in making.groups
            }

    def _routine(self, routine: Routine, behaviour: typed.Behaviour, order: int) -> object:
        function, span = self.compiler.function, routine.written.span
        if routine.is_plain:
            return function(behaviour.effect)
        defaults = None
        if behaviour.defaults:
            arguments: list[typed.Expression] = [typed.Local(span, one.type, one) for one in routine.arguments]
            given = typed.Return(span, typed.Operation(span, NULL, library.FEW_ELEMENTS, [], arguments))
            defaults = function(typed.Function(span, routine.arguments, [*behaviour.defaults.values(), given]))
        return Action(
            name=routine.written.name,
            rank=(-behaviour.priority, order),
            arguments=len(routine.arguments),
            defaults=defaults,
            requirements=[function(one) for one in behaviour.requirements],
            triggers=[(self.classes[event], self._code(test)) for event, test in behaviour.triggers],
            inputs=[
                Input(one.question, function(one.candidates), self._code(one.target), one.needs)
                for one in behaviour.inputs
            ],
            effect=function(behaviour.effect),
        )
