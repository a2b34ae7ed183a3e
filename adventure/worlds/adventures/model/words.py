"""Words and names as they are compared: whatever their case, punctuation or articles."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

ARTICLES = frozenset({"a", "an", "the"})
SLOT = re.compile(r"\{\s*([^\W\d]\w*)\s*\}")
PUNCTUATION = '.,!?;:"“”«»()…'
APOSTROPHES = str.maketrans(dict.fromkeys("‘’ʼ`´", "'"))
_LONGEST_REMEMBERED = 80
_WORD = re.compile(rf"(?:{SLOT.pattern}|\S)+")


class Word(NamedTuple):
    text: str
    # Where it was typed.
    start: int = 0
    end: int = 0


def words_of(line: str) -> list[Word]:
    """Each in lower case, without the punctuation around it."""
    return list(_words_of_short(line)) if len(line) <= _LONGEST_REMEMBERED else _words_of(line)


def _words_of(line: str) -> list[Word]:
    words = []
    for found in _WORD.finditer(line):
        written = SLOT.sub(r"{\1}", found[0]) if found[1] else found[0]
        text = unicodedata.normalize("NFC", written).casefold().translate(APOSTROPHES)
        words.append(Word(text.strip(PUNCTUATION), found.start(), found.end()))
    if not any(word.text for word in words):
        # A line of nothing but punctuation, such as "?", is taken as it is.
        return [Word(line[word.start : word.end], word.start, word.end) for word in words]
    return [word for word in words if word.text]


# Each way of reading a line asks for its words again.
_words_of_short = lru_cache(maxsize=1024)(_words_of)


def spelt(words: Sequence[Word]) -> str:
    """The words as one text."""
    return " ".join([word.text for word in words])


def key_of(name: str) -> str:
    """Two names with the same key are the same name."""
    return spelt(words_of(name))


def without_articles(words: Sequence[Word]) -> list[Word]:
    """A last word is never an article: it is the "a" of "press a"."""
    return [word for word in words[:-1] if word.text not in ARTICLES] + list(words[-1:])


@lru_cache(maxsize=4096)
def bare(name: str) -> tuple[str, ...]:
    """A name's words, without its articles."""
    return tuple(word.text for word in without_articles(words_of(name)))


def word_set(text: str) -> frozenset[str]:
    """The words of a text that lists them."""
    return frozenset(text.split())
