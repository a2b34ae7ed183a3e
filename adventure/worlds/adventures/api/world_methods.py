"""The methods of the World, and of a Player."""

from adventure.engines.toolkit.errors import GameError, LimitError, shorten
from adventure.engines.toolkit.wording import counted
from adventure.gnomish.checking.signatures import Library
from adventure.gnomish.running.blocks import Block, Script
from adventure.gnomish.running.printing import quoted
from adventure.gnomish.running.values import List, Some, option
from adventure.worlds.adventures import origins
from adventure.worlds.adventures.actions.run_context import RunContext
from adventure.worlds.adventures.actions.turn import Turn
from adventure.worlds.adventures.api import command_methods
from adventure.worlds.adventures.api.command_methods import STEPS_PER_THING, Names
from adventure.worlds.adventures.challenges import check_level
from adventure.worlds.adventures.model.objects import Challenge, Response, Room, Timer, World
from adventure.worlds.adventures.parsing.command_slots import check_name
from adventure.worlds.speech import To

library = Library()
library.values |= {"world", "player"}
library.inline("world(): World", "context.world", "The World. It needs no brackets.")


@library.method(
    "World.createRoom(): Room",
    "World.createRoom(name: String): Room",
    "World.createRoom(name: String, description: Response): Room",
)
def create_room(
    context: RunContext, world: World, name: str | None = None, description: Response | None = None
) -> Room:
    """Makes a room. The first one becomes the current Room."""
    context.budget.spend(STEPS_PER_THING)
    room = world.create_room(None if name is None else check_name(name, "a room"))
    room.origin = origins.being_run(context.interpreter)
    if description is not None:
        command_methods.set_hook(room, "description", description)
    context.editing = context.current_room
    return room


@library.method("World.defineRoom(key: String, name: String): Room")
def define_room(context: RunContext, world: World, key: str, name: str) -> Room:
    """Makes a room with a key, or renames the one that has it."""
    context.budget.spend(STEPS_PER_THING)
    room = world.atlas.by_key.get(key) or world.create_room(name, key)
    room.name = check_name(name, "a room")
    room.origin = room.origin or origins.being_run(context.interpreter)
    context.editing = context.current_room
    return room


@library.method("World.getRoom(which: Int|String): Option(Room)")
def get_room(world: World, which: int | str) -> Some | None:
    """The room with this id or key."""
    return option(world.atlas.find(which))


@library.method("World.getDefaultRoom(): Option(Room)")
def get_default_room(world: World) -> Some | None:
    """Where the players start: the room that was set, or else the oldest."""
    return option(world.default_room)


@library.method("World.getCurrentRoom(): Option(Room)")
def get_current_room(world: World) -> Some | None:
    """Where the players are."""
    return option(world.players_room)


@library.method("World.getRooms(): List(Room)")
def get_rooms(context: RunContext, world: World) -> List:
    """Every room, oldest first."""
    context.budget.spend(len(world.atlas.by_number))
    return List(list(world.atlas.by_number.values()))


@library.method("World.deleteRoom(which: Int|String|Room): Bool")
def delete_room(world: World, which: int | str | Room) -> bool:
    """Deletes a room, what is in it, and the exits to it. False if there is none."""
    if room := world.atlas.find(which):
        world.delete_room(room)
    return room is not None


@library.method("World.setDefaultRoomID(which: Int|String|Room): Bool")
def set_default_room(world: World, which: int | str | Room) -> bool:
    """Sets where the players start. False if there is no such room."""
    if room := world.atlas.find(which):
        world.chosen_default = room
    return room is not None


@library.method("World.setCurrentRoomID(which: Int|String|Room): Bool")
def set_current_room(context: RunContext, depth: int, world: World, which: int | str | Room) -> bool:
    """Like moveTo, but from a script it says nothing. False if there is no such room."""
    room = world.atlas.find(which)
    if room and context.in_script:
        world.party.room = room
    elif room:
        move_to(context, depth, world, room)
    return room is not None


@library.method("World.moveTo(room: Room)")
def move_to(context: RunContext, depth: int, world: World, room: Room) -> None:
    """Moves the players, who see the room as they enter."""
    with context.called_at(depth):
        context.enter(room)


@library.method("World.linkRooms(from: Int|String|Room, direction: Names, to: Int|String|Room)")
def link_rooms(
    context: RunContext, world: World, start: int | str | Room, direction: Names, end: int | str | Room
) -> None:
    """Makes a one-way exit between two rooms, given themselves or by key."""
    command_methods.link(context, _existing(world, start), direction, _existing(world, end))


def _existing(world: World, which: int | str | Room) -> Room:
    if isinstance(which, Room):
        return which
    if room := world.atlas.find(which):
        return room
    raise GameError(
        f"no room has the {f'id {which}' if isinstance(which, int) else f'key {quoted(shorten(which, 60))}'}."
    )


@library.method("World.defineCommand(name: Names, response: String|Block)")
def define_command(context: RunContext, world: World, name: Names, response: Response) -> None:
    """A command for every room. Its name may have slots: "shout {words}"."""
    command_methods.define(context, world, name, response)


@library.method("World.deleteCommand(name: Names): Bool")
def delete_command(context: RunContext, world: World, name: Names) -> bool:
    """False if there is none."""
    return command_methods.delete(context, world.commands, name)


@library.method("World.executeCommand(line: String): Bool")
def execute_command(context: RunContext, depth: int, world: World, line: str) -> bool:
    """Does a line as if it were typed where the players are. False if it was not understood."""
    return execute(context, depth, world.players_room, line)


def execute(context: RunContext, depth: int, room: Room | None, line: str) -> bool:
    """Do a line for a script. Returns whether it was understood."""
    context.budget.spend(STEPS_PER_THING + len(line))
    with context.called_at(depth):
        return Turn(context, room).execute(line.strip())


@library.method("World.getCommands(): List(String)")
def get_commands(context: RunContext, world: World) -> List:
    """The names of the World's commands, in the order they were defined."""
    context.budget.spend(len(world.commands.by_key))
    return List([command.name for command in world.commands.standing()])


@library.method("World.defineFallThroughCommand(response: Response|Block(Any, String))")
def define_fallback(world: World, response: Response) -> None:
    """The answer to a line that nothing else understands. A block may take the line."""
    command_methods.set_hook(world, "fallback", response)


@library.method("World.say(value: Printed)")
def say(context: RunContext, world: World, text: str) -> None:
    """Says it where the code was set off: the command channel, or the play channel."""
    context.say(text)


@library.method("World.announce(value: Printed)")
def announce(context: RunContext, world: World, text: str) -> None:
    """Says it in the play channel."""
    context.say(text, To.PLAYERS)


@library.method("World.whisper(value: Printed)")
def whisper(context: RunContext, world: World, text: str) -> None:
    """Says it to the acting player alone. With no player, it is `say`."""
    context.say(text, context.player or To.HERE)


@library.method("World.player(): Option(Player)")
def player(context: RunContext, world: World) -> Some | None:
    """Who typed the command, or set off the timer. None in a script."""
    return option(context.player)


@library.method("World.random(n: Int): Int")
def random(context: RunContext, world: World, count: int) -> int:
    """A number from 0 to n - 1."""
    if count < 1:
        raise GameError(f"`random` needs a number above 0, but is given {count}.")
    context.budget.spend(4)
    return context.dice().below(count)


@library.method("World.seedRandom(seed: Int)")
def seed_random(context: RunContext, world: World, seed: int) -> None:
    """Makes the random numbers that follow the same every time. `export` uses it."""
    context.dice().reseed(seed)


@library.method("World.after(seconds: Number, block: Block(Any))")
def after(context: RunContext, world: World, seconds: float, block: Block) -> None:
    """Runs the block once, when that time has passed."""
    if seconds < 1:
        raise LimitError("a timer must be a second long at least.")
    _set_timer(context, world.clock.timers, Timer(context.now + seconds, block, context.player))


@library.method("World.afterTurns(turns: Int, block: Block(Any))")
def after_turns(context: RunContext, world: World, turns: int, block: Block) -> None:
    """Runs the block once, when the players have taken that many more turns."""
    if turns < 1:
        raise GameError("a timer must be a turn long at least.")
    # The turn that sets it is counted when it ends, and is not one of those to wait for.
    _set_timer(
        context, world.clock.turn_timers, Timer(world.clock.turn + turns + context.in_turn, block, context.player)
    )


def _set_timer(context: RunContext, timers: list[Timer], timer: Timer) -> None:
    clock, most = context.world.clock, context.budget.limits.timers
    if len(clock.timers) + len(clock.turn_timers) >= most:
        raise LimitError(f"a world may have {most:,} timers at most.")
    timers.append(timer)


@library.method("World.startGame(game: String, level: String, block: Block(Any, Bool))")
def start_game(context: RunContext, script: Script, world: World, name: str, level: str, block: Block) -> None:
    """The acting player plays a board or card game against bots. Then the block is told whether they won."""
    game, level = context.challenges.find(name, script.author), check_level(level)
    if not context.player:
        raise GameError("`startGame` needs a player to set it off.", hint="Call it in a command or a verb.")
    if world.party.challenge:
        raise GameError("a match is under way, and there may be only one at a time.")
    context.match_opening = context.challenges.begin(game, level, context.player, context.dice().below(2**63))
    world.party.challenge = Challenge(context.player, block)


@library.method("World.finish(text: Printed)")
def finish(context: RunContext, world: World, text: str) -> None:
    """Ends the adventure with these words, and stops its timers and any match."""
    context.say(text, To.HERE_AND_PLAYERS)
    if world.score:
        context.say(f"You scored {counted(world.score.total, 'point')}.", To.HERE_AND_PLAYERS)
    world.party.finished = True
    if world.party.challenge:
        world.party.challenge = context.match_opening = None
        context.challenges.clear()


library.inline("Player.name(): String", "A.name", "The name that the workspace shows.")
library.inline("Player.id(): String", "A.id", "What tells them from anyone else.")
