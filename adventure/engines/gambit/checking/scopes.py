"""What the checker knows at one point of one routine: its variables, what is narrowed, and what it may do."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from adventure.engines.gambit.checking import typed, types
from adventure.engines.gambit.checking.typed import Expression, Needs, Routine, Variable
from adventure.engines.gambit.checking.types import Type
from adventure.engines.gambit.syntax import tree as syntax
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.source import Span

if TYPE_CHECKING:
    from adventure.engines.gambit.checking.checker import Checker

# Something that can be narrowed, as the parts that it depends on: `p.card` is ("$p", "card"). When any of those
# parts is changed, through whatever name, the narrowing is forgotten.
Path = tuple[str, ...]
Known = dict[Path, Type]
ANY_LIST, ANY_TRAIT = "[]", "(trait)"


@dataclass
class Flow:
    variables: dict[str, Variable] = field(default_factory=dict)
    known: Known = field(default_factory=dict)
    is_reached: bool = True

    def knowing(self, known: Known) -> Flow:
        """A copy in which this is what is known."""
        return Flow(dict(self.variables), dict(known), self.is_reached)


def known_either_way(one: Known, other: Known) -> Known:
    """What is still known where two branches meet."""
    return {path: types.union([type, other[path]]) for path, type in one.items() if path in other}


def joined(flows: list[Flow]) -> Flow:
    """Where several ways meet. A variable lives on if it has a value on all of them."""
    reached = [flow for flow in flows if flow.is_reached]
    if not reached:
        return Flow(flows[0].variables, {}, is_reached=False)
    variables, known = reached[0].variables, reached[0].known
    for flow in reached[1:]:
        variables = {
            name: _merged(known, flow.variables[name]) for name, known in variables.items() if name in flow.variables
        }
        known = known_either_way(known, flow.known)
    return Flow(variables, known)


def _merged(one: Variable, other: Variable) -> Variable:
    if one is other:
        return one
    type = types.union([one.type, other.type])
    is_constant = one.is_constant or other.is_constant
    merged = Variable(one.name, type, one.span, is_constant, is_plain=True, is_open=one.is_open and other.is_open)
    merged.was_optional = one.was_optional or other.was_optional
    return merged


def path_of(value: Expression) -> Path | None:
    """A key for the place that an expression reads, if it is one whose type can be narrowed."""
    match value:
        case typed.Local():
            return (f"${value.variable.name}",)
        case typed.Constant(value=int()):
            return (str(value.value),)
        case typed.Global():
            return (f"::{value.formula.name}",)
        case typed.Operation(name="game"):
            return ("::game",)
        case typed.Operation(name="item"):
            return _path_through(value.operands, ANY_LIST)
        case typed.Field():
            return _path_through([value.record], f".{value.place}")
        case typed.Read(property=property):
            is_worked_out = property.kind == "trait" or (property.formula is not None and len(value.owners) > 1)
            return _path_through(value.owners, *([ANY_TRAIT] if is_worked_out else []), property.name)
    return None


def _path_through(values: list[Expression], *last: str) -> Path | None:
    paths = [path_of(value) for value in values]
    return None if None in paths else (*(part for path in paths for part in path or ()), *last)


class Scope:
    def __init__(self, checker: Checker, routine: Routine, pure_as: str) -> None:
        self.checker = checker
        self.declared = checker.declared
        self.routine = routine
        self.flow = Flow()
        # What must be pure here, as in "a function", or "" where effects are allowed.
        self.pure_as = pure_as
        self.in_lambda = False
        self.effects = 0
        self.changes: set[str] = set()
        self.needs = Needs.NOTHING
        self.returns: list[typed.Jump] = []
        # The type of a notation or a constant, which is stated.
        self.must_return: Type | None = None
        # For each loop around this point, the flows that break out of it.
        self.breaks: list[list[Flow]] = []
        self.nesting = 0
        self.depth = 0
        self.ever_declared: set[str] = set()

    def declare(self, name: syntax.Name, type: Type, is_plain: bool = False) -> Variable:
        """A new variable. Raises GameError if the name is a type's or `game`."""
        if name.name == "game" or name.name in self.declared.types:
            what = "the game" if name.name == "game" else "a type"
            raise GameError(f"`{name.name}` is {what}, so it cannot be a variable.", name.span, "Choose another name.")
        self.flow.variables[name.name] = variable = Variable(name.name, type, name.span, is_plain=is_plain)
        self.ever_declared.add(name.name)
        self.forget({f"${name.name}"})
        return variable

    def narrowed(self, value: Expression) -> Expression:
        """The expression, with the narrower type that a test has shown it to have."""
        if self.flow.known and (path := path_of(value)) and path in self.flow.known:
            value.declared, value.type = value.type, self.flow.known[path]
        return value

    def knowing(self, value: Expression, type: Type) -> Known:
        """What would be known if the value were found to have this type."""
        path = path_of(value)
        return self.flow.known | {path: type} if path and type != value.type else dict(self.flow.known)

    def forget(self, parts: Iterable[str]) -> None:
        """Drop what is known of any place that involves these."""
        gone = set(parts)
        self.flow.known = {path: type for path, type in self.flow.known.items() if gone.isdisjoint(path)}

    def change(self, parts: Iterable[str]) -> None:
        """Note that these are changed, here and for the routine's callers."""
        self.effects += 1
        self.changes.update(parts)
        self.forget(parts)

    def effect(self, span: Span, doing: str) -> None:
        """Note something that pure code cannot do."""
        if self.pure_as:
            hint = "Leave out `fn` to make it a procedure." if self.pure_as == "a function" else "Do it in a procedure."
            raise GameError(f"{self.pure_as} cannot {doing}.", span, hint)
        self.needs |= Needs.STATE
        self.effects += 1

    def uses(self, routine: Routine) -> None:
        """This routine needs whatever one that it calls needs."""
        self.needs |= routine.needs

    @contextmanager
    def lambda_of(self, operator: str) -> Iterator[None]:
        """Inside this is the body of a `filter`, a `map` or the like, which may change nothing."""
        before = self.flow, self.pure_as, self.in_lambda
        self.flow, self.pure_as, self.in_lambda = self.flow.knowing(self.flow.known), f"`{operator}`", True
        yield
        self.flow, self.pure_as, self.in_lambda = before
