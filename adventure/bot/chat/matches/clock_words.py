"""Clocks as people type and read them."""

import math
import re

from adventure.bot.chat.context import QuietRefusal
from adventure.engines.toolkit.errors import shorten
from adventure.engines.toolkit.wording import counted
from adventure.worlds.matches.stored_match import Clock

_UNITS = {"day": 86400, "hour": 3600, "minute": 60, "second": 1}
_LONGEST = 30 * _UNITS["day"]
_NUMBER = r"-?(?:[0-9]*\.)?[0-9]+"
_CLOCK = re.compile(
    rf"(?i)(?<![^\s,])(?:(?P<minutes>{_NUMBER}) ?\+ ?(?P<increment>{_NUMBER})"
    rf"|(?P<count>{_NUMBER}|an?(?= )) ?(?P<unit>days?|d|hours?|hrs?|h|minutes?|mins?|m|seconds?|secs?|s)"
    r"(?P<per_move>(?: (?:an?|per|each|for each) | ?/ ?)(?:move|turn))?(?: each)?)(?![^\s,])"
)
FORMS = "`5+3` (5 minutes each, and 3 seconds more for each move) or `2 minutes a move`"


def take_clock(text: str) -> tuple[Clock | None, str]:
    """The clock in a text, if there is one, and the rest. Raises QuietRefusal if it is nonsense."""
    found = list(_CLOCK.finditer(text))
    if not found:
        return None, text
    if len(found) > 1:
        raise QuietRefusal("A match has one clock, such as " + FORMS + ".")
    parts = found[0]
    if parts["minutes"]:
        increment = float(parts["increment"])
        clock = Clock(float(parts["minutes"]) * 60 or increment, increment)
    else:
        unit = next(seconds for name, seconds in _UNITS.items() if name[0] == parts["unit"][0].lower())
        count = 1 if parts["count"].isalpha() else float(parts["count"])
        clock = Clock(count * unit, is_per_move=bool(parts["per_move"]))
    if not (1 <= clock.seconds <= _LONGEST and 0 <= clock.increment <= _LONGEST):
        raise QuietRefusal(
            "`{clock}` will not do: a clock runs for between 1 second and 30 days. Try " + FORMS + ".",
            clock=shorten(parts[0], 40),
        )
    return clock, f"{text[: parts.start()]} {text[parts.end() :]}"


def duration(seconds: float) -> str:
    """ "2 minutes 30 seconds", to the two largest units."""
    left, parts = max(math.ceil(seconds - 0.05), 1), list[str]()
    for name, size in _UNITS.items():
        count, left = divmod(left, size)
        if count or parts:
            parts.append(counted(count, name) if count else "")
    return " ".join(parts[:2]).strip()


def on_the_dial(seconds: float) -> str:
    """ "4:05". From an hour up it is in words."""
    return duration(seconds) if seconds >= _UNITS["hour"] else "{}:{:02}".format(*divmod(math.ceil(seconds), 60))


def in_words(clock: Clock) -> str:
    """ "5 minutes each, and 3 seconds more for each move"."""
    if clock.is_per_move:
        return f"{duration(clock.seconds)} a move"
    more = f", and {duration(clock.increment)} more for each move" if clock.increment else ""
    return f"{duration(clock.seconds)} each{more}"
