"""The engines that a world can use, and which one a game's files are for."""

from collections.abc import Sequence
from pathlib import Path

from adventure.engines.interface import Rules
from adventure.engines.registry import engines
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.files import check_size, extension
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source
from adventure.engines.toolkit.wording import listed

GNOMISH = "gnomish"


def engine_names() -> list[str]:
    """Gnomish, and every installed engine."""
    return [GNOMISH, *engines()]


def extensions() -> dict[str, str]:
    """Each extension, to the name of its engine."""
    others = {ending: name for name, engine in engines().items() for ending in engine.extensions}
    return {".gn": GNOMISH, ".gnomish": GNOMISH, **others}


def is_game_file(name: str) -> bool:
    """Does some engine read files of this name?"""
    return extension(name) in extensions() or any(
        Path(name).name.lower() in engine.other_files for engine in engines().values()
    )


def engine_of(sources: Sequence[Source]) -> str | None:
    """The engine that the files' extensions point to, if they point to one."""
    found = sorted({engine for source in sources if (engine := extensions().get(extension(source.name)))})
    if len(found) > 1:
        raise GameError(f"these files are for different engines: {listed(found)}.")
    return found[0] if found else None


def compile_rules(engine: str, sources: Sequence[Source], limits: Limits) -> Rules:
    """Check a game's size, and have its engine compile it. Raises GameError."""
    if engine not in engines():
        raise GameError(f"the engine {engine} is not installed.")
    check_size(sources, limits)
    return engines()[engine].compile(sources, limits)
