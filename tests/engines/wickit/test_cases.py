"""Runs the `.wckt` cases. After a line `// main`, the rest of a file is the body of `main`."""

import re
from pathlib import Path

import pytest

from adventure.engines.wickit import ENGINE
from tests.support.cases import cases_in
from tests.support.table_cases import check_case, check_mangled, files_of

CASES = cases_in(Path(__file__).parent, "*/*.wckt", "//")


def files_in(case):
    return {
        name: re.sub(r"(?ms)^// main$(.*)", r"function main(): void {\1\n}", text)
        for name, text in files_of(case, "game.wckt").items()
    }


@pytest.mark.parametrize("case", CASES)
def test_case(case):
    check_case(ENGINE, case, files_in(case))


@pytest.mark.parametrize("seed", range(2))
def test_a_mangled_program_fails_only_with_a_position(seed):
    check_mangled(ENGINE, [text for case in CASES for text in files_in(case.values[0]).values()], seed, 700)
