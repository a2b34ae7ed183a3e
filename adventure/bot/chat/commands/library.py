"""The games that anyone may start: the bundled ones, and the worlds that have been published."""

from adventure.bot.chat.adventures.host import AdventureHost
from adventure.bot.chat.command_syntax import ChatCommand
from adventure.bot.chat.context import MessageContext, Refusal
from adventure.bot.chat.host import Host
from adventure.bot.chat.matches.host import MatchHost
from adventure.bot.chat.messages import PLAY_BUTTON
from adventure.bot.chat.posts import NEW_LINE, Button, Run, Text, joined, note
from adventure.bot.chat.world_cache import WorldCache
from adventure.engines.toolkit.errors import shorten
from adventure.engines.toolkit.wording import listed
from adventure.worlds.adventures import rebuilding
from adventure.worlds.adventures.game import Adventure
from adventure.worlds.backends import GNOMISH, compile_rules, engine_of
from adventure.worlds.library import BundledGame, bundled_game, bundled_games
from adventure.worlds.storage.catalogue import WorldRecord
from adventure.worlds.storage.row_store import RowStore

Game = BundledGame | WorldRecord

_MOST_PUBLISHED_LISTED = 50


def game_named(context: MessageContext, name: str) -> Game | None:
    """A published world comes first, so that it keeps its name if a later release bundles a game of that name."""
    world = context.catalogue.world_named(name)
    return world if world and world.published else bundled_game(name)


def game_names(context: MessageContext) -> list[str]:
    """Of every game, the bundled ones first."""
    return [*(game.name for game in bundled_games()), *(world.name for world in context.catalogue.published())]


# Publishing


def publish(context: MessageContext, cache: WorldCache, command: ChatCommand) -> None:
    """`publish`: from now on anyone may start a copy of the world's source, as it then stands."""
    world = context.world_named(command["world"]) if command["world"] else context.world_here()
    context.need_game_master(world, "publish it")
    if not world.published:
        _check_name(context, world, is_forced=command.words.startswith("force"))
    host = playable(context, cache, world)
    if isinstance(host, AdventureHost):
        # If its scripts cannot be run again, its authors should be the first to find out.
        rebuilding.build_copy(host.game, Adventure(RowStore(), context.limits, seed=0), context.now)
    context.transaction.update_world(world, published=True)
    context.reply(
        "*{name}* is in the library. `adventure start {name}` gives anyone a copy of their own to play, "
        "from its source as it then stands. Only its game masters can read that source.",
        name=world.name,
    )


def _check_name(context: MessageContext, world: WorldRecord, is_forced: bool) -> None:
    rename = note("`adventure copy world {name} as NEW` makes one to publish under another name.", name=world.name)
    if world.bundled:
        raise Refusal(
            "*{name}* is only a copy of *{game}*, for playing. {rename}",
            name=world.name,
            game=world.bundled,
            rename=rename,
        )
    if game := bundled_game(world.name):
        raise Refusal("The library already has a game called *{game}*. {rename}", game=game.name, rename=rename)
    if world.key in context.private_names() and not is_forced:
        raise Refusal(
            "*{name}* is also the name of a private channel, and the library would show it to everyone. "
            "If that is fine, type `adventure force publish {name}`. If not, {rename}",
            name=world.name,
            rename=rename,
        )


def unpublish(context: MessageContext, cache: WorldCache, command: ChatCommand) -> None:
    """`unpublish`. The copies that have been started are left alone."""
    world = context.world_named(command["world"]) if command["world"] else context.world_here()
    context.need_game_master(world, "take it out of the library")
    if not world.published:
        raise Refusal("*{name}* is not a published world.", name=world.name)
    context.transaction.update_world(world, published=False)
    context.reply("*{name}* is out of the library. Games that have been started go on.", name=world.name)


def playable(context: MessageContext, cache: WorldCache, world: WorldRecord) -> Host:
    """The world's host. Raises Refusal if there is nothing in it to play."""
    host = cache.host(context, world)
    if host.is_empty():
        raise Refusal("*{name}* has no code yet, so there is nothing to play.", name=world.name)
    if isinstance(host, AdventureHost) and not host.game.world.players_room:
        raise Refusal("*{name}* has no rooms yet, so there is nothing to play.", name=world.name)
    return host


# Listing


def show(context: MessageContext, cache: WorldCache, command: ChatCommand) -> None:
    """`library`: the list, with a button for each game."""
    text, names = listing(context)
    context.reply(
        "Play one here: press its button, or type `adventure start NAME`. `adventure help NAME` gives its rules."
        "\n\n{games}",
        games=text,
    )
    if post := context.last_post(context.here.id):
        post.buttons, post.keeps_buttons = [Button(f"Play {name}", PLAY_BUTTON + name) for name in names], True


def listing(context: MessageContext) -> tuple[Text, list[str]]:
    """The games under their headings, and their names in that order. No world is loaded for it."""
    adventures: dict[str, Text] = {}
    table_games: dict[str, Text] = {}
    for game in sorted(bundled_games(), key=lambda game: game.name):
        group = adventures if engine_of(game.sources()) == GNOMISH else table_games
        group[game.name] = [Run(_without_title(game))]
    published = context.catalogue.published()
    made_here = {world.name: _credit(context, world) for world in published[:_MOST_PUBLISHED_LISTED]}
    groups = {"Adventures": adventures, "Table games": table_games, "Made in this workspace": made_here}
    sections = [
        joined(
            [note("*{heading}*", heading=heading)]
            + [note("• *{name}*: {about}", name=name, about=about) for name, about in games.items()]
        )
        for heading, games in groups.items()
        if games
    ]
    text = joined(sections, Run("\n\n"))
    if more := len(published) - len(made_here):
        text += [NEW_LINE, *note("… and {more} more, which `adventure list worlds` shows.", more=more)]
    return text, list(dict.fromkeys(name for games in groups.values() for name in games))


def _without_title(game: BundledGame) -> str:
    """A summary may start with the game's name, which the list has just given."""
    title, _, rest = game.summary.partition(": ")
    return rest[0].upper() + rest[1:] if rest and bundled_game(title.removeprefix("The ")) == game else game.summary


def _credit(context: MessageContext, world: WorldRecord) -> Text:
    authors = listed(master.name for master in context.catalogue.game_masters(world))
    kind = "An adventure" if world.engine == GNOMISH else "A table game"
    return note("{kind} by {authors}.", kind=kind, authors=shorten(authors, 100))


def about(context: MessageContext, cache: WorldCache, game: Game) -> Text:
    """What `help` says of a game. An author's comments may hold its answers, so only a bundled game's are shown."""
    if isinstance(game, BundledGame):
        sources = game.sources()
        engine = engine_of(sources) or GNOMISH
        opening, rules = (
            [Run(game.about)],
            None if engine == GNOMISH else compile_rules(engine, sources, context.limits),
        )
    else:
        host = playable(context, cache, game)
        opening, rules = _credit(context, game), host.match.next_rules() if isinstance(host, MatchHost) else None
    how_to_play = [Run(shorten(rules.how_to_play, context.limits.output))] if rules and rules.how_to_play else []
    return joined([opening, how_to_play, note("`adventure start {name}` plays it.", name=game.name)])
