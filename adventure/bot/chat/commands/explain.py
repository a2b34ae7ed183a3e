"""`explain FEN`: how a world's own evaluation judges a position."""

from adventure.bot.chat.command_syntax import ChatCommand
from adventure.bot.chat.context import MessageContext, Refusal
from adventure.bot.chat.matches.host import MatchHost
from adventure.bot.chat.posts import block
from adventure.bot.chat.world_cache import WorldCache

_WHERE = "`explain` is for the command channel of a world that uses chespel. In a match, type `> why`."


def explain(context: MessageContext, cache: WorldCache, command: ChatCommand) -> None:
    """Answer in the command channel of a world whose engine can explain a position."""
    host = cache.host(context, context.edited) if context.edited else None
    if not isinstance(host, MatchHost):
        raise Refusal(_WHERE)
    rules = host.match.next_rules()
    if not rules:
        raise Refusal("*{name}* has no rules yet.", name=host.world.name)
    explanation = rules.explain(command["fen"])
    if explanation is None:
        raise Refusal(_WHERE)
    context.send(context.here.id, block(explanation))
