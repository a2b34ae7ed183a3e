"""In every language, a program that runs away is refused by the limit that it breaks, at the usual settings.

The limit on time is lifted, or on a slow machine it would stand in for the limit under test. Each runs in a process of
its own, with a cap on memory and on processor time that only a limit that fails would reach.
"""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from adventure.engines.toolkit.limits import Limits
from tests.support.bot import ADVENTURE
from tests.support.cases import cases_in

HERE = Path(__file__).parent
COMMENTS = {"gn": "#", "gambit": "//", "tgdl": "//", "wckt": "//", "hrf": "%", "chp": "//"}
MEMORY_CAP, SECONDS_CAP = 3 * Limits().memory_bytes, 90
CASES = [case for ending, comment in COMMENTS.items() for case in cases_in(HERE, f"*.{ending}", comment)]

# Programs too large to write out: what goes before, what is repeated around the middle, and what goes after.
SHAPES = {
    "gn": {"brackets": ("", "(", "1", ")", ""), "loops": ("", "while { true } do { ", "1", " }", "")},
    "gambit": {"brackets": ("main() { x = ", "(", "1", ")", " }"), "loops": ("main() { ", "loop { ", "", " }", " }")},
    "tgdl": {
        "brackets": ('game "G"; setup { number x = ', "(", "1", ")", "; }"),
        "loops": ('game "G"; setup { ', "while (true) { ", "", " }", " }"),
    },
    "wckt": {
        "brackets": ("function main(): void { var x = ", "(", "1", ")", "; }"),
        "loops": ("function main(): void { ", "while (true) { ", "", " }", " }"),
    },
    "hrf": {"brackets": ("role(a) init(", "f(", "x", ")", ")")},
    "chp": {"brackets": ("module evaluation\nrule r:\n score ", "(", "1", ")", ";")},
}
TOO_MANY = {"brackets": (100_000, "nested more than 200 deep"), "loops": (16, "loops are nested more than 15 deep")}

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")


def run_capped(path, text, **settings):
    import resource

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
        resource.setrlimit(resource.RLIMIT_CPU, (SECONDS_CAP, SECONDS_CAP))

    path.write_text(text, encoding="utf-8")
    return subprocess.run(
        [*ADVENTURE, "run", path],
        input="",
        capture_output=True,
        encoding="utf-8",
        preexec_fn=cap,
        env=os.environ | {"ADVENTURE_MAX_SECONDS": "1000"} | settings,
    )


def check_refused(ran, message):
    assert ran.returncode == 1 and "Traceback" not in ran.stderr, ran.stderr[-1000:]
    assert message in ran.stderr.splitlines()[0], ran.stderr[:1000]


@pytest.mark.parametrize("case", CASES)
def test_a_runaway(case, tmp_path):
    ran = run_capped(tmp_path / case.path.name, case.text)
    if case.notes("cut"):
        assert ran.returncode == 0 and "The rest is cut" in ran.stdout and len(ran.stdout) < 2 * Limits().output
    else:
        check_refused(ran, *case.notes("refused"))
        assert ran.stderr.startswith(f"{tmp_path / case.path.name}:")


@pytest.mark.parametrize(("ending", "what"), [(ending, what) for ending, shapes in SHAPES.items() for what in shapes])
def test_deep_nesting(ending, what, tmp_path):
    (before, opening, middle, closing, after), (times, message) = SHAPES[ending][what], TOO_MANY[what]
    check_refused(
        run_capped(tmp_path / f"a.{ending}", before + opening * times + middle + closing * times + after), message
    )


@pytest.mark.parametrize("ending", COMMENTS)
def test_too_much_source(ending, tmp_path):
    text = f"{COMMENTS[ending]} {'x' * Limits().source_bytes}"
    check_refused(run_capped(tmp_path / f"a.{ending}", text), "source may be 2 MB at most")


@pytest.mark.parametrize(
    "case", [case for case in CASES if case.values[0].notes("refused") == ["more than 10,000,000 steps"]]
)
def test_with_steps_to_spare_the_clock_stops_it(case, tmp_path):
    ran = run_capped(tmp_path / case.path.name, case.text, ADVENTURE_MAX_STEPS=str(10**15), ADVENTURE_MAX_SECONDS="0.5")
    check_refused(ran, "more than 0.5 seconds")
