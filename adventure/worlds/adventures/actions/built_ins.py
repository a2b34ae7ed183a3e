"""The commands that every adventure understands."""

import re
from collections.abc import Callable
from functools import partial

from adventure.engines.toolkit.wording import listed
from adventure.worlds.adventures.actions.scene import Scene
from adventure.worlds.adventures.model.objects import Noun, Question
from adventure.worlds.adventures.model.words import Word, spelt, words_of
from adventure.worlds.adventures.parsing import not_understood
from adventure.worlds.adventures.parsing.not_understood import the
from adventure.worlds.adventures.parsing.phrases import in_long_form
from adventure.worlds.adventures.parsing.sight import Ambiguous, phrase_of

# Does what a line asks, and says whether that took a turn.
Action = Callable[[], bool]
# Finds the author's own command for a line, if there is one.
AuthorsMeaning = Callable[[str], Action | None]

HELP = """\
Type what you want to do. Words in CAPITALS are things that you can use.
look (l): see where you are
examine THING (x): look closely
take THING, take all, drop THING, inventory (i)
north (n), up (u) and so on: move; exits: the ways out
again (g): repeat the last command
Other verbs may work too. "It" is the last thing named, and a full stop separates commands."""


def find(scene: Scene, words: list[Word], authors_meaning: AuthorsMeaning) -> Action | None:
    """The built-in that the words ask for, if all the nouns that they name are in sight."""
    if spelt(words) in _ALONE:
        return partial(_ALONE[spelt(words)], scene)
    if len(words) <= 1 or words[0].text not in _WITH_NOUN:
        return None
    verb, rest = words[0].text, words[1:]
    if verb == "examine" and phrase_of(rest) in ("room", "here") and not scene.sight.fitting(rest):
        return partial(_look, scene)
    likelier = scene.sight.likelier_for(verb)
    if noun := scene.sight.one(rest, likelier):
        return partial(_to_one, scene, verb, noun)
    if everything := re.fullmatch("(?:all|everything)(?: (?:but|except) (.+))?", spelt(rest)):
        spared = scene.sight.fitting(words_of(everything[1] or ""))
        nouns = [noun for noun in likelier if noun not in spared and (noun.portable or verb == "drop")]
        return partial(_to_each, scene, authors_meaning, verb, nouns) if verb != "examine" else None
    phrases = [words_of(phrase) for phrase in _listed_phrases(scene, rest)]
    # Only if they are all nouns is it worth asking which is meant.
    if all(map(scene.sight.fitting, phrases)):
        several = [scene.sight.one(phrase, likelier) for phrase in phrases]
        return partial(_to_each, scene, authors_meaning, verb, [noun for noun in dict.fromkeys(several) if noun])
    return None


def _listed_phrases(scene: Scene, words: list[Word]) -> list[str]:
    """The phrases of "lamp, key and rope". The commas are gone, so each ends where it stops naming anything."""
    phrases: list[str] = []
    for part in spelt(words[:40]).split(" and "):
        phrases.append("")
        for word in part.split():
            if scene.sight.fitting(words_of(phrases[-1])) and not scene.sight.fitting(
                words_of(f"{phrases[-1]} {word}")
            ):
                phrases.append("")
            phrases[-1] += f" {word}"
    return phrases


def refuse(scene: Scene, line: str) -> bool:
    """Answer a built-in verb whose noun is missing or not in sight."""
    words = in_long_form(words_of(line))
    if not words or words[0].text not in _WITH_NOUN:
        return False
    if len(words) > 1:
        scene.context.say(not_understood.not_in_sight(scene.sight, words[1:], words[0].text))
    else:
        scene.ask(Question(words[0].text, "", [], {}))
    return True


def _to_one(scene: Scene, verb: str, noun: Noun) -> bool:
    scene.note(noun)
    _WITH_NOUN[verb](scene, noun)
    return True


def _to_each(scene: Scene, authors_meaning: AuthorsMeaning, verb: str, nouns: list[Noun]) -> bool:
    if not nouns:
        scene.context.say("There is nothing here to take." if verb == "take" else "You are not carrying anything.")
    for noun in nouns:
        if noun in scene.sight.nouns and scene.context.world.players_room is scene.room:
            # The author's own `take` for a noun holds here too.
            scene.sight.settled[phrase_of(words_of(noun.name))] = noun
            try:
                action = authors_meaning(f"{verb} {noun.name}")
            except Ambiguous:
                # A command has read the noun's name as naming other things.
                action = None
            (action or partial(_to_one, scene, verb, noun))()
    return True


def _look(scene: Scene) -> bool:
    if scene.room:
        scene.context.describe(scene.room)
    else:
        scene.context.say("This world has no rooms yet.")
    return True


def _inventory(scene: Scene) -> bool:
    carried = [noun.name.upper() for noun in scene.context.world.party.nouns]
    scene.context.say(f"You are carrying: {listed(carried)}." if carried else "You are not carrying anything.")
    return True


def _exits(scene: Scene) -> bool:
    exits = [way.name for way in scene.room.exits()] if scene.room else []
    scene.context.say(f"You can go {listed(exits, 'or')}." if exits else "There is no way out that you can see.")
    scene.context.showed_room = True
    return True


def _help(scene: Scene) -> bool:
    scene.context.say(HELP)
    return False


def _examine(scene: Scene, noun: Noun) -> None:
    if noun.description:
        scene.context.respond(noun.description)
    else:
        scene.context.say(f"You see nothing special about {the(noun)}.")


def _take(scene: Scene, noun: Noun) -> None:
    party = scene.context.world.party
    if noun.place is party:
        scene.context.say(f"You already have {the(noun)}.")
    elif not noun.portable:
        scene.context.say(f"You can't take {the(noun)}.")
    else:
        noun.move(party)
        scene.context.say(f"You take {the(noun)}.")


def _drop(scene: Scene, noun: Noun) -> None:
    if noun.place is scene.context.world.party:
        noun.move(scene.room)
        scene.context.say(f"You drop {the(noun)}.")
    else:
        scene.context.say(f"You are not carrying {the(noun)}.")


_ALONE: dict[str, Callable[[Scene], bool]] = {"look": _look, "inventory": _inventory, "exits": _exits, "help": _help}
_WITH_NOUN: dict[str, Callable[[Scene, Noun], None]] = {"examine": _examine, "take": _take, "drop": _drop}
