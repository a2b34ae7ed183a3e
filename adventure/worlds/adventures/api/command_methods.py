"""What the World's, a Room's and a Noun's methods share: giving them commands and hooks."""

from adventure.engines.toolkit.errors import GameError, shorten
from adventure.gnomish.running.blocks import Block
from adventure.gnomish.running.values import List
from adventure.worlds.adventures.actions.run_context import RunContext
from adventure.worlds.adventures.model.objects import Command, Commands, Noun, Response, Room, World
from adventure.worlds.adventures.model.words import SLOT
from adventure.worlds.adventures.parsing.command_slots import check_name, check_slots
from adventure.worlds.adventures.parsing.phrases import opposite

# One name, or a list of aliases.
Names = str | List
# A row costs far more than a round of a loop, to make and to store.
STEPS_PER_THING = 50


def each_name(context: RunContext, names: Names, what: str) -> list[str]:
    """One name or several, each checked and paid for."""
    every = [names] if isinstance(names, str) else names.items
    context.budget.spend(STEPS_PER_THING * len(every))
    return [check_name(name, what) for name in every or [""]]


def _table(owner: World | Room | Noun) -> Commands:
    if isinstance(owner, Room):
        owner.check_standing()
    return owner.verbs if isinstance(owner, Noun) else owner.commands


def define(context: RunContext, owner: World | Room | Noun, names: Names, response: Response) -> None:
    """Give a room or the World a command, or a noun a verb, under each of its names."""
    role = "verb" if isinstance(owner, Noun) else "command"
    for name in each_name(context, names, f"a {role}"):
        check_slots(name, response)
        _table(owner).add(Command(owner, role, name, response=response), context.world.counters)


def delete(context: RunContext, commands: Commands, names: Names) -> bool:
    """Returns whether any of the names was there."""
    every = [names] if isinstance(names, str) else names.items
    context.budget.spend(STEPS_PER_THING * len(every) + sum(map(len, every)))
    return sum(commands.delete(name) for name in every) > 0


def link(
    context: RunContext,
    room: Room,
    directions: Names,
    other: Room,
    guard: Block | None = None,
    door: Noun | None = None,
) -> None:
    """Make a one-way exit, under each of its names."""
    for direction in each_name(context, directions, "an exit"):
        if SLOT.search(direction):
            raise GameError("an exit's name cannot have a slot.")
        way = Command(room, "exit", direction, response=guard, leads_to=other.check_standing(), door=door)
        _table(room).add(way, context.world.counters)


def connect(context: RunContext, room: Room, direction: str, other: Room, door: Noun | None = None) -> None:
    """Make an exit, and one back in the opposite direction."""
    back = opposite(direction)
    if not back:
        raise GameError(f'"{shorten(direction, 40)}" has no known opposite.', hint="Use `link`, once for each way.")
    link(context, room, direction, other, door=door)
    link(context, other, back, room, door=door)


def set_hook(owner: World | Room | Noun, role: str, response: Response) -> None:
    """Set a description, a fallback or the like, in place of any earlier one."""
    if isinstance(owner, Room):
        owner.check_standing()
    owner.hooks[role] = Command(owner, role, response=response)
