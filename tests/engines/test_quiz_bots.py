import pytest

from adventure.engines.bots.levels import EFFORTS, Bot, Effort
from adventure.engines.interface import Decision, Secrecy
from adventure.engines.match import Match
from adventure.engines.toolkit.dice import Dice
from tests.support.toy_games import Program


def ballot(table):
    seats = range(len(table.players))
    return table.decide(*(Decision(seat, [*"abcd", "pass"], "", Secrecy.BALLOT, default=4) for seat in seats))


def quiz(table):
    table.end([float(pick == 2) for pick in ballot(table)])


def tip_off(table):
    table.say("It is c.", 0)
    quiz(table)


def auction(table):
    """The highest bid is best, but it is not the only one that can win."""
    bids = [pick % 4 * (pick < 4) for pick in ballot(table)]
    table.end([(1 + bid) / 4 for bid in bids])


def maze(table):
    """Random play all but never gets through, so no way in seems better than another."""
    if ballot(table)[0] != 1 or [table.choose(0, "Door?", list("xyz")) for _ in range(5)] != [0, 2, 1, 0, 1]:
        table.lose(0)
    table.win(0)


def picks(program, level, count):
    match = Match(Program(program, has_secrets=True), ["Ann"])
    return [match.decision_of(0).options[Bot(0, level).choose(match, Dice(seed))] for seed in range(count)]


@pytest.mark.parametrize(("level", "share"), [("easy", 0.475), ("normal", 0.66), ("hard", 0.89)])
def test_a_bot_knows_only_some_of_a_quizs_answers_and_guesses_the_rest(level, share, monkeypatch):
    monkeypatch.setitem(EFFORTS, level, Effort(20, 1, 60))
    monkeypatch.setattr("adventure.engines.bots.quiz._PLAYOUTS", 8)
    answers = picks(quiz, level, 200)
    assert answers.count("c") / 200 == pytest.approx(share, abs=0.08)
    assert set(answers) == set("abcd")


@pytest.mark.parametrize(("program", "best"), [(tip_off, "c"), (auction, "d")])
def test_a_bot_does_not_hold_back_at_other_ballots(program, best):
    assert picks(program, "easy", 12) == [best] * 12


def test_a_ballot_is_not_taken_for_a_question_because_nothing_is_known_of_it(monkeypatch):
    monkeypatch.setitem(EFFORTS, "easy", Effort(3000, 1, 60))
    monkeypatch.setattr("adventure.engines.bots.quiz._PLAYOUTS", 8)
    assert picks(maze, "easy", 4) == ["b"] * 4
