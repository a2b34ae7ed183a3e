"""Random playouts a second, beside OpenSpiel's C++ games driven from Python, in one run.

    .venv/bin/pip install open_spiel
    .venv/bin/python benchmarks/playouts.py GAME=OPENSPIEL_GAME ...

For example `tic-tac-toe=tic_tac_toe`. A GAME is a file, a folder or a bundled game's name.
"""

import random
import sys
import time

import pyspiel

from adventure.bot.cli.games import read_rules
from adventure.engines.toolkit.limits import Limits
from adventure.worlds.matches.self_play import playouts_per_second

ROUNDS, SECONDS = 3, 1.5


def open_spiel_rate(name):
    game, count, start = pyspiel.load_game(name), 0, time.perf_counter()
    while (elapsed := time.perf_counter() - start) < SECONDS:
        state = game.new_initial_state()
        while not state.is_terminal():
            state.apply_action(random.choice(state.legal_actions()))
        count += 1
    return count / elapsed


def main():
    print(f"{'':40} {'ours':>10} {'OpenSpiel':>10}  ratio   (playouts a second, best of {ROUNDS})")
    for pair in sys.argv[1:]:
        game, peer = pair.rsplit("=", 1)
        rules = read_rules(game, Limits())
        rates = [(playouts_per_second(rules, SECONDS), open_spiel_rate(peer)) for _ in range(ROUNDS)]
        ours, theirs = map(max, zip(*rates, strict=True))
        print(f"{game[-40:]:40} {ours:10.0f} {theirs:10.0f}  {ours / theirs:5.3f}")


if __name__ == "__main__":
    main()
