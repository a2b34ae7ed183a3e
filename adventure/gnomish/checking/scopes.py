"""Variables, and the Room and World scopes that hold them.

Three kinds of name share a scope, each filed under a key that reads as it is used:
`torches` for a variable, `double()` for a function and `[red]` for an enum's member.
"""

from dataclasses import dataclass, field
from typing import Any, Protocol

from adventure.gnomish.checking.types import Type
from adventure.gnomish.stored import Part, Stored, stored


@dataclass(eq=False, slots=True)
class Symbol(Part):
    """What the checker knows of a variable."""

    key: str
    type: Type
    # "world" or "room". A block's own variables have neither.
    scope: str | None = None
    # Declared from inside a block, so it can be named before it has a value.
    late: bool = False
    # The type that it holds, if it was given a type expression.
    denotes: Type | None = None
    used_as_type: bool = False
    reassigned: bool = False

    @property
    def is_function(self) -> bool:
        return self.key.endswith("()")


@stored("variable")
class Variable(Stored):
    """A Room or World variable, or a block's variable that an inner block uses."""

    symbol: Symbol
    value: Any = None
    has_value: bool = True
    redefined_at: str | None = None


@stored("scope")
class Scope(Stored):
    # Only a function's overloads, and the members of different enums, share a key. The newest is first.
    names: dict[str, list[Variable]] = field(default_factory=dict)

    def declare(self, variable: Variable) -> list[Variable]:
        """Add a variable, and return those that it replaces."""
        key = variable.symbol.key
        others = [other for other in self.names.get(key, ()) if other is not variable]
        replaced = [other for other in others if clash(other.symbol, variable.symbol)]
        self.names[key] = [variable, *(other for other in others if other not in replaced)]
        return replaced

    def remove_members(self, enum: Type) -> list[Variable]:
        """Take out an enum's members, and return them."""
        removed = []
        for key in (f"[{member}]" for member in enum.members):
            removed += [variable for variable in self.names.get(key, ()) if variable.symbol.type == enum]
            self.names[key] = [variable for variable in self.names.get(key, ()) if variable not in removed]
            if not self.names[key]:
                del self.names[key]
        return removed


def clash(one: Symbol, other: Symbol) -> bool:
    """Can two symbols with the same key not stand side by side?"""
    if one.is_function:
        return _shape(one.type) == _shape(other.type)
    return not one.key.startswith("[") or one.type.name == other.type.name


def _shape(block: Type) -> list[object]:
    """A block's parameter types, whatever it calls the unbound ones."""
    parts = [part for parameter in block.parameters for part in parameter.parts()]
    return [block.unbound.index(part) if part in block.unbound else (part.name, part.members) for part in parts]


class Home(Protocol):
    """The World or a Room, as far as the language knows them."""

    @property
    def scope(self) -> Scope: ...
