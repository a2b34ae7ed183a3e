"""Which parts of a line are commands of their own. That depends on what is in sight."""

import re
from itertools import zip_longest

from adventure.worlds.adventures.actions.conversation import addressee
from adventure.worlds.adventures.actions.meanings import meaning_of
from adventure.worlds.adventures.actions.reader import Reader
from adventure.worlds.adventures.model.words import words_of
from adventure.worlds.adventures.parsing import chatter, sentences, ways
from adventure.worlds.adventures.parsing.phrases import PREPOSITIONS, direction_of
from adventure.worlds.adventures.parsing.requests import basic_request
from adventure.worlds.adventures.parsing.sight import Ambiguous


class Splitter:
    def __init__(self, reader: Reader) -> None:
        self.reader = reader
        self.scene = reader.scene
        self.sight = reader.sight

    def commands_in(self, line: str) -> list[str]:
        """Split a line into its commands, unless one of the author's takes it whole."""
        is_one = basic_request(self.sight, line) or (self.reader.is_forgiving and addressee(self.reader, line))
        if is_one or self.reader.is_authors(line):
            return [line]
        parts = sentences.with_shared_object(sentences.parts_of(line), self._lacks_noun)
        commands = sentences.commands_among(parts, self._is_meant, self._goes_on)
        if not any(self._is_understood(command) or self.reader.starts_with_verb(command) for command in commands):
            return [line]
        if self.reader.fallback or (self.scene.room and "before" in self.scene.room.hooks):
            # The author's code may be waiting for a whole sentence, such as the answer to a riddle.
            return commands if len(commands) > 1 and self._is_understood(commands[0]) else [line]
        commands = self._without_remarks(commands)
        # "We're stuck, can we have a hint?" asks for one hint.
        return [
            command for command, after in zip_longest(commands, commands[1:]) if not self._asks_the_same(command, after)
        ]

    def _without_remarks(self, commands: list[str]) -> list[str]:
        """In "there is a key here. Take it", and "we missed the chapel, go there", a remark says what is meant."""
        kept, remark = [], ""
        for position, command in enumerate(commands):
            if len(commands) > 1 and self._is_remark(command, is_first=not position):
                remark = command
            else:
                kept.append(self._with_names_from(remark, command) if remark else command)
                remark = ""
        return kept or commands[-1:]

    def _with_names_from(self, remark: str, command: str) -> str:
        words = [word for word in words_of(remark)[:20] if len(word.text) > 2 and word.text not in PREPOSITIONS]
        things = (self.sight.fitting([word]) for word in words)
        left_behind = (word.text for word in words if ways.last_seen(self.sight, word.text))
        nouns = next(filter(None, things), None)
        if name := nouns[0].name if nouns else next(left_behind, ""):
            command = re.sub(r"(?i)\bit\b", lambda _: name, command, count=1)
        budget = self.scene.context.budget
        if place := next((word.text for word in words if ways.route_to(self.sight, word.text, budget)), ""):
            command = re.sub(
                r"(?i)\b(?:(?:in|up|down|over) )?there\b|\bin\W*$", lambda _: f"to {place}", command, count=1
            )
        return command

    def _asks_the_same(self, command: str, other: str | None) -> bool:
        if not other or other == command or self.reader.is_authors(command):
            return False
        first, second = (self.reader.request(self.reader.plainest(line)) for line in (command, other))
        return bool(first and second and first.action is second.action and first.action.is_about_the_game)

    def _is_meant(self, remark: str) -> bool:
        """Among other commands, "wait" is one too, but "yes!" is only a cheer."""
        return direction_of(remark) == "wait" or self.reader.is_authors(remark)

    def _goes_on(self, command: str, part: str) -> bool:
        """The "key" of "take lamp and key" is no command of its own."""
        if self.sight.fitting(words_of(part)) and not self.reader.is_authors(part):
            return True
        if self._is_understood(part) or self.reader.starts_with_verb(part):
            return False
        if not self._is_understood(command):
            return len(part.split()) < 3 or not self.reader.starts_with_verb(command) or not self.reader.is_forgiving
        request = self.reader.request(self.reader.plainest(command))
        is_a_remark = (
            len(part.split()) > 2
            and not (request and request.text)
            and not self._is_understood(f"{command} and {part}")
        )
        return self.reader.is_forgiving and not is_a_remark

    def _lacks_noun(self, part: str) -> bool:
        request = self.reader.request(part) if self.reader.is_forgiving and not self.reader.is_authors(part) else None
        return bool(request and request.lacks_thing)

    def _is_remark(self, part: str, is_first: bool) -> bool:
        """As the first half of "this place is creepy, let's go north" is."""
        if self.reader.starts_with_verb(part) or (len(words_of(part)) < 2 and not is_first):
            return False
        try:
            meaning = meaning_of(self.reader, part)
        except Ambiguous:
            return False
        if not meaning:
            return not self._is_understood(part)
        is_exclaimed = meaning.line.startswith("go ") and len(words_of(part)) > 1 and chatter.starts_with_a_cry(part)
        return meaning.is_a_guess_at_a_look or is_exclaimed or (meaning.is_speech and not chatter.is_question(part))

    def _is_understood(self, line: str) -> bool:
        self.scene.context.budget.check()
        try:
            is_known = direction_of(line) in ("again", "wait") or ways.is_direction(line)
            return is_known or meaning_of(self.reader, line) is not None
        except Ambiguous:
            return True
