"""What it costs a bot to find states that fit what it has seen, and how often it finds none.

Usage: python benchmarks/samples.py [GAME ...]
"""

import sys
import time
from collections.abc import Iterator
from itertools import count, islice

from adventure.engines.bots.determinization import Knowledge, determinize
from adventure.engines.bots.levels import EFFORTS
from adventure.engines.match import Match
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.limits import Limits
from adventure.worlds.backends import compile_rules, engine_of
from adventure.worlds.library import bundled_game
from adventure.worlds.matches.self_play import seat_names

SEATS = {"hearts": 4, "holdem": 3, "werewolf": 7, "fleet": 2, "plunder": 3, "last-card": 3, "liars-dice": 3}
MOVES = 25
SECONDS = 3


def moves(game: str) -> Iterator[tuple[float, bool]]:
    """For each move of the first seat in random matches: the processor time, and whether no state was found."""
    sources, easy = bundled_game(game).sources(), EFFORTS["easy"]
    rules = compile_rules(engine_of(sources), sources, Limits())
    for seed in count(1):
        match, dice, knowledge = Match(rules, seat_names(SEATS[game])), Dice(seed), Knowledge()
        match.play(None, 0, dice, SECONDS)
        while decisions := match.state.decisions():
            decision = decisions[0]
            if decision.seat == 0 and len(decision.options) > 1:
                start = time.process_time()
                states = determinize(match, 0, Dice(seed), easy.determinizations, SECONDS, knowledge, easy.seconds / 2)
                yield time.process_time() - start, not states
            choice = decision.at_random(dice)
            # Random players would be all in at once, so they mostly check or call.
            match.play(decision, 0 if game == "holdem" and dice.below(8) else choice, dice, SECONDS)


def main() -> None:
    """Print a row for each game."""
    # So that a busy machine does not cut the work short.
    time.monotonic = time.process_time
    for game in sys.argv[1:] or SEATS:
        seconds, failed = zip(*islice(moves(game), MOVES), strict=True)
        print(f"| `{game}` | {sum(seconds) / MOVES:.2f} | {max(seconds):.2f} | {sum(failed)} |", flush=True)


if __name__ == "__main__":
    main()
