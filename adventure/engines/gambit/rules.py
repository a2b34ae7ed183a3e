"""A Gambit program as a game for the table."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from adventure.engines.gambit.checker import check
from adventure.engines.gambit.compiler import compile_routine
from adventure.engines.gambit.declarations import Declarations
from adventure.engines.gambit.entities import EntityCompiler
from adventure.engines.gambit.layout import Layout
from adventure.engines.gambit.parser import parse
from adventure.engines.gambit.runtime import World, unset
from adventure.engines.gambit.typed import Property, Routine
from adventure.engines.interface import Rules, State
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.sandbox import Sandbox
from adventure.engines.toolkit.source import Source, Span
from adventure.engines.waiting import Table, WaitingState


class GambitRules(Rules):
    def __init__(self, sources: Sequence[Source], limits: Limits) -> None:
        self._sandbox = sandbox = Sandbox({}, limits)
        start = Span(sources[0], 0, 0)
        with sandbox.compiling(sources) as budget:
            declared = Declarations([node for source in sources for node in parse(source, budget)], start)
            self._program = program = check(declared, budget)
            self._layout = layout = Layout(program, sandbox)
            for routine in program.routines:
                with sandbox.at(routine.span):
                    compile_routine(routine, layout)
            layout.maker(declared.player, player := tuple(declared.given[:2]), start)
            layout.maker(declared.game, game := tuple(declared.given[2:]), start)
            EntityCompiler(layout).compile_all()
            for name, by_count in program.callees.items():
                layout.callees[name].by_count = {count: layout.function_of(one) for count, one in by_count.items()}
            self._make_player = layout.function_of((declared.player, player))
            self._make_game = layout.function_of((declared.game, game))
            self._lay_out_world()
            self._work_out_constants()
        self.seats, self.has_secrets = program.seats, program.has_secrets

    def _lay_out_world(self) -> None:
        program, layout = self._program, self._layout
        self._containers = {
            **{layout.name_of(index): dict if index.keys else list for index in program.indexes.values()},
            **{layout.name_of(property): dict for property in layout.shared},
            **{layout.memory(entity): dict for entity in list(layout.remembering)},
        }
        slots = {one: layout.name_of((one, "value")) for one in program.constants if one.needs}
        self._world = type("World", (World,), {"__slots__": [*self._containers, *slots.values()]})
        slots |= {
            one.formula: layout.name_of(one) for one in program.properties if one.formula and one.waits_for_the_game
        }
        # The constants and defaults that each match works out before `main`, each after those that it uses.
        self._opening = [(slots[one], one) for one in program.routines if one in slots]

    def _new_world(self) -> World:
        world: World = self._world()
        world.made = 0
        for slot, container in self._containers.items():
            setattr(world, slot, container())
        return world

    def _work_out_constants(self) -> None:
        """Notated values, and the constants that are the same in every match."""
        world = self._new_world()
        for constant in self._program.constants:
            if not constant.needs:
                try:
                    with self._sandbox.at(constant.span), self._explaining_unset():
                        value = self._layout.function_of(constant)(world, 0)
                except GameError as error:
                    error.hint = f"{error.hint} This came of working out `{constant.name}`, at {constant.span}.".strip()
                    raise
                self._sandbox.names[self._layout.name_of((constant, "value"))] = value

    def start(self, players: Sequence[str]) -> State:
        return WaitingState(self._play, players, self._sandbox)

    def _play(self, table: Table) -> None:
        world = self._new_world()
        world.table = table
        with self._explaining_unset():
            players = [self._make_player(world, 0, seat + 1, name) for seat, name in enumerate(table.players)]
            world.game = self._make_game(world, 0, players)
            for slot, formula in self._opening:
                work_out = self._layout.function_of(formula)
                if not formula.parameters:
                    setattr(world, slot, work_out(world, 0))
                    continue
                for owner in players if formula.parameters[0].type is players[0].kind else [world.game]:
                    setattr(owner, slot, work_out(world, 0, owner))
            self._layout.function_of(self._program.main)(world, 0)
        table.draw()

    @contextmanager
    def _explaining_unset(self) -> Iterator[None]:
        """What is not set yet is an empty slot, so that reading what is set needs no test."""
        try:
            yield
        except (AttributeError, NameError) as fault:
            match next((thing for thing, name in self._layout.names.items() if name == fault.name), None):
                case Property() as property:
                    error = unset(property)
                case (Routine(name=name), "value"):
                    error = GameError(f"`{name}` is needed before it is ready.", hint="Does it depend on itself?")
                case _:
                    raise
            raise error.with_traceback(fault.__traceback__) from None
