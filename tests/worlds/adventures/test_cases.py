from pathlib import Path

import pytest

from tests.support.cases import cases_in
from tests.support.gnomish_cases import check_case

HERE = Path(__file__).parent


@pytest.mark.parametrize("reloading", [False, True], ids=["in memory", "reloaded"])
@pytest.mark.parametrize("case", cases_in(HERE, "*.gn", "#"))
def test_case(case, reloading):
    check_case(case, reloading)
