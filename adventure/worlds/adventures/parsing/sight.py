"""Which nouns the players can name, and which of them a phrase means."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from adventure.worlds.adventures.model import surroundings
from adventure.worlds.adventures.model.objects import Commands, Noun, Room, Trait, World
from adventure.worlds.adventures.model.words import ARTICLES, Word, bare, spelt, without_articles
from adventure.worlds.adventures.parsing.phrases import PRONOUNS
from adventure.worlds.adventures.parsing.prose import written_text

_FILLERS = frozenset({"my", "our", "some", "this", "that"})
_OBJECT_FORMS = {"he": "him", "she": "her", "they": "them"}


class Ambiguous(Exception):
    def __init__(self, phrase: str, choices: list[Noun]) -> None:
        self.phrase = phrase
        self.choices = choices


# Tables of commands, each with the noun whose verbs they are.
Tables = list[tuple[Commands, Noun | None]]


@dataclass
class Sight:
    """The nouns that the players can name: those that they can see in the room, and those they carry."""

    world: World
    room: Room | None
    # Phrases whose meaning the player has already been asked for.
    settled: dict[str, Noun] = field(default_factory=dict)
    # The words of the line that is being read.
    typed: frozenset[str] = frozenset()

    @cached_property
    def nouns(self) -> list[Noun]:
        return surroundings.in_sight(self.world, self.room)

    @cached_property
    def is_lit(self) -> bool:
        return surroundings.is_lit(self.world, self.room)

    @cached_property
    def room_text(self) -> str:
        """The room's description, as far as it is known without running anything."""
        if not self.room or not self.is_lit:
            return ""
        return written_text(self.room.hooks.get("description")) or self.world.memory.prose.lstrip().partition("\n")[0]

    @cached_property
    def prose(self) -> str:
        """All that the players may have read here."""
        descriptions = (written_text(noun.description) for noun in self.nouns)
        return "\n".join([self.room_text, self.world.memory.prose, *descriptions])

    @property
    def has_modelled_nouns(self) -> bool:
        return any(noun.is_modelled for noun in self.nouns)

    def look_again(self) -> None:
        """Something may have changed."""
        for name in ("nouns", "is_lit", "room_text", "prose"):
            vars(self).pop(name, None)

    def authors_tables(self) -> list[Tables]:
        """The room's commands, the verbs of the nouns in sight, and the World's commands: the order of trying."""
        return [
            [(self.room.commands, None)] if self.room else [],
            [(noun.verbs, noun) for noun in self.nouns],
            [(self.world.commands, None)],
        ]

    def fitting(self, words: Sequence[Word]) -> list[Noun]:
        """The nouns that a phrase could mean. A whole name beats a part of one."""
        phrase = phrase_of(words)
        if self.settled.get(phrase) in self.nouns:
            return [self.settled[phrase]]
        return (self._pronoun(phrase) if phrase in PRONOUNS else []) or nouns_called(phrase, self.nouns)

    def _pronoun(self, word: str) -> list[Noun]:
        memory = self.world.memory
        recent = [noun for noun in dict.fromkeys([memory.it, *memory.recent]) if noun and noun in self.nouns]
        if word == "it":
            if memory.it and memory.it.pronoun in _OBJECT_FORMS:
                return [noun for noun in recent if noun.pronoun not in _OBJECT_FORMS][:1] or recent[:1]
            return [memory.it] if memory.it and memory.it in recent else []
        people = [noun for noun in self.nouns if _OBJECT_FORMS.get(noun.pronoun) == word]
        if word == "them":
            plural = (noun for noun in recent if noun in people or Trait.PLURAL in noun.traits)
            return list(plural)[:1] or people or [noun for noun in recent if noun is memory.it]
        # In a world that does not say who is a person, it is the last thing named, unless the line has another word
        # for that, as "give it to her" has. Then it is most likely what cannot be carried.
        is_plain_world = not self.has_modelled_nouns
        if is_plain_world and memory.it in recent and self.typed.isdisjoint({"it", *bare(str(memory.it))}):
            return recent[:1]
        is_said = any(noun.pronoun for noun in self.nouns)
        unmarked = [noun for noun in recent if not noun.portable and not noun.traits and not is_said]
        people = people or [noun for noun in self.nouns if noun.pronoun == "it"]
        return [noun for noun in recent if noun in people][:1] or people or unmarked[:1]

    def one(self, words: Sequence[Word], likelier: Sequence[Noun] = ()) -> Noun | None:
        """Raises Ambiguous if several fit, and being among the *likelier* does not decide it."""
        fitting = self.fitting(words)
        fitting = [noun for noun in fitting if noun in likelier] or fitting
        if len(fitting) > 1:
            raise Ambiguous(phrase_of(words), fitting)
        return fitting[0] if fitting else None

    def likelier_for(self, verb: str) -> list[Noun]:
        """One takes what is lying here, and drops what is carried."""
        held = self.world.party.nouns
        return [noun for noun in self.nouns if noun not in held] if verb == "take" else held if verb == "drop" else []

    def mentioned(self, words: Sequence[Word]) -> Noun | None:
        """The last noun that a line names, wherever in the line."""
        for word in reversed(words[1:][-20:] if len(words) > 1 else words):
            if word.text not in ARTICLES and word.text not in PRONOUNS and (fitting := self.fitting([word])):
                said = {typed.text for typed in words}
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
