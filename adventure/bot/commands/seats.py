"""Seats and scores."""

from adventure.bot.grammar import Command
from adventure.bot.lodging import Lodging
from adventure.bot.posts import block, joined, note
from adventure.bot.table.host import TableHost
from adventure.bot.table.seating import Seating
from adventure.bot.visit import Refusal, Visit
from adventure.engines.toolkit.errors import shorten
from adventure.worlds.storage.scores import results_in
from adventure.worlds.table.results import standings

_MOST_STANDINGS = 20


def _seating(visit: Visit, lodging: Lodging) -> Seating:
    if not visit.played:
        raise Refusal("Nothing is being played here. `adventure library` lists the games that you can start.")
    host = lodging.host(visit, visit.played)
    if not isinstance(host, TableHost):
        raise Refusal("An adventure has no seats: anyone here can type `> look`.")
    return host.seating


def join(visit: Visit, lodging: Lodging, command: Command) -> None:
    _seating(visit, lodging).join(visit.person)


def leave(visit: Visit, lodging: Lodging, command: Command) -> None:
    _seating(visit, lodging).leave(visit.person)


def add_bot(visit: Visit, lodging: Lodging, command: Command) -> None:
    _seating(visit, lodging).add_bot(command["level"] or command.words.removeprefix("add").removesuffix("bot").strip())


def begin(visit: Visit, lodging: Lodging, command: Command) -> None:
    _seating(visit, lodging).begin()


def scores(visit: Visit, lodging: Lodging, command: Command) -> None:
    games = results_in(visit.catalogue, visit.here.id)
    if not games:
        raise Refusal("No match has been finished in this channel.")
    for game, matches in sorted(games.items()):
        lines = [f"{'':20} rating  wins draws losses"] + [
            f"{shorten(one.name, 20):20} {one.rating:6.0f} {one.wins:5} {one.draws:5} {one.losses:6}"
            for one in standings(matches)[:_MOST_STANDINGS]
        ]
        visit.send(visit.here.id, joined([note("*{game}*", game=game), block("\n".join(lines))]))
