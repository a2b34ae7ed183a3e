"""Scoring one position in plain Python, with the reasons. This never loads Numba."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

import chess

from adventure.engines.chespel.checking.comparisons import FIRST_WORDS
from adventure.engines.chespel.checking.typed import KERNELS, Rule
from adventure.engines.chespel.checking.types import CELL, PIECE, list_of
from adventure.engines.chespel.kernels.bits import Words, type_at
from adventure.engines.chespel.kernels.functions import LARGEST, ONE, limited
from adventure.engines.chespel.kernels.string_hashes import CELL_NAMES, TYPE_NAMES, WORDS
from adventure.engines.chespel.running.compiler import compile_rule
from adventure.engines.chespel.running.positions import castled_cells, ending_of, side_number, words_of
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.sandbox import Sandbox
from adventure.engines.toolkit.wording import listed

_RULES_IN_A_SUMMARY = 5
_FIRST_WORDS = {str(kind): first for kind, first in FIRST_WORDS.items()}
_ELEMENTS = {str(list_of(kind)): str(kind) for kind in (CELL, PIECE)}


def shortest(number: int) -> str:
    """A count of thousandths, as a num is printed."""
    return f"{number / ONE:.3f}".rstrip("0").rstrip(".")


def _signed(number: int) -> str:
    return ("+" if number > 0 else "") + shortest(number)


def _printed(p: Words, kind: str, value: int) -> str:
    if kind in _FIRST_WORDS:
        return WORDS[_FIRST_WORDS[kind] + value]
    if kind in _ELEMENTS:
        return f"[{', '.join(_printed(p, _ELEMENTS[kind], cell) for cell in chess.scan_forward(value))}]"
    return f"{TYPE_NAMES[type_at(p, value)]} on {CELL_NAMES[value]}" if kind == str(PIECE) else shortest(value)


@dataclass(frozen=True)
class Judgement:
    # In thousandths.
    score: int
    justifications: Sequence[str] = ()
    # What each rule added, both sides together.
    by_rule: Mapping[str, int] = field(default_factory=dict)
    # By rule and justification: what it added for `me` (True), `foe` (False), or in a rule that is not `sym` (None).
    by_reason: Mapping[str, Mapping[str, Mapping[bool | None, int]]] = field(default_factory=dict)

    @property
    def score_line(self) -> str:
        return f"score: {shortest(self.score)}"

    @property
    def summary(self) -> str:
        """The rules that matter most here, for when there are too many justifications to take in."""
        weightiest = sorted(self.by_rule.items(), key=lambda effect: -abs(effect[1]))[:_RULES_IN_A_SUMMARY]
        effects = [f"{rule} {_signed(points)}" for rule, points in weightiest if points]
        return f"What counts most is {listed(effects)}." if effects else "Each rule comes out even."


class Judge:
    def __init__(self, rules: Sequence[Rule], limits: Limits) -> None:
        self._sandbox = Sandbox({**KERNELS, "range": range, "next": next, "printed": _printed}, limits)
        self._rules = [(rule, compile_rule(rule, self._sandbox)) for rule in rules]

    def judge(self, board: chess.Board, me: chess.Color, with_reasons: bool = True) -> Judgement:
        """Raises LimitError if it takes too long, or says too much."""
        if ending := ending_of(board):
            return Judgement(0 if ending.winner is None else LARGEST if ending.winner == me else -LARGEST)
        words, total = words_of(board, castled_cells(board)), 0
        notes: Counter[tuple[str, int, str]] = Counter()
        by_rule: Counter[str] = Counter()
        by_reason: dict[str, dict[str, Counter[bool | None]]] = defaultdict(lambda: defaultdict(Counter))

        def note(rule: Rule, turned: int, points: int, *parts: str) -> None:
            if with_reasons:
                self._sandbox.budget.make_text(sum(map(len, parts)))
                player = ("me:    ", "foe:   ")[turned] if rule.is_symmetric else ""
                notes[player + rule.name.text, points, "".join(parts)] += 1
                by_reason[rule.name.text]["".join(parts)][not turned if rule.is_symmetric else None] += points

        with self._sandbox.running():
            for rule, run in self._rules:
                before, total = total, run(words, side_number(me), total, partial(note, rule))
                by_rule[rule.name.text] += total - before
        justifications = [_merged(*note, times) for note, times in notes.items()]
        return Judgement(max(1 - LARGEST, min(LARGEST - 1, total)), justifications, by_rule, by_reason)


def _merged(rule: str, points: int, reason: str, times: int) -> str:
    effect = _signed(limited(points * times))
    return " ".join(filter(None, [f"{rule}:", effect, reason, f"({times})" if times > 1 else ""]))
