"""A whole program: its settings, its opening lines and its rules."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import chess

from adventure.engines.chespel.checking.checker import Checker, thousandths
from adventure.engines.chespel.checking.costs import check_cost
from adventure.engines.chespel.kernels.functions import ONE
from adventure.engines.chespel.running.positions import parse_fen, read_fen
from adventure.engines.chespel.running.runtime import Judge, Judgement
from adventure.engines.chespel.running.search_limits import SearchLimits
from adventure.engines.chespel.syntax import tree as syntax
from adventure.engines.chespel.syntax.parser import parse
from adventure.engines.toolkit.errors import GameError, did_you_mean, shorten
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.sandbox import Sandbox
from adventure.engines.toolkit.source import Source, Span

if TYPE_CHECKING:
    from adventure.engines.chespel.running.searcher import Searcher

_SETTINGS = ("maxTime", "maxDepth")


class Program:
    """Making one checks it, and raises GameError. Numba is not loaded until `searcher` is asked for."""

    def __init__(self, sources: Sequence[Source], limits: Limits) -> None:
        self.limits = limits
        self.max_time: float = 4
        self.max_depth: int | None = None
        # By the position that each answers: the move, or the error that reaching it raises.
        self._openings: dict[str, chess.Move | GameError] = {}
        with Sandbox({}, limits).compiling(sources) as budget:
            modules = _by_name([module for source in sources for module in parse(source, budget)], sources[0])
            self._read_settings(modules.get("search", []))
            for reply in modules.get("opening", []):
                assert isinstance(reply, syntax.Reply)
                budget.check()
                self._read_reply(reply)
            checker = Checker(budget)
            self.rules = [
                checker.rule(rule, name == "endgame")
                for name in ("evaluation", "endgame")
                for rule in modules.get(name, [])
                if isinstance(rule, syntax.Rule)
            ]
            check_cost(self.rules, limits)
            self.judge = Judge(self.rules, limits).judge

    def _read_settings(self, settings: Sequence[syntax.Node]) -> None:
        seen = set()
        for setting in settings:
            assert isinstance(setting, syntax.Setting)
            name, value = setting.span.text, thousandths(setting.value)
            if name not in _SETTINGS:
                hint = did_you_mean(name, _SETTINGS) or "The settings are `maxTime` and `maxDepth`."
                raise GameError(f"there is no setting called `{shorten(name, 40)}`.", setting.span, hint)
            if name in seen:
                raise GameError(f"`{name}` is set twice.", setting.span)
            seen.add(name)
            if not value:
                raise GameError(f"`{name}` must be more than 0.", setting.value)
            if name == "maxTime":
                self.max_time = value / ONE
            elif value % ONE:
                raise GameError("`maxDepth` must be a whole number.", setting.value)
            else:
                self.max_depth = value // ONE

    def _read_reply(self, reply: syntax.Reply) -> None:
        board = read_fen(reply.span.text[1:-1], reply.span)
        wanted = parse_fen(reply.destination.text[1:-1], reply.destination)
        found: chess.Move | GameError = GameError(
            "this opening line's destination is not one legal move from its position.", reply.destination
        )
        for move in list(board.legal_moves):
            board.push(move)
            if board.occupied == wanted.occupied and board.epd() == wanted.epd():
                found = move
            board.pop()
        self._openings.setdefault(board.epd(), found)

    @property
    def broken_openings(self) -> list[GameError]:
        return [found for found in self._openings.values() if isinstance(found, GameError)]

    def opening_move(self, board: chess.Board) -> chess.Move | None:
        """Raises GameError if the line for this position leads nowhere."""
        found = self._openings.get(board.epd())
        if isinstance(found, GameError):
            raise GameError(found.message, found.span)
        return found

    @cached_property
    def _without_each_queen(self) -> list[Judgement]:
        """The start as White sees it: with no black queen, with both, and with no white one."""
        boards = [chess.Board() for _ in range(3)]
        boards[0].remove_piece_at(chess.D8)
        boards[2].remove_piece_at(chess.D1)
        return [self.judge(board, chess.WHITE, False) for board in boards]

    @property
    def pawn_worth(self) -> int:
        """The program's scale, as a ninth of a queen. It is 0 unless both sides' queens count."""
        ahead, level, behind = (judgement.score for judgement in self._without_each_queen)
        return max(0, min(ahead - level, level - behind) // 9)

    @property
    def material_rules(self) -> set[str]:
        """Those that pay a pawn or more for a queen."""
        ahead, level, _ = (judgement.by_rule for judgement in self._without_each_queen)
        return {rule for rule in ahead if ahead[rule] - level[rule] >= self.pawn_worth > 0}

    @cached_property
    def searcher(self) -> "Searcher":
        from adventure.engines.chespel.running.searcher import Searcher

        return Searcher(self.rules)

    def best_move(self, board: chess.Board, seconds: float | None = None) -> chess.Move:
        """From the opening lines, or else by a search within the program's settings. There must be a legal move."""
        search_limits = SearchLimits(min(seconds or self.max_time, self.max_time), self.max_depth)
        return self.opening_move(board) or self.searcher.think(board, search_limits).move


def _by_name(modules: Sequence[syntax.Module], first: Source) -> dict[str, list[syntax.Node]]:
    named = {}
    for module in modules:
        if module.span.text in named:
            raise GameError(f"there is already a module `{module.span.text}`.", module.span)
        named[module.span.text] = module.parts
    if "evaluation" not in named:
        raise GameError("a program needs a `module evaluation`.", Span(first, 0, 0))
    return named
