"""Blocks as values, and the scripts that they were written in."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import compress
from typing import Any

from adventure.engines.toolkit.source import Source, Span
from adventure.gnomish.scopes import Home, Variable
from adventure.gnomish.stored import Stored
from adventure.gnomish.types import Bindings, Type, bound_block, substitute

# Passed in place of an argument, to leave that parameter at its default.
DEFAULT = object()


class Script(Stored):
    __slots__ = ("author", "source")

    def __init__(self, source: Source, author: str = "") -> None:
        self.clean = False
        self.source = source
        # The id of whoever sent it.
        self.author = author


@dataclass(frozen=True)
class Site:
    """One block literal, compiled. Each time the literal is evaluated it gives a new `Block`."""

    script: Script
    span: Span
    home: Home | None
    # The names by which it knows what it bound, and the unbound types of the blocks around it.
    keys: tuple[str, ...]
    outer_unbound: tuple[Type, ...]
    # For each key: does redefining its variable put the block out of order? Not if the block only declares it.
    relied_on: tuple[bool, ...]
    type: Type
    parameter_names: tuple[str, ...]
    uses_types: bool
    # Takes the type bindings and a variable for each key, and returns the Python function.
    make: Callable[..., Callable[..., Any]]


class Block(Stored):
    """Run it as `block.run(depth, *arguments)`, where depth counts the calls in progress, this one included."""

    __slots__ = ("bound", "run", "site", "types")

    def __init__(self, site: Site, types: Bindings, bound: tuple[Variable, ...]) -> None:
        self.clean = False
        self.site = site
        self.types = types
        self.bound = bound
        self.run = site.make(types, *bound)

    @property
    def type(self) -> Type:
        return bound_block(self.site.type, self.types)

    def relies_on(self, variable: Variable) -> bool:
        return variable in compress(self.bound, self.site.relied_on)

    def specialised(self, bindings: Bindings, around: Bindings | None = None) -> "Block":
        """This block with its unbound types bound. *around* binds those of the caller."""
        if not self.site.uses_types:
            return self
        known = {unbound: substitute(bound, around or {}) for unbound, bound in bindings.items()}
        return Block(self.site, self.types | known, self.bound)
