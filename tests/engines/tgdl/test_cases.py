"""Runs the `.tgdl` cases, in which `game` and `setup` may be left out."""

import re
from pathlib import Path

import pytest

from adventure.engines.tgdl import ENGINE
from tests.support.cases import cases_in
from tests.support.table_cases import check_case, check_mangled, files_of

CASES = cases_in(Path(__file__).parent / "cases", "*.tgdl", "//")


def files_in(case):
    files = files_of(case, "main.tgdl")
    main = files.get("main.tgdl", "// case")
    if not re.search(r"(?m)^(game|setup)\b", main):
        main += "\nsetup {}"
    if not re.search(r"(?m)^game\b", main):
        main = re.sub(r"// case.*", 'game "Test";', main)
    return files | {"main.tgdl": main}


@pytest.mark.parametrize("case", CASES)
def test_case(case):
    error = check_case(ENGINE, case, files_in(case))
    assert not error or error.hint, "a compile error needs a hint"


@pytest.mark.parametrize("seed", range(2))
def test_a_mangled_program_fails_only_with_a_position(seed):
    check_mangled(ENGINE, [text for case in CASES for text in files_in(case.values[0]).values()], seed, 700)
