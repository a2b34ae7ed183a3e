"""Printing what games say."""

import re
import sys

# A game's text could otherwise move the cursor, or retitle the terminal.
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def harmless(text: str) -> str:
    return _CONTROL.sub("\ufffd", text)


def show(text: str) -> None:
    print(harmless(text), flush=True)


def complain(error: object) -> None:
    print(harmless(str(error)), file=sys.stderr, flush=True)
