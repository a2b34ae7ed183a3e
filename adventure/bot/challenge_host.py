"""A match inside an adventure, in chat."""

from dataclasses import replace

from adventure.bot.hosts import Host
from adventure.bot.table.host import TableHost
from adventure.bot.visit import Visit
from adventure.worlds.adventures.challenges import Challenges, Game
from adventure.worlds.backends import GNOMISH
from adventure.worlds.shelf import Shelf
from adventure.worlds.storage.catalogue import WorldRecord
from adventure.worlds.storage.things import StoredThings
from adventure.worlds.table.sitting import Table


class ChallengeHost(TableHost):
    """The adventure's host hands it each message that is for the match. Its world goes by the game's name."""

    is_open_to_others = False

    def __init__(self, adventure: Host, challenges: Challenges) -> None:
        self.name = challenges.name
        super().__init__(adventure.shelf, adventure.visit, adventure.world, challenges.table)

    def attend(self, visit: Visit, world: WorldRecord) -> None:
        self.visit, self.world = visit, replace(world, name=self.name)


def own_game(visit: Visit, name: str, author: str) -> Game | None:
    """An unchanged copy of a bundled game is left for the library to supply."""
    world = visit.catalogue.world_named(name)
    if not world or world.bundled:
        return None
    if author not in [*visit.house.admins, *(master.id for master in visit.catalogue.game_masters(world))]:
        return None
    if world.engine == GNOMISH:
        return Game(world.name, GNOMISH, [])
    table = Table(Shelf(StoredThings(visit.catalogue.database, world.id)), world.engine, visit.limits)
    return Game(world.name, world.engine, table.sources())
