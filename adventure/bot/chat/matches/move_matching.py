"""Which option a typed move means. An exact label wins, and what could mean two things is asked about."""

import re
from collections.abc import Sequence

from adventure.bot.chat.matches.cell_names import labels_at, part_named
from adventure.bot.chat.matches.move_words import is_number, labels_fitting, words
from adventure.engines.boards import WIDEST
from adventure.engines.interface import Choice, Decision, Numbers, State
from adventure.engines.toolkit.errors import nearest, shorten
from adventure.engines.toolkit.wording import listed

_MOST_NAMED = 8
_LONGEST_MOVE = 1000
_CHOOSING = ("i", "vote", "for", "play", "pick", "choose", "guess", "answer")
_PLACE = re.compile(r"# ?(\d{1,8})|\((\d{1,8})\)")
# What may stand between picks. A label may hold these too, so each is tried only where those before it fail.
_SEPARATORS = (r"[,;]\s*(?:and\s)?", r"\s(?:and|&|\+)\s|\s(?=@)", r"\s+")


class Unplayable(Exception):
    """Its text says why, and may name options."""


def is_numbered(decision: Decision) -> bool:
    """Where a number could be an option's own, as in "3" or "drop 3", a second numbering would only mislead."""
    options = decision.options
    if isinstance(options, Numbers) or any(label.isdecimal() for label in options):
        return False
    labels = [words(label) for label in options]
    return not (_is_one_verb(labels) and any(int(label[1]) <= len(labels) for label in labels))


def _is_one_verb(labels: list[list[str]]) -> bool:
    return all(len(label) == 2 and label[0] == labels[0][0] and is_number(label[1]) for label in labels)


def names_an_option(decision: Decision, text: str) -> bool:
    """Is the text one of the labels, apart from case and spacing?"""
    return not isinstance(decision.options, Numbers) and words(text) in map(words, decision.options)


def read_move(state: State, decision: Decision, text: str) -> int | str:
    """A move may be typed in any case and spacing, by its start or its last words, or by its place in the list."""
    if not decision.options:
        return text[1:-1] if len(text) > 2 and text[0] in '"“' and text[-1] in '"”' else text
    found = _meanings(state, decision, text)
    place = _listed_at(decision, _bare(text))
    if place is None or _exact(decision, text) is not None:
        return _only(decision, text, found)
    # In "mark a 1" the number is only half of a square's name.
    found = [at for at in found if len(label := words(decision.options[at])) <= 2 or label[0][:1].isdecimal()]
    if set(found) <= {place}:
        return place
    ways = [f"#{at + 1} for {decision.options[at]}" for at in sorted({*found[: _MOST_NAMED - 1], place})]
    question = _could_be(decision, sorted({*found, place})) if len(ways) == 2 else "That could be several moves."
    raise Unplayable(f"{question} Type {listed(ways, 'or')}.")


def read_moves(state: State, decision: Decision, text: str) -> list[Choice]:
    """One choice, or a list of up to `decision.picks`. Each index is for the options that the earlier ones leave."""
    is_single = decision.picks < 2 or not decision.options or len(text) > _LONGEST_MOVE
    parts = [] if is_single else _parts(state, decision, text, _SEPARATORS)
    if len(parts) < 2:
        return [read_move(state, decision, parts[0] if parts else text)]
    picked = _read_list(state, decision, parts)
    if len(picked) > decision.picks:
        raise Unplayable(f"That is {len(picked)}, and you have {decision.picks} to pick.")
    for at in picked:
        if picked.count(at) > 1:
            raise Unplayable(f"That has {decision.options[at]} twice.")
    return [at - sum(earlier < at for earlier in picked[:count]) for count, at in enumerate(picked)]


def _parts(state: State, decision: Decision, text: str, separators: Sequence[str]) -> list[str]:
    """The text, cut up until each part means something."""
    is_numbers = all(map(is_number, words(text))) and not names_an_option(decision, text)
    if not separators or (not is_numbers and _meanings(state, decision, text)):
        return [text]
    pieces = filter(None, map(str.strip, re.split(separators[0], text, flags=re.IGNORECASE)))
    return [part for piece in pieces for part in _parts(state, decision, piece, separators[1:])]


def _read_list(state: State, decision: Decision, parts: list[str]) -> list[int]:
    """Its numbers are all places, or else all the labels' own."""
    meanings = [_meanings(state, decision, part) for part in parts]
    places = [
        found[0] if found and _PLACE.fullmatch(_bare(part)) else _listed_at(decision, _bare(part))
        for part, found in zip(parts, meanings, strict=True)
    ]
    by_place = [at for at in places if at is not None]
    if len(by_place) < len(parts):
        unnamed = [(part, place) for part, found, place in zip(parts, meanings, places, strict=True) if not found]
        for part, place in unnamed:
            if place is None:
                raise _not_legal(decision, part)
        if unnamed:
            raise Unplayable(f"Among names, type a place in the list as #{unnamed[0][0]}.")
        return [_only(decision, part, found) for part, found in zip(parts, meanings, strict=True)]
    if not all(meanings) or meanings == [[at] for at in by_place]:
        return by_place
    by_label = [listed([decision.options[at] for at in found[:_MOST_NAMED]], "or") for found in meanings]
    raise Unplayable(
        f"That could be {listed(by_label)}; or by their places, {listed(decision.options[at] for at in by_place)}. "
        f"Type their names, or {' '.join(f'#{at + 1}' for at in by_place)} for the places."
    )


def _bare(text: str) -> str:
    return text.strip().rstrip(".!")


def _exact(decision: Decision, text: str) -> int | None:
    choice = decision.choice_for(text) if len(text) < _LONGEST_MOVE else None
    return choice if isinstance(choice, int) else None


def _listed_at(decision: Decision, text: str) -> int | None:
    """The option that a bare number is the place of, if the list shows places."""
    is_place = is_number(text) and 0 < int(text) <= len(decision.options) and is_numbered(decision)
    return int(text) - 1 if is_place else None


def _meanings(state: State, decision: Decision, text: str) -> list[int]:
    """The options that the text could mean, leaving aside that a bare number may be a place."""
    options, bare = decision.options, _bare(text)
    if (exact := _exact(decision, text)) is not None:
        return [exact]
    if place := _PLACE.fullmatch(bare):
        number = int(place[1] or place[2])
        return [number - 1] if 0 < number <= len(options) else []
    if (own := state.read_move(decision.seat, text)) is not None:
        return own
    if (exact := _exact(decision, bare)) is not None:
        return [exact]
    is_range = isinstance(options, Numbers)
    if len(text) > _LONGEST_MOVE or (is_range and len(options) > WIDEST**2):
        return []
    if not is_range and (found := labels_fitting(options, bare)):
        return found
    if part := part_named(bare):
        return sorted({at for board in state.view(decision.seat).boards for at in labels_at(board, part, options)})
    # "Vote for dan" is dan. Only a word that asks for the choice may go, so "not dan" is no move.
    first, _, rest = bare.partition(" ")
    is_verb = first.casefold() in _CHOOSING or (first.casefold() in words(decision.prompt.strip("?.!:"))[-1:])
    return _meanings(state, decision, rest) if is_verb and rest and rest.count(" ") < _MOST_NAMED else []


def _only(decision: Decision, text: str, found: list[int]) -> int:
    if len(found) == 1:
        return found[0]
    raise Unplayable(_could_be(decision, found)) if found else _not_legal(decision, text)


def _not_legal(decision: Decision, text: str) -> Unplayable:
    meant = None if isinstance(decision.options, Numbers) else nearest(text, decision.options[:1000])
    return Unplayable(f'"{shorten(text, 60)}" is not a legal move.' + (f' Did you mean "{meant}"?' if meant else ""))


def _could_be(decision: Decision, found: list[int]) -> str:
    some = [decision.options[at] for at in found[:_MOST_NAMED]]
    return f"That could be {listed([*some, 'others'] if len(found) > _MOST_NAMED else some, 'or')}."


def described(decision: Decision, most: int) -> str:
    """What can be typed, with at most so many options."""
    options = decision.options
    if not options:
        return "Type your answer."
    if isinstance(options, Numbers) and len(options) > 3:
        return f"A number from {options[0]} to {options[-1]}."
    shown = [shorten(label, 100) for label in options[:most]]
    if is_numbered(decision):
        # "1. 2 of Coins" would read as one number.
        form = "({}) {}" if any(label[:1].isdecimal() for label in shown) else "{}. {}"
        shown = [form.format(number, label) for number, label in enumerate(shown, 1)]
    return " · ".join([*shown, *([f"and {len(options) - most:,} more"] if len(options) > most else [])])
