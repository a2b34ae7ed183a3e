"""Lines that are spoken to someone in the story, and not to the game."""

from dataclasses import replace
from functools import partial

from adventure.worlds.adventures.actions import people
from adventure.worlds.adventures.actions.attempts import Attempt, Refused
from adventure.worlds.adventures.actions.carry_out import carry_out
from adventure.worlds.adventures.actions.reader import Meaning, Reader, raising
from adventure.worlds.adventures.model.objects import Trait
from adventure.worlds.adventures.model.words import spelt, words_of
from adventure.worlds.adventures.parsing import chatter, not_understood, ways
from adventure.worlds.adventures.parsing.noun_phrases import Kind, Phrase, read_phrase
from adventure.worlds.adventures.parsing.topics import topic_for
from adventure.worlds.adventures.parsing.verbs import ACTIONS, is_verb


def addressee(reader: Reader, line: str) -> tuple[Phrase, str] | None:
    """The name and the rest of "butler, where were you?" or "sorry, Jeeves", even if he is not here."""
    line = chatter.without_noise(line).rstrip(" .!?")
    first, comma, rest = line.partition(",")
    start, _, last = line.rpartition(",")
    for name, said in [(first, rest), (last, start)] if comma else []:
        if 0 < len(name.split()) < 5 and (phrase := _person_called(reader, reader.plainest(name.strip()), said)):
            return phrase, said.strip()
    return None


def _person_called(reader: Reader, name: str, said: str) -> Phrase | None:
    phrase = read_phrase(reader.sight, spelt(words_of(name)))
    if len(phrase.nouns) == 1 and ACTIONS["ask"].suits(phrase.nouns[0]):
        return phrase if not phrase.is_loose or not reader.starts_with_verb(name) else None
    is_away = name.istitle() and not phrase.nouns and not is_verb(phrase.text.partition(" ")[0])
    is_a_name = is_away and not chatter.is_only_chatter(name) and not ways.is_direction(name)
    return phrase if is_a_name and _is_to_them(said) else None


def _is_to_them(text: str) -> bool:
    return any(word.text in ("you", "your", "you're", "yours") for word in words_of(text))


def addressed(reader: Reader, line: str) -> Meaning | None:
    """A line with a name and a comma at its start or its end."""
    if not (found := addressee(reader, line)):
        return None
    name, said = found
    if not name.nouns:
        absent = not_understood.about_phrase(reader.sight, replace(name, kind=Kind.MISSING))
        return Meaning(line, partial(raising, Refused(absent)))
    person, plainest = name.nouns[0], reader.plainest(said)
    if match := reader.authors(plainest):
        return Meaning(plainest, partial(reader.obey, match))
    request = reader.request(plainest)
    action = request.action.name if request and request.is_whole else ""
    if (
        request
        and action == "ask for"
        and said.casefold().startswith("have ")
        and request.other
        and request.other.nouns
    ):
        # "Budd, have a pie" is an offer.
        offer = replace(request, action=ACTIONS["give"], thing=request.other, other=name)
        return Meaning(plainest, partial(carry_out, reader.scene, offer))
    if request and action in ("give", "show") and request.thing:
        return Meaning(plainest, partial(carry_out, reader.scene, replace(request, other=request.other or name)))
    if request and action in ("accuse", "ask for", "thank", "goodbye", "talk to"):
        request = replace(request, thing=request.thing or name, lacks_thing=False)
        return Meaning(plainest, partial(carry_out, reader.scene, request))
    attempt = Attempt("ask", person, text=spelt(words_of(said))) if said else Attempt("talk to", person)
    return _speaking(reader, line, attempt)


def question_with_a_topic(reader: Reader, line: str) -> Meaning | None:
    """With someone here who knows, "who are the suspects?" is put to them."""
    present, text = people.listeners(reader.scene), spelt(words_of(chatter.without_noise(line)))
    is_a_proposal = reader.starts_with_verb(line) and not chatter.starts_a_question(line)
    if len(present) != 1 or not (
        chatter.asks_about_something(line) or (chatter.is_question(line) and not is_a_proposal)
    ):
        return None
    has_topic = topic_for(reader.sight, present[0], text)
    return _speaking(reader, line, Attempt("ask", present[0], text=text)) if has_topic else None


def said_to_someone(reader: Reader, line: str) -> Meaning | None:
    """What is no command, in the middle of a conversation or with "you" or a name in it, is said to the person."""
    present, words = people.listeners(reader.scene), words_of(chatter.without_noise(line))
    people_here = [noun for noun in reader.sight.nouns if Trait.PERSON in noun.traits]
    named = [noun for word in (*words[:1], *words[-1:]) for noun in reader.sight.fitting([word]) if noun in people_here]
    if len(present := named[:1] or present) != 1 or reader.fallback or chatter.is_only_chatter(line):
        return None
    person, text = present[0], spelt(words)
    is_talking = bool(named) or reader.scene.world.memory.it is person
    is_a_command = reader.starts_with_verb(line) and not chatter.starts_a_question(line)
    is_speech = _is_to_them(line) or (is_talking and (len(words) > 2 or topic_for(reader.sight, person, text)))
    if is_a_command or not is_speech or reader.sight.fitting(words):
        return None
    return _speaking(reader, line, Attempt("ask", person, text=text))


def _speaking(reader: Reader, line: str, attempt: Attempt) -> Meaning:
    def do() -> None:
        reader.scene.note(attempt.thing)
        reader.scene.perform(attempt)

    return Meaning(line, do, is_speech=True)
