"""Choosing a move: the root of the search, its deepening and its clock. Importing this loads Numba."""

import math
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import chess
import numpy
from numpy.typing import NDArray

from adventure.engines.chespel.checking.typed import Rule
from adventure.engines.chespel.kernels import slots
from adventure.engines.chespel.kernels.functions import LARGEST, ONE
from adventure.engines.chespel.kernels.search import lateness
from adventure.engines.chespel.kernels.slots import FRAME, INFINITY, MATE
from adventure.engines.chespel.running import native
from adventure.engines.chespel.running.machine_code import compile_rules
from adventure.engines.chespel.running.positions import castled_cells, side_number, words_of
from adventure.engines.chespel.running.search_limits import SearchLimits, SearchResult

Frames = NDArray[numpy.int64]

# A search that is limited to this depth tries every move, so it finds every mate, and its score is the program's own.
_EXHAUSTIVE_DEPTH = 5
# A stall in the process can use up a short move's time before the search begins. It may then run over by this many
# seconds, to reach a depth at which it gives nothing away.
_GRACE, _SAFE_DEPTH = 0.03, 4


def _lay_out(frames: Frames, board: chess.Board, castled: int = 0) -> int:
    """Put the position in the first frame, and return its key."""
    words = words_of(board, castled)
    frames[: len(words)] = [native.signed(word) for word in words]
    return int(native.KERNELS["enter_position"](frames.ctypes.data))


def _encoded(move: chess.Move) -> int:
    return move.from_square | move.to_square << 6 | (move.promotion - 1 if move.promotion else 0) << 12


def perft(board: chess.Board, depth: int) -> int:
    """How many sequences of legal moves have this length."""
    frames = numpy.zeros((depth + 1) * FRAME, numpy.int64)
    _lay_out(frames, board)
    return int(native.KERNELS["enter_perft"](frames.ctypes.data, depth))


class Searcher:
    """One program's engine. It thinks about one position at a time, and any thread may `stop` it."""

    def __init__(self, rules: Sequence[Rule]) -> None:
        self._evaluation: Any = compile_rules(rules)
        words = numpy.zeros(slots.SHARED_WORDS + 8, numpy.int64)
        # It starts a line of the processor's cache, so that no bucket of the table lies across two.
        self._shared = words[-words.ctypes.data % 64 // 8 :]
        self._address = self._shared.ctypes.data
        # At the root: those that are first tried with less depth, if they come late.
        self._quiet_moves: set[chess.Move] = set()
        self._has_answer = threading.Event()
        self._spare = numpy.zeros(FRAME, numpy.int64)
        self._shared[slots.EVALUATION] = self._evaluation.address
        self._pawn = self._worth_of_a_pawn()

    def _worth_of_a_pawn(self) -> int:
        """Pruning needs the evaluation's scale, which is the author's to choose. A queen's loss shows it.

        It is 0 unless both sides' pieces count, since pruning takes it that neither side gives one away.
        """
        level, scores = self.static_score(chess.Board(), chess.WHITE), []
        for cell in (chess.D8, chess.D1):
            (board := chess.Board()).remove_piece_at(cell)
            scores.append(self.static_score(board, chess.WHITE))
        return max(0, min(scores[0] - level, level - scores[1]) // 9)

    def static_score(self, board: chess.Board, me: chess.Color) -> int:
        """The compiled rules' score for a position, with no search."""
        self._shared[slots.ME] = side_number(me)
        _lay_out(self._spare, board, castled_cells(board))
        return int(native.KERNELS["enter_static_score"](self._address, self._spare.ctypes.data))

    def forget(self) -> None:
        """After this, a search to a given depth always finds the same move."""
        self._shared[slots.AGE :] = 0

    def stop(self) -> None:
        """End the search that another thread is running."""
        self._shared[slots.STOP] = 1

    def _call_time(self) -> None:
        self._has_answer.wait(_GRACE)
        self.stop()

    def think(
        self, board: chess.Board, search_limits: SearchLimits, report: Callable[[SearchResult], None] | None = None
    ) -> SearchResult:
        """There must be a legal move. *report* hears of each depth as it is finished."""
        start = time.monotonic()
        self._shared[slots.STOP] = 0
        self._has_answer.clear()
        alarm = threading.Timer(min(search_limits.seconds or 0, threading.TIMEOUT_MAX), self._call_time)
        alarm.daemon = True
        if search_limits.seconds is not None:
            alarm.start()
        try:
            if search_limits.mate and (mate := self._find_mate(board, search_limits, start)):
                if report:
                    report(mate)
                return mate
            if search_limits.mate:
                search_limits = replace(search_limits, depth=_SAFE_DEPTH)
            self._set_thoroughness((search_limits.depth or slots.DEEPEST) <= _EXHAUSTIVE_DEPTH)
            self._set_root(board)
            return self._deepen(board, search_limits, start, report)
        finally:
            alarm.cancel()
            self._has_answer.set()
            if alarm.is_alive():
                alarm.join()

    def _find_mate(self, board: chess.Board, search_limits: SearchLimits, start: float) -> SearchResult | None:
        """The window admits only a mate of each length in turn, so every other line is cut as soon as it is longer."""
        self._set_thoroughness(True)
        self.forget()
        self._set_root(board, only_repeated=True)
        self._quiet_moves = set()
        moves = sorted(search_limits.moves or board.legal_moves, key=lambda move: not board.gives_check(move))
        for plies in range(1, min(2 * (search_limits.mate or 0), slots.DEEPEST), 2):
            score = self._search_root(moves, {}, MATE - plies - 1, MATE - plies, plies)
            nodes = int(self._shared[slots.NODES])
            if score is not None and score >= MATE - plies:
                # Only an open window leaves the best defence in the table, for the expected line.
                self._search_root(moves[:1], {}, score - 1, INFINITY, plies)
                return SearchResult(moves[0], score, plies, nodes, time.monotonic() - start)
            if score is None or nodes >= (search_limits.nodes or math.inf):
                break
        return None

    def _set_thoroughness(self, is_exhaustive: bool) -> None:
        if is_exhaustive and not self._shared[slots.EXHAUSTIVE]:
            self.forget()
        self._shared[slots.EXHAUSTIVE] = is_exhaustive
        self._shared[slots.PAWN_WORTH] = 0 if is_exhaustive else self._pawn

    def _set_root(self, board: chess.Board, only_repeated: bool = False) -> None:
        """To come back to any of the game's positions counts as a draw, or else to those that came up twice."""
        shared, past = self._shared, board.copy(stack=min(board.halfmove_clock, slots.REMEMBERED))
        shared[slots.ME], shared[slots.NODES] = side_number(board.turn), 0
        shared[slots.AGE] = (shared[slots.AGE] + 1) % 64
        shared[slots.KEYS - slots.REMEMBERED : slots.KEYS] = 0
        shared[slots.KEYS] = _lay_out(shared[slots.FRAMES :], board, castled_cells(board))
        for back in range(1, len(past.move_stack) + 1):
            past.pop()
            if not only_repeated or past.is_repetition(2):
                shared[slots.KEYS - back] = _lay_out(self._spare, past)

    def _deepen(
        self,
        board: chess.Board,
        search_limits: SearchLimits,
        start: float,
        report: Callable[[SearchResult], None] | None,
    ) -> SearchResult:
        moves = sorted(search_limits.moves or board.legal_moves, key=lambda move: not board.is_capture(move))
        self._quiet_moves = {move for move in moves if not (board.is_capture(move) or board.gives_check(move))}
        whims = {move: round(pawns * (self._pawn or ONE)) for move, pawns in search_limits.whims.items()}
        thought = SearchResult(moves[0])
        for depth in range(1, min(search_limits.depth or slots.DEEPEST, slots.DEEPEST) + 1):
            score = self._search_near(thought.score, moves, whims, depth)
            nodes, seconds = int(self._shared[slots.NODES]), time.monotonic() - start
            if score is None:
                return SearchResult(moves[0], thought.score, thought.depth, nodes, seconds)
            thought = SearchResult(moves[0], score, depth, nodes, seconds)
            if depth >= _SAFE_DEPTH:
                self._has_answer.set()
            if report:
                report(thought)
            is_decided = len(moves) == 1 or depth > MATE - abs(score) + 4
            if search_limits.seconds is not None and is_decided:
                break
            if search_limits.nodes is not None and nodes >= search_limits.nodes:
                break
        return thought

    def _search_near(
        self, guess: int, moves: list[chess.Move], whims: Mapping[chess.Move, int], depth: int
    ) -> int | None:
        """Try a narrow window first. None if the search was stopped."""
        width = self._pawn // 9 + 1 if depth > 4 and abs(guess) < LARGEST and self._pawn else 2 * INFINITY
        alpha, beta = max(guess - width, -INFINITY), min(guess + width, INFINITY)
        while (score := self._search_root(moves, whims, alpha, beta, depth)) is not None and not alpha < score < beta:
            width *= 2
            if score <= alpha:
                alpha = max(score - width, -INFINITY)
            else:
                beta = min(score + width, INFINITY)
        return score

    def _search_root(
        self, moves: list[chess.Move], whims: Mapping[chess.Move, int], alpha: int, beta: int, depth: int
    ) -> int | None:
        """Each move that proves the best so far goes to the front of *moves*."""
        best, enter = -INFINITY, native.KERNELS["enter_search"]

        def score_of(move: chess.Move, low: int, high: int, depth: int) -> int:
            if whim := whims.get(move, 0):
                # No whim hides a mate, so near the ends of the scale the window cannot just be shifted.
                low = low - whim if abs(low) + abs(whim) < LARGEST else -INFINITY
                high = high - whim if abs(high) + abs(whim) < LARGEST else INFINITY
                score = int(enter(self._address, _encoded(move), low, high, depth))
                return score if abs(score) > LARGEST else max(-LARGEST, min(LARGEST, score + whim))
            return int(enter(self._address, _encoded(move), low, high, depth))

        for place, move in enumerate(list(moves)):
            score = INFINITY
            if (
                depth > _EXHAUSTIVE_DEPTH
                and place > 1
                and move in self._quiet_moves
                and (cut := (lateness(place, depth) >> 10) - 1)
            ):
                score = score_of(move, alpha, alpha + 1, depth - cut)
            if score > alpha and place:
                score = score_of(move, alpha, alpha + 1, depth)
            if score > alpha:
                score = score_of(move, alpha, beta, depth)
            if self._shared[slots.STOP]:
                return None
            best = max(best, score)
            if score > alpha:
                alpha = score
                moves.insert(0, moves.pop(place))
                if score >= beta:
                    break
        return best

    def expected_line(self, board: chess.Board, thought: SearchResult) -> list[chess.Move]:
        """The move, and the replies that the last search expects."""
        line, board = [thought.move], board.copy()
        while len(line) < thought.depth:
            board.push(line[-1])
            _lay_out(self._spare, board, castled_cells(board))
            known = native.KERNELS["enter_remembered_move"](self._address, self._spare.ctypes.data)
            move = next((move for move in board.legal_moves if _encoded(move) == known), None)
            if move is None:
                break
            line.append(move)
        return line
