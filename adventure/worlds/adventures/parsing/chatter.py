"""How people talk in chat: what they put around a command, and the questions that they ask in place of one."""

import re
from collections.abc import Callable

from adventure.worlds.adventures.model.words import APOSTROPHES, word_set, words_of

# The patterns below could be slow on a very long line, which is no one's chatter.
_LONGEST = 400
_MOST_OPENINGS = 10
_WE = r"(?:i|we|you|someone|somebody)"
_REMARKS = (
    r"ok(?:ay|ey)?|kk?|so+|now|well|hm+|um+|uh+|oo*h+|a+h+a?|alright(?:y)?|all right|right|fine|cool|great|nice|good"
    r"|perfect|awesome|sweet|interesting|yes|yeah|yep|yay|no|nope|sure|hey|wait|hang on|hold on|lol|lmao"
    r"|ha(?:ha)+|heh|wow"
    r"|whoa|omg|ugh|oops|huh|damn|eek|yikes|sorry|please|pls|plz|thanks|thank you|thx|ty|cheers|anyways?|actually"
    r"|guys|folks|team|everyone|y'?all|got it|never ?mind|nvm|go ahead|come on|c'?mon|quick|brb|btw|fyi"
    r"|aw+|woo+(?:hoo)?|phew|oh no|uh oh|hooray|brilliant|lovely|excellent|buddy|mate|pal|dude|friends?|gang|yolo"
)
_OPENINGS = (
    rf"and|then|but|also|next|first(?:ly)?|finally|maybe|perhaps|probably|just|kindly|to|let'?s|let (?:us|me)|lemme"
    rf"|(?:can|could|may|might|shall|should|will|would|can't|couldn't|shouldn't) {_WE}(?: not)?"
    rf"|{_WE}(?:'?d| would)? (?:want|like|love|need|have|got|ought|wish|decide|try)(?: us| you)? to"
    rf"|{_WE}(?:'?m|'re| am| are)? (?:going to|gonna)|{_WE} (?:wanna|gotta)"
    rf"|{_WE}(?:'ll|'d better| will| shall| should| could| can| must| might| had better)|ill"
    r"|i (?:think|guess|reckon|suppose|say|vote|suggest)(?: that)?(?= (?:we|i|let))|gonna|wanna|gotta"
    rf"|why (?:don'?t {_WE}|not)|how about(?: {_WE})?|what (?:happens )?if {_WE}|is it possible to"
    rf"|how (?:do|can) {_WE}|(?:it'?s )?time to|attempt to|try (?:to|and)|(?:go|come) and"
)
_ENDINGS = (
    r"please|pls|plz|thanks|thank you|thx|ty|cheers|lol|lmao|ha(?:ha)+|right now|for now|now|again|first|next|too|also"
    r"|as well|then|maybe|perhaps|for (?:me|us)|real quick|a (?:bit|little)(?: more)?|some more|up close"
    r"|in (?:more )?detail"
    r"|instead|anyway|though|i (?:guess|think)|shall we|ok(?:ay)?|guys|folks|team|y'?all|yet|once more|one more time"
    r"|(?:just )?in case.*|if (?:we|i|you) (?:can|could)|if possible|(?:and|to) (?:see|check|find out) (?:if|what"
    r"|whether|where|how).*"
    r"|for (?:any )?(?:clues?|evidence|anything.*|something.*)|so (?:that )?(?:we|i) .*|because .*|while (?:we|i).*"
    r"|(?:out loud|aloud)|like .*|we go"
)
_ADVERBS = (
    r"as an? \w+|"
    r"(?:very |really |more )?(?:carefully|closely|closer|quickly|gently|slowly|quietly|politely|cautiously|thoroughly"
    r"|firmly|loudly|nicely|properly|bravely|harder|really)"
)
_END_OF_WORD = r"(?![\w'-])[\s,.!?:;…]*"
_OPENING = re.compile(rf"(?i)(?:{_OPENINGS}|{_REMARKS}){_END_OF_WORD}")
_ENDING = re.compile(rf"(?i)[\s,]+(?:{_ENDINGS})$")
_ADVERB = re.compile(rf"(?i)\b{_ADVERBS}\b")
_ONLY_REMARKS = re.compile(rf"(?i)(?:(?:{_REMARKS}|{_OPENINGS}|i (?:guess|think)|shall we){_END_OF_WORD})*")
# Emoji by name and by sign, smileys, mentions, asides, and Slack's marks for bold and the like.
_NOISE = re.compile(
    r":[a-z+][\w+'-]*:|:(?:-1|100):|[\U0001f000-\U0001faff\u2190-\u2bff\ufe0f\u200d]|(?<!\S)(?:[:;]-?[()DPp/]|<3|xD)(?!\S)"
    r"|(?<!\S)@\S+|(?<=\S)\s+\([^()]*\)|\s[-–—]+\s.*|[*`~]|(?<!\w)_|_(?!\w)"
)

_ARE = r"(?:'?s|'re| is| are)"
_ANYTHING = r"(?:is there |do (?:i|we) see )?(?:anything|something)(?: \w+){0,2}"
_WAYS_OF_ASKING = [
    (
        rf"where (?:am i|are we)|what (?:do|can) {_WE} (?:see|have here)"
        rf"|what{_ARE} (?:here|around(?: here| us| me)?|this place)",
        "look",
    ),
    (rf"what{_ARE} in (?:here|(?:this|the) room)|{_ANYTHING} (?:lying |in )?(?:here|around|about)(?: here)?", "look"),
    (r"(?:is there )?(?:anything|something) written (?:on|in) (.+)", r"read \1"),
    (rf"{_ANYTHING} (in|inside|on|under|behind) (.+)", r"look \1 \2"),
    (rf"what{_ARE} (?:wrong|up|the matter|the deal) with (.+)", r"examine \1"),
    (r"(?:look|peek|check|see) inside", "look in it"),
    (r"what (?:do|have) (?:i|we) (?:have|got|found out) so far", "recap"),
    (
        rf"(?:what (?:else )?can {_WE} (?:do|type|say|try)|how do(?:es)? (?:{_WE} play|this work)|play this)(?: here)?",
        "help",
    ),
    (
        rf"what (?:else )?(?:(?:should|shall|do|must) {_WE} (?:need to |have to )?do(?: here)?|now|next|else)|what",
        "hint",
    ),
    (r"(?:(?:i'?m|i am|we'?re|we are) (?:so |totally )?)?(?:stuck|lost)|any (?:hints?|ideas?|clues?)", "hint"),
    (rf"(?:(?:{_WE} )?(?:need|want)|have|get) (?:a|another|some) (?:hint|help|nudge)|what{_ARE} (?:left|next)", "hint"),
    (
        rf"what{_ARE} (?:the|our|my) (?:goal|mission|objective|task)|what (?:am i|are we) (?:supposed|meant) to do",
        "hint",
    ),
    (
        r"what (?:am i|are we) (?:carrying|holding|wearing)|what (?:do|have) (?:i|we) (?:have|got)(?: on \w+)?",
        "inventory",
    ),
    (
        rf"what{_ARE} in (?:my|our) (?:inventory|pockets?|hands?)|(?:my|our) (?:stuff|things|items|inventory)",
        "inventory",
    ),
    (
        rf"(?:where|which ways?) (?:else )?can {_WE} go(?: from here)?|(?:what|where){_ARE} the (?:exits|ways out)",
        "exits",
    ),
    (rf"what{_ARE} (?:the|my|our) score|how many points.*|how (?:am i|are we) doing|(?:my|our) score", "score"),
    (
        rf"what(?:'?s| has| have)? (?:happened|(?:i|we) (?:done|missed|learned|found))(?: so far)?|what{_ARE} going on",
        "recap",
    ),
    (r"(?:catch|fill) (?:me|us) (?:up|in)|what did i miss|what do (?:i|we) know(?: so far)?|story so far", "recap"),
    (
        rf"who(?: else)?{_ARE} (?:in )?(?:here|there|around|(?:this|the) room)|(?:is )?any(?:one|body) (?:here"
        rf"|there|around|home)",
        "who is here",
    ),
    (rf"who(?: else)?{_ARE} (?:playing|winning)", "who"),
    (r"who (?:am i|are we)", "examine me"),
    (
        rf"(?:(?:see|check) )?(?:what(?: else)?{_ARE}|(?:is there )?anything(?: else)?) (in|inside|on|under"
        rf"|behind) (.+)",
        r"look \1 \2",
    ),
    (rf"(?:(?:see|check) )?(?:what(?: else)?{_ARE}|(?:is there )?anything(?: else)?) inside", "look in it"),
    (r"what do(?:es)? (.+) say|what(?:'?s| is) written (?:on|in) (.+)", r"read \1\2"),
    (r"what do(?:es)? (.+) (?:look like|do)", r"examine \1"),
    (
        r"(?:is|are) (.+) (?:open|closed|shut|locked|unlocked|lit|on|off|empty)|tell (?:me|us)(?: more)? about (.+)",
        r"examine \1\2",
    ),
    (
        rf"where{_ARE} (.+)|where did (?:i|we) (?:leave|see|put|drop) (.+)|(?:is|are) there (.+?)(?: here| around)?",
        r"find \1\2\3",
    ),
    (r"do (?:i|we) (?:still )?have (.+)", r"find \1"),
    (rf"(?:what|who){_ARE} (?:to the )?(.+)|(?:what|how) about (.+)", r"examine \1\2"),
    (r"(?:have|take|get) (?:a|another) (?:\w+ )?(look|peek|glance|listen|sniff)( .*)?", r"\1\2"),
    (r"(?:have|take) a (?:bite|nibble) (?:of|from|out of) (.+)", r"eat \1"),
    (r"(?:have|take) a (?:sip|drink|swig) (?:of|from) (.+)", r"drink \1"),
    (r"(?:have|take) a seat( .*)?", r"sit\1"),
    (r"have a (?:word|chat|talk) with (.+)", r"talk to \1"),
    (r"give (.+) an? (?:\w+ )?(push|pull|tug|shake|kick|turn|rub|hug|kiss|spin|knock|poke|sniff|try)", r"\2 \1"),
    (r"pick (?:the )?(lock.*)", r"pry \1"),
    (r"use (.+?) to (\w+ .+)", r"\2 with \1"),
    (r"(?:with|using) (.+?), (.+)", r"\2 with \1"),
]
_REWRITES = [(re.compile(pattern, re.IGNORECASE), meaning) for pattern, meaning in _WAYS_OF_ASKING]
_ABOUT_SOMETHING = re.compile(
    r"(?i)\b(?:(?:what|how) about (?!we|i )|tell (?:me|us) |who(?:'s| is| was) |where(?:'s| is| was) )"
)
_TOLD_AS_A_STORY = word_set("opens closes takes grabs picks looks goes walks reads asks searches examines pets knocks")
_QUESTION_WORDS = "who whose what when where why how which did do does is are was were have has had any"


def without_noise(line: str) -> str:
    """Without emoji, mentions, asides and the marks for bold and code."""
    return " ".join(_NOISE.sub(" ", line.translate(APOSTROPHES)).split()) if len(line) <= _LONGEST else line


def is_only_chatter(line: str) -> bool:
    """Is it all "ok", "thanks", emoji and the like?"""
    return len(line) <= _LONGEST and bool(_ONLY_REMARKS.fullmatch(without_noise(line).strip(" ,.!?:;…")))


def is_question(line: str) -> bool:
    """Does it end with a question mark, or start as questions do?"""
    return "?" in line or starts_a_question(line)


def asks_about_something(line: str) -> bool:
    """Is it a question that a person could answer as well as the game, such as "what about the cellar"?"""
    return len(line) <= _LONGEST and _ABOUT_SOMETHING.search(line) is not None


def starts_a_question(line: str) -> bool:
    """Does it start with "who", "did" or the like?"""
    words = words_of(line)
    return bool(words and words[0].text.partition("'")[0] in _QUESTION_WORDS.split())


def plainer_lines(line: str, is_verb: Callable[[str], bool]) -> list[str]:
    """The line with more and more of its chatter taken off, and each time what it asks for if it is a question."""
    if len(line) > _LONGEST:
        return []
    text = " ".join(_ADVERB.sub(" ", without_noise(line)).split()).strip(' ,.!?:;…"“”')
    openings = [text]
    while len(openings) < _MOST_OPENINGS and (rest := _without_opening(openings[-1], is_verb)) not in ("", *openings):
        openings.append(rest)
    found = []
    for text in openings:
        found.append(text)
        while ending := _ENDING.search(text):
            found.append(text := text[: ending.start()].rstrip(" ,.!?…"))
    meanings = [_asked_for(text) for text in found]
    # The plainest comes last, and is the one that an answer speaks of.
    return [text for text in dict.fromkeys(reversed([*found, *meanings])) if text][::-1]


def _asked_for(text: str) -> str:
    return next((found.expand(meaning) for pattern, meaning in _REWRITES if (found := pattern.fullmatch(text))), "")


def _without_opening(text: str, is_verb: Callable[[str], bool]) -> str:
    if found := _OPENING.match(text):
        return text[found.end() :]
    first, _, rest = text.partition(" ")
    second = rest.partition(" ")[0].casefold()
    # "I take the lamp", "go get the key" and "try opening it", but not "go out" or "try key".
    is_a_way = second == "out" or (first.casefold(), second) == ("go", "to")
    is_before_a_verb = not is_a_way and (is_verb(second) or _stem_of(second, is_verb) or _OPENING.match(rest))
    if first.casefold() in ("i", "we", "you", "i'm", "im", "we're", "go", "try", "keep") and is_before_a_verb:
        return rest
    if first.casefold() in ("i", "we") and rest:
        return rest
    if not is_verb(first.casefold()) and (stem := _stem_of(first.casefold(), is_verb)):
        return f"{stem} {rest}".strip()
    return text


def _stem_of(word: str, is_verb: Callable[[str], bool]) -> str | None:
    """The verb in "opening", "taking", "dropping" or "opens"."""
    stems = []
    if word.endswith("ing"):
        stems = [word[:-3] + "e", word[:-3], word[:-4], word[:-4] + "ie"]
    elif word in _TOLD_AS_A_STORY:
        stems = [word[:-1], word[:-2]]
    return next((stem for stem in stems if len(stem) > 1 and is_verb(stem)), None)
