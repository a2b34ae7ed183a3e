"""`start`, and the library's Play buttons: a copy of a game is made, and played here or in a thread."""

from dataclasses import replace
from itertools import count

from adventure.bot.chat.adventures.host import AdventureHost
from adventure.bot.chat.command_syntax import LONGEST_NAME, ChatCommand, game_and_rest
from adventure.bot.chat.commands import library
from adventure.bot.chat.commands.library import Game
from adventure.bot.chat.commands.worlds import new_world
from adventure.bot.chat.context import MessageContext, QuietRefusal, Refusal
from adventure.bot.chat.matches.host import MatchHost
from adventure.bot.chat.messages import PLAY_BUTTON, Kind
from adventure.bot.chat.posts import note
from adventure.bot.chat.world_cache import WorldCache
from adventure.engines.toolkit.errors import nearest, shorten
from adventure.worlds.backends import GNOMISH, engine_of
from adventure.worlds.library import BundledGame
from adventure.worlds.storage.catalogue import WorldRecord

# How many of one person's finished games in threads are kept, for `> rematch`.
_KEPT_IN_THREADS = 3


def start(context: MessageContext, cache: WorldCache, command: ChatCommand) -> None:
    """`start`: the longest name that is known is the game, and the rest is for its host."""
    readings = game_and_rest(command["game"])
    for name, others in readings:
        if game := library.game_named(context, name):
            _start(context, cache, game, others)
            return
        if (world := context.catalogue.world_named(name)) and not world.bundled:
            break
    raise _no_such_game(context, [name for name, _ in readings])


def press_play(context: MessageContext, cache: WorldCache) -> None:
    """Start a game for whoever pressed its button."""
    name = context.message.text.removeprefix(PLAY_BUTTON)
    if not (game := library.game_named(context, name)):
        raise Refusal("*{name}* is no longer in the library.", name=shorten(name, LONGEST_NAME))
    _start(context, cache, game, "")


def _no_such_game(context: MessageContext, readings: list[str]) -> Refusal:
    if world := next(filter(None, map(context.catalogue.world_named, readings)), None):
        return Refusal(
            "*{name}* is not in the library. `adventure play {name}` plays that world itself{publish}.",
            name=world.name,
            publish=[]
            if world.bundled
            else note(", and a game master's `adventure publish {name}` lets anyone start a copy", name=world.name),
        )
    names, typed = library.game_names(context), shorten(readings[-1], LONGEST_NAME)
    if meant := next(filter(None, (nearest(name, names) for name in reversed(readings))), None):
        return Refusal(
            "There is no game called *{name}*. Did you mean `adventure start {meant}`?", name=typed, meant=meant
        )
    missing = note("There is no game called *{name}*.", name=typed) if typed else "Say which game."
    return Refusal("{missing} `adventure library` lists those that you can start.", missing=missing)


def _start(context: MessageContext, cache: WorldCache, game: Game, others: str) -> None:
    is_new_thread = _find_place(context, cache, game)
    if is_new_thread:
        context.reply("{who} has started *{name}*. Play it in this thread.", who=context.person, name=game.name)
    elif context.message.kind == Kind.CLICK:
        context.reply("{who} has started *{name}*.", who=context.person.name, name=game.name)
    if isinstance(game, BundledGame):
        sources = game.sources()
        world = _add_copy(context, cache, game, engine_of(sources) or GNOMISH)
        cache.host(context, world).start(sources, others)
        return
    # The original is taken up first, so that it is its game masters who are told if the copy cannot be built.
    original = library.playable(context, cache, game)
    copy = cache.host(context, _add_copy(context, cache, game, game.engine))
    if isinstance(original, MatchHost):
        copy.start(original.match.sources(), others)
    else:
        assert isinstance(original, AdventureHost) and isinstance(copy, AdventureHost)
        copy.start_copy(original.game)


def _find_place(context: MessageContext, cache: WorldCache, game: Game) -> bool:
    """Move the context to where the game can be played. Returns whether that is a thread that had no game before."""
    message, is_new_thread = context.message, False
    occupant = None if message.thread else _occupant(context, cache)
    place = "in this thread" if message.thread or context.here.thread else "here"
    if thread := message.thread or (occupant and not context.here.thread and message.id):
        is_new_thread = context.move_to_thread(thread)
        occupant = _occupant(context, cache)
        place = place if message.thread else "in that message's thread"
    if occupant:
        may_close = message.kind != Kind.CLICK and (context.has_started(occupant) or context.is_game_master(occupant))
        raise (QuietRefusal if message.unseen else Refusal)(
            "*{other}* is being played {place}. Send `adventure start {name}` to the channel as an ordinary message, "
            "and the game gets a thread of its own.{close}",
            other=occupant.name,
            place=place,
            name=game.name,
            close=note(" Or first close this one with `adventure delete game`.") if may_close else [],
        )
    if context.edited and context.edited != context.played:
        context.need_game_master(context.edited, "take over a channel that it uses")
    return is_new_thread


def _occupant(context: MessageContext, cache: WorldCache) -> WorldRecord | None:
    """The world that is played here, unless its game is over."""
    return context.played if context.played and not cache.is_over(context, context.played) else None


def _add_copy(context: MessageContext, cache: WorldCache, game: Game, engine: str) -> WorldRecord:
    """Store an empty world for the game, to be played here, and clear finished ones away."""
    spent = _finished_in_threads(context, cache)
    if old := context.played:
        context.transaction.update_world(old)
        if old not in spent and _is_plain_copy(context, old):
            spent.append(old)
    names = (f"{game.name[: LONGEST_NAME - len(f' {number}')]} {number}" for number in count(2))
    name = game.name
    while context.catalogue.world_named(name) not in (None, *spent):
        name = next(names)
    world = replace(new_world(context, name, engine, replacing=spent), bundled=game.name)
    for finished in spent:
        cache.evict(finished)
        context.transaction.delete_world(finished)
    # Errors and source go to game masters, so those of a published world's copy are its authors.
    first, *others = [context.person] if isinstance(game, BundledGame) else context.catalogue.game_masters(game)
    context.transaction.add_world(world, first)
    for master in others:
        context.transaction.add_game_master(world, master)
    context.set_here(plays=world.id)
    return world


def _is_plain_copy(context: MessageContext, world: WorldRecord) -> bool:
    """One that no one has changed or is editing is only the library's own game, so it need not be kept."""
    return bool(world.bundled) and not context.catalogue.command_channels(world)


def _finished_in_threads(context: MessageContext, cache: WorldCache) -> list[WorldRecord]:
    """The sender's, but for the latest few. No later game takes a thread's place, so they would pile up."""
    person = context.person.id
    has_room = len(context.catalogue.made_by(person)) < context.limits.worlds_per_person
    older = context.catalogue.unseated_copies_in_threads(person)[_KEPT_IN_THREADS if has_room else 0 :]
    return [world for world in older if _is_plain_copy(context, world) and cache.is_over(context, world)]
