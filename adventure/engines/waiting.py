"""The adapter for programs that wait for a choice in mid-code.

A program is a function of a `Table`. It runs in a greenlet, which stays suspended between moves, so a
move costs the same however long the match is. A copy is only the list of choices so far: it runs the
program again, from the start, when it is first used.
"""

import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from threading import get_ident
from typing import Any, NoReturn, Self

from greenlet import getcurrent, greenlet

from adventure.engines.boards import Board
from adventure.engines.interface import (
    CHANCE,
    LONGEST_PLAYOUT,
    Choice,
    Decision,
    Numbers,
    Result,
    Said,
    Secrecy,
    State,
    View,
)
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.sandbox import Sandbox
from adventure.engines.toolkit.source import Span

# How many of the things that a seat was told `> hand` repeats, if the program has no viewer to say what is in it.
_TOLD_KEPT = 12
_LONGEST_HEADING = 100


class Stop(BaseException):
    """Unwinds a program that has ended or is being closed. No user code may run as it passes, not even a `finally`."""


class Table:
    """All that a running program can do to the match.

    Many runs of one program share a sandbox and take turns, so a run must keep its own state off the sandbox's
    globals, or put it back in `on_resume`.
    """

    def __init__(self, players: Sequence[str], sandbox: Sandbox, earlier: Sequence[Choice | Dice]) -> None:
        self.players = players
        self.budget = sandbox.budget
        # False while no one will read what is said or shown, so the work of wording it can be skipped.
        self.watched = len(earlier) == 0
        # True in random play to the end, when nothing that is said, told or shown will ever be read.
        self.playing_out = False
        # Set by a program whose boards or hands are worked out on demand. It runs while the program waits.
        self.viewer: Callable[[int | None], View] | None = None
        # Called whenever this run is about to go on.
        self.on_resume: Callable[[], None] | None = None
        self.said: list[Said] = []
        self.told: dict[int, list[str]] = {}
        self.shown: Board | Callable[[], Board] | None = None
        self.result: Result | None = None
        self._earlier = list(reversed(earlier))
        self._output_left = sandbox.limits.output
        self._dice: Dice | None = None
        self._choices_left = LONGEST_PLAYOUT
        self._wants_every_board = False
        self._skipped_board = False

    def choose(self, seat: int, prompt: str, options: Sequence[str], secrecy: Secrecy = Secrecy.OPEN) -> int:
        """Wait for a seat to pick an option, and return its index. Pass `Labels`, so that random play makes none."""
        if not options:
            raise GameError("there is nothing to choose from.")
        if self._dice and self._choices_left:
            self._choices_left -= 1
            return self._dice.below(len(options))
        choice = self._decide(Decision(seat, options, prompt, secrecy))
        assert isinstance(choice, int)
        return choice

    def ask(self, seat: int, prompt: str, secrecy: Secrecy = Secrecy.OPEN) -> str:
        """Wait for a seat to answer in free text."""
        return str(self._decide(Decision(seat, (), prompt, secrecy)))

    def random(self, count: int) -> int:
        """A number from 0 to count - 1."""
        if count < 1:
            raise GameError(f"`random` needs a number above 0, but is given {count}.")
        return self.choose(CHANCE, "", Numbers(range(count)))

    def shuffle(self, items: list[Any]) -> None:
        """Shuffle a list in place, by a decision of chance."""
        self.budget.spend(len(items))
        if len(items) > 1:
            order = self._decide(Decision(CHANCE, shuffle=len(items)))
            assert isinstance(order, tuple)
            items[:] = [items[at] for at in order]

    def say(self, text: str, seat: int | None = None) -> None:
        """To everyone, or to one seat alone."""
        if self._dice:
            return
        if seat is not None:
            # "Your hand: …" takes the place of the last line that began so.
            heading = text[:_LONGEST_HEADING].partition(":")[0]
            kept = [old for old in self.told.get(seat, ()) if old != text and not old.startswith(f"{heading}:")]
            self.told[seat] = [*kept[1 - _TOLD_KEPT :], text[: self.budget.limits.output]]
        if self.watched and self._output_left >= 0:
            self.said.append(Said(text[: self._output_left], seat))
            self._output_left -= max(len(text), 1)
            if self._output_left < 0:
                self.said.append(
                    Said(f"(The rest is cut: a move may say {self.budget.limits.output:,} characters at most.)")
                )

    def show(self, board: Board | Callable[[], Board]) -> None:
        """Set the board. A function is called only if someone looks, so it must not depend on what changes later."""
        self.shown, self._skipped_board = board, False

    def wants_board(self) -> bool:
        """If not, the program may skip working out a board and showing it. Should someone look, it is run again."""
        self._skipped_board = not (self.watched or self._wants_every_board)
        return not self._skipped_board

    def end(self, scores: Sequence[float], reason: str = "") -> NoReturn:
        """End the match with a score for each seat."""
        self.result = Result(tuple(scores), reason)
        raise Stop

    def win(self, *seats: int) -> NoReturn:
        """End the match: these seats win, and the others lose."""
        self.end([float(seat in seats) for seat in range(len(self.players))])

    def draw(self) -> NoReturn:
        """End the match with a half for everyone."""
        self.end([0.5] * len(self.players))

    def _decide(self, decision: Decision) -> Choice:
        if self._dice:
            if not self._choices_left:
                self.draw()
            self._choices_left -= 1
            return decision.at_random(self._dice)
        choice: Choice | Dice = self._earlier.pop() if self._earlier else getcurrent().parent.switch(decision)
        self.budget.renew()
        self.said, self._output_left, self.watched = [], self.budget.limits.output, not self._earlier
        if isinstance(choice, Dice):
            self._dice, self.watched, self.playing_out = choice, False, True
            return self._decide(decision)
        return choice


class WaitingState(State):
    """*program* may return a `Result`. If it returns None, the match just ends."""

    def __init__(
        self,
        program: Callable[[Table], Result | None],
        players: Sequence[str],
        sandbox: Sandbox,
        choices: Sequence[Choice | Dice] = (),
    ) -> None:
        self._program = program
        self._players = players
        self._sandbox = sandbox
        self._choices = list(choices)
        self._run: Any = None
        self._thread = 0
        self._waiting_for: Decision | None = None

    def _table(self, every_board: bool = False) -> Table:
        if self._run is None:
            self._running = table = Table(self._players, self._sandbox, self._choices)
            table._wants_every_board = every_board
            # The greenlet's frames must not hold this state: in a cycle, neither would ever be collected.
            self._run, self._thread = greenlet(_main), get_ident()
            self._resume(self._program, table, self._sandbox)
        return self._running

    def _resume(self, *values: object) -> None:
        if self._running.on_resume:
            self._running.on_resume()
        self._waiting_for = None
        self._run.parent = getcurrent()
        self._waiting_for = self._run.switch(*values)

    def decisions(self) -> Sequence[Decision]:
        """The one decision that the program is waiting for, if any."""
        self._table()
        return [self._waiting_for] if self._waiting_for else []

    def apply(self, seat: int, choice: Choice) -> None:
        """Let the program go on. A copy that has not been run only notes the choice."""
        self._choices.append(choice)
        if self._run is not None:
            self._resume(choice)

    def result(self) -> Result:
        """It has no scores if the program just ended."""
        return self._table().result or Result(())

    def copy(self) -> Self:
        """This costs only the list of choices, until it is used."""
        return type(self)(self._program, self._players, self._sandbox, self._choices)

    def said(self) -> Sequence[Said]:
        """What the program has said since the last choice."""
        return self._table().said

    def view(self, seat: int | None) -> View:
        """By the program's viewer, or else its last board and what the seat was told."""
        table = self._table(every_board=True)
        if table._skipped_board:
            self.close()
            self._run = None
            table = self._table(every_board=True)
        if table.on_resume:
            table.on_resume()
        with self._sandbox.running():
            if table.viewer:
                return table.viewer(seat)
            board = table.shown() if callable(table.shown) else table.shown
        return View((board,) if board else (), hand=() if seat is None else tuple(table.told.get(seat, ())))

    def play_out(self, dice: Dice) -> tuple[int, Sequence[float]]:
        """Once, with the program drawing its own choices and never suspended."""
        if self._run is None:
            # The dice take over where the choices end, so nothing is worded for a position that no one will see.
            self._choices.append(dice)
        elif self._waiting_for:
            self._resume(dice)
        return 1, self.result().scores

    def waiting_at(self) -> Span | None:
        """Where in the game's code the program is suspended."""
        return self._sandbox.span_in(self._run.gr_frame) if self._run else None

    def close(self) -> None:
        """Unwind the program."""
        if self._run:
            self._run.parent = getcurrent()
            self._run.throw(Stop)

    def __del__(self) -> None:
        # A greenlet can be resumed only by its own thread, and not while Python exits. It is then just dropped.
        if not sys.is_finalizing() and self._thread == get_ident():
            self.close()


def _main(program: Callable[[Table], Result | None], table: Table, sandbox: Sandbox) -> None:
    try:
        with sandbox.running(), suppress(Stop):
            table.result = program(table)
    except GameError as error:
        error.said = [line.text for line in table.said]
        raise
