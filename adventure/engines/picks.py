"""What each seat picked in one run of a program, for a search's all-moves-as-first statistics."""

from collections.abc import Hashable, Sequence
from typing import Any

from adventure.engines.interface import CHANCE, Labels

_MOST_OPTIONS = 500


class Picks:
    """Random play makes no labels, so options are told apart as the program's own objects."""

    def __init__(self, first: int) -> None:
        """Decisions before the *first* are not noted."""
        self._first = first
        # By the number of decisions since the first: the seat, its options, and how many picks came before.
        self._offers: dict[int, tuple[int, list[Any], int]] = {}
        self._made: list[tuple[int, Any]] = []

    def offered(self, decided: int, seat: int, options: Sequence[Any]) -> None:
        """Note a decision that is not made at random."""
        if decided >= self._first and seat != CHANCE and len(options) <= _MOST_OPTIONS:
            self._offers[decided - self._first] = seat, list(_items(options)), len(self._made)

    def later(self, seat: int, options: Sequence[Any], choice: int) -> int:
        """Note a pick, and return it."""
        if self._offers and seat != CHANCE:
            self._made.append((seat, _items(options)[choice]))
        return choice

    def taken(self, number: int) -> list[int]:
        """The options of a decision that its seat took, then or later, before another seat could.

        None, if it went on to pick what was not yet on offer, or anything was picked twice. In such games the order
        of moves matters too much.
        """
        if number not in self._offers:
            return []
        seat, options, before = self._offers[number]
        on_offer = set(map(_key, options))
        if any(taker == seat and _key(item) not in on_offer for taker, item in self._made[before:]):
            return []
        first_taker = {_key(item): taker for taker, item in reversed(self._made[before:])}
        if len(first_taker) < len(self._made) - before:
            return []
        return [at for at, item in enumerate(options) if first_taker.get(_key(item)) == seat]


def _items(options: Sequence[Any]) -> Sequence[Any]:
    return options.items if isinstance(options, Labels) else options


def _key(item: object) -> Hashable:
    return (item,) if type(item) in (int, float, str) else id(item)
