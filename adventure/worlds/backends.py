"""The engines that a world can use, and which one a game's files are for."""

from collections.abc import Sequence

from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.files import extension
from adventure.engines.toolkit.source import Source
from adventure.engines.toolkit.wording import listed

GNOMISH = "gnomish"


def engine_names() -> list[str]:
    return [GNOMISH]


def extensions() -> dict[str, str]:
    """Each extension, to the name of its engine."""
    return {".gn": GNOMISH, ".gnomish": GNOMISH}


def engine_of(sources: Sequence[Source]) -> str | None:
    """The engine that the files' extensions point to, if they point to one."""
    engines = sorted({engine for source in sources if (engine := extensions().get(extension(source.name)))})
    if engines[1:]:
        raise GameError(f"these files are for different engines: {listed(engines)}.")
    return engines[0] if engines else None
