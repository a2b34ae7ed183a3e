from pathlib import Path

import pytest

from adventure.bot.cli import specs
from adventure.engines.toolkit.limits import Limits
from tests.support.bot import adventure

WORLD = """let hall = createRoom("Hall", "Cold.")
let world@rings = 0
let bell = noun("bell").portable().verb("ring", { rings = rings + 1; "Dong ${random(1000000)}." })
command("break", { 1 // 0 })
hall.connect("north", createRoom("Tower"))
"""
EXAMPLE = """  it("rings", {
    assert.equal(list(rings, seen), list(0, 0)); assert.isFalse(bell.isCarried())
    assert.equal(getCurrentRoom(), some(hall))
    seen = 1; executeCommand("take bell"); executeCommand("ring bell"); executeCommand("north")
    assert.said("Dong"); assert.equal(rings, 1); assert.isTrue(bell.isCarried())
  })
"""
SPEC = f'let seen = 0\ndescribe("the bell", {{\n{EXAMPLE * 2}}})'
ALONE = 'it("has no rooms", { assert.equal(getRooms().length(), 0) })'


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(arguments, **files):
        for name, text in ({"world": WORLD, "spec": SPEC} | files).items():
            path = Path(name.replace("__", "/") + ".gn")
            path.parent.mkdir(exist_ok=True)
            path.write_text(text)
        specs.test([Path(word) for word in arguments.split()], Limits())
        out, err = capsys.readouterr()
        return out.splitlines()[-1], err

    return run


def test_each_example_starts_from_a_fresh_world_and_sees_its_variables(run):
    assert run("world.gn spec.gn spec.gn") == ("4 passed, 0 failed", "")


def test_specs_with_no_world_each_have_an_empty_one(run):
    assert run("a.gn b.gn", a=f'{ALONE}; it("builds", {{ createRoom() }})', b=ALONE) == ("3 passed, 0 failed", "")


def test_a_world_may_be_several_files_or_a_folder(run):
    first, rest = WORLD.split("\n", 1)
    assert run("game/1.gn game/2.gn spec.gn", game__1=first, game__2=rest) == ("2 passed, 0 failed", "")
    assert run("game specs", specs__bell=SPEC) == ("2 passed, 0 failed", "")


def test_a_world_may_lie_in_the_folder_of_its_specs(run):
    assert run("world.gn .") == ("2 passed, 0 failed", "")


def test_a_bundled_game_is_a_world_on_the_command_line(tmp_path):
    (tmp_path / "spec.gn").write_text('it("starts", { executeCommand("look"); assert.said("Porch") })')
    done = adventure("test", "tutorial", tmp_path / "spec.gn")
    assert (done.returncode, done.stdout) == (0, "ok   starts\n1 passed, 0 failed\n")


def test_a_world_may_use_the_words_of_a_spec(run):
    own = (
        'def describe = { it: Noun | it.getName() }; say(describe(bell))\n# it("x", {})\nsay("it(1) assert.equal")\n'
        'command("name", { describe(bell) })'
    )
    spec = 'describe("a world", { it("names", { executeCommand("name"); assert.said("bell") }) })'
    assert run("world.gn spec.gn", world=WORLD + own, spec=spec) == ("1 passed, 0 failed", "")


@pytest.mark.parametrize(
    ("files", "error"),
    [
        ({"world": WORLD + "nope"}, "world.gn:6:1: error: there is no variable `nope`."),
        ({"world": WORLD + 'say("'}, "world.gn:6:5: error: "),
        ({"spec": 'it("x", { nope })'}, "spec.gn:1:11: error: there is no variable `nope`."),
        ({"spec": 'it("x", {'}, "spec.gn:1:9: error: this `{` is never closed."),
        ({"spec": 'it("x", { executeCommand("break") })'}, "world.gn:4:20: error: this divides by zero."),
        ({"spec": 'it("x", { assert.equal(rings, 1) })'}, "spec.gn:1:11: error: expected 1, but got 0."),
    ],
)
def test_an_error_names_its_own_file(run, files, error):
    total, errors = run("world.gn spec.gn", **files)
    assert total == "0 passed, 1 failed" and errors.startswith(error)


@pytest.mark.parametrize(
    ("world", "error"), [("hex", "a board or card game"), ("tutoriel", "Did you mean `tutorial`?")]
)
def test_what_is_no_adventure_is_refused(run, world, error):
    total, errors = run(f"{world} spec.gn")
    assert total == "0 passed, 1 failed" and error in errors


def test_a_world_in_the_wrong_place_gets_a_warning(run):
    total, errors = run("a.gn world.gn", a=ALONE)
    assert total == "1 passed, 0 failed" and "`adventure test world.gn SPEC.gn`" in errors
