"""What the World's, a Room's and a Noun's methods share: giving them commands and hooks."""

from adventure.engines.toolkit.errors import GameError
from adventure.gnomish.blocks import Block
from adventure.gnomish.values import List
from adventure.worlds.adventures.model import Command, Commands, Noun, Response, Room, World
from adventure.worlds.adventures.phrases import SLOT
from adventure.worlds.adventures.slots import check_name, check_slots
from adventure.worlds.adventures.stage import Stage

# One name, or a list of aliases.
Names = str | List
# A row costs far more than a round of a loop, to make and to store.
STEPS_PER_THING = 50


def each_name(stage: Stage, names: Names, what: str) -> list[str]:
    every = [names] if isinstance(names, str) else names.items
    stage.budget.spend(STEPS_PER_THING * len(every))
    return [check_name(name, what) for name in every or [""]]


def _table(owner: World | Room | Noun) -> Commands:
    if isinstance(owner, Room):
        owner.check_standing()
    return owner.verbs if isinstance(owner, Noun) else owner.commands


def define(stage: Stage, owner: World | Room | Noun, names: Names, response: Response) -> None:
    role = "verb" if isinstance(owner, Noun) else "command"
    for name in each_name(stage, names, f"a {role}"):
        check_slots(name, response)
        _table(owner).add(Command(owner, role, response, name), stage.world.counters)


def delete(stage: Stage, commands: Commands, names: Names) -> bool:
    every = [names] if isinstance(names, str) else names.items
    stage.budget.spend(STEPS_PER_THING * len(every) + sum(map(len, every)))
    return sum(commands.delete(name) for name in every) > 0


def link(stage: Stage, room: Room, directions: Names, other: Room, guard: Block | None = None) -> None:
    for direction in each_name(stage, directions, "an exit"):
        if SLOT.search(direction):
            raise GameError("an exit's name cannot have a slot.")
        way = Command(room, "exit", guard, direction)
        way.leads_to = other.check_standing()
        _table(room).add(way, stage.world.counters)


def set_hook(owner: World | Room, role: str, response: Response) -> None:
    if isinstance(owner, Room):
        owner.check_standing()
    owner.touch()
    owner.hooks[role] = Command(owner, role, response)
