"""The questions and turns of phrase that people use in place of a command, and the command that each stands for."""

import re

WE = r"(?:i|we|you|someone|somebody)"
_ARE = r"(?:'?s|'re| is| are)"
_ANYTHING = r"(?:is there |there'?s |do (?:i|we) see )?(?:anything|something|anyone|anybody)(?: \w+){0,2}"
_WAYS_OF_ASKING = [
    (
        rf"where (?:am i|are we)|what (?:do|can) {WE} (?:see|have here)"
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
        rf"(?:what (?:else )?can {WE} (?:do|type|say|try)|how do(?:es)? (?:{WE} play|this work)|play this)(?: here)?",
        "help",
    ),
    (
        rf"what (?:else )?(?:(?:should|shall|do|must) {WE} (?:need to |have to )?do(?: here)?|now|next|else)|what",
        "hint",
    ),
    (r"(?:(?:i'?m|i am|we'?re|we are) (?:so |totally )?)?(?:stuck|lost)|any (?:hints?|ideas?|clues?)", "hint"),
    (rf"(?:(?:{WE} )?(?:need|want)|have|get) (?:a|another|some) (?:hint|help|nudge)|what{_ARE} (?:left|next)", "hint"),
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
        rf"(?:where|which ways?) (?:else )?can {WE} go(?: from here)?|(?:what|where){_ARE} the (?:exits|ways out)",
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
    (r"who (?:am i|are we)|how do (?:i|we) look", "examine me"),
    (r"did (?:i|we) (?:pick up|take|get|bring|grab|keep) .+", "inventory"),
    (r"(?:take|use) (?:the )?(?:stairs?|steps|ladder|path) (?:back )?(up|down|north|south|east|west)", r"go \1"),
    (r"(?:snoop|poke|nose|explore|wander) (?:around|about)", "look"),
    (r"what (?:else )?do (?:i|we) (?:still )?(?:need|have) to do|.*\bwhat (?:the|our) (?:goal|aim|mission) is", "hint"),
    (r"one more (?:round|go|game)|another (?:round|go|game)|rematch", "play"),
    (r"here you go\b.*\bhave (.+)", r"give \1"),
    (r"say a prayer", "pray"),
    (r"(?:check|look in|what'?s in) (?:my|our) (?:bags?|stuff|things|gear)", "inventory"),
    (r"(?:i|we) (?:think|bet|reckon) it(?:'?s| is) (.+)|(?:i|we) suspect (.+)", r"accuse \1\2"),
    (r"(?:call|ring|phone) (.+) (?:on|with|using) .*phone", r"call \1"),
    (r"(?:how|what)\b.*\b(?:points|score)", "score"),
    (r".*\bany (?:ideas?|hints?|suggestions?)|(?:(?:i'?m|we'?re) )?stumped|do we have everything.*", "hint"),
    (r"where (?:haven'?t|have) (?:i|we)(?: not)? (?:been|looked|explored)", "map"),
    (r"not (?:yet|(?:right )?now|sure)(?:,? sorry)?|(?:maybe )?later|no thanks|no way|cancel", "no"),
    (r"(?:(?:climb|get|go|head) )?back (up|down|out|in|inside|outside)", r"go \1"),
    (r"climb .* to the top", "go up"),
    (r"make (?:my|our) way (.+)", r"go \1"),
    (r"see where (.+) (?:goes|go|leads?)", r"follow \1"),
    (r"don'?t forget (?!to )(.+)|help (?:myself|ourselves) to (.+)|(?:i|we)(?:'ll| will) have (.+)", r"take \1\2\3"),
    (r"take (?:the )?(?:lid|top|cover) off(?: of)? (.+)", r"open \1"),
    (r"get (.+) (lit|going)", r"light \1"),
    (r"get (.+) (open|unlocked)", r"open \1"),
    (r"(\w+(?: \w+){0,2}) goes (in|into|on|onto) (.+)", r"put \1 \2 \3"),
    (r"(lamp|lantern|torch|flashlight|lights?|candle) (on|off)", r"switch \2 \1"),
    (
        r"(?:is there|do (?:i|we) have|have|get|see|show (?:me|us)|give (?:me|us)) (?:a|the|any) (map|recap|hint"
        r"|score)s?",
        r"\1",
    ),
    (r".*\bwhat (?:are we|we're|we are|am i|i'm) (?:supposed|meant|trying) to .*|what are we doing(?: here)?", "hint"),
    (r"remind (?:me|us).*|where (?:were we|was i)|where have (?:i|we) been", "recap"),
    (r"(?:climb|go) (?:higher|further up|to the top)|(?:see )?what(?:'?s| is) at the top.*", "go up"),
    (r"(?:climb|go) (?:lower|deeper|further down|to the bottom)", "go down"),
    (r"see what(?:'?s| is) (?:to the |over )?(north\w*|south\w*|east|west|up\w*|down\w*|outside)(?: there)?", r"go \1"),
    (
        r"(?:does |would |will |might )?(?!what|who)(.+?) (?:wants?|likes?|would like|might like) (?!to )(.+)",
        r"give \2 to \1",
    ),
    (rf"what{_ARE} (?:left|there|still) to do|what (?:are we|am i) missing|what do (?:i|we) (?:still )?need", "hint"),
    (r"do it|go for it|confirm|absolutely|definitely|of course|(?:i'?m|we'?re) sure|(?:i|we) (?:all )?agree", "yes"),
    (r"(?:is|are) there (?:an?|any|some)\w* .*?\b(in|inside|on|under|behind) (?!here)(.+)", r"look \1 \2"),
    (rf"{_ANYTHING} down (.+)", r"look down \1"),
    (r"(?:go|head|run) (?:back )?(?:and |to )?(?:see|visit|find) (.+)", r"go to \1"),
    (r"(?:go|head|climb|get) (up|down|in|out|through|back|inside|outside) (?:there|here)", r"go \1"),
    (r"get (?:(?:me|us) )?out(?: of (?:here|this place))?", "go out"),
    (r"(?:start|begin) (?:with |in |at |from )(.+)|start (upstairs|downstairs)", r"check \1\2"),
    (r"here(?:'?s| is| are|,? have|,? take) (.+?) for (?:you,? )?(?!you$)(.+)", r"give \1 to \2"),
    (r"here(?:'?s| is| are|,? have|,? take) (.+?)(?: for you)?", r"give \1"),
    (r"you(?:'re| are) (?:under arrest|the (?:murderer|killer|thief)).*|you (?:did it|killed .*)|it was you", "accuse"),
    (
        r"(?:(?:i|we) (?:think|bet|reckon|say) )?(?:(?!who |you )(.+) (?:did it|is (?:the (?:murderer|killer"
        r"|thief)|guilty))"
        r"|(?:it was|the (?:murderer|killer|thief)(?: was| is|'s| must be)) (.+))",
        r"accuse \1\2",
    ),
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
        r"locate \1\2\3",
    ),
    (r"(?:do (?:i|we) (?:still )?have|have (?:i|we) got) .+", "inventory"),
    (rf"(?:what|who){_ARE} (?:to the )?(.+)|(?:what|how) about (.+)", r"examine \1\2"),
    (r"(?:have|take|get) (?:a|another) (?:\w+ )?(look|peek|glance|listen|sniff)( .*)?", r"\1\2"),
    (r"(?:have|take) a (?:bite|nibble) (?:of|from|out of) (.+)", r"eat \1"),
    (r"(?:have|take) a (?:sip|drink|swig) (?:of|from) (.+)", r"drink \1"),
    (r"(?:have|take) a seat( .*)?", r"sit\1"),
    (r"have a (?:word|chat|talk) with (.+)", r"talk to \1"),
    (
        r"give (.+) an? (?:\w+ )?(push|pull|ring|tug|yank|shake|kick|turn|rub|hug|kiss|spin|knock|poke|sniff|try)",
        r"\2 \1",
    ),
    (r"any (?:\w+ ){0,2}?(\w+)(?: here| around)?", r"examine \1"),
    (r"pick (?:the )?(lock.*)", r"pry \1"),
    (r"use (.+?) to (\w+ .+)", r"\2 with \1"),
    (r"(?:with|using) (.+?), (.+)", r"\2 with \1"),
]
_REWRITES = [(re.compile(pattern, re.IGNORECASE), meaning) for pattern, meaning in _WAYS_OF_ASKING]


def command_asked_for(text: str) -> str:
    """Empty if it is none of these."""
    return next((found.expand(meaning) for pattern, meaning in _REWRITES if (found := pattern.fullmatch(text))), "")
