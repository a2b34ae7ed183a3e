"""Small pieces of English that messages share."""

import math
from collections.abc import Iterable


def counted(count: int, noun: str) -> str:
    """ "1 room", "1,200 rooms"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def not_finite(number: float) -> str:
    """How an infinite number, or one that is none, prints."""
    return "NaN" if math.isnan(number) else "Infinity" if number > 0 else "-Infinity"


def listed(words: Iterable[str], last: str = "and") -> str:
    """Join words as in "a, b and c"."""
    *others, final = [*words] or [""]
    return f"{', '.join(others)} {last} {final}" if others else final


def with_article(noun: str) -> str:
    """With "a" or "an", going by its first letter."""
    return f"{'an' if noun[:1].lower() in 'aeiou' else 'a'} {noun}"
