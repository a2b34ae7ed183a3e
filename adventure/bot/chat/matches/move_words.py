"""Which labels some typed words fit, however they are spelled."""

import re
from collections.abc import Sequence

_NUMBERS = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve")
_FIGURES = {word: str(number) for number, word in enumerate(_NUMBERS)}
_RANKS = {"a": "ace", "k": "king", "q": "queen", "j": "jack", "t": "10"}
_SUITS = {"spade": "♠", "heart": "♥", "diamond": "♦", "club": "♣"}
_INITIALS = {name[0]: sign for name, sign in _SUITS.items()}
_SOLID_SUITS = str.maketrans("♤♡♢♧", "♠♥♦♣", "\ufe0e\ufe0f")
# Slack sends a suit's sign as `:spades:`.
_SUIT_NAME = re.compile(r":?\b(spade|heart|diamond|club)s?\b:?")
_CARD = re.compile(r"(?<!\w)(?:(10|[2-9akqjt])(?: ?([♠♥♦♣])|([shdc]))|([♠♥♦♣])(10|[2-9akqjt]))(?!\w)")
_ASIDE = re.compile(r"\s\([^()]*\)")


def words(text: str) -> list[str]:
    """Without case, brackets or commas."""
    return re.findall(r"[^\s(),]+", text.casefold().replace("’", "'"))


def is_number(word: str) -> bool:
    """Is it a whole number, short enough to be an option's?"""
    return word.isdecimal() and len(word) < 9


def _respelled(text: str) -> list[str]:
    """One spelling for the many of a card, a number, a person or a step: `KS` and `the king of spades` are `king ♠`."""

    def card(found: re.Match[str]) -> str:
        rank, suit = found[1] or found[5], found[2] or found[4] or _INITIALS[found[3]]
        return f" {_RANKS.get(rank, rank)} {suit} "

    text = re.sub(r"\b(?:of|the) |@|(?<=\d)[-–x](?=[a-z]\d)", " ", text.casefold().translate(_SOLID_SUITS))
    text = _CARD.sub(card, " ".join(_SUIT_NAME.sub(lambda found: f" {_SUITS[found[1]]} ", text).split()))
    return [_FIGURES.get(word, word) for word in words(re.sub("[♠♥♦♣]", r" \g<0> ", text))]


def own_number(label: str) -> int | None:
    """The 2 of "2♠", "2 fives" or "red 2". A square, a pair of numbers and a remark in brackets have none."""
    plain = re.sub("[♠♥♦♣♤♡♢♧]", " ", _ASIDE.sub("", label))
    numbers = [word for word in words(re.sub(r"(?i)\b(\d+)[shdc]\b|\$(\d+)", r"\1\2", plain)) if is_number(word)]
    return int(numbers[0]) if len(numbers) == 1 else None


def ends_with(label: Sequence[str], typed: Sequence[str]) -> bool:
    """Are these the label's last words, however they are spaced?"""
    joined = "".join(typed)
    return "".join(label).endswith(joined) and any("".join(label[at:]) == joined for at in range(len(label)))


def labels_fitting(labels: Sequence[str], text: str) -> list[int]:
    """The labels that the text is the whole of, or failing that the start or the end of."""
    if is_number(text):
        return [at for at, label in enumerate(labels) if own_number(label) == int(text)]
    spellings = [(typed, [*map(spell, labels)]) for spell in (words, _respelled) if (typed := spell(text))]
    for typed, spelled in spellings:
        if whole := _whole(spelled, typed):
            return whole
    if text.startswith("@"):
        # A mention is a whole name: `@dan` is not Daniel.
        name = _respelled(text)
        return [at for at, label in enumerate(labels) if name and ends_with(_respelled(_ASIDE.sub("", label)), name)]
    return sorted({at for typed, spelled in spellings for at in _in_part(spelled, typed)})


def _whole(labels: list[list[str]], typed: list[str]) -> list[int]:
    same = [at for at, label in enumerate(labels) if label == typed]
    return same or [at for at, label in enumerate(labels) if "".join(label) == "".join(typed)]


def _in_part(labels: list[list[str]], typed: list[str]) -> set[int]:
    ends = {at for at, label in enumerate(labels) if ends_with(label, typed)}
    if starts := {at for at, label in enumerate(labels) if label[: len(typed)] == typed}:
        return starts | ends
    starts = {at for at, label in enumerate(labels) if _is_cut_short(label, "".join(typed))}
    # Among "drop a" to "drop g", `d` is a column, though it starts them all.
    return ends if ends and ends <= starts else starts | ends


def _is_cut_short(label: list[str], typed: str) -> bool:
    """A number is never cut short: `a1` is not the start of `a10`."""
    for word in label:
        if word.startswith(typed):
            return not (typed[-1].isdecimal() and word[len(typed) :][:1].isdecimal())
        if not typed.startswith(word):
            break
        typed = typed[len(word) :]
    return False
