"""The values on a match's buttons: the world's id, a stamp, a kind and an argument, with colons between.

The stamp is the match's at the time, so that an old button is known.
"""

import zlib
from collections.abc import Iterable
from typing import NamedTuple

from adventure.bot.chat.posts import Button
from adventure.engines.interface import Decision
from adventure.worlds.matches.stored_match import StoredMatch
from adventure.worlds.storage.catalogue import WorldRecord

MOST_OPTIONS = 1000
LONGEST_ANSWER = 100
# The kinds. On the buttons of the first release, the kind is a seat's number and the argument an option's.
OPTION, ANSWER, COMMAND = "option", "answer", "command"


class Click(NamedTuple):
    stamp: str
    kind: str
    argument: str

    @staticmethod
    def of(value: str) -> "Click":
        """Parts that are missing are empty."""
        return Click(*[*value.split(":", 3), "", "", ""][1:4])

    def option_in(self, decision: Decision) -> int | None:
        """The option that it stands for, if the decision has it."""
        if self.kind == str(decision.seat) and self.argument.isdecimal():
            return int(self.argument) if int(self.argument) < len(decision.options) else None
        labels = decision.options[:MOST_OPTIONS] if self.kind == OPTION else ()
        return next((at for at, label in enumerate(labels) if fingerprint(label) == self.argument), None)


def fingerprint(value: object) -> str:
    """A short text that changes when the value does."""
    return f"{zlib.crc32(repr(value).encode()):08x}"


def button(world: WorldRecord, match: StoredMatch, label: str, kind: str, argument: str) -> Button:
    """One that holds for as long as the match's stamp does."""
    return Button(label, f"{world.id}:{match.record.stamp}:{kind}:{argument}")


def for_options(world: WorldRecord, match: StoredMatch, labels: Iterable[str]) -> list[Button]:
    """They go by the label, and not its place, so that seats with different options can share them."""
    return [button(world, match, label, OPTION, fingerprint(label)) for label in labels]
