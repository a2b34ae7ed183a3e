"""The process in which bots think. It alone loads Numba, and it is stopped when it has been idle a while."""

import os

from adventure.bot.serving.child import answer_lines, set_up
from adventure.bot.table.thinking import Thinker
from adventure.worlds.storage.catalogue import WorldRecord


def main() -> None:
    # People's messages come first when the cores are busy.
    if hasattr(os, "nice"):
        os.nice(5)
    catalogue, house = set_up()
    thinker = Thinker(catalogue, house.limits)
    answer_lines(lambda world: thinker.think(WorldRecord(**world)), house.limits)


if __name__ == "__main__":
    main()
