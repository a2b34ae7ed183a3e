"""What a phrase names: one noun or several, a part of the scenery, a place, the players, or nothing that is here."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto

from adventure.worlds.adventures.model.objects import Command, Noun, Trait
from adventure.worlds.adventures.model.words import ARTICLES, bare, word_set, words_of
from adventure.worlds.adventures.parsing.phrases import PREPOSITIONS, PRONOUNS
from adventure.worlds.adventures.parsing.prose import other_words_for, said_of, singular, stems_in, written_text
from adventure.worlds.adventures.parsing.sight import Sight, nouns_called
from adventure.worlds.adventures.parsing.ways import is_called

_LONGEST_PHRASE = 40
_SELF = frozenset({"me", "myself", "self", "us", "ourselves", "yourself"})
_HERE = frozenset({"room", "here", "around", "area", "surroundings", "place", "scene", "everywhere"})
_DETERMINERS = (
    frozenset(
        ["my", "our", "your", "his", "her", "their", "its", "some", "this", "that", "these", "those", "any", "another"]
    )
    | ARTICLES
)
_ADJECTIVES = word_set(
    "old front main secret big little small large other whole nice poor weird strange mysterious open closed locked"
)
_PARTS = word_set(
    "lid lock keyhole handle knob top bottom side edge front back inside surface content face hand finger eye pocket"
    " clothe cover page label frame hinge button switch"
)
# Every room has these, whether or not its description says so.
_SURROUNDINGS = word_set("floor ground wall ceiling sky air corner shadow dark darkness")
_NO_THINGS = (
    word_set("there you your he she they and is are not now then yet anything something what who") | PREPOSITIONS
)
_OWNERS = {"his": "him", "her": "her", "their": "them", "its": "it"}
_ANYONE = {"man": "he", "guy": "he", "woman": "she", "lady": "she", "person": "", "people": "", "everyone": ""}
_ALL = re.compile(
    r"(?:all|everything|both|each|every)(?: of)?(?: (?!but\b|except\b|apart\b|other than\b|besides\b)(?P<kind>.+?))??"
    r"(?: (?:but|except for|except|apart from|other than|besides) (?P<spared>.+))?"
)
_ALL_THINGS = frozenset({"thing", "item", "stuff", "them", "it", "here", "else", "object"})


class Kind(Enum):
    # These have nouns.
    ONE = auto()
    ONE_OF = auto()
    SEVERAL = auto()
    ALL = auto()
    # These have none.
    SELF = auto()
    HERE = auto()
    PLACE = auto()
    SCENERY = auto()
    MISSING = auto()


@dataclass
class Phrase:
    text: str
    kind: Kind
    nouns: list[Noun] = field(default_factory=list)
    # The parts of a list that name no noun.
    others: list["Phrase"] = field(default_factory=list)
    # For a place: the exits that lead there. It is empty for a direction with no exit.
    route: list[Command] = field(default_factory=list)
    # Some of its words had to be bent or passed over.
    is_loose: bool = False


def read_phrase(sight: Sight, text: str, may_be_several: bool = False) -> Phrase:
    """*text* is in lower case, with no punctuation."""
    words = text.split()[:_LONGEST_PHRASE]
    while len(words) > 1 and words[0] in ARTICLES:
        del words[0]
    text = " ".join(words)
    if text == "them" and len(them := _last_named_together(sight)) > 1:
        return Phrase(text, Kind.SEVERAL, them)
    if nouns := sight.fitting(words_of(text)):
        return _among(text, nouns)
    if (found := _ALL.fullmatch(text)) and (everything := _all(sight, text, found["kind"], found["spared"])):
        return everything
    if may_be_several and len(parts := _listed(sight, words)) > 1:
        phrases = [read_phrase(sight, part) for part in parts]
        if any(phrase.nouns for phrase in phrases) or "and" in words:
            return Phrase(text, Kind.SEVERAL, others=phrases)
    return _loosely(sight, text, words)


def _last_named_together(sight: Sight) -> list[Noun]:
    """None, if something that is "they" by itself has been named since."""
    it, them = sight.world.memory.it, sight.world.memory.them
    if it and it not in them and (Trait.PLURAL in it.traits or it.pronoun == "they" or it.name.endswith("s")):
        return []
    return [noun for noun in them if noun in sight.nouns]


def _among(text: str, nouns: list[Noun], is_loose: bool = False) -> Phrase:
    return Phrase(text, Kind.ONE if len(nouns) == 1 else Kind.ONE_OF, nouns, is_loose=is_loose)


def _all(sight: Sight, text: str, kind: str | None, spared: str | None) -> Phrase | None:
    left_out = _named_in(read_phrase(sight, spared, may_be_several=True)) if spared else []
    place, _, holder = (kind or "").partition(" ")
    if not kind or singular(kind.split()[-1]) in _ALL_THINGS:
        nouns, how = sight.nouns, Kind.ALL
    elif place in PREPOSITIONS:
        if (holders := read_phrase(sight, "it" if holder == "there" else holder)).kind == Kind.MISSING:
            return None
        nouns = [noun for noun in sight.nouns if noun.place in holders.nouns or not holders.nouns]
        how = Kind.ALL
    elif not (nouns := _named_in(read_phrase(sight, kind, may_be_several=True))):
        return None
    else:
        how = Kind.SEVERAL
    return Phrase(text, how, [noun for noun in nouns if noun not in left_out])


def _named_in(phrase: Phrase) -> list[Noun]:
    return [*phrase.nouns, *(noun for part in phrase.others for noun in part.nouns)]


def _listed(sight: Sight, words: Sequence[str]) -> list[str]:
    """The phrases of "lamp, key and rope". The commas are gone, so each ends where it stops naming anything."""
    parts: list[str] = []
    for between in re.split(r" (?:and|&|plus) ", " ".join(words)):
        parts.append("")
        for word, following in zip(between.split(), [*between.split()[1:], ""], strict=False):
            starts_another = sight.fitting(words_of(following if word in ARTICLES else word))
            is_whole = sight.fitting(words_of(parts[-1])) and not sight.fitting(words_of(f"{parts[-1]} {word}"))
            if is_whole and starts_another and parts[-1] != "her":
                parts.append("")
            parts[-1] = f"{parts[-1]} {word}".strip()
    return parts


def _loosely(sight: Sight, text: str, words: list[str]) -> Phrase:
    plain = [word for word in words[:-1] if word not in _DETERMINERS] + words[-1:]
    if len(plain) > 1 and plain[-1] in ("one", "ones", "thing", "here", "there"):
        del plain[-1]
    name = " ".join(plain)
    if name in _SELF:
        return Phrase(text, Kind.SELF)
    if name == "you" and len(people := [noun for noun in sight.nouns if noun.pronoun]) == 1:
        return _among(text, people, is_loose=True)
    if name in ("this", "that", "these", "those"):
        return replace(read_phrase(sight, "it" if name in ("this", "that") else "them"), text=text)
    if sight.room and sight.is_lit and bare(sight.room.name) == tuple(plain):
        return Phrase(text, Kind.HERE, is_loose=True)
    if nouns := _by_stems(sight, plain):
        is_plural = len(nouns) > 1 and singular(plain[-1]) != plain[-1]
        return Phrase(text, Kind.SEVERAL, nouns, is_loose=True) if is_plural else _among(text, nouns, is_loose=True)
    if len(plain) > 1 and plain[0].endswith("'s") and (nouns := _by_stems(sight, plain[1:])):
        return _among(text, nouns, is_loose=True)
    if len(words) > 1 and words[0] in _OWNERS and (nouns := _owner_of(sight, words[0], singular(words[-1]))):
        return _among(text, nouns, is_loose=True)
    if name in _HERE:
        return Phrase(text, Kind.HERE)
    if cut := next((at for at, word in enumerate(plain) if at and (word in PREPOSITIONS or word == "of")), None):
        return replace(_qualified(sight, plain[:cut], plain[cut], plain[cut + 1 :]), text=text, is_loose=True)
    if nouns := _described(sight, plain):
        return _among(text, nouns, is_loose=True)
    if sight.room and sight.is_lit and is_called(sight.room, name):
        return Phrase(text, Kind.HERE, is_loose=True)
    head = singular(plain[-1]) if plain else ""
    is_mentioned = head in stems_in(sight.prose) or (sight.is_lit and head in _SURROUNDINGS)
    # A long phrase with a thing in it is more likely a muddle than a name.
    is_mentioned &= len(plain) < 3 or (len(plain) < 5 and not any(nouns_called(word, sight.nouns) for word in plain))
    if is_mentioned and plain[-1] not in (*PRONOUNS, *_NO_THINGS) and plain[0] not in PREPOSITIONS:
        return Phrase(text, Kind.SCENERY, is_loose=len(plain) > 1)
    if len(plain) < 3 and (others := other_words_for(head)):
        journal = sight.world.journal
        is_elsewhere = journal and any(head in stems_in(seen) for seen in journal.last_seen)
        nouns = [noun for noun in sight.nouns if singular(bare(noun.name)[-1]) in others]
        if nouns and not is_elsewhere:
            return _among(text, nouns, is_loose=True)
        if not others.isdisjoint(stems_in(sight.prose)):
            return Phrase(text, Kind.SCENERY, is_loose=True)
    loose = [noun for noun in sight.nouns if noun.portable and noun.outermost_place() is not sight.world.party]
    if words[-1:] in (["thing"], ["object"]) and len(words) < 4 and len(loose) == 1:
        # "the shiny thing".
        return _among(text, loose, is_loose=True)
    return Phrase(text, Kind.MISSING)


def _owner_of(sight: Sight, possessive: str, part: str) -> list[Noun]:
    """Whose are "his pockets", or "her hands"?"""
    if part not in _PARTS:
        return []
    people = [noun for noun in sight.fitting(words_of(_OWNERS[possessive])) if noun.pronoun or possessive == "its"]
    spoken_of = (noun for noun in sight.nouns if possessive in stems_in(written_text(noun.description)))
    return people or [noun for noun in spoken_of if not noun.pronoun and not noun.portable][:1]


def _by_stems(sight: Sight, words: Sequence[str]) -> list[Noun]:
    """Singular and plural alike, and "bell pull" for "bell-pull" or "trap door" for "trapdoor"."""
    if exact := nouns_called(" ".join(words), sight.nouns):
        return exact
    wanted = {singular(part) for word in words for part in word.split("-")} - {"of", "two", "three"}
    if not wanted - PREPOSITIONS - ARTICLES - {"and"}:
        return []
    joined = singular("".join(words))
    return [
        noun
        for noun in sight.nouns
        if wanted <= stems_in(" ".join(noun.names)) or joined in (singular("".join(bare(name))) for name in noun.names)
    ]


def _qualified(sight: Sight, head: list[str], preposition: str, tail: list[str]) -> Phrase:
    """As in "key on the shelf", "top of the wardrobe" and "piece of cake"."""
    first, second = read_phrase(sight, " ".join(head)), read_phrase(sight, " ".join(tail))
    if not tail or (second.kind == Kind.MISSING and not first.nouns):
        return Phrase("", Kind.MISSING) if not tail else first
    if held := [noun for noun in first.nouns if noun.place in second.nouns]:
        return first if held == first.nouns else _among(first.text, held)
    return second if preposition == "of" and not first.nouns else first


def _described(sight: Sight, words: Sequence[str]) -> list[Noun]:
    """By words from its description, as "rusty gate", or by a part of it, as "chest lid" and "lock"."""
    stems = [singular(word) for word in words]
    for start in range(1, len(words)):
        nouns = _by_stems(sight, words[start:])
        if nouns := [noun for noun in nouns if set(stems[:start]) <= _ADJECTIVES | said_of(noun, sight.prose)]:
            return nouns
    owners = _by_stems(sight, words[:-1]) if len(words) > 1 else []
    if nouns := [noun for noun in owners if stems[-1] in _PARTS | said_of(noun, sight.prose)]:
        return nouns
    if stems[-1:] in (["lock"], ["keyhole"]):
        return [noun for noun in sight.nouns if Trait.LOCKABLE in noun.traits]
    if stems == ["door"]:
        return [noun for noun in sight.nouns if Trait.DOOR in noun.traits]
    if stems and stems[-1] in _ANYONE:
        people = (noun for noun in sight.nouns if Trait.PERSON in noun.traits and noun.pronoun != "it")
        return [noun for noun in people if _ANYONE[stems[-1]] in ("", noun.pronoun)]
    # "door" for "trapdoor", and "book" for "notebook".
    if len(stems) == 1 and len(stems[0]) > 3 and stems[0] not in stems_in(sight.prose):
        return [noun for noun in sight.nouns if any(word[3:].endswith(stems[0]) for word in stems_in(noun.name))]
    return []
