"""Transcripts: what was typed at a game and what it said, in a form that can be played again.

    game: cellar.gn
    seed: 7

    Cellar
    > look
    Cellar
    ~ 30 seconds pass

A line that the game said is written behind a backslash if it could be taken for one of the others.
"""

import difflib
import re
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

from adventure.bot.cli.games import Setup, open_game, read_game
from adventure.bot.cli.local_games import Output
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source, Span, tidy
from adventure.engines.toolkit.wording import counted

_SETTING = re.compile(r"(game|seed|players|bots): *(.+?) *")
_WAIT = re.compile(r"~ *([\d,]{1,9}) seconds? pass(?:es)? *")


def is_transcript(source: Source) -> bool:
    """Does it start with `game:`, after any comments?"""
    return re.match(r"(?:#.*\n|\s)*game:", source.text) is not None


def heading(game: str, setup: Setup) -> list[str]:
    """The lines that start a transcript."""
    return [
        f"game: {game}",
        *(f"{name}: {value}" for name, value in asdict(setup).items() if value or name == "seed"),
        "",
    ]


def typed(line: str) -> str:
    """The line for something that was typed."""
    return f"> {line}"


def waited(seconds: int) -> str:
    """The line for time passing."""
    return f"~ {counted(seconds, 'second')} {'passes' if seconds == 1 else 'pass'}"


def said(output: Output) -> Iterator[str]:
    """The lines for what a game said, and for its errors."""
    for line in (line for text in output.said for line in text.splitlines() or [""]):
        yield f"\\{line}" if line.startswith((">", "~", "!", "#", "\\")) else line
    for error in output.errors:
        yield f"! {' '.join(error.message.split())}"


def replay(source: Source, limits: Limits) -> list[str]:
    """Play a transcript again, and return how the result differs from it, as a unified diff."""
    lines = [line for line in source.text.split("\n") if not line.startswith("#")]
    settings: dict[str, str] = {}
    while lines and (not lines[0].strip() or _SETTING.fullmatch(lines[0])):
        if setting := _SETTING.fullmatch(lines.pop(0)):
            settings[setting[1]] = setting[2]
    name = settings.pop("game", "")
    if not name or not all(re.fullmatch(r"-?\d{1,30}", value) for value in settings.values()):
        raise GameError("a transcript starts with `game: NAME`, and may have `seed: NUMBER`.", Span(source, 0, 1))
    setup = Setup(**{setting: int(value) for setting, value in settings.items()})
    game = open_game(read_game(name, limits, Path(source.name).parent), limits, setup)
    actual = list(said(game.begin()))
    for line in lines:
        if line.startswith(">"):
            actual += [line, *said(game.type(line[1:].strip()))]
        elif wait := _WAIT.fullmatch(line):
            actual += [line, *said(game.wait(int(wait[1].replace(",", "") or 0)))]
    return list(difflib.unified_diff(_compared(lines), _compared(actual), source.name, "played now", lineterm=""))


def _compared(lines: list[str]) -> list[str]:
    """Editors trim line ends, and authors space their transcripts out."""
    return [tidy(line).rstrip() for line in lines if line.strip()]
