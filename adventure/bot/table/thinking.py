"""A bot's thinking. It only reads the world: its move comes back through the inbox, like anyone's."""

import json
from collections import OrderedDict
from dataclasses import dataclass, field

from adventure.engines.bots.levels import USUAL_LEVEL, Bot
from adventure.engines.match import Move
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.limits import Limits
from adventure.worlds.adventures.challenges import Annex
from adventure.worlds.backends import GNOMISH
from adventure.worlds.shelf import Shelf
from adventure.worlds.storage.catalogue import Catalogue, WorldRecord
from adventure.worlds.storage.things import StoredThings
from adventure.worlds.table.sitting import Rows, Table

_MOST_TABLES = 32


@dataclass
class _Known:
    table: Table
    match_id: str = ""
    log: list[Move] = field(default_factory=list)
    bots: dict[tuple[int, str], Bot] = field(default_factory=dict)


class Thinker:
    def __init__(self, catalogue: Catalogue, limits: Limits) -> None:
        self.catalogue = catalogue
        self.limits = limits
        # Compiled rules, and what each bot has worked out about what it has seen, are worth keeping between moves.
        self._known: OrderedDict[str, _Known] = OrderedDict()

    def _table_of(self, world: WorldRecord) -> tuple[Rows, str]:
        """Its rows and its engine. An adventure whose match has just been cancelled has neither."""
        shelf = Shelf(StoredThings(self.catalogue.database, world.id))
        if world.engine != GNOMISH:
            return shelf, world.engine
        _, engine = Annex(shelf).game() or ("", "")
        return Annex(shelf), engine

    def think(self, world: WorldRecord) -> str:
        """Return what `TableHost.take_thought` takes."""
        shelf, engine = self._table_of(world)
        known = self._known.pop(world.id, None) or _Known(Table(shelf, engine, self.limits))
        self._known[world.id] = known
        if len(self._known) > _MOST_TABLES:
            self._known.popitem(last=False)
        table = known.table
        table.shelf, table.engine = shelf, engine
        table.reload()
        sitting, seat = table.sitting, table.to_think_for()
        label = fault = None
        if seat is not None:
            match, level = table.match, sitting.seats[seat].level or USUAL_LEVEL
            if sitting.match_id != known.match_id or match.log[: len(known.log)] != known.log:
                known.bots = {}
            known.match_id, known.log = sitting.match_id, list(match.log)
            bot, decision = known.bots.setdefault((seat, level), Bot(seat, level)), match.decision_of(seat)
            assert decision
            # The bot's dice owe nothing to the table's, which would tell it what chance will do next.
            try:
                label = decision.label_of(bot.choose(match, Dice(int(sitting.stamp, 16))))
            except GameError as error:
                fault = str(error)
        return json.dumps([sitting.stamp, sitting.turns, seat, label, fault])
