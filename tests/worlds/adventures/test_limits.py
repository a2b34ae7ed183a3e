"""Each limit, with a program just under it and one just over."""

import pytest

from adventure.engines.toolkit.errors import LimitError
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source
from adventure.worlds.adventures.game import Adventure
from adventure.worlds.storage.row_store import RowStore


def build(code, **limits):
    return Adventure(RowStore(), Limits(**limits), 0).build([Source("limit.gn", code)], "C1", 0)


PROGRAMS = {
    "source": (lambda n: "#" * n, 2_000_000, "2 MB", {}),
    "brackets": (lambda n: "(" * n + "1" + ")" * n, 200, "200 deep", {}),
    "blocks": (lambda n: "{" * n + "1" + "}" * n, 200, "200 deep", {}),
    "ifs": (lambda n: "if { true } then { 1; " * n + "1" + " }" * n, 200, "200 deep", {}),
    "loops": (lambda n: "while { false } do { " * n + "1" + " }" * n, 15, "15 deep", {}),
    # Each top-level expression is a step, and so is the test that ends the loop.
    "steps": (
        lambda n: f"let world@i = 0; while {{ i < {n - 3} }} do {{ i = i + 1 }}",
        10**7,
        "steps",
        {"seconds": 100},
    ),
    "calls": (
        lambda n: f"def f: Int = {{ n: Int | if {{ n > 1 }} then {{ f(n - 1) }} else {{ 0 }} }}; f({n})",
        1000,
        "deep",
        {},
    ),
    "calls through the library": (
        lambda n: f"def f: Int = {{ n: Int | if {{ n > 1 }} then {{ none.or({{ f(n - 1) }}) }} else {{ 0 }} }}; f({n})",
        500,
        "deep",
        {},
    ),
    "string": (
        lambda n: f'range(1, {n // 1000}).map({{ n: Int | "{"x" * 1000}" }}).join() + "{"x" * (n % 1000)}"',
        10**6,
        "characters",
        {},
    ),
    "list": (lambda n: f"range(1, {n}).length()", 10**6, "elements", {}),
    "list by <<": (lambda n: f"(range(2, {n}) << 0).length()", 10**6, "elements", {}),
    "map": (
        lambda n: f"let world@m = map(1 => 1); range(1, {n - 1}).do({{ n: Int | m.put(n + 1, n) }})",
        50,
        "elements",
        {"length": 50},
    ),
    "timers": (lambda n: f"range(1, {n}).do({{ n: Int | after(n, {{ 1 }}) }})", 1000, "timers", {}),
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_limit(name):
    program, most, words, limits = PROGRAMS[name]
    build(program(most), **limits)
    with pytest.raises(LimitError, match=words):
        build(program(most + 1), **limits)


def test_output_is_cut_with_a_notice():
    def said(extra):
        return [speech.text for speech in build(f'say("{"x" * 20_000}"); {extra}').said]

    assert said("") == ["x" * 20_000]
    assert said('say("y")') == ["x" * 20_000, "(The rest is cut: a command may say 20,000 characters at most.)"]


def test_time():
    build("1", seconds=0.5)
    with pytest.raises(LimitError, match=r"0\.5 seconds"):
        build("while { true } do { 1 }", seconds=0.5, steps=10**12)


def test_memory():
    bomb = 'range(1, 400).map({{ n: Int | "${{n}}" + range(1, {}).join() }}).length()'
    build(bomb.format(10), memory_bytes=20_000_000)
    hoard = 'let world@s = range(1, 150000).join(); range(1, 2000).map({ n: Int | "${n}" + s }).length()'
    with pytest.raises(LimitError, match="20 MB of memory"):
        build(hoard, memory_bytes=20_000_000)


def test_the_size_of_a_world():
    def store(count):
        build(
            f'let world@s = "{"x" * 1000}"; let world@xs = range(1, {count}).map({{ n: Int | s }})', world_bytes=100_000
        )

    store(90)
    with pytest.raises(LimitError, match="100 kB"):
        store(100)


@pytest.mark.parametrize(
    "bomb",
    [
        "let world@s = range(1, 150000).join(); let world@xs = range(1, 999999).map({ n: Int | s })",
        "let world@a = range(1, 99999); let world@b = a.map({ n: Int | a }); b.toString()",
        "let world@a = range(1, 99999); let world@b = a.map({ n: Int | a }); b.copy()",
        "let world@a = range(1, 99999); a.map({ n: Int | a }) == a.map({ n: Int | a })",
        'let world@s = range(1, 150000).join(); s.replace("1", s)',
        "let world@p = 1\n" + "let world@p = pair(p, p)\n" * 40,
        "1" + " + 1" * 20_000,
    ],
    ids=["stored", "printed", "copied", "compared", "replaced", "type", "expression"],
)
def test_a_small_program_cannot_make_something_huge(bomb):
    with pytest.raises(LimitError):
        build(bomb, steps=3_000_000)


def test_long_chains_are_not_nesting():
    assert build("1" + " + 1" * 999).value == "1000"
    arms = " else ".join(f"if {{ n == {n} }} then {{ {-n} }}" for n in range(300))
    assert build(f"list(0, 30, 299, 300).map({{ n: Int | {arms} else {{ 7 }} }})").value == "list(0, -30, -299, 7)"


@pytest.mark.parametrize(
    "work",
    ["s == s", "s < s", "deleteCommand(s)", "xs.remove(xs.first().or(0))", 'executeCommand("x " + words)'],
)
def test_built_ins_are_charged_for_their_work(work):
    setting = """
        createRoom().command("x {a} {b}", { a: Int, b: Int | "never" })
        let xs = range(1, 10000)
        let s = xs.join()
        let words = range(1, 30).join(" ")
    """
    build(f"{setting}; {work}", steps=100_000)
    with pytest.raises(LimitError, match="steps"):
        build(f"{setting}; range(1, {100 if 'execute' in work else 700}).do({{ n: Int | {work} }})", steps=100_000)
