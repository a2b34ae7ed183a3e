"""What an engine provides. Everything here is public: other packages build engines on it.

Seats, prompts, move matching, secrets, pictures, undo and bots are all built above it, once.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, Generic, NamedTuple, Self, TypeVar, overload

from adventure.engines.boards import Board
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source, Span

Item = TypeVar("Item")

# The seat of a decision that chance makes, with every option equally likely.
CHANCE = -1
# Random play that has gone on for this many decisions counts as a draw.
LONGEST_PLAYOUT = 2000

# An option's index, a free text, or a shuffle's order.
Choice = int | str | tuple[int, ...]


class Secrecy(Enum):
    OPEN = auto()
    # Only the seat sees its options, but everyone sees what it picks: a card played from a hand.
    OPTIONS = auto()
    # No one else sees the options or the pick.
    PICK = auto()
    # Everyone sees the options, but no one else the pick: an answer in a quiz.
    BALLOT = auto()

    @property
    def hides_options(self) -> bool:
        return self in (Secrecy.OPTIONS, Secrecy.PICK)

    @property
    def hides_pick(self) -> bool:
        return self in (Secrecy.PICK, Secrecy.BALLOT)


class Analysis(Enum):
    # During a match it counts as a hint.
    HINT = auto()
    AFTER_THE_MATCH = auto()


@dataclass(slots=True)
class Decision:
    seat: int
    # Labels, each different from the others: a match is stored by them. With none, a seat answers in free text.
    options: Sequence[str] = ()
    prompt: str = ""
    secrecy: Secrecy = Secrecy.OPEN
    # For chance, in place of options: put this many things in a random order.
    shuffle: int = 0
    # No one else learns which seat is asked. Its secrecy must be `PICK`.
    is_anonymous: bool = False
    # The option's index, or the text, that is played for a seat that is skipped or runs out of time.
    default: int | str | None = None
    # How long the seat has. It needs a default.
    seconds: float | None = None
    # How many of these options the seat is about to pick, a decision at a time. They may be typed together.
    picks: int = 1

    def at_random(self, dice: Dice) -> Choice:
        """Any option with equal chance, or any order for a shuffle. Raises GameError for free text with no default."""
        if self.shuffle:
            dice.shuffle(order := list(range(self.shuffle)))
            return tuple(order)
        if self.options:
            return dice.below(len(self.options))
        if self.default is None:
            raise GameError("this game asks for free text, which only a person can give.")
        return self.default

    def label_of(self, choice: Choice) -> str:
        """The text by which a choice is stored."""
        if isinstance(choice, int):
            return self.options[choice]
        return choice if isinstance(choice, str) else " ".join(map(str, choice))

    def choice_for(self, label: str) -> Choice | None:
        """None if the label is not one of this decision's."""
        if self.shuffle:
            order = tuple(int(word) for word in label.split() if word.isdecimal())
            return order if sorted(order) == list(range(self.shuffle)) else None
        try:
            return self.options.index(label) if self.options else label
        except ValueError:
            return None


class Labels(Sequence[str], Generic[Item]):
    """Options that are labelled only if someone reads them, which random play does not. Twins get a number."""

    __slots__ = ("_items", "_label", "_made")

    def __init__(self, items: Sequence[Item], label: Callable[[Item], str]) -> None:
        self._items = items
        self._label = label
        self._made: list[str] | None = None

    @property
    def items(self) -> Sequence[Item]:
        """The things that are labelled."""
        return self._items

    def __len__(self) -> int:
        return len(self._items)

    @overload
    def __getitem__(self, at: int) -> str: ...
    @overload
    def __getitem__(self, at: slice) -> Sequence[str]: ...
    def __getitem__(self, at: int | slice) -> str | Sequence[str]:
        return self._all()[at]

    def __iter__(self) -> Iterator[str]:
        return iter(self._all())

    def _all(self) -> list[str]:
        if self._made is None:
            made: dict[str, None] = {}
            twins: dict[str, int] = {}
            for item in self._items:
                label = plain = " ".join(self._label(item).split()) or "(blank)"
                while label in made:
                    twins[plain] = twins.get(plain, 1) + 1
                    label = f"{plain} ({twins[plain]})"
                made[label] = None
            self._made = list(made)
        return self._made


class Numbers(Sequence[str]):
    """Options that are a range of numbers, however long."""

    def __init__(self, numbers: range) -> None:
        self.numbers = numbers

    def __len__(self) -> int:
        return len(self.numbers)

    @overload
    def __getitem__(self, at: int) -> str: ...
    @overload
    def __getitem__(self, at: slice) -> Sequence[str]: ...
    def __getitem__(self, at: int | slice) -> str | Sequence[str]:
        return str(self.numbers[at]) if isinstance(at, int) else Numbers(self.numbers[at])

    def index(self, value: Any, start: int = 0, stop: int = 0) -> int:
        """Where a label is, found with no search. Raises ValueError."""
        return self.numbers.index(int(value))


@dataclass(frozen=True)
class Result:
    # For each seat, from 0 (the worst) to 1. Empty for a program that ended without being a contest.
    scores: tuple[float, ...]
    # How it ended, if there is more to say than who won: "checkmate".
    reason: str = ""
    # For the game masters: what the rules left unsaid at the end.
    warnings: tuple[str, ...] = ()


class Said(NamedTuple):
    text: str
    # The one seat that hears it, or None for everyone.
    seat: int | None = None


class Team(NamedTuple):
    name: str
    seats: tuple[int, ...]


@dataclass(frozen=True)
class View:
    # A seat's view may have boards that an onlooker's has not.
    boards: tuple[Board, ...] = ()
    # What else everyone can see.
    lines: tuple[str, ...] = ()
    # What this seat alone can see.
    hand: tuple[str, ...] = ()


class State(ABC):
    """One match at one moment. All chance goes through decisions, so the same choices always give the same state."""

    @abstractmethod
    def decisions(self) -> Sequence[Decision]:
        """What must be decided now: several if seats move at once, and none when it is over."""

    @abstractmethod
    def apply(self, seat: int, choice: Choice) -> None:
        """Make one of the decisions. After a GameError the state is not used again."""

    @abstractmethod
    def result(self) -> Result:
        """Asked only when it is over."""

    @abstractmethod
    def copy(self) -> Self:
        """A state that goes on from here by itself."""

    @abstractmethod
    def view(self, seat: int | None) -> View:
        """What a seat can see, or with None an onlooker."""

    def said(self) -> Sequence[Said]:
        """What the game said at its start, or in the last `apply`."""
        return ()

    def declared_teams(self) -> Sequence[Team]:
        """The seats that play together. Only their members are ever told who they are."""
        return ()

    def seats_out(self) -> Collection[int]:
        """The seats that will not be asked again. They still get a score at the end."""
        return ()

    def boards_facing(self, seat: int) -> tuple[Board, ...]:
        """For a game whose players sit on different sides: an onlooker's boards, as they look from this seat."""
        return self.view(None).boards

    def last_move_number(self) -> int | None:
        """For a game that counts moves its own way: the number of the last one, or 0 at the start."""
        return None

    def former_choice(self, seat: int, label: str) -> Choice | None:
        """For an engine that has reworded its labels: what a stored one means, if it is none of today's."""
        return None

    def waiting_at(self) -> Span | None:
        """Where to point the author, if the game goes on and on with no player asked."""
        return None

    def close(self) -> None:  # noqa: B027
        """Let go of whatever it holds."""

    def play_out(self, dice: Dice) -> tuple[int, Sequence[float]]:
        """Play at random to the end, once or many times. Returns how many times, and each seat's mean score.

        No scores stands for a draw. The state is not used again.
        """
        for _ in range(LONGEST_PLAYOUT):
            if not (decisions := self.decisions()):
                return 1, self.result().scores
            self.apply(decisions[0].seat, decisions[0].at_random(dice))
        return 1, ()

    def read_move(self, seat: int, text: str) -> list[int] | None:
        """For a game with its own notation: the options that the text could mean. None leaves it to the table."""
        return None

    def answer(self, question: str) -> str | None:
        """For a game with `>` commands of its own: the answer, which everyone sees, or None if it is not one."""
        return None


class Rules(ABC):
    """A game, checked and ready to be played any number of times."""

    # How many may play.
    seats: range = range(2, 3)
    # A seat can know something that another does not. Moves that are made at once do not count.
    has_secrets: bool = False
    # False if a seat may have to answer in free text.
    suits_bots: bool = True
    # The rules in the author's words, for `> rules`.
    how_to_play: str = ""
    # False if players know their moves, so that a prompt need not list them.
    lists_options: bool = True
    # For the author, when the rules are set.
    warnings: Sequence[str] = ()
    # Lines for `> help` about the commands that `State.answer` takes.
    help: str = ""
    # For an engine with bots of its own: the Elo ratings that `think` also takes as levels, such as "1200".
    bot_grades: range = range(0)

    @abstractmethod
    def start(self, players: Sequence[str]) -> State:
        """A new match, for players with these names."""

    def role(self, seat: int) -> str:
        """What the game calls a seat, such as "white", if anything."""
        return ""

    def warm_up(self) -> None:  # noqa: B027
        """Called before bots think, in a process that may load and compile heavy things."""

    def warm_up_notice(self) -> str:
        """What to tell those who wait, if the next `warm_up` will be long. This must itself be quick."""
        return ""

    def think(self, state: State, seat: int, level: str, dice: Dice) -> int | None:
        """For an engine with bots of its own: the option to pick. None leaves it to the tree search."""
        return None

    def expected_score(self, state: State, seat: int) -> float | None:
        """For an engine with bots of its own: the score that a seat can expect. None leaves it to the tree search."""
        return None

    def analysis_for(self, question: str) -> Analysis | None:
        """For a `>` command that needs a search, beside any `State.answer`: when it may be had."""
        return None

    def run_analysis(self, state: State, question: str) -> str:
        """The answer to such a command, which everyone sees. It is called where bots think, after `warm_up`."""
        return ""

    def explain(self, position: str) -> str | None:
        """For a game with a notation for positions: how its bots judge this one. Raises GameError."""
        return None

    def perft(self, depth: int, position: str | None) -> Iterator[int] | None:
        """For an engine that counts moves itself: the count at each depth from 1, from a position or the start."""
        return None

    def bench(self, seconds: float) -> str | None:
        """For an engine whose speed is not one of random play: that speed, with its unit."""
        return None

    def record(self, players: Sequence[str], labels: Sequence[str], result: Result | None) -> tuple[str, str] | None:
        """For a game with its own format for a match: a file's extension and text."""
        return None


@dataclass(frozen=True)
class Engine:
    """What an entry point in the group `adventure.engines` names. The entry point's name is the engine's.

    Its module is imported at every start, so `compile` should import the heavy parts itself.
    """

    extensions: tuple[str, ...]
    # Raises GameError.
    compile: Callable[[Sequence[Source], Limits], Rules]
    # Other files that a game may have, by their whole name.
    other_files: tuple[str, ...] = ()
    # For a language with imports: the names of the files that one asks for. Given one file, the command line adds them.
    imports: Callable[[Source, Limits], Sequence[str]] | None = None
