"""Which of the author's commands a typed line means, and which nouns it names. Nothing here changes the world."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from adventure.engines.toolkit.budget import Budget
from adventure.gnomish.blocks import Block
from adventure.gnomish.library.strings import whole_number
from adventure.gnomish.types import INT, NOUN
from adventure.worlds.adventures.model import Command, Commands, Noun, Room, World
from adventure.worlds.adventures.phrases import (
    ARTICLES,
    PRONOUNS,
    SLOT,
    Word,
    bare,
    fill_joined,
    in_long_form,
    spelt,
    without_articles,
    words_of,
)
from adventure.worlds.adventures.slots import block_arguments, slot_types

# Stands in a verb's pattern for the noun that the verb belongs to.
_ITS_NOUN = "{}"
_FILLERS = frozenset({"my", "our", "some", "this", "that"})

# Tables of commands, each with the noun whose verbs they are.
Tables = list[tuple[Commands, Noun | None]]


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
        for word in reversed(words[1:][-20:] or words):
            if word.text not in ARTICLES and (fitting := self.fitting([word])):
                said = {one.text for one in words}
                return max(fitting, key=lambda noun: len(said & set(bare(noun.name))))
        return None


def phrase_of(words: Sequence[Word]) -> str:
    return spelt(without_articles(words))


def nouns_called(phrase: str, nouns: Sequence[Noun]) -> list[Noun]:
    typed = tuple(phrase.split())
    if whole := [noun for noun in nouns if typed in map(bare, noun.names)]:
        return [noun for noun in whole if bare(noun.name) == typed] or whole
    wanted = set(typed) - _FILLERS
    if not wanted - {"of", "and", "with", "on", "in", "to"}:
        return []
    return [noun for noun in nouns if wanted <= {word for name in noun.names for word in bare(name)}]


@dataclass
class Match:
    command: Command
    arguments: list[object]
    nouns: list[Noun]


class Matcher:
    """Tries a line against the room's commands, its nouns' verbs, the carried nouns' verbs and the World's commands.

    It does so first as the line was typed, and then with short forms spelt out.
    """

    def __init__(self, sight: Sight, line: str, budget: Budget) -> None:
        self.sight = sight
        self.line = line
        self.typed = words_of(line)
        self.budget = budget
        # The words of a Noun slot that named nothing in sight, in a command that fitted otherwise.
        self.unseen: list[Word] = []

    def match(self) -> Match | None:
        typed, it = self.typed, self.sight.world.memory.it
        readings = [(typed, False), (in_long_form(typed), True)]
        if it and it in self.sight.nouns and any(word.text in PRONOUNS for word in typed):
            named = [part for word in typed for part in (words_of(it.name) if word.text in PRONOUNS else [word])]
            # These words were not typed, so they can match only a name that has no slots.
            readings.append(([Word(word.text) for word in in_long_form(named)], True))
        tiers: list[Tables] = [
            [(self.sight.room.commands, None)] if self.sight.room else [],
            [(noun.verbs, noun) for noun in self.sight.nouns],
            [(self.sight.world.commands, None)],
        ]
        for words, long_form in readings:
            for tables in tiers:
                if found := self._best(tables, words, long_form):
                    return found
        return None

    def _best(self, tables: Tables, words: list[Word], long_form: bool) -> Match | None:
        exact = spelt(words)
        options = [
            (pattern, table.by_key[key], noun)
            for table, noun in tables
            for key in sorted(table.by_key, key=lambda key: key != exact)
            for pattern in _patterns(key, noun is not None, long_form)
        ]
        self.budget.spend(len(options))
        # A name with no slots comes first, and then the one with the most words of its own.
        options.sort(key=lambda option: _looseness(option[0]))
        for pattern, command, noun in options:
            for fillings in self._fillings(pattern, words):
                if found := self._converted(command, noun, fillings):
                    return found
        return None

    def _fillings(self, pattern: Sequence[str], words: list[Word]) -> Iterator[dict[str, list[Word]]]:
        """Each way in which the words fit the pattern: the words that go in each slot."""
        self.budget.spend(1 + len(words) // 64)
        if not pattern or not words:
            if not pattern and not words:
                yield {}
        elif pattern[0] == _ITS_NOUN or SLOT.search(pattern[0]):
            for length in range(1, len(words) + 1) if pattern[1:] else [len(words)]:
                for rest in self._fillings(pattern[1:], words[length:]):
                    if own := self._filled(pattern[0], words[:length]):
                        yield own | rest
        elif words[0].text == pattern[0]:
            yield from self._fillings(pattern[1:], words[1:])
        elif words[0].text in ARTICLES and words[1:] and words[1].text not in ARTICLES:
            yield from self._fillings(pattern, words[1:])

    def _filled(self, slots: str, words: list[Word]) -> dict[str, list[Word]] | None:
        if slots == _ITS_NOUN or SLOT.fullmatch(slots):
            return {slots[1:-1]: words}
        self.budget.spend(len(slots) + len(self.line))
        return fill_joined(slots, self.line, words) if all(word.end for word in words) else None

    def _converted(self, command: Command, owner: Noun | None, fillings: dict[str, list[Word]]) -> Match | None:
        if command.leads_to and command.leads_to.deleted:
            return None
        self.budget.spend(sum(map(len, fillings.values())))
        own_phrase = fillings.pop("", [])
        if owner and owner not in self.sight.fitting(own_phrase):
            return None
        block = command.response if isinstance(command.response, Block) and not command.leads_to else None
        kinds = slot_types(command.name, block) if block else {}
        values: dict[str, object] = {}
        for slot, words in fillings.items():
            if kinds.get(slot) == NOUN:
                values[slot] = self.sight.fitting(words) or None
                self.unseen = self.unseen if values[slot] else words
            elif kinds.get(slot) == INT:
                values[slot] = whole_number(phrase_of(words))
            else:
                values[slot] = self._as_typed(words)
        if None in values.values():
            return None
        # Only now that all else fits is it worth asking which noun is meant.
        nouns = [self.sight.one(own_phrase, self._likelier(command))] if owner else []
        if owner and nouns != [owner]:
            return None
        for slot in (slot for slot in fillings if kinds.get(slot) == NOUN):
            values[slot] = noun = self.sight.one(fillings[slot])
            nouns.append(noun)
        return Match(
            command, block_arguments(command.name, block, values) if block else [], [one for one in nouns if one]
        )

    def _likelier(self, verb: Command) -> list[Noun]:
        return self.sight.likelier_for(in_long_form([*words_of(verb.name), Word(_ITS_NOUN)])[0].text)

    def _as_typed(self, words: list[Word]) -> str | None:
        if not words[-1].end:
            return None
        last = words[-1].end >= self.typed[-1].end
        text = self.line[words[0].start : None if last else words[-1].end]
        return text if text.endswith("..") else text.removesuffix("." if last else ",").strip()


@lru_cache(maxsize=4096)
def _looseness(pattern: tuple[str, ...]) -> tuple[bool, int]:
    slots = sum(SLOT.fullmatch(word) is not None for word in pattern)
    return (True, slots - len(pattern)) if any(map(SLOT.search, pattern)) else (False, 0)


@lru_cache(maxsize=4096)
def _patterns(key: str, is_verb: bool, long_form: bool) -> list[tuple[str, ...]]:
    """A verb's noun may follow any of its words: "turn on lamp", "turn lamp on", "unlock door with {key}"."""
    words = without_articles([Word(text) for text in key.split()])
    forms = [[*words[:at], Word(_ITS_NOUN), *words[at:]] for at in range(len(words), 0, -1)] if is_verb else [words]
    return [tuple(word.text for word in (in_long_form(form) if long_form else form)) for form in forms]
