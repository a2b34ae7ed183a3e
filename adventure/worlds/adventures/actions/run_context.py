"""One script or command in progress: who set it off, what it has said, and how responses are run."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from adventure.engines.interface import Said
from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.wording import listed
from adventure.gnomish.checking.scopes import Variable
from adventure.gnomish.checking.types import taking
from adventure.gnomish.interpreter import Interpreter
from adventure.gnomish.running.blocks import Block
from adventure.gnomish.running.values import Composer
from adventure.worlds.adventures.challenges import Challenges
from adventure.worlds.adventures.model.objects import Command, Noun, Room, World
from adventure.worlds.speech import Player, To, Voice


class RunContext:
    def __init__(
        self, world: World, interpreter: Interpreter, challenges: Challenges, now: float, player: Player | None = None
    ) -> None:
        self.world = world
        self.interpreter = interpreter
        self.challenges = challenges
        self.now = now
        self.player = player
        self.voice = Voice(interpreter.sandbox.limits.output)
        self.in_script = False
        self.in_turn = False
        # The Room that a script is editing.
        self.editing: Room | None = None
        self.used_dice = False
        self.redefinitions: list[Variable] = []
        # The players have been shown a room, so they should be offered its exits.
        self.showed_room = False
        # If it has begun a match: what the game said at its start.
        self.match_opening: list[Said] | None = None
        self._depth = 0

    @property
    def budget(self) -> Budget:
        return self.interpreter.budget

    @property
    def current_room(self) -> Room | None:
        self.editing = self.world.or_default(self.editing)
        return self.editing

    def redefined(self, variable: Variable) -> None:
        """Note it, so that the author can be told which commands are out of order."""
        self.redefinitions.append(variable)

    def dice(self) -> Dice:
        """The world's dice. Using them makes a script record its seed."""
        self.used_dice = True
        return self.world.counters.dice

    def say(self, text: str, to: To | Player = To.HERE) -> None:
        """Say it, within the limit on output."""
        self.voice.say(text, to)

    @contextmanager
    def called_at(self, depth: int) -> Iterator[None]:
        """Blocks that a library method runs count on from the depth of the call."""
        outer, self._depth = self._depth, depth
        yield
        self._depth = outer

    def run(self, block: Block, *arguments: object) -> Any:
        """Run a block, one call deeper."""
        return block.run(self._depth + 1, *arguments)

    def respond(self, command: Command, *arguments: object, to: To = To.HERE) -> None:
        """Say a command's text, or run its block and say what that gives."""
        answer = command.response
        self.say_result(self.run(answer, *arguments) if isinstance(answer, Block) else answer, to)

    def say_result(self, answer: object, to: To = To.HERE) -> None:
        """Say what a block gave, if it is text."""
        if isinstance(answer, str | Composer):
            self.say(answer if isinstance(answer, str) else answer.text, to)

    def respond_to_line(self, command: Command, line: str) -> None:
        """Run a fallback, which may or may not take the typed text."""
        takes_line = isinstance(command.response, Block) and taking(command.response.type, 1) is not None
        self.respond(command, *([line] if takes_line else []))

    def enter(self, room: Room) -> None:
        """Move the players, describe the room, and run its `onEnter`."""
        party, leaving = self.world.party, self.world.players_room
        party.room, party.came_from = room.check_standing(), leaving
        self.describe(room, To.HERE_AND_PLAYERS)
        if "onEnter" in room.hooks:
            self.respond(room.hooks["onEnter"])

    def describe(self, room: Room, to: To = To.HERE) -> None:
        """Its name and description, with its nouns in capitals, and then what else can be seen."""
        self.showed_room = True
        self.voice.say(room.name, to, is_heading=True)
        said = self.voice.said
        first = len(said)
        if "description" in room.hooks:
            self.respond(room.hooks["description"], to=to)
        mentioned: set[Noun] = set()
        said[first:] = [
            replace(speech, text=self._in_capitals(speech.text, room, mentioned)) for speech in said[first:]
        ]
        # What can be carried comes and goes, so the description may not speak of it.
        if unmentioned := [noun.name.upper() for noun in room.nouns if noun.portable and noun not in mentioned]:
            self.say(f"You can see: {listed(unmentioned)}.", to)

    def _in_capitals(self, text: str, room: Room, mentioned: set[Noun]) -> str:
        for noun in room.nouns:
            for name in noun.names:
                self.budget.spend(1 + len(text) // 16)
                words = [re.sub("['’]", "['’]", re.escape(word)) for word in name.split()]
                pattern = r"(?i)(?<!\w)" + r"\s+".join(words) + r"(?!\w)"
                text, found = re.subn(pattern, lambda mention: mention[0].upper(), text)
                if found:
                    mentioned.add(noun)
        return text
