"""What compiled code calls to reach the table: choices, chance, speech, the board and the endings."""

from collections.abc import Sequence
from operator import attrgetter
from typing import Any, NoReturn

from adventure.engines.boards import Board
from adventure.engines.gambit.checking.values import Thing
from adventure.engines.gambit.running.runtime import Runtime, World, in_range
from adventure.engines.interface import Labels, Numbers, Secrecy
from adventure.engines.toolkit.budget import ELEMENTS_PER_STEP, Budget
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.wording import counted


class TableCalls:
    """Each public method is a name that compiled code can call."""

    def __init__(self, runtime: Runtime, budget: Budget, number_slot: str) -> None:
        self._runtime = runtime
        self._budget = budget
        self._number_of = attrgetter(number_slot)

    def choose(self, w: World, depth: int, player: Thing, prompt: str, options: Sequence[Any], secretly: bool) -> Any:
        """Wait for a player's choice, and return the option."""
        if w.table.playing_out:
            return options[w.table.choose(0, prompt, options)]
        return options[self._pick(w, depth, player, prompt, options, secretly)]

    def _pick(self, w: World, depth: int, player: Thing, prompt: str, options: Sequence[Any], secretly: bool) -> int:
        labels: Sequence[str] = options
        if w.table.watched and isinstance(options, range):
            labels = Numbers(options)
        elif w.table.watched:
            # A label may come from a trait, so it is made here, where a fault in it belongs to the move before.
            self._budget.spend(len(options))
            texts = [self._runtime.text(w, depth, option) for option in options]
            self._budget.make_text(sum(map(len, texts)) // ELEMENTS_PER_STEP)
            labels = Labels(texts, str)
        return w.table.choose(self._number_of(player) - 1, prompt, labels, Secrecy.PICK if secretly else Secrecy.OPEN)

    def choose_several(
        self, w: World, depth: int, player: Thing, prompt: str, options: Sequence[Any], secretly: bool, count: int
    ) -> list[Any]:
        """Ask for one option after another, with none picked twice."""
        if not 0 <= count <= len(options):
            raise GameError(f"this chooses {in_range(count)}, but has {counted(len(options), 'option')}.")
        left, picked = self._runtime.listed(options), []
        for number in range(1, count + 1):
            self._budget.spend(1 + len(left) // ELEMENTS_PER_STEP)
            asked = f"{prompt} ({number} of {count})" if count > 1 else prompt
            picked.append(left.pop(self._pick(w, depth, player, asked, left, secretly)))
        return picked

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

    def draw(self, w: World) -> NoReturn:
        """End the match in a draw."""
        w.table.draw()

    def show(self, w: World, depth: int, rows: list[list[Any]]) -> None:
        """Set the board. `none` is an empty cell."""
        self._budget.spend(len(rows) + sum(map(len, rows)))
        w.table.show(
            Board.of([["" if cell is None else self._runtime.text(w, depth, cell) for cell in row] for row in rows])
        )

    def end(self, w: World, players: list[Thing], they_win: bool) -> NoReturn:
        """End the match. Those not named get the opposite result."""
        if not players:
            raise GameError("this list of players is empty.", hint="For a game that no one wins, write `draw`.")
        named = {self._number_of(player) - 1 for player in players}
        w.table.win(*(seat for seat in range(len(w.table.players)) if (seat in named) == they_win))
