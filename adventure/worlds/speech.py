"""What a game says, and to whom."""

from dataclasses import dataclass, field
from enum import Enum, auto


@dataclass(frozen=True)
class Player:
    id: str
    name: str = field(compare=False)

    def __str__(self) -> str:
        return self.name


class To(Enum):
    # Wherever the code was set off: a command channel, or the play channel.
    HERE = auto()
    PLAYERS = auto()
    HERE_AND_PLAYERS = auto()


@dataclass(frozen=True)
class Speech:
    text: str
    to: To | Player = To.HERE
    is_heading: bool = False


class Voice:
    """Collects what one command says, up to a number of characters."""

    def __init__(self, most: int) -> None:
        self.said: list[Speech] = []
        self.most = most
        self._left = most

    def say(self, text: str, to: To | Player = To.HERE, is_heading: bool = False) -> None:
        """Add it. Past the limit, one notice is added in place of all the rest."""
        if self._left < 0:
            return
        if self._left:
            self.said.append(Speech(text[: self._left], to, is_heading))
        # An empty line counts as one, or there could be any number of them.
        self._left -= max(len(text), 1)
        if self._left < 0:
            self.said.append(Speech(f"(The rest is cut: a command may say {self.most:,} characters at most.)", to))
