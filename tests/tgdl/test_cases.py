"""Runs the `.tgdl` cases. `game` and `setup` may be left out. Beside the usual comments they have:

// file: name          the rest is another file
//> label              whoever is asked picks this
// asks: Ann: a, b     the next decision: who, "in secret" if only they see the options, and the options
// hand: Ann: a, b     a hand, once the moves are made
// ends: 1 0           the scores
"""

import random
import re
from pathlib import Path

import pytest

from adventure.engines.interface import Secrecy
from adventure.engines.match import Match
from adventure.engines.tgdl import ENGINE
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source
from tests.support.cases import cases_in, mangled

CASES = cases_in(Path(__file__).parent / "cases", "*.tgdl", "//")
NAMES = ("Ann", "Bob", "Cy")


def sources_of(case):
    main, *rest = re.split(r"(?m)^// file: (.*)$", case.text)
    lines = main.count("\n")
    if not re.search(r"(?m)^(game|setup)\b", main):
        main += "\nsetup {}"
    if not re.search(r"(?m)^game\b", main):
        main = re.sub(r"// case.*", 'game "Test";', main)
    sources = [Source("main.tgdl", main)]
    for name, text in zip(rest[::2], rest[1::2], strict=True):
        sources.append(Source(name, "\n" * lines + text))
        lines += text.count("\n")
    return sources


def in_words(decision):
    secret = " in secret" * (decision.secrecy != Secrecy.OPEN)
    return f"{NAMES[decision.seat]}{secret}: {', '.join(decision.options) or decision.prompt}"


@pytest.mark.parametrize("case", CASES)
def test_case(case):
    said, asked, errors, match, dice = [], [], [], None, Dice(1)
    try:
        rules = ENGINE.compile(sources_of(case), Limits(steps=200_000))
    except GameError as error:
        assert error.hint
        errors.append(error)
    else:
        match = Match(rules, NAMES[: rules.seats[0]])
        for label in [None, *re.findall(r"//> (.*)", case.text)]:
            decision = None if label is None else match.state.decisions()[0]
            choice = decision.choice_for(label) if decision else 0
            assert choice is not None, in_words(decision)
            try:
                said += match.play(decision, choice, dice, 10)
                asked += map(in_words, match.state.decisions())
            except GameError as error:
                errors.append(error)
    case.check_errors(errors)
    assert [text if seat is None else f"({NAMES[seat]}) {text}" for text, seat in said] == case.notes("says")
    assert asked[: len(case.notes("asks"))] == case.notes("asks")
    for note in case.notes("hand"):
        name = note.split(":")[0]
        assert f"{name}: {', '.join(match.state.view(NAMES.index(name)).hand)}".strip() == note
    for note in case.notes("ends"):
        assert match.is_over and match.state.result().scores == tuple(map(float, note.split()))
    assert said or errors or case.notes("asks") or case.notes("ends"), "this case checks nothing"


@pytest.mark.parametrize("seed", range(3))
def test_a_mangled_game_fails_only_with_an_error_that_has_a_position(seed):
    programs = [re.sub(r"//.*", "", sources_of(case.values[0])[0].text).strip() for case in CASES]
    for text in mangled(programs, random.Random(seed), 500):
        try:
            rules = ENGINE.compile([Source("a.tgdl", text)], Limits(steps=20_000))
            state = rules.start(NAMES[:1] * rules.seats[0])
            state.view(0)
            if rules.suits_bots:
                state.play_out(Dice(seed))
        except GameError as error:
            assert re.match(r"a\.tgdl:\d+:\d+: error: ", str(error)), text
