"""When a timer, a clock or a bot's move fails. No one typed it, so no one would think to try it again."""

from adventure.bot.chat.context import MessageContext
from adventure.bot.chat.messages import Kind
from adventure.bot.chat.posts import Text, joined, note

# The pause doubles from a second, so this is after 15 seconds.
_FAILURES_TO_TELL = 5
_LONGEST_PAUSE_MINUTES = 5


def try_again_later(context: MessageContext, cause: Text) -> None:
    """Put off the world that a message from no one is for. Only its game masters are shown the *cause*."""
    world = context.catalogue.world_named(context.message.worlds[0])
    if not world:
        return
    pause = min(2**world.failures, _LONGEST_PAUSE_MINUTES * 60)
    # The next try's key is made from the version, so that has to move.
    context.transaction.update_world(
        world, version=world.version + 1, failures=world.failures + 1, retry_at=context.now + pause
    )
    if world.failures + 1 != _FAILURES_TO_TELL:
        return
    notice = note(
        "In *{name}*, I keep failing to {work}. Nothing is lost. I will try again at least every {minutes} minutes, "
        "and at once when the game changes. If it stays stuck, a game master can use `adventure undo` or "
        "`adventure restart`.",
        name=world.name,
        work="make the bot's move" if context.message.kind == Kind.THOUGHT else "run the timers and clocks",
        minutes=_LONGEST_PAUSE_MINUTES,
    )
    context.tell_builders(world, joined([notice, cause]))
    if (channel := context.play_channel(world)) and not context.last_post(channel):
        context.send(channel, notice, world)
