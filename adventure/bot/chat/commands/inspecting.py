"""`scripts`, `show` and `misses`. Their answers would spoil the game, so none goes to a channel that only plays it."""

from adventure.bot.chat.adventures.host import AdventureHost
from adventure.bot.chat.command_syntax import ChatCommand
from adventure.bot.chat.commands.building import host_for_builders
from adventure.bot.chat.context import MessageContext, Refusal
from adventure.bot.chat.posts import block, joined, note
from adventure.bot.chat.world_cache import WorldCache
from adventure.engines.toolkit.errors import nearest, shorten
from adventure.engines.toolkit.source import Source
from adventure.engines.toolkit.wording import counted
from adventure.worlds.adventures import inspection
from adventure.worlds.storage import misses

_MOST_SCRIPTS = 200
_MOST_MISSES = 40


def _adventure(context: MessageContext, cache: WorldCache, has: str, to_do: str) -> AdventureHost:
    host = host_for_builders(context, cache, to_do)
    if not isinstance(host, AdventureHost):
        raise Refusal("Only an adventure has {has}, and *{name}* is not one.", has=has, name=host.world.name)
    if host.is_empty():
        raise Refusal("*{name}* has no code yet.", name=host.world.name)
    return host


def scripts(context: MessageContext, cache: WorldCache, command: ChatCommand) -> None:
    """`scripts`: each one's number, size and first line."""
    host = _adventure(context, cache, "scripts", "list its scripts")
    entries = list(enumerate(host.game.world.history(), 1))
    lines = [f"{number}. {_summary(entry.script.source)}" for number, entry in entries[-_MOST_SCRIPTS:]]
    heading = note(
        "*{name}* was built by {scripts}{cut}.",
        name=host.world.name,
        scripts=counted(len(entries), "script"),
        cut=f", and these are the last {len(lines)}" if len(lines) < len(entries) else "",
    )
    advice = note("To correct one, send `adventure replace` and its number, with the new code in the same message.")
    context.reply_in_secret(host.world, joined([heading, block("\n".join(lines)), advice]))


def _summary(source: Source) -> str:
    lines = source.text.strip().split("\n")
    return f"{shorten(source.name, 60)}, {counted(len(lines), 'line')}: {shorten(lines[0].strip(), 70)}"


def show(context: MessageContext, cache: WorldCache, command: ChatCommand) -> None:
    """`show`: the whole world in brief, or one thing in full."""
    try:
        host = _adventure(context, cache, "rooms and nouns", "see its state")
    except Refusal as refusal:
        if command["name"] and context.played and not context.edited:
            move = shorten(context.message.text, 60)
            refusal.text += note(" To play, type `> {move}`.", move=move)
        raise
    world, name = host.game.world, command["name"]
    if not name:
        advice = note("`adventure show NAME` says more of a room or a noun.")
        text = joined([block(shorten(inspection.overview(world, context.limits), context.limits.output)), advice])
    elif found := inspection.details(world, name, context.limits):
        text = block(shorten(found, context.limits.output))
    else:
        meant = nearest(name, inspection.all_names(world))
        text = note(
            "There is no room, noun or variable called *{name}*. {hint}",
            name=shorten(name, 80),
            hint=note("Did you mean *{meant}*?", meant=meant) if meant else note("`adventure show` lists them."),
        )
    context.reply_in_secret(host.world, text)


def list_misses(context: MessageContext, cache: WorldCache, command: ChatCommand) -> None:
    """`misses`, for a game master alone, even in a command channel."""
    context.need_game_master(context.world_here(), "see what its players typed")
    world = _adventure(context, cache, "misses", "see what its players typed").world
    found = misses.of(context.catalogue.database, world.id)
    if not found:
        context.reply_in_secret(world, note("Nothing typed in *{name}* has been missed so far.", name=world.name))
        return
    lines = [f"{miss.times:>3} × {miss.line}" + (f"  ({miss.room})" if miss.room else "") for miss in found]
    rest = [f"… and {len(lines) - _MOST_MISSES} more"] if len(lines) > _MOST_MISSES else []
    heading = note("Not understood in *{name}*, with the room where each was last typed:", name=world.name)
    context.reply_in_secret(world, joined([heading, block("\n".join(lines[:_MOST_MISSES] + rest))]))
