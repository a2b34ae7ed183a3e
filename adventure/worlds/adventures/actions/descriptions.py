"""The lines that say what is in a room, in a container, or carried."""

import re
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache

from adventure.engines.toolkit.budget import Budget
from adventure.worlds.adventures.model.objects import Held, Noun, Trait
from adventure.worlds.adventures.model.surroundings import shown_by
from adventure.worlds.adventures.model.wording import in_capitals, the, the_start

# A noun with one of these is listed if the description leaves it out, or the players would never learn of it.
_NOTICEABLE = frozenset(Trait) - {Trait.SCENERY, Trait.PLURAL, Trait.HIDING_PLACE}


def with_capitals(text: str, nouns: Sequence[Noun], mentioned: set[Noun], budget: Budget) -> str:
    """The text with the names of these nouns in capitals. Those that it names are added to *mentioned*."""
    for noun in nouns:
        for name in noun.names if Trait.SCENERY not in noun.traits else ():
            budget.spend(1 + len(text) // 16)
            text, found = _mention_of(name).subn(lambda mention: mention[0].upper(), text)
            if found:
                mentioned.add(noun)
    return text


@lru_cache(maxsize=1024)
def _mention_of(name: str) -> re.Pattern[str]:
    words = [re.sub("['’]", "['’]", re.escape(word)) for word in name.split()]
    return re.compile(r"(?i)(?<!\w)" + r"\s+".join(words) + r"(?!\w)")


def worth_listing(nouns: Iterable[Noun]) -> list[Noun]:
    """Those that a room's description need not speak of, since they come and go or have a state."""
    return [
        noun
        for noun in nouns
        if Trait.SCENERY not in noun.traits and (noun.portable or not _NOTICEABLE.isdisjoint(noun.traits))
    ]


def contents_lines(holders: Iterable[Noun], but: Collection[Noun] = ()) -> list[str]:
    """A line for what is on each, and one for what can be seen in it. Those inside get lines of their own."""
    lines, waiting = [], list(holders)
    for holder in waiting:
        shown = shown_by(holder)
        waiting += shown
        for held in (Held.ON, Held.IN):
            nouns = [noun for noun in shown if noun.held == held and Trait.SCENERY not in noun.traits]
            if nouns := [noun for noun in nouns if noun not in but]:
                if Trait.PERSON in holder.traits:
                    lines.append(f"{the_start(holder)} has: {in_capitals(nouns)}.")
                else:
                    lines.append(f"{held.title()} {the(holder)}: {in_capitals(nouns)}.")
    return lines
