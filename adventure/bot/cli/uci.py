"""`adventure uci`: the Universal Chess Interface, by which chess GUIs run an engine."""

import re
import threading
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import pairwise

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


class Uci:
    """The search runs on a thread of its own, so that `stop` and `isready` are heard."""

    def __init__(self, program: Program, name: str) -> None:
        self.program = program
        self.name = name
        # None after a position that was refused.
        self.board: chess.Board | None = chess.Board()
        self._thinking: threading.Thread | None = None
        self._is_endless = False
        self._stopped = threading.Event()
        self._speaking = threading.Lock()

    def run(self, lines: Iterable[str]) -> None:
        """Obey a GUI's commands until `quit` or the end of input."""
        try:
            for words in map(str.split, lines):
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
            case ["uci"]:
                self._say(f"id name Adventure Chespel ({self.name})\nid author the Adventure developers\nuciok")
            case ["isready"]:
                # A GUI asks this before it starts the clock, so it is the time to compile.
                _ = self.program.searcher
                self._say("readyok")
            case ["ucinewgame"]:
                self._finish()
                self.program.searcher.forget()
            case ["position", *rest]:
                self.board = None
                self.board = _position(rest)
            case ["go", *rest]:
                self._finish()
                self._go(rest)
            case ["stop"]:
                self._stop()
            case [] | ["setoption" | "debug" | "register" | "ponderhit", *_]:
                pass
            case _:
                raise GameError(f"unknown command `{shorten(' '.join(words), 40)}`.")

    def _go(self, words: Sequence[str]) -> None:
        if self.board is None or not any(self.board.legal_moves):
            self._say("bestmove 0000")
            return
        _ = self.program.searcher
        self._is_endless = "infinite" in words
        self._stopped.clear()
        self._thinking = threading.Thread(target=self._think, args=(self.board, self._search_limits(self.board, words)))
        self._thinking.start()

    def _search_limits(self, board: chess.Board, words: Sequence[str]) -> SearchLimits:
        """What the GUI asks for takes the place of `maxTime`."""
        given = {name: max(0, int(value)) for name, value in pairwise(words) if re.fullmatch("-?[0-9]{1,15}", value)}
        search_limits = SearchLimits(None, given.get("depth", self.program.max_depth), given.get("nodes"))
        search_limits.moves = [move for move in board.legal_moves if move.uci() in words]
        if "mate" in given:
            search_limits.depth = 2 * given["mate"] + 4
        side = "w" if board.turn == chess.WHITE else "b"
        if "movetime" in given:
            search_limits.seconds = given["movetime"] / 1000
        elif f"{side}time" in given:
            left, increment = given[f"{side}time"] / 1000, given.get(f"{side}inc", 0) / 1000
            share = left / min(given.get("movestogo") or _MOVES_AHEAD, _MOVES_AHEAD) + increment
            search_limits.seconds = max(0.001, min(share, left * 0.7 - _SPARE_SECONDS))
        elif not (self._is_endless or given.keys() & {"depth", "nodes", "mate"}):
            search_limits.seconds = self.program.max_time
        if search_limits.depth == 0:
            search_limits.depth = 1
        return search_limits

    def _think(self, board: chess.Board, search_limits: SearchLimits) -> None:
        move = None
        try:
            move = None if self._is_endless or search_limits.moves else self.program.opening_move(board)
        except GameError as error:
            # A GUI must have a move, so the search stands in for the broken line.
            self._say(f"info string {str(error).splitlines()[0]}")
        move = move or self.program.searcher.think(board, search_limits, partial(self._report, board)).move
        if self._is_endless:
            self._stopped.wait()
        self._say(f"bestmove {move.uci()}")

    def _report(self, board: chess.Board, thought: SearchResult) -> None:
        score = f"cp {round(thought.score / 10)}" if thought.mate_in is None else f"mate {thought.mate_in}"
        line = " ".join(move.uci() for move in self.program.searcher.expected_line(board, thought))
        self._say(
            f"info depth {thought.depth} score {score} nodes {thought.nodes} "
            f"nps {thought.nodes / max(thought.seconds, 0.001):.0f} time {thought.seconds * 1000:.0f} pv {line}"
        )

    def _finish(self) -> None:
        """Let a search that has an end reach it."""
        if self._thinking and not self._is_endless:
            self._thinking.join()
        self._stop()

    def _stop(self) -> None:
        self._stopped.set()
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
        move = next((move for move in board.legal_moves if move.uci() == word), None)
        if move is None:
            raise GameError(f"`{shorten(word, 20)}` is not a legal move.")
        board.push(move)
    return board
