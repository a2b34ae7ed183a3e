"""The English that every world knows: directions, prepositions and short forms."""

import re
from collections.abc import Sequence

from adventure.worlds.adventures.model.words import (
    APOSTROPHES,
    PUNCTUATION,
    SLOT,
    Word,
    key_of,
    spelt,
    without_articles,
    word_set,
    words_of,
)

PREPOSITIONS = word_set(
    "at to on onto upon in into inside from with using under underneath beneath behind by near beside against"
    " around through over off out up down for"
)
PRONOUNS = frozenset({"it", "them", "him", "her"})

_COMPASS = {"n": "north", "s": "south", "e": "east", "w": "west", "u": "up", "d": "down"}
_COMPASS |= {"ne": "northeast", "nw": "northwest", "se": "southeast", "sw": "southwest"}
_PAIRS = [
    *(("north", "south"), ("east", "west"), ("northeast", "southwest"), ("northwest", "southeast")),
    *(("up", "down"), ("in", "out"), ("left", "right"), ("forward", "back"), ("upstairs", "downstairs")),
    *(("port", "starboard"), ("fore", "aft"), ("upstream", "downstream"), ("inside", "outside")),
]
OPPOSITES = dict(_PAIRS) | {second: first for first, second in _PAIRS}

_GOING = frozenset({"go", "walk", "run", "head", "move", "climb", "travel"})
_ALONE = _COMPASS | {"l": "look", "look around": "look", "i": "inventory", "inv": "inventory", "g": "again"}
_ALONE |= {"z": "wait", "?": "help", "enter": "in", "inside": "in", "leave": "out", "exit": "out", "outside": "out"}
_ALONE |= {
    f"{first}{gap}{second}": first + second
    for first in ("north", "south")
    for second in ("east", "west")
    for gap in " -"
}
_ALONE |= {"upstairs": "up", "downstairs": "down"}
_VERBS = {"x": "examine", "inspect": "examine", "look": "examine", "l": "examine", "get": "take", "grab": "take"}
_TWO_WORD_VERBS = {("look", "at"): "examine", ("l", "at"): "examine", ("pick", "up"): "take", ("put", "down"): "drop"}
# "get up" and "look under" are not "take up" and "examine under".
_PARTICLES = frozenset({"in", "into", "inside", "out", "on", "off", "up", "down", "under", "behind", "through"})


def fill_joined(pattern: str, line: str, words: Sequence[Word]) -> dict[str, list[Word]] | None:
    """The words for each slot of one like `{who}'s` or `{hour}:{minute}`, or None if they do not fit it."""
    line, start = line.translate(APOSTROPHES), words[0].start
    text = line[start : words[-1].end]
    start, end = start + len(text) - len(text.lstrip(PUNCTUATION)), start + len(text.rstrip(PUNCTUATION))
    first, *parts = SLOT.split(pattern)
    if not (found := re.compile(re.escape(first), re.IGNORECASE).match(line, start, end)):
        return None
    fillings = {}
    for at in range(0, len(parts), 2):
        slot, after, start = parts[at], re.escape(parts[at + 1]), found.end()
        after = (after or r"\s") if len(parts) > at + 2 else rf"{after}\Z"
        found = re.compile(after, re.IGNORECASE).search(line, start + 1, end)
        if not found or not (inside := words_of(line[start : found.start()])):
            return None
        fillings[slot] = [Word(word.text, start + word.start, start + word.end) for word in inside]
    return fillings


def in_long_form(words: Sequence[Word]) -> list[Word]:
    """Spell out short forms and synonyms, so that `n` and `go north` are both `north`."""
    if not words:
        return []
    first, rest = words[0].text, list(words[1:])
    if first in _GOING or first == "get":
        way = spelt(without_articles(rest[1:] if len(rest) > 1 and rest[0].text == "to" else rest))
        if (direction := _ALONE.get(way, way)) in OPPOSITES and (first != "get" or direction in ("in", "out")):
            return [Word(direction)]
    if spelt(words) in _ALONE:
        return [Word(_ALONE[spelt(words)])]
    if len(rest) > 1 and (first, rest[0].text) in _TWO_WORD_VERBS:
        return [Word(_TWO_WORD_VERBS[first, rest[0].text]), *rest[1:]]
    if rest and (first, rest[-1].text) in _TWO_WORD_VERBS:
        return [Word(_TWO_WORD_VERBS[first, rest[-1].text]), *rest[:-1]]
    if first in _VERBS and (rest[0].text not in _PARTICLES if rest else first != "look"):
        return [Word(_VERBS[first]), *rest]
    return list(words)


def destination(words: Sequence[Word]) -> str | None:
    """The "kitchen" of "go to the kitchen"."""
    if not words or words[0].text not in (*_GOING, "enter"):
        return None
    return spelt([word for word in without_articles(words[1:]) if word.text not in ("to", "into", "through")])


def opposite(direction: str) -> str | None:
    """The direction back, if there is a known one."""
    return OPPOSITES.get(key_of(direction)) or OPPOSITES.get(direction_of(direction))


def direction_of(name: str) -> str:
    """The long form of an exit's name: "north" for "n"."""
    return spelt(in_long_form(words_of(name)))
