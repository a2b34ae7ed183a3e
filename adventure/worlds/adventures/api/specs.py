"""Gnomish specs: the `describe`, `it` and `assert` that a file has under `adventure test`."""

import re
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError, shorten
from adventure.engines.toolkit.files import check_size
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source, Span
from adventure.gnomish.checking.signatures import Library
from adventure.gnomish.interpreter import Interpreter
from adventure.gnomish.running.blocks import Block, Script
from adventure.gnomish.running.printing import Printer, quoted
from adventure.gnomish.running.values import COMPOUND, equal
from adventure.gnomish.syntax.lexer import tokens_of
from adventure.worlds.adventures.actions.run_context import RunContext
from adventure.worlds.adventures.api.library import ADVENTURE_LIBRARY
from adventure.worlds.adventures.challenges import Challenges
from adventure.worlds.adventures.model.object_store import ObjectStore
from adventure.worlds.adventures.model.objects import World
from adventure.worlds.speech import Voice
from adventure.worlds.storage.row_store import RowStore

Results = Iterator[tuple[str, GameError | None]]

_SPEC_WORDS = ("describe", "it", "beforeEach", "afterEach", "assert")


@dataclass
class Group:
    name: str
    parent: "Group | None" = None
    before: list[Block] = field(default_factory=list)
    after: list[Block] = field(default_factory=list)

    def outwards(self) -> list["Group"]:
        """This group, and each one around it."""
        return [self, *(self.parent.outwards() if self.parent else ())]


class SpecContext(RunContext):
    def __init__(self, interpreter: Interpreter, world: World, rows: RowStore) -> None:
        super().__init__(world, interpreter, Challenges(rows, interpreter.budget.limits), time.time())
        self.challenges.are_seeded = True
        self.group = Group("")
        self.examples: list[tuple[Group, str, Block]] = []
        self.collecting = True

    def check_collecting(self, what: str) -> None:
        """Refuse to add groups, examples or hooks once the examples are running."""
        if not self.collecting:
            raise GameError(f"`{what}` cannot be used inside an `it` or a hook.")


def is_spec(sources: Sequence[Source], limits: Limits) -> bool:
    """Do these files use `describe`, `it`, a hook or `assert`? A world may use those names for things of its own."""
    used: set[str] = set()
    own: set[str] = set()
    for source in sources:
        try:
            tokens = tokens_of(Span(source, 0, len(source.text)), Budget(limits))
        except GameError:
            # Its error is reported when it is run, as whichever it more looks like.
            used.update(re.findall(r'(?m)^\s*(describe|it)\("', source.text))
            continue
        kinds = ["", *(token.type for token in tokens), ""]
        for before, token, after in zip(kinds, tokens, kinds[2:], strict=False):
            if token.type == "NAME" and token in _SPEC_WORDS and before != "_DOT":
                if after in ("_EQUALS", "_COLON"):
                    own.add(token)
                elif after == ("_DOT" if token == "assert" else "OPEN"):
                    used.add(token)
    return bool(used - own)


def run_specs(source: Source, limits: Limits) -> Results:
    """Run a spec in one empty world, which its examples share. Yields each one's name, and why it failed if it did.

    Raises:
        GameError: the file itself has an error.
    """
    context = _collect(source, Interpreter(_LIBRARY, limits), World(), RowStore())
    for position in range(len(context.examples)):
        yield _run_example(context, position)


def run_specs_in(rows: RowStore, source: Source, limits: Limits) -> Results:
    """Like `run_specs`, but each example starts from the world in these rows, which are left unchanged."""

    def afresh() -> SpecContext:
        # A spec's changes are never saved, so new objects on the same rows are a new world. Only a match writes rows.
        rows.abandon_step()
        interpreter = Interpreter(_LIBRARY, limits)
        return _collect(source, interpreter, ObjectStore(rows, interpreter, seed=0).world, rows)

    first = afresh()
    for position in range(len(first.examples)):
        yield _run_example(afresh() if position else first, position)
    rows.abandon_step()


def _collect(source: Source, interpreter: Interpreter, world: World, rows: RowStore) -> SpecContext:
    check_size([source], interpreter.budget.limits)
    context = SpecContext(interpreter, world, rows)
    with interpreter.running(context):
        # It goes on in the Room where the world's scripts left off, as one more script would.
        context.editing = next(iter(world.editing.values()), None)
        interpreter.run(Script(source))
    context.collecting = False
    return context


def _run_example(context: SpecContext, position: int) -> tuple[str, GameError | None]:
    group, name, example = context.examples[position]
    groups = group.outwards()
    context.voice = Voice(context.budget.limits.output)
    failure = _run(context, [*(hook for level in reversed(groups) for hook in level.before), example])
    cleaning_up = _run(context, [hook for level in groups for hook in level.after])
    return " ".join([*(level.name for level in reversed(groups)), name]).strip(), failure or cleaning_up


def _run(context: SpecContext, blocks: list[Block]) -> GameError | None:
    try:
        with context.interpreter.running(context):
            for block in blocks:
                block.run(1)
    except GameError as error:
        return error
    return None


library = Library()
library.values.add("assert")
library.inline("assert(): Assert", "'assert'", "What a spec's checks are methods of.")


@library.method("describe(name: String, block: Block(Any))")
def describe(context: SpecContext, depth: int, name: str, block: Block) -> None:
    """A group of examples. Its block runs at once."""
    context.check_collecting("describe")
    outer = context.group
    context.group = Group(name, outer)
    block.run(depth + 1)
    context.group = outer


@library.method("it(name: String, block: Block(Any))")
def it(context: SpecContext, name: str, block: Block) -> None:
    """One example. It runs when the whole file has been read."""
    context.check_collecting("it")
    context.examples.append((context.group, name, block))


@library.method("beforeEach(block: Block(Any))")
def before_each(context: SpecContext, block: Block) -> None:
    """Runs before each example in this group."""
    context.check_collecting("beforeEach")
    context.group.before.append(block)


@library.method("afterEach(block: Block(Any))")
def after_each(context: SpecContext, block: Block) -> None:
    """Runs after each example in this group, also one that failed."""
    context.check_collecting("afterEach")
    context.group.after.append(block)


def _shown(budget: Budget, value: object) -> str:
    return shorten(Printer(budget).code(value), 300)


@library.method("Assert.equal(actual: 'A, expected: 'A)", "Assert.equal(actual: Number, expected: Number)")
def assert_equal(budget: Budget, _: object, actual: Any, expected: Any) -> None:
    """Fails unless they are equal."""
    if not equal(budget, actual, expected):
        raise GameError(f"expected {_shown(budget, expected)}, but got {_shown(budget, actual)}.")


@library.method("Assert.isTrue(actual: Bool)")
def assert_true(budget: Budget, _: object, actual: bool) -> None:
    """Fails unless it is true."""
    assert_equal(budget, _, actual, True)


@library.method("Assert.isFalse(actual: Bool)")
def assert_false(budget: Budget, _: object, actual: bool) -> None:
    """Fails unless it is false."""
    assert_equal(budget, _, actual, False)


def _identical(one: object, other: object) -> bool:
    return one is other or (not isinstance(one, COMPOUND) and type(one) is type(other) and one == other)


@library.method("Assert.same(one: Any, other: Any)")
def assert_same(budget: Budget, _: object, one: Any, other: Any) -> None:
    """Fails unless they are one and the same object."""
    if not _identical(one, other):
        raise GameError(f"expected one object, but got {_shown(budget, one)} and another, {_shown(budget, other)}.")


@library.method("Assert.different(one: Any, other: Any)")
def assert_different(budget: Budget, _: object, one: Any, other: Any) -> None:
    """Fails if they are one and the same object."""
    if _identical(one, other):
        raise GameError(f"expected two objects, but both are the same {_shown(budget, one)}.")


@library.method("Assert.said(text: String)")
def assert_said(context: SpecContext, _: object, text: str) -> None:
    """Fails unless this is part of what has been said in this example."""
    said = "\n".join(speech.text for speech in context.voice.said)
    if text not in said:
        instead = f"what was said is {quoted(shorten(said, 300))}" if said else "nothing was"
        raise GameError(f"expected {quoted(text)} to be said, but {instead}.")


_LIBRARY = Library(library, ADVENTURE_LIBRARY)
