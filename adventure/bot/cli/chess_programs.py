"""Opening a Chespel program, for the verbs that take nothing else."""

from adventure.bot.cli.games import read_game
from adventure.engines.chespel.running.program import Program
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.files import check_size
from adventure.engines.toolkit.limits import Limits
from adventure.worlds.backends import engine_of


def read_program(name: str, limits: Limits) -> Program:
    """Raises GameError if the game is not in Chespel, or does not check."""
    sources = read_game(name, limits)
    if engine_of(sources) not in ("chespel", None):
        raise GameError(f"{name} is not a Chespel program.")
    check_size(sources, limits)
    return Program(sources, limits)
