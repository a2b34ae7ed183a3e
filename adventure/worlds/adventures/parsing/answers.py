"""Whether a line answers the question that the parser has just asked."""

from adventure.worlds.adventures.model.objects import Question
from adventure.worlds.adventures.model.words import words_of
from adventure.worlds.adventures.parsing import chatter, ways
from adventure.worlds.adventures.parsing.noun_phrases import Kind, read_phrase
from adventure.worlds.adventures.parsing.phrases import PREPOSITIONS
from adventure.worlds.adventures.parsing.sight import Sight, nouns_called, phrase_of
from adventure.worlds.adventures.parsing.verbs import is_verb

_ORDINALS = ("first", "second", "third", "fourth", "fifth")


def completed(sight: Sight, question: Question, answer: str) -> str | None:
    """The line that was asked about, made whole. None if the answer is a new command."""
    for text in dict.fromkeys([answer, *chatter.plainer_lines(answer, is_verb)]):
        if whole := _which_noun(sight, question, text) if question.phrase else _missing_words(sight, question, text):
            return whole
    return None


def _missing_words(sight: Sight, question: Question, answer: str) -> str | None:
    words = words_of(answer)
    if len(words) > 1 and words[0].text in (*PREPOSITIONS, "about") and question.line.endswith(f" {words[0].text}"):
        del words[0]
    text = phrase_of(words)
    if not text:
        return None
    if text == "all" or sight.fitting(words):
        fits = True
    elif is_verb(words[0].text) or ways.is_direction(text):
        fits = False
    else:
        phrase = read_phrase(sight, text, may_be_several=True)
        is_place = question.line == "go" and ways.way_named(sight, words_of(f"go {text}")) is not None
        fits = phrase.kind != Kind.MISSING or is_place or question.line.endswith(" about")
    if not fits:
        return None
    sight.settled = dict(question.settled)
    return f"{question.line} {answer[words[0].start :]}"


def _which_noun(sight: Sight, question: Question, answer: str) -> str | None:
    phrase = phrase_of([word for word in words_of(answer) if word.text != "one"] or words_of(answer))
    if phrase in ("both", "all", "both of them", "all of them") and question.phrase in question.line.casefold():
        return question.line.casefold().replace(question.phrase, f"all {question.phrase}", 1).replace("the all", "all")
    chosen = nouns_called(phrase, question.choices)
    for position, noun in enumerate(question.choices):
        if phrase in (str(position + 1), *_ORDINALS[position : position + 1]):
            chosen = [noun]
    if not chosen:
        return None
    # An answer that still fits several leaves the phrase open, and it is asked again.
    sight.settled = question.settled | ({question.phrase: chosen[0]} if len(chosen) == 1 else {})
    return question.line
