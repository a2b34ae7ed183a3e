"""Which parts of a line are commands of their own. That depends on what is in sight."""

import re
from itertools import zip_longest

from adventure.worlds.adventures.actions.conversation import addressee
from adventure.worlds.adventures.actions.meanings import meaning_of
from adventure.worlds.adventures.actions.reader import Reader
from adventure.worlds.adventures.model.words import words_of
from adventure.worlds.adventures.parsing import sentences, ways
from adventure.worlds.adventures.parsing.phrases import direction_of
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
        remarks = list(filter(self._is_remark, commands))
        if len(commands) > 1 and remarks[:1] == commands[:1] and commands[1] not in remarks:
            # In "there is a key on the shelf. Take it", "it" is the first thing named.
            named = (self.sight.fitting([word]) for word in words_of(remarks[0])[:20] if len(word.text) > 2)
            if nouns := next(filter(None, named), None):
                commands[1] = re.sub(r"(?i)\bit\b", lambda _: nouns[0].name, commands[1], count=1)
        commands = [command for command in commands if command not in remarks] or [line]
        # "We're stuck, can we have a hint?" asks for one hint.
        return [
            command for command, after in zip_longest(commands, commands[1:]) if not self._asks_the_same(command, after)
        ]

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
        return self.reader.is_forgiving or not self._is_understood(command)

    def _lacks_noun(self, part: str) -> bool:
        request = self.reader.request(part) if self.reader.is_forgiving and not self.reader.is_authors(part) else None
        return bool(request and request.lacks_thing)

    def _is_remark(self, part: str) -> bool:
        """As the first half of "this place is creepy, let's go north" is."""
        if len(words_of(part)) < 2 or self.reader.starts_with_verb(part):
            return False
        try:
            meaning = meaning_of(self.reader, part)
        except Ambiguous:
            return False
        return not meaning or (meaning.is_a_guess and meaning.line.startswith("examine "))

    def _is_understood(self, line: str) -> bool:
        self.scene.context.budget.check()
        try:
            is_known = direction_of(line) in ("again", "wait") or ways.is_direction(line)
            return is_known or meaning_of(self.reader, line) is not None
        except Ambiguous:
            return True
