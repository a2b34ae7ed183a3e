"""What is tried when a line fits nothing as it stands, and what is said when that fails too."""

from functools import partial
from itertools import chain

from adventure.engines.toolkit.wording import listed
from adventure.worlds.adventures.actions.attempts import NotUnderstood, Refused
from adventure.worlds.adventures.actions.carry_out import carry_out
from adventure.worlds.adventures.actions.reader import Meaning, Reader
from adventure.worlds.adventures.model.objects import Trait
from adventure.worlds.adventures.model.words import spelt, words_of
from adventure.worlds.adventures.parsing import chatter, guesses, not_understood, slips, ways
from adventure.worlds.adventures.parsing.matching import Matcher
from adventure.worlds.adventures.parsing.noun_phrases import Kind, read_phrase
from adventure.worlds.adventures.parsing.requests import Request
from adventure.worlds.adventures.parsing.verbs import is_verb


def going_without_a_verb(reader: Reader, line: str) -> Meaning | None:
    """A line that only names a place, or a way to one."""
    has_verb = is_verb(first := spelt(words_of(line)[:1])) and not ways.is_direction(first)
    is_a_noun = bool(reader.sight.fitting(words_of(line)))
    texts = () if has_verb or is_a_noun else guesses.ways_of_going(line)
    for text in chain(texts, guesses.places_meant_by_there(line, reader.previous_line)):
        if (request := reader.request(text)) and (place := request.thing):
            is_a_way = ways.is_way(place.text) or any(Trait.DOOR in noun.traits for noun in place.nouns)
            is_here = place.kind == Kind.HERE and place.is_loose
            if place.route or is_here or (is_a_way and request.is_whole and place.text != line):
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
    within = guesses.commands_within(chatter.without_noise(plainest), reader.is_verb)
    request = reader.request(plainest)
    looks = () if request else guesses.looks_for_a_question(reader.sight, line)
    uses = () if request else guesses.uses_of_two_things(reader.sight, plainest)
    for text in chain(within, uses, looks):
        found = reader.as_written(text) or reader.standard(text, is_exact=False)
        guessed = reader.request(text)
        is_idle = guessed and not any(phrase.nouns or phrase.route for phrase in guessed.phrases)
        if found and (
            not is_idle
            or (reader.is_authors(text) and not ways.is_direction(text))
            or (guessed and _stands_alone(guessed))
        ):
            return found
    return None


def _stands_alone(request: Request) -> bool:
    """Is it whole with no noun, as "swim" is, and not just asking for one?"""
    needs_more = request.action.takes_place or request.action.suits_other or request.action.name in ("look", "talk to")
    return not (request.phrases or request.text or request.lacks_thing or needs_more)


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
