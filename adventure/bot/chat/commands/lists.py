"""The lists, `status` and the Home tab. None of them names a private channel."""

from adventure.bot.chat.command_syntax import ChatCommand
from adventure.bot.chat.commands import library
from adventure.bot.chat.context import MessageContext
from adventure.bot.chat.posts import HOME, Run, Text, joined, note
from adventure.bot.chat.world_cache import WorldCache
from adventure.engines.toolkit.wording import listed
from adventure.worlds.library import FIRST_GAME
from adventure.worlds.storage.catalogue import Channel, WorldRecord

_MOST_LINES = 200


def worlds(context: MessageContext, cache: WorldCache, command: ChatCommand) -> None:
    """List the worlds, each with its channels."""
    found = _described(context, context.listable(context.catalogue.all_worlds()))
    context.send(context.here.id, found or note("There are no worlds yet. `adventure create world` makes one."))


def games(context: MessageContext, cache: WorldCache, command: ChatCommand) -> None:
    """List the worlds that have a play channel."""
    found = _being_played(context, context.listable(context.catalogue.all_worlds()))
    context.send(context.here.id, found or note("Nothing is being played. `adventure library` lists games to start."))


def status(context: MessageContext, cache: WorldCache, command: ChatCommand) -> None:
    """Say what this channel is for, and how its worlds stand."""
    threads = [] if context.here.thread else context.catalogue.threads_in(context.here.id)
    in_threads = [world.name for thread in threads if (world := context.catalogue.world(thread.plays))]
    if not in_threads:
        context.world_here()
    for world in dict.fromkeys(world for world in (context.edited, context.played) if world):
        uses = [
            use
            for use, used in (("a command channel", context.edited), ("the play channel", context.played))
            if used == world
        ]
        context.reply(
            "This is {uses} of *{name}* ({engine}). Its game masters: {masters}.{published}\n{status}",
            uses=listed(uses),
            name=world.name,
            engine=world.engine,
            masters=listed(master.name for master in context.catalogue.game_masters(world)),
            published=" It is in the library." if world.published else "",
            status=cache.host(context, world).status(),
        )
    if in_threads:
        context.reply("In this channel's threads: {games}.", games=listed(sorted(in_threads)))


def home(context: MessageContext) -> None:
    """Fill the sender's Home tab."""
    catalogue, person = context.catalogue, context.person.id
    # The copies of a published world are their starters' games, and not its authors'.
    mine = [world for world in catalogue.mastered_by(person) if not world.bundled]
    mine = sorted(mine + [world for world in catalogue.made_by(person) if world.bundled], key=lambda world: world.key)
    text = note(
        "*Your worlds*\n{worlds}\n\n*Your games*\n{games}\n\n*To play*\n"
        "Invite me to a channel and type `adventure start {first}`, or any of these.\n\n{library}\n\n*To build*\n"
        "Type `adventure create world` in a channel, and then Gnomish in code blocks. `adventure help` lists the rest.",
        worlds=_described(context, mine) or "None yet.",
        games=_being_played(context, mine) or "None yet.",
        first=FIRST_GAME,
        library=library.listing(context)[0],
    )
    context.send(HOME + context.person.id, text)


def _described(context: MessageContext, found: list[WorldRecord]) -> Text:
    channels = context.catalogue.channels_in_use()

    def uses(verb: str, some: list[Channel]) -> Text:
        return (
            note(
                f", {verb} in {{channels}}",
                channels=joined((note("{channel}", channel=channel) for channel in some), Run(" and ")),
            )
            if some
            else []
        )

    return _capped(
        [
            note(
                "• *{name}* ({engine}){published}{edited}{played}",
                name=world.name,
                engine=world.engine,
                published=", published" if world.published else "",
                edited=uses("edited", [channel for channel in channels if channel.edits == world.id]),
                played=uses("played", [channel for channel in channels if channel.plays == world.id]),
            )
            for world in found[:_MOST_LINES]
        ],
        len(found),
    )


def _being_played(context: MessageContext, found: list[WorldRecord]) -> Text:
    channels = {channel.plays: channel for channel in context.catalogue.channels_in_use()}
    lines = [
        note("• *{name}* in {channel}", name=world.name, channel=channels[world.id])
        for world in found
        if world.id in channels
    ]
    return _capped(lines[:_MOST_LINES], len(lines))


def _capped(lines: list[Text], total: int) -> Text:
    return joined([*lines, note("… and {more} more.", more=total - len(lines)) if total > len(lines) else []])
