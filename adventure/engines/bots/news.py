"""Learning what the things that a game says are worth.

A random playout ends in a win or a loss that owes little to its first move. What is said just after the move, such as
"Hit!" or "Ann loses a die", owes much to it. So a linear model is fitted from those words and numbers to the final
scores. It pools the playouts of every option and of every move so far, and is far less noisy than any one option's.
"""

import math
import re
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

# What was said, and the seat that had moved.
Line = tuple[str, int]
# The seat that it is about, a word, and for a number its place in a line that begins with that word.
Feature = tuple[int, str, int | None]
# How often each word was said, and the sum of each number.
Features = dict[Feature, float]

# The standard deviations of the priors, in score: for the words of a line, and for a number at its widest spread.
_WORTH_OF_A_LINE = 0.04
_WORTH_OF_A_NUMBER = 0.15
# The variance of a score among playouts with the same state and dice.
_NOISE = 0.12
_LONGEST_LINE = 300
# How many are remembered, so that they need not be read again.
_MOST_LINES = 4096
# Those that matter are said often, and so are among the first to be heard.
_MOST_FEATURES = 300
_PLAYOUTS_BETWEEN_FITS = 24
_NUMBER = re.compile(r"[(\[$]*([-+]?[0-9]{1,15}(?:\.[0-9]+)?)[)\].,:;!%]*")


class News:
    """One bot's model, for one match: a ridge regression."""

    def __init__(self, players: Sequence[str]) -> None:
        self.players = tuple(players)
        # What one of a feature adds to each seat's score.
        self._weights: dict[Feature, list[float]] = {}
        self._lines: dict[Line, list[float]] = {}
        self._columns: dict[Feature, int] = {}
        # The normal equations, and each feature's widest spread.
        self._left = np.zeros((_MOST_FEATURES, _MOST_FEATURES))
        self._right = np.zeros((_MOST_FEATURES, len(players)))
        self._spread = np.zeros(_MOST_FEATURES)
        self._learned = self._fitted = 0

    def hear(self, features: Features, line: Line, weight: float) -> None:
        """Add a line to those that have been heard."""
        for feature, amount in _read(line, self.players):
            features[feature] = features.get(feature, 0) + weight * amount

    def worth_of_line(self, line: Line) -> list[float]:
        """What it adds to each seat's score."""
        if (worth := self._lines.get(line)) is None:
            if len(self._lines) == _MOST_LINES:
                self._lines.clear()
            worth = self._lines[line] = [0.0 for _ in self.players]
            for feature, amount in _read(line, self.players):
                for seat, weight in enumerate(self._weights.get(feature, ())):
                    worth[seat] += weight * amount
        return worth

    def worth(self, features: Features, seat: int) -> float:
        """What they add to a seat's score. Only differences between such figures mean anything."""
        weights = self._weights
        return sum(weights[feature][seat] * amount for feature, amount in features.items() if feature in weights)

    def learn(self, playouts: Sequence[tuple[Sequence[float], Features]]) -> None:
        """From how playouts differ in their scores and their news, when they had the same state and dice."""
        if len(playouts) < 2:
            return
        first, columns = playouts[0][1], self._columns
        differing = {}
        for _, heard in playouts[1:]:
            for feature in first | heard:
                if first.get(feature) != heard.get(feature) and (feature in columns or len(columns) < _MOST_FEATURES):
                    differing[feature] = columns.setdefault(feature, len(columns))
        if not differing:
            return
        amounts = np.array([[heard.get(feature, 0) for feature in differing] for _, heard in playouts], float)
        amounts -= amounts.mean(axis=0)
        # They share their luck, so many of them prove less than their number would suggest.
        weighted = amounts / (_NOISE * math.cbrt(len(playouts) / 2))
        at = list(differing.values())
        self._left[np.ix_(at, at)] += np.einsum("pf,pg->fg", weighted, amounts)
        self._right[at] += np.einsum("pf,ps->fs", weighted, np.array([scores for scores, _ in playouts], float))
        self._spread[at] = np.maximum(self._spread[at], np.ptp(amounts, axis=0))
        self._learned += len(playouts)
        if self._learned >= self._fitted + max(_PLAYOUTS_BETWEEN_FITS, self._fitted // 8):
            self._fit()

    def _fit(self) -> None:
        self._fitted, size = self._learned, len(self._columns)
        # Scaled by the priors, which also keeps the equations well conditioned.
        scale = np.array(
            [
                _WORTH_OF_A_LINE if place is None else _WORTH_OF_A_NUMBER / max(self._spread[column], 1)
                for (_, _, place), column in self._columns.items()
            ]
        )[:, None]
        left = scale * self._left[:size, :size] * scale.T + np.eye(size)
        weights = scale * _solve(left, scale * self._right[:size])
        self._weights = dict(zip(self._columns, weights.tolist(), strict=True))
        self._lines.clear()


def _solve(left: NDArray[np.float64], right: NDArray[np.float64]) -> NDArray[np.float64]:
    """By Gauss-Jordan elimination. NumPy's own solver and matrix product use threads, which crawl on busy cores."""
    rows = np.hstack([left, right])
    for at in range(len(rows)):
        pivot = rows[at, at:] / rows[at, at]
        rows[:, at:] -= np.outer(rows[:, at], pivot)
        rows[at, at:] = pivot
    return rows[:, len(rows) :]


@lru_cache(maxsize=_MOST_LINES)
def _read(line: Line, players: tuple[str, ...]) -> list[tuple[Feature, float]]:
    """Words are about the player last named, or else the mover. A number is known by the first word, and its place."""
    found: list[tuple[Feature, float]] = []
    words: list[Feature] = []
    (text, subject), first_word, place = line, "", 0
    for token in _tokens(players).findall(text[:_LONGEST_LINE]):
        if token in players:
            subject, place = players.index(token), 0
        elif number := _NUMBER.fullmatch(token):
            found.append(((subject, first_word, place), float(number[1])))
            place += 1
        elif word := token.strip(".,:;!?()"):
            words.append((subject, word, None))
            first_word = first_word or word
    # A long line is no likelier to matter than a short one.
    return found + [(word, 1 / math.sqrt(len(words))) for word in words]


@lru_cache(maxsize=16)
def _tokens(players: tuple[str, ...]) -> re.Pattern[str]:
    names = (rf"{re.escape(name)}(?!\w)" for name in sorted(players, key=len, reverse=True) if name)
    return re.compile("|".join((*names, r"\S+")))
