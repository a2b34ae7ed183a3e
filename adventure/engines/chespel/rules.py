"""Chess at the table, with a Chespel program as its bots."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple, Self

import chess

from adventure.engines.boards import Board
from adventure.engines.chespel.kernels.functions import ONE
from adventure.engines.chespel.running import commentary, kernel_cache
from adventure.engines.chespel.running.grades import GRADES, graded_move
from adventure.engines.chespel.running.notation import moves_meant, picture_of
from adventure.engines.chespel.running.positions import ending_of, read_fen
from adventure.engines.chespel.running.program import Program
from adventure.engines.chespel.running.search_limits import SearchLimits
from adventure.engines.interface import Analysis, Choice, Decision, Labels, Result, Rules, Said, State, View
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.errors import GameError, shorten
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source

_MOST_WARNINGS = 5
# More justifications than this get a summary first.
_READ_AT_A_GLANCE = 40
# Who is ahead is not left to the bots' program, whose scale is its author's, and which may always favour itself.
_MATERIAL = """module evaluation
sym rule material:
    piece p with player == me:
        score p.value;
"""
_JUDGING = SearchLimits(seconds=1, depth=4)
# A lead of this many pawns is taken as odds of ten to one.
_TENFOLD_LEAD = 4


class _Handicap(NamedTuple):
    depth: int
    # Each move is misjudged by up to this many pawns.
    whim: float
    # Of a hundred moves, how many it plays without a thought.
    careless: int


_HANDICAPS = {"easy": _Handicap(1, 1.5, 40), "normal": _Handicap(3, 0.15, 0)}


def _explanation(program: Program, board: chess.Board) -> str:
    judgement, ending = program.judge(board, board.turn), ending_of(board)
    heading = f"{judgement.score_line}\n(for {chess.COLOR_NAMES[board.turn]}, who is `me`)"
    lines = [f"The game has ended by {ending.name}."] if ending else judgement.justifications
    if len(lines) > _READ_AT_A_GLANCE:
        heading += f"\n{judgement.summary}\n"
    return shorten("\n".join([heading, *lines]), program.limits.output)


class Position(State):
    def __init__(self, program: Program, board: chess.Board) -> None:
        self.program = program
        self.board = board
        self._settle()

    def _settle(self) -> None:
        self._ending = ending_of(self.board)
        # Grouped by piece, and in an order that owes nothing to python-chess's version.
        self.moves = [] if self._ending else sorted(self.board.legal_moves, key=self._order)
        labels = Labels(self.moves, self.board.copy(stack=False).san)
        self._decisions = [Decision(int(self.board.turn == chess.BLACK), labels)] if self.moves else []

    def _order(self, move: chess.Move) -> tuple[int, ...]:
        kind = self.board.piece_type_at(move.from_square) or 0
        return kind, move.from_square % 8, move.from_square, move.to_square, -(move.promotion or 0)

    def decisions(self) -> Sequence[Decision]:
        """The legal moves, or none once the game has ended."""
        return self._decisions

    def apply(self, seat: int, choice: Choice) -> None:
        """Play the move at that index."""
        assert isinstance(choice, int)
        self.board.push(self.moves[choice])
        self._settle()

    def said(self) -> Sequence[Said]:
        """ "Check.", unless the game is over."""
        return [Said("Check.")] if self.board.is_check() and not self._ending else ()

    def result(self) -> Result:
        """With the name of the ending."""
        assert self._ending
        white = 0.5 if self._ending.winner is None else float(self._ending.winner == chess.WHITE)
        return Result((white, 1 - white), self._ending.name)

    def copy(self) -> Self:
        """With its history, which repetition needs."""
        return type(self)(self.program, self.board.copy())

    def view(self, seat: int | None) -> View:
        """The board, which is the same for everyone."""
        return View((picture_of(self.board),))

    def boards_facing(self, seat: int) -> tuple[Board, ...]:
        """With that seat's pieces at the bottom."""
        return (picture_of(self.board, chess.BLACK if seat else chess.WHITE),)

    def last_move_number(self) -> int:
        """White's move and black's reply share a number."""
        return (self.board.ply() + 1) // 2

    def read_move(self, seat: int, text: str) -> list[int] | None:
        """In any of the usual notations. A bare number is left to be an option's number."""
        if text.isdecimal() and text.strip("0"):
            return None
        return sorted(self.moves.index(move) for move in moves_meant(self.board, text))

    def answer(self, question: str) -> str | None:
        """`> fen`, `> why` and `> why all`."""
        if question == "fen":
            return self.board.fen()
        try:
            if question == "why":
                return commentary.weightiest_terms(self.program, self.board)
            return _explanation(self.program, self.board) if question == "why all" else None
        except GameError as error:
            # Players hear this, so it must not quote the source.
            return f"The position could not be explained: {error.message}"


class Chess(Rules):
    lists_options = False
    help = (
        "A move may be `Nf3`, `g1f3`, `O-O` or `e8=Q`. `> why` says how the engine judges the position, "
        "and `> why all` in full. `> fen` gives its FEN, and `adventure export` the game's PGN. "
        "Afterwards, `> review` names each side's worst moves. "
        f"A bot may have a grade from {GRADES[0]} to {GRADES[-1]}: `adventure add bot 1200`."
    )
    bot_grades = GRADES

    def __init__(self, program: Program) -> None:
        self.program = program
        broken = program.broken_openings[:_MOST_WARNINGS]
        self.warnings = [f"{error.span}: warning: {error.message}" for error in broken]

    def start(self, players: Sequence[str]) -> State:
        """The usual starting position."""
        return Position(self.program, chess.Board())

    def role(self, seat: int) -> str:
        """White has the first seat."""
        return ("white", "black")[seat]

    def warm_up_notice(self) -> str:
        """Says so if the search has never been compiled here."""
        return "" if kernel_cache.is_filled() else kernel_cache.NOTICE

    def warm_up(self) -> None:
        """Load or compile the search."""
        _ = self.program.searcher

    def think(self, state: State, seat: int, level: str, dice: Dice) -> int | None:
        """The program's move. The lower levels play under a handicap."""
        assert isinstance(state, Position)
        if level.isdecimal():
            return state.moves.index(graded_move(self.program, state.board, int(level), dice))
        program, handicap = self.program, _HANDICAPS.get(level)
        # However long a program asks for, other tables are waiting.
        seconds = min(program.max_time, program.limits.seconds)
        if not handicap:
            return state.moves.index(program.best_move(state.board, seconds))
        if move := program.opening_move(state.board):
            return state.moves.index(move)
        if dice.below(100) < handicap.careless:
            return dice.below(len(state.moves))
        whims = {move: handicap.whim * dice.below(1000) / 1000 for move in state.moves}
        search_limits = SearchLimits(seconds, min(handicap.depth, program.max_depth or handicap.depth), whims=whims)
        program.searcher.forget()
        return state.moves.index(program.searcher.think(state.board, search_limits).move)

    @cached_property
    def _material(self) -> Program:
        return Program([Source("material.chp", _MATERIAL)], Limits())

    def expected_score(self, state: State, seat: int) -> float:
        """By the material that each side has after a short search, or the mate that it finds."""
        assert isinstance(state, Position)
        if not state.moves:
            return state.result().scores[seat]
        self._material.searcher.forget()
        thought = self._material.searcher.think(state.board, _JUDGING)
        if thought.mate_in is None:
            movers_score = 1 / (1 + math.pow(10, -thought.score / ONE / _TENFOLD_LEAD))
        else:
            movers_score = float(thought.mate_in > 0)
        return movers_score if seat == state.decisions()[0].seat else 1 - movers_score

    def analysis_for(self, question: str) -> Analysis | None:
        """The line that `> why` expects, and `> review`."""
        return {"why": Analysis.HINT, "review": Analysis.AFTER_THE_MATCH}.get(question)

    def run_analysis(self, state: State, question: str) -> str:
        """A program that favours its own side, or has no care for material, cannot review a game. Material does."""
        assert isinstance(state, Position)
        program = self.program
        if question == "why":
            return commentary.expected_line(program, state.board) if state.moves else ""
        is_fair = program.pawn_worth and all(rule.is_symmetric for rule in program.rules)
        return commentary.review(program if is_fair else self._material, state.board)

    def explain(self, position: str) -> str:
        """The program's reasons for its score of a FEN."""
        return _explanation(self.program, read_fen(position))

    def perft(self, depth: int, position: str | None) -> Iterator[int]:
        """By the native move generator."""
        board = chess.Board() if position is None else read_fen(position)
        from adventure.engines.chespel.running.searcher import perft

        return (perft(board, level) for level in range(1, depth + 1))

    def bench(self, seconds: float) -> str:
        """The search's nodes a second."""
        from adventure.engines.chespel.running.matches import nodes_per_second

        return f"{math.floor(nodes_per_second(self.program, seconds))} nodes/s"

    def record(self, players: Sequence[str], labels: Sequence[str], result: Result | None) -> tuple[str, str]:
        """As PGN."""
        from chess.pgn import Game, StringExporter

        board = chess.Board()
        for label in labels:
            board.push_san(label)
        game = Game.from_board(board)
        game.headers["Event"] = "A game of Adventure"
        for header, name in zip(("White", "Black"), players, strict=True):
            game.headers[header] = " ".join(name.replace('"', "'").replace("\\", "/").split())
        game.headers["Result"] = "*"
        if result and result.scores:
            white, black = result.scores
            game.headers["Result"] = "1-0" if white > black else "0-1" if white < black else "1/2-1/2"
            game.end().comments = [result.reason] if result.reason else []
        return ".pgn", game.accept(StringExporter()) + "\n"
