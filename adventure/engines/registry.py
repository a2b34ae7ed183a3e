"""The installed engines, ours and other packages' alike."""

import logging
from functools import cache
from importlib.metadata import entry_points

from adventure.engines.interface import Engine

log = logging.getLogger(__name__)


@cache
def engines() -> dict[str, Engine]:
    """Each by its entry point's name."""
    found = {}
    for point in sorted(entry_points(group="adventure.engines"), key=lambda point: point.name):
        try:
            found[point.name.lower()] = point.load()
        except Exception as error:
            # One broken package must not stop every other game.
            log.warning("the engine %s cannot be loaded: %r", point.name, error)
    return found
