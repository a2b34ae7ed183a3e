"""`adventure perft`, `match` and `bench`."""

from rich.console import Console
from rich.progress import track

from adventure.bot.cli.games import read_rules
from adventure.bot.cli.local_match import seat_count
from adventure.bot.terminal import show
from adventure.engines.bots.levels import LEVELS
from adventure.engines.toolkit.dice import Dice, fresh_seed
from adventure.engines.toolkit.errors import GameError, did_you_mean
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.wording import listed
from adventure.worlds.matches import self_play
from adventure.worlds.matches.ratings import Standing, outcomes


def perft(game: str, depth: int, fen: str | None, limits: Limits) -> None:
    """Print the count of move sequences at each depth."""
    rules = read_rules(game, limits)
    own = rules.perft(depth, fen)
    if own is None and fen is not None:
        raise GameError(f"--fen is for chess, which {game} is not.")
    for level, count in enumerate(own or self_play.perft(rules.start(self_play.seat_names(rules.seats[0])), depth), 1):
        show(f"{level} {count}")


def match(game: str, bots: str, games: int, seed: int | None, limits: Limits) -> None:
    """Play bots against each other, changing seats, and print each one's tally."""
    rules, levels = read_rules(game, limits), [level.strip().lower() for level in bots.split(",")]
    for level in set(levels) - {*LEVELS, *map(str, rules.bot_grades)}:
        raise GameError(
            f"there is no bot called {level}.", hint=did_you_mean(level, LEVELS) or f"They are {listed(LEVELS)}."
        )
    seat_count(rules, len(levels))
    names = [
        f"{level} {levels[: at + 1].count(level)}" if levels.count(level) > 1 else level
        for at, level in enumerate(levels)
    ]
    table, dice = list(map(Standing, names)), Dice(fresh_seed() if seed is None else seed)
    screen = Console(stderr=True)
    for number in track(range(games), "Playing", console=screen, transient=True, disable=not screen.is_terminal):
        order = [(seat + number) % len(levels) for seat in range(len(levels))]
        scores = self_play.play_bots(rules, [levels[bot] for bot in order], dice, limits).state.result().scores
        for bot, outcome in zip(order, outcomes(scores or [0.5] * len(order)), strict=True):
            table[bot].count(outcome)
    for bot_standing in table:
        show(f"{bot_standing.name}: {bot_standing.wins} wins, {bot_standing.draws} draws, {bot_standing.losses} losses")


def bench(game: str, seconds: float, limits: Limits) -> None:
    """Print the engine's own measure of speed, or else its random playouts a second."""
    rules = read_rules(game, limits)
    show(rules.bench(seconds) or f"{self_play.playouts_per_second(rules, seconds):.0f} playouts/s")
