"""Types, and what classes are made of."""

from dataclasses import dataclass, field

from adventure.engines.tgdl.syntax import tree as syntax
from adventure.engines.toolkit.source import Span
from adventure.engines.toolkit.wording import with_article


@dataclass(frozen=True)
class Primitive:
    name: str


NUMBER, STRING, BOOL, PLAYER = map(Primitive, ("number", "string", "bool", "player"))
NULL, NOTHING = Primitive("null"), Primitive("nothing")
# What `turn.active()` gives: the turn's name, but in arithmetic the active player.
TURN = Primitive("turn")
# What a built-in takes when any value will do.
ANYTHING = Primitive("value")


@dataclass(frozen=True)
class Collection:
    # "List", "Table" or "Stack".
    kind: str
    element: "Type"

    @property
    def name(self) -> str:
        return f"{self.kind}<{self.element.name}>"


@dataclass(eq=False)
class Variable:
    name: str
    type: "Type"
    span: Span | None = None
    # It holds the answer to an input that is not announced.
    is_secret: bool = False


@dataclass(eq=False)
class Attribute:
    type: "Type"
    # Its name in Python, which is never the designer's.
    slot: str
    is_writable: bool = True
    # None for one that is built in.
    written: syntax.Declaration | None = None


@dataclass(eq=False)
class Routine:
    """A function or an action. An override shares its slot and its variables with the original."""

    written: syntax.Routine
    holder: "Class | None"
    slot: str
    returns: "Type"
    # What a caller gives, and those of them that it may leave out.
    arguments: list[Variable]
    defaulted: set[Variable]
    # What a player gives, or is found automatically.
    inputs: list[Variable]
    events: list["Class"]
    overridden: "Routine | None" = None

    @property
    def is_plain(self) -> bool:
        """Is calling it just running its effect?"""
        return not self.written.is_action and not self.inputs


@dataclass(eq=False)
class Class:
    name: str
    # The keyword that declares it: "class", "interactable", "stack", "board", "tile", "connection" or "event".
    kind: str
    base: "Class | None" = None
    visibility: str = "local"
    members: dict[str, Attribute | Routine] = field(default_factory=dict)
    # For a deck: what it holds.
    card: "Class | None" = None
    written: syntax.Class | None = None
    # For a special kind whose base is a plain class: the built-in class of that kind.
    root: "Class | None" = None

    def lineage(self) -> list["Class"]:
        """Itself, its base, and so on, up to the class of every object."""
        found, roots = [self], []
        while (last := found[-1]).base:
            found.append(last.base)
            if last.root:
                roots.append(last.root)
        return [*found[:-1], *roots, found[-1]]

    def member(self, name: str) -> Attribute | Routine | None:
        """Its own member of that name, or the nearest base's."""
        return next((ancestor.members[name] for ancestor in self.lineage() if name in ancestor.members), None)


Type = Primitive | Collection | Class


def is_a(given: Type, wanted: Type) -> bool:
    """Can a value of one type stand for the other just as it is?"""
    if isinstance(given, Collection) and isinstance(wanted, Collection):
        return given.kind == wanted.kind and is_a(given.element, wanted.element)
    if isinstance(given, Class):
        return wanted in given.lineage()
    return given in (wanted, NULL)


def is_kind(given: Type, kind: str) -> bool:
    """Is it a class or a collection that is declared with this word?"""
    return not isinstance(given, Primitive) and given.kind == kind


def described(kind: Type) -> str:
    """As it is named in a sentence."""
    return kind.name if kind in (NULL, NOTHING) else with_article(kind.name)
