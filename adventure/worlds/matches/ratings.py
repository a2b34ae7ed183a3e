"""Who won, and what that does to ratings."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import permutations
from typing import NamedTuple

from adventure.engines.interface import Result

_FIRST_RATING = 1500
_K_FACTOR = 32


class SeatScore(NamedTuple):
    # A person's id, or a bot's name.
    player: str
    name: str
    score: float


Scores = Sequence[SeatScore]


def outcomes(scores: Sequence[float]) -> list[str]:
    """ "win", "draw" or "loss" for each seat. Where all score the same, only the ends of the scale are not a draw."""
    if len(set(scores)) > 1:
        return ["win" if score == max(scores) else "loss" for score in scores]
    return ["win" if score == 1 else "loss" if score == 0 and len(scores) == 1 else "draw" for score in scores]


def first_seat_won(result: Result) -> bool:
    """Did the first seat win? In an adventure, that is the player's."""
    return outcomes(result.scores)[:1] == ["win"]


@dataclass
class Standing:
    name: str
    rating: float = _FIRST_RATING
    wins: int = 0
    draws: int = 0
    losses: int = 0

    def count(self, outcome: str) -> None:
        """Add a win, a draw or a loss."""
        self.wins += outcome == "win"
        self.draws += outcome == "draw"
        self.losses += outcome == "loss"


def standings(matches: Iterable[Scores]) -> list[Standing]:
    """Elo ratings, best first. A match counts as a game between each pair."""
    table: dict[str, Standing] = {}
    for seats in matches:
        changes = [0.0] * len(seats)
        players = [table.setdefault(player, Standing(name)) for player, name, _ in seats]
        for first, other in permutations(range(len(seats)), 2):
            expected = 1 / (1 + 10 ** ((players[other].rating - players[first].rating) / 400))
            actual = 0.5 if seats[first].score == seats[other].score else float(seats[first].score > seats[other].score)
            changes[first] += _K_FACTOR * (actual - expected) / (len(seats) - 1)
        for player, (_, name, _), change, outcome in zip(
            players, seats, changes, outcomes([seat.score for seat in seats]), strict=True
        ):
            player.name, player.rating = name, player.rating + change
            player.count(outcome)
    return sorted(table.values(), key=lambda standing: -standing.rating)
