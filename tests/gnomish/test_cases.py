"""Runs the `.gn` cases. Beside the comments in `tests/support/cases.py`, they have:

# then                 ends one script and starts the next
#> line                a player types the line
# wait 5               five seconds pass
# value: 3             the next value that a script gives
# invalidates: name    the next command that a redefinition reports
"""

from pathlib import Path

import pytest

from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source
from adventure.worlds.adventures.game import Adventure, Played
from adventure.worlds.adventures.specs import run_specs
from adventure.worlds.shelf import Shelf
from adventure.worlds.speech import Player
from tests.support.cases import cases_in

HERE = Path(__file__).parent


def steps_of(case):
    script = []
    for number, line in [*case.numbered(), (0, "# then")]:
        if not line.startswith(("# then", "#>", "# wait")):
            script = script or [""] * (number - 1)
            script.append(line)
            continue
        if any(one.strip() and not one.startswith("#") for one in script):
            yield "script", "\n".join(script)
        script = []
        if line.startswith("#>"):
            yield "line", line[2:].split(" # ")[0].strip()
        elif line.startswith("# wait"):
            yield "wait", int(line.split()[2])


@pytest.mark.parametrize("reloading", [False, True], ids=["in memory", "reloaded"])
@pytest.mark.parametrize("case", cases_in(HERE, "*.gn", "#"))
def test_case(case, reloading):
    game = Adventure(Shelf(), Limits(), seed=1)
    said, errors, values, invalidated, now = [], [], [], [], 0
    for kind, step in steps_of(case):
        played = Played()
        if kind == "line":
            played = game.play([step], Player("U1", "Ann"), now)
        elif kind == "wait":
            played = game.fire_timers(now := now + step)
        else:
            try:
                built = game.build([Source("case.gn", step)], "C1", now)
                played.said = built.said
                values.append(built.value)
                invalidated += built.invalidated
            except GameError as error:
                errors.append(error)
        said += [line for speech in played.said for line in speech.text.split("\n")]
        errors += [error for _, error in played.faults]
        if reloading:
            game.reload()
    case.check_errors(errors)
    assert said == case.notes("says")
    assert invalidated == case.notes("invalidates")
    if case.notes("value"):
        assert [value or "nothing" for value in values] == case.notes("value")
    assert said or errors or case.notes("value"), "this case checks nothing"


@pytest.mark.parametrize("path", sorted(HERE.glob("specs/*.gn")), ids=lambda path: path.stem)
def test_spec(path):
    results = list(run_specs(Source(path.name, path.read_text(encoding="utf-8")), Limits()))
    assert results
    assert [f"{name}: {failure}" for name, failure in results if failure] == []
