"""`adventure test`: Gnomish specs and recorded transcripts."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import takewhile
from pathlib import Path

from adventure.bot.cli import transcripts
from adventure.bot.cli.games import read_game
from adventure.bot.terminal import complain, show
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.files import extension, read_path
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source
from adventure.engines.toolkit.wording import listed
from adventure.worlds.adventures.api.specs import is_spec, run_specs, run_specs_in
from adventure.worlds.adventures.game import Adventure
from adventure.worlds.backends import GNOMISH, engine_of
from adventure.worlds.storage.row_store import RowStore

_ENDINGS = (".gn", ".gnomish", ".transcript")


def test(paths: list[Path], limits: Limits) -> bool:
    """Run the specs and transcripts, and print each result. Returns whether all passed.

    The paths before the first test are a world for the specs to run in, if there are any specs.
    """
    passed = failed = 0
    for name, failure in _all_results(paths, limits):
        show(f"{'FAIL' if failure else 'ok  '} {name}")
        if isinstance(failure, GameError):
            complain(failure)
        elif failure:
            show(failure)
        passed, failed = passed + (not failure), failed + bool(failure)
    show(f"{passed} passed, {failed} failed")
    return not failed


def _all_results(paths: list[Path], limits: Limits) -> Iterator[tuple[str, GameError | str | None]]:
    world = list(takewhile(lambda path: _is_world(path, limits), paths))
    if not any(is_spec([source], limits) for path in paths[len(world) :] for source in _peek(path, limits)):
        world = []
    try:
        game = _build(world, limits) if world else None
    except GameError as error:
        yield " ".join(map(str, world)), error
        return
    for path in paths[len(world) :]:
        try:
            yield from _results(path, game, limits)
        except GameError as error:
            yield str(path), error


def _read(path: Path, limits: Limits) -> list[Source]:
    return read_path(path, lambda name: extension(name) in _ENDINGS, limits)


def _peek(path: Path, limits: Limits) -> list[Source]:
    """What cannot be read is reported when its turn comes."""
    with suppress(GameError):
        return _read(path, limits)
    return []


def _is_world(path: Path, limits: Limits) -> bool:
    """A missing path with no extension is taken for a bundled game's name."""
    if not path.exists():
        return not path.suffix
    sources = _peek(path, limits)
    return not (any(map(transcripts.is_transcript, sources)) or is_spec(sources, limits))


def _build(paths: list[Path], limits: Limits) -> Adventure:
    sources = []
    for path in paths:
        sources += (files := read_game(str(path), limits))
        if (engine_of(files) or GNOMISH) != GNOMISH:
            raise GameError(f"{path} is a board or card game, and a spec runs only in an adventure.")
    game = Adventure(RowStore(), limits, seed=0)
    game.build(sources, "", 0)
    return game


def _results(path: Path, game: Adventure | None, limits: Limits) -> Iterator[tuple[str, GameError | str | None]]:
    sources = _read(path, limits)
    if not sources:
        raise GameError(f"the folder {path} has no file that ends in {listed(_ENDINGS, 'or')}.")
    for source in sources:
        if transcripts.is_transcript(source):
            yield source.name, "\n".join(transcripts.replay(source, limits))
        elif is_spec([source], limits):
            yield from run_specs_in(game.rows, source, limits) if game else run_specs(source, limits)
        else:
            if not path.is_dir():
                complain(f"warning: {path} has no `it`. To test a world, write `adventure test {path} SPEC.gn`.")
            # It is still run, to show its errors. In a folder, it may be the very world that the specs run in.
            yield from run_specs(source, limits)
