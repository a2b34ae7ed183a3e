"""Where one command ends and the next begins."""

import re
from collections.abc import Callable
from itertools import pairwise, zip_longest
from typing import NamedTuple

from adventure.worlds.adventures.parsing.chatter import is_only_chatter

# A stop with no space after it ends a command only between letters, so that "3.5" stays whole.
_BREAK = re.compile(
    r"(?i)(?P<stop>(?:[.!?]++(?:\s|$)|;|(?<=[^\W\d])\.(?=[^\W\d]))(?:\s*+(?:and\s++)?then\s)?|,?\s(?:and\s++)?then\s)"
    r"|,(?:\s|$)(?:\s*+and\s)?|(?<!\bgo)(?<!\btry)(?<!\bcome)\s(?:and|&)\s"
)
_TWICE = re.compile(r"(?i)(.+) (?:twice|two times|x2|two (?:floors|flights|levels))")
_ERRAND = re.compile(
    r"(?i)\b(?:go (?:back )?(?:and )?(?:get|grab|take|pick|ask|talk|speak|show|give|read|check|look|have|open|accuse)"
    r"|bring|fetch|get .{1,40} from) "
)
_TITLE = re.compile(r"(?i)(?<!\w)(?:mr|mrs|ms|dr|st|prof|capt|col|sgt|lt|rev|sr|jr|mt)$")


class Part(NamedTuple):
    text: str
    # What stood before it, and whether that was a full stop or a "then", and not just a comma or an "and".
    joint: str
    starts_a_sentence: bool


def may_hold_several(line: str) -> bool:
    """A quick test, so that most lines need no splitting."""
    return bool(_BREAK.search(line.rstrip(".!? ")) or _TWICE.fullmatch(line) or is_an_errand(line))


def is_an_errand(line: str) -> bool:
    """Does it say to go and do something, as "go get the coat" and "bring the pie to Budd" do?"""
    return _ERRAND.search(line) is not None


def parts_of(line: str) -> list[Part]:
    """The line, cut wherever a command could end. The stop in "Mr. Finch" ends none."""
    parts, start, joint, is_stop = [], 0, "", True
    for found in _BREAK.finditer(line):
        if not (found[0][0] == "." and _TITLE.search(line[max(found.start() - 5, 0) : found.start()])):
            # A question mark stays, since it tells a question from a command.
            text = line[start : found.start() + (1 if found[0][0] == "?" else 0)]
            parts.append(Part(text.strip(), joint, is_stop))
            start, joint, is_stop = found.end(), found[0], bool(found["stop"])
    parts.append(Part(line[start:].strip(), joint, is_stop))
    return [part for part in parts if part.text]


def commands_among(
    parts: list[Part], is_meant: Callable[[str], bool], goes_on: Callable[[str, str], bool]
) -> list[str]:
    """Drop the chatter, and join again what *goes_on* says is only more of the command before it."""
    commands: list[str] = []
    for part, following in zip_longest(parts, parts[1:]):
        # "Wait, take the lamp" asks for no waiting, but "Wait. Wait." does.
        is_an_aside = following is not None and following.joint.strip() == ","
        if is_only_chatter(part.text) and (is_an_aside or not is_meant(part.text)):
            continue
        if commands and not part.starts_a_sentence and goes_on(commands[-1], part.text):
            commands[-1] += f"{part.joint}{part.text}"
        else:
            commands += [twice[1]] * 2 if (twice := _TWICE.fullmatch(part.text)) else [part.text]
    return commands


def with_shared_object(parts: list[Part], lacks_noun: Callable[[str], bool]) -> list[Part]:
    """In "unlock and open the door", the first verb has the second one's noun."""
    shared = list(parts)
    for at, (part, following) in enumerate(pairwise(parts)):
        if following.joint.strip() == "and" and " " in following.text and lacks_noun(part.text):
            shared[at] = part._replace(text=f"{part.text} {following.text.partition(' ')[2]}")
    return shared
