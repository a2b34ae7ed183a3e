"""A bot's thinking. It only reads the world: its move comes back through the inbox, like anyone's."""

import json
from collections import OrderedDict
from dataclasses import dataclass, field

from adventure.engines.bots.levels import USUAL_LEVEL, Bot
from adventure.engines.match import Move
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.limits import Limits
from adventure.worlds.shelf import Shelf
from adventure.worlds.storage.catalogue import Catalogue, WorldRecord
from adventure.worlds.storage.things import StoredThings
from adventure.worlds.table.sitting import Table

_MOST_TABLES = 32


@dataclass
class _Known:
    table: Table
    log: list[Move] = field(default_factory=list)
    bots: dict[tuple[int, str], Bot] = field(default_factory=dict)


class Thinker:
    def __init__(self, catalogue: Catalogue, limits: Limits) -> None:
        self.catalogue = catalogue
        self.limits = limits
        # Compiled rules, and what each bot has worked out about what it has seen, are worth keeping between moves.
        self._known: OrderedDict[str, _Known] = OrderedDict()

    def think(self, world: WorldRecord) -> str:
        """Return what `TableHost.take_thought` takes."""
        shelf = Shelf(StoredThings(self.catalogue.database, world.id))
        known = self._known.pop(world.id, None) or _Known(Table(shelf, world.engine, self.limits))
        self._known[world.id] = known
        if len(self._known) > _MOST_TABLES:
            self._known.popitem(last=False)
        table = known.table
        table.shelf = shelf
        table.reload()
        sitting, seat = table.sitting, table.to_think_for()
        label = fault = None
        if seat is not None:
            match, level = table.match, sitting.seats[seat].level or USUAL_LEVEL
            if match.log[: len(known.log)] != known.log:
                known.bots = {}
            known.log = list(match.log)
            bot, decision = known.bots.setdefault((seat, level), Bot(seat, level)), match.decision_of(seat)
            assert decision
            # The bot's dice owe nothing to the table's, which would tell it what chance will do next.
            try:
                label = decision.label_of(bot.choose(match, Dice(int(sitting.stamp, 16))))
            except GameError as error:
                fault = str(error)
        return json.dumps([sitting.stamp, sitting.turns, seat, label, fault])
