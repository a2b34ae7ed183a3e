"""Which of a person's topics some words are about."""

import re

from adventure.engines.toolkit.errors import nearest
from adventure.worlds.adventures.model.objects import Command, Noun
from adventure.worlds.adventures.model.words import ARTICLES
from adventure.worlds.adventures.parsing.noun_phrases import read_phrase
from adventure.worlds.adventures.parsing.phrases import PREPOSITIONS
from adventure.worlds.adventures.parsing.prose import stems_in
from adventure.worlds.adventures.parsing.sight import Sight

_SMALL_WORDS = (
    stems_in(
        "of and or is are was were be do does did have has had you your he she they his her him their it its i"
        " me my we us"
        " our who what when where why how if whether that this there about know think tell any anything mr mrs"
        " miss dr last"
    )
    | ARTICLES
    | PREPOSITIONS
)
_THEMSELVES = frozenset({"himself", "herself", "themselves", "themself", "itself", "yourself", "you"})
_WHO_THEY_ARE = re.compile(
    r"\b(?:who (?:are you|\w+ (?:is|are))|(?:your|his|her|their) (?:name|job|work)|about (?:your|him|her)self)$"
)


def topic_for(sight: Sight, person: Noun, text: str) -> Command | None:
    """The topic whose words are all there, the one with most first. Failing that, the nearest."""
    asked = _roots(text)
    if text in _THEMSELVES or _WHO_THEY_ARE.search(text):
        asked |= _roots(" ".join([*person.names, *_THEMSELVES]))
    topics = [(_roots(key) - ARTICLES, topic) for key, topic in person.topics.items()]
    # A noun that is here may be called by any of its names, or "it".
    nouns = read_phrase(sight, text).nouns
    named = asked | _roots(" ".join(name for noun in nouns[:1] for name in noun.names))
    known = {word for words, _ in topics for word in words}
    mended = {nearest(word, known) or word for word in list(asked)[:40] if len(word) > 4 and word not in _SMALL_WORDS}
    for typed in (asked, named, asked | mended):
        if whole := [(words, topic) for words, topic in topics if words and words <= typed]:
            return max(whole, key=lambda found: (len(found[0] - _SMALL_WORDS), len(found[0])))[1]
    # "pearl" will do for "moon pearl", but "black pearl" will not.
    telling = asked - _SMALL_WORDS
    return next((topic for words, topic in topics if telling and telling <= words), None)


def _roots(text: str) -> frozenset[str]:
    """So that "poisoned" and "poisoning" are about "poison"."""
    return frozenset(_root(word) for word in stems_in(text))


def _root(word: str) -> str:
    if word in _SMALL_WORDS:
        return word
    for ending in ("ing", "ed", "e"):
        if word.endswith(ending) and len(word) - len(ending) > 3:
            return word.removesuffix(ending)
    return word
