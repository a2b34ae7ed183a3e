"""Play one bot of a level against a table of another, in a bundled game.

Usage: python benchmarks/levels.py GAME LEVEL OTHER [--seats N] [--deals N] [--seconds N] [--effort SHARE] [--seed N]

Each deal is played once with the bot in each seat. Par is the mean score of the whole table, which is what the bot
would get if the levels were equal. The last line is a row for the manual.
"""

import argparse
import math
import statistics
import time
from collections import Counter
from collections.abc import Sequence
from typing import Any

from adventure.engines.bots import levels
from adventure.engines.bots.determinization import determinize
from adventure.engines.bots.equilibrium import Equilibrium
from adventure.engines.bots.levels import EFFORTS, LEVELS, Bot
from adventure.engines.interface import CHANCE, Rules, State
from adventure.engines.match import Match
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.limits import Limits
from adventure.worlds.backends import compile_rules, engine_of
from adventure.worlds.library import bundled_game
from adventure.worlds.matches.self_play import seat_names

# Student's t for a 95% interval, by degrees of freedom. Between two rows the wider is used.
STUDENT = {1: 12.71, 2: 4.3, 3: 3.18, 4: 2.78, 5: 2.57, 6: 2.45, 7: 2.36, 9: 2.26, 12: 2.18, 19: 2.09, 29: 2.05, 60: 2}


class Contest:
    def __init__(self, rules: Rules, level: str, other: str, seats: int) -> None:
        self.rules, self.level, self.other, self.seats = rules, level, other, seats
        # For each deal, the means over its matches.
        self.scores: list[float] = []
        self.pars: list[float] = []
        self.searches = self.with_no_state = 0
        # A small game is solved once, and not for each match.
        self.equilibrium = Equilibrium()
        # By level.
        self.moves: Counter[str] = Counter()
        self.seconds = dict.fromkeys((level, other), 0.0)

    def determinize(self, *arguments: Any, **named: Any) -> list[State]:
        """Stands in for the bots' own, to count its failures."""
        states = determinize(*arguments, **named)
        self.searches += 1
        self.with_no_state += not states
        return states

    def play_deal(self, seed: int) -> None:
        """Play a match with the bot in each seat, all with the same dice for chance."""
        results = [self._play(seed, seat) for seat in range(self.seats)]
        self.scores.append(statistics.mean(scores[seat] for seat, scores in enumerate(results)))
        self.pars.append(statistics.mean(map(statistics.mean, results)))

    def _play(self, seed: int, seat: int) -> Sequence[float]:
        match, chance = Match(self.rules, seat_names(self.seats)), Dice(seed)
        bots = [Bot(each, self.level if each == seat else self.other) for each in range(self.seats)]
        for bot in bots:
            bot.equilibrium = self.equilibrium
        dice = [Dice(Dice(seed << 16 | seat << 8 | each).below(2**63)) for each in range(self.seats)]
        match.play(None, 0, chance, Limits.seconds)
        while decision := next((each for each in match.state.decisions() if each.seat != CHANCE), None):
            bot, start = bots[decision.seat], time.process_time()
            choice = bot.choose(match, dice[bot.seat])
            self.seconds[bot.level] += time.process_time() - start
            self.moves[bot.level] += len(decision.options) > 1
            match.play(decision, choice, chance, Limits.seconds)
        return match.state.result().scores or [0.5] * self.seats

    def row(self) -> str:
        """The matches, the score, the lead over par, the moves with no state found, and each level's seconds a move."""
        leads = [score - par for score, par in zip(self.scores, self.pars, strict=True)]
        paces = ", ".join(f"{seconds / max(self.moves[level], 1):.2f}" for level, seconds in self.seconds.items())
        return (
            f"{len(leads) * self.seats} | {statistics.mean(self.scores):.2f} | {with_interval(leads)} | "
            f"{self.with_no_state} of {self.searches:,} | {paces}"
        )


def with_interval(leads: Sequence[float]) -> str:
    """The mean and its 95% interval. It goes by deals, since the matches of one deal are not independent."""
    if len(set(leads)) == 1:
        return f"{leads[0]:+.2f} in every deal"
    student = STUDENT[max(freedom for freedom in STUDENT if freedom < len(leads))]
    return f"{statistics.mean(leads):+.2f} ± {student * statistics.stdev(leads) / math.sqrt(len(leads)):.2f}"


def scale_efforts(share: float) -> None:
    """Give every level this share of its rounds and seconds."""
    for level, effort in EFFORTS.items():
        EFFORTS[level] = effort._replace(rounds=math.ceil(effort.rounds * share), seconds=effort.seconds * share)


def main() -> None:
    """Print the standing after each deal."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("game")
    parser.add_argument("level", choices=LEVELS)
    parser.add_argument("other", choices=LEVELS)
    parser.add_argument("--seats", type=int, help="the fewest that the game allows, unless given")
    parser.add_argument("--deals", type=int, default=1000)
    parser.add_argument("--seconds", type=float, default=math.inf, help="begin no deal after this much processor time")
    parser.add_argument("--effort", type=float, default=1, help="the share of its usual effort that each level gets")
    parser.add_argument("--seed", type=int, default=1, help="the first deal's")
    asked = parser.parse_args()
    if not (game := bundled_game(asked.game)):
        parser.error(f"no bundled game is called {asked.game}")
    rules = compile_rules(engine_of(game.sources()), game.sources(), Limits())
    rules.warm_up()
    contest = Contest(rules, asked.level, asked.other, asked.seats or max(rules.seats[0], min(2, rules.seats[-1])))
    # So that a busy machine does not cut a bot's thinking short.
    time.monotonic = time.process_time
    levels.determinize = contest.determinize
    scale_efforts(asked.effort)
    stop_at = time.process_time() + asked.seconds
    for seed in range(asked.seed, asked.seed + asked.deals):
        contest.play_deal(seed)
        print(f"| `{game.name}` | {contest.seats} | `{asked.level}` | `{asked.other}` | {contest.row()} |", flush=True)
        if time.process_time() > stop_at:
            break


if __name__ == "__main__":
    main()
