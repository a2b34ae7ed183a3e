"""Random playouts a second of processor time, beside OpenSpiel's played out inside C++, in one run.

    .venv/bin/pip install open_spiel
    .venv/bin/python benchmarks/playouts.py GAME=OPENSPIEL_GAME ...

For example `tic-tac-toe=tic_tac_toe` or `'hex=hex(board_size=7)'`. A GAME is a file, a folder or a bundled game's name.
"""

import sys
import time
from functools import partial
from statistics import median

import pyspiel

from adventure.bot.cli.games import read_rules
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.limits import Limits
from adventure.worlds.matches.self_play import seat_names

ROUNDS, SECONDS = 9, 0.2
SIMULATIONS, ROLLOUTS = 2, 1000


def our_playouts(rules, dice):
    return rules.start(seat_names(rules.seats[0])).play_out(dice)[0]


def open_spiel_playouts(game):
    """A search this small is all rollouts, from the start or one move on, and never comes back to Python."""
    evaluator = pyspiel.RandomRolloutEvaluator(ROLLOUTS, 0)
    bot = pyspiel.MCTSBot(game, evaluator, 2.0, SIMULATIONS, 1000, False, 0, False)
    return bot.mcts_search(game.new_initial_state()).explore_count * ROLLOUTS


def rate(play):
    count, start = 0, time.process_time()
    while (elapsed := time.process_time() - start) < SECONDS:
        # Reading this clock is a system call, which would show beside one small game.
        batch = count + 20
        while count < batch:
            count += play()
    return count / elapsed


def main():
    print(f"{'':40} {'ours':>10} {'OpenSpiel':>10}   ratio   (playouts a second, the medians of {ROUNDS} turns each)")
    for pair in sys.argv[1:]:
        game, peer = pair.split("=", 1)
        rules = read_rules(game, Limits())
        rules.warm_up()
        ours, theirs = partial(our_playouts, rules, Dice(0)), partial(open_spiel_playouts, pyspiel.load_game(peer))
        ours()
        rates = [(rate(ours), rate(theirs)) for _ in range(ROUNDS)]
        our_rate, their_rate = map(median, zip(*rates, strict=True))
        print(f"{game[-40:]:40} {our_rate:10.0f} {their_rate:10.0f}  {median(a / b for a, b in rates):6.4f}")


if __name__ == "__main__":
    main()
