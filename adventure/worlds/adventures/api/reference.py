"""The library's methods in words, from the same table that the checker uses."""

from collections.abc import Iterable
from functools import cache
from textwrap import fill

from adventure.gnomish.checking.reserved_names import TYPE_NAMES
from adventure.gnomish.checking.signatures import Method
from adventure.gnomish.checking.types import EITHER
from adventure.worlds.adventures.api.library import ADVENTURE_LIBRARY

_ORDER = (
    *("World", "Room", "Noun", "Player", "Int", "Real", "Bool", "String", "Composer"),
    *("Option", "Pair", "List", "Map", "Any", "Functions"),
)


def _owners(method: Method) -> list[str]:
    if not method.has_receiver:
        return [] if method.name in TYPE_NAMES else ["Functions"]
    receiver = method.type.parameters[0]
    kinds = receiver.arguments if receiver.name == EITHER else [receiver]
    return [kind.name if kind.name in TYPE_NAMES else "Any" for kind in kinds]


@cache
def by_type() -> dict[str, list[Method]]:
    """The methods of each type, and the plain functions."""
    return {name: [method for method in ADVENTURE_LIBRARY if name in _owners(method)] for name in _ORDER}


def index() -> str:
    """The names of every type's methods."""
    lines = (
        f"{name}: {' '.join(dict.fromkeys(method.name for method in methods))}" for name, methods in by_type().items()
    )
    return "\n".join(fill(line, 90, subsequent_indent="    ") for line in lines)


def _page(methods: Iterable[Method]) -> str:
    signatures: dict[tuple[str, str], list[str]] = {}
    for method in methods:
        signatures.setdefault((method.name, method.help), []).append(method.signature)
    return "\n".join(line for (_, what), forms in signatures.items() for line in (*forms, f"    {what}"))


@cache
def topics() -> dict[str, str]:
    """A page for each method's name, and for each type. Where `list` and `List` meet, the type comes last."""
    named = {name: _page(methods) for name, methods in ADVENTURE_LIBRARY.methods.items() if name not in TYPE_NAMES}
    return named | {name: _page(methods) for name, methods in by_type().items()}
