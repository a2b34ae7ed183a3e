"""Small pieces of English that messages share."""

from collections.abc import Iterable


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(words: Iterable[str], last: str = "and") -> str:
    """Join words as in "a, b and c"."""
    *others, final = [*words] or [""]
    return f"{', '.join(others)} {last} {final}" if others else final


def with_article(noun: str) -> str:
    return f"{'an' if noun[:1].lower() in 'aeiou' else 'a'} {noun}"
