"""A cache that holds so many things, and no more memory than the limit."""

from time import monotonic
from typing import Protocol, TypeVar

from cachetools import TTLCache

from adventure.engines.toolkit.memory import Growth, Kept

_IDLE_SECONDS = 900


class Measured(Protocol):
    @property
    def memory(self) -> Kept: ...


Key = TypeVar("Key")
Value = TypeVar("Value", bound=Measured)


class MemoryCache(TTLCache[Key, Value]):
    """A large thing takes several places, as of when it was put in. Any one thing fits, and the least used go."""

    def __init__(self, places: int) -> None:
        def places_taken(value: Value) -> int:
            return min(places, max(1, -(-value.memory.size * places // value.memory.limit)))

        super().__init__(places, _IDLE_SECONDS, lambda: monotonic(), places_taken)

    def popitem(self) -> tuple[Key, Value]:
        """Drop the least used, to make room."""
        key, value = super().popitem()
        Growth.dropped(*value.memory)
        return key, value
