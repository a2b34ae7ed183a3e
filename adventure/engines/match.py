"""A match is its rules and its log."""

import time
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from adventure.engines.interface import CHANCE, Choice, Decision, Rules, Said, State
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.errors import GameError, LimitError

# Chance that goes on this long with no player asked is taken to go on for ever.
_MOST_CHANCE_IN_A_ROW = 20_000


class Move(NamedTuple):
    seat: int
    label: str


class Match:
    def __init__(self, rules: Rules, players: Sequence[str]) -> None:
        self.rules = rules
        self.players = list(players)
        self._begin()

    def _begin(self) -> None:
        self.state: State = self.rules.start(self.players)
        self.log: list[Move] = []
        # Where in the log the decisions that are being made at once began.
        self.round_start = 0
        # Where in the log chance last had more than one outcome.
        self.last_chance = -1
        self.anonymous_picks = 0
        # One of the picks so far in the round under way was anonymous.
        self.has_anonymous_pick = False

    def decision_of(self, seat: int) -> Decision | None:
        """What a seat has to decide now, if anything."""
        return next((decision for decision in self.state.decisions() if decision.seat == seat), None)

    @property
    def is_over(self) -> bool:
        return not self.state.decisions()

    @property
    def is_mid_round(self) -> bool:
        return self.round_start < len(self.log)

    def apply(self, decision: Decision, choice: Choice) -> None:
        """After a GameError, `rewind` before doing anything else."""
        move = Move(decision.seat, decision.label_of(choice))
        ends_round = len(self.state.decisions()) == 1
        self.state.apply(decision.seat, choice)
        if decision.seat == CHANCE and len(decision.options) != 1:
            self.last_chance = len(self.log)
        self.log.append(move)
        self.anonymous_picks += decision.is_anonymous
        self.has_anonymous_pick = (self.has_anonymous_pick or decision.is_anonymous) and not ends_round
        if ends_round:
            self.round_start = len(self.log)

    def replay(self, moves: Iterable[Move]) -> None:
        """Raises GameError at the first move that the rules do not allow, or fail at."""
        for move in moves:
            decision = self.decision_of(move.seat)
            choice = decision.choice_for(move.label) if decision else None
            if decision and choice is None:
                choice = self.state.former_choice(move.seat, move.label)
            if not decision or choice is None:
                raise GameError(f"the rules do not allow decision {len(self.log) + 1} of the match.")
            self.apply(decision, choice)
        self.state.decisions()

    def rewind(self, length: int) -> None:
        """Go back to when the log was this long, by replaying it."""
        moves = self.log[:length]
        self.state.close()
        self._begin()
        self.replay(moves)

    def play(self, decision: Decision | None, choice: Choice, dice: Dice, seconds: float) -> list[Said]:
        """Make a decision (or with None, begin), let chance have its turns, and return all that is said.

        Raises:
            GameError: the match is as it was.
        """
        length, deadline = len(self.log), time.monotonic() + seconds
        said: list[Said] = []
        try:
            if decision:
                self.apply(decision, choice)
            said += self.state.said()
            while (decisions := self.state.decisions()) and all(decision.seat == CHANCE for decision in decisions):
                if len(self.log) - length > _MOST_CHANCE_IN_A_ROW or time.monotonic() > deadline:
                    raise LimitError(
                        "the game goes on and on without asking any player for a move.", self.state.waiting_at()
                    )
                self.apply(decisions[0], decisions[0].at_random(dice))
                said += self.state.said()
            if not decisions:
                self.state.result()
        except GameError as error:
            error.said[:0] = [line.text for line in said]
            if decision:
                self.rewind(length)
            raise
        return said


def is_hidden_from(seat: int, decision: Decision) -> bool:
    """Is what is picked kept from this seat? What chance does, it learns only by its effects."""
    return decision.seat == CHANCE or (decision.seat != seat and decision.secrecy.hides_pick)
