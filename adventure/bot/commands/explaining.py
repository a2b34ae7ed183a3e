"""`explain FEN`: how a world's own evaluation judges a position."""

from adventure.bot.grammar import Command
from adventure.bot.lodging import Lodging
from adventure.bot.posts import block
from adventure.bot.table.host import TableHost
from adventure.bot.visit import Refusal, Visit

_WHERE = "`explain` is for the command channel of a world that uses chespel. In a match, type `> why`."


def explain(visit: Visit, lodging: Lodging, command: Command) -> None:
    host = lodging.host(visit, visit.edited) if visit.edited else None
    if not isinstance(host, TableHost):
        raise Refusal(_WHERE)
    rules = host.table.next_rules()
    if not rules:
        raise Refusal("*{name}* has no rules yet.", name=host.world.name)
    explanation = rules.explain(command["fen"])
    if explanation is None:
        raise Refusal(_WHERE)
    visit.send(visit.here.id, block(explanation))
