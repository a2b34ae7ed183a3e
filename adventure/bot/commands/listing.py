"""The lists, `status` and the Home tab. None of them names a private channel."""

from adventure.bot.grammar import Command
from adventure.bot.lodging import Lodging
from adventure.bot.posts import HOME, Run, Text, joined, note
from adventure.bot.visit import Visit
from adventure.engines.toolkit.wording import listed
from adventure.worlds.library import FIRST_GAME, bundled_games
from adventure.worlds.storage.catalogue import Channel, WorldRecord

_MOST_LINES = 200


def library(visit: Visit, lodging: Lodging, command: Command) -> None:
    visit.reply("{games}\nPlay one here with `adventure start NAME`.", games=_bundled())


def _bundled() -> Text:
    return joined(note("• *{name}*: {summary}", name=game.name, summary=game.summary) for game in bundled_games())


def worlds(visit: Visit, lodging: Lodging, command: Command) -> None:
    found = _described(visit, visit.listable(visit.catalogue.all_worlds()))
    visit.send(visit.here.id, found or note("There are no worlds yet. `adventure create world` makes one."))


def games(visit: Visit, lodging: Lodging, command: Command) -> None:
    found = _being_played(visit, visit.listable(visit.catalogue.all_worlds()))
    visit.send(visit.here.id, found or note("Nothing is being played. `adventure library` lists games to start."))


def status(visit: Visit, lodging: Lodging, command: Command) -> None:
    visit.world_here()
    for world in dict.fromkeys(world for world in (visit.edited, visit.played) if world):
        uses = [
            use
            for use, used in (("a command channel", visit.edited), ("the play channel", visit.played))
            if used == world
        ]
        visit.reply(
            "This is {uses} of *{name}* ({engine}). Its game masters: {masters}.\n{status}",
            uses=listed(uses),
            name=world.name,
            engine=world.engine,
            masters=listed(master.name for master in visit.catalogue.game_masters(world)),
            status=lodging.host(visit, world).status(),
        )


def home(visit: Visit) -> None:
    mine = visit.catalogue.mastered_by(visit.person.id)
    text = note(
        "*Your worlds*\n{worlds}\n\n*Your games*\n{games}\n\n*To play*\n"
        "Invite me to a channel and type `adventure start {first}`, or any of these:\n{library}\n\n*To build*\n"
        "Type `adventure create world` in a channel, and then Gnomish in code blocks. `adventure help` lists the rest.",
        worlds=_described(visit, mine) or "None yet.",
        games=_being_played(visit, mine) or "None yet.",
        first=FIRST_GAME,
        library=_bundled(),
    )
    visit.send(HOME + visit.person.id, text)


def _described(visit: Visit, found: list[WorldRecord]) -> Text:
    channels = visit.catalogue.channels_in_use()

    def uses(verb: str, some: list[Channel]) -> Text:
        return (
            note(f", {verb} in {{channels}}", channels=joined((note("{one}", one=one) for one in some), Run(" and ")))
            if some
            else []
        )

    return _capped(
        [
            note(
                "• *{name}* ({engine}){edited}{played}",
                name=world.name,
                engine=world.engine,
                edited=uses("edited", [one for one in channels if one.edits == world.id]),
                played=uses("played", [one for one in channels if one.plays == world.id]),
            )
            for world in found[:_MOST_LINES]
        ],
        len(found),
    )


def _being_played(visit: Visit, found: list[WorldRecord]) -> Text:
    channels = {channel.plays: channel for channel in visit.catalogue.channels_in_use()}
    lines = [
        note("• *{name}* in {channel}", name=world.name, channel=channels[world.id])
        for world in found
        if world.id in channels
    ]
    return _capped(lines[:_MOST_LINES], len(lines))


def _capped(lines: list[Text], total: int) -> Text:
    return joined([*lines, note("… and {more} more.", more=total - len(lines)) if total > len(lines) else []])
