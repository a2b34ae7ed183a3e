"""The typed tree: what the checker hands to the compiler, with every name and overload settled."""

from dataclasses import dataclass, field

from adventure.engines.toolkit.source import Span
from adventure.gnomish.checking.scopes import Symbol
from adventure.gnomish.checking.signatures import Method
from adventure.gnomish.checking.types import Bindings, Type


@dataclass(slots=True)
class Node:
    span: Span
    type: Type


@dataclass(slots=True)
class Constant(Node):
    value: object


@dataclass(slots=True)
class TypeValue(Node):
    denotes: Type


@dataclass(slots=True)
class Read(Node):
    symbol: Symbol
    # Members of other enums that have the same name, for the context to choose among.
    namesakes: list["Read"] = field(default_factory=list)


@dataclass(slots=True)
class Assign(Node):
    symbol: Symbol
    value: Node


@dataclass(slots=True)
class Declare(Node):
    """`let` or `def`, in a block or in a Room or the World, as the symbol says."""

    symbol: Symbol
    value: Node


@dataclass(slots=True)
class Seal(Node):
    value: Node
    better: str


@dataclass(slots=True)
class Body(Node):
    expressions: list[Node]


@dataclass(slots=True)
class Text(Node):
    parts: list[Node]


@dataclass(slots=True)
class Show(Node):
    """A value as `${}` prints it. If this node's type is a List, each of the value's elements."""

    value: Node
    printers: list[Node]


@dataclass(slots=True)
class Function(Node):
    """A block literal that is used as a value, or one top-level expression."""

    parameters: list[tuple[Symbol, Node | None]]
    body: Node
    # What it takes from outside, by the names that it uses.
    bound: list[tuple[str, Symbol]]
    # Where it first uses each variable whose redefinition would invalidate it.
    relies_on: dict[Symbol, Span]
    # Its own variables that inner blocks use.
    shared: set[Symbol]
    outer_unbound: tuple[Type, ...]
    uses_types: bool


@dataclass(slots=True)
class Specialise(Node):
    block: Node
    bindings: Bindings


@dataclass(slots=True)
class CallBlock(Node):
    block: Node
    arguments: list[Node]


@dataclass(slots=True)
class CallMethod(Node):
    method: Method
    arguments: list[Node]


@dataclass(slots=True)
class Wrap(Node):
    """`some(value)`."""

    value: Node


@dataclass(slots=True)
class If(Node):
    arms: list[tuple[Node, Node]]
    otherwise: Node


@dataclass(slots=True)
class While(Node):
    condition: Node
    body: Node
