"""Source text: how it is read from whatever an editor saved, and positions in it."""

import codecs
import re
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property

# UTF-32's marks begin with UTF-16's, so they are tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_LINE_ENDS = re.compile("\r*\n|[\r\u2028\u2029]")
_ODD_SPACES = re.compile("[\u00a0\u2000-\u200a\u202f\u205f\u3000]")
_INVISIBLE = re.compile("[\ufeff\u200b\u2060]")
_HALF_CHARACTERS = re.compile("[\ud800-\udfff]")


def decode(data: bytes) -> str:
    """Return the text of a file saved as UTF-8, UTF-16, UTF-32 or Windows-1252.

    Raises:
        UnicodeError: it is not text in any of them.
    """
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    if b"\0" in data:
        # UTF-16 with no mark: code is mostly ASCII, so the zeros show the byte order.
        little = data[1::2].count(0) > data[::2].count(0)
        text = data.decode("utf-16-le" if little else "utf-16-be")
        if "\0" in text or data.count(0) < len(data) // 8:
            raise UnicodeError("not text")
        return text
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252")


def tidy(text: str) -> str:
    """Undo what editors and chat clients do to line ends and spaces."""
    text = _ODD_SPACES.sub(" ", _LINE_ENDS.sub("\n", text))
    # Old Windows editors end a file with Ctrl-Z.
    return _HALF_CHARACTERS.sub("\ufffd", _INVISIBLE.sub("", text)).removesuffix("\x1a")


@dataclass(frozen=True)
class Source:
    """One file or code block. Its text is already tidy."""

    name: str
    text: str

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(found.end() for found in re.finditer("\n", self.text))]

    def line_and_column(self, offset: int) -> tuple[int, int]:
        """Both count from 1."""
        line = bisect_right(self._line_starts, offset)
        return line, offset - self._line_starts[line - 1] + 1

    def line(self, number: int) -> str:
        """A line's text, counted from 1, without its end."""
        start = self._line_starts[number - 1]
        end = self.text.find("\n", start)
        return self.text[start : end if end >= 0 else None]


@dataclass(frozen=True, slots=True)
class Span:
    """A stretch of source, from one offset up to another."""

    source: Source
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def line(self) -> int:
        return self.source.line_and_column(self.start)[0]

    def to(self, other: "Span") -> "Span":
        """From the start of this one to the end of the other."""
        return Span(self.source, self.start, other.end)

    def __str__(self) -> str:
        line, column = self.source.line_and_column(self.start)
        return f"{self.source.name}:{line}:{column}"
