"""The World's methods for a story: its score, its hints, and what happens every turn."""

from adventure.engines.toolkit.errors import GameError, LimitError
from adventure.engines.toolkit.wording import counted
from adventure.gnomish.checking.signatures import Library
from adventure.gnomish.running.blocks import Block
from adventure.gnomish.running.runtime import whole
from adventure.gnomish.running.values import List, Some, option
from adventure.worlds.adventures.actions.run_context import RunContext
from adventure.worlds.adventures.api.command_methods import STEPS_PER_THING
from adventure.worlds.adventures.model.objects import Command, Response, World
from adventure.worlds.adventures.model.records import Award, Score
from adventure.worlds.speech import To

library = Library(yields=True)


@library.method("World.award(points: Int, reason: String)")
def award(context: RunContext, world: World, points: int, reason: str) -> None:
    """Adds to the score and says so, once for each reason. The points count for the acting player."""
    if not reason.strip():
        raise GameError("an award needs a reason.", hint='For example: `award(5, "opening the chest")`.')
    world.score = score = world.score or Score()
    if reason not in score.awards:
        context.budget.spend(STEPS_PER_THING + len(score.awards))
        score.awards[reason] = Award(points, context.player)
        whole(score.total)
        context.say(f"({'-' if points < 0 else '+'}{counted(abs(points), 'point')} for {reason}.)", To.PLAYERS)


@library.method("World.getScore(): Int")
def get_score(context: RunContext, world: World) -> int:
    """All the points that have been awarded."""
    if not world.score:
        return 0
    context.budget.go_through(world.score.awards)
    return world.score.total


@library.method("World.hint(condition: Block(Bool), text: Response)")
def hint(context: RunContext, world: World, condition: Block, text: Response) -> None:
    """`> hint` gives the first hint whose condition is true."""
    context.budget.spend(STEPS_PER_THING)
    world.hints.append((Command(world, "hint", response=condition), Command(world, "hint", response=text)))


@library.method("World.everyTurn(block: Block(Any))")
def every_turn(context: RunContext, world: World, block: Block) -> None:
    """Runs after each turn. A line that is not understood, or is refused, is no turn."""
    most = context.budget.limits.timers
    if len(world.clock.every_turn) >= most:
        raise LimitError(f"a world may have {most:,} `everyTurn` blocks at most.")
    context.budget.spend(STEPS_PER_THING)
    world.clock.every_turn.append(Command(world, "everyTurn", response=block))


@library.method("World.getInventory(): List(Noun)")
def get_inventory(context: RunContext, world: World) -> List:
    """What the players hold and wear, without what is inside that."""
    context.budget.spend(len(world.party.nouns))
    return List(list(world.party.nouns))


@library.method("World.getEntered(): Option(Noun)")
def get_entered(world: World) -> Some | None:
    """What the players are sitting on or have got into."""
    return option(world.players_inside)
