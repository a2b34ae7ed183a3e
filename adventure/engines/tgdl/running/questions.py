"""Puts an input to one player or to several: its labels, prompt and default, and what the others see of it."""

import math
from collections.abc import Callable, Generator, Iterator, Sequence
from typing import Any, NamedTuple

from adventure.engines.interface import CHANCE, Choice, Decision, Labels, Numbers, Secrecy
from adventure.engines.tgdl.checking.typed import Question
from adventure.engines.tgdl.running.values import Code, Interactable
from adventure.engines.tgdl.running.views import Views
from adventure.engines.toolkit.errors import GameError, LimitError, shorten
from adventure.engines.waiting import Table

NO_DEFAULT = object()
# `default auto`.
FIRST = object()
_DONE = object()
# Beyond this, floats skip whole numbers.
_LARGEST_BOUND = 2**53
_SECRECIES = {"secret": Secrecy.PICK, "anonymous": Secrecy.PICK, "ballot": Secrecy.BALLOT}

# One player's way to an answer. It yields each decision that they must make, and is sent their choice.
Answering = Generator[Decision, Any, Any]


class Clauses(NamedTuple):
    prompt: str | None = None
    seconds: float | None = None
    default: object = NO_DEFAULT
    picks: int | None = None


NO_CLAUSES = Clauses()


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

    def index(self, number: float | None) -> int:
        """Where a number is, found with no search. Raises ValueError."""
        if number is None or not number.is_integer():
            raise ValueError(number)
        return self.numbers.index(int(number))


class Questions:
    def __init__(self, table: Table, views: Views, has_secrets: bool) -> None:
        self.table = table
        self.budget = table.budget
        self.views = views
        self.has_secrets = has_secrets
        # How many actions have been queued since a player last chose anything.
        self.queued = 0

    def choose(self, decision: Decision) -> int:
        """Wait for a seat to pick, and return the index."""
        self.queued = 0
        if decision.default is None and not decision.is_anonymous:
            return self.table.choose(decision.seat, decision.prompt, decision.options, decision.secrecy)
        (choice,) = self.table.decide(decision)
        assert isinstance(choice, int)
        return choice

    def choose_at_random(self, options: Any, seat: int = CHANCE) -> int:
        """In a playout, and in the choices that it first replays, options need no labels and keep no secrets."""
        self.queued = 0
        return self.table.choose(seat, "", options)

    def listed(self, found: list[Any] | Between) -> list[Any]:
        """Each list of candidates is a new one, so the game may keep it."""
        if isinstance(found, list):
            return found
        self.budget.make_collection(len(found))
        return list(found)

    def ask(self, question: Question, seat: int, options: Any, clauses: Clauses) -> Any:
        """One player's answer. For free text, *options* are its filters."""
        if not question.is_single or seat in self.table.seats_out:
            return self.ask_together(question, {seat: (options, clauses)})[seat]
        if self.table.unseen:
            return options[self.choose_at_random(options, seat)]
        return options[self.choose(self._decision(question, seat, options, clauses))]

    def ask_together(self, question: Question, asked: dict[int, tuple[Any, Clauses]]) -> dict[int, Any]:
        """Each seat's answer. Those that need another decision, to go on with a List or a text, make it together."""
        for seat, (_, clauses) in asked.items():
            if seat in self.table.seats_out and clauses.default is NO_DEFAULT:
                hint = "Give the input a `default`, or test `player.is_out` first."
                raise GameError("this asks a player who is out.", question.span, hint)
        if question.kind != "string" and any(clauses.picks is not None for _, clauses in asked.values()):
            return self._counted_picks(question, asked)
        answering = {seat: self._answering(question, seat, *given) for seat, given in asked.items()}
        answers: dict[int, Any] = {}
        choices: dict[int, Choice | None] = dict.fromkeys(asked)
        while choices:
            decisions = []
            for seat, choice in choices.items():
                try:
                    decisions.append(answering[seat].send(choice))
                except StopIteration as done:
                    answers[seat] = done.value
            self._note_asking(decisions)
            made = self.table.decide(*decisions) if decisions else []
            choices = {decision.seat: choice for decision, choice in zip(decisions, made, strict=True)}
        return answers

    def _note_asking(self, decisions: list[Decision]) -> None:
        if any(decision.seat not in self.table.seats_out for decision in decisions):
            self.queued = 0

    def _answering(self, question: Question, seat: int, options: Any, clauses: Clauses) -> Answering:
        if question.kind == "string":
            return (self._texts if question.is_list else self._text)(question, seat, options, clauses)
        return (self._picks if question.is_list else self._pick)(question, seat, options, clauses)

    # Options

    def _pick(self, question: Question, seat: int, options: Any, clauses: Clauses) -> Answering:
        if self.table.playing_out and seat not in self.table.seats_out:
            return options[self.choose_at_random(options, seat)]
        return options[(yield self._decision(question, seat, options, clauses))]

    def _picks(self, question: Question, seat: int, options: Any, clauses: Clauses) -> Answering:
        picked: list[Any] = []
        left = self.listed(options)
        if clauses.prompt is None:
            clauses = clauses._replace(prompt=f'{question.prompt} Choose "done" when you have enough.')
        while True:
            self.budget.spend(len(left))
            if clauses.default is not NO_DEFAULT and (picked or (clauses.default is None and not question.is_optional)):
                clauses = clauses._replace(default=_DONE)
            offered = [*left, _DONE, *([None] if question.is_optional and not picked else [])]
            choice = yield from self._pick(question, seat, offered, clauses)
            if choice is None or choice is _DONE:
                return picked if choice else None
            left.remove(choice)
            picked.append(choice)

    def _counted_picks(self, question: Question, asked: dict[int, tuple[Any, Clauses]]) -> dict[int, Any]:
        offered = {seat: self.listed(options) for seat, (options, _) in asked.items()}
        decisions = []
        for seat, (_, clauses) in asked.items():
            if count := min(clauses.picks or 0, len(offered[seat])):
                self.budget.spend(count * len(offered[seat]))
                decisions.append(decision := self._decision(question, seat, offered[seat], clauses))
                decision.picks = count
        self._note_asking(decisions)
        made = zip(decisions, self.table.choose_several(*decisions), strict=True)
        picked = {decision.seat: indexes for decision, indexes in made}
        return {seat: [offered[seat][at] for at in picked.get(seat, ())] for seat in asked}

    def _decision(self, question: Question, seat: int, options: Any, clauses: Clauses) -> Decision:
        labels: Sequence[str]
        if isinstance(options, Between):
            labels = Numbers(options.numbers)
        else:
            labels = Labels(options, self._labeller(question, options, seat))
        decision = _put(question, seat, labels, clauses)
        if not decision.secrecy.hides_options and self.has_secrets and self._options_tell(question, seat, options):
            decision.secrecy = Secrecy.PICK if decision.secrecy.hides_pick else Secrecy.OPTIONS
        if clauses.default is not NO_DEFAULT:
            try:
                decision.default = 0 if clauses.default is FIRST else options.index(clauses.default)
            except ValueError:
                hint = "`default auto` is always the first of them."
                message = f"the default of `{question.name}` is not one of its candidates."
                raise GameError(message, question.span, hint) from None
        return decision

    def _options_tell(self, question: Question, seat: int, options: Any) -> bool:
        """Could the options give away a secret answer, a hand, or a piece that is not on show?"""
        if question.follows_a_secret or (question.is_filtered and self.views.hand_of(seat)):
            return True
        return question.kind == "interactable" and any(
            isinstance(option, Interactable) and (not option.tile or option.is_secret) for option in options
        )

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

    # Free text

    def _text(
        self, question: Question, seat: int, filters: list[Code], clauses: Clauses, way_out: str = ""
    ) -> Answering:
        way_out = way_out or ("none" if question.is_optional else "")
        decision = _put(question, seat, (), clauses)
        decision.prompt += f' Or type "{way_out}".' if way_out else ""
        if isinstance(clauses.default, str):
            decision.default = clauses.default
            if clauses.default.casefold() != (way_out or None) and not all(test(clauses.default) for test in filters):
                message = f'the default of `{question.name}`, "{shorten(clauses.default, 50)}", fails its filter.'
                raise GameError(message, question.span)
        elif clauses.default is None:
            if not way_out:
                raise GameError(f"the default of `{question.name}` is null.", question.span, "Make it `optional`.")
            decision.default = way_out
        while True:
            text = str((yield decision))
            self.budget.make_text(len(text))
            if way_out and text.casefold() == way_out:
                return None
            if all(accepts(text) for accepts in filters):
                return text
            self.table.say("That will not do.", seat if question.secrecy else None)

    def _texts(self, question: Question, seat: int, filters: list[Code], clauses: Clauses) -> Answering:
        texts: list[str] = []
        way_out = "done" if clauses.picks is None else ""
        while len(texts) != clauses.picks:
            if (text := (yield from self._text(question, seat, filters, clauses, way_out))) is None:
                break
            self.budget.append(texts, text)
            if way_out and clauses.default is not NO_DEFAULT:
                clauses = clauses._replace(default=None)
        return texts


def _put(question: Question, seat: int, labels: Sequence[str], clauses: Clauses) -> Decision:
    prompt = question.prompt if clauses.prompt is None else clauses.prompt
    secrecy = _SECRECIES.get(question.secrecy, Secrecy.OPEN)
    return Decision(
        seat, labels, prompt, secrecy, is_anonymous=question.secrecy == "anonymous", seconds=clauses.seconds
    )
