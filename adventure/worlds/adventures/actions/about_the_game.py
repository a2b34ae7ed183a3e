"""Help, hints, the score and the story so far. None of these takes a turn."""

from collections import Counter

from adventure.engines.toolkit.wording import counted, listed
from adventure.gnomish.running.blocks import Block
from adventure.worlds.adventures.actions.attempts import Attempt
from adventure.worlds.adventures.actions.looking import inventory
from adventure.worlds.adventures.actions.scene import Handler, Scene
from adventure.worlds.adventures.model.wording import the
from adventure.worlds.adventures.model.words import words_of

HELP = """\
Type what you want to do, in plain words. Words in CAPITALS are things that you can use.
look (l), examine THING (x), search THING, read THING
take THING, take all, drop THING, put THING in THING, inventory (i)
open, unlock, switch on, wear or eat THING, use THING on THING
talk to PERSON, ask PERSON about TOPIC, give THING to PERSON
north (n), up (u) and so on, go to ROOM, exits, map
hint, score, who, recap (the story so far), again (g)
Other verbs may work too. "It" is the last thing named, and a full stop separates commands."""

_MOST_LISTED = 12


def _saying(text: str) -> Handler:
    return lambda scene, attempt: text


def _hint(scene: Scene, _: Attempt) -> str:
    for condition, text in scene.world.hints:
        if isinstance(condition.response, Block) and scene.context.run(condition.response):
            scene.context.respond(text)
            return ""
    return "There is no hint for this. Examine and search what you see, and try every exit."


def _score(scene: Scene, _: Attempt) -> str:
    score = scene.world.score
    if not score:
        return "You have no points yet."
    awards = [f"{award.points} for {reason}" for reason, award in score.awards.items()]
    return f"You have {counted(score.total, 'point')}: {_latest(awards, 2 * _MOST_LISTED)}."


def _who(scene: Scene, _: Attempt) -> str:
    points: Counter[str] = Counter()
    for award in scene.world.score.awards.values() if scene.world.score else ():
        points[award.player.id if award.player else ""] += award.points
    players = sorted(scene.world.memory.players, key=lambda player: -points[player.id])
    return "\n".join(f"{player.name}: {counted(points[player.id], 'point')}" for player in players) or "No one yet."


def _latest(items: list[str], most: int) -> str:
    return listed(items if len(items) <= most else [*items[-most:], f"{len(items) - most:,} more"])


def _recap(scene: Scene, _: Attempt) -> str:
    world = scene.world
    if not scene.room:
        return "This world has no rooms yet."
    lines = [f"You are in {scene.room}." if scene.sight.is_lit else "You are somewhere dark.", inventory(scene)]
    if others := [room.name for room in world.visited_rooms() if room is not scene.room]:
        lines.append(f"You have been to {_latest(others, _MOST_LISTED)}.")
    if world.score:
        lines.append(f"You have {counted(world.score.total, 'point')}, for {_latest(list(world.score.awards), 4)}.")
    if world.journal and world.journal.events:
        lines += ["Lately:", *(f"• {event}" for event in world.journal.events)]
    elif not world.score and not others:
        lines.append('Nothing has happened yet. "look" shows where you are.')
    scene.context.showed_room = True
    return "\n".join(lines)


def _map(scene: Scene, _: Attempt) -> str:
    scene.context.wants_map = scene.room is not None
    return "" if scene.room else "This world has no rooms yet."


def _pronouns(scene: Scene, _: Attempt) -> str:
    meanings = {word: scene.sight.fitting(words_of(word)) for word in ("it", "him", "her", "them")}
    known = [f'"{word}" is {the(nouns[0])}' for word, nouns in meanings.items() if len(nouns) == 1]
    return f"Here, {listed(known)}." if known else "You have not named anything that is here."


HANDLERS: dict[str, Handler] = {
    "help": _saying(HELP),
    "hint": _hint,
    "score": _score,
    "who": _who,
    "recap": _recap,
    "map": _map,
    "pronouns": _pronouns,
    "undo": _saying(
        'Everyone shares this game, so that is for a game master: "adventure undo" or "adventure restart".'
    ),
    "save": _saying('Every move is saved. Leave when you like, and type "recap" when you come back.'),
    "settings": _saying(
        'Rooms are always described in full, and the channel is the transcript. "help" lists commands.'
    ),
}
