"""What is tried when a line fits nothing as it stands, and what is said when that fails too."""

import re
from functools import partial
from itertools import chain

from adventure.engines.toolkit.wording import listed
from adventure.worlds.adventures.actions.attempts import NotUnderstood, Refused
from adventure.worlds.adventures.actions.carry_out import carry_out
from adventure.worlds.adventures.actions.reader import Meaning, Reader
from adventure.worlds.adventures.model.objects import Trait
from adventure.worlds.adventures.model.words import spelt, word_set, words_of
from adventure.worlds.adventures.parsing import chatter, guesses, not_understood, slips, ways
from adventure.worlds.adventures.parsing.matching import Matcher
from adventure.worlds.adventures.parsing.noun_phrases import Kind, read_phrase
from adventure.worlds.adventures.parsing.verbs import is_verb

_ENOUGH_ALONE = word_set("swim jump sing pray kneel sleep hide shout listen wait dig")


def going_without_a_verb(reader: Reader, line: str) -> Meaning | None:
    """A line that only names a place, or a way to one."""
    has_verb = is_verb(first := spelt(words_of(line)[:1])) and not ways.is_direction(first)
    if has_verb or reader.sight.fitting(words_of(line)):
        return None
    texts = list(guesses.ways_of_going(line))
    mended = (cure for text in texts[-1:] if len(texts) > 1 for cure in slips.cures(reader.sight, text))
    for text in chain(texts, mended):
        if (request := reader.request(text)) and (place := request.thing):
            is_a_way = ways.is_way(place.text) or any(Trait.DOOR in noun.traits for noun in place.nouns)
            is_led_to = (is_a_way and request.is_whole and place.text != line) or (place.nouns and " to " in f" {line}")
            if place.route or is_led_to or (place.kind == Kind.HERE and place.is_loose):
                return Meaning(text, partial(carry_out, reader.scene, request))
    return None


def going_there(reader: Reader, line: str) -> Meaning | None:
    """ "Go there", to a place that the line before it named."""
    for text in guesses.places_meant_by_there(line, reader.previous_line):
        request = reader.request(text)
        place = request.thing if request else None
        is_described = place and place.nouns and ways.ways_described(reader.sight, place.text)
        if request and place and (place.route or is_described or place.kind == Kind.HERE):
            return Meaning(text, partial(carry_out, reader.scene, request))
    return None


def best_guess(reader: Reader, line: str, plainest: str) -> Meaning | None:
    """The one cure for a slip, or else a command that the line seems to stand for. It is shown as it is run."""
    if len(cures := _cures(reader, plainest)) == 1:
        return Meaning(cures[0].line, partial(_run_shown, reader, cures[0]))
    numbers = [word.text for word in words_of(plainest) if word.text.isdecimal()]
    if len(numbers) == 1 and (match := reader.scene.synonyms.for_number(numbers[0])):
        return Meaning(plainest, partial(reader.obey, match))
    guess = _guess(reader, line, plainest)
    return Meaning(guess.line, partial(_run_shown, reader, guess), is_a_guess=True) if guess else None


def _guess(reader: Reader, line: str, plainest: str) -> Meaning | None:
    sight, trimmed = reader.sight, reader.trimmed(line)
    has_verb = reader.starts_with_verb(line)
    # "Can we cook the fish?" asks to do it, and not about the fish.
    is_question = chatter.is_question(line) and not re.match(r"(?i)(?:can|could|shall|should) (?:i|we)\b", line)
    for text in chain(
        guesses.commands_within(trimmed, reader.starts_with_verb),
        guesses.keywords_of(sight, trimmed, reader.is_verb),
        () if has_verb else guesses.uses_of_two_things(sight, trimmed),
        () if has_verb else guesses.looks_for_a_question(sight, trimmed + "?" * is_question),
    ):
        request = reader.request(text)
        has_substance = request and any(phrase.nouns or phrase.route for phrase in request.phrases)
        if reader.is_authors(text) and not ways.is_direction(text):
            return reader.as_written(text)
        if has_substance and (found := reader.as_written(text) or reader.standard(text, is_exact=False)):
            return found
        if not request and " " in text and (found := reader.authors_loosely(text)):
            return found
    return _verb_alone(reader, spelt(words_of(plainest)[:1])) or _room_named(reader, trimmed)


def _room_named(reader: Reader, line: str) -> Meaning | None:
    request = reader.request(line)
    if request and request.action.name not in ("go", "find", "enter") and reader.starts_with_verb(line):
        return None
    for text in guesses.rooms_named(line):
        place = reader.request(text)
        room = place.thing.route[-1].leads_to if place and place.thing and place.thing.route else None
        if room and ways.is_called(room, text.removeprefix("go to ")):
            return reader.standard(f"go to {room.name}", is_exact=True)
    return None


def _verb_alone(reader: Reader, verb: str) -> Meaning | None:
    """As for "swim home", or for "row out to sea" where only the boat can be rowed."""
    if verb in _ENOUGH_ALONE:
        return reader.as_written(verb) or reader.standard(verb, is_exact=True)
    owners = {owner for _, owner, roles in reader.scene.synonyms.by_first_word(verb) if owner and len(roles) == 1}
    return reader.as_written(f"{verb} {owners.pop().name}") if len(owners) == 1 and not is_verb(verb) else None


def _cures(reader: Reader, line: str) -> list[Meaning]:
    found = (
        reader.as_written(cured) or reader.standard(cured, is_exact=True) for cured in slips.cures(reader.sight, line)
    )
    return [meaning for meaning in found if meaning]


def _run_shown(reader: Reader, guess: Meaning) -> None:
    reader.scene.context.say(f"({guess.line})")
    guess.do()


def refuse(reader: Reader, line: str) -> None:
    """Answer a line that has no meaning. Raises Refused, unless the author's command takes it after all."""
    plainest = reader.plainest(line)
    if chatter.is_only_chatter(line):
        raise Refused('Type what you want to do next. "help" lists what you can type.')
    if len(cures := _cures(reader, plainest)) > 1:
        choices = listed([f'"{cure.line}"' for cure in cures], "or")
        raise NotUnderstood(f"{not_understood.DEFAULT_FALLBACK} Did you mean {choices}?")
    mended = slips.cures(reader.sight, plainest)
    if request := reader.request(plainest) or (reader.request(mended[0]) if len(mended) == 1 else None):
        carry_out(reader.scene, request)
        return
    matcher = Matcher(reader.sight, plainest, reader.scene.context.budget)
    if not matcher.match() and matcher.unseen:
        raise NotUnderstood(not_understood.about_phrase(reader.sight, read_phrase(reader.sight, spelt(matcher.unseen))))
    has_verb = reader.scene.synonyms.has_verb(spelt(words_of(plainest)[:1]))
    raise NotUnderstood(not_understood.about_line(reader.sight, plainest, has_verb))
