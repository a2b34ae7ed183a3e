"""Who won, in words and in ratings."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import permutations

from adventure.engines.interface import Result
from adventure.engines.toolkit.wording import listed

_FIRST_RATING = 1500
_K_FACTOR = 32


def outcomes(scores: Sequence[float]) -> list[str]:
    """ "win", "draw" or "loss" for each seat. Where all score the same, only the ends of the scale are not a draw."""
    if len(set(scores)) > 1:
        return ["win" if score == max(scores) else "loss" for score in scores]
    return ["win" if score == 1 else "loss" if score == 0 and len(scores) == 1 else "draw" for score in scores]


def first_seat_won(result: Result) -> bool:
    return outcomes(result.scores)[:1] == ["win"]


def in_words(result: Result, names: Sequence[str]) -> str:
    if not result.scores:
        return result.reason
    ends = outcomes(result.scores)
    winners = [name for name, end in zip(names, ends, strict=True) if end == "win"]
    if winners:
        verdict = f"{listed(winners)} {'wins' if len(winners) == 1 else 'win'}"
    else:
        verdict = f"{names[0]} loses" if ends == ["loss"] else "It is a draw" if len(ends) > 1 else "The game is over"
    return f"{verdict}: {result.reason}." if result.reason else f"{verdict}."


@dataclass
class Standing:
    name: str
    rating: float = _FIRST_RATING
    wins: int = 0
    draws: int = 0
    losses: int = 0

    def count(self, outcome: str) -> None:
        self.wins += outcome == "win"
        self.draws += outcome == "draw"
        self.losses += outcome == "loss"


def standings(matches: Iterable[Sequence[tuple[str, str, float]]]) -> list[Standing]:
    """Elo ratings, best first. A match is each seat's id, name and score, and counts as a game between each pair."""
    table: dict[str, Standing] = {}
    for seats in matches:
        changes = [0.0] * len(seats)
        players = [table.setdefault(player, Standing(name)) for player, name, _ in seats]
        for one, other in permutations(range(len(seats)), 2):
            expected = 1 / (1 + 10 ** ((players[other].rating - players[one].rating) / 400))
            actual = 0.5 if seats[one][2] == seats[other][2] else seats[one][2] > seats[other][2]
            changes[one] += _K_FACTOR * (actual - expected) / (len(seats) - 1)
        for player, (_, name, _), change, outcome in zip(
            players, seats, changes, outcomes([one[2] for one in seats]), strict=True
        ):
            player.name, player.rating = name, player.rating + change
            player.count(outcome)
    return sorted(table.values(), key=lambda standing: -standing.rating)
