"""Turning a game's files into sources."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from adventure.engines.toolkit.errors import GameError, LimitError
from adventure.engines.toolkit.limits import Limits, describe_bytes
from adventure.engines.toolkit.source import Source, decode, tidy

# UTF-32 spends four bytes on what the limit counts as one.
WIDEST_ENCODING = 4


def read_source(name: str, data: bytes) -> Source:
    """Decode and tidy a file. Raises GameError if it is not text."""
    try:
        return Source(name, tidy(decode(data)))
    except UnicodeError:
        raise GameError(f"{name} is not a text file.", hint="Save it as UTF-8.") from None


def extension(name: str) -> str:
    """In lower case, with its dot."""
    return Path(name).suffix.lower()


def in_name_order(name: str) -> list[str]:
    """A sort key that ignores case, and puts `2-cave.gn` before `10-tower.gn`."""
    return [part.zfill(20) if part.isdigit() else part.casefold() for part in re.split(r"(\d+)", name)]


def too_much_source(limits: Limits) -> LimitError:
    """The error for the limit on a game's source."""
    return LimitError(f"a game's source may be {describe_bytes(limits.source_bytes)} at most.")


def check_size(sources: Sequence[Source], limits: Limits) -> None:
    """Refuse sources that are too large together."""
    if sum(len(source.text.encode()) for source in sources) > limits.source_bytes:
        raise too_much_source(limits)


def read_path(path: Path, is_wanted: Callable[[str], bool], limits: Limits) -> list[Source]:
    """Read one file, or the wanted files under a folder, in name order."""
    try:
        paths = [path]
        if path.is_dir():
            paths = [file for file in path.rglob("*") if is_wanted(file.name) and file.is_file()]
            paths.sort(key=lambda found: in_name_order(found.as_posix()))
        if sum(path.stat().st_size for path in paths) > WIDEST_ENCODING * (limits.source_bytes + 1):
            raise too_much_source(limits)
        return [read_source(str(path), path.read_bytes()) for path in paths]
    except OSError as error:
        raise GameError(f"cannot read {error.filename}: {error.strerror}.") from None
