"""Where the compiled search is kept. This loads nothing heavy, so anyone may ask whether a compile is due."""

import atexit
import hashlib
import shutil
import sys
import tempfile
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path

NOTICE = "Compiling the chess search. This is done once, and may take a minute."


@cache
def _name() -> str:
    """Numba notices a change only in a function's own file, so the name covers them all."""
    here = Path(__file__).parent
    code = b"".join(path.read_bytes() for path in [here / "native.py", *sorted(here.parent.glob("kernels/*.py"))])
    setting = f"{here} {sys.version} {version('numba')}".encode()
    return f"chess-{hashlib.sha256(code + setting).hexdigest()[:16]}"


@cache
def folder() -> Path:
    """With nowhere lasting to write, it is one that goes when the process ends."""
    for parent in (user_cache_path("adventure"), Path(__file__).parent / "__pycache__"):
        choice = parent / _name()
        with suppress(OSError):
            choice.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=choice).close()
            return choice
    passing = tempfile.mkdtemp(prefix="adventure-")
    atexit.register(shutil.rmtree, passing, ignore_errors=True)
    return Path(passing)


def is_filled() -> bool:
    """Has a compile been finished in this cache?"""
    return (folder() / "filled").exists()


def note_filled() -> None:
    """Record that a compile has finished."""
    with suppress(OSError):
        (folder() / "filled").touch()
