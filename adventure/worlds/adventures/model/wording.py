"""How nouns are named in a sentence."""

from collections.abc import Iterable

from adventure.engines.toolkit.wording import listed
from adventure.worlds.adventures.model.objects import Noun, Trait
from adventure.worlds.adventures.model.words import ARTICLES, bare, word_set

TITLES = word_set("mr mrs ms miss dr sir lady lord sister brother father")


def the(noun: Noun) -> str:
    """Its name with "the", unless it has an article of its own or is a person's proper name."""
    is_proper = noun.name[0].isupper() and (Trait.PERSON in noun.traits or bare(noun.name)[0] in TITLES)
    return noun.name if is_proper or noun.name.split()[0].casefold() in ARTICLES else f"the {noun.name}"


def the_start(noun: Noun) -> str:
    """Like `the`, for the start of a sentence."""
    named = the(noun)
    return named[0].upper() + named[1:]


def agreeing(noun: Noun, singular: str, plural: str) -> str:
    """The form of a verb that goes with it: "is" or "are"."""
    return plural if Trait.PLURAL in noun.traits else singular


def it_is(noun: Noun) -> str:
    """ "The door is", or "The curtains are"."""
    return f"{the_start(noun)} {agreeing(noun, 'is', 'are')}"


def it_does(noun: Noun) -> str:
    """ "The door does", or "The curtains do"."""
    return f"{the_start(noun)} {agreeing(noun, 'does', 'do')}"


def in_or_on(holder: Noun) -> str:
    """Where the players are, when they have entered it."""
    return "in" if Trait.CONTAINER in holder.traits else "on"


def in_capitals(nouns: Iterable[Noun]) -> str:
    """ "KEY, CLOAK (worn) and LAMP (on)"."""
    return listed(noun.name.upper() + _state(noun) for noun in nouns)


def _state(noun: Noun) -> str:
    states = ["worn"] if noun.is_worn else []
    if noun.is_on:
        states.append("lit" if Trait.LIGHT_SOURCE in noun.traits else "on")
    if Trait.OPENABLE in noun.traits:
        states.append("open" if noun.is_open else "closed")
    return f" ({', '.join(states)})" if states else ""
