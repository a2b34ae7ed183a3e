"""Which option a typed move means."""

import re

from adventure.engines.interface import Decision, Numbers, State
from adventure.engines.toolkit.errors import nearest, shorten
from adventure.engines.toolkit.wording import listed

_MOST_NAMED = 8


class Unplayable(Exception):
    """Its text says why, and may name options."""


def _words(text: str) -> list[str]:
    return re.findall(r"[^\s(),]+", text.casefold().replace("’", "'"))


def is_numbered(decision: Decision) -> bool:
    """Where a number could be an option's own, as in "3" or "drop 3", a second numbering would only mislead."""
    options = decision.options
    if isinstance(options, Numbers) or any(label.isdecimal() for label in options):
        return False
    labels = [_words(label) for label in options]
    return not (_is_one_verb(labels) and any(int(label[1]) <= len(labels) for label in labels))


def _is_one_verb(labels: list[list[str]]) -> bool:
    return all(len(label) == 2 and label[0] == labels[0][0] and _is_number(label[1]) for label in labels)


def _is_number(word: str) -> bool:
    return word.isdecimal() and len(word) < 9


def names_an_option(decision: Decision, text: str) -> bool:
    """Is the text one of the labels, apart from case and spacing?"""
    return not isinstance(decision.options, Numbers) and _words(text) in map(_words, decision.options)


def read_move(state: State, decision: Decision, text: str) -> int | str:
    """A move may be typed in any case and spacing, by a prefix or its last words, or by its number."""
    if not decision.options:
        return text[1:-1] if len(text) > 2 and text[0] in '"“' and text[-1] in '"”' else text
    found = state.read_move(decision.seat, text)
    if found is None:
        found = _matches(decision, text)
    if len(found) == 1:
        return found[0]
    if found:
        some = [decision.options[option] for option in found[:_MOST_NAMED]]
        if len(found) > _MOST_NAMED:
            some.append("others")
        raise Unplayable(f"That could be {listed(some, 'or')}.")
    meant = None if isinstance(decision.options, Numbers) else nearest(text, decision.options[:1000])
    raise Unplayable(f'"{shorten(text, 60)}" is not a legal move.' + (f' Did you mean "{meant}"?' if meant else ""))


def _matches(decision: Decision, text: str) -> list[int]:
    exact = decision.choice_for(text) if len(text) < 1000 else None
    if isinstance(exact, int) or isinstance(decision.options, Numbers):
        return [exact] if isinstance(exact, int) else []
    typed, labels = _words(text.rstrip(".!")), [_words(label) for label in decision.options]
    joined = "".join(typed)
    if not typed:
        return []
    is_number = len(typed) == 1 and _is_number(joined)
    # Among "drop 1" to "drop 7", "3" means "drop 3", also when a full column has moved it up the list.
    one_verb = _is_one_verb(labels)
    for found in (
        [at for at, label in enumerate(labels) if label == typed],
        [at for at, label in enumerate(labels) if "".join(label) == joined],
        [at for at, label in enumerate(labels) if one_verb and label[1:] == typed],
        [int(joined) - 1] if is_number and is_numbered(decision) and 0 < int(joined) <= len(labels) else [],
        [at for at, label in enumerate(labels) if not is_number and label[: len(typed)] == typed],
        [at for at, label in enumerate(labels) if not is_number and "".join(label).startswith(joined)],
        [at for at, label in enumerate(labels) if not is_number and label[-len(typed) :] == typed],
        [at for at, label in enumerate(labels) if not is_number and "".join(label[1:]) == joined],
    ):
        if found:
            return found
    return []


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
