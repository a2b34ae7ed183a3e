"""Last resorts for a line that fits nothing: other lines that it may stand for. The one that is run is shown."""

import re
from collections.abc import Callable, Iterator
from itertools import pairwise, takewhile

from adventure.worlds.adventures.model.words import ARTICLES, bare, spelt, without_articles, word_set, words_of
from adventure.worlds.adventures.parsing.chatter import is_question, starts_a_question
from adventure.worlds.adventures.parsing.noun_phrases import read_phrase
from adventure.worlds.adventures.parsing.phrases import PREPOSITIONS
from adventure.worlds.adventures.parsing.sight import Sight

_MOST_WORDS = 14
_NEGATIONS = word_set("don't dont not never without won't shouldn't can't cannot didn't stop avoid")
_KINDS = word_set("red green blue yellow white black brown grey gold golden silver brass iron wooden other second")
_PLACES = word_set("in inside under underneath behind out")
_NO_NAMES = word_set("the can will may well and for you him her them")
_LOOKING = word_set("look l x examine inspect check search read")
_LEAD_INS = word_set("on onward onwards off over back to into up down")
_THERE = re.compile(r"(?i)(?:go|head|walk|move|get)(?: (?:in|over|back|up|down))? (?:there|that way|in there)")


def ways_of_going(line: str) -> Iterator[str]:
    """As in "kitchen", "back to the hall" and "up the stairs", which have no verb."""
    words = [word.text for word in words_of(line)]
    if 0 < len(words) <= 8 and not starts_a_question(line):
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
    if words[end - 1] in (*PREPOSITIONS, *ARTICLES, "and"):
        return False
    if first in (*PREPOSITIONS, *ARTICLES, "and"):
        return first == "to" and bool(rest) and is_verb(rest[0])
    if any(word in PREPOSITIONS for word in rest[:2]) and first not in _NO_NAMES:
        return False
    # One more word may be the real noun, as in "lamp post". That does no harm if it is only looked at.
    return bool(rest) or end == start + 1 or first.endswith("ly") or words[start] in _LOOKING


def keywords_of(sight: Sight, line: str, is_verb: Callable[[str], bool]) -> Iterator[str]:
    """The verb and the things in sight, without the words between them: "collect our prize, the oil can"."""
    verb, *rest = [word.text for word in without_articles(words_of(line))] or [""]
    if not is_verb(verb) or verb in ("give", "show") or len(rest) > _MOST_WORDS or not _NEGATIONS.isdisjoint(rest):
        return
    names = {word for noun in sight.nouns for name in noun.names for word in bare(name)} | {"it"}
    kept = [word for word in rest if word in names or word in PREPOSITIONS]
    # A preposition after an unknown word has lost its noun: "put sofa on table" is not "put on table".
    has_lost_a_noun = any(word not in kept and after in PREPOSITIONS for word, after in pairwise(rest))
    # A colour that is dropped told one thing from another.
    if kept and kept[-1] in names and not has_lost_a_noun and _KINDS.isdisjoint(set(rest) - names):
        yield " ".join([verb, *kept])


def looks_for_a_question(sight: Sight, line: str) -> Iterator[str]:
    """A question about a thing is best answered by a look at it, or in or under it."""
    words = words_of(line)[:_MOST_WORDS]
    for at, word in enumerate(words[:-1]):
        if word.text in _PLACES and (is_question(line) or not at):
            yield f"look {word.text} {spelt(words[at + 1 :]).removeprefix('of ')}"
    if is_question(line):
        words = [word for word in words[1:] if len(word.text) > 2 and word.text not in _NO_NAMES]
        if fitting := next(filter(None, (sight.fitting([word]) for word in words)), None):
            said = {word.text for word in words}
            yield f"examine {max(fitting, key=lambda noun: len(said.intersection(bare(noun.name)))).name}"
        elif re.search(r"(?i)\bwhat time\b|\bthe time\b", line):
            yield "examine clock"
        elif re.search(r"(?i)^(?:whose is|is|does) (?:it|that|this)\b", line):
            yield "examine it"


def uses_of_two_things(sight: Sight, line: str) -> Iterator[str]:
    """With a verb that is not known, as in "squirt oil on the gears", the two nouns may still say what is meant."""
    words = [word.text for word in words_of(line)][1:_MOST_WORDS]
    at = next((at for at, word in enumerate(words) if at and word in PREPOSITIONS), None)
    if at and _NEGATIONS.isdisjoint(word.text for word in words_of(line)):
        rest = takewhile(lambda word: word != "to", words[at + 1 :])
        first, second = (read_phrase(sight, " ".join(part)).nouns for part in (words[:at], rest))
        if len(first) == len(second) == 1 and first != second:
            tool, target = (second, first) if words[at] in ("with", "using") else (first, second)
            yield f"use {tool[0].name} on {target[0].name}"


def rooms_named(line: str) -> Iterator[str]:
    """A line that fits nothing and names a room, as "next stop is the chapel" does, most likely means to go there."""
    words = [word.text for word in words_of(line)]
    if len(words) < 8 and _NEGATIONS.isdisjoint(words) and "you" not in words and not starts_a_question(line):
        yield from (f"go to {word}" for word in reversed(words) if len(word) > 3 and word not in PREPOSITIONS)
