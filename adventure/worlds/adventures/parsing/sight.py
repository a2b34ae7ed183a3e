"""Which nouns the players can name, and which of them a phrase means."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from adventure.worlds.adventures.model.objects import Noun, Room, World
from adventure.worlds.adventures.model.words import ARTICLES, Word, bare, spelt, without_articles
from adventure.worlds.adventures.parsing.phrases import PRONOUNS

_FILLERS = frozenset({"my", "our", "some", "this", "that"})


class Ambiguous(Exception):
    def __init__(self, phrase: str, choices: list[Noun]) -> None:
        self.phrase = phrase
        self.choices = choices


@dataclass
class Sight:
    """The nouns that the players can name: those in the room, and those they carry."""

    world: World
    room: Room | None
    # Phrases whose meaning the player has already been asked for.
    settled: dict[str, Noun] = field(default_factory=dict)

    @property
    def nouns(self) -> list[Noun]:
        return [*(self.room.nouns if self.room else ()), *self.world.party.nouns]

    def fitting(self, words: Sequence[Word]) -> list[Noun]:
        """The nouns that a phrase could mean. A whole name beats a part of one."""
        phrase = phrase_of(words)
        if phrase in self.settled or phrase in PRONOUNS:
            meant = self.settled.get(phrase) or self.world.memory.it
            if meant in self.nouns:
                return [meant]
        return nouns_called(phrase, self.nouns)

    def one(self, words: Sequence[Word], likelier: Sequence[Noun] = ()) -> Noun | None:
        """Raises Ambiguous if several fit, and being among the *likelier* does not decide it."""
        fitting = self.fitting(words)
        fitting = [noun for noun in fitting if noun in likelier] or fitting
        if len(fitting) > 1:
            raise Ambiguous(phrase_of(words), fitting)
        return fitting[0] if fitting else None

    def likelier_for(self, verb: str) -> list[Noun]:
        """One takes what is lying here, and drops what is carried."""
        return {"take": self.room.nouns if self.room else [], "drop": self.world.party.nouns}.get(verb, [])

    def mentioned(self, words: Sequence[Word]) -> Noun | None:
        """The last noun that a line names, wherever in the line."""
        for word in reversed(words[1:][-20:] if len(words) > 1 else words):
            if word.text not in ARTICLES and (fitting := self.fitting([word])):
                said = {word.text for word in words}
                return max(fitting, key=lambda noun: len(said & set(bare(noun.name))))
        return None


def phrase_of(words: Sequence[Word]) -> str:
    """The words as one text, without articles."""
    return spelt(without_articles(words))


def nouns_called(phrase: str, nouns: Sequence[Noun]) -> list[Noun]:
    """Those whose whole name it is, or else whose names have all its words."""
    typed = tuple(phrase.split())
    if whole := [noun for noun in nouns if typed in map(bare, noun.names)]:
        return [noun for noun in whole if bare(noun.name) == typed] or whole
    wanted = set(typed) - _FILLERS
    if not wanted - {"of", "and", "with", "on", "in", "to"}:
        return []
    return [noun for noun in nouns if wanted <= {word for name in noun.names for word in bare(name)}]
