"""Which of a workspace's worlds a script's `startGame` may use."""

from adventure.bot.chat.context import Config
from adventure.worlds.adventures.challenges import GameSource
from adventure.worlds.backends import GNOMISH
from adventure.worlds.matches.stored_match import StoredMatch
from adventure.worlds.storage.catalogue import Catalogue
from adventure.worlds.storage.database_rows import DatabaseRows
from adventure.worlds.storage.row_store import RowStore


def own_game(catalogue: Catalogue, config: Config, name: str, author: str) -> GameSource | None:
    """An unchanged copy of a bundled game is left for the library to supply."""
    world = catalogue.world_named(name)
    if not world or world.bundled:
        return None
    if author not in [*config.admins, *(master.id for master in catalogue.game_masters(world))]:
        return None
    if world.engine == GNOMISH:
        return GameSource(world.name, GNOMISH, [])
    match = StoredMatch(RowStore(DatabaseRows(catalogue.database, world.id)), world.engine, config.limits)
    return GameSource(world.name, world.engine, match.sources())
