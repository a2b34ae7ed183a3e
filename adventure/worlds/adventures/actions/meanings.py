"""What a line means: the ways of reading it, in the order in which they are tried. Nothing here changes the world."""

from collections.abc import Iterator

from adventure.worlds.adventures.actions import conversation, last_resorts, people
from adventure.worlds.adventures.actions.reader import Meaning, Reader
from adventure.worlds.adventures.model.words import words_of
from adventure.worlds.adventures.parsing import chatter


def meaning_of(reader: Reader, line: str) -> Meaning | None:
    """None if nothing understands it. Raises Ambiguous."""
    reader.sight.typed = frozenset(word.text for word in words_of(line))
    if found := reader.as_written(line):
        return found
    if not reader.is_forgiving:
        return None
    lines = list(dict.fromkeys([line, *reader.plainer(line)]))
    return next(filter(None, _readings(reader, line, lines)), None)


def _readings(reader: Reader, line: str, lines: list[str]) -> Iterator[Meaning | None]:
    if chatter.asks_about_something(line) and reader.scene.world.memory.it in people.listeners(reader.scene):
        yield conversation.question_with_a_topic(reader, line)
    yield next(filter(None, (last_resorts.going_there(reader, text) for text in lines)), None)
    for text in lines:
        yield reader.as_written(text) if text != line else None
        # A form that takes any words would take an emoji for one.
        yield reader.standard(chatter.without_noise(text), is_exact=True)
    yield conversation.addressed(reader, line)
    yield conversation.question_with_a_topic(reader, line) if _is_idle(reader, lines[-1]) else None
    yield last_resorts.going_without_a_verb(reader, lines[-1])
    for text in reversed(lines):
        yield reader.authors_loosely(text)
        yield reader.standard(text, is_exact=False)
    yield conversation.question_with_a_topic(reader, line)
    if not reader.fallback:
        guess = last_resorts.best_guess(reader, line, lines[-1])
        # A look or a walk is the weakest guess, if there is someone who could answer.
        yield guess if guess and not guess.is_a_weak_guess else None
        yield conversation.said_to_someone(reader, line)
        yield guess


def _is_idle(reader: Reader, line: str) -> bool:
    """Does its standard reading, if it has one, name no noun?"""
    request = reader.request(line)
    return not request or not any(phrase.nouns or phrase.others for phrase in request.phrases)
