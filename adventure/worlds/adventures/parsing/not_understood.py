"""What to say to a line that cannot be done: the true obstacle, and what would work.

A suggestion is drawn only from the standard actions, the exits and the nouns in sight. The author's own commands and
verbs are never offered, since finding them is the puzzle.
"""

from adventure.engines.toolkit.errors import shorten
from adventure.engines.toolkit.wording import listed
from adventure.worlds.adventures.model import surroundings
from adventure.worlds.adventures.model.objects import Noun, Trait
from adventure.worlds.adventures.model.wording import the
from adventure.worlds.adventures.model.words import spelt, word_set, words_of
from adventure.worlds.adventures.parsing.chatter import is_question
from adventure.worlds.adventures.parsing.noun_phrases import Kind, Phrase, read_phrase
from adventure.worlds.adventures.parsing.phrases import PREPOSITIONS, PRONOUNS
from adventure.worlds.adventures.parsing.prose import singular, stems_in
from adventure.worlds.adventures.parsing.sight import Sight
from adventure.worlds.adventures.parsing.verbs import ACTIONS, is_verb
from adventure.worlds.adventures.parsing.ways import last_seen

DEFAULT_FALLBACK = "I don't know how to do that."
_SUGGESTED = ("talk to", "take", "open", "close", "switch on", "switch off", "wear", "take off", "eat", "enter")
_MOST_NAMED = 8
_NO_VERBS = word_set("a an the this that there it he she they we i my our his her back one two anything something")


def what_works(noun: Noun) -> str:
    """A sentence with a few standard commands that suit it."""
    verbs = ["examine", *(name for name in _SUGGESTED if ACTIONS[name].suits(noun) and not noun.is_locked)]
    commands = [f'"{verb} {noun.name}"' for verb in verbs[:3]]
    return f"Try {listed(commands, 'or')}."


def ways_to_go(sight: Sight) -> str:
    """A sentence on the exits that can be found."""
    names = [way.name for way in surroundings.ways_in_sight(sight.world, sight.room)]
    return f"You can go {listed(names, 'or')}." if names else "There is no way out that you can see."


def about_phrase(sight: Sight, phrase: Phrase) -> str:
    """Why nothing can be done with what a phrase names, when that is no noun in sight."""
    text = shorten(phrase.text, 60)
    if phrase.kind == Kind.SELF:
        return "You cannot do that to yourself."
    if text in PRONOUNS:
        it = sight.world.memory.it
        return (
            f"You can't see {the(it)} here."
            if it and it not in sight.nouns
            else f'I don\'t know what "{text}" means yet.'
        )
    seen = last_seen(sight, text)
    if not sight.is_lit and not seen:
        return "It is too dark to see anything that you are not carrying."
    if phrase.kind == Kind.HERE or (
        phrase.kind == Kind.SCENERY and stems_in(text if seen else text.split()[-1]) <= stems_in(sight.room_text)
    ):
        return "That is only part of the scenery."
    if seen:
        return f'Not here. You last saw {seen[0].upper()} in {seen[1]}: try "go to {seen[1]}".'
    if phrase.kind == Kind.SCENERY:
        is_spoken_of = singular(text.split()[-1]) in stems_in(sight.prose)
        return f"That is only part of the scenery{', or is not within reach' if is_spoken_of else ''}."
    if phrase.kind == Kind.PLACE:
        return f"That is a place to go, and not a thing. {ways_to_go(sight)}"
    return f'You see no "{text}" here.{things_here(sight)}'


def things_here(sight: Sight) -> str:
    """A sentence on what is in sight, with a space before it, or nothing."""
    around = surroundings.around(sight.world, sight.room)
    around = [noun for noun in around if not (isinstance(noun.place, Noun) and Trait.PERSON in noun.place.traits)]
    noticed = [noun.name.upper() for noun in around if Trait.SCENERY not in noun.traits]
    return f" You can see {listed(noticed[:_MOST_NAMED])}." if noticed else ""


def about_line(sight: Sight, line: str, has_verb: bool) -> str:
    """Why a line that fits no command cannot be done. *has_verb* says that the author uses its first word here."""
    words = words_of(line)
    if not words:
        return f'{DEFAULT_FALLBACK} "help" lists what you can type.'
    verb, whole = shorten(words[0].text, 30), read_phrase(sight, spelt(words))
    if whole.nouns and not whole.is_loose:
        return f"Say what to do with {the(whole.nouns[0])}. {what_works(whole.nouns[0])}"
    if whole.kind == Kind.SCENERY and len(words) == 1 and not has_verb:
        return about_phrase(sight, whole)
    if is_question(line) and not is_verb(verb):
        return 'I cannot answer that. "look", "inventory", "exits", "recap" and "hint" tell you how things stand.'
    rest = read_phrase(sight, spelt(words[1:]))
    noun = rest.nouns[0] if rest.nouns else sight.mentioned(words) if len(words) > 1 else None
    if noun and (has_verb or is_verb(verb)):
        return f"You can't do that with {the(noun)}. {what_works(noun)}"
    if has_verb or is_verb(verb):
        return f'I understood "{verb}", but not the rest. Try it in fewer words, with something that is here.'
    is_no_verb = verb in _NO_VERBS or verb in PREPOSITIONS or "'" in verb
    if noun and not is_no_verb:
        return f'You can\'t do that with {the(noun)}: "{verb}" does nothing here. {what_works(noun)}'
    advice = what_works(noun) if noun else '"help" lists what you can type.'
    if is_no_verb:
        return f"{DEFAULT_FALLBACK} Start with a verb. {advice}"
    return f'{DEFAULT_FALLBACK} The word "{verb}" does nothing here. {advice}'
