"""An adventure, as the bot and the command line use it. Each script or command is all or nothing."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass, field, replace

from adventure.engines.interface import Said
from adventure.engines.toolkit.budget import Budget
from adventure.engines.toolkit.errors import GameError, LimitError, shorten
from adventure.engines.toolkit.files import check_size
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source
from adventure.gnomish.checking.types import NONE
from adventure.gnomish.interpreter import Interpreter, ScriptResult
from adventure.gnomish.running.blocks import Block, Script
from adventure.gnomish.running.printing import Printer
from adventure.worlds.adventures.actions.run_context import RunContext
from adventure.worlds.adventures.actions.turn import Turn
from adventure.worlds.adventures.api.library import ADVENTURE_LIBRARY
from adventure.worlds.adventures.challenges import Challenges, OwnGames
from adventure.worlds.adventures.model.object_store import ObjectStore
from adventure.worlds.adventures.model.objects import Command, Entry, Room, Timer, World, oldest_and_newest
from adventure.worlds.adventures.model.play_log import Cause, Move, PlayLog
from adventure.worlds.adventures.parsing.sentences import may_hold_several
from adventure.worlds.speech import Player, Speech, To
from adventure.worlds.storage.row_store import RowStore

_MOST_PLAYERS_LISTED = 100
# The play log gives way when a world is this full, so that it is never the reason why a command is refused.
_NEARLY_FULL = 0.9


@dataclass
class Built:
    said: list[Speech]
    # As it would be written in code, or None if the script gave nothing.
    value: str | None
    invalidated: list[str]
    # The earlier rooms whose names it has given to new ones.
    repeated: list[Room]


@dataclass
class Played:
    said: list[Speech] = field(default_factory=list)
    # The blocks that failed, each with what set it off.
    faults: list[tuple[str, GameError]] = field(default_factory=list)
    # One of them was the player's own command, and not a timer.
    failed: bool = False
    showed_room: bool = False
    wants_map: bool = False
    # The lines that were not understood, or were left to a fallback, each with the room that it was typed in.
    misses: list[tuple[str, str]] = field(default_factory=list)
    # If a match has begun: what the game said at its start.
    match_opening: list[Said] | None = None

    def add(self, context: RunContext) -> None:
        """Add what one step said and did."""
        self.said += context.voice.said
        self.showed_room |= context.showed_room
        self.wants_map |= context.wants_map
        if context.match_opening is not None:
            self.match_opening = context.match_opening


class Adventure:
    def __init__(self, rows: RowStore, limits: Limits, seed: int, own_games: OwnGames | None = None) -> None:
        """The seed is used only if there are no rows yet."""
        self.rows = rows
        self.limits = limits
        self.challenges = Challenges(rows, limits, own_games)
        self.interpreter = Interpreter(ADVENTURE_LIBRARY, limits)
        self.objects = ObjectStore(rows, self.interpreter, seed)
        if not rows.size:
            self.objects.save()
            rows.restore({})

    @property
    def world(self) -> World:
        return self.objects.world

    def reload(self) -> None:
        """Forget all that is in memory, and go by the rows."""
        self.interpreter = Interpreter(ADVENTURE_LIBRARY, self.limits)
        self.objects = ObjectStore(self.rows, self.interpreter, seed=0)
        self.challenges.forget()

    @contextmanager
    def _step(
        self, label: str | None, now: float, player: Player | None = None, move: Move | None = None
    ) -> Iterator[RunContext]:
        """The *move* is logged in the same step, so that `undo` takes both back together."""
        context = RunContext(self.world, self.interpreter, self.challenges, now, player)
        if move:
            move.times, move.dice, move.next_timer = [now], self.world.counters.dice.state, self.next_timer()
        try:
            with self.interpreter.running(context):
                yield context
                self.objects.save()
                # Looking about changes only what "it" and "again" mean, which is nothing to undo.
                changed = self.rows.written() - {self.world.memory.row}
                if move:
                    move.was_idle = not changed - {self.world.counters.row, self.world.clock.row}
                    self._log(move, context.voice.said)
                    self.objects.save()
        except BaseException as error:
            if isinstance(error, GameError):
                error.said = [speech.text for speech in context.voice.said]
            self.rows.abandon_step()
            self.reload()
            raise
        self.rows.end_step(label if changed else None)

    def _log(self, move: Move, said: list[Speech]) -> None:
        log, entry = self.world.log, self.world.last_entry
        if not log or log.is_dropped:
            return
        if self.rows.size > _NEARLY_FULL * self.limits.world_bytes:
            log.drop()
        else:
            log.add(move, said, move.cause == Cause.TIMERS and entry is not None and entry.moves_before == log.count)

    # Building

    def build(self, sources: Sequence[Source], channel: str, now: float, author: str = "") -> Built:
        """Run scripts as typed in a command channel.

        Raises:
            GameError: nothing has changed.
        """
        check_size(sources, self.limits)
        first_line = next((line.strip() for line in sources[0].text.splitlines() if line.strip()), "")
        with self._step(f"the script that starts {shorten(first_line, 60)}", now) as context:
            context.editing, rooms_before = self.world.editing.get(channel), self.world.counters.rooms
            for source in sources:
                result = self._run_script(context, Script(source, author))
            if context.current_room and (self.rows.written() or context.editing is not self._editing(channel)):
                self.world.editing[channel] = context.current_room
            self.objects.save()
            return Built(
                context.voice.said, self._shown(result), self._invalidated(context), self._repeated(rooms_before)
            )

    def _repeated(self, rooms_before: int) -> list[Room]:
        if rooms_before in (0, self.world.counters.rooms):
            return []
        rooms = self.world.atlas.by_number
        new = {room.name.casefold() for number, room in rooms.items() if number > rooms_before}
        old = [room for number, room in rooms.items() if number <= rooms_before]
        return [room for room in oldest_and_newest(old) if room.name.casefold() in new]

    def _shown(self, result: ScriptResult) -> str | None:
        # The `some(none)` of an `if` with no `else`, whose branch gave nothing, is nothing too.
        kind = result.type
        while kind.name == "Option" and kind != NONE:
            kind = kind.arguments[0]
        if kind == NONE:
            return None
        try:
            return shorten(Printer(Budget(self.limits)).code(result.value), self.limits.output)
        except LimitError:
            return f"({result.type.described()}, too large to show)"

    def _editing(self, channel: str) -> Room | None:
        return self.world.or_default(self.world.editing.get(channel))

    def _run_script(self, context: RunContext, script: Script) -> ScriptResult:
        world, room = self.world, context.current_room
        entry = Entry(world.last_entry, script, room.number if room else None, world.counters.rooms, 0)
        seed, context.used_dice, context.in_script = world.counters.dice.state, False, True
        earlier, timers = self.rows.writes, len(world.clock.timers)
        result = self.interpreter.run(entry.script)
        self.objects.save()
        # A script that only asked something is not part of the world's history.
        if self.rows.writes > earlier:
            entry.rooms_after, entry.seed = world.counters.rooms, seed if context.used_dice else None
            entry.run_at = context.now if len(world.clock.timers) > timers else None
            entry.moves_before = world.log.count if world.log else 0
            world.last_entry = entry
        return result

    def _invalidated(self, context: RunContext) -> list[str]:
        found: dict[Command, None] = {}
        for variable in context.redefinitions:
            if variable.redefined_at:
                blocks = self.objects.holders_through([variable], set(), "block")
                broken = [block for block in blocks if isinstance(block, Block) and block.relies_on(variable)]
                holders = self.objects.holders_through(broken, {"block", "variable", "list", "map"}, "command")
                found |= {holder: None for holder in holders if isinstance(holder, Command)}
        return [str(command) for command in found]

    # Playing

    def opening(self, now: float) -> Played:
        """Show the players where they are."""
        played = Played()
        if room := self.world.players_room:
            with self._attempt(played, f"the description of {room}", None, now, Move(Cause.OPENING)) as context:
                context.describe(room)
        return played

    def play(self, lines: Sequence[str], player: Player, now: float, is_private: bool = False) -> Played:
        """Do each command in turn, until one fails or the adventure ends. Private lines are never quoted."""
        if not self.world.log and self.world.is_unplayed:
            with self._step(None, now):
                self.world.log = PlayLog()
        played = Played()
        deadline = time.monotonic() + self.limits.seconds
        if self.world.party.finished:
            played.said.append(Speech("The adventure is over."))
        for line in lines:
            for command in self._commands_in(line.strip(), played, now):
                if played.failed or self.world.party.finished:
                    return played
                is_spent = (
                    time.monotonic() > deadline or sum(len(speech.text) for speech in played.said) > self.limits.output
                )
                if is_spent or self.world.party.challenge:
                    played.said.append(
                        Speech(f'That is enough for one message. I stopped before "{shorten(command, 40)}".')
                    )
                    return played
                route = self._take_turn(command, player, played, now, is_private)
                self._walk_on(route, player, played, now, deadline)
                # The rest of the line would sweep the question away before it could be answered.
                if self.world.memory.question:
                    break
        return played

    def _commands_in(self, line: str, played: Played, now: float) -> Iterator[str]:
        """Each part may hold several again. That is settled as its turn comes, by what is in sight then."""
        parts = self._parts_of(line, played, now)
        for part in parts:
            yield from self._parts_of(part, played, now) if len(parts) > 1 else [part]

    def _parts_of(self, line: str, played: Played, now: float) -> list[str]:
        if not may_hold_several(line):
            return [line]
        with self._attempt(played, f'"{shorten(line, 60)}"', None, now) as context:
            return Turn(context, self.world.players_room).commands_in(line)
        return []

    def _take_turn(self, line: str, player: Player, played: Played, now: float, is_private: bool) -> list[Command]:
        """Returns the exits that are still to be taken, if the line set out for a room further off."""
        quoted = "private command" if is_private else f'"{shorten(line, 60)}"'
        room, took_a_turn, move = self.world.players_room, False, Move(Cause.COMMAND, player, line, is_private)
        label = f"{player.name}'s {quoted}"
        with self._attempt(played, label if is_private else quoted, label, now, move) as context:
            context.in_turn = True
            self._note_player(player)
            turn, memory = Turn(context, room), self.world.memory
            took_a_turn, move.goes_on = turn.play(line), bool(turn.scene.route)
            # "Again", or the answer to a question, takes its words from the line before.
            memory.is_private = is_private or (memory.is_private and memory.last_line != line)
            if took_a_turn:
                heard = line if memory.is_private else turn.understood or line
                self._note_event(context, "" if is_private else heard, room)
                self._count_turn()
            if turn.understood is None and not is_private:
                played.misses.append((line, room.name if room else ""))
        self._after_turn(took_a_turn and not played.failed, player, played, now)
        return [] if played.failed else turn.scene.route

    def _walk_on(self, route: list[Command], player: Player, played: Played, now: float, deadline: float) -> None:
        """Each exit is a turn, so that whatever would have stopped the players on the way still does."""
        while route:
            route = self._take_exit(route if time.monotonic() < deadline else route[:1], player, played, now)

    def _take_exit(self, route: list[Command], player: Player, played: Played, now: float) -> list[Command]:
        """Returns the exits that are still to be taken."""
        party = self.world.party
        if played.failed or party.finished or party.challenge or route[0].owner is not self.world.players_room:
            return []
        took_a_turn, quoted, move = False, f'"{route[0].name}"', Move(Cause.WALK, player, route[0].name)
        with self._attempt(played, quoted, f"{player.name}'s {quoted}", now, move) as context:
            context.in_turn = True
            turn = Turn(context, self.world.players_room)
            if took_a_turn := turn.walk_on(route):
                self._count_turn()
            route, move.goes_on = turn.scene.route, bool(turn.scene.route)
        self._after_turn(took_a_turn and not played.failed, player, played, now)
        return [] if played.failed else route

    def _note_player(self, player: Player) -> None:
        memory = self.world.memory
        if (player.id, player.name) not in [(known.id, known.name) for known in memory.players]:
            others = [known for known in memory.players if known.id != player.id]
            memory.players = [*others, player][-_MOST_PLAYERS_LISTED:]

    def _note_event(self, context: RunContext, line: str, room: Room | None) -> None:
        """A command is worth a line in `recap` if it changed something, other than where the players are."""
        world = self.world
        if context.player and room and room is world.players_room and not context.showed_room:
            self.objects.save()
            if self.rows.written() - {world.memory.row, world.counters.row}:
                public = (speech.text for speech in context.voice.said if isinstance(speech.to, To))
                answer = next((text for text in public if not text.startswith("(")), "").partition("\n")[0]
                if told := " ".join(filter(None, [line and f'"{shorten(line, 40)}".', shorten(answer, 100)])):
                    context.journal().add_event(f"{context.player.name}: {told}")

    def _count_turn(self) -> None:
        if self.world.clock.turn_timers:
            self.world.clock.turn += 1

    def _after_turn(self, took_a_turn: bool, player: Player, played: Played, now: float) -> None:
        """Each block is a step of its own, so that one that fails does not hold up play."""
        for position in range(len(self.world.clock.every_turn) if took_a_turn else 0):
            if not self.world.party.finished:
                move = Move(Cause.AFTERMATH, player)
                with self._attempt(played, "an `everyTurn` block", None, now, move, quiet=True) as context:
                    context.respond(self.world.clock.every_turn[position])
        if self.world.clock.turn_timers:
            self._fire(played, now, turns=True)

    def look_about(self, lines: Sequence[str], player: Player, now: float) -> Played | None:
        """Answer someone while another plays a match. Nothing is kept. None if a line does more than look."""
        played, challenges, world = Played(), copy(self.challenges), self.world
        # A line may try to start a match, which must not touch the one that is in memory.
        self.challenges.forget()
        context = RunContext(world, self.interpreter, self.challenges, now, player)
        try:
            with self.interpreter.running(context):
                for line in lines:
                    (turn := Turn(context, world.players_room)).play(line)
                    if turn.understood is None:
                        return None
                self.objects.save()
            played.add(context)
            return None if self.rows.written() - {world.memory.row, world.counters.row} else played
        except GameError:
            return None
        finally:
            self.rows.abandon_step()
            self.reload()
            self.challenges = challenges

    def reseed(self, seed: int, now: float) -> None:
        """Set the dice."""
        with self._step(None, now):
            self.world.counters.dice.reseed(seed)

    def hand_match_to(self, player: Player, now: float) -> None:
        """The block that waits for the match will run for this player."""
        with self._step(None, now):
            assert self.world.party.challenge
            self.world.party.challenge = replace(self.world.party.challenge, player=player)

    def end_match(self, won: bool, now: float) -> Played:
        """Put the match away, and run the block that was waiting. If the block fails, the match is still over."""
        played, challenge = Played(), self.world.party.challenge
        assert challenge
        move = Move(Cause.WIN if won else Cause.LOSS, challenge.player)
        with self._attempt(played, "the block of `startGame`", None, now, move) as context:
            self._put_match_away()
            context.say_result(context.run(challenge.block, won))
        if played.failed:
            self.cancel_match(now)
        return played

    def cancel_match(self, now: float) -> None:
        """Drop the match, without running its block."""
        with self._step(None, now):
            self._put_match_away()

    def _put_match_away(self) -> None:
        self.world.party.challenge = None
        self.challenges.clear()

    def fire_timers(self, now: float) -> Played:
        """Run the timers whose time has come."""
        played = Played()
        self._fire(played, now, turns=False)
        return played

    def next_timer(self) -> float | None:
        """When the first timer is due. None if there is none, or the adventure is over."""
        return (
            None if self.world.party.finished else min((timer.due for timer in self.world.clock.timers), default=None)
        )

    def _fire(self, played: Played, now: float, turns: bool) -> None:
        deadline = time.monotonic() + self.limits.seconds
        while time.monotonic() < deadline and sum(len(speech.text) for speech in played.said) <= self.limits.output:
            if not self._fire_first(played, now, turns):
                return

    def _fire_first(self, played: Played, now: float, turns: bool) -> bool:
        """Returns whether one was due. It is a step of its own: if it fails it is dropped, and play goes on."""

        def timers() -> list[Timer]:
            return self.world.clock.turn_timers if turns else self.world.clock.timers

        first = min(range(len(timers())), key=lambda position: timers()[position].due, default=None)
        if first is None or timers()[first].due > (self.world.clock.turn if turns else now):
            return False
        if self.world.party.finished:
            return False
        faults, cause = len(played.faults), Cause.AFTERMATH if turns else Cause.TIMERS
        with self._attempt(played, "a timer", None, now, Move(cause), quiet=True) as context:
            timer = timers().pop(first)
            context.player = timer.player
            context.say_result(context.run(timer.block))
        if len(played.faults) > faults:
            with self._step(None, now, move=Move(cause)):
                timers().pop(first)
        return True

    @contextmanager
    def _attempt(
        self,
        played: Played,
        cause: str,
        label: str | None,
        now: float,
        move: Move | None = None,
        quiet: bool = False,
    ) -> Iterator[RunContext]:
        """A step whose failure is recorded, for the game masters, and not raised."""
        try:
            with self._step(label, now, move.player if move else None, move) as context:
                yield context
        except GameError as error:
            played.faults.append((cause, error))
            if not quiet:
                played.failed = True
        else:
            played.add(context)
