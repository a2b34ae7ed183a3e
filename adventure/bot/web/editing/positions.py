"""Places in a text, as the page counts them."""

import re
from bisect import bisect_left, bisect_right

from adventure.engines.toolkit.source import Source, tidy

_NOT_ASCII = re.compile(r"[^\x00-\x7f]")


class EditedText:
    """Lexers count the characters of a tidied text, and JavaScript the UTF-16 units of the text as it was typed."""

    def __init__(self, name: str, typed: str) -> None:
        self.source = Source(name, tidy(typed))
        # Offsets in the tidied text: of each character that takes two units, and of where one was tidied away.
        self._wide: list[int] = []
        self._dropped: list[int] = []
        for found in _NOT_ASCII.finditer(typed):
            at = found.start() - len(self._dropped)
            if found[0] > "\uffff":
                self._wide.append(at)
            elif not tidy(found[0]):
                self._dropped.append(at)

    def in_page(self, start: int, end: int) -> tuple[int, int]:
        """A stretch of the tidied text, in the page's units."""
        first = start + bisect_left(self._wide, start) + bisect_right(self._dropped, start)
        return first, max(first, end + bisect_left(self._wide, end) + bisect_left(self._dropped, end))
