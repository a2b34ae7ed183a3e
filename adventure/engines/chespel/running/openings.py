"""Well-known openings, for variety."""

import chess

from adventure.engines.toolkit.dice import Dice

OPENINGS = (
    "e4 e5 Nf3 Nc6 Bb5 a6",
    "e4 e5 Nf3 Nc6 Bc4 Bc5",
    "e4 e5 Nf3 Nc6 d4 exd4",
    "e4 e5 Nf3 Nf6 Nxe5 d6",
    "e4 e5 Nc3 Nf6 Bc4 Nc6",
    "e4 c5 Nf3 d6 d4 cxd4",
    "e4 c5 Nc3 Nc6 g3 g6",
    "e4 c5 c3 d5 exd5 Qxd5",
    "e4 e6 d4 d5 Nc3 Nf6",
    "e4 e6 d4 d5 e5 c5",
    "e4 c6 d4 d5 e5 Bf5",
    "e4 d5 exd5 Qxd5 Nc3 Qa5",
    "e4 d6 d4 Nf6 Nc3 g6",
    "d4 d5 c4 e6 Nc3 Nf6",
    "d4 d5 c4 c6 Nf3 Nf6",
    "d4 d5 c4 dxc4 Nf3 Nf6",
    "d4 d5 Bf4 Nf6 e3 c5",
    "d4 Nf6 c4 e6 Nc3 Bb4",
    "d4 Nf6 c4 g6 Nc3 Bg7",
    "d4 Nf6 c4 e6 Nf3 b6",
    "d4 f5 g3 Nf6 Bg2 e6",
    "c4 e5 Nc3 Nf6 g3 d5",
    "c4 c5 Nf3 Nc6 Nc3 g6",
    "Nf3 d5 g3 Nf6 Bg2 c6",
)


def book_move(board: chess.Board, dice: Dice) -> chess.Move | None:
    """The next move of one of the openings that the game has followed so far, if there is one."""
    replay, played = chess.Board(), []
    if board.root() != replay:
        return None
    for move in board.move_stack:
        played.append(replay.san_and_push(move))
    lines = [line for line in map(str.split, OPENINGS) if line[: len(played)] == played and len(line) > len(played)]
    return board.parse_san(lines[dice.below(len(lines))][len(played)]) if lines else None
