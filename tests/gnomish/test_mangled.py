"""Whatever is done to a program, the only way for it to fail is an error with a position."""

import random
import re
from pathlib import Path

import pytest

from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source
from adventure.worlds.adventures.game import Adventure
from adventure.worlds.storage.row_store import RowStore
from tests.support.cases import cases_in, mangled

PROGRAMS = [
    re.sub(r"#.*", "", case.values[0].text).strip()
    for folder in ("gnomish", "worlds/adventures")
    for case in cases_in(Path(__file__).parents[1] / folder, "*.gn", "#")
]


@pytest.mark.parametrize("seed", range(4))
def test_mangled_programs(seed):
    for text in mangled(PROGRAMS, random.Random(seed), 500):
        try:
            Adventure(RowStore(), Limits(steps=20_000), 0).build([Source("a.gn", text)], "C1", 0)
        except GameError as error:
            assert re.match(r"a\.gn:\d+:\d+: error: ", str(error)), text
