"""The stored format of a Gnomish world: each thing is one row of JSON.

The names in `FIELDS` and the tags below are the format. To change one takes a migration, and to add one a default.
"""

import json
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.errors import LimitError
from adventure.engines.toolkit.limits import Limits, describe_bytes
from adventure.engines.toolkit.source import Source
from adventure.gnomish.blocks import Block, Script
from adventure.gnomish.interpreter import Interpreter
from adventure.gnomish.scopes import Scope, Symbol, Variable
from adventure.gnomish.stored import Stored
from adventure.gnomish.types import Type
from adventure.gnomish.values import Composer, List, Map, Member, Pair, Some, content
from adventure.worlds.adventures import model
from adventure.worlds.shelf import Row
from adventure.worlds.speech import Player

FIELDS: dict[str, tuple[type[Stored], str]] = {
    "world": (
        model.World,
        "scope commands hooks atlas oldest chosen_default party memory clock counters editing last_entry",
    ),
    "room": (model.Room, "number key name deleted scope commands hooks nouns made_here"),
    "noun": (model.Noun, "name aliases description portable verbs place"),
    "command": (model.Command, "owner role name order response leads_to"),
    "commands": (model.Commands, "by_key"),
    "atlas": (model.Atlas, "by_number by_key"),
    "party": (model.Party, "room came_from nouns finished challenge"),
    "memory": (model.Memory, "it last_line last_settled question"),
    "clock": (model.Clock, "timers turn_timers turn"),
    "counters": (model.Counters, "rooms commands dice"),
    "entry": (model.Entry, "previous script room rooms_before rooms_after seed"),
    "script": (Script, "source author"),
    "scope": (Scope, "names"),
    "variable": (Variable, "symbol value has_value redefined_at"),
    "list": (List, "items sealed"),
    "composer": (Composer, "text"),
    # These two have more, which is put in and taken out below.
    "map": (Map, "sealed"),
    "block": (Block, "types"),
}
KINDS = {kind_class: kind for kind, (kind_class, _) in FIELDS.items()}
# What a row that lacks one of these fields means.
_DEFAULTS = {"challenge": None, "author": ""}

# Values with no identity, written inside the row that holds them as {tag: [fields]}.
_VALUES: dict[str, tuple[Callable[..., object], str]] = {
    "some": (Some, "value"),
    "pair": (Pair, "left right"),
    "member": (Member, "enum name"),
    "player": (Player, "id name"),
    "type": (Type, "name arguments members origin defaults unbound"),
    "symbol": (Symbol, "key type scope late denotes used_as_type reassigned"),
    "source": (Source, "name text"),
    "dice": (Dice, "state"),
    "timer": (model.Timer, "due block player"),
    "challenge": (model.Challenge, "player block"),
    "question": (model.Question, "line phrase choices settled"),
}
_TAGS = {make: (tag, fields.split()) for tag, (make, fields) in _VALUES.items()}


def too_large(limits: Limits) -> LimitError:
    return LimitError(f"a world may store {describe_bytes(limits.world_bytes)} at most.")


class Encoder:
    """*refer* gives the row number and kind of each thing that is met."""

    def __init__(self, refer: Callable[[Stored], tuple[int, str]], budget: Budget) -> None:
        self.refer = refer
        self.budget = budget
        # A million references to one long string are cheap in memory, so this is counted before they are written out.
        self.room_left = budget.limits.world_bytes

    def row(self, thing: Stored) -> Row:
        self.budget.check()
        kind = KINDS[type(thing)]
        fields = {name: getattr(thing, name) for name in FIELDS[kind][1].split()}
        if isinstance(thing, Map):
            fields["entries"] = [list(entry) for entry in thing.entries.values()]
        elif isinstance(thing, Block):
            site = thing.site
            fields |= {"script": site.script, "span": [site.span.start, site.span.end], "home": site.home}
            fields |= {
                "unbound": site.outer_unbound,
                "result": site.type.result,
                "bound": list(map(list, zip(site.keys, thing.bound, strict=True))),
            }
        return Row(kind, json.dumps({name: self.value(value) for name, value in fields.items()}, separators=(",", ":")))

    def value(self, value: Any) -> Any:
        self.room_left -= len(value) + 2 if type(value) is str else 1
        if self.room_left < 0:
            raise too_large(self.budget.limits)
        if value is None or isinstance(value, str | int | float):
            return value
        if isinstance(value, Stored):
            return dict(zip(("ref", "kind"), self.refer(value), strict=True))
        if isinstance(value, list):
            return [self.value(item) for item in value]
        if isinstance(value, tuple):
            return {"tuple": [self.value(item) for item in value]}
        if isinstance(value, dict):
            return {"dict": [[self.value(key), self.value(item)] for key, item in value.items()]}
        if isinstance(value, Pair):
            self.budget.check()
        tag, fields = _TAGS[type(value)]
        return {tag: [self.value(getattr(value, name)) for name in fields]}


def fill(thing: Stored, row: Row, find: Callable[[int, str], Stored], interpreter: Interpreter) -> None:
    """Give a thing the fields in its row. *find* gives the things that it refers to."""

    def revive(found: dict[str, Any]) -> Any:
        if "ref" in found:
            return find(found["ref"], found["kind"])
        tag, parts = next(iter(found.items()))
        if len(found) == 1 and tag in _VALUES and isinstance(parts, list):
            return _VALUES[tag][0](*parts)
        return tuple(parts) if tag == "tuple" else dict(parts) if tag == "dict" else found

    fields = _DEFAULTS | json.loads(row.json, object_hook=revive)
    for name in FIELDS[row.kind][1].split():
        setattr(thing, name, fields[name])
    if isinstance(thing, Map):
        # Loading is not the command's work, so whether it fits the budget must not depend on it.
        free = Budget(replace(interpreter.budget.limits, steps=2**62))
        thing.entries = {content(free, key): (key, value) for key, value in fields["entries"]}
    elif isinstance(thing, Block):
        bound = [(key, variable) for key, variable in fields["bound"]]
        start, end = fields["span"]
        site = interpreter.site_of(
            fields["script"], start, end, fields["home"], bound, fields["unbound"], fields["result"]
        )
        Block.__init__(thing, site, thing.types, tuple(variable for _, variable in bound))
