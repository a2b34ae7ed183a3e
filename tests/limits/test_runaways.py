"""In every language, a program that runs away is refused by the limit that it breaks, at the usual settings.

Each runs in a process of its own, with a cap on memory and on processor time that only a limit that fails would reach.
"""

import subprocess
import sys
from pathlib import Path

import pytest

from adventure.engines.toolkit.limits import Limits
from tests.support.bot import ADVENTURE
from tests.support.cases import cases_in

HERE = Path(__file__).parent
COMMENTS = {"gn": "#", "gambit": "//", "tgdl": "//", "wckt": "//", "hrf": "%", "chp": "//"}
MEMORY_CAP, SECONDS_CAP = 3 * Limits().memory_bytes, 3 * int(Limits().seconds)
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


def run_capped(path, text):
    import resource

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
        resource.setrlimit(resource.RLIMIT_CPU, (SECONDS_CAP, SECONDS_CAP))

    path.write_text(text, encoding="utf-8")
    return subprocess.run([*ADVENTURE, "run", path], input="", capture_output=True, encoding="utf-8", preexec_fn=cap)


def check_refused(ran, *messages):
    assert ran.returncode == 1 and "Traceback" not in ran.stderr, ran.stderr[-1000:]
    assert any(message in ran.stderr.splitlines()[0] for message in messages), ran.stderr[:1000]


@pytest.mark.parametrize("case", CASES)
def test_a_runaway(case, tmp_path):
    ran = run_capped(tmp_path / case.path.name, case.text)
    if case.notes("cut"):
        assert ran.returncode == 0 and "The rest is cut" in ran.stdout and len(ran.stdout) < 2 * Limits().output
    else:
        # On a slow or busy machine, the clock may get there first.
        check_refused(ran, *case.notes("refused"), "more than 10 seconds")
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
