"""Learning to play the playouts better than at random, by policy gradient.

A seat that passes as often as it plays, or folds any hand, makes a poor guide to what a move will lead to. So each
option gets a weight from its words, crossed with those of the prompt. The weights move towards the picks that were
followed by better news than usual. They go only by what the seat is shown, so it cannot learn to read another's hand.
"""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from adventure.engines.toolkit.dice import Dice

# Words that come after this many share one weight. Those that matter are used often, and so are among the first.
_MOST_WORDS = 200
_LONGEST_TEXT = 120
_MOST_TEXTS = 5000
_LEARNING_RATE = 0.35
# Keeps the first, faint gradients from counting as much as strong ones.
_DAMPING = 0.02
_PICKS_BETWEEN_UPDATES = 200
_FORGETTING = 0.05
# A symbol is a word of its own, so that "Q♠" has something in common with "Q♥" and with "2♠".
_WORD = re.compile(r"[-+]?\w+|[^\w\s.,:;!?()\[\]]")


class Pick(NamedTuple):
    seat: int
    prompt: str
    labels: Sequence[str]
    chances: list[float]
    option: int


class _Vocabulary:
    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}
        self._texts: dict[str, list[int]] = {}

    def of(self, text: str) -> list[int]:
        """The numbers of a text's words."""
        if (words := self._texts.get(text)) is None:
            if len(self._texts) == _MOST_TEXTS:
                self._texts.clear()
            found = _WORD.findall(text[:_LONGEST_TEXT]) or [""]
            words = self._texts[text] = list({self._number(word) for word in found})
        return words

    def _number(self, word: str) -> int:
        if len(self._numbers) < _MOST_WORDS:
            return self._numbers.setdefault(word, len(self._numbers))
        return self._numbers.get(word, _MOST_WORDS)


class PlayoutPolicy:
    """One bot's, for one match. It is a softmax over the options, trained by AdaGrad."""

    def __init__(self) -> None:
        self._of_prompts, self._of_labels = _Vocabulary(), _Vocabulary()
        self._weights = np.zeros((_MOST_WORDS + 1, _MOST_WORDS + 1), np.float32)
        self._squares = np.full_like(self._weights, _DAMPING)
        # Until the next update: the weight of each label's word in a situation, and how each label should change.
        self._rows: dict[tuple[int, str], list[float]] = {}
        self._gradients: dict[tuple[int, str], dict[str, float]] = defaultdict(lambda: defaultdict(float))
        self._picks = 0
        # By seat and turn: a running mean of the worth.
        self._usual: dict[tuple[int, int], float] = {}

    def pick(self, seat: int, prompt: str, labels: Sequence[str], dice: Dice) -> Pick:
        """Draw an option. It takes one roll, so that playouts with the same dice stay in step."""
        situation = seat, prompt
        if (row := self._rows.get(situation)) is None:
            words = self._words_of(situation)
            row = self._rows[situation] = (self._weights[words].sum(axis=0) / math.sqrt(len(words))).tolist()
        merits = [sum(map(row.__getitem__, its)) / math.sqrt(len(its)) for its in map(self._of_labels.of, labels)]
        best = max(merits)
        odds = [math.exp(merit - best) for merit in merits]
        total = sum(odds)
        return Pick(seat, prompt, labels, [each / total for each in odds], dice.weighted(odds))

    def credit(self, pick: Pick, turn: int, worth: float) -> None:
        """What followed a pick, at this turn of a playout, was worth so much to its seat."""
        advantage = worth - self._usual.setdefault((pick.seat, turn), worth)
        self._usual[pick.seat, turn] += _FORGETTING * advantage
        gradient = self._gradients[pick.seat, pick.prompt]
        gradient[pick.labels[pick.option]] += advantage
        for label, chance in zip(pick.labels, pick.chances, strict=True):
            gradient[label] -= advantage * chance
        self._picks += 1

    def update(self) -> None:
        """Take in what has been learned, once there is enough to be worth the work."""
        if self._picks < _PICKS_BETWEEN_UPDATES:
            return
        whole = np.zeros_like(self._weights)
        for situation, gradient in self._gradients.items():
            prompt_words, row = self._words_of(situation), np.zeros(_MOST_WORDS + 1, np.float32)
            by_word: dict[int, float] = defaultdict(float)
            for label, amount in gradient.items():
                words = self._of_labels.of(label)
                for word in words:
                    by_word[word] += amount / math.sqrt(len(words) * len(prompt_words))
            row[list(by_word)] = list(by_word.values())
            whole[prompt_words] += row
        self._squares += whole * whole
        self._weights += _LEARNING_RATE * whole / np.sqrt(self._squares)
        self._rows.clear()
        self._gradients.clear()
        self._picks = 0

    def _words_of(self, situation: tuple[int, str]) -> list[int]:
        """One word stands for every situation, and one for this seat's."""
        seat, prompt = situation
        return self._of_prompts.of(f"* seat{seat} {prompt}")
