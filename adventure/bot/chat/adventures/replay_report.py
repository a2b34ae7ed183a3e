"""The answer to `adventure replace`: what came out differently when the play was done again."""

from itertools import zip_longest
from typing import NamedTuple

from adventure.bot.chat.posts import Text, block, joined, note
from adventure.engines.toolkit.errors import shorten
from adventure.engines.toolkit.wording import counted, listed
from adventure.worlds.adventures.model.objects import World
from adventure.worlds.adventures.rebuilding import Change, Replayed, described

_LONGEST_QUOTE = 200
_MOST_NAMED = 5


class Standing(NamedTuple):
    """What the players would notice at once if it changed."""

    room: str
    carried: list[str]
    is_over: bool

    @staticmethod
    def of(world: World) -> "Standing":
        """As the world is now."""
        room = world.players_room
        return Standing(room.name if room else "", [noun.name for noun in world.party.nouns], world.party.finished)


def report(replayed: Replayed, before: Standing, after: Standing) -> Text:
    """Which reply was the first to change, and where the players stand."""
    if not replayed.commands:
        return note("There were no commands to play again.")
    played = note("Played {commands} again", commands=counted(replayed.commands - replayed.unplayed, "command"))
    lines = [played + (_changes(replayed.changes) if replayed.changes else note(", and no reply changed."))]
    if replayed.left_out:
        names = [described(move) for move in replayed.left_out[:_MOST_NAMED]]
        more = [f"{len(replayed.left_out) - len(names):,} more"] if len(replayed.left_out) > len(names) else []
        lines.append(
            note(
                "Left out, for doing nothing then and moving the players on now: {commands}.",
                commands=listed(names + more),
            )
        )
    if replayed.unplayed:
        lines.append(note("The adventure now ends {count} sooner.", count=counted(replayed.unplayed, "command")))
    for cause, error in replayed.faults[:1]:
        lines += [note("On the way, {cause} failed, and changed nothing.", cause=cause), block(error)]
    return joined([*lines, *_standing(before, after)])


def _changes(changes: list[Change]) -> Text:
    first, others = changes[0], len({change.number for change in changes}) - 1
    heading = note(
        ". The first reply that changed is to command {number}, {command}{others}.",
        number=first.number,
        command=described(first.before),
        others=f", and {others:,} more changed after it" if others else "",
    )
    pairs = zip_longest(first.before.reply.splitlines(), first.after.reply.splitlines(), fillvalue="")
    for old, new in pairs:
        if old != new:
            # In a long paragraph, start shortly before the difference.
            alike = next(at for at, (one, other) in enumerate(zip_longest(old, new)) if one != other)
            cut = max(alike - _LONGEST_QUOTE // 2, 0)
            old, new = (shorten("…" * bool(cut) + text[cut:], _LONGEST_QUOTE) or "(nothing)" for text in (old, new))
            return joined([heading, block(f"Before: {old}\nNow:    {new}")])
    return heading + note(" The difference is in a whisper, or far down the reply.")


def _standing(before: Standing, after: Standing) -> list[Text]:
    if not after.room:
        return []
    if before.room in ("", after.room):
        lines = [note("The players are still in {room}.", room=after.room)]
    else:
        lines = [note("The players were in {old}, and are now in {new}.", old=before.room, new=after.room)]
    if lost := [name for name in before.carried if name not in after.carried]:
        lines.append(note("They no longer carry: {things}.", things=shorten(listed(lost), _LONGEST_QUOTE)))
    if gained := [name for name in after.carried if name not in before.carried]:
        lines.append(note("They now also carry: {things}.", things=shorten(listed(gained), _LONGEST_QUOTE)))
    if before.is_over != after.is_over:
        lines.append(note("The adventure is now over." if after.is_over else "The adventure is no longer over."))
    return lines
