"""A program as it is written."""

from __future__ import annotations

from dataclasses import dataclass, field

from adventure.engines.toolkit.source import Source, Span


@dataclass(eq=False)
class Node:
    span: Span


@dataclass(eq=False)
class Name(Node):
    name: str


# Types


@dataclass(eq=False)
class NamedType(Node):
    path: list[Name]
    arguments: list[Node]


@dataclass(eq=False)
class VoidType(Node):
    pass


@dataclass(eq=False)
class ArrayType(Node):
    element: Node


@dataclass(eq=False)
class OptionalType(Node):
    inner: Node


@dataclass(eq=False)
class CombinedType(Node):
    sign: str
    left: Node
    right: Node


@dataclass(eq=False)
class FunctionType(Node):
    parameters: list[Node]
    result: Node


# Declarations. The span of each is that of its name.


@dataclass(eq=False)
class Declaration(Node):
    name: str
    modifiers: dict[str, Span] = field(default_factory=dict, kw_only=True)

    @property
    def visibility(self) -> str:
        return next((word for word in ("private", "restricted") if word in self.modifiers), "public")


@dataclass(eq=False)
class Assignable(Declaration):
    """The two facts are filled in by survey.py."""

    is_reassigned: bool = field(default=False, kw_only=True)
    is_assigned_by_nested: bool = field(default=False, kw_only=True)


@dataclass(eq=False)
class Variable(Assignable):
    """Also a parameter."""

    type: Node | None
    value: Node | None = None


@dataclass(eq=False)
class TypeParameter(Name):
    bound: Node | None


@dataclass(eq=False)
class Property(Assignable):
    """Also a function or a switch function, which are short for a property with that value."""

    type: Node | None
    value: Node | None
    is_function: bool = False


@dataclass(eq=False)
class Constructor(Declaration):
    """A template's own has no name."""

    cases: list[Function]
    is_switch: bool


@dataclass(eq=False)
class Namespace(Declaration):
    members: list[Declaration]


@dataclass(eq=False)
class Alias(Declaration):
    type_parameters: list[TypeParameter]
    type: Node


@dataclass(eq=False)
class Contract(Declaration):
    """Also a template, and with no name a contract type, a switch function type or an object literal."""

    kind: str
    type_parameters: list[TypeParameter]
    extends: list[Node]
    members: list[Declaration]


@dataclass(eq=False)
class Import(Node):
    path: list[Name]
    everything: bool


@dataclass(eq=False)
class File:
    source: Source
    imports: list[Import]
    members: list[Declaration]
    # Every one in the file, however deep.
    contracts: list[Contract]


# Expressions


@dataclass(eq=False)
class Literal(Node):
    text: str


@dataclass(eq=False)
class Array(Node):
    elements: list[Node]


@dataclass(eq=False)
class Function(Node):
    name: str
    type_parameters: list[TypeParameter]
    parameters: list[Variable]
    result: Node | None
    # A block or an expression. A partial function has none.
    body: Node | None


@dataclass(eq=False)
class Cases(Node):
    """A switch function. Written as `{ x -> …, y -> … }`, its cases have no names."""

    cases: list[Function]


@dataclass(eq=False)
class Access(Node):
    owner: Node
    name: Name


@dataclass(eq=False)
class Call(Node):
    callee: Node
    type_arguments: list[Node]
    arguments: list[Node]


@dataclass(eq=False)
class New(Node):
    constructor: NamedType
    arguments: list[Node]
    completion: Contract | None


@dataclass(eq=False)
class Index(Node):
    owner: Node
    position: Node


@dataclass(eq=False)
class Unary(Node):
    sign: str
    operand: Node


@dataclass(eq=False)
class Binary(Node):
    sign: str
    left: Node
    right: Node


@dataclass(eq=False)
class Assignment(Node):
    # "" for a plain one, `+` for `+=`, or `++`, which has no value.
    sign: str
    target: Node
    value: Node | None
    gives_old: bool


@dataclass(eq=False)
class Ternary(Node):
    condition: Node
    then: Node
    otherwise: Node


@dataclass(eq=False)
class Satisfies(Node):
    value: Node
    type: Node


@dataclass(eq=False)
class Cast(Node):
    type: Node
    value: Node


# Statements


@dataclass(eq=False)
class Block(Node):
    statements: list[Node]


@dataclass(eq=False)
class Variables(Node):
    variables: list[Variable]


@dataclass(eq=False)
class Evaluate(Node):
    expressions: list[Node]


@dataclass(eq=False)
class If(Node):
    condition: Node
    then: Node
    otherwise: Node | None


@dataclass(eq=False)
class Region(Node):
    """A statement that may be entered again, or left at any point."""

    # The names from outside it that it assigns, filled in by survey.py.
    assigns: frozenset[str] = field(default=frozenset(), kw_only=True)


@dataclass(eq=False)
class Loop(Region):
    start: Node | None
    condition: Node | None
    update: Node | None
    body: Node
    tests_first: bool = True


@dataclass(eq=False)
class ForIn(Region):
    variable: Variable
    items: Node
    body: Node


@dataclass(eq=False)
class Arm(Node):
    value: Node | None
    body: Block


@dataclass(eq=False)
class Switch(Node):
    subject: Node
    arms: list[Arm]


@dataclass(eq=False)
class Jump(Node):
    word: str
    label: str


@dataclass(eq=False)
class Return(Node):
    value: Node | None


@dataclass(eq=False)
class Throw(Node):
    value: Node


@dataclass(eq=False)
class Catch(Node):
    variable: Variable
    body: Block


@dataclass(eq=False)
class Try(Region):
    body: Block
    catches: list[Catch]
    final: Block | None


@dataclass(eq=False)
class Labelled(Node):
    label: str
    body: Node


@dataclass(eq=False)
class Delegate(Node):
    constructor: NamedType
    arguments: list[Node]
    name: Name | None


def is_empty_array(node: object) -> bool:
    """Is it `[]`, whose type must come from elsewhere?"""
    return isinstance(node, Array) and not node.elements


def children(node: Node) -> list[Node]:
    """The nodes directly inside it, in order."""
    found: list[Node] = []
    for part in vars(node).values():
        if isinstance(part, Node):
            found.append(part)
        elif isinstance(part, list):
            found += part
    return found
