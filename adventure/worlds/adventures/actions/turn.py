"""What happens when a player types a line."""

import re
from collections.abc import Sequence
from enum import Enum, auto
from functools import partial

from adventure.gnomish.running.blocks import Block
from adventure.worlds.adventures.actions import built_ins
from adventure.worlds.adventures.actions.built_ins import Action
from adventure.worlds.adventures.actions.run_context import RunContext
from adventure.worlds.adventures.actions.scene import Scene
from adventure.worlds.adventures.model.objects import Command, Question, Room
from adventure.worlds.adventures.model.words import Word, key_of, spelt, words_of
from adventure.worlds.adventures.parsing import not_understood
from adventure.worlds.adventures.parsing.matching import MatchedCommand, Matcher
from adventure.worlds.adventures.parsing.phrases import destination, direction_of, in_long_form, sentences
from adventure.worlds.adventures.parsing.sight import Ambiguous, nouns_called, phrase_of

_ORDINALS = ("first", "second", "third", "fourth", "fifth")


class Outcome(Enum):
    DONE = auto()
    REFUSED = auto()
    LEFT_TO_FALLBACK = auto()


class Turn:
    """One line, typed in one room."""

    def __init__(self, context: RunContext, room: Room | None) -> None:
        self.context = context
        self.room = room
        self.memory = context.world.memory
        self.scene = Scene(context, room)
        self.sight = self.scene.sight
        # Words that stood where a command wanted a noun, and named none.
        self.unseen: list[Word] = []

    def commands_in(self, line: str) -> list[str]:
        """Split a line into several commands, if it makes no sense whole and its first part does."""
        for parts in (sentences(line), sentences(re.sub(r"(?i)\sand\s", ". ", line))):
            if len(parts) > 1 and not self._makes_sense(line) and self._makes_sense(parts[0]):
                return self._with_lists_whole(parts)
        return [line]

    def _with_lists_whole(self, parts: list[str]) -> list[str]:
        """The "key" of "take lamp and key and go north" is not a command of its own."""
        commands = parts[:1]
        for part in parts[1:]:
            self.context.budget.check()
            longer = f"{commands[-1]} and {part}"
            if self.sight.fitting(words_of(part)) and not self._makes_sense(part) and self._makes_sense(longer):
                commands[-1] = longer
            else:
                commands.append(part)
        return commands

    def _is_authors(self, line: str) -> bool:
        try:
            return self.authors_meaning(line) is not None
        except Ambiguous:
            return True

    def _makes_sense(self, line: str) -> bool:
        try:
            return self._meaning(line) is not None or direction_of(line) in not_understood.ALSO_KNOWN
        except Ambiguous:
            return True

    def play(self, line: str) -> bool:
        """Do what a player typed. Returns whether it took a turn."""
        question, self.memory.question = self.memory.question, None
        if self._handled_before(line):
            self._remember(line)
            return True
        if question and (completed := self._answered(question, line)):
            line = completed
        elif direction_of(line) == "again" and not self._is_authors(line):
            if not self.memory.last_line:
                self.context.say("There is nothing to do again.")
                return False
            line, self.sight.settled = self.memory.last_line, dict(self.memory.last_settled)
            if self._handled_before(line):
                return True
        self._remember(line)
        return self._act(line) != Outcome.REFUSED

    def execute(self, line: str) -> bool:
        """Do a line for a script. Returns whether anything but a fallback understood it."""
        return self._handled_before(line) or self._act(line) == Outcome.DONE

    def _remember(self, line: str) -> None:
        self.memory.last_line, self.memory.last_settled = line, dict(self.sight.settled)

    def _handled_before(self, line: str) -> bool:
        hook = self.room.hooks.get("before") if self.room else None
        return bool(hook and isinstance(hook.response, Block) and self.context.run(hook.response, line))

    def _act(self, line: str) -> Outcome:
        try:
            action = self._meaning(line)
        except Ambiguous as ambiguous:
            self.scene.ask(Question(line, ambiguous.phrase, ambiguous.choices, dict(self.sight.settled)))
            return Outcome.REFUSED
        self.scene.note(self.sight.mentioned(words_of(line)))
        if action:
            return Outcome.DONE if action() else Outcome.REFUSED
        if fallback := (self.room and self.room.hooks.get("fallback")) or self.context.world.hooks.get("fallback"):
            self.context.respond_to_line(fallback, line)
            return Outcome.LEFT_TO_FALLBACK
        words = in_long_form(words_of(line))
        if spelt(words) == "wait":
            self.context.say("Time passes.")
            return Outcome.DONE
        if built_ins.refuse(self.scene, line):
            return Outcome.REFUSED
        if self.unseen:
            self.context.say(not_understood.not_in_sight(self.sight, self.unseen))
        else:
            self.context.say(not_understood.explain(self.sight, words))
        return Outcome.REFUSED

    def _meaning(self, line: str) -> Action | None:
        words = words_of(line)
        return (
            self.authors_meaning(line)
            or self._way_named(words)
            or built_ins.find(self.scene, in_long_form(words), self.authors_meaning)
        )

    def authors_meaning(self, line: str) -> Action | None:
        """The author's own command, verb or exit for a line. Raises Ambiguous."""
        matcher = Matcher(self.sight, line, self.context.budget)
        match = matcher.match()
        self.unseen = matcher.unseen
        return partial(self._obey, match) if match else None

    def _obey(self, match: MatchedCommand) -> bool:
        self.scene.note(match.nouns[-1] if match.nouns else None)
        if match.command.leads_to:
            return self._go(match.command)
        self.context.respond(match.command, *match.arguments)
        return True

    def _way_named(self, words: Sequence[Word]) -> Action | None:
        """An exit that is named by more than its name: "go hatch", "enter the kitchen", "go back"."""
        place = "back" if spelt(words) == "back" else destination(words)
        if not self.room or not place:
            return None
        rooms = {way: way.leads_to for way in self.room.exits() if way.leads_to}
        came_from = self.context.world.party.came_from
        for fitting in (
            [way for way in rooms if key_of(way.name) == place],
            [way for way, room in rooms.items() if place == "back" and room is came_from],
            [way for way, room in rooms.items() if len(place) > 2 and f" {place}" in f" {key_of(room.name)}"],
        ):
            if len({rooms[way] for way in fitting}) == 1:
                return partial(self._go, fitting[0])
        return None

    def _go(self, way: Command) -> bool:
        assert way.leads_to
        said = len(self.context.voice.said)
        if not isinstance(way.response, Block) or self.context.run(way.response):
            self.context.enter(way.leads_to)
        elif len(self.context.voice.said) == said:
            self.context.say("The way is barred.")
        return True

    def _answered(self, question: Question, answer: str) -> str | None:
        """The line that was asked about, if this answers the question."""
        words = [word for word in words_of(answer) if word.text != "one"] or words_of(answer)
        phrase = phrase_of(words)
        if not question.phrase:
            return f"{question.line} {answer}" if phrase == "all" or self.sight.fitting(words) else None
        chosen = nouns_called(phrase, question.choices)
        for position, noun in enumerate(question.choices):
            if phrase in (str(position + 1), *_ORDINALS[position : position + 1]):
                chosen = [noun]
        if not chosen:
            return None
        # An answer that still fits several leaves the phrase open, and it is asked again.
        self.sight.settled = question.settled | ({question.phrase: chosen[0]} if len(chosen) == 1 else {})
        return question.line
