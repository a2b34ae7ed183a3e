"""A file as it was written. A definition's span is its name's."""

from dataclasses import dataclass

from adventure.engines.toolkit.source import Span


@dataclass
class Node:
    span: Span


@dataclass
class Name(Node):
    name: str


@dataclass
class TypeName(Name):
    element: "TypeName | None" = None


# Expressions


@dataclass
class Literal(Node):
    value: float | str | bool | None


@dataclass
class Elements(Node):
    elements: list[Node]


@dataclass
class Unary(Node):
    operator: str
    operand: Node


@dataclass
class Binary(Node):
    left: Node
    operator: Name
    right: Node


@dataclass
class TypeTest(Node):
    value: Node
    type: TypeName
    converts: bool


@dataclass
class Member(Node):
    holder: Node
    name: Name


@dataclass
class Index(Node):
    holder: Node
    key: Node


@dataclass
class Argument:
    name: Name | None
    value: Node


@dataclass
class Call(Node):
    callee: Node
    arguments: list[Argument]


@dataclass
class New(Node):
    type: TypeName
    initials: list[Argument]


# Statements


@dataclass
class Block(Node):
    statements: list[Node]


@dataclass
class Declaration(Name):
    """Of a variable or an attribute."""

    type: TypeName
    value: Node | None


@dataclass
class Assignment(Node):
    target: Node
    # The `+` of `+=`.
    operator: Name | None
    value: Node


@dataclass
class If(Node):
    condition: Node
    then: Node
    otherwise: Node | None


@dataclass
class Loop(Node):
    start: Node | None
    condition: Node | None
    step: Node | None
    body: Node


@dataclass
class Command(Name):
    """`return`, `winner`, `raise`, `break` or `continue`."""

    value: Node | None


@dataclass
class Filter:
    name: Name | None
    body: Block


@dataclass
class Input(Name):
    type: TypeName
    is_optional: bool
    # "secret", "anonymous", "ballot", or nothing.
    secrecy: str
    # "player", "players", "auto" or "function".
    modifier: str
    target: Node | None
    bounds: tuple[Node, Node] | None
    clauses: "Clauses"
    default: Node | None
    filters: list[Filter]


# Definitions


@dataclass
class Tag(Name):
    """A keyword and what follows it, such as `effect { … }`, `prio 3` or `geometry hex;`."""

    content: Node | None


@dataclass
class Trigger(Node):
    event: TypeName
    body: Block | None


@dataclass
class Grid(Node):
    rows: list[list[TypeName]]


@dataclass
class Definition(Name):
    parts: list[Node]

    def tags(self, word: str) -> list[Tag]:
        """Its tags with this word, in order."""
        return [part for part in self.parts if isinstance(part, Tag) and part.name == word]


class Clauses(Definition):
    """`prompt`, `within`, `default` and `picks`, as tags. `default auto` has no content."""


@dataclass
class Routine(Definition):
    is_action: bool
    overrides: bool


@dataclass
class Class(Definition):
    kind: str
    visibility: str | None
    base: TypeName | None
    is_secret: bool


@dataclass
class Group(Definition):
    is_secret: bool


class Turn(Definition):
    pass


class Phase(Definition):
    pass


# Directives


class Game(Name):
    pass


@dataclass
class Rules(Node):
    text: str


@dataclass
class Players(Node):
    fewest: float
    most: float


@dataclass
class Import(Node):
    path: str
    alias: Name | None
