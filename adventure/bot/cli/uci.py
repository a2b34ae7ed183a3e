"""`adventure uci`: the Universal Chess Interface, by which chess GUIs run an engine."""

import re
import threading
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import dropwhile, pairwise

import chess

from adventure.bot.terminal import show
from adventure.engines.chespel.running.positions import read_fen
from adventure.engines.chespel.running.program import Program
from adventure.engines.chespel.running.search_limits import SearchLimits, SearchResult
from adventure.engines.toolkit.errors import GameError, shorten

# With no word of the next time control, the clock is shared among so many moves.
_MOVES_AHEAD = 25
# Left on the clock, for the pipe and the GUI.
_SPARE_SECONDS = 0.03
_IGNORED = ("setoption", "debug", "register")
_COMMANDS = ("uci", "isready", "ucinewgame", "position", "go", "stop", "ponderhit", "quit", *_IGNORED)


class Uci:
    """The search runs on a thread of its own, so that `stop` and `isready` are heard."""

    def __init__(self, program: Program, name: str) -> None:
        self.program = program
        self.name = name
        # None after a position that was refused.
        self.board: chess.Board | None = chess.Board()
        self._thinking: threading.Thread | None = None
        # Cleared while `go infinite` or `go ponder` holds back the move, even of a search that has ended.
        self._may_answer = threading.Event()
        # While it ponders on a move that is only a guess: the search to make if the guess is right.
        self._after_ponderhit: SearchLimits | None = None
        self._alarm: threading.Timer | None = None
        self._speaking = threading.Lock()

    def run(self, lines: Iterable[str]) -> None:
        """Obey a GUI's commands until `quit` or the end of input."""
        try:
            for typed in map(str.split, lines):
                # The protocol has unknown words skipped, and the rest of the line obeyed.
                words = list(dropwhile(lambda word: word not in _COMMANDS, typed)) or typed
                if words[:1] == ["quit"]:
                    return
                try:
                    self._obey(words)
                except GameError as error:
                    self._say(f"info string {str(error).splitlines()[0]}")
            self._finish()
        finally:
            self._stop()

    def _say(self, line: str) -> None:
        with self._speaking:
            show(line)

    def _obey(self, words: list[str]) -> None:
        match words:
            case ["uci", *_]:
                self._say(f"id name Adventure Chespel ({self.name})\nid author the Adventure developers")
                self._say("option name Ponder type check default false\nuciok")
            case ["isready", *_]:
                # A GUI asks this before it starts the clock, so it is the time to compile.
                _ = self.program.searcher
                self._say("readyok")
            case ["ucinewgame", *_]:
                self._finish()
                self.program.searcher.forget()
            case ["position", *rest]:
                self.board = None
                self.board = _position(rest)
            case ["go", *rest]:
                self._finish()
                self._go(rest)
            case ["stop", *_]:
                self._stop()
            case ["ponderhit", *_]:
                self._ponderhit()
            case [first, *_] if first not in _IGNORED:
                raise GameError(f"unknown command `{shorten(' '.join(words), 40)}`.")

    def _go(self, words: Sequence[str]) -> None:
        _ = self.program.searcher
        search_limits, is_endless = self._search_limits(self.board or chess.Board(), words), "infinite" in words
        if "ponder" in words and not is_endless:
            self._after_ponderhit = search_limits
        if is_endless or "ponder" in words:
            self._may_answer.clear()
            search_limits = replace(search_limits, seconds=None)
        else:
            self._may_answer.set()
        self._thinking = threading.Thread(target=self._answer, args=(self.board, search_limits, is_endless))
        self._thinking.start()

    def _ponderhit(self) -> None:
        """The search goes on, and its time starts now."""
        search_limits, self._after_ponderhit = self._after_ponderhit, None
        if search_limits:
            self._may_answer.set()
            if search_limits.seconds is not None:
                self._alarm = threading.Timer(min(search_limits.seconds, threading.TIMEOUT_MAX), self._end_search)
                self._alarm.start()

    def _search_limits(self, board: chess.Board, words: Sequence[str]) -> SearchLimits:
        """What the GUI asks for takes the place of `maxTime`."""
        given = {name: max(0, int(value)) for name, value in pairwise(words) if re.fullmatch("-?[0-9]{1,15}", value)}
        search_limits = SearchLimits(None, given.get("depth", self.program.max_depth), given.get("nodes"))
        search_limits.moves = [move for move in board.legal_moves if move.uci() in words]
        if "mate" in given:
            search_limits.mate = max(1, given["mate"])
        side = "w" if board.turn == chess.WHITE else "b"
        if "movetime" in given:
            search_limits.seconds = given["movetime"] / 1000
        elif f"{side}time" in given:
            left, increment = given[f"{side}time"] / 1000, given.get(f"{side}inc", 0) / 1000
            share = left / min(given.get("movestogo") or _MOVES_AHEAD, _MOVES_AHEAD) + increment
            search_limits.seconds = max(0.001, min(share, left * 0.7 - _SPARE_SECONDS))
        elif not ("infinite" in words or given.keys() & {"depth", "nodes", "mate"}):
            search_limits.seconds = self.program.max_time
        if search_limits.depth == 0:
            search_limits.depth = 1
        return search_limits

    def _answer(self, board: chess.Board | None, search_limits: SearchLimits, is_endless: bool) -> None:
        line = self._think(board, search_limits, is_endless) if board and any(board.legal_moves) else []
        self._may_answer.wait()
        self._say(f"bestmove {' ponder '.join(move.uci() for move in line[:2]) or '0000'}")

    def _think(self, board: chess.Board, search_limits: SearchLimits, is_endless: bool) -> list[chess.Move]:
        is_analysis = is_endless or search_limits.moves or search_limits.mate
        try:
            if not is_analysis and (move := self.program.opening_move(board)):
                return [move]
        except GameError as error:
            # A GUI must have a move, so the search stands in for the broken line.
            self._say(f"info string {str(error).splitlines()[0]}")
        thought = self.program.searcher.think(board, search_limits, partial(self._report, board))
        if search_limits.mate and not 0 < (thought.mate_in or 0) <= search_limits.mate:
            self._say(f"info string no mate in {search_limits.mate} was found")
        return self.program.searcher.expected_line(board, thought)

    def _report(self, board: chess.Board, thought: SearchResult) -> None:
        score = f"cp {round(thought.score / 10)}" if thought.mate_in is None else f"mate {thought.mate_in}"
        line = " ".join(move.uci() for move in self.program.searcher.expected_line(board, thought))
        self._say(
            f"info depth {thought.depth} score {score} nodes {thought.nodes} "
            f"nps {thought.nodes / max(thought.seconds, 0.001):.0f} time {thought.seconds * 1000:.0f} pv {line}"
        )

    def _finish(self) -> None:
        """Let a search that has an end reach it."""
        if self._thinking and self._may_answer.is_set():
            self._thinking.join()
        self._stop()

    def _stop(self) -> None:
        self._after_ponderhit = None
        self._may_answer.set()
        self._end_search()
        if self._alarm:
            self._alarm.cancel()
            self._alarm.join()

    def _end_search(self) -> None:
        # Again and again, since a search that is only just starting clears the flag.
        while self._thinking and self._thinking.is_alive():
            self.program.searcher.stop()
            self._thinking.join(0.005)


def _position(words: Sequence[str]) -> chess.Board:
    end = words.index("moves") if "moves" in words else len(words)
    if words[:end] != ["startpos"] and words[:1] != ["fen"]:
        raise GameError("`position` takes `startpos` or `fen FEN`, and then `moves`.")
    board = chess.Board() if words[0] == "startpos" else read_fen(" ".join(words[1:end]))
    for word in words[end + 1 :]:
        passes = [] if board.is_check() else [chess.Move.null()]
        move = next((move for move in [*board.legal_moves, *passes] if move.uci() == word), None)
        if move is None:
            raise GameError(f"`{shorten(word, 20)}` is not a legal move.")
        board.push(move)
    return board
