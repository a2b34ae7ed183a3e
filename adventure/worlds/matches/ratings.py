"""Who won, and what that does to ratings."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from adventure.engines.interface import Result

_FIRST_RATING = 1500
_K_FACTOR = 32


class SeatScore(NamedTuple):
    # A person's id, or a bot's name.
    player: str
    name: str
    score: float
    # The same number for those who played together.
    team: int | None = None


Scores = Sequence[SeatScore]


def outcomes(scores: Sequence[float]) -> list[str]:
    """ "win", "draw" or "loss" for each seat. Where all score the same, only the ends of the scale are not a draw."""
    if len(set(scores)) > 1:
        return ["win" if score == max(scores) else "loss" for score in scores]
    return ["win" if score == 1 else "loss" if score == 0 else "draw" for score in scores]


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


def rate(table: dict[str, Standing], seats: Scores) -> None:
    """Add a match to Elo ratings, by player: a game between each pair of opponents, at their teams' mean ratings."""
    players = [table.setdefault(seat.player, Standing(seat.name)) for seat in seats]
    changes = _changes(seats, [player.rating for player in players])
    for player, seat, change, outcome in zip(
        players, seats, changes, outcomes([seat.score for seat in seats]), strict=True
    ):
        player.name, player.rating = seat.name, player.rating + change
        player.count(outcome)


def _changes(seats: Scores, ratings: Sequence[float]) -> list[float]:
    sides = [
        [at] if seat.team is None else [mate for mate, other in enumerate(seats) if other.team == seat.team]
        for at, seat in enumerate(seats)
    ]
    strengths = [fmean(ratings[at] for at in side) for side in sides]

    def surprise(one: int, other: int) -> float:
        expected = 1 / (1 + 10 ** ((strengths[other] - strengths[one]) / 400))
        actual = 0.5 if seats[one].score == seats[other].score else float(seats[one].score > seats[other].score)
        return float(actual - expected)

    return [
        _K_FACTOR * fmean([surprise(one, other) for other in range(len(seats)) if other not in side] or [0])
        for one, side in enumerate(sides)
    ]
