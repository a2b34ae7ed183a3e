"""The questions and turns of phrase that people use in place of a command, and the command that each stands for.

These are tried only when the line itself fits no command, and the first that fits the whole line is taken.
"""

import re
from functools import cache

WE = r"(?:i|we|you|someone|somebody)"
_I = r"(?:i|we)"
_AM_I = r"(?:am i|are we)"
_WHAT_IS = r"what(?: else)?(?:'?s|'re| is| are)"
_WHO_IS = r"who(?: else)?(?:'?s|'re| is| are)"
_ANYTHING = r"(?:is there |there'?s |do (?:i|we) see )?(?:anything|something|anyone|anybody)(?: \w+){0,2}"
_CULPRIT = r"the (?:murderer|killer|thief)"

# By the command that they stand for, in which \1 is what the pattern's first group matched.
_WAYS_OF_SAYING = {
    # About the game
    "who is here": [
        rf"{_WHO_IS} (?:in )?(?:here|there|around|(?:this|the) room)",
        r"(?:is )?any(?:one|body) (?:here|there|around|home)",
    ],
    "who": [rf"{_WHO_IS} (?:playing|winning)"],
    "look": [
        rf"where {_AM_I}|what (?:do|can) {WE} (?:see|have here)",
        rf"{_WHAT_IS} (?:here|around(?: here| us| me)?|this place|in here|in (?:this|the) room)",
        rf"{_ANYTHING} (?:lying |in )?(?:here|around|about)(?: here)?",
        r"(?:snoop|poke|nose|explore|wander) (?:around|about)",
    ],
    "help": [rf"(?:what (?:else )?can {WE} (?:do|type|say|try)|how do(?:es)? (?:{WE} play|this work))(?: here)?"],
    "hint": [
        rf"what (?:else )?(?:should|shall|do|must) {WE} (?:still )?(?:need to |have to )?do(?: here)?",
        rf"what(?: now| next| else)?|{_WHAT_IS} (?:next|left|(?:left|there|still) to do)",
        rf"what {_AM_I} (?:missing|doing(?: here)?)|what do {_I} (?:still )?need|do we have everything.*",
        rf"{_WHAT_IS} (?:the|our|my) (?:goal|mission|objective|task)|.*\bwhat (?:the|our) (?:goal|aim|mission) is",
        r".*\bwhat (?:are we|we're|we are|am i|i'm) (?:supposed|meant|trying) to .*",
        r"(?:(?:i'?m|i am|we'?re|we are) (?:so |totally )?)?(?:stuck|lost|stumped)",
        r".*\bany (?:hints?|ideas?|suggestions?)|any clues?",
        rf"(?:(?:{WE} )?(?:need|want)|have|get) (?:a|another|some) (?:hint|help|nudge)",
    ],
    "recap": [
        rf"what(?:'?s| has| have)? (?:happened|{_I} (?:done|missed|learned|found))(?: so far)?|{_WHAT_IS} going on",
        rf"what (?:do|have) {_I} (?:have|got|found out) so far|what do {_I} know(?: so far)?|story so far",
        r"(?:catch|fill) (?:me|us) (?:up|in)|remind (?:me|us).*|what did i miss|where (?:were we|was i)",
    ],
    "score": [rf"(?:how|what)s?\b.*\b(?:points|score)|how many points.*|how {_AM_I} doing|(?:my|our) score"],
    "map": [
        rf"where (?:haven'?t|have) {_I}(?: not)? (?:been|looked|explored)",
        rf"(?:is there|do {_I} have|have|get|see|(?:show|give) (?:me|us)) (?:a|the|any) map",
    ],
    "inventory": [
        rf"what {_AM_I} (?:carrying|holding|wearing)|what (?:do|have) {_I} (?:have|got)(?: on \w+)?",
        rf"(?:(?:check|look in|{_WHAT_IS} in) )?(?:my|our) (?:inventory|pockets?|hands?|bags?|stuff|things|items|gear)",
        rf"(?:do {_I} (?:still )?have|have {_I} got|did {_I} (?:pick up|take|get|bring|grab|keep)) .+",
    ],
    "exits": [
        rf"(?:where|which ways?) (?:else )?can {WE} go(?: from here)?",
        r"(?:what|where)(?:'?s| is| are) the (?:exits|ways out)",
    ],
    # Answers
    "yes": [rf"do it|go for it|confirm|absolutely|definitely|of course|(?:i'?m|we'?re) sure|{_I} (?:all )?agree"],
    "no": [r"not (?:yet|(?:right )?now|sure)(?:,? sorry)?|(?:maybe )?later|no thanks|no way|cancel"],
    "play": [r"(?:one more|another) (?:round|go|game)|rematch"],
    "pray": [r"say a prayer"],
    # Going
    "go up": [rf"(?:climb|go) (?:higher|further up)|(?:climb .*|go )to the top|(?:see )?{_WHAT_IS} at the top.*"],
    "go down": [r"(?:climb|go) (?:lower|deeper|further down|to the bottom)"],
    "go out": [r"get (?:(?:me|us) )?out(?: of (?:here|this place))?"],
    r"go \1": [
        r"(?:take|use) (?:the )?(?:stairs?|steps|ladder|path) (?:back )?(up|down|north|south|east|west)",
        r"(?:(?:climb|get|go|head) )?back (up|down|out|in|inside|outside)",
        r"(?:go|head|climb|get) (up|down|in|out|through|back|inside|outside) (?:there|here)",
        rf"see {_WHAT_IS} (?:to the |over )?(north\w*|south\w*|east|west|up\w*|down\w*|outside)(?: there)?",
        r"make (?:my|our) way (.+)",
    ],
    r"go to \1": [r"(?:go|head|run) (?:back )?(?:and |to )?(?:see|visit|find) (.+)"],
    r"follow \1": [r"see where (.+) (?:goes|go|leads?)"],
    r"check \1": [r"(?:start|begin) (?:with|in|at|from) (.+)", r"start (upstairs|downstairs)"],
    # People
    "accuse": [rf"you(?:'re| are) (?:under arrest|{_CULPRIT}).*|you (?:did it|killed .*)|it was you"],
    r"accuse \1": [
        rf"{_I} (?:(?:think|bet|reckon) it(?:'?s| is)|suspect) (.+)",
        rf"(?:{_I} (?:think|bet|reckon|say) )?(?!who |you )(.+) (?:did it|is guilty|is {_CULPRIT})",
        rf"(?:{_I} (?:think|bet|reckon|say) )?(?:it was|{_CULPRIT}(?: was| is|'s| must be)) (.+)",
    ],
    r"give \1 to \2": [r"here(?:'?s| is| are|,? have|,? take) (.+?) for (?:you,? )?(?!you$)(.+)"],
    r"give \1": [r"here(?:'?s| is| are|,? have|,? take) (.+?)(?: for you)?", r"here you go\b.*\bhave (.+)"],
    r"give \2 to \1": [
        r"(?:does |would |will |might )?(?!what|who)(.+?) (?:wants?|likes?|would like|might like) (?!to )(.+)"
    ],
    r"talk to \1": [r"have a (?:word|chat|talk) with (.+)"],
    r"call \1": [r"(?:call|ring|phone) (.+) (?:on|with|using) .*phone"],
    # Looking. `examine` fits almost any question, so it comes last.
    "examine me": [rf"who {_AM_I}|how do {_I} look"],
    r"read \1": [
        rf"(?:{_WHAT_IS}|(?:is there )?(?:anything|something)) written (?:on|in) (.+)",
        r"what do(?:es)? (.+) say",
    ],
    "look in it": [rf"(?:look|peek|check|see) inside|(?:(?:see|check) )?(?:{_WHAT_IS}|{_ANYTHING}) inside"],
    r"look \1 \2": [
        rf"(?:(?:see|check) )?(?:{_WHAT_IS}|{_ANYTHING}) (in|inside|on|under|behind|down) (.+)",
        r"(?:is|are) there (?:an?|any|some)\w* .*?\b(in|inside|on|under|behind) (?!here)(.+)",
    ],
    r"locate \1": [
        r"where(?:'?s| is| are) (.+)",
        rf"where did {_I} (?:leave|see|put|drop) (.+)",
    ],
    r"examine \1": [
        rf"{_WHAT_IS} (?:wrong|up|the matter|the deal) with (.+)",
        r"what do(?:es)? (.+) (?:look like|do)",
        r"(?:is|are) (.+) (?:open|closed|shut|locked|unlocked|lit|on|off|empty)",
        r"(?:tell (?:me|us)(?: more)?|what|how) about (.+)",
        r"(?:is|are) there (?:any )?(.+?)(?: here| around)?",
        r"any (?:\w+ ){0,2}?(\w+)(?: here| around)?",
        rf"(?:{_WHAT_IS}|{_WHO_IS}) (?:to the )?(.+)",
    ],
    # Things
    r"\1\2": [r"(?:have|take|get) (?:a|another) (?:\w+ )?(look|peek|glance|listen|sniff)( .*)?"],
    r"\2 \1": [
        r"give (.+) an? (?:\w+ )?(push|pull|ring|tug|yank|shake|kick|turn|rub|hug|kiss|spin|knock|poke|sniff|try)"
    ],
    r"take \1": [r"(?:don'?t forget(?! to )|help (?:myself|ourselves) to|(?:i|we)(?:'ll| will) have) (.+)"],
    r"open \1": [r"take (?:the )?(?:lid|top|cover) off(?: of)? (.+)", r"get (.+) (?:open|unlocked)"],
    r"light \1": [r"get (.+) (?:lit|going)"],
    r"switch \2 \1": [r"(lamp|lantern|torch|flashlight|lights?|candle) (on|off)"],
    r"put \1 \2 \3": [r"(\w+(?: \w+){0,2}) goes (in|into|on|onto) (.+)"],
    r"eat \1": [r"(?:have|take) a (?:bite|nibble) (?:of|from|out of) (.+)"],
    r"drink \1": [r"(?:have|take) a (?:sip|drink|swig) (?:of|from) (.+)"],
    r"sit\1": [r"(?:have|take) a seat( .*)?"],
    r"pry \1": [r"pick (?:the )?(lock.*)"],
    r"\2 with \1": [r"use (.+?) to (\w+ .+)", r"(?:with|using) (.+?), (.+)"],
}


def command_asked_for(text: str) -> str:
    """Empty if it is none of these."""
    return next((found.expand(command) for pattern, command in _compiled() if (found := pattern.fullmatch(text))), "")


# Most runs of the command line never need them.
@cache
def _compiled() -> list[tuple[re.Pattern[str], str]]:
    return [(re.compile(way, re.IGNORECASE), command) for command, ways in _WAYS_OF_SAYING.items() for way in ways]
