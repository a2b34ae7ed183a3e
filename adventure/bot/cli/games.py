"""Finding and opening the GAME of a command line."""

import os
from dataclasses import dataclass
from pathlib import Path

from adventure.bot.cli.local_adventure import LocalAdventure
from adventure.bot.cli.local_games import LocalGame
from adventure.bot.cli.local_match import RecordedMatch, open_match, seat_count
from adventure.bot.terminal import complain
from adventure.engines.interface import Rules
from adventure.engines.match import Match
from adventure.engines.registry import engines
from adventure.engines.toolkit.errors import GameError, did_you_mean
from adventure.engines.toolkit.files import check_size, read_path
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source
from adventure.engines.toolkit.wording import listed
from adventure.worlds.backends import GNOMISH, compile_rules, engine_of, extensions, is_game_file
from adventure.worlds.library import bundled_game, bundled_games


@dataclass(frozen=True)
class Setup:
    seed: int = 0
    players: int | None = None
    bots: int = 0


def read_game(name: str, limits: Limits, beside: Path = Path()) -> list[Source]:
    """A GAME is a file, a folder, or a bundled game's name."""
    path = beside / name
    if not path.exists():
        if game := bundled_game(name):
            return game.sources()
        hint = did_you_mean(name, [game.name for game in bundled_games()])
        raise GameError(f"there is no file, folder or bundled game called {name}.", hint=hint)
    sources = read_path(path, is_game_file, limits)
    if not sources:
        raise GameError(f"the folder {name} has no file that ends in {listed(extensions(), 'or')}.")
    return sources if path.is_dir() else _with_imports(sources[0], path.parent, limits)


def _with_imports(main: Source, folder: Path, limits: Limits) -> list[Source]:
    """Add the files that it imports, if they are in its folder or below. Any other is left for the engine to refuse."""
    sources, seen = [main], {os.path.normpath(main.name)}
    engine = engines().get(engine_of(sources) or GNOMISH)
    for source in sources:
        for name in engine.imports(source, limits) if engine and engine.imports else ():
            is_there = name not in seen and os.path.isfile(name)  # noqa: PTH113 (Path raises for an impossible name)
            if is_there and Path(name).resolve().is_relative_to(folder.resolve()):
                seen.add(name)
                sources += read_path(Path(name), is_game_file, limits)
                check_size(sources, limits)
    return sources


def read_rules(name: str, limits: Limits) -> Rules:
    """Compile a board or card game. Raises GameError for an adventure."""
    sources = read_game(name, limits)
    engine = engine_of(sources) or GNOMISH
    if engine == GNOMISH:
        raise GameError(f"{name} is an adventure, and this is for board and card games.")
    return compile_rules(engine, sources, limits)


def open_game(sources: list[Source], limits: Limits, setup: Setup) -> LocalGame:
    """Compile a game of any engine, ready to be begun."""
    engine = engine_of(sources) or GNOMISH
    if engine == GNOMISH:
        return _open_adventure(sources, limits, setup)
    rules = compile_rules(engine, sources, limits)
    for warning in rules.warnings:
        complain(warning)
    return open_match(rules, limits, setup.seed, setup.players, setup.bots)


def open_recorded_match(sources: list[Source], limits: Limits, setup: Setup, players: list[str]) -> RecordedMatch:
    """Compile a board or card game whose every decision is to be given. Raises GameError."""
    engine = engine_of(sources) or GNOMISH
    if engine == GNOMISH:
        raise GameError("an adventure has no seats.")
    rules = compile_rules(engine, sources, limits)
    seat_count(rules, len(players))
    return RecordedMatch(Match(rules, players, limits.memory_bytes), limits, setup.seed, [None] * len(players))


def _open_adventure(sources: list[Source], limits: Limits, setup: Setup) -> LocalGame:
    if setup.bots or (setup.players or 1) > 1:
        complain("warning: an adventure has no seats, so --players and --bots do nothing.")
    try:
        return LocalAdventure(sources, limits, setup.seed)
    except GameError as error:
        if not engine_of(sources):
            advice = f"It was read as Gnomish, since its name does not end in {listed(extensions(), 'or')}."
            error.hint = f"{error.hint}\n{advice}".strip()
        raise
