"""Where in a world's scripts a room or a noun was made."""

import inspect
import zlib
from functools import lru_cache

from adventure.gnomish.interpreter import Interpreter
from adventure.worlds.adventures.model.objects import Origin, World


@lru_cache(maxsize=8)
def fingerprint(text: str) -> int:
    """What tells one script's text from another's."""
    return zlib.crc32(text.encode(errors="replace"))


def being_run(interpreter: Interpreter) -> Origin | None:
    """The line of Gnomish that has led to this call."""
    span = interpreter.sandbox.span_in(inspect.currentframe())
    return (fingerprint(span.source.text), span.line) if span else None


def script_number(world: World, origin: Origin | None) -> int | None:
    """The number of the first script with that text, as `adventure scripts` gives it."""
    for number, entry in enumerate(world.history() if origin else (), 1):
        if origin and fingerprint(entry.script.source.text) == origin[0]:
            return number
    return None
