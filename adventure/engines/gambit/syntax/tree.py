"""The syntax tree: a program as it was written."""

from dataclasses import dataclass

from adventure.engines.toolkit.source import Span

# Arithmetic on numbers of this size takes no longer than a step.
MOST_DIGITS = 100
# What may follow `choose`, to say who sees what.
MANNERS = "secretly", "privately", "by ballot", "anonymously"


@dataclass(eq=False)
class Node:
    span: Span


@dataclass(eq=False)
class Literal(Node):
    value: bool | int | float | str | None


@dataclass(eq=False)
class Name(Node):
    name: str


@dataclass(eq=False)
class Notated(Node):
    """`'RRG`."""

    text: str


@dataclass(eq=False)
class ListOf(Node):
    items: list[Node]


@dataclass(eq=False)
class Group(Node):
    """`(checker, square)`."""

    items: list[Node]


@dataclass(eq=False)
class Named(Node):
    """`suit: HEART`, in a selector or a call."""

    name: Name
    value: Node


@dataclass(eq=False)
class Selector(Node):
    entity: Name
    tests: list[Node]


@dataclass(eq=False)
class Dot(Node):
    owner: Node
    name: Name


@dataclass(eq=False)
class Index(Node):
    items: Node
    index: Node


@dataclass(eq=False)
class Call(Node):
    callee: Node
    arguments: list[Node]


@dataclass(eq=False)
class Prefixed(Node):
    operator: str
    operand: Node


@dataclass(eq=False)
class Suffixed(Node):
    """`T?`, `T!`, `p wins` or `p loses`."""

    operator: str
    operand: Node


@dataclass(eq=False)
class Operation(Node):
    operator: str
    left: Node
    right: Node


@dataclass(eq=False)
class Each(Node):
    """`filter`, `map` or `sort`."""

    operator: str
    items: Node
    name: Name
    body: Node


@dataclass(eq=False)
class Choice(Node):
    player: Node
    count: Node | None
    manner: str
    prompt: Node
    options: Node
    default: Node | None
    seconds: Node | None


Body = list[Node]


@dataclass(eq=False)
class Arms(Node):
    """A `match`, or with no subject either form of `if`."""

    subject: Node | None
    arms: list[tuple[Node, Body]]
    otherwise: Body | None


@dataclass(eq=False)
class Assignment(Node):
    target: Node
    operator: str
    value: Node | None
    stated: Node | None = None


@dataclass(eq=False)
class Swap(Node):
    one: Node
    other: Node


@dataclass(eq=False)
class For(Node):
    name: Name
    items: Node
    body: Body


@dataclass(eq=False)
class While(Node):
    condition: Node
    body: Body


@dataclass(eq=False)
class Jump(Node):
    """`return`, `break`, `continue` or `draw`."""

    word: str
    value: Node | None = None


@dataclass(eq=False)
class Players(Node):
    count: Node


@dataclass(eq=False)
class Rules(Node):
    text: str


@dataclass(eq=False)
class Field(Node):
    kind: str | None
    stated: Node
    name: Name
    default: Node | None


@dataclass(eq=False)
class Entity(Node):
    name: Name
    fields: list[Field]


@dataclass(eq=False)
class Structure(Node):
    name: Name
    fields: list[Field]


@dataclass(eq=False)
class Enum(Node):
    name: Name
    members: list[Node]


@dataclass(eq=False)
class Property(Node):
    kind: str
    stated: Node
    words: list[Name]
    default: Node | None


@dataclass(eq=False)
class Parameter(Node):
    stated: Node
    name: Name | None


@dataclass(eq=False)
class Routine(Node):
    """Its span is its heading."""

    is_function: bool
    name: Name
    parameters: list[Parameter]
    body: Body


@dataclass(eq=False)
class Notation(Node):
    stated: Node
    pattern: Span
    names: list[Name]
    body: Body
