"""Slips of the finger. A cure is a standard verb, an exit or a noun in sight, so it spoils nothing."""

from collections.abc import Collection

from adventure.worlds.adventures.model import surroundings
from adventure.worlds.adventures.model.words import ARTICLES, bare, word_set, words_of
from adventure.worlds.adventures.parsing.phrases import PREPOSITIONS
from adventure.worlds.adventures.parsing.prose import singular, stems_in
from adventure.worlds.adventures.parsing.sight import Sight
from adventure.worlds.adventures.parsing.verbs import is_verb

_MOST_WORDS = 12
# Only the verbs that people type most. With all of them, too many real words would look like slips.
_VERBS = [
    "look",
    "examine",
    "inspect",
    "search",
    "read",
    "take",
    "grab",
    "drop",
    "open",
    "close",
    "unlock",
    "lock",
    "inventory",
    "exits",
    "again",
    "help",
    "hint",
    "score",
    "recap",
    "wear",
    "switch",
    "turn",
    "enter",
    "climb",
    "give",
    "show",
    "talk",
    "speak",
    "question",
    "listen",
    "smell",
    "push",
    "pull",
    "light",
    "drink",
    "knock",
    "accuse",
]
_SMALL_WORDS = ("about", "under", "behind", "inside", "with", "from", "through", "everything", "around")
_COMPASS = ("north", "south", "east", "west", "down", "northeast", "northwest", "southeast", "southwest")
# "bake bread" is a verb that did not work, and not a slip for "take bread".
_REAL_VERBS = word_set(
    "loot loop lick tame tape tale drip droop crop clone closet lose rear reap ream real lead helm heap hunt hurt"
    " scare scour store shore snore weave wean swear twitch tune burn cline glide live dive shove slow stow snow"
    " sneak peak spell swell smelt smile small purr poll peel might sight tight drank blink knot grub grip"
)


def cures(sight: Sight, line: str) -> list[str]:
    """The lines that this one may be a slip for, with every unknown word mended."""
    words = [word.text for word in words_of(line)]
    if not 0 < len(words) <= _MOST_WORDS:
        return []
    ways = surroundings.ways_in_sight(sight.world, sight.room)
    names = {word for noun in sight.nouns for name in noun.names for word in bare(name)}
    places = {word for way in ways for word in bare(way.name)} | set(_COMPASS)
    rooms = {word for way in ways if way.leads_to for word in bare(way.leads_to.name)}
    known = names | places | ARTICLES | PREPOSITIONS
    lines = [""]
    for position, word in enumerate(words):
        is_known = word in known or singular(word) in stems_in(sight.prose)
        if not position:
            is_known = is_verb(word) or word in _REAL_VERBS or word in known
        candidates = {*names, *places, *rooms, *_SMALL_WORDS} if position else {*_VERBS, *places}
        mended = [] if is_known else _nearest(word, candidates)
        lines = [f"{start} {choice}".strip() for start in lines for choice in mended or [word]][:4]
    return [cured for cured in lines if cured != " ".join(words)]


def _nearest(word: str, candidates: Collection[str]) -> list[str]:
    from rapidfuzz.distance import OSA

    most = 0 if len(word) < 3 else 1 if len(word) < 7 else 2
    # A finger seldom misses the first letter, and "rat" for "mat" is another thing.
    likely = (known for known in candidates if known[0] == word[0] or known[:2] == word[1::-1] or len(word) > 5)
    slips = {known: OSA.distance(word, known, score_cutoff=most) for known in likely if len(known) > 2}
    fewest = min(slips.values(), default=most + 1)
    return sorted(known for known, count in slips.items() if count == fewest <= most)
