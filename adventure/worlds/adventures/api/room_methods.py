"""The methods of a Room."""

from adventure.gnomish.checking.signatures import Library
from adventure.gnomish.running.blocks import Block
from adventure.gnomish.running.values import List
from adventure.worlds.adventures import origins
from adventure.worlds.adventures.actions.run_context import RunContext
from adventure.worlds.adventures.api import command_methods
from adventure.worlds.adventures.api.command_methods import STEPS_PER_THING, Names
from adventure.worlds.adventures.api.world_methods import execute
from adventure.worlds.adventures.model.objects import Noun, Response, Room
from adventure.worlds.adventures.model.words import key_of
from adventure.worlds.adventures.parsing.command_slots import check_name

library = Library()

library.inline("Room.id(): Int", "A.number", "Its number.")
library.inline("Room.getName(): String", "A.name", "Its name.")


@library.method("Room.getID(): String")
def get_id(room: Room) -> str:
    """Its key, or the digits of its number if it has none."""
    return str(room.number) if room.key is None else room.key


@library.method("Room.setName(name: String)")
def set_name(room: Room, name: str) -> None:
    """Renames it."""
    room.name = check_name(name, "a room")


@library.method("Room.setDescription(response: Response)")
def set_description(room: Room, response: Response) -> None:
    """What the players are told on entering, and by `look`."""
    command_methods.set_hook(room, "description", response)


@library.method("Room.edit()")
def edit(context: RunContext, room: Room) -> None:
    """Makes it this command channel's current Room."""
    context.editing = room.check_standing()


@library.method("Room.link(direction: Names, to: Room)", "Room.link(direction: Names, to: Room, guard: Block(Bool))")
def link(context: RunContext, room: Room, direction: Names, other: Room, guard: Block | None = None) -> None:
    """A one-way exit. A guard that gives false bars the way."""
    command_methods.link(context, room, direction, other, guard)


@library.method("Room.connect(direction: String, to: Room)")
def connect(context: RunContext, room: Room, direction: str, other: Room) -> None:
    """An exit, and one back in the opposite direction."""
    command_methods.connect(context, room, direction, other)


@library.method("Room.onEnter(response: Response)")
def on_enter(room: Room, response: Response) -> None:
    """Runs each time that the players come in, after the description."""
    command_methods.set_hook(room, "onEnter", response)


@library.method("Room.before(block: Block(Bool, String))")
def before(room: Room, block: Block) -> None:
    """Sees each line typed here first. True means that it has dealt with it."""
    command_methods.set_hook(room, "before", block)


@library.method("Room.command(name: Names, response: String|Block)")
def command(context: RunContext, room: Room, name: Names, response: Response) -> None:
    """A command for this room. Its name may have slots: "put {thing} on {place}"."""
    command_methods.define(context, room, name, response)


@library.method("Room.deleteCommand(name: Names): Bool")
def delete_command(context: RunContext, room: Room, name: Names) -> bool:
    """Deletes a command or an exit. False if there is none."""
    return command_methods.delete(context, room.commands, name)


@library.method("Room.executeCommand(line: String): Bool")
def execute_command(context: RunContext, depth: int, room: Room, line: str) -> bool:
    """Does a line as if it were typed in this room. False if it was not understood."""
    return execute(context, depth, room.check_standing(), line)


@library.method("Room.getCommands(): List(String)")
def get_commands(context: RunContext, room: Room) -> List:
    """Its commands, exits and nouns' verbs, in the order they were defined."""
    named = [(command.order, command.name) for command in room.commands.standing()]
    named += [(verb.order, f"{verb.name} {noun.name}") for noun in room.nouns for verb in noun.verbs.standing()]
    context.budget.spend(len(named) + len(room.nouns))
    return List([name for _, name in sorted(named)])


@library.method("Room.fallThroughCommand(response: Response|Block(Any, String))")
def fall_through_command(room: Room, response: Response) -> None:
    """This room's answer to a line that nothing else understands. A block may take the line."""
    command_methods.set_hook(room, "fallback", response)


@library.method("Room.noun(name: String): Noun")
def noun(context: RunContext, room: Room, name: str) -> Noun:
    """The noun of this name that was made here, wherever it is now, or that lies here. Makes one if there is none."""
    name = check_name(name, "a noun")
    context.budget.spend(STEPS_PER_THING + len(room.nouns))
    if found := room.check_standing().find_noun(name):
        return found
    made = Noun(name, origin=origins.being_run(context.interpreter))
    made.move(room)
    room.made_here[key_of(name)] = made
    return made


@library.method("Room.deleteNoun(name: String): Bool")
def delete_noun(context: RunContext, room: Room, name: str) -> bool:
    """False if there is none."""
    context.budget.spend(len(name) + len(room.nouns))
    if found := room.find_noun(name):
        found.move(None)
        room.made_here.pop(key_of(name), None)
    return found is not None


@library.method("Room.getNouns(): List(Noun)")
def get_nouns(context: RunContext, room: Room) -> List:
    """The nouns that are here."""
    context.budget.spend(len(room.nouns))
    return List(list(room.nouns))
