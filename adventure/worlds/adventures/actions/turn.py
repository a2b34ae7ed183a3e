"""What happens when a player types a line."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from adventure.engines.toolkit.wording import listed
from adventure.gnomish.running.blocks import Block
from adventure.worlds.adventures.actions import going, last_resorts
from adventure.worlds.adventures.actions.attempts import Incomplete, NotUnderstood, Refused
from adventure.worlds.adventures.actions.carry_out import HANDLERS
from adventure.worlds.adventures.actions.meanings import meaning_of
from adventure.worlds.adventures.actions.reader import Reader
from adventure.worlds.adventures.actions.run_context import RunContext
from adventure.worlds.adventures.actions.scene import Scene
from adventure.worlds.adventures.actions.splitting import Splitter
from adventure.worlds.adventures.model import surroundings
from adventure.worlds.adventures.model.objects import Command, Question, Room
from adventure.worlds.adventures.model.wording import the
from adventure.worlds.adventures.model.words import words_of
from adventure.worlds.adventures.parsing.answers import completed
from adventure.worlds.adventures.parsing.phrases import direction_of
from adventure.worlds.adventures.parsing.sight import Ambiguous

_AGAIN = frozenset({"again", "do it again", "do that again", "repeat", "once more", "one more time", "try again"})
_END_OF_AGAIN = re.compile("|".join(phrase.split()[-1] for phrase in _AGAIN))


class Turn:
    """One line, typed in one room."""

    def __init__(self, context: RunContext, room: Room | None) -> None:
        self.context = context
        self.room = room
        self.memory = context.world.memory
        self.scene = Scene(context, room, HANDLERS)
        self.sight = self.scene.sight
        self.reader = Reader(self.scene)
        # The line as it was understood. None if it was not, or was left to a fallback.
        self.understood: str | None = None

    def commands_in(self, line: str) -> list[str]:
        """The commands that a line holds."""
        return Splitter(self.reader).commands_in(line)

    def play(self, line: str) -> bool:
        """Do what a player typed. Returns whether it took a turn."""
        question, self.memory.question = self.memory.question, None
        if self._handled_before(line):
            self._remember(line)
            return True
        if question and (whole := completed(self.sight, question, line)):
            line = whole
        elif self._asks_again(line):
            if not self.memory.last_line:
                self.understood = line
                self.context.say("There is nothing to do again.")
                return False
            line, self.sight.settled = self.memory.last_line, dict(self.memory.last_settled)
            if self._handled_before(line):
                return True
        self._remember(line)
        self._act(line)
        return self.scene.took_a_turn

    def walk_on(self, route: list[Command]) -> bool:
        """Take the next exit on the way to a room, as if it had been typed. Returns whether it took a turn."""
        is_handled = self._handled_before(route[0].name)
        if not is_handled:
            with self._answering(route[0].name):
                going.follow(self.scene, route)
        if self.room and not self.scene.has_moved_on():
            # They were passing through, and have not been shown where they have stopped.
            self.context.describe(self.room)
        return is_handled or self.scene.took_a_turn

    def execute(self, line: str) -> bool:
        """Do a line for a script. Returns whether it was done, and not refused or left to a fallback."""
        if self._handled_before(line):
            return True
        self._act(line)
        turn = self
        while route := turn.scene.route:
            turn = Turn(self.context, self.context.world.players_room)
            turn.walk_on(route)
        return self.scene.took_a_turn and self.understood is not None

    def _asks_again(self, line: str) -> bool:
        is_again = direction_of(line) == "again"
        # Taking the chatter off is slow, and this is asked of every line.
        may_be_again = len(line) < 40 and _END_OF_AGAIN.search(line.casefold())
        if not is_again and may_be_again and self.reader.is_forgiving:
            is_again = not _AGAIN.isdisjoint(map(str.casefold, self.reader.plainer(line)))
        return is_again and not self.reader.is_authors(line)

    def _remember(self, line: str) -> None:
        self.memory.last_line, self.memory.last_settled = line, dict(self.sight.settled)

    def _handled_before(self, line: str) -> bool:
        hook = self.room.hooks.get("before") if self.room else None
        if not hook or not isinstance(hook.response, Block):
            return False
        if self.context.run(hook.response, line):
            self.understood = line
        self.sight.look_again()
        return self.understood is not None

    def _act(self, line: str) -> None:
        was_lit = self.sight.is_lit
        with self._answering(line):
            meaning = meaning_of(self.reader, line)
            self.understood = meaning.line if meaning else line
            if meaning:
                meaning.do()
            elif self.reader.fallback:
                self.understood, self.scene.took_a_turn = None, True
                self.scene.note(self.sight.mentioned(words_of(line)))
                self.context.respond_to_line(self.reader.fallback, line)
            else:
                last_resorts.refuse(self.reader, line)
        if self.room and not self.scene.has_moved_on() and not self.context.showed_room:
            is_lit = surroundings.is_lit(self.context.world, self.room)
            if is_lit and not was_lit:
                self.context.describe(self.room)
            elif was_lit and not is_lit:
                self.context.say("It is now too dark to see.")

    @contextmanager
    def _answering(self, line: str) -> Iterator[None]:
        """Say why it could not be done, or ask what is missing."""
        try:
            yield
        except Ambiguous as ambiguous:
            self.understood = line
            self.memory.question = Question(line, ambiguous.phrase, ambiguous.choices, dict(self.sight.settled))
            self._ask_which(self.memory.question)
        except Refused as refused:
            self.scene.took_a_turn |= refused.takes_a_turn
            if isinstance(refused, Incomplete):
                self.memory.question = Question(refused.start, "", [], dict(self.sight.settled))
            elif isinstance(refused, NotUnderstood):
                self.understood = None
                self.scene.note(self.sight.mentioned(words_of(line)))
            if refused.text:
                self.context.say(refused.text)

    def _ask_which(self, question: Question) -> None:
        names = [the(noun) for noun in question.choices]
        if len(set(names)) < len(names):
            carried = self.context.world.party.nouns
            places = ["that you carry" if noun in carried else "here" for noun in question.choices]
            names = [f"({at + 1}) {name} {places[at]}" for at, name in enumerate(names)]
        self.context.say(f"Which do you mean: {listed(names, 'or')}?")
