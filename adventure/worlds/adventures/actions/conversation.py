"""Lines that are spoken to someone in the story, and not to the game."""

from dataclasses import replace
from functools import partial

from adventure.worlds.adventures.actions import people
from adventure.worlds.adventures.actions.attempts import Attempt, Refused
from adventure.worlds.adventures.actions.carry_out import carry_out
from adventure.worlds.adventures.actions.reader import Meaning, Reader, raising
from adventure.worlds.adventures.model.words import spelt, words_of
from adventure.worlds.adventures.parsing import chatter, not_understood, ways
from adventure.worlds.adventures.parsing.noun_phrases import Kind, Phrase, read_phrase
from adventure.worlds.adventures.parsing.topics import topic_for
from adventure.worlds.adventures.parsing.verbs import ACTIONS, is_verb


def addressee(reader: Reader, line: str) -> Phrase | None:
    """The butler of "butler, where were you?", even if he is not here."""
    name, comma, said = line.partition(",")
    if not comma or not 0 < len(name.split()) < 5:
        return None
    name = reader.plainest(name)
    phrase = read_phrase(reader.sight, spelt(words_of(name)))
    if len(phrase.nouns) == 1 and ACTIONS["ask"].suits(phrase.nouns[0]):
        return phrase if not phrase.is_loose or not reader.starts_with_verb(name) else None
    is_away = name.istitle() and not phrase.nouns and not is_verb(phrase.text.partition(" ")[0])
    is_a_name = is_away and not chatter.is_only_chatter(name) and not ways.is_direction(name)
    return phrase if is_a_name and {"you", "your"} & set(spelt(words_of(said)).split()) else None


def addressed(reader: Reader, line: str) -> Meaning | None:
    """A line that starts with a name and a comma."""
    if not (name := addressee(reader, line)):
        return None
    if not name.nouns:
        absent = not_understood.about_phrase(reader.sight, replace(name, kind=Kind.MISSING))
        return Meaning(line, partial(raising, Refused(absent)))
    person, said = name.nouns[0], spelt(words_of(chatter.without_noise(line.partition(",")[2])))
    plainest = reader.plainest(said)
    request = reader.request(plainest)
    if match := reader.authors(plainest):
        return Meaning(plainest, partial(reader.obey, match))
    if request and request.action.name in ("accuse", "ask for") and request.is_exact:
        whom = replace(request, thing=name) if request.action.name == "ask for" else request
        return Meaning(plainest, partial(carry_out, reader.scene, whom))
    is_greeting = not said or bool(request and request.action.name == "talk to")
    return _speaking(reader, line, Attempt("talk to", person) if is_greeting else Attempt("ask", person, text=said))


def question_for_someone(reader: Reader, line: str, plainest: str, needs_topic: bool) -> Meaning | None:
    """With someone to hear it, "where were you last night?" is put to them."""
    present, text = people.listeners(reader.scene), spelt(words_of(chatter.without_noise(line)))
    is_question = chatter.is_question(line)
    if len(present) != 1 or not text or (reader.starts_with_verb(plainest) and not chatter.starts_a_question(line)):
        return None
    is_talking = reader.scene.world.memory.it is present[0]
    has_topic = (is_question or is_talking) and topic_for(reader.sight, present[0], text)
    is_to_them = not reader.fallback and not {"you", "your"}.isdisjoint(text.split())
    if has_topic or (is_question and (is_to_them or (is_talking and not needs_topic))):
        return _speaking(reader, line, Attempt("ask", present[0], text=text))
    return None


def _speaking(reader: Reader, line: str, attempt: Attempt) -> Meaning:
    def do() -> None:
        reader.scene.note(attempt.thing)
        reader.scene.perform(attempt)

    return Meaning(line, do)
