"""The process in which bots think. It alone loads Numba, and it is stopped when it has been idle a while."""

import os
from typing import Any

from sqlalchemy.exc import SQLAlchemyError

from adventure.bot.serving.child import answer_lines, set_up
from adventure.bot.table.thinking import Thinker
from adventure.worlds.storage.catalogue import WorldRecord


def main() -> None:
    # People's messages come first when the cores are busy.
    if hasattr(os, "nice"):
        os.nice(5)
    catalogue, house = set_up()
    thinker = Thinker(catalogue, house.limits)

    def think(world: dict[str, Any]) -> str | None:
        """None if the database cannot be used just now."""
        try:
            return thinker.think(WorldRecord(**world))
        except SQLAlchemyError:
            return None

    answer_lines(think, house.limits)


if __name__ == "__main__":
    main()
