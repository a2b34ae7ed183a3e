"""Lowering `if`, loops and jumps to Python, for every compiler. Each round of a loop takes a step of the budget."""

import ast
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from adventure.engines.toolkit.pycode import Filling, statements
from adventure.engines.toolkit.source import Span

Lines = list[ast.stmt]


class Emitter:
    """The base of a compiler whose expressions may need statements before them: it collects the statements."""

    def __init__(self) -> None:
        self.lines: Lines = []

    def emit(self, template: str, span: Span, **holes: Filling) -> None:
        """Add the statements of a template."""
        self.lines += statements(template, span, **holes)

    @contextmanager
    def apart(self) -> Iterator[Lines]:
        """Collect the statements written inside, for a branch or a loop."""
        around, self.lines = self.lines, []
        yield self.lines
        self.lines = around


def branch(test: ast.expr, then: Lines, otherwise: Lines, span: Span) -> ast.If:
    """An `if`. Either side may be empty."""
    (node,) = statements("if TEST: THEN", span, TEST=test, THEN=then)
    assert isinstance(node, ast.If)
    node.orelse = otherwise
    return node


def branches(arms: Sequence[tuple[ast.expr, Lines, Span]], otherwise: Lines) -> Lines:
    """A chain of `if` and `else if`."""
    for test, then, span in reversed(arms):
        otherwise = [branch(test, then, otherwise, span)]
    return otherwise


def leave_unless(test: ast.expr, span: Span) -> Lines:
    """A loop's condition, as a statement of its body."""
    return statements("if not TEST: break", span, TEST=test)


def loop(body: Lines, span: Span) -> Lines:
    """Repeat the body until it breaks out."""
    return statements("for _ in steps: BODY", span, BODY=body)


def while_loop(test: ast.expr, body: Lines, span: Span) -> Lines:
    """Repeat the body for as long as the test holds."""
    return loop(leave_unless(test, span) + body, span)


def for_each(variable: str, items: ast.expr, body: Lines, span: Span) -> Lines:
    """Run the body with the variable set to each item. The sandbox's helpers must include `next`."""
    return statements("for V in ITEMS:\n next(steps)\n BODY", span, V=variable, ITEMS=items, BODY=body)


def breakable(body: Lines, span: Span) -> Lines:
    """Run the body once, so that `break` jumps to its end."""
    return statements("while True:\n BODY\n break", span, BODY=body)


def returning(value: ast.expr, span: Span) -> Lines:
    """A `return`."""
    return statements("return VALUE", span, VALUE=value)
