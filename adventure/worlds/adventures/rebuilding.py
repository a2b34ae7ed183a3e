"""Building a world afresh: from its own scripts to restart it, or from corrected ones with the play done again.

The new world is made in memory, and takes the old one's rows only when all has gone well. Each logged move is given
the time, the player and the dice that it had, so with the same source it comes out the same. Scripts run at their
places among the moves. A match is not played again: its block is told the outcome.
"""

import time
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from adventure.engines.toolkit.errors import GameError, LimitError, shorten
from adventure.engines.toolkit.files import check_size
from adventure.engines.toolkit.source import Source
from adventure.gnomish.running.blocks import Script
from adventure.worlds.adventures.game import Adventure, Played
from adventure.worlds.adventures.model.objects import Command, Entry, Room, World
from adventure.worlds.adventures.model.play_log import Cause, Move
from adventure.worlds.speech import Speech
from adventure.worlds.storage.row_store import RowStore

# A rebuilding may take this many times as long as one script.
_ALLOWANCE = 6
_TOO_LONG = "the play so far is too long to replay: it"
_AFRESH = "`adventure force replace` does without the play so far."


@dataclass(frozen=True)
class Correction:
    sources: Sequence[Source]
    author: str
    # The scripts that it stands in for, counted from 1. With none, it is the whole source.
    numbers: Sequence[int] = ()


@dataclass(frozen=True)
class Change:
    # Which command it was, or followed, counted from 1.
    number: int
    before: Move
    after: Move


@dataclass
class Replayed:
    commands: int = 0
    changes: list[Change] = field(default_factory=list)
    # Commands that did nothing at the time, and would now have taken the players elsewhere.
    left_out: list[Move] = field(default_factory=list)
    # Commands that were not played, because the adventure now ends before them.
    unplayed: int = 0
    # Timers and `everyTurn` blocks that failed. As in play, they hold nothing up.
    faults: list[tuple[str, GameError]] = field(default_factory=list)


def play_so_far(world: World) -> list[Move] | None:
    """None if it was not kept, or has grown too long."""
    if not world.log:
        return [] if world.is_unplayed else None
    return None if world.log.is_dropped else world.log.moves()


def described(move: Move) -> str:
    """A move, as it may be shown to others."""
    who = move.player.name if move.player else "someone"
    if move.cause in (Cause.WIN, Cause.LOSS):
        return f"the end of {who}'s match"
    return f"{who}'s private command" if move.is_private else f'{who}\'s "{shorten(move.line, 60)}"'


def restart(game: Adventure, now: float) -> list[Speech]:
    """Run the scripts that built the world again, in an empty one, and return what they said.

    Raises:
        GameError: one of them failed, and nothing has changed.
    """
    return build_copy(game, game, now)


def build_copy(original: Adventure, game: Adventure, now: float) -> list[Speech]:
    """Make *game* what a restart would make of the *original*, which is only read. Raises GameError."""
    fresh = _Rebuilt(original, now, moves=None)
    fresh.run_scripts(None)
    # The scripts drew what they drew before, but play should not be the same again.
    fresh.take_over(game, "the restart", game.world.counters.dice.state + 1)
    return fresh.said


def correct(game: Adventure, correction: Correction, moves: list[Move] | None, channel: str, now: float) -> Replayed:
    """Build the world with a correction, and play the moves again. With None for those, it is left at its start.

    Raises:
        GameError: a script or a command failed, or it took too long, and nothing has changed.
    """
    check_size(correction.sources, game.limits)
    fresh = _Rebuilt(game, now, moves)
    if correction.numbers:
        fresh.run_scripts(correction)
    else:
        fresh.run_whole_source(correction, channel)
    if game.world.players_room and not fresh.world.players_room:
        hint = "With no number, `adventure replace` takes the whole source. `adventure scripts` gives the numbers."
        raise GameError("that would leave the world with no rooms.", hint="" if correction.numbers else hint)
    label = f"the replacing of script {correction.numbers[0]}" if correction.numbers else "the replacing of the source"
    fresh.take_over(game, label, game.world.counters.dice.state)
    return fresh.replayed


class _Strayed(Exception):
    """A command that did nothing at the time would now move the players on. The commands after it assume otherwise."""

    def __init__(self, said: list[Speech]) -> None:
        self.said = said


class _Rebuilt(Adventure):
    """The world that is to take an old one's place."""

    def __init__(self, old: Adventure, now: float, moves: list[Move] | None) -> None:
        super().__init__(RowStore(), old.limits, old.world.counters.dice.state, old.challenges.own_games)
        self.old = old
        self.now = now
        self.said: list[Speech] = []
        self.replayed = Replayed()
        self._is_replay = moves is not None
        self._waiting = deque(moves or ())
        self._move_count = len(self._waiting)
        self._deadline = time.monotonic() + _ALLOWANCE * self.limits.seconds
        # Old rooms' numbers to new ones: for certain, and as a guess for the rooms of a corrected script.
        self._same_rooms: dict[int, int] = {}
        self._likely_rooms: dict[int, int] = {}
        self._route: list[Command] = []
        # Set while a command that was idle is played again: the room that it must not leave.
        self._stays_in: Room | None = None

    # Scripts

    def run_whole_source(self, correction: Correction, channel: str) -> None:
        """Run it in place of all the old scripts, and then the moves."""
        seed, run_at = self._chance_and_time(self.old.world.history())
        if seed is not None:
            with self._step(None, run_at):
                self.world.counters.dice.reseed(seed)
        self.build(correction.sources, channel, run_at, correction.author)
        self._play_up_to(self._move_count)

    def run_scripts(self, correction: Correction | None) -> None:
        """Run the old scripts, but for those that are corrected, each at its place among the moves."""
        entries = self.old.world.history()
        for number, entry in enumerate(entries, 1):
            self._play_up_to(entry.moves_before)
            try:
                self._check_time("the scripts")
                if not correction or number not in correction.numbers:
                    self._same_rooms |= self._run_in_place_of([entry], [entry.script.source], entry.script.author)
                elif number == min(correction.numbers):
                    replaced = [entries[at - 1] for at in sorted(correction.numbers)]
                    self._likely_rooms |= self._run_in_place_of(replaced, correction.sources, correction.author)
            except GameError as error:
                name = "as corrected" if correction and number in correction.numbers else entry.script.source.name
                error.hint = f"This is script {number} of {len(entries)}, {name}. {error.hint}".strip()
                raise
        self._play_up_to(self._move_count)

    def _chance_and_time(self, entries: Sequence[Entry]) -> tuple[int | None, float]:
        seed = next((entry.seed for entry in entries if entry.seed is not None), None)
        times = [entry.run_at for entry in entries if entry.run_at is not None and self._is_replay]
        return seed, times[0] if times else self.now

    def _run_in_place_of(self, entries: Sequence[Entry], sources: Sequence[Source], author: str) -> dict[int, int]:
        """Returns the numbers of the rooms that the entries made, paired in order with those made now."""
        first, (seed, run_at) = entries[0], self._chance_and_time(entries)
        with self._step(None, run_at) as context:
            counters = self.world.counters
            # Rooms that were made in play leave gaps, so that the others keep their ids.
            counters.rooms = rooms_before = max(counters.rooms, first.rooms_before)
            if seed is not None:
                counters.dice.reseed(seed)
            if first.room is not None:
                context.editing = self._counterpart(first.room)
                if not context.editing and first.room in self._made_by_scripts():
                    raise GameError(f"a script was run in room {first.room}, which is no longer made.")
                if not context.editing:
                    raise GameError(f"a script was run in room {first.room}, which only play had made.")
            for source in sources:
                self._run_script(context, Script(source, author))
        self.said += context.voice.said
        old_numbers = range(first.rooms_before + 1, entries[-1].rooms_after + 1)
        return dict(zip(old_numbers, range(rooms_before + 1, counters.rooms + 1), strict=False))

    def _made_by_scripts(self) -> set[int]:
        entries = self.old.world.history()
        return {number for entry in entries for number in range(entry.rooms_before + 1, entry.rooms_after + 1)}

    def _counterpart(self, number: int) -> Room | None:
        """The room that stands for an old one. A correction may make its rooms in another order, or rename them."""
        atlas = self.world.atlas
        if number in self._same_rooms:
            return atlas.find(self._same_rooms[number])
        taken = set(self._same_rooms.values())
        old, likely = self.old.world.atlas.find(number), atlas.find(self._likely_rooms.get(number, number))
        if not old:
            return None if likely and likely.number in taken else likely
        free = [room for room in (likely, *atlas.by_number.values()) if room and room.number not in taken]
        same = (room for room in free if (room.key == old.key if old.key else room.name == old.name))
        return next(same, likely if number in self._likely_rooms else None)

    def _check_time(self, what: str, hint: str = "") -> None:
        if time.monotonic() > self._deadline:
            raise LimitError(f"{what} took more than {_ALLOWANCE * self.limits.seconds:g} seconds.", hint=hint)

    # Moves

    def _play_up_to(self, count: int) -> None:
        while self._waiting and self._move_count - len(self._waiting) < count:
            move = self._waiting.popleft()
            self._check_time(_TOO_LONG, _AFRESH)
            self.replayed.commands += move.cause == Cause.COMMAND
            if move.cause != Cause.TIMERS:
                self._fire_new_timers(move)
            self.world.counters.dice.reseed(move.dice)
            played = self._play_again(move)
            if played.failed and move.cause != Cause.OPENING:
                error = played.faults[-1][1]
                where = f"command {self.replayed.commands}, {described(move)}"
                error.hint = f"{error.hint}\nIt failed in playing again {where}. {_AFRESH}".strip()
                raise error
            self.replayed.faults += played.faults
            after = replace(move, reply="", checksum=0).with_reply(played.said)
            if move.player and after.checksum != move.checksum:
                self.replayed.changes.append(Change(self.replayed.commands, move, after))

    def _fire_new_timers(self, move: Move) -> None:
        """A timer that is due sooner than any was at the time comes from the correction, so no move will fire it."""
        played, at = Played(), move.times[0]
        while (due := self.next_timer()) is not None and due <= at and (move.next_timer or at + 1) > due:
            self._check_time(_TOO_LONG, _AFRESH)
            self._fire_first(played, at, turns=False)
        self.replayed.faults += played.faults

    def _play_again(self, move: Move) -> Played:
        played, at, party = Played(), move.times[0], self.world.party
        is_outcome = move.cause in (Cause.WIN, Cause.LOSS)
        if party.finished or (is_outcome and not party.challenge):
            # It stays in the log, in case the next correction lets it be played after all.
            self.replayed.unplayed += move.cause == Cause.COMMAND
            with self._step(None, at):
                self._log(replace(move, reply="", checksum=0), [])
        elif is_outcome:
            played = self.end_match(move.cause == Cause.WIN, at)
        elif move.cause == Cause.TIMERS:
            for fired_at in move.times:
                self._check_time(_TOO_LONG, _AFRESH)
                self._fire_first(played, fired_at, turns=False)
        else:
            if party.challenge:
                # It was cancelled at the time, or never begun.
                self.cancel_match(at)
            played = self._act_again(move) if move.player else self.opening(at)
        return played

    def _act_again(self, move: Move) -> Played:
        played, at, player = Played(), move.times[0], move.player
        assert player
        if move.cause == Cause.COMMAND:
            self._stays_in = self.world.players_room if move.was_idle and not move.goes_on else None
            try:
                self._route = self._take_turn(move.line, player, played, at, move.is_private)
            except _Strayed as strayed:
                self.replayed.left_out.append(move)
                self._route, played.said = [], strayed.said
        elif self._route:
            self._route = self._take_exit(self._route, player, played, at)
        if not move.goes_on:
            # The way there may be longer now.
            self._walk_on(self._route, player, played, at, self._deadline)
            self._route = []
        return played

    def _log(self, move: Move, said: list[Speech]) -> None:
        room, self._stays_in, party = self._stays_in, None, self.world.party
        if room and (room is not self.world.players_room or move.goes_on or party.finished or party.challenge):
            raise _Strayed(said)
        # A command that did something when it was typed is not held back later because one correction broke it.
        move.was_idle &= room is not None
        super()._log(move, said)

    # The end

    def take_over(self, old: Adventure, label: str, seed: int) -> None:
        """Put this world's rows in place of the old one's, as one step of `undo`."""
        challenge = self.world.party.challenge
        same_match = (
            challenge
            and old.world.party.challenge
            and challenge.player == old.world.party.challenge.player
            and self.challenges.match_rows.game() == old.challenges.match_rows.game()
        )
        if challenge and not same_match:
            self.cancel_match(self.now)
        with self._step(None, self.now):
            for channel, room in old.world.editing.items():
                if channel not in self.world.editing and (same := self._counterpart(room.number)):
                    self.world.editing[channel] = same
            self.world.counters.dice.reseed(seed)
            # A match has the negative numbers. It goes on from the move that it had reached.
            for number in {*self.rows.numbers(), *old.rows.numbers()} if same_match else ():
                if number < 0:
                    self.rows.write(number, old.rows.read(number))
        old.rows.replace_with(self.rows)
        old.rows.end_step(label)
        old.reload()
