"""One script or command in progress: who set it off, what it has said, and how responses are run."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from adventure.engines.interface import Said
from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.dice import Dice
from adventure.gnomish.checking.scopes import Variable
from adventure.gnomish.checking.types import taking
from adventure.gnomish.interpreter import Interpreter
from adventure.gnomish.running.blocks import Block
from adventure.gnomish.running.values import Composer, Some
from adventure.worlds.adventures.actions import descriptions
from adventure.worlds.adventures.challenges import Challenges
from adventure.worlds.adventures.model import surroundings
from adventure.worlds.adventures.model.objects import Command, Noun, Room, Trait, World, oldest_and_newest
from adventure.worlds.adventures.model.records import Journal
from adventure.worlds.adventures.model.wording import in_capitals, in_or_on, the
from adventure.worlds.adventures.parsing.prose import written_text
from adventure.worlds.adventures.parsing.ways import rooms_spoken_of
from adventure.worlds.speech import Player, Speech, To, Voice

_MOST_PROSE = 3000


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
        # They have asked for the map, which only the caller knows how to show.
        self.wants_map = False
        # The author's commands that are being run, outermost first.
        self.running: list[Command] = []
        self._depth = 0

    @property
    def budget(self) -> Budget:
        return self.interpreter.budget

    @property
    def current_room(self) -> Room | None:
        self.editing = self.world.or_default(self.editing)
        return self.editing

    def rooms_to_search(self) -> list[Room]:
        """Not all of them, since an error must not take long."""
        return oldest_and_newest(list(self.world.atlas.by_number.values()))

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
        answer, first = command.response, len(self.voice.said)
        self.running.append(command)
        try:
            self.say_result(self.run(answer, *arguments) if isinstance(answer, Block) else answer, to)
        finally:
            self.running.pop()
        if not self.in_script:
            self._remember_prose(self.voice.said[first:])

    def _remember_prose(self, said: list[Speech]) -> None:
        """So that the parser never denies a word that the players have just read."""
        memory = self.world.memory
        for speech in said:
            if not speech.is_heading and isinstance(speech.to, To) and speech.text not in memory.prose:
                # The room's own description comes first, so what is dropped is from the middle.
                prose = f"{memory.prose}\n{speech.text}"
                half = _MOST_PROSE // 2
                memory.prose = prose if len(prose) <= _MOST_PROSE else f"{prose[:half]}\n{prose[1 - half :]}"

    def say_result(self, answer: object, to: To = To.HERE) -> None:
        """Say what a block gave, if it is text, or text in a `some` as an `if` with no `else` gives it."""
        while isinstance(answer, Some):
            answer = answer.value
        if isinstance(answer, str | Composer):
            self.say(answer if isinstance(answer, str) else answer.text, to)

    def respond_to_line(self, command: Command, line: str) -> None:
        """Run a fallback, which may or may not take the typed text."""
        takes_line = isinstance(command.response, Block) and taking(command.response.type, 1) is not None
        self.respond(command, *([line] if takes_line else []))

    def enter(self, room: Room, is_passing: bool = False) -> None:
        """Move the players, describe the room unless they are only passing through, and run its `onEnter`."""
        world, party, leaving = self.world, self.world.party, self.world.players_room
        if leaving:
            party.discover(leaving)
            if surroundings.is_lit(world, leaving):
                self._note_what_was_there(leaving)
        party.room, party.came_from, party.inside = room.check_standing(), leaving, None
        party.discover(room)
        world.memory.prose = ""
        if not is_passing:
            self.describe(room, To.HERE_AND_PLAYERS)
        if "onEnter" in room.hooks:
            self.respond(room.hooks["onEnter"])

    def _note_what_was_there(self, room: Room) -> None:
        if room.is_dark and not room.was_left_lit:
            room.was_left_lit = True
        if left := [noun for noun in surroundings.around(self.world, room) if Trait.SCENERY not in noun.traits]:
            self.journal().note_sightings(["\n".join(noun.names[:5]) for noun in left], room.name)
        text = written_text(room.hooks.get("description")) or self.world.memory.prose
        if said := rooms_spoken_of(room, text):
            self.journal().note_rooms(said)

    def journal(self) -> Journal:
        """The world's journal, which is made if it has none."""
        if not self.world.journal:
            self.world.journal = Journal()
        return self.world.journal

    def describe(self, room: Room, to: To = To.HERE) -> None:
        """Its name and description, with its nouns in capitals, and then what else can be seen."""
        self.showed_room = True
        inside = self.world.players_inside if room is self.world.players_room else None
        if not surroundings.is_lit(self.world, room):
            self.voice.say("Darkness", to, is_heading=True)
            self.say("It is too dark to see anything.", to)
            return
        self.voice.say(f"{room} ({in_or_on(inside)} {the(inside)})" if inside else room.name, to, is_heading=True)
        mentioned: set[Noun] = set()
        if container := surroundings.shut_in(self.world, room):
            nouns = container.contents()
        else:
            nouns, said = room.nouns, self.voice.said
            first = len(said)
            if "description" in room.hooks:
                self.respond(room.hooks["description"], to=to)
            visible = surroundings.with_contents(nouns)
            said[first:] = [
                replace(speech, text=descriptions.with_capitals(speech.text, visible, mentioned, self.budget))
                for speech in said[first:]
            ]
        if unmentioned := descriptions.worth_listing(noun for noun in nouns if noun not in mentioned):
            self.say(f"You can see: {in_capitals(unmentioned)}.", to)
        holders = (noun for noun in nouns if Trait.PERSON not in noun.traits)
        for line in descriptions.contents_lines(holders, but={noun for noun in mentioned if not noun.portable}):
            self.say(line, to)
