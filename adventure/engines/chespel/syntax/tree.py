"""A program as it is written."""

from dataclasses import dataclass

from adventure.engines.toolkit.source import Span


@dataclass
class Node:
    span: Span


class Number(Node):
    pass


class String(Node):
    pass


class Name(Node):
    pass


@dataclass
class Call(Node):
    """`f(x, y)` and `x.f(y)` alike."""

    name: Span
    arguments: list[Node]


@dataclass
class Operation(Node):
    sign: Span
    operands: list[Node]


@dataclass
class List(Node):
    elements: list[Node]


@dataclass
class Score(Node):
    amount: Node
    justification: Node | None


@dataclass
class Let(Node):
    """Its span is its name."""

    value: Node


@dataclass
class If(Node):
    condition: Node
    body: list[Node]


@dataclass
class Loop(Node):
    """Its span is the word `piece` or `cell`."""

    names: list[Span]
    conditions: list[Node]
    body: list[Node]


@dataclass
class Rule(Node):
    """Its span is its name."""

    is_symmetric: bool
    body: list[Node]


@dataclass
class Setting(Node):
    """Its span is its name."""

    value: Span


@dataclass
class Reply(Node):
    """Its span is the position that it answers."""

    destination: Span


@dataclass
class Module(Node):
    """Its span is its name."""

    parts: list[Node]
