"""Words in place of terms, and what is left unsaid."""

import re

import pytest

from adventure.bot.chat.matches.move_matching import read_move
from adventure.engines.interface import CHANCE
from adventure.engines.match import Match
from tests.engines.gdl.test_cases import bundled, compiled

TURNS = """role(a) role(b) other(a, b) other(b, a) init(NAME(a))
legal(P, go(1)) :- true(NAME(P))
legal(P, go(2)) :- true(NAME(P))
legal(P, noop) :- role(P) & ~true(NAME(P))
next(NAME(Q)) :- true(NAME(P)) & other(P, Q)
next(gone) :- does(_, go(2))
terminal :- true(gone)
"""


def played(rules, *labels):
    match = Match(rules, ["Ann", "Bob"])
    for label in labels:
        decision = match.state.decisions()[0]
        match.apply(decision, decision.options.index(label))
    return match.state


@pytest.mark.parametrize(
    ("game", "typed", "label"),
    [
        *(("tic-tac-toe", typed, "b2") for typed in ("b2", "mark b 2", "MARK(b, 2)", "mark b2", "b 2", "5", "centre")),
        ("tic-tac-toe", "top left", "a3"),
        *(("connect-four", typed, "drop 4") for typed in ("drop 4", "4", "middle")),
        *(("breakthrough", typed, "a2-b3") for typed in ("a2-b3", "a2b3", "move a 2 b 3", "a 2 b 3", "move a 2 b")),
        *(("sliding-puzzle", typed, "slide 8") for typed in ("slide 8", "8", "middle right")),
    ],
)
def test_the_bundled_games_take_their_words_and_their_terms(game, typed, label):
    state = played(bundled(game))
    decision = state.decisions()[0]
    assert decision.options[read_move(state, decision, typed)] == label


def test_percepts_are_told_in_words_and_in_the_authors_order():
    state = played(bundled("bluff"), "deal nine ace", "bet", "call")
    assert state.view(0).hand == ("Your card: nine", "They call.", "Their card: ace")
    assert [text for text, seat in state.said() if seat == 0] == ["They call.", "Their card: ace"]
    assert state.view(None).hand == state.view(CHANCE).hand == ()


def test_facts_and_pieces_have_words_or_are_hidden():
    view = played(
        compiled("""; @words (Lamp ?State ?state) = Both lamps are {STATE}.
            ; @words (step ?n) =
            ; @words lit = burning
            ; @words wp = ♙
            (role p) (legal p go) (init (lamp lit lit)) (init (lamp lit out)) (init (step 1)) (init (cell 1 1 wp))""")
    ).view(None)
    assert view.lines == ("Both lamps are burning.", "State: lamp lit out")
    assert view.boards[0].rows == (("♙",),)


def test_moves_that_are_given_the_same_words_or_none_can_still_be_told_apart():
    rules = compiled("% @words go(_) = Go\n% @words stop =\nrole(p) legal(p, go(1)) legal(p, go(2)) legal(p, stop)")
    assert list(played(rules).decisions()[0].options) == ["Go", "Go (2)", "stop"]


@pytest.mark.parametrize(
    ("comment", "warning"),
    [("go(N) = {M}", "has no variable `M`"), ("go(N = {N}", "It goes"), ("are cheap", "It goes"), ("= x", "It goes")],
)
def test_a_comment_that_cannot_be_read_is_only_a_warning(comment, warning):
    rules = compiled(f"{TURNS.replace('NAME', 'turn')}% @words {comment}")
    assert re.fullmatch(rf"case\.gdl:8:3: warning: .*{warning}.*", *rules.warnings)
    assert list(played(rules).decisions()[0].options) == ["go 1", "go 2"]


@pytest.mark.parametrize("name", ["control", "dran"])
def test_whose_turn_it_is_is_left_to_the_prompt(name):
    rules = compiled(TURNS.replace("NAME", name))
    assert played(rules).view(None).lines == played(rules, "go 1").view(None).lines == ()
    assert played(rules, "go 2").view(None).lines == ("State: gone",)


def test_another_fact_about_the_mover_is_still_shown():
    ball = "init(ball(a)) legal(P, shoot) :- true(ball(P)) & true(turn(P)) next(ball(P)) :- true(ball(P))"
    assert played(compiled(TURNS.replace("NAME", "turn") + ball)).view(None).lines == ("State: ball a",)


@pytest.mark.parametrize(
    ("goals", "reason"),
    [((100, 0), ""), ((50, 50), ""), ((75, 25), "a scores 75 and b scores 25"), ((0, 0), "a scores 0 and b scores 0")],
)
def test_goals_are_told_if_they_say_more_than_who_won(goals, reason):
    rules = compiled(TURNS.replace("NAME", "turn") + "goal(a, {}) goal(b, {})".format(*goals))
    assert played(rules, "go 2").result().reason == reason
