"""Games with no people in them: counting moves, bots against bots, and random play against the clock."""

import math
import time
from collections.abc import Sequence
from itertools import product

from adventure.engines.bots.levels import Bot
from adventure.engines.interface import CHANCE, Rules, State
from adventure.engines.match import Match
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.limits import Limits

_LONGEST_MATCH = 10_000


def seat_names(count: int) -> list[str]:
    """ "Player 1" and on."""
    return [f"Player {number}" for number in range(1, count + 1)]


def perft(state: State, depth: int) -> list[int]:
    """For each depth from 1, the number of ways to make that many decisions. Those made at once count as one."""
    counts = [0] * depth

    def explore(state: State, level: int) -> None:
        decisions = [(decision.seat, len(decision.options)) for decision in state.decisions()]
        if not decisions:
            return
        if not all(options for _, options in decisions):
            raise GameError("moves cannot be counted in a game that shuffles, or asks for free text.")
        counts[level] += math.prod(options for _, options in decisions)
        for choices in product(*(range(options) for _, options in decisions)) if level + 1 < depth else ():
            after = state.copy()
            for (seat, _), choice in zip(decisions, choices, strict=True):
                after.apply(seat, choice)
            explore(after, level + 1)
            after.close()

    explore(state, 0)
    return counts


def play_bots(rules: Rules, levels: Sequence[str], dice: Dice, limits: Limits) -> Match:
    """Play one match to its end, with a bot of each level in each seat."""
    match = Match(rules, seat_names(len(levels)), limits.memory_bytes)
    bots = [Bot(seat, level) for seat, level in enumerate(levels)]
    match.play(None, 0, dice, limits.seconds)
    for _ in range(_LONGEST_MATCH):
        decision = next((decision for decision in match.state.decisions() if decision.seat != CHANCE), None)
        if not decision:
            return match
        match.play(decision, bots[decision.seat].choose(match, dice), dice, limits.seconds)
    raise GameError(f"a match was still going after {_LONGEST_MATCH:,} moves.")


def playouts_per_second(rules: Rules, seconds: float) -> float:
    """How many random games are played in a second, after warming up."""
    rules.warm_up()
    names, dice = seat_names(rules.seats[0]), Dice(0)
    rules.start(names).play_out(dice)
    count, start = 0, time.perf_counter()
    while (elapsed := time.perf_counter() - start) < seconds or not count:
        count += rules.start(names).play_out(dice)[0]
    return count / elapsed
