"""Telling a quiz from a game of skill. A search reads a quiz's answers in the rules, so a bot must hold back there."""

from collections.abc import Sequence
from contextlib import closing, suppress
from itertools import cycle, islice

from adventure.engines.interface import Decision, Secrecy, State
from adventure.engines.picks import MOST_OPTIONS
from adventure.engines.toolkit.budget import cut_short_after
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.errors import GameError

_PLAYOUTS = 150
_FEWEST_ANSWERS = 3


def answers_of(decision: Decision) -> list[int]:
    """All the options but the default, which is to pass. Empty if this cannot be a question."""
    if decision.secrecy is not Secrecy.BALLOT or len(decision.options) > MOST_OPTIONS:
        return []
    answers = [option for option in range(len(decision.options)) if option != decision.default]
    return answers if len(answers) >= _FEWEST_ANSWERS else []


def right_answers(states: Sequence[State], decision: Decision, dice: Dice, seconds: float) -> int | None:
    """How many answers ever do better than another in random play. None if over one does, or it cannot tell."""
    answers, better = answers_of(decision), set()
    with cut_short_after(seconds), suppress(GameError):
        # A seer's vote for the wolf is a right answer too, but one that the seat has found out.
        with closing(states[0].copy()) as state:
            if state.view(decision.seat) != state.view(None):
                return None
        for state in islice(cycle(states), max(_PLAYOUTS // len(answers), 1)):
            seed = dice.below(2**62)
            scores = {answer: _score(state, decision.seat, answer, Dice(seed)) for answer in answers}
            worst = min(scores.values())
            better |= {answer for answer in answers if scores[answer] > worst}
            if len(better) > 1:
                return None
        return len(better)
    return None


def _score(state: State, seat: int, answer: int, dice: Dice) -> float:
    with closing(state.copy()) as after:
        after.apply(seat, answer)
        scores = after.play_out(dice)[1]
    return scores[seat] if scores else 0.5
