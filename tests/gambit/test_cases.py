"""Runs the `.gambit` cases. Beside the comments in `tests/support/cases.py`, they have:

// plays: label                the next move
// asks: Ann: prompt [a, b]    the next decision; "secretly" follows the name if it is secret
// shows: a b / c .            the board at the end
// scores: 1 0                 the result
// seats: 3                    how many play, if not the fewest that may

What one player is told is said as "(Ann) text".
"""

import random
import re
from pathlib import Path

import pytest

from adventure.engines.gambit import ENGINE
from adventure.engines.interface import Secrecy
from adventure.engines.match import Match
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source
from tests.support.cases import cases_in, mangled

CASES = cases_in(Path(__file__).parent / "cases", "*.gambit", "//")
NAMES = ["Ann", "Bob", "Cy", "Di", "Ed"]


@pytest.mark.parametrize("case", CASES)
def test_case(case):
    said, asked, errors, match, dice = [], [], [], None, Dice(1)
    moves = case.notes("plays")
    try:
        rules = ENGINE.compile([Source("case.gambit", case.text)], Limits(steps=200_000))
        match = Match(rules, NAMES[: int(*case.notes("seats") or [rules.seats[0]])])
        said += match.play(None, 0, dice, 10)
        while not match.is_over:
            (decision,) = match.state.decisions()
            manner = " secretly" * (decision.secrecy == Secrecy.PICK)
            asked.append(f"{NAMES[decision.seat]}{manner}: {decision.prompt} [{', '.join(decision.options)}]")
            if not moves:
                break
            said += match.play(decision, decision.options.index(moves.pop(0)), dice, 10)
    except GameError as error:
        errors.append(error)
        assert match or error.hint, "a compile error needs a hint"
    case.check_errors(errors)
    assert [text if seat is None else f"({NAMES[seat]}) {text}" for text, seat in said] == case.notes("says")
    assert not moves
    if case.notes("asks"):
        assert asked == case.notes("asks")
    for scores in case.notes("scores"):
        assert match.is_over and match.state.result().scores == tuple(map(float, scores.split()))
    for shown in case.notes("shows"):
        (board,) = match.state.copy().view(None).boards
        assert " / ".join(" ".join(cell or "." for cell in row) for row in board.rows) == shown
    assert errors or any(map(case.notes, ("says", "asks", "scores", "shows"))), "this case checks nothing"


@pytest.mark.parametrize("seed", range(2))
def test_a_mangled_program_fails_only_with_a_position(seed, count=600):
    programs = [re.sub(r"//.*", "", case.values[0].text).strip() for case in CASES]
    for text in mangled(programs, random.Random(seed), count):
        try:
            rules = ENGINE.compile([Source("a.gambit", text)], Limits(steps=20_000))
            rules.start(NAMES[: rules.seats[0]]).play_out(Dice(seed))
        except GameError as error:
            assert re.match(r"a\.gambit:\d+:\d+: error: ", str(error)), text
