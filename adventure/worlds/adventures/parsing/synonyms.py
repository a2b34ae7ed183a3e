"""Reaching an author's command by other words than its own.

An author's name for a command is read by the same table as a player's line. So `verb("smash")` is known to mean
*attack* on its noun, and answers every form of that action. A verb that the table lacks is matched by its first word
and its nouns, whatever their order and the particles between them.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from adventure.engines.toolkit.budget import Budget
from adventure.gnomish.checking.types import INT, NOUN
from adventure.gnomish.library.strings import whole_number
from adventure.gnomish.running.blocks import Block
from adventure.worlds.adventures.model.objects import Command, Noun
from adventure.worlds.adventures.model.words import SLOT, bare, without_articles, words_of
from adventure.worlds.adventures.parsing.command_slots import block_arguments, slot_types
from adventure.worlds.adventures.parsing.matching import ITS_NOUN, MatchedCommand, patterns_of
from adventure.worlds.adventures.parsing.noun_phrases import read_phrase
from adventure.worlds.adventures.parsing.phrases import PREPOSITIONS, direction_of
from adventure.worlds.adventures.parsing.requests import fillings
from adventure.worlds.adventures.parsing.sight import Ambiguous, Sight, nouns_called
from adventure.worlds.adventures.parsing.verbs import OTHER, TEXT, THING, forms_of, words_in

# What stands in a slot: a noun in sight, words that name none, or nothing.
Value = Noun | str | None
_PARTICLES = PREPOSITIONS | {"open", "shut", "away", "back", "apart", "loose", "free", "aside"}
# Particles from different groups of one set are never taken for each other.
_CONTRARY = [
    [{"on", "onto", "upon"}, {"in", "into", "inside"}, {"under", "underneath", "beneath"}, {"behind"}, {"off", "out"}],
    [{"up"}, {"down"}],
    [{"to"}, {"from"}],
    [{"open"}, {"shut"}],
]


@dataclass(frozen=True)
class _Meaning:
    action: str
    # Each is `{}` for the verb's own noun, a slot, the words for a noun, or "" if there is none.
    thing: str
    other: str


@lru_cache(maxsize=4096)
def _meanings(key: str, is_verb: bool) -> list[_Meaning]:
    """The standard actions that an author's name stands for."""
    found: list[tuple[int, _Meaning]] = []
    for pattern in patterns_of(key, is_verb, False):
        for action, form in forms_of(pattern[0]) if 0 < len(pattern) <= 12 else ():
            for filled in fillings(form, pattern):
                if all(map(_is_one_role, filled.values())):
                    other = filled.get(OTHER) or filled.get(TEXT, "")
                    found.append((len(words_in(form)), _Meaning(action.name, filled.get(THING, ""), other)))
    most = max((length for length, _ in found), default=0)
    return list(dict.fromkeys(meaning for length, meaning in found if length == most))


def _is_one_role(text: str) -> bool:
    if "{" in text:
        return text == ITS_NOUN or SLOT.fullmatch(text) is not None
    return text.split()[0] not in PREPOSITIONS or len(text.split()) == 1


class Synonyms:
    """The author's commands that are in reach. Those that are *running* are not, or a verb could not use a synonym."""

    def __init__(self, sight: Sight, budget: Budget, running: Collection[Command]) -> None:
        self.sight = sight
        self.budget = budget
        self.running = running

    def _commands(self) -> Iterator[tuple[str, Command, Noun | None]]:
        for tables in self.sight.authors_tables():
            for table, owner in tables:
                self.budget.spend(1 + len(table.by_key))
                for key, command in table.by_key.items():
                    if key and command not in self.running:
                        yield key, command, owner

    def _meaning(self, action: str) -> Iterator[tuple[_Meaning, Command, Noun | None]]:
        for key, command, owner in self._commands():
            for meaning in _meanings(key, owner is not None):
                if meaning.action == action and not command.leads_to:
                    yield meaning, command, owner

    def has_verb(self, word: str) -> bool:
        """Does one of them start with this word?"""
        return any(key.partition(" ")[0] == word for key, _, _ in self._commands())

    def find(self, action: str, thing: Value, other: Value, only_by_name: bool = False) -> MatchedCommand | None:
        """The command that replaces a standard action. With *only_by_name*, its short forms count but not synonyms."""
        # One that names its nouns beats one with slots, wherever each is.
        candidates = sorted(self._meaning(action), key=lambda found: len(SLOT.findall(found[1].name)))
        for meaning, command, owner in candidates:
            if only_by_name and not direction_of(f"{command.name} x").startswith(f"{action} "):
                continue
            if found := self._filled(command, owner, [(meaning.thing, thing), (meaning.other, other)]):
                return found
        return None

    def needs_other(self, action: str, thing: Noun) -> bool:
        """Is there a command for this action on the noun, if only a second were named?"""
        return any(
            meaning.other and self._plays(meaning.thing, thing, owner) for meaning, _, owner in self._meaning(action)
        )

    def nouns_for(self, action: str) -> list[Noun]:
        """The nouns in sight whose own verbs replace this action."""
        owners = (owner for meaning, _, owner in self._meaning(action) if owner and meaning.thing == ITS_NOUN)
        return list(dict.fromkeys(owners))

    def _plays(self, role: str, value: Value, owner: Noun | None) -> bool:
        if not role or value is None:
            return not role and value is None
        if role == ITS_NOUN:
            return value is owner
        if SLOT.fullmatch(role):
            return True
        if isinstance(value, Noun):
            # "door" is the oak door, but "tide" is not the tide clock.
            is_its_head = any(bare(name)[-1:] == tuple(role.split()[-1:]) for name in value.names)
            return is_its_head and value in nouns_called(role, self.sight.nouns)
        return bare(value) == tuple(role.split())

    def _filled(
        self, command: Command, owner: Noun | None, roles: Sequence[tuple[str, Value]]
    ) -> MatchedCommand | None:
        if not all(self._plays(role, value, owner) for role, value in roles):
            return None
        nouns = [value for _, value in roles if isinstance(value, Noun)]
        if not isinstance(command.response, Block):
            return MatchedCommand(command, [], nouns)
        given = {role[1:-1]: value for role, value in roles if SLOT.fullmatch(role)}
        values: dict[str, object] = {}
        for slot, kind in slot_types(command.name, command.response).items():
            value = given.get(slot)
            if kind == NOUN:
                values[slot] = value if isinstance(value, Noun) else None
            else:
                values[slot] = value and (whole_number(str(value)) if kind == INT else str(value))
        if None in values.values():
            return None
        return MatchedCommand(command, block_arguments(command.name, command.response, values), nouns)

    # By the author's own first word

    def nouns_in(self, words: Sequence[str]) -> list[Noun] | None:
        """The nouns among some particles, or None if any other word is there. Raises Ambiguous."""
        nouns = []
        for text in _between_particles(words):
            parts = text.split()
            splits = ([" ".join(parts[:at]), " ".join(parts[at:])] for at in range(1, len(parts)))
            for texts in ([text], *splits):
                phrases = [read_phrase(self.sight, part) for part in texts]
                if all(phrase.nouns for phrase in phrases):
                    break
            else:
                return None
            for phrase in phrases:
                if len(phrase.nouns) > 1:
                    raise Ambiguous(phrase.text, phrase.nouns)
                nouns += phrase.nouns
        return nouns

    def by_first_word(self, line: str) -> list[tuple[Command, Noun | None, list[str]]]:
        """Those that start as the line does and have no contrary particle, each with the roles of its nouns."""
        verb, *rest = [word.text for word in words_of(line)] or [""]
        found = []
        for key, command, owner in self._commands():
            first, *own = [word.text for word in without_articles(words_of(key))]
            if first == verb and not command.leads_to and not _are_contrary(set(own), set(rest)):
                roles = [role for text in _between_particles(own) for role in _roles_in(text)]
                found.append((command, owner, [ITS_NOUN, *roles] if owner else roles))
        return found

    def in_any_order(
        self, command: Command, owner: Noun | None, roles: list[str], nouns: list[Noun]
    ) -> MatchedCommand | None:
        """The command with these nouns in its roles, as they were typed or else the other way round."""
        if len(roles) != len(nouns) or len(nouns) > 2:
            return None
        orders = (self._filled(command, owner, list(zip(roles, order, strict=True))) for order in (nouns, nouns[::-1]))
        return next(filter(None, orders), None)

    def for_number(self, number: str) -> MatchedCommand | None:
        """What "the code is 1234" means, if just one thing in reach can be done with a number alone."""
        found = {}
        for _, command, owner in self._commands():
            if isinstance(block := command.response, Block) and not command.leads_to:
                slots = slot_types(command.name, block)
                if list(slots.values()) == [INT] and (value := whole_number(number)) is not None:
                    arguments = block_arguments(command.name, block, dict.fromkeys(slots, value))
                    found[block] = MatchedCommand(command, arguments, [owner] if owner else [])
        return next(iter(found.values())) if len(found) == 1 else None

    def for_pair(self, tool: Noun, target: Noun) -> MatchedCommand | None:
        """What "use this on that" means, if one of the two has just one thing that can be done with the other."""
        found = {}
        for key, command, owner in self._commands():
            if owner in (tool, target):
                roles = [role for text in _between_particles(key.split()[1:]) for role in _roles_in(text)]
                is_for_words = isinstance(command.response, Block) and any(
                    kind != NOUN for kind in slot_types(command.name, command.response).values()
                )
                if not is_for_words and (
                    match := self.in_any_order(command, owner, [ITS_NOUN, *roles], [tool, target])
                ):
                    found[command.response] = match
        matches = list(found.values())
        # A verb of the tool's own is more to the point than one that takes any tool.
        matches = [match for match in matches if match.command.owner is tool] or matches
        return matches[0] if len(matches) == 1 else None


def _between_particles(words: Sequence[str]) -> list[str]:
    text = " ".join("|" if word in _PARTICLES else word for word in words)
    return [part.strip() for part in text.split("|") if part.strip()]


def _roles_in(text: str) -> list[str]:
    return text.split() if "{" in text else [text]


def _are_contrary(one: set[str], other: set[str]) -> bool:
    for groups in _CONTRARY:
        ours, theirs = ({at for at, group in enumerate(groups) if group & words} for words in (one, other))
        if ours and theirs and ours.isdisjoint(theirs):
            return True
    return False
