"""Making, attaching, copying and deleting worlds."""

import uuid
from collections.abc import Collection
from dataclasses import replace
from functools import partial

from adventure.bot.chat.command_syntax import LONGEST_NAME, ChatCommand
from adventure.bot.chat.context import MessageContext, Refusal
from adventure.bot.chat.posts import block, note
from adventure.bot.chat.world_cache import WorldCache
from adventure.engines.toolkit.errors import nearest, shorten
from adventure.engines.toolkit.wording import counted, listed
from adventure.worlds.backends import GNOMISH, engine_names
from adventure.worlds.matches import results
from adventure.worlds.storage.catalogue import WorldRecord, world_key
from adventure.worlds.storage.database_rows import WorldChanges, copy_rows


def new_world(context: MessageContext, name: str, engine: str, replacing: Collection[WorldRecord] = ()) -> WorldRecord:
    """A record for a world that may be made. It is not stored yet."""
    has_mention = any(f"@{person.id}" in name for person in context.message.mentioned)
    if len(name) > LONGEST_NAME or not name.isprintable() or not world_key(name) or has_mention:
        raise Refusal("A world's name is up to {most} characters of plain text.", most=LONGEST_NAME)
    if (taken := context.catalogue.world_named(name)) and taken not in replacing:
        raise Refusal(
            "There is already a world called *{name}*. Pick another name, or type `adventure edit world {name}`.",
            name=taken.name,
        )
    most = context.limits.worlds_per_person
    if sum(world not in replacing for world in context.catalogue.made_by(context.person.id)) >= most:
        raise Refusal("One person may have {most} at most. Delete one first.", most=counted(most, "world"))
    return WorldRecord(uuid.uuid4().hex, context.catalogue.workspace, name, world_key(name), engine, context.person.id)


def need_channel(context: MessageContext, world: WorldRecord | None) -> None:
    """Refuse unless the asker may put this channel to use for the world."""
    for other in (context.edited, context.played):
        if other and other != world:
            context.need_starter_or_game_master(other, "take over a channel that it uses")


def create(context: MessageContext, cache: WorldCache, command: ChatCommand) -> None:
    """`create world`: the sender is its game master, and this its command channel."""
    engine = command["engine"].lower() or GNOMISH
    if engine not in engine_names():
        meant = nearest(engine, engine_names())
        hint = note("Did you mean `{meant}`?", meant=meant) if meant else f"The engines are {listed(engine_names())}."
        raise Refusal("There is no engine called `{engine}`. {hint}", engine=shorten(engine, 40), hint=hint)
    if not command["world"] and not context.message.channel_name:
        raise Refusal("I have no name for this channel, so give the world one: `adventure create world NAME`.")
    world = new_world(context, command["world"] or context.message.channel_name, engine)
    need_channel(context, None)
    context.transaction.add_world(world, context.person)
    context.set_here(edits=world.id)
    cache.host(context, world)
    first = "Type Gnomish between triple backticks, like this:\n{example}\n"
    context.reply(
        "Created the world *{name}*. This is its command channel, and you are its game master.\n"
        + (first if engine == GNOMISH else "Send its rules in a code block or a file, or with `adventure eval URL`. ")
        + "To play it, type `adventure create game {name}` in any channel.",
        name=world.name,
        example=block('```createRoom("Hall", "A draughty hall.")```'),
    )
    if context.played:
        context.reply(
            "*{other}* is still being played here, until `adventure create game` puts this in its place.",
            other=context.played.name,
        )


def edit(context: MessageContext, cache: WorldCache, command: ChatCommand) -> None:
    """`edit world`: make this a command channel."""
    if command["world"]:
        world = context.world_named(command["world"])
    else:
        world = context.catalogue.world_named(context.here.name) or context.world_here()
    context.need_game_master(world, "attach a command channel")
    need_channel(context, world)
    context.transaction.update_world(world)
    context.set_here(edits=world.id)
    context.reply("This is now a command channel of *{name}*. Anyone here may run code in it.", name=world.name)


def copy(context: MessageContext, cache: WorldCache, command: ChatCommand) -> None:
    """`copy world`: the copy has no channels, no undo history, and none of a live match's secrets."""
    original = context.world_named(command["world"])
    context.need_game_master(original, "copy it")
    world, host = new_world(context, command["new"], original.engine), cache.apart(context, original)
    is_match_left = host.become_copy()
    host.rows.forget_steps()
    needs_thought = original.needs_thought and not is_match_left
    world = replace(world, version=1, size=host.rows.size, due_at=original.due_at, needs_thought=needs_thought)
    context.transaction.update_world(original)
    context.transaction.add_world(world, context.person)
    context.transaction.then(partial(copy_rows, source=original.id, target=world.id))
    context.transaction.worlds.append(WorldChanges(world.id, world.version, host.rows.take_changes()))
    context.reply(
        "*{new}* is a copy of *{old}* as it stands. `adventure edit world {new}` or "
        "`adventure create game {new}` gives it a channel.",
        new=world.name,
        old=original.name,
    )
    if is_match_left:
        context.transaction.then(partial(results.set_seated, world=world.id, people=[]))
        context.reply("The match that is under way has secrets, so it is left out of the copy.")


def delete(context: MessageContext, cache: WorldCache, command: ChatCommand) -> None:
    """`delete world`. One that is being played takes `force`."""
    world = context.world_named(command["world"])
    context.need_starter_or_game_master(world, "delete it")
    channel = context.catalogue.play_channel(world)
    if channel and not command.words.startswith("force"):
        raise Refusal(
            "*{name}* is being played in {channel}. To delete it all the same: `adventure force delete world {name}`.",
            name=world.name,
            channel=channel,
        )
    cache.evict(world)
    context.transaction.delete_world(world)
    context.reply("Deleted the world *{name}*.", name=world.name)
    if world.published:
        context.reply("It is out of the library. Copies that have been started go on.")
    if channel and channel.id != context.here.id:
        context.send(channel.id, note("*{name}* has been deleted, so the game here is over.", name=world.name))
