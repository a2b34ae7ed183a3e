"""A transcript's `~` lines: what happened at a game, other than by typing."""

import json
import re
from contextlib import suppress

from adventure.bot.cli.local_adventure import LocalAdventure
from adventure.bot.cli.local_games import LocalGame, Output
from adventure.bot.cli.local_match import RecordedMatch
from adventure.engines.interface import CHANCE
from adventure.engines.match import Move
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.source import tidy
from adventure.engines.toolkit.wording import counted
from adventure.worlds.speech import Player

LOOK_ROUND = "~ the room is shown"

_WAIT = re.compile(r"~ *([\d,]{1,9}) seconds? pass(?:es)? *")
_SEAT = re.compile(r"~ *seat \d{1,3} is (.+?) *")
_PICK = re.compile(r"~ *(?:chance|seat ([1-9]\d{0,2})) picks (.+?) *")
_PLAYER = re.compile(r"~ *the player is (.+?) *")
_DICE = re.compile(r"~ *the seed is (\d{1,30}) *")
_OUTCOME = re.compile(r"~ *the match is (won|lost|cancelled) *")


def waited(seconds: int) -> str:
    """Time passes."""
    return f"~ {counted(seconds, 'second')} {'passes' if seconds == 1 else 'pass'}"


def seated(seat: int, name: str) -> str:
    """Who has a seat of a recorded match."""
    return f"~ seat {seat + 1} is {_written(name)}"


def picked(move: Move) -> str:
    """A decision of a recorded match, by its exact label."""
    return f"~ {'chance' if move.seat == CHANCE else f'seat {move.seat + 1}'} picks {_written(move.label)}"


def player_is(name: str) -> str:
    """Who types at an adventure from here on."""
    return f"~ the player is {_written(name)}"


def reseeded(seed: int) -> str:
    """An adventure's dice are set."""
    return f"~ the seed is {seed}"


def match_ended(won: bool | None) -> str:
    """A match inside an adventure is settled without its moves. With None, it is cancelled."""
    return f"~ the match is {'cancelled' if won is None else 'won' if won else 'lost'}"


def seats_in(lines: list[str]) -> list[str]:
    """The names in the seats, in the order of their lines. Only a recorded match has any."""
    return [_read(found[1]) for line in lines if (found := _SEAT.fullmatch(line))]


def follow(game: LocalGame, line: str) -> Output | None:
    """Do what a line says. None if it is not a direction that this game takes."""
    try:
        if found := _WAIT.fullmatch(line):
            return game.wait(int(found[1].replace(",", "") or 0))
        if isinstance(game, RecordedMatch):
            return _follow_in_match(game, line)
        return _follow_in_adventure(game, line) if isinstance(game, LocalAdventure) else None
    except GameError as error:
        return Output(errors=[error])


def _follow_in_match(game: RecordedMatch, line: str) -> Output | None:
    if found := _PICK.fullmatch(line):
        return game.pick(Move(int(found[1]) - 1 if found[1] else CHANCE, _read(found[2])))
    return Output() if _SEAT.fullmatch(line) else None


def _follow_in_adventure(game: LocalAdventure, line: str) -> Output | None:
    if found := _OUTCOME.fullmatch(line):
        return game.settle_match(None if found[1] == "cancelled" else found[1] == "won")
    if line.rstrip() == LOOK_ROUND:
        return game.show_room()
    if found := _PLAYER.fullmatch(line):
        game.player = Player(_read(found[1]), _read(found[1]))
    elif found := _DICE.fullmatch(line):
        game.game.reseed(int(found[1]), game.now)
    return Output() if found else None


def _written(text: str) -> str:
    """As a JSON string, if it would not survive as the end of a line."""
    is_plain = text and text.isprintable() and text == tidy(text).strip() and not text.startswith('"')
    return text if is_plain else json.dumps(text)


def _read(written: str) -> str:
    with suppress(ValueError):
        if written.startswith('"'):
            return str(json.loads(written))
    return written
