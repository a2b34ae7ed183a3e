"""Play channels, and what is typed in them."""

from dataclasses import replace
from itertools import count

from adventure.bot.commands.worlds import need_channel, new_world
from adventure.bot.grammar import Command
from adventure.bot.lodging import Lodging
from adventure.bot.posts import Choice, note
from adventure.bot.visit import Refusal, Visit
from adventure.engines.toolkit.errors import nearest, shorten
from adventure.engines.toolkit.wording import listed
from adventure.worlds.backends import GNOMISH, engine_of
from adventure.worlds.library import bundled_game, bundled_games
from adventure.worlds.storage.catalogue import WorldRecord, world_key

_LONGEST_MOVE_ON_A_BUTTON = 100


def create(visit: Visit, lodging: Lodging, command: Command) -> None:
    name = command["world"]
    if name and not visit.catalogue.world_named(name) and (game := bundled_game(name)):
        raise Refusal("*{name}* is a bundled game. Type `adventure start {name}`.", name=game.name)
    if not name and not visit.edited:
        raise Refusal("It goes: `adventure {usage}`.", usage=command.form.usage)
    world = visit.world_named(name) if name else visit.world_here()
    need_channel(visit, world)
    old = visit.catalogue.play_channel(world)
    if old and old.id != visit.here.id:
        visit.need_game_master(world, "move it from the channel where it is being played")
        visit.edits.set_channel(old, plays=None)
        visit.send(old.id, note("*{name}* has moved to {channel}.", name=world.name, channel=visit.here))
    visit.set_here(plays=world.id)
    if not old and not visit.is_game_master(world):
        visit.tell_builders(
            world,
            note(
                "{who} has started playing *{name}* in {channel}.",
                who=visit.person.name,
                name=world.name,
                channel=visit.here,
            ),
        )
    visit.reply(
        "This is now the play channel of *{name}*. Start each command with `>`, as in `> help`.", name=world.name
    )
    lodging.host(visit, world).welcome()


def delete(visit: Visit, lodging: Lodging, command: Command) -> None:
    world = visit.world_named(command["world"]) if command["world"] else visit.played
    channel = world and visit.catalogue.play_channel(world)
    if not world or not channel:
        raise Refusal("That world has no play channel." if world else "No game is being played here.")
    visit.need_game_master(world, "free its play channel")
    visit.edits.set_channel(channel, plays=None)
    over = note(
        "The game is closed. *{name}* is kept as it stands: `adventure create game {name}` takes it up again.",
        name=world.name,
    )
    for place in dict.fromkeys([visit.here.id, channel.id]):
        visit.send(place, over)


def start(visit: Visit, lodging: Lodging, command: Command) -> None:
    game = bundled_game(command["game"])
    if not game:
        raise _no_such_game(visit, command["game"])
    old = visit.played
    if old and not lodging.host(visit, old).is_over():
        raise Refusal(
            "*{name}* is being played here. Use another channel, or {who} free this one with `adventure delete game`.",
            name=old.name,
            who="first" if visit.is_game_master(old) else "have a game master of it",
        )
    if visit.edited and visit.edited != old:
        visit.need_game_master(visit.edited, "take over a channel that it uses")
    # A finished copy that no one has changed or is editing is only the library's own game, so it is not kept.
    spent = old if old and old.bundled and not visit.catalogue.command_channels(old) else None
    names = (game.name if number == 1 else f"{game.name} {number}" for number in count(1))
    name = next(name for name in names if visit.catalogue.world_named(name) in (None, spent))
    sources = game.sources()
    world = replace(new_world(visit, name, engine_of(sources) or GNOMISH, replacing=spent), bundled=game.name)
    if spent:
        lodging.evict(spent)
        visit.edits.delete_world(spent)
    visit.edits.add_world(world, visit.person)
    visit.set_here(plays=world.id)
    lodging.host(visit, world).start(sources, command["others"])


def _no_such_game(visit: Visit, name: str) -> Refusal:
    if world := visit.catalogue.world_named(name):
        return Refusal("*{name}* is a world, not a bundled game. Type `adventure play {name}`.", name=world.name)
    names = [game.name for game in bundled_games()]
    if meant := nearest(name, names):
        return Refusal(
            "There is no bundled game called *{name}*. Did you mean `adventure start {meant}`?", name=name, meant=meant
        )
    missing = note("There is no bundled game called *{name}*. ", name=shorten(name, 80)) if name else []
    return Refusal("{missing}You can start {names}.", missing=missing, names=listed(names, "or"))


def moves(visit: Visit, lodging: Lodging) -> None:
    text = visit.message.text
    matches = visit.catalogue.matches_of(visit.person.id) if visit.message.direct else []
    if visit.played and visit.played not in matches and not (matches and lodging.host(visit, visit.played).is_over()):
        matches.append(visit.played)
    name, _, rest = text.partition(":")
    if named := [world for world in matches if world.key == world_key(name) and rest.strip() and visit.message.direct]:
        matches, text = named, rest.strip()
    if len(matches) == 1:
        lodging.host(visit, matches[0]).play(text.split("\n"))
        _point_to_the_answer(visit, matches[0])
    elif matches:
        names = listed((world.name for world in matches), "or")
        visit.reply(
            "Which match is that for: {names}? Press one, or type `> {name}: {move}`.",
            names=names,
            name=matches[0].name,
            move=shorten(text, 60),
        )
        if len(text) <= _LONGEST_MOVE_ON_A_BUTTON:
            visit.offer(visit.here.id, [Choice(world.name, f"{world.id}>{text}") for world in matches])
    elif visit.edited:
        raise Refusal(
            "Nothing is being played here. To play *{name}* here too, type `adventure create game`.",
            name=visit.edited.name,
        )
    elif visit.message.direct:
        raise Refusal("Nothing is being played here. `adventure library` lists the games that you can start.")


def _point_to_the_answer(visit: Visit, world: WorldRecord) -> None:
    """A line in a direct message, such as `resign`, may have been answered only where the match is played."""
    is_answered = any(post.to == visit.message.channel for post in visit.posts)
    if visit.message.direct and visit.posts and not is_answered and (channel := visit.catalogue.play_channel(world)):
        visit.reply("I have answered in {channel}.", channel=channel)


def click(visit: Visit, lodging: Lodging) -> None:
    """A button's value starts with its world's id. After a `>` comes a move whose match had to be asked for."""
    value = visit.message.text
    worlds = [visit.played, *(visit.catalogue.matches_of(visit.person.id) if visit.message.direct else ())]
    world = next((world for world in worlds if world and value.startswith(world.id)), None)
    if not world:
        raise Refusal("That button is from a game that is no longer being played.")
    if value.startswith(f"{world.id}>"):
        lodging.host(visit, world).play(value.partition(">")[2].split("\n"))
    else:
        lodging.host(visit, world).click(value)
