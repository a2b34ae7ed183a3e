"""What compiled code calls to reach the table: choices, chance, speech, the board and the endings."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any, NoReturn

from adventure.engines.boards import Board
from adventure.engines.gambit.checking.types import STRING, Entity
from adventure.engines.gambit.checking.values import Thing
from adventure.engines.gambit.running.runtime import Runtime, World, in_range
from adventure.engines.interface import Choice, Decision, Labels, Numbers, Secrecy
from adventure.engines.toolkit.budget import ELEMENTS_PER_STEP, Budget
from adventure.engines.toolkit.errors import GameError, shorten
from adventure.engines.toolkit.wording import counted


@dataclass(slots=True)
class Question:
    """What a `choose` puts to some players."""

    players: list[Thing]
    count: int | None
    prompt: str
    # None for free text.
    options: Sequence[Any] | None
    # In a list of its own, since `none` may be an option.
    default: list[Any] | None
    seconds: float | None

    def answer(self, choice: Choice) -> Any:
        """The option or the text that a choice stands for."""
        return self.options[choice] if self.options and isinstance(choice, int) else choice


class TableCalls:
    """Each public method is a name that compiled code can call."""

    def __init__(self, runtime: Runtime, budget: Budget, number_slot: str) -> None:
        self._runtime = runtime
        self._budget = budget
        self._number_of = attrgetter(number_slot)

    def _seat_of(self, player: Thing) -> int:
        return int(self._number_of(player)) - 1

    def one_who_chooses(self, found: list[Thing], entity: Entity) -> Thing:
        """A selector's one match."""
        try:
            return self._runtime.only(found, entity)
        except GameError as error:
            error.hint = "To ask all that it matches at once, write `p in Player<…> choose …`."
            raise

    def choose(self, w: World, depth: int, player: Thing, prompt: str, options: Sequence[Any], secrecy: Secrecy) -> Any:
        """Wait for a player's choice, and return the option."""
        table = w.table
        labels = self._labels(w, depth, options) if table.watched else options
        return options[table.choose(self._number_of(player) - 1, prompt, labels, secrecy)]

    def _labels(self, w: World, depth: int, options: Sequence[Any]) -> Sequence[str]:
        if isinstance(options, range):
            return Numbers(options)
        # A label may come from a trait, so it is made here, where a fault in it belongs to the move before.
        self._budget.spend(len(options))
        texts = [self._runtime.text(w, depth, option) for option in options]
        self._budget.make_text(sum(map(len, texts)) // ELEMENTS_PER_STEP)
        return Labels(texts, str)

    def choose_several(
        self, w: World, depth: int, player: Thing, prompt: str, options: Sequence[Any], secrecy: Secrecy, count: int
    ) -> list[Any]:
        """Ask for one option after another, with none picked twice."""
        _check_count(count, options)
        left, picked = self._runtime.listed(options), []
        # Not the table's `choose_several`: stored matches have twins that are numbered afresh for each pick.
        for done in range(count):
            self._budget.spend(1 + len(left) // ELEMENTS_PER_STEP)
            asked = f"{prompt} ({done + 1} of {count})" if count > 1 else prompt
            labels = self._labels(w, depth, left) if w.table.watched else left
            picked.append(left.pop(w.table.choose(self._seat_of(player), asked, labels, secrecy, count - done)))
        return picked

    def ask(self, w: World, depth: int, questions: list[Question], secrecy: Secrecy, is_anonymous: bool) -> list[Any]:
        """Put the questions to all their players at once, and return each player's answer."""
        asked = [(question, player) for question in questions for player in question.players]
        if not asked:
            return []
        # What stays open after a move may be read later, even if no one is watching yet.
        is_read = w.table.watched or (not w.table.playing_out and (len(asked) > 1 or bool(questions[0].count)))
        decisions = []
        for question in questions:
            labels, default = self._on_offer(w, depth, question, is_read)
            picks = 1 if question.count is None else question.count
            decisions += [
                Decision(seat, labels, question.prompt, secrecy, 0, is_anonymous, default, question.seconds, picks)
                for seat in map(self._seat_of, question.players)
            ]
        if questions[0].count is not None:
            several = zip(asked, w.table.choose_several(*decisions), strict=True)
            return [[question.answer(choice) for choice in choices] for (question, _), choices in several]
        choices = zip(asked, w.table.decide(*decisions), strict=True)
        return [question.answer(choice) for (question, _), choice in choices]

    def _on_offer(
        self, w: World, depth: int, question: Question, is_read: bool
    ) -> tuple[Sequence[str], int | str | None]:
        """The labels and the default, as the table takes them."""
        options, count = question.options, question.count
        if options is None:
            return (), self._runtime.checked(question.default[0], STRING) if question.default else None
        if count is not None:
            _check_count(count, options)
            self._budget.make_collection(len(options))
            self._budget.spend(len(question.players) * count * (1 + len(options) // ELEMENTS_PER_STEP))
        elif not options:
            raise GameError("there is nothing to choose from.")
        labels = self._labels(w, depth, options) if is_read else options
        if not question.default:
            return labels, None
        if (at := self._runtime.index_of(question.default[0], options)) is None:
            shown = shorten(self._runtime.text(w, depth, question.default[0]), 40)
            raise GameError(f"the default, {shown}, is not one of the options.", hint="Add it to them.")
        return labels, at

    def random(self, w: World, count: int) -> int:
        """A number from 1 to count."""
        return w.table.random(int(in_range(count))) + 1

    def shuffle(self, w: World, items: list[Any]) -> None:
        """Shuffle a list in place, by a decision of chance."""
        w.table.shuffle(items)

    def say(self, w: World, text: str) -> None:
        """Say it to everyone."""
        w.table.say(text)

    def tell(self, w: World, player: Thing, text: str) -> None:
        """Say it to one player."""
        w.table.say(text, self._number_of(player) - 1)

    def pin(self, w: World, player: Thing, text: str) -> None:
        """Keep a line in a player's hand."""
        w.table.pin(self._seat_of(player), text)

    def team(self, w: World, name: str, players: list[Thing]) -> None:
        """Declare a team, or change who is in it."""
        self._budget.spend(len(players) + len(w.table.players))
        w.table.team(name, list(map(self._seat_of, players)))

    def eliminate(self, w: World, players: list[Thing]) -> None:
        """The match goes on without them."""
        self._budget.spend(len(players))
        for player in players:
            w.table.put_out(self._seat_of(player))

    def draw(self, w: World) -> NoReturn:
        """End the match in a draw."""
        w.table.draw()

    def show(self, w: World, depth: int, player: Thing | None, name: str, rows: list[list[Any]]) -> None:
        """Show a board to a player, or with None to everyone. `none` is an empty cell."""
        self._budget.spend(len(rows) + sum(map(len, rows)))
        cells = [["" if cell is None else self._runtime.text(w, depth, cell) for cell in row] for row in rows]
        w.table.show(Board.of(cells), None if player is None else self._seat_of(player), name)

    def end(self, w: World, players: list[Thing], they_win: bool) -> NoReturn:
        """End the match. Their teams share their result, and the others get the opposite."""
        if not players:
            raise GameError("this list of players is empty.", hint="For a game that no one wins, write `draw`.")
        if they_win:
            w.table.win(*map(self._seat_of, players))
        w.table.lose(*map(self._seat_of, players))


def _check_count(count: int, options: Sequence[Any]) -> None:
    if not 0 <= count <= len(options):
        raise GameError(f"this chooses {in_range(count)}, but has {counted(len(options), 'option')}.")
