"""The adapter for programs that wait for a choice in mid-code.

A program is a function of a `Table`. It runs in a greenlet, which stays suspended between moves, so a
move costs the same however long the match is. A copy is only the list of choices so far: it runs the
program again when it is first used. That is from the start, unless the program can give a snapshot of itself at times
(see `Table.at_rest`). Then a position that is copied often gets one, and its copies start from there.
"""

import sys
from collections.abc import Callable, Collection, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from threading import get_ident
from typing import Any, NoReturn, Self, cast

from greenlet import getcurrent, greenlet

from adventure.engines.boards import Board
from adventure.engines.interface import (
    CHANCE,
    LONGEST_PLAYOUT,
    Choice,
    Decision,
    Labels,
    Numbers,
    Result,
    Said,
    Secrecy,
    State,
    Team,
    View,
)
from adventure.engines.on_show import Boards, Hand
from adventure.engines.picks import Picks
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.sandbox import Sandbox
from adventure.engines.toolkit.source import Span
from adventure.engines.toolkit.wording import counted

LONGEST_TIME_LIMIT = 30 * 24 * 3600
_LONGEST_TEAM_NAME = 40
# A position gets a snapshot once its copies have replayed about as many choices as taking one costs.
_CHOICES_PER_SNAPSHOT = 150
_CHOICES_PER_START = 8
_NEVER_STARTED = greenlet()


class Stop(BaseException):
    """Unwinds a program that has ended or is being closed. No user code may run as it passes, not even a `finally`."""


@dataclass(slots=True)
class _Snapshot:
    # That of the run that stopped to give it.
    table: "Table"
    saved: Any
    # Those that the move under way had taken.
    steps: int


@dataclass(slots=True)
class Position:
    """What the copies of a state share."""

    length: int = 0
    # The latest there is, of this position or of one on the way to it.
    snapshot: _Snapshot | None = None
    replayed: int = 0
    has_tried_snapshot: bool = False


class Table:
    """All that a running program can do to the match.

    Many runs of one program share a sandbox and take turns, so a run must keep its own state off the sandbox's
    globals, or put it back in `on_resume`.
    """

    def __init__(
        self, players: Sequence[str], sandbox: Sandbox, earlier: Sequence[Choice | Dice], seats: Sequence[int] = ()
    ) -> None:
        """*seats* has who made each of the *earlier* choices, which matters only where several choose at once."""
        self.players = players
        self.budget = sandbox.budget
        # False while no one will read what is said or shown, so the work of wording it can be skipped.
        self.watched = len(earlier) == 0
        # True in random play to the end, when options are only counted.
        self.playing_out = False
        # True for all of a run that ends in random play: nothing that is said, told or shown will ever be read.
        self.unseen = bool(earlier) and isinstance(earlier[-1], Dice)
        # False while nothing that is told, pinned or shown will be read. What is said to everyone may still be.
        self.words_secrets = not self.unseen
        # Set by a program whose boards or hands are worked out on demand. It runs while the program waits.
        self.viewer: Callable[[int | None], View] | None = None
        # Called whenever this run is about to go on.
        self.on_resume: Callable[[], None] | None = None
        # What the program gave to `at_rest` in another run, if this one is to go on from there.
        self.saved: Any = None
        self.wants_snapshot = False
        self.said: list[Said] = []
        self.teams: list[Team] = []
        self.seats_out: set[int] = set()
        self.result: Result | None = None
        self._hands: dict[int, Hand] = {}
        # By the seat that sees them, or None for everyone.
        self._boards: dict[int | None, Boards] = {}
        self._earlier = list(reversed(earlier))
        self._seats = seats
        self._decided = 0
        self._moves = 0
        self._output_left = sandbox.limits.output
        self._dice: Dice | None = None
        self._choices_left = LONGEST_PLAYOUT
        self._picks: Picks | None = None
        self._wants_every_board = False
        self._skipped_board = False
        self._decided_at_rest = 0
        # What the program saved, and the steps that the move under way had taken.
        self._taken: tuple[object, int] | None = None

    @property
    def only_counts_options(self) -> bool:
        """True if nothing will read what is given to `choose` as options, not even to tell them apart."""
        return self.unseen and self._picks is None

    @property
    def told(self) -> dict[int, list[str]]:
        return {seat: hand.told for seat, hand in self._hands.items()}

    @property
    def shown(self) -> Board | Callable[[], Board] | None:
        return self._boards[None].last if None in self._boards else None

    @shown.setter
    def shown(self, board: Board | Callable[[], Board] | None) -> None:
        self._boards.pop(None, None)
        if board:
            self.show(board)

    # Choices

    def choose(
        self, seat: int, prompt: str, options: Sequence[str], secrecy: Secrecy = Secrecy.OPEN, picks: int = 1
    ) -> int:
        """Wait for a seat to pick an option, and return its index. Pass `Labels`, so that random play makes none."""
        if not options:
            raise GameError("there is nothing to choose from.")
        if self._earlier and isinstance(dice := self._earlier[-1], Dice) and self._picks is None:
            self._earlier.pop()
            self._play_out(dice)
        if self._dice and self._choices_left and not self.seats_out:
            self._choices_left -= 1
            if self._picks is None:
                return self._dice.below(len(options))
            return self._picks.later(seat, options, self._dice.below(len(options)))
        if self._picks is not None:
            self._picks.offered(self._decided, seat, options)
        choice = self._decide(Decision(seat, options, prompt, secrecy, picks=picks))
        assert isinstance(choice, int)
        if self._picks is not None:
            self._picks.later(seat, options, choice)
        return choice

    def ask(self, seat: int, prompt: str, secrecy: Secrecy = Secrecy.OPEN) -> str:
        """Wait for a seat to answer in free text."""
        return str(self._decide(Decision(seat, (), prompt, secrecy)))

    def decide(self, *decisions: Decision) -> list[Choice]:
        """Wait for any kind of decision, or for several seats' at once, in any order. Returns a choice for each.

        Unless `playing_out`, options must be real labels even while no one watches.
        """
        single = [each if each.picks == 1 else replace(each, picks=1) for each in decisions]
        return [choice for (choice,) in self._decide_together(single)]

    def choose_several(self, *decisions: Decision) -> list[list[int]]:
        """As `decide`, but each seat takes its decision's `picks` of the options, and waits for no one between them.

        A default is the first pick. After it come the options that are first of those left.
        """
        for decision in decisions:
            if not 0 <= decision.picks <= len(decision.options):
                raise GameError(f"this chooses {decision.picks}, but has {counted(len(decision.options), 'option')}.")
        return cast(list[list[int]], self._decide_together(decisions))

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

    # What is said and shown

    def say(self, text: str, seat: int | None = None) -> None:
        """To everyone, or to one seat alone."""
        if self.unseen or (seat is not None and not self.words_secrets):
            return
        if seat is not None:
            self._hands.setdefault(seat, Hand()).tell(text[: self.budget.limits.output])
        self._say(text, seat)

    def pin(self, seat: int, text: str) -> None:
        """Keep a line at the top of a seat's hand, and say it to them if it is new.

        "Gold: 3" takes the place of "Gold: 2", and "Gold:" alone takes it away.
        """
        if self.words_secrets and self._hands.setdefault(seat, Hand()).pin(text[: self.budget.limits.output]):
            self._say(text, seat)

    def _say(self, text: str, seat: int | None) -> None:
        if self.watched and self._output_left >= 0:
            self.said.append(Said(text[: self._output_left], seat))
            self._output_left -= max(len(text), 1)
            if self._output_left < 0:
                self.said.append(
                    Said(f"(The rest is cut: a move may say {self.budget.limits.output:,} characters at most.)")
                )

    def show(self, board: Board | Callable[[], Board], seat: int | None = None, name: str = "") -> None:
        """Show a board to everyone, or to one seat. With a name, it stays until another of that name is shown.

        Those with no name stay until a later move shows one. A function is called only if someone looks, so it must
        not depend on what changes later.
        """
        if self.words_secrets:
            self._boards.setdefault(seat, Boards()).show(board, name, self._moves)

    def wants_board(self) -> bool:
        """If not, the program may skip working out a board and showing it. Should someone look, it is run again."""
        is_wanted = self.watched or self._wants_every_board
        self._skipped_board |= not is_wanted
        return is_wanted

    def _view(self, seat: int | None) -> View:
        own = self.viewer(seat) if self.viewer else View()
        boards = [
            board for key in dict.fromkeys((None, seat)) if key in self._boards for board in self._boards[key].drawn()
        ]
        hand = self._hands.get(seat, Hand()) if seat is not None else Hand()
        return View((*own.boards, *boards), own.lines, (*hand.pinned, *(own.hand if self.viewer else hand.told)))

    # Teams and endings

    def team(self, name: str, seats: Sequence[int]) -> None:
        """Declare a team, or change one. Its seats leave any other."""
        name, members = name[:_LONGEST_TEAM_NAME], tuple(dict.fromkeys(seats))
        others = [
            Team(old, tuple(seat for seat in some if seat not in members)) for old, some in self.teams if old != name
        ]
        self.teams = [team for team in (*others, Team(name, members)) if team.seats]

    def put_out(self, seat: int) -> None:
        """The match goes on without this seat. If it is asked again, its default is played at once."""
        self.seats_out.add(seat)

    def _with_their_teams(self, seats: Sequence[int]) -> set[int]:
        return {*seats, *(seat for team in self.teams if set(team.seats) & set(seats) for seat in team.seats)}

    def end(self, scores: Sequence[float], reason: str = "") -> NoReturn:
        """End the match with a score for each seat."""
        self.result = Result(tuple(scores), reason)
        raise Stop

    def win(self, *seats: int) -> NoReturn:
        """End the match: these seats and their teams win, and the others lose."""
        winners = self._with_their_teams(seats) if self.teams else seats
        self.end([float(seat in winners) for seat in range(len(self.players))])

    def lose(self, *seats: int) -> NoReturn:
        """End the match: these seats and their teams lose, and any others win."""
        losers = self._with_their_teams(seats)
        self.end([float(seat not in losers) for seat in range(len(self.players))])

    def draw(self) -> NoReturn:
        """End the match with a half for everyone."""
        self.end([0.5] * len(self.players))

    # Snapshots

    def at_rest(self, save: Callable[[], object]) -> None:
        """While `wants_snapshot`, a program calls this wherever all its state is data, and it has shown no board.

        *save* gives that data, or None if it cannot. Many runs may then get it as `saved`, so none may change it.
        """
        self._decided_at_rest = self._decided
        if not self._earlier:
            steps = self.budget.limits.steps - self.budget.steps_left
            if (saved := save()) is not None:
                self._taken = saved, steps
            raise Stop

    def _go_on_from(self, snapshot: _Snapshot) -> None:
        old = snapshot.table
        self.saved, self._decided, self._moves = snapshot.saved, old._decided, old._moves
        self._decided_at_rest = old._decided
        self.teams, self.seats_out = old.teams, set(old.seats_out)
        if not self.unseen:
            self._hands = {seat: Hand(hand.pinned[:], hand.told[:]) for seat, hand in old._hands.items()}
        if not self._earlier:
            self.said, self._output_left = old.said[:], old._output_left

    # Waiting

    def _decide(self, decision: Decision) -> Choice:
        if decision.seat in self.seats_out:
            return self._default_of(decision)
        return self._wait([decision])[1]

    def _default_of(self, decision: Decision) -> Choice:
        if decision.default is None:
            raise GameError(f"{self.players[decision.seat]} is out, and so cannot be asked.")
        return decision.default

    def _decide_together(self, decisions: Sequence[Decision]) -> list[list[Choice]]:
        self.budget.spend(len(decisions))
        runs = {decision.seat: _Picking(_checked(decision)) for decision in decisions}
        if len(runs) < len(decisions):
            raise GameError("this asks one player twice at once.")
        for seat, run in runs.items():
            while seat in self.seats_out and run.next:
                run.take(self._default_of(run.next))
        while waiting := [run.next for run in runs.values() if run.next]:
            seat, choice = self._wait(waiting)
            runs[seat].take(choice)
        return [run.picked for run in runs.values()]

    def _wait(self, decisions: list[Decision]) -> tuple[int, Choice]:
        """Returns the seat that has decided, and its choice."""
        seat = decisions[0].seat
        if self._dice:
            if not self._choices_left:
                self.draw()
            self._choices_left -= 1
            return seat, decisions[0].at_random(self._dice)
        choice: Choice | Dice = self._earlier.pop() if self._earlier else getcurrent().parent.switch(decisions)
        if isinstance(choice, Dice):
            self._play_out(choice)
            return self._wait(decisions)
        self.budget.renew()
        self.said, self.watched = [], not self._earlier
        if len(decisions) > 1:
            seat = self._seats[self._decided]
        self._decided += 1
        if seat != CHANCE:
            self._moves, self._output_left = self._moves + 1, self.budget.limits.output
        return seat, choice

    def _play_out(self, dice: Dice) -> None:
        self.budget.renew()
        self.said, self._dice, self.watched, self.playing_out, self.unseen = [], dice, False, True, True
        self.words_secrets = False


def _checked(decision: Decision) -> Decision:
    default, seconds = decision.default, decision.seconds
    if seconds is not None and not 1 <= seconds <= LONGEST_TIME_LIMIT:
        raise GameError("a time limit must be from 1 second to 30 days.")
    if seconds is not None and default is None:
        raise GameError("a choice with a time limit needs a default, to be played when the time is up.")
    if default is not None and not (
        default in range(len(decision.options)) if decision.options else isinstance(default, str)
    ):
        raise GameError("the default is not one of the options.")
    return replace(decision, secrecy=Secrecy.PICK) if decision.is_anonymous else decision


class _Picking:
    """One seat's way through a decision that may have several picks."""

    def __init__(self, decision: Decision) -> None:
        self.whole = decision
        self.picked: list[Choice] = []
        # The indexes, in the whole, of the options that are still on offer.
        self._left = list(range(len(decision.options))) if decision.picks > 1 else []
        self.next: Decision | None = (
            self._asking(decision.default) if self._left else decision if decision.picks else None
        )

    def take(self, choice: Choice) -> None:
        self.picked.append(self._left.pop(choice) if self._left and isinstance(choice, int) else choice)
        is_done = len(self.picked) == self.whole.picks
        self.next = None if is_done else self._asking(None if self.whole.default is None else 0)

    def _asking(self, default: int | str | None) -> Decision:
        whole, done = self.whole, len(self.picked)
        return replace(
            whole,
            options=Labels(self._left[:], whole.options.__getitem__),
            prompt=f"{whole.prompt} ({done + 1} of {whole.picks})",
            default=default,
            picks=whole.picks - done,
        )


class WaitingState(State):
    """*program* may return a `Result`. If it returns None, the match just ends."""

    def __init__(
        self,
        program: Callable[[Table], Result | None],
        players: Sequence[str],
        sandbox: Sandbox,
        choices: Sequence[Choice | Dice] = (),
        position: Position | None = None,
    ) -> None:
        """A program that gives snapshots needs a *position*. States that start alike may share one."""
        self._position = position
        self._program = program
        self._players = players
        self._sandbox = sandbox
        self._choices = list(choices)
        self._seats = [CHANCE] * len(choices)
        # A copy shares the lists, which only ever grow, until it is used. This much of them is its own.
        self._shared_length: int | None = None
        self._run: Any = None
        self._thread = 0
        self._picks: Picks | None = None
        self._words_secrets = True
        self._waiting_for: Sequence[Decision] | None = None

    def _table(self, every_board: bool = False) -> Table:
        if self._run is None:
            self._stop_sharing()
            # A match that is just beginning must not spend its first move's budget on a snapshot.
            snapshot = self._latest_snapshot(self._position) if self._position and self._choices else None
            self._start(snapshot, every_board=every_board)
        return self._running

    def _start(self, snapshot: _Snapshot | None, every_board: bool = False, wants_snapshot: bool = False) -> None:
        earlier = self._choices[snapshot.table._decided :] if snapshot else self._choices
        self._running = table = Table(self._players, self._sandbox, earlier, self._seats)
        table._wants_every_board, table._picks, table.wants_snapshot = every_board, self._picks, wants_snapshot
        table.words_secrets &= self._words_secrets
        if snapshot:
            table._go_on_from(snapshot)
        steps = snapshot.steps if snapshot else 0
        if table.unseen:
            # It will never wait, so it is spared the cost of a greenlet.
            self._run = _NEVER_STARTED
            _main(self._program, table, self._sandbox, steps)
        else:
            # The greenlet's frames must not hold this state: in a cycle, neither would ever be collected.
            self._run, self._thread = greenlet(_main), get_ident()
            self._resume(self._program, table, self._sandbox, steps)

    def _latest_snapshot(self, position: Position) -> _Snapshot | None:
        if not position.has_tried_snapshot:
            known = position.snapshot.table._decided if position.snapshot else 0
            position.replayed += _CHOICES_PER_START + position.length - known
            if position.replayed > _CHOICES_PER_SNAPSHOT:
                # The game's own fault is for this state's run to meet, or not.
                with suppress(GameError):
                    table = self._run_to_rest(position.length, position.snapshot)
                    # It waits in mid-code here, so go back to where it was last at rest.
                    if not table._taken and table._decided_at_rest < position.length:
                        table = self._run_to_rest(table._decided_at_rest, position.snapshot)
                    if table._taken:
                        position.snapshot = _Snapshot(table, *table._taken)
                position.has_tried_snapshot = True
        return position.snapshot

    def _run_to_rest(self, length: int, snapshot: _Snapshot | None) -> Table:
        with closing(WaitingState(self._program, self._players, self._sandbox, self._choices[:length])) as state:
            state._seats = self._seats
            state._start(snapshot, wants_snapshot=True)
            return state._running

    def _stop_sharing(self) -> None:
        if (length := self._shared_length) is not None:
            self._choices, self._seats, self._shared_length = self._choices[:length], self._seats[:length], None

    def _resume(self, *values: object) -> None:
        if self._running.on_resume:
            self._running.on_resume()
        self._waiting_for = None
        self._run.parent = getcurrent()
        self._waiting_for = self._run.switch(*values)

    def decisions(self) -> Sequence[Decision]:
        """Those that the program is waiting for."""
        self._table()
        return self._waiting_for or []

    def apply(self, seat: int, choice: Choice) -> None:
        """Let the program go on. A copy that has not been run only notes the choice."""
        self._stop_sharing()
        self._choices.append(choice)
        self._seats.append(seat)
        if self._run is not None:
            self._resume(choice)

    def result(self) -> Result:
        """It has no scores if the program just ended."""
        return self._table().result or Result(())

    def copy(self) -> Self:
        """This costs nothing until it is used."""
        twin = type(self)(self._program, self._players, self._sandbox)
        twin._choices, twin._seats = self._choices, self._seats
        twin._shared_length = len(self._choices) if self._shared_length is None else self._shared_length
        if self._position and self._position.length != twin._shared_length:
            self._position = Position(twin._shared_length, self._position.snapshot)
        twin._position = self._position
        return twin

    def _note_picks(self) -> Picks:
        """For the bots, on a copy that has not been run."""
        self._picks = Picks(len(self._choices) if self._shared_length is None else self._shared_length)
        return self._picks

    def _word_secrets(self, is_wanted: bool) -> None:
        """For the bots, on a copy whose views no one will ask for."""
        self._words_secrets = is_wanted
        if self._run is not None:
            self._running.words_secrets = is_wanted

    def said(self) -> Sequence[Said]:
        """What the program has said since the last choice."""
        return self._table().said

    def view(self, seat: int | None) -> View:
        """The boards that were shown and the lines that were pinned, with the viewer's or else what was told."""
        table = self._table(every_board=True)
        if table._skipped_board:
            self.close()
            self._run = None
            table = self._table(every_board=True)
        if table.on_resume:
            table.on_resume()
        with self._sandbox.running():
            return table._view(seat)

    def declared_teams(self) -> Sequence[Team]:
        """As the program last declared them."""
        return self._table().teams

    def seats_out(self) -> Collection[int]:
        """Those that the program has put out."""
        return self._table().seats_out

    def play_out(self, dice: Dice) -> tuple[int, Sequence[float]]:
        """Once, with the program drawing its own choices and never suspended."""
        if self._run is None:
            # The dice take over where the choices end, so nothing is worded for a position that no one will see.
            self._stop_sharing()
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


def _main(program: Callable[[Table], Result | None], table: Table, sandbox: Sandbox, steps: int) -> None:
    try:
        with sandbox.running() as budget:
            if steps:
                budget.spend(steps)
            table.result = program(table)
    except Stop:
        pass
    except GameError as error:
        error.said = [line.text for line in table.said]
        raise
