"""Printing what games say."""

import re
import sys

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
