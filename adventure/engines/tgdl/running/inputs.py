"""An action's inputs: which answers can be given, who is asked, and what the others see of it."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from adventure.engines.interface import CHANCE, Labels, Numbers, Secrecy
from adventure.engines.tgdl.checking.typed import Question
from adventure.engines.tgdl.running.values import Code, Interactable, Thing
from adventure.engines.tgdl.running.views import Views
from adventure.engines.toolkit.errors import GameError, LimitError
from adventure.engines.waiting import Table

# An argument that the caller left out.
ABSENT = object()
# In looking ahead: an answer that cannot be foreseen, such as free text.
_UNKNOWN = object()
_DONE = object()
# Beyond this, floats skip whole numbers.
_LARGEST_BOUND = 2**53

# What every part of an action is called with: `this`, the game, the depth of calls, and the event.
Context = tuple[Any, Any, int, Any]


@dataclass
class Input:
    question: Question
    candidates: Code
    target: Code | None
    # The positions of the values that its candidates depend on.
    needs: set[int]
    # A later input can fail, or can fail because of this one.
    is_followed: bool = field(init=False)
    is_needed: bool = field(init=False)


@dataclass(eq=False)
class Action:
    """An action, or a function that has inputs besides its arguments."""

    name: str
    # The lowest goes first.
    rank: tuple[float, int]
    arguments: int
    defaults: Code | None
    requirements: list[Code]
    triggers: list[tuple[type[Thing], Code | None]]
    inputs: list[Input]
    effect: Code

    def __post_init__(self) -> None:
        self.asks = any(not asked.question.is_auto for asked in self.inputs)
        needed: set[int] = set()
        is_followed = False
        for at, asked in reversed(list(enumerate(self.inputs, self.arguments))):
            asked.is_followed, asked.is_needed = is_followed, at in needed
            if asked.question.can_fail or asked.is_needed:
                needed |= asked.needs
                is_followed = True


class Between:
    """The whole numbers from one bound to another, as floats, however many they are."""

    def __init__(self, least: float, most: float) -> None:
        if max(abs(least), abs(most)) > _LARGEST_BOUND:
            raise LimitError("this range is too wide.")
        self.numbers = range(math.ceil(least), math.floor(most) + 1)

    def __len__(self) -> int:
        return len(self.numbers)

    def __getitem__(self, at: int) -> float:
        return float(self.numbers[at])

    def __iter__(self) -> Iterator[float]:
        return map(float, self.numbers)


class Asker:
    def __init__(self, table: Table, views: Views, has_secrets: bool) -> None:
        self.table = table
        self.budget = table.budget
        self.views = views
        self.has_secrets = has_secrets
        # How many actions have been queued since a player last chose anything.
        self.queued = 0

    def choose(self, seat: int, prompt: str, labels: Sequence[str], secrecy: Secrecy) -> int:
        """Wait for a seat to pick, and return the index."""
        self.queued = 0
        return self.table.choose(seat, prompt, labels, secrecy)

    def choose_at_random(self, options: Any) -> int:
        """In random play to the end, options are only counted, so they need no labels and keep no secrets."""
        self.queued = 0
        return self.table.choose(CHANCE, "", options)

    def options(self, action: Action, context: Context, values: list[Any]) -> Any:
        """The answers to the next input that leave the later ones possible, or None if the action cannot go on.

        Where "none" is one of them, it is the last, as None.
        """
        asked = action.inputs[len(values) - action.arguments]
        question = asked.question
        found = asked.candidates(*context, *values)
        if question.is_single:
            if question.is_optional:
                self.budget.make_collection(len(found))
                found = [*found, None]
            if asked.is_needed:
                self.budget.make_collection(len(found))
                return [option for option in found if self._can_go_on(action, context, [*values, option])] or None
            if not len(found):
                return None
        if asked.is_followed and not self._can_go_on(action, context, [*values, self._foreseen(question, found)]):
            return None
        return found

    def _foreseen(self, question: Question, found: Any) -> object:
        return self._listed(found) if question.is_auto and question.is_list else _UNKNOWN

    def _listed(self, found: list[Any] | Between) -> list[Any]:
        """Each list of candidates is a new one, so the game may keep it."""
        if isinstance(found, list):
            return found
        self.budget.make_collection(len(found))
        return list(found)

    def _can_go_on(self, action: Action, context: Context, values: list[Any]) -> bool:
        for asked in action.inputs[len(values) - action.arguments :]:
            matters = asked.question.can_fail or asked.is_needed
            if not matters or any(values[at] is _UNKNOWN for at in asked.needs):
                values = [*values, _UNKNOWN]
            elif asked.is_needed and asked.question.is_single:
                found = asked.candidates(*context, *values)
                found = [*self._listed(found), *([None] if asked.question.is_optional else [])]
                return any(self._can_go_on(action, context, [*values, option]) for option in found)
            else:
                return self.options(action, context, values) is not None
        return True

    def fill(self, action: Action, context: Context, values: list[Any], first: Any) -> bool:
        """Add each input's value to *values*. False if one cannot be met. *first* is the first's options, if known."""
        for asked in action.inputs:
            options = self.options(action, context, values) if first is None else first
            if options is None:
                return False
            target, first = asked.target(*context, *values) if asked.target else None, None
            values.append(self._answer(asked.question, options, context[0], target, context[1].active))
        return True

    def take(self, question: Question, found: Any, this: Thing | None, target: float | None, active: float) -> Any:
        """An input among statements."""
        if question.is_single and question.is_optional:
            found = [*self._listed(found), None]
        if question.is_single and not len(found):
            raise GameError(f"there is nothing that `{question.name}` can be.", hint="Make the input `optional`.")
        return self._answer(question, found, this, target, active)

    def _answer(self, question: Question, options: Any, this: Thing | None, target: float | None, active: float) -> Any:
        if question.is_auto:
            return self._listed(options) if question.is_list else options[0]
        seat = int(self._usual_target(this, active) if target is None else target)
        if question.is_single:
            return self._pick(question, options, seat)
        if question.kind == "string":
            return self._texts(question, options, seat) if question.is_list else self._text(question, options, seat)
        picked: list[Any] = []
        left = self._listed(options)
        while True:
            self.budget.spend(len(left))
            choice = self._pick(
                question, [*left, _DONE, *([None] if question.is_optional and not picked else [])], seat
            )
            if choice is None or choice is _DONE:
                return picked if choice else None
            left.remove(choice)
            picked.append(choice)

    def _usual_target(self, this: Thing | None, active: float) -> float:
        if this and this.owner is not None:
            return this.owner
        if this and this.members and active not in this.members:
            return this.members[self.table.random(len(this.members)) if len(this.members) > 1 else 0]
        return active

    def _pick(self, question: Question, options: Any, seat: int) -> Any:
        if self.table.playing_out:
            return options[self.choose_at_random(options)]
        labels: Sequence[str]
        if isinstance(options, Between):
            labels = Numbers(options.numbers)
        else:
            labels = Labels(options, self._labeller(question, options, seat))
        secrecy = Secrecy.OPEN
        if self.has_secrets and (
            (question.is_filtered and self.views.hand_of(seat))
            or (question.kind == "interactable" and any(isinstance(x, Interactable) and not x.tile for x in options))
        ):
            secrecy = Secrecy.OPTIONS
        return options[self.choose(seat, question.prompt, labels, secrecy)]

    def _labeller(self, question: Question, options: list[Any], seat: int) -> Callable[[Any], str]:
        views = self.views
        twins: list[set[str]] = []

        def label(option: Any) -> str:
            if option is None or option is _DONE:
                return "done" if option else "none"
            if question.kind == "tile":
                twins[:] = twins or [views.shared_labels(options)]
                return views.tile_label(option, twins[0])
            return views.option_label(option, seat, question.kind == "player")

        return label

    def _text(self, question: Question, filters: list[Code], seat: int, way_out: str = "") -> str | None:
        way_out = way_out or ("none" if question.is_optional else "")
        prompt = question.prompt + (f' Or type "{way_out}".' if way_out else "")
        while True:
            self.queued = 0
            text = self.table.ask(seat, prompt)
            self.budget.make_text(len(text))
            if way_out and text.casefold() == way_out:
                return None
            if all(accepts(text) for accepts in filters):
                return text
            self.table.say("That will not do.")

    def _texts(self, question: Question, filters: list[Code], seat: int) -> list[str]:
        return list(iter(lambda: self._text(question, filters, seat, "done"), None))
