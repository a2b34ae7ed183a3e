"""A world's game masters."""

from adventure.bot.chat.command_syntax import ChatCommand
from adventure.bot.chat.context import MessageContext, Refusal
from adventure.bot.chat.world_cache import WorldCache


def add(context: MessageContext, cache: WorldCache, command: ChatCommand) -> None:
    """`add gm`: only a game master may."""
    world = context.world_here()
    context.need_game_master(world, "add another")
    masters = context.catalogue.game_masters(world)
    for person in context.message.mentioned:
        if person not in masters:
            context.transaction.add_game_master(world, person)
        context.reply("{person} is a game master of *{name}*.", person=person, name=world.name)


def remove(context: MessageContext, cache: WorldCache, command: ChatCommand) -> None:
    """`remove gm`. A world always keeps one."""
    world = context.world_here()
    context.need_game_master(world, "remove one")
    masters = context.catalogue.game_masters(world)
    for person in context.message.mentioned:
        if person not in masters:
            raise Refusal("{person} is not a game master of *{name}*.", person=person.name, name=world.name)
        if masters == [person]:
            raise Refusal(
                "{person} is the last game master of *{name}*. Add another first.", person=person.name, name=world.name
            )
        masters.remove(person)
        context.transaction.remove_game_master(world, person)
        context.reply("{person} is no longer a game master of *{name}*.", person=person.name, name=world.name)
