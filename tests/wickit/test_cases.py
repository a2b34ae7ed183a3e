"""Runs the `.wckt` cases. Beside the comments in `tests/support/cases.py`, they have:

// file: name     what follows is another file
// main           the rest of the case is the body of `main`
"""

import random
import re
from pathlib import Path

import pytest

from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source
from adventure.engines.wickit import ENGINE
from tests.support.cases import cases_in, mangled

CASES = cases_in(Path(__file__).parent, "*/*.wckt", "//")


def sources_of(case):
    """Each is padded, so that its line numbers are those of the file of cases."""
    files, name = {}, "game.wckt"
    for number, line in case.numbered():
        if line.startswith("// file: "):
            name = line.split()[2]
        elif not line.startswith("// case: "):
            files.setdefault(name, [""] * (number - 1)).append("function main(): void {" if line == "// main" else line)
    if "// main" in case.lines:
        files[name].append("}")
    return [Source(name, "\n".join(lines)) for name, lines in files.items()]


def run(sources, limits):
    said, errors = [], []
    try:
        rules = ENGINE.compile(sources, limits)
        said = [one.text for one in rules.start(["Ann", "Ben"][: rules.seats[0]]).said()]
    except GameError as error:
        errors.append(error)
    return said, errors


@pytest.mark.parametrize("case", CASES)
def test_case(case):
    said, errors = run(sources_of(case), Limits(steps=200_000))
    case.check_errors(errors)
    assert said == case.notes("says")
    assert said or errors, "this case checks nothing"


@pytest.mark.parametrize("seed", range(2))
def test_a_mangled_program_fails_only_with_an_error_that_has_a_place(seed):
    programs = [re.sub(r"//.*", "", sources_of(case.values[0])[-1].text).strip() for case in CASES]
    for text in mangled(programs, random.Random(seed), 700):
        for error in run([Source("a.wckt", text)], Limits(steps=20_000))[1]:
            assert error.span or error.message == "this game has no `main`.", text
