"""`> why` and `> review`: a position and a game, in a player's words and in pawns."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

import chess

from adventure.engines.chespel.kernels.functions import LARGEST, ONE, value_of
from adventure.engines.chespel.kernels.slots import MATE
from adventure.engines.chespel.running.positions import ending_of
from adventure.engines.chespel.running.program import Program
from adventure.engines.chespel.running.runtime import Judgement
from adventure.engines.chespel.running.search_limits import SearchLimits, SearchResult
from adventure.engines.toolkit.errors import shorten
from adventure.engines.toolkit.wording import counted, listed

_TERMS = 5
# In pawns. Less than this would be printed as 0.0.
_NOTICEABLE = 0.05
_LONGEST_REASON = 80
_LINE_NODES, _LINE_PLIES = 200_000, 6
_REVIEW_NODES, _WORST_MOVES = 30_000, 3
# A lead of this many pawns makes the odds of winning e to 1.
_SPREAD = 2.5
# By how much of the chance of winning a move gives away.
_MARKS = {"??": 0.2, "?": 0.1, "?!": 0.03}


def _name(colour: chess.Color) -> str:
    return chess.COLOR_NAMES[colour].title()


def _signed(pawns: float) -> str:
    return f"{pawns:+.1f}" if abs(pawns) >= _NOTICEABLE else "0.0"


def weightiest_terms(program: Program, board: chess.Board) -> str:
    """What counts most as the pieces stand. This needs no search."""
    if ending := ending_of(board):
        return f"The game has ended by {ending.name}."
    judgement, sign = program.judge(board, board.turn), 1 if board.turn == chess.WHITE else -1
    scale, total = sign * (program.pawn_worth or ONE), judgement.score
    # Fitted weights make up for each other, so a player is given the usual count in place of the rules for material.
    terms = [_material(board)] if program.material_rules else []
    others = [rule for rule, points in judgement.by_rule.items() if abs(points / scale) >= _NOTICEABLE]
    others = [rule for rule in others if rule not in program.material_rules]
    for rule in sorted(others, key=lambda rule: -abs(judgement.by_rule[rule]))[: _TERMS - len(terms)]:
        terms.append((judgement.by_rule[rule] / scale, _in_words(rule) + _chief_reason(judgement, rule, board.turn)))
    rest = round(total / scale, 1) - sum(round(pawns, 1) for pawns, _ in terms)
    unit = "pawns" if program.pawn_worth else "the program's own points"
    return "\n".join(
        [
            f"As the pieces stand: {_signed(total / scale)} for White, in {unit}.",
            *(f"{_signed(pawns):>5}  {words}" for pawns, words in terms),
            f"{_signed(rest):>5}  everything else, which `> why all` lists",
        ]
    )


def _material(board: chess.Board) -> tuple[float, str]:
    kinds = (chess.QUEEN, chess.ROOK, chess.BISHOP, chess.KNIGHT, chess.PAWN)
    extra = {kind: len(board.pieces(kind, chess.WHITE)) - len(board.pieces(kind, chess.BLACK)) for kind in kinds}
    lead = sum(number * value_of(kind - 1) for kind, number in extra.items()) / ONE

    def pieces_of(colour: chess.Color) -> list[str]:
        own = {chess.piece_name(kind): number if colour else -number for kind, number in extra.items()}
        return [f"a {name}" if number == 1 else counted(number, name) for name, number in own.items() if number > 0]

    leader = lead >= 0
    ahead, behind = pieces_of(leader), pieces_of(not leader)
    if behind:
        return lead, f"material: {_name(leader)} has {listed(ahead)} for {listed(behind)}"
    return lead, f"material: {_name(leader)} is {listed(ahead)} up" if ahead else "material is level"


def _in_words(rule: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", rule).lower()


def _chief_reason(judgement: Judgement, rule: str, me: chess.Color) -> str:
    """The justification that does most for the rule's score, once the two sides' have cancelled out."""
    way = math.copysign(1, judgement.by_rule[rule])
    reasons = {reason: shares for reason, shares in judgement.by_reason.get(rule, {}).items() if reason}
    reason = max(reasons, key=lambda reason: way * sum(reasons[reason].values()), default="")
    if not reason or way * sum((shares := reasons[reason]).values()) <= 0:
        return ""
    is_mine = max(shares, key=lambda is_mine: way * shares[is_mine])
    side = "" if is_mine is None else f" ({'good' if is_mine == (way > 0) else 'bad'} for {_name(me == is_mine)})"
    return f": {shorten(' '.join(reason.split()), _LONGEST_REASON)}{side}"


def _outlook(program: Program, thought: SearchResult, mover: chess.Color) -> str:
    if (moves := thought.mate_in) is not None:
        return f"{_name(mover == (moves > 0))} mates in {abs(moves)}"
    return _signed(thought.score / (program.pawn_worth or ONE) * (1 if mover == chess.WHITE else -1))


def expected_line(program: Program, board: chess.Board) -> str:
    """The moves that a search expects, and where they lead. There must be a legal move."""
    program.searcher.forget()
    search_limits = SearchLimits(min(program.max_time, program.limits.seconds), program.max_depth, _LINE_NODES)
    thought = program.searcher.think(board, search_limits)
    line = board.variation_san(program.searcher.expected_line(board, thought)[:_LINE_PLIES])
    whose = " for White" if thought.mate_in is None else ""
    return f"I expect {line} ({_outlook(program, thought, board.turn)}{whose})."


class _Mistake(NamedTuple):
    # Of the mover's chance of winning.
    cost: float
    mover: chess.Color
    words: str


def _chance(program: Program, thought: SearchResult) -> float:
    if thought.mate_in is not None:
        return float(thought.mate_in > 0)
    return (1 + math.tanh(thought.score / program.pawn_worth / _SPREAD / 2)) / 2


def _mistakes(program: Program, game: chess.Board) -> Iterator[_Mistake]:
    """From the end, so that each move is judged by what is known of the position after it."""
    board = game.copy()
    search_limits = SearchLimits(program.limits.seconds / (len(game.move_stack) + 1), nodes=_REVIEW_NODES)
    program.searcher.forget()
    if ending := ending_of(board):
        score = 0 if ending.winner is None else -MATE
    else:
        score = program.searcher.think(board, search_limits).score
    while board.move_stack:
        # For the other side, and with any mate a ply further off.
        score = -score + (score > LARGEST) - (score < -LARGEST)
        played, best = SearchResult(board.pop(), score), program.searcher.think(board, search_limits)
        if best.move == played.move or not best.depth:
            continue
        score, cost = max(score, best.score), _chance(program, best) - _chance(program, played)
        if mark := next((mark for mark, least in _MARKS.items() if cost >= least), None):
            now, instead = (_outlook(program, thought, board.turn) for thought in (played, best))
            move, better = board.variation_san([played.move]), board.san(best.move)
            yield _Mistake(cost, board.turn, f"{move}{mark} ({now}). Better was {better} ({instead}).")


def review(program: Program, game: chess.Board) -> str:
    """Each side's worst moves, by the chance of winning that they gave away. The program must have a pawn's worth."""
    mistakes = sorted(_mistakes(program, game), reverse=True)
    lines = []
    for colour in (chess.WHITE, chess.BLACK):
        worst = [f"  {mistake.words}" for mistake in mistakes if mistake.mover == colour][:_WORST_MOVES]
        heading = f"{_name(colour)}'s worst move{'s' * (len(worst) > 1)}:"
        lines += [heading, *worst] if worst else [f"{_name(colour)} made no mistake that I can find."]
    return "\n".join([*lines, "Scores are in pawns, for White."] if mistakes else lines)
