"""What to say to a line that nothing understood, when the author has set no fallback.

A suggestion is drawn only from the built-ins, the exits and the nouns in sight. The author's own
commands and verbs are never offered, since finding them is the puzzle.
"""

from collections.abc import Sequence

from adventure.engines.toolkit.errors import nearest
from adventure.worlds.adventures.model.objects import Noun
from adventure.worlds.adventures.model.words import ARTICLES, Word, bare, spelt
from adventure.worlds.adventures.parsing.phrases import OPPOSITES, PRONOUNS, destination
from adventure.worlds.adventures.parsing.sight import Sight, phrase_of

DEFAULT_FALLBACK = "I don't know how to do that."
# Not commands of the world, but they have an answer here.
ALSO_KNOWN = frozenset({"again", "wait", *OPPOSITES})
_BUILT_INS_ALONE = ("look", "inventory", "exits", "again", "help")
_BUILT_IN_VERBS = ("examine", "take", "drop", "look")
# "lock door" is a verb that did not work, not a slip for "look door".
_REAL_VERBS = frozenset(
    {"lock", "cook", "hook", "loot", "loop", "wake", "make", "bake", "rake", "tame", "tape", "prop", "drip"}
)


def the(noun: Noun) -> str:
    """Its name with "the", unless it has an article of its own."""
    return noun.name if noun.name.split()[0].casefold() in ARTICLES else f"the {noun.name}"


def explain(sight: Sight, words: list[Word]) -> str:
    """The answer to a line that names no command."""
    exits = [way.name for way in sight.room.exits()] if sight.room else []
    if spelt(words) in OPPOSITES:
        return "You can't go that way."
    if meant := _corrected(sight, words, exits):
        return f'{DEFAULT_FALLBACK} Did you mean "{meant}"?'
    if words and (named := sight.fitting(words)):
        return f'Say what to do with {the(named[0])}, as in "examine {named[0].name}".'
    if noun := sight.mentioned(words):
        return f"You can't do that with {the(noun)}."
    if (place := destination(words)) is not None:
        return "You can't go that way." if place else 'Which way? "exits" lists them.'
    return DEFAULT_FALLBACK


def _corrected(sight: Sight, words: list[Word], exits: list[str]) -> str | None:
    if not words:
        return None
    if meant := nearest(destination(words) or spelt(words), exits) or nearest(spelt(words), _BUILT_INS_ALONE):
        return meant
    verb, rest = words[0].text, words[1:]
    better_verb = nearest(verb, _BUILT_IN_VERBS) if verb not in _REAL_VERBS else None
    phrase = _corrected_phrase(sight, rest)
    if better_verb and (phrase or sight.fitting(rest) or spelt(rest[:1]) in ("all", "at")):
        return f"{better_verb} {phrase or spelt(rest)}"
    return f"{verb} {phrase}" if phrase else None


def _corrected_phrase(sight: Sight, words: Sequence[Word]) -> str | None:
    """The phrase with its slips mended, if it then ends in something that is in sight."""
    known = {word for noun in sight.nouns for name in noun.names for word in bare(name)}
    mended = [
        word.text if word.text in known or len(word.text) < 4 else nearest(word.text, known) or word.text
        for word in words[:20]
    ]
    return " ".join(mended) if mended != [word.text for word in words[:20]] and mended[-1] in known else None


def not_in_sight(sight: Sight, words: Sequence[Word], verb: str = "") -> str:
    """The answer for a phrase that names nothing in sight."""
    phrase = phrase_of(words)
    if phrase in PRONOUNS:
        it = sight.world.memory.it
        return f"You can't see {the(it)} here." if it else f'I don\'t know what "{phrase}" means yet.'
    if meant := _corrected_phrase(sight, words):
        suggestion = f"{verb} {meant}".strip()
        return f'You see no such thing here. Did you mean "{suggestion}"?'
    return "You see no such thing here."
