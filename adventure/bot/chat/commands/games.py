"""Play channels, and what is typed in them."""

from dataclasses import replace
from itertools import count

from adventure.bot.chat.command_syntax import ChatCommand, game_and_rest
from adventure.bot.chat.commands.worlds import need_channel, new_world
from adventure.bot.chat.context import MessageContext, QuietRefusal, Refusal
from adventure.bot.chat.posts import Button, note
from adventure.bot.chat.world_cache import WorldCache
from adventure.engines.toolkit.errors import nearest, shorten
from adventure.engines.toolkit.wording import listed
from adventure.worlds.backends import GNOMISH, engine_of
from adventure.worlds.library import bundled_game, bundled_games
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
        context.need_game_master(world, "move it from the channel where it is being played")
        context.transaction.set_channel(old, plays=None)
        context.send(old.id, note("*{name}* has moved to {channel}.", name=world.name, channel=context.here))
    context.set_here(plays=world.id)
    if not old and not context.is_game_master(world):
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
    cache.host(context, world).welcome()


def delete(context: MessageContext, cache: WorldCache, command: ChatCommand) -> None:
    """`delete game`: free the play channel, and keep the world."""
    world = context.world_named(command["world"]) if command["world"] else context.played
    channel = world and context.catalogue.play_channel(world)
    if not world or not channel:
        raise Refusal("That world has no play channel." if world else "No game is being played here.")
    context.need_game_master(world, "free its play channel")
    context.transaction.set_channel(channel, plays=None)
    over = note(
        "The game is closed. *{name}* is kept as it stands: `adventure create game {name}` takes it up again.",
        name=world.name,
    )
    for place in dict.fromkeys([context.here.id, channel.id]):
        context.send(place, over)


def start(context: MessageContext, cache: WorldCache, command: ChatCommand) -> None:
    """`start`: make a copy of a bundled game, and play it here."""
    readings = game_and_rest(command["game"])
    game, others = next(((game, rest) for name, rest in readings if (game := bundled_game(name))), (None, ""))
    if not game:
        raise _no_such_game(context, readings[-1][0])
    old = context.played
    if old and not cache.host(context, old).is_over():
        raise Refusal(
            "*{name}* is being played here. Use another channel, or {who} free this one with `adventure delete game`.",
            name=old.name,
            who="first" if context.is_game_master(old) else "have a game master of it",
        )
    if context.edited and context.edited != old:
        context.need_game_master(context.edited, "take over a channel that it uses")
    # A finished copy that no one has changed or is editing is only the library's own game, so it is not kept.
    spent = old if old and old.bundled and not context.catalogue.command_channels(old) else None
    names = (game.name if number == 1 else f"{game.name} {number}" for number in count(1))
    name = next(name for name in names if context.catalogue.world_named(name) in (None, spent))
    sources = game.sources()
    world = replace(new_world(context, name, engine_of(sources) or GNOMISH, replacing=spent), bundled=game.name)
    if spent:
        cache.evict(spent)
        context.transaction.delete_world(spent)
    context.transaction.add_world(world, context.person)
    context.set_here(plays=world.id)
    cache.host(context, world).start(sources, others)


def _no_such_game(context: MessageContext, name: str) -> Refusal:
    if world := context.catalogue.world_named(name):
        return Refusal("*{name}* is a world, not a bundled game. Type `adventure play {name}`.", name=world.name)
    names = [game.name for game in bundled_games()]
    if meant := nearest(name, names):
        return Refusal(
            "There is no bundled game called *{name}*. Did you mean `adventure start {meant}`?", name=name, meant=meant
        )
    missing = note("There is no bundled game called *{name}*. ", name=shorten(name, 80)) if name else []
    return Refusal("{missing}You can start {names}.", missing=missing, names=listed(names, "or"))


def moves(context: MessageContext, cache: WorldCache) -> None:
    """Hand `>` lines to the game here. In a direct message, ask which match is meant if there are several."""
    text = context.message.text
    matches = context.catalogue.matches_of(context.person.id) if context.message.direct else []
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
    elif context.message.direct:
        raise Refusal("Nothing is being played here. `adventure library` lists the games that you can start.")


def _point_to_the_answer(context: MessageContext, world: WorldRecord) -> None:
    """A line in a direct message, such as `resign`, may have been answered only where the match is played."""
    is_answered = any(post.to == context.message.channel for post in context.posts)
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
        raise QuietRefusal("That button is from a game that is no longer being played.")
    if value.startswith(f"{world.id}>"):
        cache.host(context, world).play(value.partition(">")[2].split("\n"))
    else:
        cache.host(context, world).click(value)
