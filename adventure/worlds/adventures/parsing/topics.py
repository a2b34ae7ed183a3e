"""Which of a person's topics some words are about."""

import re

from adventure.engines.toolkit.errors import nearest
from adventure.worlds.adventures.model.objects import Command, Noun
from adventure.worlds.adventures.model.words import ARTICLES, bare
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
_TO_THEIR_FACE = {"he": "you", "she": "you", "was": "were", "his": "your", "her": "your"}
_WHO_THEY_ARE = re.compile(
    r"\b(?:who (?:are you|\w+ (?:is|are))|(?:your|his|her|their) (?:name|job|work)|about (?:your|him|her)self)$"
)


def topic_for(sight: Sight, person: Noun, text: str) -> Command | None:
    """The topic whose words are all there, the one with most first. Failing that, the nearest."""
    topics = [(_roots(key) - ARTICLES, topic) for key, topic in person.topics.items()]
    asked, said = _roots(text), _to_their_face(text)
    readings = [asked | _roots(said)]
    if text in _THEMSELVES or _WHO_THEY_ARE.search(text):
        readings = [_THEMSELVES, _roots(person.name), _roots(" ".join(person.names)), *readings]
    # A noun that is here may be called by any of its names, or "it".
    for noun in read_phrase(sight, text).nouns[:1] if len(text.split()) < 5 else ():
        aliases = [_roots(alias) for alias in noun.aliases]
        readings += [_roots(noun.name), *(words for words, _ in topics if words in aliases)]
    known = {word for words, _ in topics for word in words}
    slips = [word for word in sorted(asked)[:40] if len(word) > 4 and word not in _SMALL_WORDS]
    readings.append(asked | {nearest(word, known) or word for word in slips})
    for typed in readings:
        whole = [(words, topic) for words, topic in topics if words and words <= typed]
        # A topic such as "who did it" has only small words, which say nothing out of their order.
        whole = [(words, topic) for words, topic in whole if words - _SMALL_WORDS or _is_in_order(topic, text, said)]
        if whole:
            return max(whole, key=lambda found: (len(found[0] - _SMALL_WORDS), len(found[0])))[1]
    # "pearl" will do for "moon pearl", but "black pearl" will not.
    telling = asked - _SMALL_WORDS
    return next((topic for words, topic in topics if telling and telling <= words), None)


def _to_their_face(text: str) -> str:
    """ "Where she was at 11:10" as "where were you at 11 10"."""
    text = re.sub(r"\b(?:he|she|they) (was|were|is|are|did|had|has|have)\b", r"\1 you", text.replace(":", " "))
    return " ".join(_TO_THEIR_FACE.get(word, word) for word in text.split())


def _is_in_order(topic: Command, *texts: str) -> bool:
    wanted = bare(topic.name)
    return len(wanted) == 1 or any(
        all(word in words for word in wanted) for words in (iter(text.split()) for text in texts)
    )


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
