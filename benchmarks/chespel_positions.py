"""Quiet positions from Stockfish's games against itself, each with its score for White in hundredths of a pawn.

python benchmarks/chespel_positions.py COUNT SEED > positions.txt

They are what `chespel_fit.py` fits an evaluation's weights to.
"""

import random
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from itertools import islice

import chess

STOCKFISH = shutil.which("stockfish") or "/usr/games/stockfish"
NODES = 1500
# A search meets lopsided positions far more often than a good game does, so some moves are made at random.
CARELESS = 0.04
DECIDED = 900


def judge(stockfish: subprocess.Popen, board: chess.Board) -> tuple[chess.Move, int | None]:
    """Its move, and its score unless it sees a mate. python-chess's own client would double the time."""
    print(f"position fen {board.fen()}\ngo nodes {NODES}", file=stockfish.stdin, flush=True)
    score = None
    while not (line := stockfish.stdout.readline()).startswith("bestmove"):
        if found := re.search(r"score (cp|mate) (-?\d+)", line):
            score = int(found[2]) * (1 if board.turn else -1) if found[1] == "cp" else None
    return chess.Move.from_uci(line.split()[1]), score


def positions(stockfish: subprocess.Popen, dice: random.Random) -> Iterator[str]:
    while True:
        board, opening = chess.Board(), dice.randint(2, 8)
        while board.halfmove_clock < 16 and any(board.legal_moves) and not board.is_insufficient_material():
            if board.ply() < opening:
                board.push(dice.choice(list(board.legal_moves)))
                continue
            move, score = judge(stockfish, board)
            if score is None or abs(score) > DECIDED:
                break
            if not (board.is_check() or board.is_capture(move) or move.promotion):
                yield f"{board.fen()};{score}"
            board.push(dice.choice(list(board.legal_moves)) if dice.random() < CARELESS else move)


if __name__ == "__main__":
    count, seed = map(int, sys.argv[1:])
    with subprocess.Popen([STOCKFISH], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as stockfish:
        for line in islice(positions(stockfish, random.Random(seed)), count):
            print(line)
