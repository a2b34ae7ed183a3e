"""Blocks as values, and the scripts that they were written in."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import compress
from typing import Any

from adventure.engines.toolkit.source import Source, Span
from adventure.gnomish.checking.scopes import Home, Variable
from adventure.gnomish.checking.types import Bindings, Type, bound_block, substitute
from adventure.gnomish.stored import Stored, stored

# Passed in place of an argument, to leave that parameter at its default.
DEFAULT = object()


@stored("script")
class Script(Stored):
    source: Source
    # The id of whoever sent it.
    author: str = ""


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


@stored("block")
class Block(Stored):
    """Run it as `block.run(depth, *arguments)`, where depth counts the calls in progress, this one included."""

    site: Site
    types: Bindings
    bound: tuple[Variable, ...]
    run: Callable[..., Any]

    def __init__(self, site: Site, types: Bindings, bound: tuple[Variable, ...]) -> None:
        self.site = site
        self.types = types
        self.bound = bound
        self.run = site.make(types, *bound)

    @property
    def type(self) -> Type:
        return bound_block(self.site.type, self.types)

    def relies_on(self, variable: Variable) -> bool:
        """Would redefining the variable put this block out of order?"""
        return variable in compress(self.bound, self.site.relied_on)

    def specialised(self, bindings: Bindings, around: Bindings | None = None) -> "Block":
        """This block with its unbound types bound. *around* binds those of the caller."""
        if not self.site.uses_types:
            return self
        known = {unbound: substitute(bound, around or {}) for unbound, bound in bindings.items()}
        return Block(self.site, self.types | known, self.bound)
