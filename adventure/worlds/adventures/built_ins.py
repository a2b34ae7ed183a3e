"""The commands that every adventure understands."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from adventure.engines.toolkit.wording import listed
from adventure.worlds.adventures import misses
from adventure.worlds.adventures.matching import Ambiguous, phrase_of
from adventure.worlds.adventures.misses import the
from adventure.worlds.adventures.model import Noun, Question
from adventure.worlds.adventures.phrases import Word, in_long_form, spelt, words_of

if TYPE_CHECKING:
    from adventure.worlds.adventures.playing import Action, Turn

HELP = """\
Type what you want to do. Words in CAPITALS are things that you can use.
look (l): see where you are
examine THING (x): look closely
take THING, take all, drop THING, inventory (i)
north (n), up (u) and so on: move; exits: the ways out
again (g): repeat the last command
Other verbs may work too. "It" is the last thing named, and a full stop separates commands."""


def find(turn: Turn, words: list[Word]) -> Action | None:
    """The built-in that the words ask for, if all the nouns that they name are in sight."""
    if spelt(words) in _ALONE:
        return partial(_ALONE[spelt(words)], turn)
    if not words[1:] or words[0].text not in _WITH_NOUN:
        return None
    verb, rest = words[0].text, words[1:]
    if verb == "examine" and phrase_of(rest) in ("room", "here") and not turn.sight.fitting(rest):
        return partial(_look, turn)
    likelier = turn.sight.likelier_for(verb)
    if noun := turn.sight.one(rest, likelier):
        return partial(_to_one, turn, verb, noun)
    if everything := re.fullmatch("(?:all|everything)(?: (?:but|except) (.+))?", spelt(rest)):
        spared = turn.sight.fitting(words_of(everything[1] or ""))
        nouns = [noun for noun in likelier if noun not in spared and (noun.portable or verb == "drop")]
        return partial(_to_each, turn, verb, nouns) if verb != "examine" else None
    phrases = [words_of(phrase) for phrase in _listed_phrases(turn, rest)]
    # Only if they are all nouns is it worth asking which is meant.
    if all(map(turn.sight.fitting, phrases)):
        several = [turn.sight.one(phrase, likelier) for phrase in phrases]
        return partial(_to_each, turn, verb, [noun for noun in dict.fromkeys(several) if noun])
    return None


def _listed_phrases(turn: Turn, words: list[Word]) -> list[str]:
    """The phrases of "lamp, key and rope". The commas are gone, so each ends where it stops naming anything."""
    phrases: list[str] = []
    for part in spelt(words[:40]).split(" and "):
        phrases.append("")
        for word in part.split():
            if turn.sight.fitting(words_of(phrases[-1])) and not turn.sight.fitting(words_of(f"{phrases[-1]} {word}")):
                phrases.append("")
            phrases[-1] += f" {word}"
    return phrases


def refuse(turn: Turn, line: str) -> bool:
    """Answer a built-in verb whose noun is missing or not in sight."""
    words = in_long_form(words_of(line))
    if not words or words[0].text not in _WITH_NOUN:
        return False
    if words[1:]:
        turn.stage.say(misses.not_in_sight(turn.sight, words[1:], words[0].text))
    else:
        turn.ask(Question(words[0].text, "", [], {}))
    return True


def _to_one(turn: Turn, verb: str, noun: Noun) -> bool:
    turn.note(noun)
    _WITH_NOUN[verb](turn, noun)
    return True


def _to_each(turn: Turn, verb: str, nouns: list[Noun]) -> bool:
    if not nouns:
        turn.stage.say("There is nothing here to take." if verb == "take" else "You are not carrying anything.")
    for noun in nouns:
        if noun in turn.sight.nouns and turn.stage.world.players_room is turn.room:
            # The author's own `take` for a noun holds here too.
            turn.sight.settled[phrase_of(words_of(noun.name))] = noun
            try:
                action = turn.authors_meaning(f"{verb} {noun.name}")
            except Ambiguous:
                # A command has read the noun's name as naming other things.
                action = None
            (action or partial(_to_one, turn, verb, noun))()
    return True


def _look(turn: Turn) -> bool:
    if turn.room:
        turn.stage.describe(turn.room)
    else:
        turn.stage.say("This world has no rooms yet.")
    return True


def _inventory(turn: Turn) -> bool:
    carried = [noun.name.upper() for noun in turn.stage.world.party.nouns]
    turn.stage.say(f"You are carrying: {listed(carried)}." if carried else "You are not carrying anything.")
    return True


def _exits(turn: Turn) -> bool:
    exits = [way.name for way in turn.room.exits()] if turn.room else []
    turn.stage.say(f"You can go {listed(exits, 'or')}." if exits else "There is no way out that you can see.")
    turn.stage.showed_room = True
    return True


def _help(turn: Turn) -> bool:
    turn.stage.say(HELP)
    return False


def _examine(turn: Turn, noun: Noun) -> None:
    if noun.description:
        turn.stage.respond(noun.description)
    else:
        turn.stage.say(f"You see nothing special about {the(noun)}.")


def _take(turn: Turn, noun: Noun) -> None:
    party = turn.stage.world.party
    if noun.place is party:
        turn.stage.say(f"You already have {the(noun)}.")
    elif not noun.portable:
        turn.stage.say(f"You can't take {the(noun)}.")
    else:
        noun.move(party)
        turn.stage.say(f"You take {the(noun)}.")


def _drop(turn: Turn, noun: Noun) -> None:
    if noun.place is turn.stage.world.party:
        noun.move(turn.room)
        turn.stage.say(f"You drop {the(noun)}.")
    else:
        turn.stage.say(f"You are not carrying {the(noun)}.")


_ALONE: dict[str, Callable[[Turn], bool]] = {"look": _look, "inventory": _inventory, "exits": _exits, "help": _help}
_WITH_NOUN: dict[str, Callable[[Turn, Noun], None]] = {"examine": _examine, "take": _take, "drop": _drop}
