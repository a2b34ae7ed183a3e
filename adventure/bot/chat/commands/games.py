"""Play channels, and what is typed in them."""

from adventure.bot.chat.command_syntax import ChatCommand
from adventure.bot.chat.commands.worlds import need_channel
from adventure.bot.chat.context import MessageContext, QuietRefusal, Refusal
from adventure.bot.chat.posts import DIRECT, Button, note
from adventure.bot.chat.world_cache import WorldCache
from adventure.engines.toolkit.errors import shorten
from adventure.engines.toolkit.wording import listed
from adventure.worlds.library import bundled_game
from adventure.worlds.storage.catalogue import WorldRecord, world_key

_LONGEST_MOVE_ON_A_BUTTON = 100


def create(context: MessageContext, cache: WorldCache, command: ChatCommand) -> None:
    """`create game`: make this the world's one play channel."""
    name = command["world"]
    if name and not context.catalogue.world_named(name) and (game := bundled_game(name)):
        raise Refusal("*{name}* is a bundled game. Type `adventure start {name}`.", name=game.name)
    if not name and not context.edited:
        raise Refusal("It goes: `adventure {usage}`.", usage=command.form.usage)
    world = context.world_named(name) if name else context.world_here()
    need_channel(context, world)
    old = context.catalogue.play_channel(world)
    if old and old.id != context.here.id:
        context.need_starter_or_game_master(world, "move it from the channel where it is being played")
        context.transaction.set_channel(old, plays=None)
        context.send(old.id, note("*{name}* has moved to {channel}.", name=world.name, channel=context.here))
    context.set_here(plays=world.id)
    if not old and not context.is_game_master(world) and not context.has_started(world):
        context.tell_builders(
            world,
            note(
                "{who} has started playing *{name}* in {channel}.",
                who=context.person.name,
                name=world.name,
                channel=context.here,
            ),
        )
    context.reply(
        "This is now the play channel of *{name}*. Start each command with `>`, as in `> help`.", name=world.name
    )
    host = cache.host(context, world)
    if not old and host.drop_copied_secrets():
        context.reply("Its match was copied from one that is still under way and has secrets, so it is put away.")
    host.welcome()
    host.is_resumed = not old


def delete(context: MessageContext, cache: WorldCache, command: ChatCommand) -> None:
    """`delete game`: free the play channel, and keep the world."""
    world = context.world_named(command["world"]) if command["world"] else context.played
    channel = world and context.catalogue.play_channel(world)
    if not world or not channel:
        raise Refusal("That world has no play channel." if world else "No game is being played here.")
    context.need_starter_or_game_master(world, "free its play channel")
    context.transaction.set_channel(channel, plays=None)
    over = note(
        "The game is closed. *{name}* is kept as it stands: `adventure create game {name}` takes it up again.",
        name=world.name,
    )
    for place in dict.fromkeys([context.here.id, channel.id]):
        context.send(place, over)


def moves(context: MessageContext, cache: WorldCache) -> None:
    """Hand `>` lines to the game here. In a direct message, ask which match is meant if there are several."""
    text = context.message.text
    is_for_any_match = context.message.direct and not context.here.thread
    matches = context.catalogue.matches_of(context.person.id) if is_for_any_match else []
    if (
        context.played
        and context.played not in matches
        and not (matches and cache.host(context, context.played).is_over())
    ):
        matches.append(context.played)
    name, _, rest = text.partition(":")
    if named := [
        world for world in matches if world.key == world_key(name) and rest.strip() and context.message.direct
    ]:
        matches, text = named, rest.strip()
    if len(matches) == 1:
        cache.host(context, matches[0]).play(text.split("\n"))
        _point_to_the_answer(context, matches[0])
    elif matches:
        names = listed((world.name for world in matches), "or")
        context.reply(
            "Which match is that for: {names}? Press one, or type `> {name}: {move}`.",
            names=names,
            name=matches[0].name,
            move=shorten(text, 60),
        )
        if len(text) <= _LONGEST_MOVE_ON_A_BUTTON:
            context.offer(context.here.id, [Button(world.name, f"{world.id}>{text}") for world in matches])
    elif context.edited:
        raise Refusal(
            "Nothing is being played here. To play *{name}* here too, type `adventure create game`.",
            name=context.edited.name,
        )
    elif context.here.thread:
        raise QuietRefusal("The game in this thread is closed. `adventure start NAME` plays another here.")
    elif context.message.direct:
        raise Refusal("Nothing is being played here. `adventure library` lists the games that you can start.")


def _point_to_the_answer(context: MessageContext, world: WorldRecord) -> None:
    """A line in a direct message, such as `resign`, may have been answered only where the match is played."""
    is_answered = any(
        post.to in (context.here.parent, DIRECT + context.person.id) and post.text for post in context.posts
    )
    if (
        context.message.direct
        and context.posts
        and not is_answered
        and (channel := context.catalogue.play_channel(world))
    ):
        context.reply("I have answered in {channel}.", channel=channel)


def click(context: MessageContext, cache: WorldCache) -> None:
    """A button's value starts with its world's id. After a `>` comes a move whose match had to be asked for."""
    value = context.message.text
    worlds = [context.played, *(context.catalogue.matches_of(context.person.id) if context.message.direct else ())]
    world = next((world for world in worlds if world and value.startswith(world.id)), None)
    if not world:
        raise Refusal("That button is from a game that is no longer being played.")
    if value.startswith(f"{world.id}>"):
        cache.host(context, world).play(value.partition(">")[2].split("\n"))
    else:
        cache.host(context, world).click(value)
