"""Each case is judged in the position of its `// fen:` comment, or else at the start."""

import random
import re
from pathlib import Path

import chess
import pytest

from adventure.engines.toolkit.errors import GameError, LimitError
from tests.engines.chespel.plain import program_of
from tests.support.cases import cases_in, mangled

CASES = cases_in(Path(__file__).parent, "*.chp", "//")


@pytest.mark.parametrize("case", CASES)
def test_case(case):
    board, said, errors = chess.Board(*case.notes("fen")), [], []
    try:
        program = program_of(case.text)
        program.opening_move(board)
        judgement = program.judge(board, board.turn)
        said = [judgement.score_line, *judgement.justifications]
    except GameError as error:
        errors.append(error)
    case.check_errors(errors)
    assert said == case.notes("says")


def test_mangled_programs_fail_only_with_a_position():
    programs = [re.sub(r"//.*", "", case.values[0].text).strip() for case in CASES]
    for text in mangled(programs, random.Random(0), 1500):
        try:
            program_of(text, steps=50_000).judge(chess.Board(), chess.WHITE)
        except GameError as error:
            assert re.match(r"test\.chp:\d+:\d+: error: ", str(error)), text


def nested_loops(depth):
    loops = "".join(f"{' ' * (at + 1)}piece p{at} with player == me, type == king:\n" for at in range(depth))
    return f"{loops}{' ' * (depth + 1)}score 1;"


@pytest.mark.parametrize(
    ("rule", "most", "refusal"),
    [
        (nested_loops, 15, "loops are nested more than 15 deep"),
        (lambda depth: f" score {'(' * (depth - 2)}1{')' * (depth - 2)};", 200, "nested more than 200 deep"),
        (lambda count: " score 1;\n" + " score 0;\n" * (count - 1), 1999, "12,000 values and operations"),
    ],
)
def test_a_limit_is_exact(rule, most, refusal):
    assert program_of(f"module evaluation\nrule r:\n{rule(most)}").judge(chess.Board(), chess.WHITE).score == 1000
    with pytest.raises(LimitError, match=refusal):
        program_of(f"module evaluation\nrule r:\n{rule(most + 1)}")


@pytest.mark.parametrize("doubling", ["s{0} ++ s{0}", "[s{0}, s{0}]"])
def test_a_value_cannot_be_doubled_for_ever(doubling):
    lets = "".join(f" let s{at + 1} = {doubling.format(at)};\n" for at in range(80))
    with pytest.raises(LimitError):
        program_of(f'module evaluation\nrule r:\n let s0 = "a";\n{lets}')
