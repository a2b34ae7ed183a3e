"""Going back to any move of a match, whatever it has shown since.

That would be cheating anywhere else, so only the workshop's own handler has this route.
"""

import re

from adventure.bot.chat.commands import routes
from adventure.bot.chat.context import MessageContext, Refusal
from adventure.bot.chat.matches.host import MatchHost
from adventure.bot.chat.messages import Kind
from adventure.bot.chat.posts import note
from adventure.bot.chat.world_cache import WorldCache
from adventure.worlds.matches import clocks

_BUTTON = re.compile(r"go back to (\d{1,9}) of (\w+)")


def button(match_id: str, turn: int) -> str:
    """The value of the click, in the game's command channel, that goes back to just after a turn."""
    return f"go back to {turn} of {match_id}"


def route(context: MessageContext, cache: WorldCache) -> None:
    """The usual routes, and that click."""
    wanted = _BUTTON.fullmatch(context.message.text) if context.message.kind == Kind.CLICK else None
    host = cache.host(context, context.edited) if wanted and context.edited else None
    if wanted and isinstance(host, MatchHost):
        _go_back(host, wanted[2], int(wanted[1]))
    else:
        routes.route(context, cache)


def _go_back(host: MatchHost, match_id: str, turn: int) -> None:
    match, record = host.match, host.match.record
    if record.match_id != match_id or turn >= record.turns:
        raise Refusal("That move is no longer in the match.")
    with host.acting():
        match.take_back(turn + 1)
        record.ending, record.timeouts_in_a_row = None, 0
        record.revealing_turn = min(record.revealing_turn or 0, turn)
        if match.live.is_over:
            match.end(match.state.result())
        # What the clocks stood at then is not kept, so they start again.
        for seat in record.seats:
            seat.seconds_left, seat.has_left, seat.wants_hint = None, False, False
        clocks.forget_waiting(match)
        match.save("the going back")
        where = f"move {turn} of the inspector's list" if turn else "its start"
        host.announcer.public(note("The match has gone back to {where}.", where=where))
        for number in match.people():
            if match.state.view(number).hand:
                host.announcer.held(number)
        host.announcer.position(with_boards=True)
