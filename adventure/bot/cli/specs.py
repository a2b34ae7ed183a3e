"""`adventure test`: Gnomish specs and recorded transcripts."""

from collections.abc import Iterator
from pathlib import Path

from adventure.bot.cli import transcripts
from adventure.bot.terminal import complain, show
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.files import extension, read_path
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.wording import listed
from adventure.worlds.adventures.api.specs import run_specs

_ENDINGS = (".gn", ".gnomish", ".transcript")


def test(paths: list[Path], limits: Limits) -> bool:
    """Run the specs and transcripts, and print each result. Returns whether all passed."""
    passed = failed = 0
    for path in paths:
        try:
            for name, failure in _results(path, limits):
                show(f"{'FAIL' if failure else 'ok  '} {name}")
                if isinstance(failure, GameError):
                    complain(failure)
                elif failure:
                    show(failure)
                passed, failed = passed + (not failure), failed + bool(failure)
        except GameError as error:
            show(f"FAIL {path}")
            complain(error)
            failed += 1
    show(f"{passed} passed, {failed} failed")
    return not failed


def _results(path: Path, limits: Limits) -> Iterator[tuple[str, GameError | str | None]]:
    sources = read_path(path, lambda name: extension(name) in _ENDINGS, limits)
    if not sources:
        raise GameError(f"the folder {path} has no file that ends in {listed(_ENDINGS, 'or')}.")
    for source in sources:
        if transcripts.is_transcript(source):
            yield source.name, "\n".join(transcripts.replay(source, limits))
        else:
            yield from run_specs(source, limits)
