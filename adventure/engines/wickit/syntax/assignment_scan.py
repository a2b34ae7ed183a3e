"""One pass over a file, which notes who assigns each local: narrowing must know that before it gets there."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import too_deeply_nested
from adventure.engines.wickit.syntax import tree as syntax

# `a + b + …` and `else if` make a tree deep with no brackets, so they may go this many times deeper.
_CHAIN_ALLOWANCE = 5
# What these assign is assigned out of the flow of the function around them.
_NESTED = (syntax.Function, syntax.Contract, syntax.Namespace)
_SCOPES = (*_NESTED, syntax.Block, syntax.Region, syntax.Catch)


@dataclass
class _Assigned:
    anywhere: set[str] = field(default_factory=set)
    by_nested: set[str] = field(default_factory=set)

    def add(self, other: "_Assigned") -> None:
        self.anywhere |= other.anywhere
        self.by_nested |= other.by_nested

    def claim(self, declared: syntax.Assignable) -> None:
        declared.is_reassigned = declared.name in self.anywhere
        declared.is_assigned_by_nested = declared.name in self.by_nested
        self.anywhere.discard(declared.name)
        self.by_nested.discard(declared.name)


def scan_assignments(members: Sequence[syntax.Node], budget: Budget) -> list[syntax.Contract]:
    """Fill in each `Assignable` and `Region`, refuse a tree that is too deep, and return the contracts that it met."""
    contracts: list[syntax.Contract] = []
    deepest = budget.limits.nesting * _CHAIN_ALLOWANCE

    def visit(node: syntax.Node, outer: _Assigned, depth: int) -> None:
        if depth > deepest:
            raise too_deeply_nested(node.span)
        depth += 1
        if isinstance(node, syntax.Assignment) and isinstance(node.target, syntax.Name):
            outer.anywhere.add(node.target.name)
        if isinstance(node, syntax.Variables):
            for variable in reversed(node.variables):
                outer.claim(variable)
                visit(variable, outer, depth)
        elif isinstance(node, _SCOPES):
            outer.add(scoped(node, depth))
        elif isinstance(node, syntax.If | syntax.Labelled):
            for child in syntax.children(node):
                visit(child, inner := _Assigned(), depth)
                outer.add(inner)
        else:
            for child in syntax.children(node):
                visit(child, outer, depth)

    def scoped(node: syntax.Node, depth: int) -> _Assigned:
        inner = _Assigned()
        budget.check()
        # Backwards, so that when a declaration is reached all of its scope has been seen.
        for child in reversed(syntax.children(node)):
            if isinstance(child, syntax.Variable):
                if isinstance(node, syntax.ForIn):
                    visit(node.items, before := _Assigned(), depth)
                inner.claim(child)
                if isinstance(node, syntax.ForIn):
                    inner.add(before)
            if isinstance(node, syntax.Loop) and child is node.body:
                visit(child, body := _Assigned(), depth)
                inner.add(body)
            elif not (isinstance(node, syntax.ForIn) and child is node.items):
                if isinstance(node, syntax.Loop) and child is node.start:
                    node.assigns = frozenset(inner.anywhere)
                visit(child, inner, depth)
        if isinstance(node, syntax.Region):
            node.assigns |= inner.anywhere
        if isinstance(node, syntax.Contract):
            contracts.append(node)
        if isinstance(node, _NESTED):
            inner.by_nested |= inner.anywhere
        return inner

    for member in members:
        visit(member, _Assigned(), 0)
    return contracts
