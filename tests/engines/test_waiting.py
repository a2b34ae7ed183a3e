"""The adapter for programs that wait for a choice in mid-code."""

import gc
import subprocess
import sys
import weakref
from pathlib import Path

import pytest

from adventure.engines.boards import Board
from adventure.engines.interface import CHANCE, LONGEST_PLAYOUT
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.errors import GameError, LimitError
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.sandbox import Sandbox
from adventure.engines.waiting import WaitingState


def started(program, **limits):
    state = WaitingState(program, ["Ann", "Bob"], Sandbox({}, Limits(**limits)))
    state.decisions()
    return state


def test_a_move_goes_on_from_where_the_program_waits():
    starts = []

    def program(table):
        starts.append(1)
        while True:
            table.say(str(table.choose(0, "?", "ab")))

    state = started(program)
    for _ in range(50):
        state.apply(0, 1)
    copy = state.copy()
    assert starts == [1]
    assert list(copy.said()) == list(state.said()) == [("1", None)]
    assert starts == [1, 1]


@pytest.mark.parametrize("how", ["closed", "dropped", "dropped in a cycle"])
def test_closing_frees_the_program_and_runs_no_more_of_it(how):
    ran, held = [], []

    def program(table):
        held.append(weakref.ref(table))
        try:
            table.choose(0, "?", "ab")
        except Exception:
            ran.append("a handler")
        ran.append("the rest")

    state = started(program)
    if how == "closed":
        state.close()
    elif how == "dropped in a cycle":
        state.itself = state
    del state
    gc.collect()
    assert not ran and held[0]() is None


def test_each_move_has_a_budget_of_its_own_also_in_a_replay():
    def program(table):
        while True:
            for _ in zip(range((900, 1100)[table.choose(0, "?", "ab")]), table.budget.steps, strict=False):
                pass

    state = started(program, steps=1000)
    for _ in range(20):
        state.apply(0, 0)
    assert state.copy().decisions()
    with pytest.raises(LimitError, match="1,000 steps"):
        state.apply(0, 1)


def test_what_one_move_says_is_cut():
    def program(table):
        while True:
            for _ in range(5):
                table.say("x" * 4)
            table.choose(0, "?", "ab")

    state = started(program, output=10)
    state.apply(0, 0)
    *kept, notice = (said.text for said in state.said())
    assert kept == ["xxxx", "xxxx", "xx"] and "cut" in notice


def test_chance_is_a_decision():
    def program(table):
        table.shuffle(cards := ["a", "b", "c"])
        table.say("".join(cards) + str(table.random(6)))

    state = started(program)
    assert (state.decisions()[0].seat, state.decisions()[0].shuffle) == (CHANCE, 3)
    state.apply(CHANCE, (2, 0, 1))
    state.apply(CHANCE, 4)
    assert [said.text for said in state.said()] == ["cab4"]


def test_a_board_that_a_replay_skipped_is_there_when_someone_looks():
    drawn = []

    def program(table):
        if table.wants_board():
            drawn.append(1)
            table.show(Board.of([["x"]]))
        while True:
            table.choose(0, "?", "ab")

    state = started(program)
    state.apply(0, 0)
    copy = state.copy()
    assert copy.decisions() and drawn == [1]
    assert copy.view(None) == state.view(None) and copy.view(None).boards
    copy.apply(0, 1)
    assert copy.decisions()


def test_endless_random_play_is_a_draw():
    moves = []

    def program(table):
        while True:
            moves.append(table.choose(0, "?", "ab"))

    assert started(program).play_out(Dice(1)) == (1, (0.5, 0.5))
    assert len(moves) == LONGEST_PLAYOUT


def test_a_choice_needs_options():
    with pytest.raises(GameError, match="nothing to choose"):
        started(lambda table: table.choose(0, "?", ()))


def test_a_state_that_is_still_waiting_at_exit_says_nothing():
    script = "from tests.support.toy_games import TOYS; s = TOYS['noughts']().start('ab'); s.decisions(); s.me = s"
    done = subprocess.run([sys.executable, "-c", script], cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_random_play_is_the_same_whether_or_not_the_copy_has_begun():
    def program(table):
        table.end([table.choose(0, "?", "ab"), table.random(1000) / 1000])

    state = started(program)
    state.apply(0, 1)
    assert state.copy().play_out(Dice(3)) == state.play_out(Dice(3))
