"""The syntax tree: a script as it was written."""

from dataclasses import dataclass

from adventure.engines.toolkit.source import Span

LARGEST_INT = 2**63 - 1


@dataclass(slots=True)
class Node:
    span: Span


@dataclass(slots=True)
class Literal(Node):
    value: int | float | str | None


@dataclass(slots=True)
class Member(Node):
    """`[red]`, or `true`."""

    name: str


@dataclass(slots=True)
class Unbound(Node):
    """`'A`."""

    name: str


@dataclass(slots=True)
class Name(Node):
    name: str
    scope: str | None = None  # "world" in `world@x`

    @property
    def prefix(self) -> str:
        return f"{self.scope}@" if self.scope else ""


@dataclass(slots=True)
class Text(Node):
    """A string with `${}` in it."""

    parts: list[Node]


@dataclass(slots=True)
class Parameter(Node):
    name: str
    type: Node | None
    default: Node | None


@dataclass(slots=True)
class Body(Node):
    expressions: list[Node]


@dataclass(slots=True)
class Block(Node):
    parameters: list[Parameter]
    body: Body


@dataclass(slots=True)
class Call(Node):
    """`f(a, b)`, `a.f(b)` or `a + b`. A receiver is the first of the arguments."""

    function: Name
    arguments: list[Node]
    form: str  # "function", "method" or "operator"


@dataclass(slots=True)
class If(Node):
    """An `else if` chain is one node, with an arm for each condition."""

    arms: list[tuple[Block, Block]]
    otherwise: Block | None


@dataclass(slots=True)
class While(Node):
    condition: Block
    body: Block


@dataclass(slots=True)
class Let(Node):
    name: Name
    type: Node | None
    value: Node


@dataclass(slots=True)
class Def(Node):
    name: Name
    result: Node | None
    block: Block


@dataclass(slots=True)
class Assignment(Node):
    name: Name
    value: Node


@dataclass(slots=True)
class PropertyAssignment(Node):
    """`box.name = …`, which is an error."""

    receiver: Node
    name: Name
