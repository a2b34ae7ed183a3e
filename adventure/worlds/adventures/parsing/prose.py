"""What the descriptions say, so that the parser knows the words that the players have read."""

import re
from collections.abc import Iterable
from functools import lru_cache

from adventure.worlds.adventures.model.objects import Command, Noun
from adventure.worlds.adventures.model.words import words_of

# Where one statement ends: "The chapel is north, the library east and a path leads west."
_CLAUSE_END = re.compile(r"[.,;:!?\n]| and | but | while ")
_IRREGULAR = {"shelves": "shelf", "leaves": "leaf", "knives": "knife", "feet": "foot", "teeth": "tooth", "men": "man"}
_MOST_READ = 5000
# Players often call a thing by a near synonym of the word that they have read.
_ALIKE = [
    frozenset(group.split())
    for group in [
        "stair staircase stairway step",
        "painting portrait picture",
        "photo photograph picture",
        "rug carpet mat",
        "sofa couch settee",
        "chair armchair seat",
        "lamp lantern light torch flashlight",
        "note letter paper message",
        "book diary journal ledger",
        "sea ocean water wave",
        "pond pool water",
        "river stream water",
        "fire flame",
        "fireplace hearth grate",
        "stone rock",
        "wardrobe closet cupboard cabinet",
        "box chest crate trunk",
        "bag sack satchel",
        "coat jacket overcoat",
        "cup mug",
        "body corpse",
        "sign notice plaque inscription writing",
        "path trail track",
        "curtain drape",
        "bin basket wastebasket trash rubbish garbage",
        "corridor passage hallway",
        "bookcase bookshelf shelf",
        "boat dinghy skiff",
        "rope cord",
        "coin money",
        "hatch trapdoor",
    ]
]


@lru_cache(maxsize=4096)
def singular(word: str) -> str:
    """Roughly, which is enough when both sides of a comparison have been through it."""
    word = word.removesuffix("'s").strip("'")
    if word in _IRREGULAR:
        return _IRREGULAR[word]
    if len(word) > 4 and word.endswith("ies"):
        return word[:-3] + "y"
    if word.endswith(("ches", "shes", "sses", "xes")):
        return word[:-2]
    return word[:-1] if len(word) > 3 and word.endswith("s") and not word.endswith("ss") else word


@lru_cache(maxsize=256)
def stems_in(text: str) -> frozenset[str]:
    """Its words in the singular. One with a hyphen counts whole and in parts."""
    words = [word.text for word in words_of(re.sub("[—–/*_]", " ", text[:_MOST_READ]))]
    return frozenset(singular(part) for word in words for part in {word, *word.split("-")})


def written_text(description: Command | None) -> str:
    """A description that is a string. What a block would say is known only once it has been said."""
    return description.response[:_MOST_READ] if description and isinstance(description.response, str) else ""


def clauses_with(text: str, stems: Iterable[str]) -> list[str]:
    """The clauses that have one of these words."""
    wanted = set(stems)
    return [clause for clause in _CLAUSE_END.split(text) if not wanted.isdisjoint(stems_in(clause))]


def said_of(noun: Noun, text: str) -> frozenset[str]:
    """The words of its own description, and of the sentences that name it."""
    own = stems_in(" ".join(noun.names))
    sentences = [sentence for sentence in re.split(r"[.!?\n]", text) if not own.isdisjoint(stems_in(sentence))]
    return stems_in(" ".join([written_text(noun.description), *sentences]))


def other_words_for(stem: str) -> frozenset[str]:
    """Words for much the same thing, as "carpet" is for "rug"."""
    return frozenset(word for group in _ALIKE if stem in group for word in group) - {stem}
