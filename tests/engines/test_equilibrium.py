from collections import Counter
from dataclasses import dataclass

import pytest

from adventure.engines.boards import Board
from adventure.engines.bots.equilibrium import Equilibrium
from adventure.engines.bots.levels import Bot
from adventure.engines.interface import CHANCE, Decision, Rules, Secrecy
from adventure.engines.match import Match, Move
from adventure.engines.toolkit.dice import Dice
from tests.support.toy_games import TOYS, Program


def shares(rules, seat, *moves):
    """How often a hard bot takes each option."""
    match, bot, dice = Match(rules, ["Ann", "Bob"]), Bot(seat, "hard"), Dice(0)
    match.replay(Move(*move) for move in moves)
    picks = Counter(match.decision_of(seat).options[bot.choose(match, dice)] for _ in range(1000))
    return {label: picks[label] / 1000 for label in match.decision_of(seat).options}


def kuhn_poker(table):
    cards = ["jack", "queen", "king"]
    table.shuffle(deck := cards[:])
    for seat in (0, 1):
        table.say(f"You hold the {deck[seat]}.", seat)
    winner, stake = int(cards.index(deck[1]) > cards.index(deck[0])), 1
    for seat in (0, 1):
        if table.choose(seat, "", ["check", "bet"]):
            winner, stake = (winner, 2) if table.choose(1 - seat, "", ["fold", "call"]) else (seat, 1)
            break
    table.end([0.5 + (stake if seat == winner else -stake) / 4 for seat in (0, 1)])


KUHN_POKER = Program(kuhn_poker, has_secrets=True)


@pytest.mark.parametrize(
    ("deal", "opening", "answer", "share"),
    [
        ("1 0 2", "check", "bet", 1 / 3),
        ("0 1 2", "check", "bet", 0),
        ("0 2 1", "check", "bet", 1),
        ("1 0 2", "bet", "call", 0),
        ("0 1 2", "bet", "call", 1 / 3),
        ("2 1 0", "bet", "call", 1 / 3),
        ("0 2 1", "bet", "call", 1),
    ],
)
def test_the_second_seat_plays_kuhns_known_equilibrium(deal, opening, answer, share):
    assert shares(KUHN_POKER, 1, (CHANCE, deal), (0, opening))[answer] == pytest.approx(share, abs=0.06)


@pytest.mark.parametrize(("seat", "before"), [(0, []), (0, [(1, "left")]), (1, []), (1, [(0, "right")])])
def test_secret_picks_made_at_once_are_mixed_whoever_goes_first(seat, before):
    def penalty(table):
        """A save on the left is worth three on the right, so both go left one time in four."""
        shot, dive = table.decide(*(Decision(each, ["left", "right"], "", Secrecy.PICK) for each in (0, 1)))
        saved = (shot == dive) * (0.9, 0.3)[shot]
        table.end([1 - saved, saved])

    assert shares(Program(penalty, has_secrets=True), seat, *before)["left"] == pytest.approx(0.25, abs=0.06)


def test_a_mistake_that_the_equilibrium_never_makes_is_punished():
    def blunder(table):
        if not table.choose(0, "", ["safe", "rash"]):
            table.end([0.9, 0.1])
        for _ in range(4):
            if table.choose(1, "", ["miss", "slip", "press"]) != 2:
                table.end([0.5, 0.5])
        table.win(1)

    assert shares(Program(blunder, has_secrets=True), 1, (0, "rash"))["press"] > 0.95


def test_a_seat_that_is_taken_over_after_a_mistake_is_played_well():
    def slip(table):
        if not table.choose(0, "", ["best", "slip"]):
            table.win(0)
        table.end([0, 1] if table.choose(0, "", ["recover", "trip", "fall"]) else [0.9, 0.1])

    assert shares(Program(slip, has_secrets=True), 0, (0, "slip"))["recover"] > 0.95


@pytest.mark.parametrize("is_on_a_board", [True, False])
def test_what_was_on_show_in_the_others_turn_is_remembered(is_on_a_board):
    def glimpse(table):
        roll = table.random(3)
        table.show(Board.of([[str(roll) if is_on_a_board else "?"]]))
        table.choose(1, "" if is_on_a_board else f"The die shows {roll}.", ["on", "next"])
        table.show(Board.of([["?"]]))
        table.win(int(table.choose(0, "", list("012")) != roll))

    assert shares(Program(glimpse, has_secrets=True), 0, (CHANCE, "2"), (1, "on"))["2"] > 0.95


def test_a_plug_ins_rules_need_not_be_hashable():
    @dataclass
    class Plain(Rules):
        has_secrets: bool = True

        def start(self, players):
            return KUHN_POKER.start(players)

    assert shares(Plain(), 1, (CHANCE, "0 2 1"), (0, "bet"))["call"] > 0.95


def signal(table):
    table.end([float(table.choose(0, "", ["a", "b"], Secrecy.PICK) == table.choose(1, "", ["a", "b"]))] * 2)


def race(table):
    one, other = table.decide(*(Decision(seat, ["left", "right"]) for seat in (0, 1)))
    table.win(int(one == other))


def endless(table):
    while True:
        table.choose(0, "", ["on"])


@pytest.mark.parametrize("rules", [TOYS["tricks"](), Program(signal, True), Program(endless, True), Program(race)])
def test_what_has_no_small_safe_solution_is_left_to_the_search(rules):
    match = Match(rules, ["Ann", "Bob"])
    match.play(None, 0, Dice(0), 60)
    assert Equilibrium().move(match, match.state.decisions()[0].seat, Dice(0), 60) is None
