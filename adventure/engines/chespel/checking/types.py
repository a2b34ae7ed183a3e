"""Chespel's types."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Type:
    name: str
    element: "Type | None" = None

    def __str__(self) -> str:
        if self.element == NOTHING:
            return "an empty list"
        return f"a list of {self.element.plural}" if self.element else f"a {self.name}"

    @property
    def plural(self) -> str:
        return f"lists of {self.element.plural}" if self.element and self.element != NOTHING else f"{self.name}s"


BOOL, NUM, STRING, ROW, COL, CELL, PLAYER, TYPE, PIECE = map(
    Type, ("bool", "num", "string", "row", "col", "cell", "player", "type", "piece")
)
# What `[]` is a list of.
NOTHING = Type("value")
# For what the compiler works with and a program never sees: the position, masks and hashes.
WORD = Type("word")


def list_of(element: Type) -> Type:
    """The type of a list of these."""
    return Type("list", element)


def common(one: Type, other: Type) -> Type | None:
    """The type that can stand for both, if there is one."""
    if one == other or NOTHING in (one, other):
        return other if one == NOTHING else one
    if {one, other} == {ROW, NUM}:
        return NUM
    element = one.element and other.element and common(one.element, other.element)
    return list_of(element) if element else None
