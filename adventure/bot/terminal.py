"""Printing what games say, and reading what is typed."""

import re
import sys
import threading
from queue import Queue

from adventure.engines.toolkit.source import tidy

# A game's text could otherwise move the cursor, or retitle the terminal.
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def harmless(text: str) -> str:
    """With its control characters replaced."""
    return _CONTROL.sub("\ufffd", text)


def show(text: str) -> None:
    """Print to standard output, at once."""
    print(harmless(text), flush=True)


def complain(error: object) -> None:
    """Print to standard error, at once."""
    print(harmless(str(error)), file=sys.stderr, flush=True)


def lines_typed() -> Queue[str | None]:
    """Standard input is read on a thread, so that timers fire while the player thinks. None is its end."""
    lines: Queue[str | None] = Queue(maxsize=100)

    def read() -> None:
        # Not through sys.stdin, whose lock this thread would still hold when the program ends.
        with open(0, encoding="utf-8", errors="replace", closefd=False) as typed:
            for line in typed:
                lines.put(tidy(line) or "\n")
        lines.put(None)

    threading.Thread(target=read, daemon=True).start()
    return lines
