"""`adventure perft`, `match` and `bench`."""

from rich.console import Console
from rich.progress import track

from adventure.bot.cli.games import read_rules
from adventure.bot.cli.local_table import seat_count
from adventure.bot.cli.output import show
from adventure.engines.bots.levels import LEVELS
from adventure.engines.toolkit.dice import Dice, fresh_seed
from adventure.engines.toolkit.errors import GameError, did_you_mean
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.wording import listed
from adventure.worlds.table import arena
from adventure.worlds.table.results import Standing, outcomes


def perft(game: str, depth: int, fen: str | None, limits: Limits) -> None:
    rules = read_rules(game, limits)
    own = rules.perft(depth, fen)
    if own is None and fen is not None:
        raise GameError(f"--fen is for chess, which {game} is not.")
    for level, count in enumerate(own or arena.perft(rules.start(arena.seat_names(rules.seats[0])), depth), 1):
        show(f"{level} {count}")


def match(game: str, bots: str, games: int, seed: int | None, limits: Limits) -> None:
    rules, levels = read_rules(game, limits), [level.strip().lower() for level in bots.split(",")]
    for level in set(levels) - set(LEVELS):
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
        scores = arena.play_bots(rules, [levels[bot] for bot in order], dice, limits).state.result().scores
        for bot, outcome in zip(order, outcomes(scores or [0.5] * len(order)), strict=True):
            table[bot].count(outcome)
    for bot_standing in table:
        show(f"{bot_standing.name}: {bot_standing.wins} wins, {bot_standing.draws} draws, {bot_standing.losses} losses")


def bench(game: str, seconds: float, limits: Limits) -> None:
    rules = read_rules(game, limits)
    show(rules.bench(seconds) or f"{arena.playouts_per_second(rules, seconds):.0f} playouts/s")
