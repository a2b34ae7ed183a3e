"""Running code in a world, and taking it back."""

from dataclasses import replace
from functools import partial

from adventure.bot.grammar import Command, nearly, read_command
from adventure.bot.hosts import Host
from adventure.bot.lodging import Lodging
from adventure.bot.posts import note
from adventure.bot.visit import Refusal, Visit
from adventure.engines.toolkit.errors import GameError
from adventure.worlds.backends import engine_of
from adventure.worlds.storage.catalogue import world_key
from adventure.worlds.storage.things import StoredThings

_NOT_A_COMMAND_CHANNEL = (
    "Code runs only in a command channel. `adventure create world` or `adventure edit world NAME` makes this one."
)


def code(visit: Visit, lodging: Lodging) -> None:
    if visit.edited:
        # The text is the command that came before it in the same message, which may have been meant to pick its world.
        before = read_command(visit.message.text) or read_command(nearly(visit.message.text) or "")
        picks = before and before.form.action in ("create_world", "edit_world")
        if before and picks and world_key(before["world"] or visit.here.name) != visit.edited.key:
            raise Refusal("So the code did not run, since it would have gone to *{name}*.", name=visit.edited.name)
        _run(visit, lodging)
    elif visit.message.direct or (visit.played and visit.message.sources and visit.is_game_master(visit.played)):
        # Anyone else who pastes code in a channel is talking to the others there.
        raise Refusal(_NOT_A_COMMAND_CHANNEL)


def evaluate(visit: Visit, lodging: Lodging, command: Command) -> None:
    if not visit.edited:
        raise Refusal(_NOT_A_COMMAND_CHANNEL)
    _run(visit, lodging)


def _run(visit: Visit, lodging: Lodging) -> None:
    message, world = visit.message, visit.world_here()
    if message.problem:
        raise Refusal("{problem} Nothing was changed.", problem=message.problem)
    if not message.sources:
        return
    engine = engine_of(message.sources) or world.engine
    if engine != world.engine:
        if not lodging.host(visit, world).is_empty():
            raise GameError(f"this is code for {engine}, but the world uses {world.engine}.")
        # An empty world takes its engine from the first code that it is given.
        lodging.evict(world)
        visit.edits.update_world(world, engine=engine)
        visit.edits.then(StoredThings(visit.catalogue.database, world.id).clear)
        world = replace(world, engine=engine, size=0)
    if world.bundled:
        visit.edits.update_world(world, bundled=None)
    host = lodging.host(visit, world)
    may_be_another_language = host.is_empty() and not engine_of(message.sources)
    try:
        host.run_code(message.sources)
    except GameError as error:
        if may_be_another_language:
            advice = (
                f"This world uses {world.engine}. For another language: `adventure create world NAME using ENGINE`."
            )
            error.hint = f"{error.hint}\n{advice}".strip()
        raise


def _host_for_builders(visit: Visit, lodging: Lodging, to_do: str) -> Host:
    world = visit.world_here()
    if not visit.edited:
        visit.need_game_master(world, f"{to_do} outside its command channels")
    return lodging.host(visit, world)


def undo(visit: Visit, lodging: Lodging, command: Command) -> None:
    host = _host_for_builders(visit, lodging, "undo")
    things = StoredThings(visit.catalogue.database, host.world.id)
    found = things.last_change()
    where = note(" in *{name}*", name=host.world.name) if visit.played not in (None, host.world) else []
    if not found:
        raise Refusal("There is nothing to undo{where}.", where=where)
    number, step = found
    host.shelf.restore(step.before)
    visit.edits.then(partial(things.forget_steps, first=number))
    # A label may quote code, which only a command channel may see.
    visit.reply("Undid {what}{where}.", what=step.label if visit.edited else "the last change", where=where)
    host.undone()


def restart(visit: Visit, lodging: Lodging, command: Command) -> None:
    _host_for_builders(visit, lodging, "restart it").restart()


def export(visit: Visit, lodging: Lodging, command: Command) -> None:
    lodging.host(visit, visit.world_here()).export()


def draw_map(visit: Visit, lodging: Lodging, command: Command) -> None:
    lodging.host(visit, visit.world_here()).draw_map()
