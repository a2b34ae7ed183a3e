"""What a program declares at its top level, in any order and in any of its files."""

from collections import defaultdict
from dataclasses import dataclass

from adventure.engines.gambit.checking import types
from adventure.engines.gambit.checking.typed import Property
from adventure.engines.gambit.checking.types import Entity, Enum, Member, Structure, Type
from adventure.engines.gambit.syntax import tree as syntax
from adventure.engines.gambit.syntax.notation_patterns import Pattern
from adventure.engines.toolkit.errors import GameError, LimitError, declared_twice, did_you_mean, recursion_guard
from adventure.engines.toolkit.source import Span

MOST_PLAYERS = 100
_TYPE_HINT = "Types look like `int`, `Card?`, `[Card]`, `Suit!` and `Card | Token`."


@dataclass(eq=False)
class Notation:
    node: syntax.Notation
    type: Type
    pattern: Pattern


class Declarations:
    def __init__(self, nodes: list[syntax.Node], start: Span) -> None:
        self.start = start
        self.seats = range(2, 3)
        self.player, self.game = Entity("Player"), Entity("Game")
        self.types: dict[str, Type] = {**types.PRIMITIVES, "Player": self.player, "Game": self.game}
        self.members: defaultdict[str, list[Member]] = defaultdict(list)
        self.given = [
            Property("number", start, "fixed", types.INTEGER, [self.player]),
            Property("name", start, "fixed", types.STRING, [self.player]),
            Property("players", start, "fixed", types.ListOf(self.player), [self.game]),
        ]
        self.properties = defaultdict(list, {property.name: [property] for property in self.given})
        self.properties_of = defaultdict(list, {self.player: self.given[:2], self.game: self.given[2:]})
        # For each property that has a formula or a default: the names of its owners, and that expression.
        self.formulas: dict[Property, tuple[list[syntax.Name | None], syntax.Node]] = {}
        self.fields: dict[Structure, list[syntax.Field]] = {}
        self.routines: dict[str, list[syntax.Routine]] = {}
        self.constants: dict[str, syntax.Assignment] = {}
        self.rules: list[str] = []
        self.notations: list[Notation] = []
        self._spans: dict[str, Span | None] = dict.fromkeys([*self.types, "game"])
        self._players: Span | None = None
        for node in nodes:
            self._declare_type(node)
        for node in nodes:
            try:
                with recursion_guard(node.span):
                    self._declare(node)
            except LimitError as error:
                error.span = error.span or node.span
                raise

    def type_named(self, node: syntax.Node) -> Type:
        """The type that is written. Raises GameError."""
        match node:
            case syntax.Name(name=name):
                if name not in self.types:
                    hint = did_you_mean(name, self.types) or "Declare it with `entity`, `enum` or `structure`."
                    raise GameError(f"there is no type `{name}`.", node.span, hint)
                return self.types[name]
            case syntax.Literal(value=None):
                return types.NONE
            case syntax.ListOf(items=[element]):
                return types.ListOf(self.type_named(element))
            case syntax.Suffixed(operator="?"):
                return types.union([self.type_named(node.operand), types.NONE])
            case syntax.Suffixed(operator="!"):
                return types.multi(self.type_named(node.operand))
            case syntax.Operation(operator="|"):
                return types.union([self.type_named(node.left), self.type_named(node.right)])
        raise GameError("this is not a type.", node.span, _TYPE_HINT)

    def _claim(self, name: syntax.Name) -> None:
        if name.name in self._spans:
            raise declared_twice(name.name, name.span, self._spans[name.name])
        self._spans[name.name] = name.span

    def _declare_type(self, node: syntax.Node) -> None:
        match node:
            case syntax.Entity(name=name) if name.name not in ("Player", "Game"):
                self._claim(name)
                self.types[name.name] = Entity(name.name)
            case syntax.Structure(name=name):
                self._claim(name)
                self.types[name.name] = Structure(name.name)
            case syntax.Enum(name=name):
                self._claim(name)
                self.types[name.name] = enum = Enum(name.name)
                if not node.members:
                    raise GameError("an enum needs members.", node.span, "It goes: `enum Suit { HEART, SPADE }`.")
                for member in node.members:
                    word = str(member.value) if isinstance(member, syntax.Literal) else member.span.text
                    if word in enum.members:
                        raise declared_twice(word, member.span, node.members[enum.members[word].place].span)
                    enum.members[word] = Member(enum, word, len(enum.members))
                    self.members[word].append(enum.members[word])

    def _declare(self, node: syntax.Node) -> None:
        match node:
            case syntax.Players():
                self._declare_players(node)
            case syntax.Rules():
                self.rules.append(node.text)
            case syntax.Entity():
                entity = self.types[node.name.name]
                assert isinstance(entity, Entity)
                for field in node.fields:
                    type = self.type_named(field.stated)
                    made = Property(field.name.name, field.span, field.kind or "fixed", type, [entity])
                    self._add_property(made, [None], field.default)
            case syntax.Structure():
                self._declare_fields(node)
            case syntax.Property():
                self._declare_property(node)
            case syntax.Routine():
                if node.name.name not in self.routines:
                    self._claim(node.name)
                self.routines.setdefault(node.name.name, []).append(node)
            case syntax.Assignment(operator="::", target=syntax.Name() as name):
                self._claim(name)
                self.constants[name.name] = node
            case syntax.Notation():
                pattern = Pattern(node.pattern)
                if extra := node.names[pattern.groups + 1 :]:
                    hint = "The first name is for the whole text, and each other for one `( )` of the pattern."
                    raise GameError(f"the pattern has no group for `{extra[0].name}`.", extra[0].span, hint)
                self.notations.append(Notation(node, self.type_named(node.stated), pattern))
            case syntax.Assignment():
                hint = "Write `::` for a constant, or give the game a property: `state int [Game round]`."
                raise GameError("a variable cannot be at the top level.", node.span, hint)
            case _ if not isinstance(node, syntax.Enum):
                raise GameError("a statement cannot be at the top level.", node.span, "Put it in `main() { … }`.")

    def _declare_players(self, node: syntax.Players) -> None:
        if self._players:
            raise declared_twice("players", node.span, self._players)
        self._players, hint = node.span, "It goes: `players 2` or `players 2..5`."
        match node.count:
            case syntax.Literal(value=int(fewest) as most):
                self.seats = range(fewest, most + 1)
            case syntax.Operation(_, "..", syntax.Literal(value=int(fewest)), syntax.Literal(value=int(most))):
                self.seats = range(fewest, most + 1)
            case _:
                raise GameError("the number of players must be written in digits.", node.count.span, hint)
        if not 1 <= self.seats.start < self.seats.stop <= MOST_PLAYERS + 1:
            message = f"a game has from 1 to {MOST_PLAYERS} players."
            raise GameError(message, node.count.span, hint)

    def _declare_fields(self, node: syntax.Structure) -> None:
        structure = self.types[node.name.name]
        assert isinstance(structure, Structure)
        self.fields[structure] = node.fields
        for field in node.fields:
            name = field.name.name
            if field.kind:
                raise GameError(f"a structure's field cannot be `{field.kind}`.", field.span, "Leave that word out.")
            if name in structure.fields:
                raise declared_twice(name, field.span, node.fields[list(structure.fields).index(name)].span)
            structure.fields[name] = self.type_named(field.stated)

    def _declare_property(self, node: syntax.Property) -> None:
        words, hint = node.words, "It goes: `state int [Player coins]`, or `trait bool [Player p rich] = p.coins > 9`."
        kinds = [self.types.get(word.name) for word in words]
        owners = {at: kind for at, kind in enumerate(kinds) if isinstance(kind, Entity)}
        plain = [at for at in range(len(words)) if at not in owners]
        loose = [at for at in plain if at - 1 not in owners]
        if not owners or len(loose) > 1:
            entities = [name for name, kind in self.types.items() if isinstance(kind, Entity)]
            word = next((words[at] for at in plain if words[at].name[0].isupper()), words[(loose or plain)[0]])
            raise GameError(f"there is no entity `{word.name}`.", word.span, did_you_mean(word.name, entities) or hint)
        if not plain:
            raise GameError("this property has no name.", node.span, hint)
        named_at = (loose or plain)[0]
        names = [words[at + 1] if at + 1 in plain and at + 1 != named_at else None for at in owners]
        name = words[named_at]
        made = Property(name.name, name.span, node.kind, self.type_named(node.stated), list(owners.values()))
        self._add_property(made, names, node.default)

    def _add_property(self, new: Property, names: list[syntax.Name | None], formula: syntax.Node | None) -> None:
        for other in self.properties[new.name]:
            if other.owners == new.owners:
                raise declared_twice(new.name, new.span, None if other in self.given else other.span)
        if formula:
            self.formulas[new] = names, formula
        elif new.kind == "trait":
            raise GameError(f"the trait `{new.name}` needs a formula.", new.span, "Add `=` and an expression.")
        elif new.kind == "fixed" and (len(new.owners) > 1 or new.owners[0] in (self.player, self.game)):
            hint = "Add `=` and a default, or make it `state`."
            raise GameError(f"nothing can give `{new.name}` its fixed value.", new.span, hint)
        self.properties[new.name].append(new)
        if len(new.owners) == 1:
            self.properties_of[new.owners[0]].append(new)
