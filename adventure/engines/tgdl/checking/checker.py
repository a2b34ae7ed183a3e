"""Checks a whole game: its classes, functions, actions, turns and setup.

`declarations.py` first enters every class and routine of every file, so that a body may name what comes later. Each
body is then checked once, since every type is written out. On the way, `Facts` gathers what the game as a whole needs
to know: which classes inputs look through, and whether there are secrets or free text.
"""

from adventure.engines.boards import WIDEST
from adventure.engines.tgdl.checking import library, typed
from adventure.engines.tgdl.checking.declarations import Declarations
from adventure.engines.tgdl.checking.expressions import Facts
from adventure.engines.tgdl.checking.inputs import Inputs
from adventure.engines.tgdl.checking.statements import Statements
from adventure.engines.tgdl.checking.typed import Constant, Function, Local, Operation, Statement
from adventure.engines.tgdl.checking.types import BOOL, NOTHING, NULL, PLAYER, Attribute, Class, Routine, Type, Variable
from adventure.engines.tgdl.syntax import tree as syntax
from adventure.engines.tgdl.syntax.imports import File
from adventure.engines.tgdl.syntax.parser import only_tag
from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError, LimitError, declared_twice, did_you_mean
from adventure.engines.toolkit.wording import listed

_MOST_PLAYERS = 100


def check(files: list[File], budget: Budget) -> typed.Game:
    """The main file is the last."""
    return _Checker(Declarations(files, budget)).game(files)


class _Checker:
    def __init__(self, declared: Declarations) -> None:
        self.declared = declared
        self.facts = Facts()
        self.behaviours: dict[Routine, typed.Behaviour] = {}

    def game(self, files: list[File]) -> typed.Game:
        main = files[-1]
        title = main.items[0].span
        turns = [item for file in (main, *files[:-1]) for item in file.items if isinstance(item, syntax.Turn)]
        for turn in _each_once(turns):
            phases = _each_once([part for part in turn.parts if isinstance(part, syntax.Phase)])
            self.facts.turns[turn.name] = [phase.name for phase in phases]
        classes = {declared_class: self._making(declared_class) for declared_class in self.declared.classes}
        routines = {routine: self._behaviour(routine) for routine in self.declared.routines}
        checked_turns = [self._turn(turn) for turn in turns]
        setup = self._block(syntax.Definition(title, "game", main.items), "setup", None)
        if not setup:
            raise GameError("this game has no `setup`.", title, "Add `setup { }` to this file.")
        facts = self.facts
        return typed.Game(
            title,
            _seats(main),
            setup,
            classes,
            self.declared.globals,
            routines,
            checked_turns,
            facts.sought,
            facts.has_secrets,
            facts.asks_for_text,
            _how_to_play(files),
        )

    def _block(
        self, holder: syntax.Definition, word: str, this: Class | None, gives: Type = NOTHING
    ) -> Function | None:
        tag = only_tag(holder, word)
        if not tag or not tag.content:
            return None
        checker = Statements(self.declared, self.facts, this)
        return Function(tag.span, [], checker.body(tag.content, gives, f"this `{word}`"))

    def _turn(self, turn: syntax.Turn) -> typed.Turn:
        phases = {part.name: self._block(part, "effect", None) for part in turn.parts if isinstance(part, syntax.Phase)}
        holders: dict[str | None, syntax.Definition] = {None: turn}
        holders |= {part.name: part for part in turn.parts if isinstance(part, syntax.Phase)}
        actions = [routine.written.name for routine in self.declared.routines if library.CHOICE in routine.events]
        choices = {
            phase: Inputs(Statements(self.declared, self.facts, None)).choice(tag.content, actions)
            for phase, holder in holders.items()
            if (tag := only_tag(holder, "choice")) and isinstance(tag.content, syntax.Clauses)
        }
        return typed.Turn(turn.name, phases, self._block(turn, "default", None, PLAYER), choices)

    # Classes

    def _making(self, declared: Class) -> typed.Making:
        assert declared.written
        checker = Statements(self.declared, self.facts, declared)
        constants: dict[str, object] = {"is_secret": True} if declared.written.is_secret else {}
        settings: list[Statement] = []
        for name, member in declared.members.items():
            if isinstance(member, Attribute) and (written := member.written):
                value = checker.expect(
                    written.value or syntax.Literal(written.span, None), member.type, f"`{name}` holds"
                )
                is_new = not any(name in base.members for base in declared.lineage()[1:])
                constants[member.slot] = value.value if isinstance(value, Constant) else None
                if not (is_new and isinstance(value, Constant)):
                    settings.append(typed.Do(written.span, f"this.{member.slot} = A", [value]))
                    if not is_new:
                        del constants[member.slot]
        groups = [self._group(part) for part in declared.written.parts if isinstance(part, syntax.Group)]
        self.facts.has_secrets |= declared.written.is_secret or any(group.is_secret for group in groups)
        attributes = Function(declared.written.span, [], settings) if settings else None
        return typed.Making(constants, attributes, groups, self._block(declared.written, "default", declared))

    def _group(self, group: syntax.Group) -> typed.Group:
        shape = geometry = _word(group, "geometry", ("square", "hex", "graph"))
        if geometry == "hex":
            shape = "row" if _word(group, "orientation", ("row", "column", "col")) == "row" else "column"
        elif tag := only_tag(group, "orientation"):
            raise GameError("only a hex group has an orientation.", tag.span, "Take it out.")
        grid = only_tag(group, "grid")
        rows = grid.content.rows if grid and isinstance(grid.content, syntax.Grid) else []
        if grid and geometry == "graph":
            hint = "Build it in `default`, with `this.add` and `this.connect`."
            raise GameError("a graph cannot have a grid.", grid.span, hint)
        if not rows and geometry != "graph":
            raise GameError(f"`{group.name}` needs a grid.", group.span, "For example: `grid { Field, Field, b; }`.")
        if grid and max(len(rows), *map(len, rows)) > WIDEST:
            raise LimitError(f"a grid may be {WIDEST} tiles across at most.", grid.span, "Split it into groups.")
        tiles = [[self._tile(name) for name in row] for row in rows]
        return typed.Group(group.name, shape, tiles, self._block(group, "default", library.GROUP), group.is_secret)

    def _tile(self, name: syntax.TypeName) -> Class:
        tile = library.BLANK if name.name == "b" else self.declared.class_of(name, "tile")
        if tile.visibility == "global":
            raise GameError(f"`{tile.name}` is global, so no other can be made.", name.span, "Take `global` out.")
        return tile

    # Functions and actions

    def _inside(self, routine: Routine, inputs: list[Variable]) -> Statements:
        checker = Statements(self.declared, self.facts, routine.holder)
        checker.variables = {variable.name: variable for variable in (*routine.arguments, *inputs)}
        hint = "An input is known in the inputs after it and in the effect. To rule out an answer, give it a filter."
        checker.out_of_reach = {asked.name: hint for asked in routine.inputs}
        checker.event = routine.events[0] if len(routine.events) == 1 else None
        return checker

    def _behaviour(self, routine: Routine) -> typed.Behaviour:
        """An override has whichever parts of the original it does not give itself."""
        if routine in self.behaviours:
            return self.behaviours[routine]
        written = routine.written
        original = self._behaviour(routine.overridden) if routine.overridden else None
        given = {part.name: part for part in written.parts if isinstance(part, syntax.Input)}
        defaults = self._defaults(routine, given, original.defaults if original else {})
        inputs = [
            original.inputs[at] if original and asked.name not in given else self._input(routine, at, given[asked.name])
            for at, asked in enumerate(routine.inputs)
        ]
        requirements = [
            Function(
                tag.span, routine.arguments, self._inside(routine, []).body(tag.content, BOOL, "a `require`"), True
            )
            for tag in written.tags("require")
            if tag.content
        ]
        triggers = self._triggers(routine)
        priority = original.priority if original else 0.0
        if (tag := only_tag(written, "prio")) and isinstance(tag.content, syntax.Literal):
            priority = float(tag.content.value or 0)
        if original:
            requirements, triggers = requirements or original.requirements, triggers or original.triggers
        effect = self._effect(routine, [*defaults.values()] if routine.is_plain else [])
        self.behaviours[routine] = typed.Behaviour(effect, defaults, inputs, requirements, triggers, priority)
        return self.behaviours[routine]

    def _effect(self, routine: Routine, first: list[Statement]) -> Function:
        written = routine.written
        tag = only_tag(written, "effect")
        if not tag or not tag.content:
            raise GameError(f"`{written.name}` has no effect.", written.span, "Add `effect { … }`.")
        checker = self._inside(routine, routine.inputs)
        checker.overridden = routine.overridden
        body = checker.body(tag.content, None if written.is_action else routine.returns, f"`{written.name}`")
        return Function(written.span, routine.arguments + routine.inputs, first + body, not routine.is_plain)

    def _defaults(
        self, routine: Routine, given: dict[str, syntax.Input], inherited: dict[Variable, Statement]
    ) -> dict[Variable, Statement]:
        checker = Statements(self.declared, self.facts, routine.holder)
        defaults: dict[Variable, Statement] = {}
        for argument in routine.arguments:
            node = given.get(argument.name)
            if node and (node.filters or node.bounds):
                hint = "Its value is whatever the caller gives."
                raise GameError("a `function input` cannot have a filter or a range.", node.span, hint)
            if node and (node.secrecy or node.clauses.parts):
                word = node.secrecy or node.clauses.parts[0].span.text
                raise GameError(
                    f"a `function input` asks no one, so `{word}` means nothing.", node.span, "Take it out."
                )
            if node and (node.default or node.is_optional):
                value = checker.expect(
                    node.default or syntax.Literal(node.span, None), argument.type, f"`{argument.name}` holds"
                )
                is_absent = Operation(node.span, BOOL, "A is ABSENT", [Local(node.span, NULL, argument)])
                defaults[argument] = typed.If(node.span, is_absent, [typed.Set(node.span, argument, value)], [])
            elif argument in inherited:
                defaults[argument] = inherited[argument]
            elif node and routine.events:
                raise GameError(
                    f"no one gives `{argument.name}` when a trigger fires.", node.span, "Give it a default."
                )
            checker.variables[argument.name] = argument
        return defaults

    def _input(self, routine: Routine, at: int, node: syntax.Input) -> typed.Input:
        earlier = routine.inputs[:at]
        parameters, checker = routine.arguments + earlier, self._inside(routine, earlier)
        inputs = Inputs(checker)
        question, statements, found = inputs.candidates(node, routine.inputs[at].type)
        needs = {position for position, parameter in enumerate(parameters) if parameter in checker.read}
        candidates = Function(node.span, parameters, [*statements, typed.Return(node.span, found)], True)
        statements, asked = inputs.target(node, routine.inputs[at].type)
        target = Function(node.span, parameters, [*statements, typed.Return(node.span, asked)], True) if asked else None
        return typed.Input(question, candidates, target, needs)

    def _triggers(self, routine: Routine) -> list[tuple[Class, Function | None]]:
        triggers: list[tuple[Class, Function | None]] = []
        written = (part for part in routine.written.parts if isinstance(part, syntax.Trigger))
        for part, event in zip(written, routine.events, strict=False):
            checker = self._inside(routine, [])
            checker.variables, checker.event = {}, event
            test = Function(part.span, [], checker.body(part.body, BOOL, "a trigger"), True) if part.body else None
            triggers.append((event, test))
        return triggers


def _each_once(definitions: list[syntax.Turn] | list[syntax.Phase]) -> list[syntax.Definition]:
    seen: dict[str, syntax.Definition] = {}
    for definition in definitions:
        if seen.setdefault(definition.name, definition) is not definition:
            raise declared_twice(definition.name, definition.span, seen[definition.name].span)
    return list(seen.values())


def _word(group: syntax.Group, tag: str, allowed: tuple[str, ...]) -> str:
    found = only_tag(group, tag)
    choices = f"Write {listed([f'`{tag} {word};`' for word in allowed if word != 'col'], 'or')}"
    if not found or not isinstance(word := found.content, syntax.Name):
        raise GameError(f"`{group.name}` needs its {tag}.", group.span, f"{choices}.")
    if word.name not in allowed:
        raise GameError(
            f"there is no {tag} `{word.name}`.", word.span, did_you_mean(word.name, allowed) or f"{choices}."
        )
    return word.name


def _how_to_play(files: list[File]) -> str:
    found = [item for file in files for item in file.items if isinstance(item, syntax.Rules)]
    if len(found) > 1:
        raise GameError("this game has a second `rules`.", found[1].span, "Join the texts with `+`.")
    return found[0].text if found else ""


def _seats(main: File) -> range:
    players = next((item for item in main.items if isinstance(item, syntax.Players)), None)
    if not players:
        return range(2, 3)
    if not 1 <= players.fewest <= players.most <= _MOST_PLAYERS or players.fewest % 1 or players.most % 1:
        hint = f"Give whole numbers from 1 to {_MOST_PLAYERS}, the smaller first: `players 2..4;`."
        raise GameError("a game cannot have this many players.", players.span, hint)
    return range(int(players.fewest), int(players.most) + 1)
