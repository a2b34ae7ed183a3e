"""What a late move of a long Gambit match costs, beside an early one.

    .venv/bin/python benchmarks/gambit.py

For playouts beside OpenSpiel, give `benchmarks/playouts.py`
`tests/engines/gambit/games/tic-tac-toe.gambit=tic_tac_toe`.
"""

import time
from statistics import median

from adventure.engines.gambit import ENGINE
from adventure.engines.match import Match
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source

# Its history and its entities grow with every move.
LONG_GAME = """
entity Note
fixed int [Note turn]
state [int] [Game history]
main() {
    loop: for p in game.players {
        game.history insert p choose ("How many?") 1..3
        Note(turn: #game.history)
        say(p + " makes move " + Note<turn: #game.history> + ".")
        show([[random(6)]])
    }
}
"""
MATCHES, AROUND = 10, 20


def main():
    rules, costs = ENGINE.compile([Source("long.gambit", LONG_GAME)], Limits()), {200: [], 2000: []}
    for seed in range(MATCHES):
        match, dice = Match(rules, ["Ann", "Bob"]), Dice(seed)
        for move in range(1, max(costs) + AROUND):
            (decision,), start = match.state.decisions(), time.perf_counter()
            match.play(decision, decision.at_random(dice), dice, 10)
            match.state.view(None)
            for near, times in costs.items():
                times += [time.perf_counter() - start] * (abs(move - near) < AROUND)
    early, late = (median(times) * 1e6 for times in costs.values())
    print(f"move 200: {early:.1f} µs   move 2,000: {late:.1f} µs   ratio {late / early:.2f}")


if __name__ == "__main__":
    main()
