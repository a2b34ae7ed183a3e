"""Last resorts for a line that fits nothing: other lines that it may stand for. The one that is run is shown."""

import re
from collections.abc import Callable, Iterator

from adventure.worlds.adventures.model.words import without_articles, word_set, words_of
from adventure.worlds.adventures.parsing.chatter import is_question
from adventure.worlds.adventures.parsing.sight import Sight

_MOST_WORDS = 14
_NEGATIONS = word_set("don't dont not never without won't shouldn't can't cannot didn't stop avoid")
_CLAUSE_STARTS = word_set("so since as before after while until when if unless which that though although but for to")
_LEAD_INS = word_set("on onward onwards off over back to into")
_THERE = re.compile(r"(?i)(?:go|head|walk|move|get)(?: (?:in|over|back|up|down))? (?:there|that way|in there)")


def ways_of_going(line: str) -> Iterator[str]:
    """As in "kitchen", "back to the hall" and "up the stairs", which have no verb."""
    words = [word.text for word in words_of(line)]
    if 0 < len(words) <= 6:
        yield f"go {line}"
        while len(words) > 1 and words[0] in _LEAD_INS:
            del words[0]
            yield f"go to {' '.join(words)}"


def places_meant_by_there(line: str, previous_line: str) -> Iterator[str]:
    """ "Go there" is for a place that the line before it named."""
    if _THERE.fullmatch(line):
        words = [word.text for word in without_articles(words_of(previous_line))][1:_MOST_WORDS]
        for length in (2, 1):
            yield from (f"go to {' '.join(words[at : at + length])}" for at in range(len(words) - length + 1))


def commands_within(line: str, is_verb: Callable[[str], bool]) -> Iterator[str]:
    """The line without the words before its verb, or without a clause at its end."""
    words = [word.text for word in words_of(line)]
    if len(words) > _MOST_WORDS or not _NEGATIONS.isdisjoint(words):
        return
    is_after_a_remark = not is_question(line) or "?" in line.rstrip("?")
    for start in range(len(words) - 1 if is_after_a_remark else 1):
        if is_verb(words[start]):
            ends = [end for end in range(len(words) - 1, start + 1, -1) if words[end] in _CLAUSE_STARTS]
            yield from (" ".join(words[start:end]) for end in ([len(words)] if start else []) + ends)
            # A later verb is more likely a noun, as in "paint the light".
            return


def looks_for_a_question(sight: Sight, line: str) -> Iterator[str]:
    """A question about a thing is best answered by a look at it."""
    if is_question(line):
        words = [word for word in words_of(line)[1:_MOST_WORDS] if len(word.text) > 2]
        if fitting := next(filter(None, (sight.fitting([word]) for word in words if word.text != "the")), None):
            yield f"examine {fitting[0].name}"
