"""Running code in a world, and taking it back."""

from dataclasses import replace

from adventure.bot.chat.command_syntax import ChatCommand, nearly, read_command
from adventure.bot.chat.context import MessageContext, Refusal
from adventure.bot.chat.host import Host
from adventure.bot.chat.posts import note
from adventure.bot.chat.world_cache import WorldCache
from adventure.engines.toolkit.errors import GameError
from adventure.worlds.backends import engine_of
from adventure.worlds.storage.catalogue import world_key

NOT_A_COMMAND_CHANNEL = (
    "Code runs only in a command channel. `adventure create world` or `adventure edit world NAME` makes this one."
)


def code(context: MessageContext, cache: WorldCache) -> None:
    """Run a code block or a file, if it was sent in a command channel."""
    if context.edited:
        # The text is the command that came before it in the same message, which may have been meant to pick its world.
        before = read_command(context.message.text) or read_command(nearly(context.message.text) or "")
        if before and before.form.action == "replace":
            raise Refusal("So the code did not run, since it would have been added to the old source.")
        picks = before and before.form.action in ("create_world", "edit_world")
        if before and picks and world_key(before["world"] or context.here.name) != context.edited.key:
            raise Refusal("So the code did not run, since it would have gone to *{name}*.", name=context.edited.name)
        run(context, cache)
    elif context.message.direct or (
        context.played and context.message.sources and context.is_game_master(context.played)
    ):
        # Anyone else who pastes code in a channel is talking to the others there.
        raise Refusal(NOT_A_COMMAND_CHANNEL)


def evaluate(context: MessageContext, cache: WorldCache, command: ChatCommand) -> None:
    """`eval URL`. The gist has been fetched by now."""
    if not context.edited:
        raise Refusal(NOT_A_COMMAND_CHANNEL)
    run(context, cache)


def run(context: MessageContext, cache: WorldCache) -> None:
    """Give the message's code to the world that is edited here."""
    message, world = context.message, context.world_here()
    if message.problem:
        raise Refusal("{problem} Nothing was changed.", problem=message.problem)
    if not message.sources:
        return
    engine = engine_of(message.sources) or world.engine
    if engine != world.engine:
        if not cache.host(context, world).is_empty():
            raise GameError(f"this is code for {engine}, but the world uses {world.engine}.")
        # An empty world takes its engine from the first code that it is given.
        cache.evict(world)
        context.transaction.update_world(world, engine=engine)
        world = replace(world, engine=engine, size=0)
    if world.bundled:
        context.transaction.update_world(world, bundled=None)
    host = cache.host(context, world)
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


def host_for_builders(context: MessageContext, cache: WorldCache, to_do: str) -> Host:
    """The host of this channel's world, for anyone in a command channel and elsewhere for a game master."""
    world = context.world_here()
    if not context.edited:
        context.need_game_master(world, f"{to_do} outside its command channels")
    return cache.host(context, world)


def undo(context: MessageContext, cache: WorldCache, command: ChatCommand) -> None:
    """`undo`: take back the last script, command or move."""
    host = host_for_builders(context, cache, "undo")
    step = host.undo()
    where = note(" in *{name}*", name=host.world.name) if context.played not in (None, host.world) else []
    if not step:
        raise Refusal("There is nothing to undo{where}.", where=where)
    # A label may quote code, which only a command channel may see.
    context.reply("Undid {what}{where}.", what=step.label if context.edited else "the last change", where=where)
    host.undone()


def restart(context: MessageContext, cache: WorldCache, command: ChatCommand) -> None:
    """`restart`, for a game master, in a command channel, or for whoever started the copy."""
    world = context.world_here()
    host = cache.host(context, world) if context.has_started(world) else host_for_builders(context, cache, "restart it")
    host.restart()


def export(context: MessageContext, cache: WorldCache, command: ChatCommand) -> None:
    """`export`: what it gives is up to the world's host."""
    cache.host(context, context.world_here()).export()


def draw_map(context: MessageContext, cache: WorldCache, command: ChatCommand) -> None:
    """`map`, which only an adventure has."""
    cache.host(context, context.world_here()).draw_map()
