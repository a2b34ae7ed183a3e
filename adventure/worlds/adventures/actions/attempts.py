"""One action on particular nouns, and the ways in which it can end short of success."""

from dataclasses import dataclass

from adventure.worlds.adventures.model.objects import Noun


@dataclass(frozen=True)
class Attempt:
    # A name from the table of verbs.
    action: str
    thing: Noun | None = None
    other: Noun | None = None
    # A topic, or the words that stood for a second noun and named none.
    text: str = ""
    # The words of the form that was typed.
    verb: str = ""
    # It was typed with one of the verbs that worlds knew before they had traits.
    is_basic: bool = False

    @property
    def noun(self) -> Noun:
        """The thing, for an action whose every form has one."""
        assert self.thing
        return self.thing


class Refused(Exception):
    """It cannot be done, and this says why. The text is empty if the author's code has said so already."""

    def __init__(self, text: str = "", takes_a_turn: bool = False) -> None:
        self.text = text
        self.takes_a_turn = takes_a_turn


class NoEffect(Refused):
    """It was done and changed nothing. The noun's `after` for the action takes the place of the text."""


class NotUnderstood(Refused):
    """The line named something that is not here, or fits no command. Game masters see these in `misses`."""


class Incomplete(Refused):
    """A noun is missing. The text asks for it, and the answer goes on the end of *start*."""

    def __init__(self, text: str, start: str) -> None:
        super().__init__(text)
        self.start = start


class Instead(Exception):
    """On these nouns the action is another, as `light` is `switch on` for a lamp."""

    def __init__(self, attempt: Attempt) -> None:
        self.attempt = attempt
