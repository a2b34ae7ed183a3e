"""Making, attaching, copying and deleting worlds."""

import uuid
from dataclasses import replace
from functools import partial

from adventure.bot.grammar import Command
from adventure.bot.lodging import Lodging
from adventure.bot.messages import MENTION
from adventure.bot.posts import note
from adventure.bot.visit import Refusal, Visit
from adventure.engines.toolkit.errors import nearest, shorten
from adventure.engines.toolkit.wording import counted, listed
from adventure.worlds.backends import GNOMISH, engine_names
from adventure.worlds.storage.catalogue import WorldRecord, world_key
from adventure.worlds.storage.things import StoredThings

_LONGEST_NAME = 80


def new_world(visit: Visit, name: str, engine: str, replacing: WorldRecord | None = None) -> WorldRecord:
    """A record for a world that may be made. It is not stored yet."""
    if len(name) > _LONGEST_NAME or not name.isprintable() or not world_key(name) or MENTION.search(name):
        raise Refusal("A world's name is up to {most} characters of plain text.", most=_LONGEST_NAME)
    if (taken := visit.catalogue.world_named(name)) and taken != replacing:
        raise Refusal(
            "There is already a world called *{name}*. Pick another name, or type `adventure edit world {name}`.",
            name=taken.name,
        )
    most = visit.limits.worlds_per_person
    if sum(world != replacing for world in visit.catalogue.made_by(visit.person.id)) >= most:
        raise Refusal("One person may have {most} at most. Delete one first.", most=counted(most, "world"))
    return WorldRecord(uuid.uuid4().hex, visit.catalogue.workspace, name, world_key(name), engine, visit.person.id)


def need_channel(visit: Visit, world: WorldRecord | None) -> None:
    """Refuse unless the asker may put this channel to use for the world."""
    for other in (visit.edited, visit.played):
        if other and other != world:
            visit.need_game_master(other, "take over a channel that it uses")


def create(visit: Visit, lodging: Lodging, command: Command) -> None:
    engine = command["engine"].lower() or GNOMISH
    if engine not in engine_names():
        meant = nearest(engine, engine_names())
        hint = note("Did you mean `{meant}`?", meant=meant) if meant else f"The engines are {listed(engine_names())}."
        raise Refusal("There is no engine called `{engine}`. {hint}", engine=shorten(engine, 40), hint=hint)
    if not command["world"] and not visit.message.channel_name:
        raise Refusal("I have no name for this channel, so give the world one: `adventure create world NAME`.")
    world = new_world(visit, command["world"] or visit.message.channel_name, engine)
    need_channel(visit, None)
    visit.edits.add_world(world, visit.person)
    visit.set_here(edits=world.id)
    lodging.host(visit, world)
    first = 'Type Gnomish between triple backticks, such as `createRoom("Hall", "A draughty hall.")`.'
    visit.reply(
        "Created the world *{name}*. This is its command channel, and you are its game master.\n"
        + (first if engine == GNOMISH else "Send its rules in a code block or a file, or with `adventure eval URL`.")
        + " To play it, type `adventure create game {name}` in any channel.",
        name=world.name,
    )
    if visit.played:
        visit.reply(
            "*{other}* is still being played here, until `adventure create game` puts this in its place.",
            other=visit.played.name,
        )


def edit(visit: Visit, lodging: Lodging, command: Command) -> None:
    if command["world"]:
        world = visit.world_named(command["world"])
    else:
        world = visit.catalogue.world_named(visit.here.name) or visit.world_here()
    visit.need_game_master(world, "attach a command channel")
    need_channel(visit, world)
    visit.edits.update_world(world)
    visit.set_here(edits=world.id)
    visit.reply("This is now a command channel of *{name}*. Anyone here may run code in it.", name=world.name)


def copy(visit: Visit, lodging: Lodging, command: Command) -> None:
    original = visit.world_named(command["world"])
    visit.need_game_master(original, "copy it")
    world = replace(
        new_world(visit, command["new"], original.engine),
        version=1,
        size=original.size,
        due_at=original.due_at,
        needs_thought=original.needs_thought,
    )
    visit.edits.update_world(original)
    visit.edits.add_world(world, visit.person)
    visit.edits.then(partial(StoredThings(visit.catalogue.database, world.id).copy_from, other=original.id))
    visit.reply(
        "*{new}* is a copy of *{old}* as it stands. `adventure edit world {new}` or "
        "`adventure create game {new}` gives it a channel.",
        new=world.name,
        old=original.name,
    )


def delete(visit: Visit, lodging: Lodging, command: Command) -> None:
    world = visit.world_named(command["world"])
    visit.need_game_master(world, "delete it")
    channel = visit.catalogue.play_channel(world)
    if channel and not command.words.startswith("force"):
        raise Refusal(
            "*{name}* is being played in {channel}. To delete it all the same: `adventure force delete world {name}`.",
            name=world.name,
            channel=channel,
        )
    lodging.evict(world)
    visit.edits.delete_world(world)
    visit.reply("Deleted the world *{name}*.", name=world.name)
    if channel and channel.id != visit.here.id:
        visit.send(channel.id, note("*{name}* has been deleted, so the game here is over.", name=world.name))
