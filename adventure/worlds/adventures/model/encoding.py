"""The stored format of a Gnomish world: each object is one row of JSON.

The names of the stored classes' fields, and the tags below, are the format.
"""

import json
import math
from collections.abc import Callable, Iterable
from dataclasses import fields, is_dataclass, replace
from json.encoder import encode_basestring_ascii as quoted
from typing import Any

from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import LimitError
from adventure.engines.toolkit.limits import Limits, describe_bytes
from adventure.engines.toolkit.source import Source
from adventure.gnomish.checking.scopes import Symbol
from adventure.gnomish.checking.types import Type
from adventure.gnomish.interpreter import Interpreter
from adventure.gnomish.running.blocks import Block
from adventure.gnomish.running.values import Map, Member, Pair, Some, content
from adventure.gnomish.stored import Stored
from adventure.worlds.adventures.model import objects
from adventure.worlds.adventures.model.play_log import Move
from adventure.worlds.adventures.model.records import Award
from adventure.worlds.speech import Player
from adventure.worlds.storage.row_store import Row

# Values with no identity, written inside the row that holds them as {tag: [fields]}.
_VALUES: dict[str, type] = {
    "some": Some,
    "pair": Pair,
    "member": Member,
    "player": Player,
    "type": Type,
    "symbol": Symbol,
    "source": Source,
    "dice": objects.WorldDice,
    "timer": objects.Timer,
    "challenge": objects.Challenge,
    "question": objects.Question,
    "award": Award,
    "move": Move,
}


def _fields_of(value_class: Any) -> list[str]:
    if is_dataclass(value_class):
        return [field.name for field in fields(value_class) if field.init]
    return ["state"] if value_class is objects.WorldDice else list(value_class.__slots__)


_TAGS = {value_class: (tag, _fields_of(value_class)) for tag, value_class in _VALUES.items()}
_CONSTANTS = {None: "null", True: "true", False: "false"}


def too_large(limits: Limits) -> LimitError:
    """The error for the limit on a world's size."""
    return LimitError(f"a world may store {describe_bytes(limits.world_bytes)} at most.")


class Encoder:
    """*refer* gives the row number of each object that is met.

    It writes the text itself, as `json.dumps` would with no spaces: making a tree for that takes as long again.
    """

    def __init__(self, refer: Callable[[Stored], int], budget: Budget) -> None:
        self.refer = refer
        self.budget = budget
        # A million references to one long string are cheap in memory, so this is counted before they are written out.
        self.room_left = budget.limits.world_bytes

    def row(self, source: Stored) -> Row:
        """The row for an object as it is now."""
        self.budget.check()
        if isinstance(source, Block):
            saved = _fields_of_block(source)
        else:
            saved = {name: getattr(source, name) for name in source.field_names}
        if isinstance(source, Map):
            saved["entries"] = [list(entry) for entry in source.entries.values()]
        written = ",".join([f'"{name}":{self.value(value)}' for name, value in saved.items()])
        return Row(source.kind, f"{{{written}}}")

    def value(self, value: Any) -> str:
        """A value as JSON. A stored object becomes a reference to its row."""
        kind = type(value)
        self.room_left -= len(value) + 2 if kind is str else 1
        if self.room_left < 0:
            raise too_large(self.budget.limits)
        if isinstance(value, str):
            return quoted(value)
        if value is None or kind is bool:
            return _CONSTANTS[value]
        if kind is int or (kind is float and math.isfinite(value)):
            return repr(value)
        if kind is Move:
            return self._move(value)
        if isinstance(value, list):
            return self._array(value) if value else "[]"
        if isinstance(value, Stored):
            return f'{{"ref":{self.refer(value)},"kind":"{value.kind}"}}'
        if kind in _TAGS:
            return self._tagged(value)
        if isinstance(value, dict):
            pairs = ",".join([f"[{self.value(key)},{self.value(item)}]" for key, item in value.items()])
            return f'{{"dict":[{pairs}]}}'
        return f'{{"tuple":{self._array(value)}}}' if isinstance(value, tuple) else json.dumps(value)

    def _array(self, values: Iterable[Any]) -> str:
        return f"[{','.join([self.value(value) for value in values])}]"

    def _move(self, move: Move) -> str:
        """The log's latest moves are written again with each new one."""
        move.as_json = move.as_json or self._tagged(move)
        return move.as_json

    def _tagged(self, value: Any) -> str:
        if isinstance(value, Pair):
            self.budget.check()
        tag, names = _TAGS[type(value)]
        parts = ",".join([self.value(getattr(value, name)) for name in names])
        return f'{{"{tag}":[{parts}]}}'


def decode(target: Stored, row: Row, find: Callable[[int, str], Stored], interpreter: Interpreter) -> None:
    """Give an object the fields in its row. *find* gives the objects that it refers to."""

    def revive(found: dict[str, Any]) -> Any:
        if "ref" in found:
            return find(found["ref"], found["kind"])
        tag, parts = next(iter(found.items()))
        if len(found) == 1 and tag in _VALUES and isinstance(parts, list):
            return _VALUES[tag](*parts)
        return tuple(parts) if tag == "tuple" else dict(parts) if tag == "dict" else found

    saved = json.loads(row.json, object_hook=revive)
    if isinstance(target, Block):
        _compile_block(target, saved, interpreter)
        return
    if isinstance(target, Map):
        # Loading is not the command's work, so whether it fits the budget must not depend on it.
        free = Budget(replace(interpreter.budget.limits, steps=2**62))
        saved["entries"] = {content(free, key): (key, value) for key, value in saved["entries"]}
    # A field that an older row lacks gets its default.
    type(target).__init__(target, **saved)


def _fields_of_block(block: Block) -> dict[str, Any]:
    """Its place in its script, and all else that is needed to check and compile it again."""
    site = block.site
    return {
        "types": block.types,
        "script": site.script,
        "span": [site.span.start, site.span.end],
        "home": site.home,
        "unbound": site.outer_unbound,
        "result": site.type.result,
        "bound": [[key, variable] for key, variable in zip(site.keys, block.bound, strict=True)],
    }


def _compile_block(block: Block, saved: dict[str, Any], interpreter: Interpreter) -> None:
    bound = [(key, variable) for key, variable in saved["bound"]]
    start, end = saved["span"]
    site = interpreter.site_of(saved["script"], start, end, saved["home"], bound, saved["unbound"], saved["result"])
    Block.__init__(block, site, saved["types"], tuple(variable for _, variable in bound))
