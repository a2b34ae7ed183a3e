"""Which parts of a line are commands of their own. That depends on what is in sight."""

import re
from itertools import zip_longest

from adventure.worlds.adventures.actions import people
from adventure.worlds.adventures.actions.conversation import addressee
from adventure.worlds.adventures.actions.meanings import meaning_of
from adventure.worlds.adventures.actions.reader import Meaning, Reader
from adventure.worlds.adventures.model.words import spelt, words_of
from adventure.worlds.adventures.parsing import chatter, sentences, ways
from adventure.worlds.adventures.parsing.phrases import PREPOSITIONS, direction_of
from adventure.worlds.adventures.parsing.requests import basic_request
from adventure.worlds.adventures.parsing.sight import Ambiguous

# More than this is a pasted walkthrough, and not talk.
_MOST_PARTS_WEIGHED = 60


class Splitter:
    def __init__(self, reader: Reader) -> None:
        self.reader = reader
        self.scene = reader.scene
        self.sight = reader.sight

    def commands_in(self, line: str) -> list[str]:
        """Split a line into its commands, unless one of the author's takes it whole."""
        if basic_request(self.sight, line) or self.reader.is_authors(line) or self._is_one_speech(line):
            return [line]
        parts = sentences.parts_of(line)
        if len(parts) > _MOST_PARTS_WEIGHED:
            return [part.text for part in parts] if self._is_understood(parts[0].text) else [line]
        parts = sentences.with_shared_object(parts, self._lacks_noun)
        commands = sentences.commands_among(parts, self._is_meant, self._goes_on)
        if self.reader.is_forgiving and (answer := self._yes_or_no(parts, commands)):
            return [answer]
        if not any(self._is_understood(command) or self.reader.starts_with_verb(command) for command in commands):
            return [line]
        if self.reader.fallback or (self.scene.room and "before" in self.scene.room.hooks):
            # The author's code may be waiting for a whole sentence, such as the answer to a riddle.
            return commands if len(commands) > 1 and self._is_understood(commands[0]) else [line]
        commands = self._without_remarks(commands)
        if len(commands) == 1:
            return self._errand(commands[0])
        # "We're stuck, can we have a hint?" asks for one hint.
        return [
            command for command, after in zip_longest(commands, commands[1:]) if not self._asks_the_same(command, after)
        ]

    def _is_one_speech(self, line: str) -> bool:
        """Is it all said to someone, and not "thanks Vera, billiard room next"?"""
        if not self.reader.is_forgiving:
            return False
        if found := addressee(self.reader, line):
            meaning = self._meaning(found[1])
            return not (meaning and meaning.line.startswith("go "))
        if line.casefold().startswith("here you go"):
            return True
        is_one_question = chatter.starts_a_question(line) and not re.search(r"[.,;!?]\s", line)
        return is_one_question and bool(people.listeners(self.scene))

    def _yes_or_no(self, parts: list[sentences.Part], commands: list[str]) -> str | None:
        """ "Yep, cuff her" is only a yes."""
        request = self.reader.request(spelt(words_of(parts[0].text)[:1])) if len(parts) > 1 else None
        if not request or request.action.name not in ("yes", "no") or not chatter.is_only_chatter(parts[0].text):
            return None
        meanings = map(self._meaning, commands)
        is_idle = not any(meaning and not meaning.is_speech for meaning in meanings)
        is_idle = is_idle and not any(self.reader.starts_with_verb(text) or "?" in text for text in commands)
        return request.action.name if is_idle and not self.reader.fallback else None

    def _errand(self, command: str) -> list[str]:
        """An errand is a walk to where the thing was seen, and then the action."""
        if not sentences.is_an_errand(command):
            return [command]
        action = self.reader.plainest(command)
        request = self.reader.request(action)
        budget = self.scene.context.budget
        for phrase in request.phrases if request else ():
            finders = (
                (ways.route_to_thing, ways.route_to) if request and phrase is request.other else (ways.route_to_thing,)
            )
            if not phrase.nouns and any(find(self.sight, phrase.text, budget) for find in finders):
                return [f"go to {phrase.text}", re.sub(r"(?i)^bring\b(?=.* to )", "give", action)]
        return [command]

    def _meaning(self, line: str) -> Meaning | None:
        try:
            return meaning_of(self.reader, line)
        except Ambiguous:
            return Meaning(line, lambda: None)

    def _without_remarks(self, commands: list[str]) -> list[str]:
        """In "there is a key here. Take it", and "we missed the chapel, go there", a remark says what is meant."""
        kept, remark = [], ""
        for position, command in enumerate(commands):
            if len(commands) > 1 and self._is_remark(command, is_first=not position):
                remark = command
            else:
                kept.append(self._with_names_from(remark, command) if remark else command)
                # "We forgot the rope. Go back and get it."
                remark = remark if kept[-1] == command and ways.is_direction(command) else ""
        return kept or [next((command for command in commands if self._meaning(command)), commands[-1])]

    def _with_names_from(self, remark: str, command: str) -> str:
        words = [word for word in words_of(remark)[:20] if len(word.text) > 2 and word.text not in PREPOSITIONS]
        things = (self.sight.fitting([word]) for word in words)
        left_behind = (word.text for word in words if ways.last_seen(self.sight, word.text))
        nouns = next(filter(None, things), None)
        if name := nouns[0].name if nouns else next(left_behind, ""):
            command = re.sub(r"(?i)\b(?:it|them)\b", lambda _: name, command, count=1)
        budget = self.scene.context.budget
        if place := next((word.text for word in words if ways.route_to(self.sight, word.text, budget)), ""):
            command = re.sub(
                r"(?i)\b(?:(?:in|up|down|over) )?there\b|\bin\W*$", lambda _: f"to {place}", command, count=1
            )
        return command

    def _asks_the_same(self, command: str, other: str | None) -> bool:
        if not other or other == command:
            return False
        first, second = (self.reader.request(self.reader.plainest(line)) for line in (command, other))
        is_same = first and second and first.action is second.action
        return bool(
            first
            and is_same
            and (
                first.action.name == "accuse"
                or (first.action.is_about_the_game and not self.reader.is_authors(command))
            )
        )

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
        request, joined = (
            self.reader.request(self.reader.plainest(text)) for text in (command, f"{command} and {part}")
        )
        is_a_remark = len(part.split()) > 2 and not (request and request.text) and not (joined and joined.is_exact)
        return self.reader.is_forgiving and not is_a_remark

    def _lacks_noun(self, part: str) -> bool:
        request = self.reader.request(part) if self.reader.is_forgiving and not self.reader.is_authors(part) else None
        return bool(request and request.lacks_thing)

    def _is_remark(self, part: str, is_first: bool) -> bool:
        """As the first half of "this place is creepy, let's go north" is."""
        request = self.reader.request(self.reader.plainest(part))
        if (
            request
            and request.action.name in ("talk to", "yes", "no", "think")
            and not request.thing
            and not self.reader.is_authors(part)
        ):
            return not people.listeners(self.scene)
        if self.reader.starts_with_verb(part) or (len(words_of(part)) < 2 and not is_first):
            return False
        meaning = self._meaning(part)
        if not meaning or (request and request.action.name == "ask for" and not people.listeners(self.scene)):
            return meaning is not None or not self._is_understood(part)
        is_exclaimed = meaning.line.startswith("go ") and len(words_of(part)) > 1 and chatter.starts_with_a_cry(part)
        return meaning.is_a_weak_guess or is_exclaimed or (meaning.is_speech and not chatter.is_question(part))

    def _is_understood(self, line: str) -> bool:
        self.scene.context.budget.check()
        try:
            is_known = direction_of(line) in ("again", "wait") or ways.is_direction(line)
            return is_known or meaning_of(self.reader, line) is not None
        except Ambiguous:
            return True
