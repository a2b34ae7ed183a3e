"""A game's folder: the only place where the editor reads and writes."""

import os
import re
import secrets
import shutil
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from adventure.engines.toolkit.errors import GameError, shorten
from adventure.engines.toolkit.files import WIDEST_ENCODING, too_much_source
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import decode
from adventure.engines.toolkit.wording import listed
from adventure.worlds.backends import extensions, is_game_file

# Hidden names, and those that mean something else to Windows: a drive, a stream, a device.
_ODD_PART = re.compile(r'(?i)^$|^[. ]|[. ]$|[\\:*?"<>|]|^(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)')
_LONGEST_PART = 200


class Folder:
    """A file's name is its path from the folder, with `/`. Links are never followed."""

    def __init__(self, root: Path, limits: Limits) -> None:
        self.root = root.resolve()
        self.limits = limits

    def path_of(self, name: str) -> Path:
        """Raises GameError unless it is, or could be made, a plain file of the game inside the folder."""
        parts = name.split("/")
        if not name.isprintable() or any(
            _ODD_PART.search(part) or len(part.encode()) > _LONGEST_PART for part in parts
        ):
            shown = shorten(name, 60) if name.isprintable() and name else "that"
            raise GameError(f"{shown} cannot be the name of a file in the game's folder.")
        if not is_game_file(name):
            raise GameError(f"a game's file has a name that ends in {listed(extensions(), 'or')}.")
        path = self.root
        for depth, part in enumerate(parts, 1):
            path /= part
            with _worded("open", name), suppress(FileNotFoundError):
                is_plain = stat.S_ISREG if depth == len(parts) else stat.S_ISDIR
                if not is_plain(path.lstat().st_mode) or path.resolve() != path:
                    raise GameError(f"{name} is not a plain file in the game's folder. Links are not followed.")
        return path

    def read(self, name: str) -> str | None:
        """Its text, with `\\n` for each line's end. None if there is no such file."""
        data = self._bytes_of(name)
        try:
            return None if data is None else re.sub(r"\r*\n|\r", "\n", decode(data))
        except UnicodeError:
            raise GameError(f"{name} is not a text file.", hint="Save it as UTF-8.") from None

    def _bytes_of(self, name: str) -> bytes | None:
        path, most = self.path_of(name), WIDEST_ENCODING * (self.limits.source_bytes + 1)
        with _worded("read", name), suppress(FileNotFoundError), path.open("rb") as file:
            if len(data := file.read(most + 1)) > most:
                raise too_much_source(self.limits)
            return data
        return None

    def write(self, name: str, text: str) -> None:
        """As UTF-8, all or nothing. The file keeps its permissions and its kind of line end."""
        path, old = self.path_of(name), self._bytes_of(name)
        data = text.encode(errors="replace")
        if len(data) > self.limits.source_bytes:
            raise too_much_source(self.limits)
        if old and b"\r\n" in old.replace(b"\0", b""):
            data = data.replace(b"\n", b"\r\n")
        if old is not None and not os.access(path, os.W_OK):
            raise GameError(f"cannot write {name}: it is read-only.")
        draft = path.with_name(f".{secrets.token_hex(8)}.saving")
        with _worded("write", name):
            path.parent.mkdir(parents=True, exist_ok=True)
            try:
                with draft.open("xb") as file:
                    file.write(data)
                    file.flush()
                    os.fsync(file.fileno())
                if old is not None:
                    shutil.copymode(path, draft)
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)


@contextmanager
def _worded(verb: str, name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise GameError(f"cannot {verb} {name}: {error.strerror}.") from None
