"""`adventure match A.chp B.chp`: does a rule help?"""

from functools import partial

from rich.console import Console
from rich.progress import track

from adventure.bot.cli.chess_programs import read_program
from adventure.bot.terminal import show
from adventure.engines.chespel.running.matches import elo_difference, play_games
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.limits import Limits

# Many quick games tell more than a few slow ones.
_USUAL_SECONDS = 0.1


def match(first: str, second: str, games: int, seconds: float | None, seed: int, limits: Limits) -> None:
    """Play two programs against each other, and print the score and the Elo difference."""
    one, other = (
        partial(read_program(name, limits).best_move, seconds=seconds or _USUAL_SECONDS) for name in (first, second)
    )
    screen = Console(stderr=True)
    played = play_games(one, other, games, Dice(seed))
    scores = list(track(played, "Playing", games, console=screen, transient=True, disable=not screen.is_terminal))
    wins, draws, losses = map(scores.count, (1, 0.5, 0))
    show(f"{first}: {wins} wins, {draws} draws, {losses} losses")
    show(f"{second}: {losses} wins, {draws} draws, {wins} losses")
    show(f"Score: {sum(scores):g} - {games - sum(scores):g}")
    difference, error = elo_difference(scores)
    verdict = f"{first if difference > 0 else second} is stronger" if abs(difference) > error else "too close to call"
    show(f"Elo difference: {round(difference):+} ± {error:.0f} (95%), {verdict}")
