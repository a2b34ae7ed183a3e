"""Reading a line as a standard action: which form it fits best, and what the words in each slot name."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from adventure.engines.toolkit.budget import Budget
from adventure.worlds.adventures.model.objects import Trait
from adventure.worlds.adventures.model.words import bare, spelt, without_articles, words_of
from adventure.worlds.adventures.parsing import ways
from adventure.worlds.adventures.parsing.chatter import starts_a_question
from adventure.worlds.adventures.parsing.noun_phrases import Kind, Phrase, read_phrase
from adventure.worlds.adventures.parsing.phrases import PREPOSITIONS, direction_of, in_long_form
from adventure.worlds.adventures.parsing.sight import Sight
from adventure.worlds.adventures.parsing.verbs import (
    ACTIONS,
    OTHER,
    SLOTS,
    TEXT,
    THING,
    Action,
    Form,
    forms_of,
    words_in,
)

BASIC_VERBS = ("examine", "take", "drop")
_BASIC_ALONE = ("look", "inventory", "exits", "help")
_MOST_WORDS = 40
# With these, a particle changes the meaning, so one that fits no form is not just passed over.
_PARTICULAR = frozenset({"take", "get", "put", "go", "turn", "switch", "set", "give", "come", "pick"})


@dataclass
class Request:
    action: Action
    # The form's own words, as they were typed.
    verb: str
    thing: Phrase | None = None
    other: Phrase | None = None
    text: str = ""
    # The form has a THING, and the line ended before it.
    lacks_thing: bool = False
    # It is in one of the forms that worlds knew before they had traits.
    is_basic: bool = False

    @property
    def phrases(self) -> list[Phrase]:
        return [phrase for phrase in (self.thing, self.other) if phrase]

    @property
    def is_whole(self) -> bool:
        """Does every phrase name something?"""
        return all(map(_names_something, self.phrases))

    @property
    def is_exact(self) -> bool:
        parts = (part for phrase in self.phrases for part in (phrase, *phrase.others))
        return not any(part.is_loose or part.kind in (Kind.SCENERY, Kind.MISSING) for part in parts)


def _names_something(phrase: Phrase) -> bool:
    return any(map(_names_something, phrase.others)) if phrase.others else phrase.kind != Kind.MISSING


def fillings(form: Form, words: Sequence[str]) -> Iterator[dict[str, str]]:
    """Each way in which the words fit a form: the words that go in each slot."""
    if not form or not words:
        if not form and not words:
            yield {}
    elif form[0] not in SLOTS:
        if form[0] == words[0]:
            yield from fillings(form[1:], words[1:])
    else:
        for length in range(1, len(words) + 1) if len(form) > 1 else [len(words)]:
            for rest in fillings(form[1:], words[length:]):
                yield {form[0]: " ".join(words[:length]), **rest}


def basic_request(sight: Sight, line: str) -> Request | None:
    """The line as looking, taking or dropping, if it names nouns in sight and nothing else."""
    words = in_long_form(words_of(line))
    if spelt(words) in _BASIC_ALONE:
        return Request(ACTIONS[spelt(words)], spelt(words), is_basic=True)
    if len(words) < 2 or words[0].text not in BASIC_VERBS:
        return None
    verb, phrase = words[0].text, read_phrase(sight, spelt(words[1:]), may_be_several=True)
    if verb == "examine" and phrase.text in ("room", "here") and not phrase.nouns:
        return Request(ACTIONS["look"], "look", is_basic=True)
    if phrase.kind == Kind.ALL:
        _, *rest = phrase.text.split()
        is_basic = verb != "examine" and rest[:1] in ([], ["but"], ["except"]) and PREPOSITIONS.isdisjoint(rest)
    else:
        is_basic = all(part.nouns and not part.is_loose for part in phrase.others or [phrase])
    return Request(ACTIONS[verb], verb, phrase, is_basic=True) if is_basic else None


def read_request(sight: Sight, line: str, budget: Budget) -> Request | None:
    """The best reading, even if a phrase in it names nothing. None if no form fits."""
    words = [word.text for word in without_articles(words_of(line))][:_MOST_WORDS]
    if not words:
        return None
    if ways.is_direction(" ".join(words)):
        words = ["go", direction_of(" ".join(words))]
    reader = _Reader(sight, budget)
    readings = list(reader.readings(words))
    if not any(reading.is_whole for _, reading in readings) and words[0] not in _PARTICULAR:
        # "push down on the lever", "search all over the desk".
        start = next((at for at, word in enumerate(words) if at and word not in (*PREPOSITIONS, "all", "around")), 1)
        readings += [pair for pair in reader.readings([words[0], *words[start:]]) if pair[1].is_whole]
    best = max(readings, key=lambda pair: pair[0], default=(0, None))[1]
    if best and best.thing and best.action.name in ("go", "climb", "enter") and _is_only_the_way(best.thing):
        named = {
            way
            for word in (*words[1:3], words[-1])
            if word != "back" and ways.is_direction(word) and (way := ways.way_in_direction(sight, word))
        }
        if len(named) == 1:
            best.thing = Phrase(best.thing.text, Kind.PLACE, route=list(named))
        elif not named and (slope := {"up", "down"}.intersection(words[1:3])) and _is_climbed(best.thing):
            best.thing = Phrase(slope.pop(), Kind.PLACE)
    return best


def _is_climbed(phrase: Phrase) -> bool:
    return any(word in phrase.text for word in ("stair", "steps", "ladder"))


def _is_only_the_way(phrase: Phrase) -> bool:
    """In "go up the stairs" and "follow the path east", the direction says it all."""
    is_plain = not any(noun.verbs.by_key or noun.hooks or ACTIONS["enter"].suits(noun) for noun in phrase.nouns)
    return (
        is_plain
        and phrase.kind != Kind.PLACE
        and (not phrase.nouns or ways.is_way(phrase.text) or "ladder" in phrase.text)
    )


class _Reader:
    def __init__(self, sight: Sight, budget: Budget) -> None:
        self.sight = sight
        self.budget = budget
        self._phrases: dict[tuple[str, bool, str], Phrase] = {}

    def readings(self, words: list[str]) -> Iterator[tuple[tuple[int, ...], Request]]:
        """Each with its merit."""
        present = set(words)
        for action, form in forms_of(words[0]):
            own = words_in(form)
            if not present.issuperset(own):
                continue
            if form == (*words, THING) or form == (words[0], THING, *words[1:]):
                request = Request(action, " ".join(words), lacks_thing=True)
                yield (0, 0, 0, 0, len(own), 0), request
            for filled in fillings(form, words):
                request = Request(action, " ".join(own), text=filled.get(TEXT, ""))
                if THING in filled:
                    place = action.name if action.takes_place else ""
                    request.thing = self._phrase(filled[THING], action.takes_several, place)
                if OTHER in filled:
                    request.other = self._phrase(filled[OTHER], False, "")
                if self._makes_sense(request, form):
                    yield _merit(request, form), request

    def _makes_sense(self, request: Request, form: Form) -> bool:
        """Two slots side by side, as in "give butler key", can be told apart only if the first names something."""
        for first, second in pairwise(form):
            phrase = request.thing if first == THING else request.other
            if first in (THING, OTHER) and second in SLOTS and phrase:
                is_named = phrase.nouns or ways.last_seen(self.sight, phrase.text)
                # "give mince pie" names one thing, and not two.
                is_one_name = request.thing and request.other and request.thing.nouns == request.other.nouns != []
                if phrase.others or not is_named or is_one_name:
                    return False
        if request.thing and request.thing.kind == Kind.SELF and request.action.name in ("tell", "take", "ask"):
            # "Tell me" and "take us" are not done to the players.
            return False
        if form == ("ask", TEXT):
            # In "ask the cook about supper", the cook is not here.
            is_a_question = starts_a_question(request.text) or request.text.startswith(("if ", "whether "))
            return is_a_question or request.text in ("about", "something")
        if request.action.name in ("push", "move") and request.text:
            return ways.is_direction(request.text.removeprefix("to "))
        return True

    def _phrase(self, text: str, may_be_several: bool, action: str) -> Phrase:
        key = text, may_be_several, action
        if key not in self._phrases:
            self.budget.spend((1 + len(self.sight.nouns)) * len(text.split()))
            phrase = read_phrase(self.sight, text, may_be_several)
            self._phrases[key] = (self._place(text, phrase, action) if action else None) or phrase
        return self._phrases[key]

    def _place(self, text: str, phrase: Phrase, action: str) -> Phrase | None:
        # "The cellar" is not the cellar key, if there is a cellar to go to.
        named = [noun for noun in phrase.nouns if text.split()[-1] in (bare(name)[-1] for name in noun.names)]
        if named and not phrase.is_loose and action not in ("go", "enter", "look in"):
            return None
        if way := ways.way_in_direction(self.sight, text):
            return Phrase(text, Kind.PLACE, route=[way])
        if ways.is_direction(text):
            return None if action == "examine" and text in ("in", "inside") else Phrase(text, Kind.PLACE)
        # A building that is scenery here is a room next door.
        things = [
            noun
            for noun in (phrase.nouns if phrase.is_loose else named)
            if noun.traits != [Trait.SCENERY] or noun.hooks or noun.verbs.by_key
        ]
        if phrase.kind in (Kind.SELF, Kind.ALL) or (things and action not in ("go", "enter", "exit", "climb")):
            return None
        is_a_name = any(text in (name.casefold() for name in noun.names) for noun in things)
        route = None if is_a_name else ways.route_to(self.sight, text, self.budget)
        if phrase.kind != Kind.HERE and action not in ("go", "enter") and route and route[-1].leads_to:
            route = route if ways.is_called(route[-1].leads_to, text) else None
        elif phrase.kind == Kind.HERE and not text.startswith("room with "):
            route = route if action == "go" and route and len(route) == 1 else None
        elif action == "go" and not phrase.nouns:
            # "The well" is the one that they have seen, before it is the Bottom of the Well.
            room, seen = route[-1].leads_to if route else None, ways.last_seen(self.sight, text)
            is_far = room and route and len(route) > 1 and not self.sight.world.has_visited(room)
            is_the_thing = (
                room and is_far and ways.is_called(room, text) and seen and bare(seen[0])[-1] == text.split()[-1]
            )
            if (is_the_thing or not route) and not (
                phrase.kind == Kind.SCENERY and ways.ways_described(self.sight, text)
            ):
                route = ways.route_to_thing(self.sight, text, self.budget) or route
        return Phrase(text, Kind.PLACE, route=route) if route else None


def _merit(request: Request, form: Form) -> tuple[int, ...]:
    """Phrases that name something count most, and then how much of the line the form itself accounts for."""
    phrases = request.phrases
    # "take key from the shelf" needs no shelf.
    needed = phrases[:1] if request.action is ACTIONS["take"] else phrases
    missing = int(not all(map(_names_something, needed)))
    is_sprawling = any(phrase.is_loose and not PREPOSITIONS.isdisjoint(phrase.text.split()) for phrase in phrases)
    is_for_anyone = bool(request.text) and not request.thing and len(words_in(form)) == 1
    suited = sum(any(map(request.action.suits, phrase.nouns)) for phrase in phrases[:1])
    loose = sum(phrase.is_loose or phrase.kind == Kind.SCENERY for phrase in phrases)
    return (
        -int(missing or is_sprawling),
        -int(is_for_anyone),
        len(words_in(form)),
        -missing,
        sum(map(_names_something, phrases)) - 2 * loose + suited - (1 if request.text else 0),
        -len(request.text),
    )
