"""The play so far as a transcript.

The moves are played again on the game's files, just as `adventure test` will, and what is said then is written down.
"""

import math
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import NamedTuple

from adventure.bot.chat.adventures.replay_report import Standing
from adventure.bot.cli import directions, transcripts
from adventure.bot.cli.games import Setup, open_recorded_match
from adventure.bot.cli.local_adventure import LocalAdventure
from adventure.engines.toolkit.errors import GameError, shorten
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source
from adventure.worlds.adventures.model.objects import World
from adventure.worlds.adventures.model.play_log import Cause, Move
from adventure.worlds.adventures.rebuilding import play_so_far
from adventure.worlds.matches.stored_match import StoredMatch

_NO_PLAY = "nothing has been played yet."


class Recording(NamedTuple):
    lines: list[str]
    # How it falls short of the play, if it does.
    warning: str = ""


def of_match(stored: StoredMatch, name: str, sources: list[Source], limits: Limits) -> Recording:
    """Every decision, chance's and the bots' too. Raises GameError."""
    if not stored.has_begun:
        raise GameError(_NO_PLAY)
    players = stored.record.players
    game = open_recorded_match(sources, limits, Setup(), players)
    lines = [*transcripts.heading(name, Setup()), *transcripts.said(game.begin())]
    lines += [directions.seated(seat, player) for seat, player in enumerate(players)]
    for move in (move for turn in stored.turns() for move in turn):
        try:
            lines += [directions.picked(move), *transcripts.said(game.pick(move))]
        except GameError as error:
            raise GameError(
                f'the rules in the files cannot play "{shorten(move.label, 60)}": {error.message}',
                hint="The match is being played by other rules. Save the files, or type `adventure restart`.",
            ) from None
    if stored.result and not game.is_over():
        return Recording(lines, "It stops at the last move, since the match was not ended by one.")
    return Recording(lines)


def of_adventure(world: World, name: str, sources: list[Source], limits: Limits) -> Recording:
    """Each command, with its player, its dice, and the timers that fired before it. Raises GameError."""
    moves, scripts = play_so_far(world), world.history()
    if moves is None:
        raise GameError("the play so far is too long to have been kept.")
    if all(move.cause == Cause.OPENING for move in moves):
        raise GameError(_NO_PLAY)
    setup = Setup(next((script.seed for script in scripts if script.seed is not None), moves[0].dice))
    game = LocalAdventure(sources, limits, setup.seed)
    lines = [*transcripts.heading(name, setup), *transcripts.said(game.begin())]
    start = next((script.run_at for script in scripts if script.run_at is not None), moves[0].times[0])
    # Every transcript begins with the first room.
    for line in _causes(game, moves[1:] if moves[0].cause == Cause.OPENING else moves, start):
        lines += transcripts.played(game, line)
    if Standing.of(game.game.world) != Standing.of(world):
        return Recording(lines, "It ends elsewhere than the play did. Code that was typed in chat is not in it.")
    if any(move.cause in (Cause.WIN, Cause.LOSS) for move in moves) or world.party.challenge:
        return Recording(lines, "Of a match inside the adventure, it has only the start and the outcome.")
    return Recording(lines)


def _causes(game: LocalAdventure, moves: list[Move], start: float) -> Iterator[str]:
    """Each line must be played before the next is asked for, since that depends on how the game then stands."""
    # The clock here has whole seconds, so one wait may fire timers that the log has apart.
    firings_owed, last_time = 0, start
    for move in moves:
        if move.cause == Cause.TIMERS:
            firings_owed += len(move.times)
            if firings_owed > 0:
                yield from _dice(game, move)
            while firings_owed > 0 and (due := game.game.next_timer()) is not None:
                at = max(math.ceil(due), game.now)
                firings_owed -= sum(timer.due <= at for timer in game.game.world.clock.timers)
                yield directions.waited(at - game.now)
            firings_owed, last_time = min(firings_owed, 0), move.times[-1]
        elif move.cause != Cause.WALK and not (move.cause == Cause.OPENING and move.was_idle):
            due, seconds = game.game.next_timer(), math.floor(move.times[0] - last_time)
            if due is None:
                last_time = move.times[0]
            elif (seconds := min(seconds, math.ceil(due) - 1 - game.now)) > 0:
                last_time += seconds
                yield directions.waited(seconds)
            yield from _act(game, move)


def _dice(game: LocalAdventure, move: Move) -> Iterator[str]:
    if game.game.world.counters.dice.state != move.dice:
        yield directions.reseeded(move.dice)


def _act(game: LocalAdventure, move: Move) -> Iterator[str]:
    yield from _dice(game, move)
    if move.cause in (Cause.WIN, Cause.LOSS):
        yield directions.match_ended(move.cause == Cause.WIN)
        return
    if game.challenge:
        yield directions.match_ended(None)
    if move.player and move.player.name != game.player.name:
        yield directions.player_is(move.player.name)
    yield transcripts.typed(move.line) if move.player else directions.LOOK_ROUND


def save(lines: list[str], folder: Path, limits: Limits) -> Path:
    """Write it under the first name that is free. Raises GameError."""
    data = "".join(f"{line}\n" for line in lines).encode(errors="replace")
    if len(data) > limits.source_bytes:
        raise GameError("the transcript would be larger than a file that `adventure test` reads.")
    numbers = count(1)
    while True:
        path = folder / f"play-{next(numbers)}.transcript"
        try:
            # This also refuses a link, wherever it points.
            with path.open("xb") as file:
                file.write(data)
        except FileExistsError:
            continue
        except OSError as error:
            raise GameError(f"cannot write {path.name}: {error.strerror}.") from None
        return path
