"""What it costs a bot to find states that fit what it has seen, and how often it finds none.

Usage: python benchmarks/samples.py [GAME ...]
"""

import sys
import time
from collections.abc import Iterator
from itertools import count
from statistics import median

from adventure.engines.bots.determinization import Knowledge, determinize
from adventure.engines.match import Match
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.limits import Limits
from adventure.worlds.backends import compile_rules, engine_of
from adventure.worlds.library import bundled_game
from adventure.worlds.matches.self_play import seat_names

SEATS = {
    "hearts": 4, "holdem": 3, "werewolf": 7, "fleet": 2, "plunder": 3, "last-card": 3, "liars-dice": 3,
    "spell-duel": 2, "quiz": 3,
}  # fmt: skip
FEWEST_MOVES = 30
SAMPLES = 12
SECONDS = 4.5
# At one move in so many, it goes on finding states for this long.
MOVES_TO_A_RATE = 5
RATE_SECONDS = 0.4


def turns(game: str) -> Iterator[tuple[Match, Knowledge]]:
    """Each move of the first seat, in whole random matches."""
    sources, moves = bundled_game(game).sources(), 0
    rules = compile_rules(engine_of(sources), sources, Limits())
    for seed in count(1):
        match, dice, knowledge = Match(rules, seat_names(SEATS[game])), Dice(seed), Knowledge()
        match.play(None, 0, dice, SECONDS)
        while decisions := match.state.decisions():
            decision = decisions[0]
            if decision.seat == 0 and len(decision.options) > 1:
                moves += 1
                yield match, knowledge
            choice = decision.at_random(dice)
            # Random players would be all in at once, so they mostly check or call.
            match.play(decision, 0 if game == "holdem" and dice.below(8) else choice, dice, SECONDS)
        if moves >= FEWEST_MOVES:
            return


def row(game: str) -> str:
    """A game's figures."""
    seconds, rates, failed = [], [], 0
    for number, (match, knowledge) in enumerate(turns(game)):
        dice, start = Dice(number), time.process_time()
        states = determinize(match, 0, dice, SAMPLES, SECONDS, knowledge, 1)
        seconds.append(time.process_time() - start)
        failed += not states
        if len(states) > 1 and number % MOVES_TO_A_RATE == 0:
            start = time.process_time()
            states = determinize(match, 0, dice, 1000, SECONDS, knowledge, RATE_SECONDS)
            rates.append(len(states) / (time.process_time() - start))
    mean = sum(seconds) / len(seconds)
    return f"| `{game}` | {len(seconds)} | {mean:.2f} | {max(seconds):.2f} | {failed} | {median(rates):,.0f} |"


def main() -> None:
    """Print a row for each game."""
    # So that a busy machine does not cut the work short.
    time.monotonic = time.process_time
    for game in sys.argv[1:] or SEATS:
        print(row(game), flush=True)


if __name__ == "__main__":
    main()
