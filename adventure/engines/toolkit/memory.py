"""How much memory something takes. It is told by the size of the process, which costs the game's code nothing."""

import gc
import mmap
import os
import sys
from functools import cache
from typing import NamedTuple

# Growth of more than this part of the limit is worth the time that it takes to clear the garbage away.
_LARGE = 1 / 16


class Kept(NamedTuple):
    """In bytes: what something holds, and the limit on that."""

    size: int = 0
    limit: int = 1


class Growth:
    """How much the process has grown since this was made, on top of what was *kept* before."""

    # Memory that is free, but still the process's, would be used again with no growth to show for it.
    _has_much_garbage = False

    def __init__(self, limit: int, kept: int = 0) -> None:
        if Growth._has_much_garbage:
            _release()
        self.limit = limit
        self._kept = kept
        self._start = _resident()

    def total(self) -> int:
        """In bytes, garbage included."""
        return self.added_to(self._kept, _resident() - self._start)

    def settled(self) -> int:
        """As `total`, but if it has grown much, the garbage is cleared away first."""
        return self.added_to(self._kept, self.change())

    def change(self) -> int:
        """The growth alone, which may be less than nothing. If it is large, the garbage is cleared away first."""
        if (change := _resident() - self._start) <= _LARGE * self.limit:
            return change
        _release()
        return _resident() - self._start

    def added_to(self, kept: int, change: int) -> int:
        """Garbage that is freed elsewhere makes such a sum drift, but nothing holds more than the whole process."""
        return max(0, min(kept, self._start) + change)

    @staticmethod
    def dropped(size: int, limit: int) -> None:
        """Note that so many bytes are no longer wanted."""
        Growth._has_much_garbage |= size > _LARGE * limit


def _resident() -> int:
    if sys.platform == "linux":
        # Every move asks several times, and psutil would open this file for each.
        return int(os.pread(_sizes_file(os.getpid()), 128, 0).split()[1]) * mmap.PAGESIZE
    import psutil

    return int(psutil.Process().memory_info().rss)


@cache
def _sizes_file(pid: int) -> int:
    """One for each process, since a forked one inherits its parent's."""
    return os.open("/proc/self/statm", os.O_RDONLY)


def _release() -> None:
    Growth._has_much_garbage = False
    gc.collect()
    if sys.platform == "linux":
        import ctypes

        # Unless it is asked, glibc keeps what is freed in the middle of its heap.
        if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
            trim(0)
