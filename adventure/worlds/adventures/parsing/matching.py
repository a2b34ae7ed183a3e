"""Which of the author's commands a typed line means."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from adventure.engines.toolkit.budget import Budget
from adventure.gnomish.checking.types import INT, NOUN
from adventure.gnomish.library.strings import whole_number
from adventure.gnomish.running.blocks import Block
from adventure.worlds.adventures.model.objects import Command, Noun
from adventure.worlds.adventures.model.words import ARTICLES, SLOT, Word, spelt, without_articles, words_of
from adventure.worlds.adventures.parsing.command_slots import block_arguments, slot_types
from adventure.worlds.adventures.parsing.phrases import PRONOUNS, fill_joined, in_long_form
from adventure.worlds.adventures.parsing.sight import Sight, Tables, phrase_of

# Stands in a verb's pattern for the noun that the verb belongs to.
ITS_NOUN = "{}"


@dataclass
class MatchedCommand:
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

    def match(self) -> MatchedCommand | None:
        """The first command that the line fits. Raises Ambiguous."""
        typed, it = self.typed, self.sight.world.memory.it
        readings = [(typed, False), (in_long_form(typed), True)]
        if it and it in self.sight.nouns and any(word.text in PRONOUNS for word in typed):
            named = [part for word in typed for part in (words_of(it.name) if word.text in PRONOUNS else [word])]
            # These words were not typed, so they can match only a name that has no slots.
            readings.append(([Word(word.text) for word in in_long_form(named)], True))
        tiers = self.sight.authors_tables()
        for words, long_form in readings:
            for tables in tiers:
                if found := self._best(tables, words, long_form):
                    return found
        return None

    def _best(self, tables: Tables, words: list[Word], long_form: bool) -> MatchedCommand | None:
        if not (tables := [(table, noun) for table, noun in tables if table.by_key]):
            return None
        exact = spelt(words)
        options = [
            (pattern, table.by_key[key], noun)
            for table, noun in tables
            for key in sorted(table.by_key, key=lambda key: key != exact)
            for pattern in patterns_of(key, noun is not None, long_form)
        ]
        self.budget.spend(len(options))
        if words and words[0].text not in ARTICLES:
            # Most start with some other word.
            options = [option for option in options if _may_start_with(option[0], words[0].text)]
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
        elif pattern[0] == ITS_NOUN or SLOT.search(pattern[0]):
            for length in range(1, len(words) + 1) if len(pattern) > 1 else [len(words)]:
                for rest in self._fillings(pattern[1:], words[length:]):
                    if own := self._filled(pattern[0], words[:length]):
                        yield own | rest
        elif words[0].text == pattern[0]:
            yield from self._fillings(pattern[1:], words[1:])
        elif words[0].text in ARTICLES and len(words) > 1 and words[1].text not in ARTICLES:
            yield from self._fillings(pattern, words[1:])

    def _filled(self, slots: str, words: list[Word]) -> dict[str, list[Word]] | None:
        if slots == ITS_NOUN or SLOT.fullmatch(slots):
            return {slots[1:-1]: words}
        self.budget.spend(len(slots) + len(self.line))
        return fill_joined(slots, self.line, words) if all(word.end for word in words) else None

    def _converted(
        self, command: Command, owner: Noun | None, fillings: dict[str, list[Word]]
    ) -> MatchedCommand | None:
        if command.leads_to and command.leads_to.deleted:
            return None
        self.budget.spend(sum(map(len, fillings.values())))
        own_phrase = fillings.pop("", [])
        if owner and owner not in self.sight.fitting(own_phrase):
            return None
        block = command.response if isinstance(command.response, Block) and not command.leads_to else None
        kinds = slot_types(command.name, block) if block and fillings else {}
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
        return MatchedCommand(
            command, block_arguments(command.name, block, values) if block else [], [noun for noun in nouns if noun]
        )

    def _likelier(self, verb: Command) -> list[Noun]:
        return self.sight.likelier_for(in_long_form([*words_of(verb.name), Word(ITS_NOUN)])[0].text)

    def _as_typed(self, words: list[Word]) -> str | None:
        if not words[-1].end:
            return None
        last = words[-1].end >= self.typed[-1].end
        text = self.line[words[0].start : None if last else words[-1].end]
        return text if text.endswith("..") else text.removesuffix("." if last else ",").strip()


def _may_start_with(pattern: tuple[str, ...], word: str) -> bool:
    return bool(pattern) and (pattern[0] == word or "{" in pattern[0])


@lru_cache(maxsize=4096)
def _looseness(pattern: tuple[str, ...]) -> tuple[bool, int]:
    slots = sum(SLOT.fullmatch(word) is not None for word in pattern)
    return (True, slots - len(pattern)) if any(map(SLOT.search, pattern)) else (False, 0)


@lru_cache(maxsize=4096)
def patterns_of(key: str, is_verb: bool, long_form: bool) -> list[tuple[str, ...]]:
    """A verb's noun may follow any of its words: "turn on lamp", "turn lamp on", "unlock door with {key}"."""
    words = without_articles([Word(text) for text in key.split()])
    forms = [[*words[:at], Word(ITS_NOUN), *words[at:]] for at in range(len(words), 0, -1)] if is_verb else [words]
    return [tuple(word.text for word in (in_long_form(form) if long_form else form)) for form in forms]
