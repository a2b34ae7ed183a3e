"""How people talk in chat: what they put around a command."""

import re
from collections.abc import Callable
from functools import cache

from adventure.worlds.adventures.model.words import APOSTROPHES, word_set, words_of
from adventure.worlds.adventures.parsing.questions import WE, command_asked_for

# The patterns below could be slow on a very long line, which is no one's chatter.
_LONGEST = 400
_MOST_OPENINGS = 10
# Each of these three is a choice of patterns. One that starts with another must come before it.
# What can stand alone, or come before a command.
_REMARKS = (
    r"(?:hi|hello|hey|morning|good morning) (?:all|team|everyone|folks|guys)|guys|folks|team|everyone|y'?all|gang"
    r"|thank you very much|thank you|thanks|thx|ty|cheers|please|pls|plz|sorry|excuse me|buddy|mate|pal|dude|friends?"
    r"|ok(?:ay|ey)?|kk?|so+|now|well|alright(?:y)?|all right|right|fine|sure|yes+|yeah|yep|yup|no|nope|got it"
    r"|cool|great|nice|good|perfect|awesome|sweet|interesting|brilliant|lovely|excellent|yay|hooray|woo+(?:hoo)?|phew"
    r"|oh no|uh oh|hm+|um+|uh+|oo*h+|a+h+a?|aw+|e+w+|brr+|hey|wow|whoa|omg|ugh|oops|huh|damn|eek|yikes"
    r"|lol|lmao|ha(?:ha)+|heh|yolo|brb|btw|fyi|nvm|never ?mind|anyways?|actually|obviously|obvs"
    r"|wait|hang on|hold on|go ahead|go on then|come on|c'?mon|quick|hurry(?: up)?(?=\W*$)|here you go"
    r"|(?:just )?out of (?:curiosity|interest)|see what happens"
    r"|(?:did|is|are|was|were|do|does|have)(?:n'?t)? (?:you|it|he|she|they|we)(?=\W*$)"
)
# What only comes before one.
_OPENINGS = (
    r"and|then|but|also|next|first(?:ly)?|finally|maybe|perhaps|probably|just|kindly|to|let'?s|let (?:us|me)|lemme"
    rf"|(?:can|could|may|might|shall|should|will|would|can't|couldn't|shouldn't) {WE}(?: not)?"
    rf"|{WE}(?:'?d| would)? (?:want|like|love|need|have|got|ought|wish|decide|try)(?: us| you)? to"
    rf"|{WE}(?:'?m|'re| am| are)? (?:going to|gonna)|{WE} (?:wanna|gotta)|gonna|wanna|gotta"
    rf"|(?:{WE} )?might as well|{WE}(?:'ll|(?:'d| had)? better| will| shall| should| could| can| must| might)|ill"
    r"|i (?:think|guess|reckon|suppose|say|vote|suggest)(?: that)?(?= (?:we|i|let))"
    r"|i (?:said|meant?)|i wonder(?: if| whether)?|some(?:one|body)|don'?t forget to|do you (?:want to|wanna)|care to"
    rf"|why (?:don'?t {WE}|not)|how about(?: {WE})?|what (?:happens )?if {WE}|is it possible to|how (?:do|can) {WE}"
    r"|(?:it'?s )?time to|attempt to|try (?:to|and)|(?:go|come) and|while (?:we'?re|we are|i'?m) (?:here|at it)"
)
# What comes after one.
_ENDINGS = (
    r"please|pls|plz|thanks|thank you(?: very much)?|thx|ty|cheers|lol|lmao|ha(?:ha)+|guys|folks|team|everyone|y'?all"
    r"|(?:right |for )?now|at the moment|so far|yet|again|once more|(?:this |one more )?time|first|next|then"
    r"|too|also|as well|instead|anyway|though|maybe|perhaps|i (?:guess|think)|shall we|we go|ok(?:ay)?|right"
    r"|obviously|obvs|or something|and stuff|for (?:me|us)|(?:real )?quick|fast|a (?:bit|little)(?: more)?|some more"
    r"|up close|in (?:more )?detail|out loud|aloud|anywhere|behind (?:us|me)|(?:from|up|down|in|over) here"
    r"|(?:back )?where it (?:belongs|goes)|to be (?:safe|sure|polite)|if (?:we|i|you) (?:can|could)|if possible"
    r"|(?:just )?in case.*|so (?:that )?(?:we|i) .*|(?:because|while|like|before) .*"
    r"|(?:and|to) (?:see|check|find out) (?:if|what|whether|where|how).*"
    r"|for (?:any )?(?:clues?|evidence|anything.*|something.*)"
)
_ADVERBS = (
    r"as an? \w+|(?:very |really |more )?(?:carefully|closely|closer|quickly|gently|slowly|quietly|politely"
    r"|cautiously|thoroughly"
    r"|firmly|loudly|nicely|properly|bravely|harder|probably|definitely|really)"
)
_END_OF_WORD = r"(?![\w'-])[\s,.!?:;…]*"
_OPENING = rf"(?i)(?:{_OPENINGS}|{_REMARKS}){_END_OF_WORD}"
_BEFORE_A_PROPOSAL = re.compile(r"(?i).+?[\s,](?=let'?s |(?:can|could|shall|should) we |we should )")
_CRY = re.compile(r"(?i)(?:whoa|wow|omg|oo+h|aha)\b")
_ENDING = rf"(?i)[\s,]+(?:{_ENDINGS})$"
_ADVERB = rf"(?i)\b(?:{_ADVERBS})\b"
# The group is atomic, or a long run of remarks that can each be read in two ways would take for ever.
_ONLY_REMARKS = rf"(?i)(?>(?:{_REMARKS}|{_OPENINGS}|i (?:guess|think)|shall we){_END_OF_WORD})*"
# Emoji by name and by sign, smileys, mentions, asides, and Slack's marks for bold and the like.
_NOISE = (
    r":[a-z+][\w+'-]*:|:(?:-1|100):|[\U0001f000-\U0001faff\u2190-\u2bff\ufe0f\u200d]|(?<!\S)(?:[:;]-?[()DPp/]|<3|xD)(?!\S)"
    r"|(?<!\S)@\S+|(?<=\S)\s+\([^()]*\)|\s[-–—]+\s.*|[*`~]|(?<!\w)_|_(?!\w)"
)

_ABOUT_SOMETHING = re.compile(
    r"(?i)\b(?:(?:what|how) about (?!we|i )|(?:can|could|would|will) you .* for (?:us|me)|tell (?:me|us) "
    r"|who(?:'s| is| was) |where(?:'s| is| was) )"
)
_SHORT_FORMS = {
    "thru": "through",
    "nite": "night",
    "abt": "about",
    "w/": "with",
    "ur": "your",
    "wat": "what",
    "wut": "what",
    "teh": "the",
}
_TOLD_AS_A_STORY = word_set("opens closes takes grabs picks looks goes walks reads asks searches examines pets knocks")
_QUESTION_WORDS = (
    "who whos whats wheres hows whose what when where why how which did do does is are was were have has had any"
)
# The long patterns are slow to compile, and many runs of the command line never need them.
_compiled = cache(re.compile)


def without_noise(line: str) -> str:
    """Without emoji, mentions, asides and the marks for bold and code, and with chat's short forms spelt out."""
    if len(line) > _LONGEST:
        return line
    words = _compiled(_NOISE).sub(" ", line.translate(APOSTROPHES)).split()
    # Between other words these are no directions.
    words[1:-1] = [{"w": "with", "u": "you"}.get(word, word) if len(words) > 3 else word for word in words[1:-1]]
    return " ".join(_SHORT_FORMS.get(word.casefold(), word) for word in words)


def is_only_chatter(line: str) -> bool:
    """Is it all "ok", "thanks", emoji and the like?"""
    return len(line) <= _LONGEST and bool(_compiled(_ONLY_REMARKS).fullmatch(without_noise(line).strip(" ,.!?:;…")))


def is_question(line: str) -> bool:
    """Does it end with a question mark, or start as questions do?"""
    return "?" in line or starts_a_question(line)


def asks_about_something(line: str) -> bool:
    """Is it a question that a person could answer as well as the game, such as "what about the cellar"?"""
    return len(line) <= _LONGEST and _ABOUT_SOMETHING.search(line) is not None


def starts_with_a_cry(line: str) -> bool:
    """Does it start with "whoa" or the like?"""
    return _CRY.match(line) is not None


def starts_a_question(line: str) -> bool:
    """Does it start with "who", "did" or the like?"""
    words = words_of(line)
    return bool(words and words[0].text.partition("'")[0] in _QUESTION_WORDS.split())


def trimmed_lines(line: str, is_verb: Callable[[str], bool]) -> list[str]:
    """The line with more and more of its chatter taken off."""
    if len(line) > _LONGEST:
        return []
    text = " ".join(_compiled(_ADVERB).sub(" ", without_noise(line)).split()).strip(' ,.!?:;…"“”')
    openings = [text]
    while len(openings) < _MOST_OPENINGS and (rest := _without_opening(openings[-1], is_verb)) not in ("", *openings):
        openings.append(rest)
    found = []
    for text in openings:
        found.append(text)
        while ending := _compiled(_ENDING).search(text):
            found.append(text := text[: ending.start()].rstrip(" ,.!?…"))
    return found


def plainer_lines(line: str, is_verb: Callable[[str], bool]) -> list[str]:
    """Like `trimmed_lines`, and then what each asks for if it is a question."""
    found = trimmed_lines(line, is_verb)
    meanings = [command_asked_for(text) for text in found]
    # The plainest comes last, and is the one that an answer speaks of.
    return [text for text in dict.fromkeys(reversed([*found, *meanings])) if text][::-1]


def _without_opening(text: str, is_verb: Callable[[str], bool]) -> str:
    if found := _compiled(_OPENING).match(text) or (not starts_a_question(text) and _BEFORE_A_PROPOSAL.match(text)):
        return text[found.end() :]
    first, _, rest = text.partition(" ")
    second = rest.partition(" ")[0].casefold()
    # "I take the lamp", "go get the key" and "try opening it", but not "go out" or "try key".
    is_a_way = second == "out" or (first.casefold(), second) == ("go", "to")
    is_before_a_verb = not is_a_way and (
        is_verb(second) or _stem_of(second, is_verb) or _compiled(_OPENING).match(rest)
    )
    if first.casefold() in ("i", "we", "you", "i'm", "im", "we're", "go", "try", "keep") and is_before_a_verb:
        return rest
    if first.casefold() in ("i", "we") and rest:
        return rest
    if not is_verb(first.casefold()) and (stem := _stem_of(first.casefold(), is_verb)):
        return f"{stem} {rest}".strip()
    return text


def _stem_of(word: str, is_verb: Callable[[str], bool]) -> str | None:
    """The verb in "opening", "taking", "dropping", "opens" or "rewind"."""
    stems = []
    if word.endswith("ing"):
        stems = [word[:-3] + "e", word[:-3], word[:-4], word[:-4] + "ie"]
    elif word.startswith("re") and len(word) > 5:
        stems = [word[2:].lstrip("-")]
    elif word in _TOLD_AS_A_STORY:
        stems = [word[:-1], word[:-2]]
    return next((stem for stem in stems if len(stem) > 1 and is_verb(stem)), None)
