from pathlib import Path

import pytest

from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source
from adventure.worlds.adventures.api.specs import run_specs
from tests.support.cases import cases_in
from tests.support.gnomish_cases import check_case

HERE = Path(__file__).parent


@pytest.mark.parametrize("reloading", [False, True], ids=["in memory", "reloaded"])
@pytest.mark.parametrize("case", cases_in(HERE, "*.gn", "#"))
def test_case(case, reloading):
    check_case(case, reloading)


@pytest.mark.parametrize("path", sorted(HERE.glob("specs/*.gn")), ids=lambda path: path.stem)
def test_spec(path):
    results = list(run_specs(Source(path.name, path.read_text(encoding="utf-8")), Limits()))
    assert results
    assert [f"{name}: {failure}" for name, failure in results if failure] == []
