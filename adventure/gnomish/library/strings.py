"""String and Composer."""

import re

from adventure.engines.toolkit.budget import CHARACTERS_PER_STEP, Budget
from adventure.engines.toolkit.errors import GameError
from adventure.gnomish.checking.signatures import Library
from adventure.gnomish.running.values import Composer, List, Some
from adventure.gnomish.syntax.tree import LARGEST_INT

library = Library()

library.inline("String.length(): Int", "len(A)", "How many characters it has.")
library.inline("String.empty(): Bool", "not A", "Whether it has no characters.")
for _sign in ("<", "<=", ">", ">=", "==", "!="):
    library.inline(
        f"String {_sign} String: Bool",
        f"(X if len(X := A) < {CHARACTERS_PER_STEP} else charged(budget, X)) {_sign} B",
        "Compares them, character by character.",
    )


def _made(budget: Budget, text: str) -> str:
    budget.make_text(len(text))
    return text


@library.method("String + String: String")
def plus(budget: Budget, one: str, other: str) -> str:
    """One after the other."""
    length = len(one) + len(other)
    if length >= CHARACTERS_PER_STEP or length > budget.longest:
        budget.make_text(length)
    return one + other


@library.method("String.substring(start: Int): String", "String.substring(start: Int, length: Int): String")
def substring(budget: Budget, text: str, start: int, length: int = LARGEST_INT) -> str:
    """The part from start (counted from 0), as far as the string goes."""
    if start < 0 or length < 0:
        raise GameError(f"a substring's {'start' if start < 0 else 'length'} cannot be negative.")
    return _made(budget, text[start : start + length])


@library.method("String.upper(): String")
def upper(budget: Budget, text: str) -> str:
    """In capitals."""
    return _made(budget, text.upper())


@library.method("String.lower(): String")
def lower(budget: Budget, text: str) -> str:
    """In small letters."""
    return _made(budget, text.lower())


@library.method("String.trim(): String")
def trim(budget: Budget, text: str) -> str:
    """Without white space at either end."""
    return _made(budget, text).strip()


@library.method("String.contains(part: String): Bool")
def contains(budget: Budget, text: str, part: str) -> bool:
    """Whether the part is in it."""
    return part in _made(budget, text)


@library.method("String.startsWith(start: String): Bool")
def starts_with(budget: Budget, text: str, start: str) -> bool:
    """Whether it starts so."""
    return text.startswith(_made(budget, start))


@library.method("String.split(separator: String): List(String)", "String.split(): List(String)")
def split(budget: Budget, text: str, separator: str | None = None) -> List:
    """The parts between separators; the characters, for ""; the words, with none given."""
    parts = list(text) if separator == "" else _made(budget, text).split(separator)
    budget.make_collection(len(parts))
    return List(parts)


@library.method("String.replace(old: String, new: String): String")
def replace(budget: Budget, text: str, old: str, new: str) -> str:
    """With every old replaced by new."""
    budget.make_text(len(text) + _made(budget, text).count(old) * (len(new) - len(old)))
    return text.replace(old, new)


@library.method("String.toInt(): Option(Int)")
def to_int(budget: Budget, text: str) -> Some | None:
    """The whole number that it spells, if it does."""
    number = whole_number(_made(budget, text))
    return None if number is None else Some(number)


def whole_number(text: str) -> int | None:
    """The Int that the text spells, or None."""
    found = re.fullmatch(r"[-+]?[0-9]{1,100}", text.strip())
    return int(found[0]) if found and -LARGEST_INT - 1 <= int(found[0]) <= LARGEST_INT else None


@library.method("String.compose(): Composer")
def compose(budget: Budget, text: str) -> Composer:
    """A Composer that starts with this text."""
    return append(budget, Composer(""), text)


@library.method("Composer << Printed: Composer")
def append(budget: Budget, composer: Composer, text: str) -> Composer:
    """Adds a piece, with its white space folded, after one space."""
    words = _made(budget, text).split()
    budget.spend(len(words))
    if words:
        space = " " if composer.text and not composer.text.endswith("\n") else ""
        _extend(budget, composer, space + " ".join(words))
    return composer


@library.method("Composer.sep(): Composer")
def separate(budget: Budget, composer: Composer) -> Composer:
    """Starts a paragraph."""
    _extend(budget, composer, "\n\n")
    return composer


def _extend(budget: Budget, composer: Composer, text: str) -> None:
    budget.make_text(len(composer.text) + len(text))
    composer.text += text
