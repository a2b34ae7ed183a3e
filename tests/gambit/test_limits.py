"""Each limit, just under it and just over it."""

import pytest

from adventure.engines.gambit import ENGINE
from adventure.engines.toolkit.errors import GameError, LimitError
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source


def run(text, **limits):
    state = ENGINE.compile([Source("a.gambit", text)], Limits(**limits)).start(["Ann", "Bob"])
    return state.result().scores


LIMITS = {
    "brackets": (199, lambda n: f"main() {{ x = {'[' * n}1{']' * n} }}", {}),
    "bodies": (199, lambda n: f"main() {{ {'if true: ' * n}draw }}", {}),
    "loops": (15, lambda n: f"main() {{ {'for i in 1..1: ' * n}draw }}", {}),
    "operators": (999, lambda n: f"main() {{ x = 1{' + 1' * n} }}", {}),
    "arms": (999, lambda n: "main() { match 1 {\n" + "".join(f"{i}: draw\n" for i in range(n)) + "} }", {}),
    "calls": (1000, lambda n: f"f(int n) {{ if n > 1: f(n - 1) }}\nmain() {{ f({n}) }}", {}),
    "list": (1_000_000, lambda n: f"main() {{ xs = 1..{n} }}", {}),
    "insert": (500, lambda n: f"main() {{ xs = []\nfor i in 1..{n}: xs insert i }}", {"length": 500}),
    "entities": (497, lambda n: f"entity A\nmain() {{ for i in 1..{n}: A() }}", {"length": 500}),
    "string": (500, lambda n: f'main() {{ s = ""\nfor i in 1..{n}: s += "x" }}', {"length": 500}),
    "steps": (9_999, lambda n: f"main() {{ for i in 1..{n} {{ }} }}", {"steps": 10_000}),
    "source": (90, lambda n: "main() { }" + " " * n, {"source_bytes": 100}),
}


@pytest.mark.parametrize("name", LIMITS)
def test_limit(name):
    most, program, limits = LIMITS[name]
    assert run(program(most), **limits) == (0.5, 0.5)
    with pytest.raises(LimitError):
        run(program(most + 1), **limits)


@pytest.mark.parametrize(
    "text",
    [
        "main() { xs = 1..50000\nloop: ys = xs }",
        "main() { xs = 1..50000\nloop: x = 0 in xs }",
        "main() { xs = 1..50000\nloop: x = xs == xs }",
        'main() { xs = 1..50000\nloop: x = "" + xs }',
        "main() { x = 1..99 map (a: 1..99 map (b: 1..99 map (c: 1..99 map (d: 0)))) }",
        "entity A\nstate bool [A b]\nmain() { for i in 1..5000: A()\nloop: x = #A<b> }",
        "structure T { [T] kids }\nmain() { t = T()\nloop: t = T(kids: [t, t]) }",
        'entity A\ntrait str [A a name] = "" + a\nmain() { say(A()) }',
        "structure T { T next = T() }\nmain() { t = T() }",
        "notation int a -> match { loop { } }\nmain() { x = 'a }",
        "main() { x = " + "-" * 5000 + "(1) }",
        "main() { x = true" + " and true" * 5000 + " }",
        "main() { xs = []\nloop: xs = [xs] }",
    ],
    ids=lambda text: text[-40:],
)
def test_runaway_work_is_refused_with_a_position(text):
    with pytest.raises(GameError) as refusal:
        run(text, steps=200_000)
    assert refusal.value.span and "seconds" not in refusal.value.message
