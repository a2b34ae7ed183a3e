"""A world's game masters."""

from adventure.bot.grammar import Command
from adventure.bot.lodging import Lodging
from adventure.bot.visit import Refusal, Visit


def add(visit: Visit, lodging: Lodging, command: Command) -> None:
    world = visit.world_here()
    visit.need_game_master(world, "add another")
    masters = visit.catalogue.game_masters(world)
    for person in visit.message.mentioned:
        if person not in masters:
            visit.edits.add_game_master(world, person)
        visit.reply("{person} is a game master of *{name}*.", person=person, name=world.name)


def remove(visit: Visit, lodging: Lodging, command: Command) -> None:
    world = visit.world_here()
    visit.need_game_master(world, "remove one")
    masters = visit.catalogue.game_masters(world)
    for person in visit.message.mentioned:
        if person not in masters:
            raise Refusal("{person} is not a game master of *{name}*.", person=person.name, name=world.name)
        if masters == [person]:
            raise Refusal(
                "{person} is the last game master of *{name}*. Add another first.", person=person.name, name=world.name
            )
        masters.remove(person)
        visit.edits.remove_game_master(world, person)
        visit.reply("{person} is no longer a game master of *{name}*.", person=person.name, name=world.name)
