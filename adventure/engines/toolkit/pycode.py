"""Building Python `ast` nodes from templates.

A template is Python that a compiler's author wrote. Its capitalised names are holes, filled with
nodes, so a user's text can enter only as a `constant` and is never read as Python.

Python's positions are borrowed: a node's first and last "line" are the offsets of the span that it
came from. `Sandbox` reads them back from a traceback.
"""

import ast
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, TypeVar

from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Span

# A string renames the hole. A sequence is spliced into the arguments, elements or body around it.
Filling = str | ast.expr | Sequence[ast.expr] | Sequence[ast.stmt]
Node = TypeVar("Node", bound=ast.AST)


def expression(template: str, span: Span, **holes: Filling) -> ast.expr:
    """An expression from a template, with its holes filled."""
    node: ast.expr = _fill(_parsed(template)[0].value, span, holes)
    return node


def statements(template: str, span: Span, **holes: Filling) -> list[ast.stmt]:
    """Statements from a template, with its holes filled."""
    nodes: list[ast.stmt] = _fill(_parsed(template), span, holes)
    return nodes


def constant(value: str | float | tuple[Any, ...] | None, span: Span) -> ast.expr:
    """A literal. This is the only way in for a user's text."""
    return _placed(ast.Constant(value), span)  # type: ignore[arg-type]


def entering(depth: str, limits: Limits, span: Span) -> list[ast.stmt]:
    """What a game's function does first: check the parameter that counts its *depth* of calls, and take a step."""
    template = "if DEPTH > MOST: raise budget.too_deep()\nfor _ in steps: break"
    return statements(template, span, DEPTH=depth, MOST=constant(limits.call_depth, span))


def function(name: str, parameters: Mapping[str, ast.expr | None], body: list[ast.stmt], span: Span) -> ast.stmt:
    """Define a function. *parameters* maps each name to its default, if it has one."""
    (node,) = statements("def run(): BODY", span, BODY=body)
    assert isinstance(node, ast.FunctionDef)
    node.name = name
    node.args.args = [_placed(ast.arg(parameter), span) for parameter in parameters]
    node.args.defaults = [default for default in parameters.values() if default]
    return node


@lru_cache(maxsize=4096)
def _parsed(template: str) -> Any:
    return ast.parse(template).body


def _placed(node: Node, span: Span) -> Node:
    vars(node).update(lineno=span.start + 1, end_lineno=span.end + 1, col_offset=0, end_col_offset=0)
    return node


def _fill(node: Any, span: Span, holes: Mapping[str, Any]) -> Any:
    kind = type(node)
    if kind is list:
        filled: list[Any] = []
        for child in node:
            made = _fill(child, span, holes)
            filled += made if isinstance(made, list) else [made]
        if node and not filled and isinstance(node[0], ast.stmt):
            return [_placed(ast.Pass(), span)]
        return filled
    if kind is ast.Name and node.id in holes:
        filling = holes[node.id]
        return _placed(ast.Name(filling, node.ctx), span) if isinstance(filling, str) else filling
    if kind is ast.Expr and isinstance(node.value, ast.Name) and isinstance(holes.get(node.value.id), list):
        return holes[node.value.id]
    if not isinstance(node, ast.AST) or not node._fields:
        return node
    copy = kind(*[_fill(getattr(node, field, None), span, holes) for field in node._fields])
    if kind is ast.Attribute:
        # Python puts a fault in an attribute that spans "lines" at the last of them, where the caret is wrong.
        return _placed(copy, Span(span.source, span.start, span.start))
    return _placed(copy, span) if node._attributes else copy
