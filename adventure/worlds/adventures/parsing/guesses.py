"""Last resorts for a line that fits nothing: other lines that it may stand for. The one that is run is shown."""

import re
from collections.abc import Callable, Iterator

from adventure.worlds.adventures.model.words import bare, spelt, without_articles, word_set, words_of
from adventure.worlds.adventures.parsing.chatter import is_question
from adventure.worlds.adventures.parsing.noun_phrases import read_phrase
from adventure.worlds.adventures.parsing.phrases import PREPOSITIONS
from adventure.worlds.adventures.parsing.sight import Sight

_MOST_WORDS = 14
_NEGATIONS = word_set("don't dont not never without won't shouldn't can't cannot didn't stop avoid")
_LOOKING = word_set("look l x examine inspect check search read")
_LEAD_INS = word_set("on onward onwards off over back to into")
_THERE = re.compile(r"(?i)(?:go|head|walk|move|get)(?: (?:in|over|back|up|down))? (?:there|that way|in there)")


def ways_of_going(line: str) -> Iterator[str]:
    """As in "kitchen", "back to the hall" and "up the stairs", which have no verb."""
    words = [word.text for word in words_of(line)]
    if 0 < len(words) <= 6:
        yield f"go {line}"
        while len(words) > 1 and words[0] in _LEAD_INS:
            del words[0]
            yield f"go to {' '.join(words)}"


def places_meant_by_there(line: str, previous_line: str) -> Iterator[str]:
    """ "Go there" is for a place that the line before it named."""
    if _THERE.fullmatch(line):
        words = [word.text for word in without_articles(words_of(previous_line))][1:_MOST_WORDS]
        words = [word for word in words if word not in _LEAD_INS and word not in PREPOSITIONS]
        for length in (2, 1):
            yield from (f"go to {' '.join(words[at : at + length])}" for at in range(len(words) - length + 1))


def commands_within(line: str, is_verb: Callable[[str], bool]) -> Iterator[str]:
    """The line without the words before its verb, and then without more and more of those at its end."""
    words = [word.text for word in words_of(line)]
    if len(words) > _MOST_WORDS or not _NEGATIONS.isdisjoint(words):
        return
    is_after_a_remark = not is_question(line) or "?" in line.rstrip("?")
    for start in range(len(words) - 1 if is_after_a_remark else 1):
        if is_verb(words[start]):
            ends = [end for end in range(len(words) - 1, start, -1) if _can_be_dropped(words, start, end, is_verb)]
            yield from (" ".join(words[start:end]) for end in ([len(words)] if start else []) + ends)
            # A later verb is more likely a noun, as in "paint the light".
            return


def _can_be_dropped(words: list[str], start: int, end: int, is_verb: Callable[[str], bool]) -> bool:
    """A second noun cannot: "show it to the doctor" must not become "show it"."""
    first, *rest = words[end:]
    if any(word in PREPOSITIONS or word == "and" for word in words[end - 1 : end]):
        return False
    if first in PREPOSITIONS or first == "and":
        return first == "to" and bool(rest) and is_verb(rest[0])
    # One more word may be the real noun, as in "lamp post". That does no harm if it is only looked at.
    return bool(rest) or end == start + 1 or first.endswith("ly") or words[start] in _LOOKING


def looks_for_a_question(sight: Sight, line: str) -> Iterator[str]:
    """A question about a thing is best answered by a look at it."""
    if is_question(line):
        words = [word for word in words_of(line)[1:_MOST_WORDS] if len(word.text) > 2 and word.text != "the"]
        if fitting := next(filter(None, (sight.fitting([word]) for word in words)), None):
            said = {word.text for word in words}
            yield f"examine {max(fitting, key=lambda noun: len(said.intersection(bare(noun.name)))).name}"


def uses_of_two_things(sight: Sight, line: str) -> Iterator[str]:
    """With a verb that is not known, as in "squirt oil on the gears", the two nouns may still say what is meant."""
    words = words_of(line)[1:_MOST_WORDS]
    if _NEGATIONS.isdisjoint(word.text for word in words_of(line)):
        for at, word in enumerate(words):
            if word.text in PREPOSITIONS:
                first, second = (
                    read_phrase(sight, spelt(part)).nouns if part else [] for part in (words[:at], words[at + 1 :])
                )
                if len(first) == len(second) == 1 and first != second:
                    tool, target = (second, first) if word.text in ("with", "using") else (first, second)
                    yield f"use {tool[0].name} on {target[0].name}"
