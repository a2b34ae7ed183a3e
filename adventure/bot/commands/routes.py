"""Which piece of work each message asks for."""

from collections.abc import Callable

from adventure.bot.commands import building, explaining, games, helping, listing, masters, seats, worlds
from adventure.bot.grammar import Command, nearly, read_command
from adventure.bot.lodging import Lodging
from adventure.bot.messages import Kind
from adventure.bot.visit import Refusal, Visit
from adventure.engines.toolkit.errors import shorten

_ACTIONS: dict[str, Callable[[Visit, Lodging, Command], None]] = {
    "create_world": worlds.create,
    "edit_world": worlds.edit,
    "copy_world": worlds.copy,
    "delete_world": worlds.delete,
    "add_gm": masters.add,
    "remove_gm": masters.remove,
    "eval": building.evaluate,
    "undo": building.undo,
    "restart": building.restart,
    "export": building.export,
    "explain": explaining.explain,
    "map": building.draw_map,
    "create_game": games.create,
    "delete_game": games.delete,
    "start": games.start,
    "join": seats.join,
    "leave": seats.leave,
    "add_bot": seats.add_bot,
    "begin": seats.begin,
    "scores": seats.scores,
    "library": listing.library,
    "list_worlds": listing.worlds,
    "list_games": listing.games,
    "status": listing.status,
    "help": helping.show_help,
}


def route(visit: Visit, lodging: Lodging) -> None:
    message = visit.message
    match message.kind:
        case Kind.COMMAND:
            _command(visit, lodging)
        case Kind.CODE:
            building.code(visit, lodging)
        case Kind.MOVES:
            games.moves(visit, lodging)
        case Kind.CLICK:
            games.click(visit, lodging)
        case Kind.UNCLOSED_FENCE if visit.edited:
            raise Refusal(
                "That code block is never closed, so nothing ran. If Slack split a long message, "
                "send the code as a snippet, or put it in a gist and type `adventure eval URL`."
            )
        case Kind.EDITED_CODE if visit.edited:
            raise Refusal("An edited code block does not run. Send it again as a new message.")
        case Kind.JOINED:
            helping.hello(visit)
        case Kind.HOME:
            listing.home(visit)
        case Kind.DUE if world := visit.catalogue.world_named(message.worlds[0]):
            lodging.host(visit, world).tick()
        case Kind.THOUGHT if world := visit.catalogue.world_named(message.worlds[0]):
            lodging.host(visit, world).take_thought(message.text)


def _command(visit: Visit, lodging: Lodging) -> None:
    text = visit.message.text
    command = read_command(text)
    if command and command.parts is not None:
        _ACTIONS[command.form.action](visit, lodging, command)
    elif visit.message.direct and (visit.played or visit.catalogue.matches_of(visit.person.id)):
        # In a direct message, a move needs no `>`.
        games.moves(visit, lodging)
    elif command:
        raise Refusal("It goes: `adventure {usage}`.", usage=command.form.usage)
    elif meant := nearly(text):
        raise Refusal("I don't know that command. Did you mean `adventure {meant}`?", meant=shorten(meant, 100))
    elif visit.played:
        raise Refusal(
            "I don't know that command. To play, type `> {move}`. `adventure help` lists my commands.",
            move=shorten(text, 60),
        )
    else:
        raise Refusal("I don't know that command. `adventure help` lists them.")
