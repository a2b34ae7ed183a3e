"""A match at the command line."""

import pytest

from adventure.bot.cli.local_match import open_match
from adventure.engines.boards import Board
from adventure.engines.interface import Decision, Result, Rules, Secrecy, State, View
from adventure.engines.toolkit.limits import Limits

CARDS = ["2♣", "3♣", "10♥", "A♠", "K♠"]


class Passing(State):
    """The first seat passes two cards, and then the second names one."""

    def __init__(self, reply):
        self.reply, self.left, self.is_over = reply, CARDS[:], False

    def decisions(self):
        if len(self.left) > 3:
            return [Decision(0, self.left[:], picks=len(self.left) - 3)]
        return [] if self.is_over else [Decision(1, ["Q♦"], **self.reply)]

    def apply(self, seat, choice):
        if seat == 0:
            self.left.pop(choice)
        self.is_over = seat == 1

    def result(self):
        return Result(())

    def copy(self):
        raise NotImplementedError

    def view(self, seat):
        return View((Board((tuple(self.left),), title="Your cards"),) if seat == 0 else ())


class PassingRules(Rules):
    how_to_play = "Pass two cards."

    def __init__(self, lists_options=True, **reply):
        self.lists_options, self.reply = lists_options, reply

    def start(self, players):
        return Passing(self.reply)


def table(**options):
    return open_match(PassingRules(**options), Limits(), 1, None, 1)


def test_picks_typed_together_are_all_played_and_the_seats_own_board_is_shown():
    game = table()
    assert "Your cards" in game.begin().said[0]
    assert game.type("2c 2c").errors and not game.match.log
    last = game.type("3c, as").said[-1]
    assert [label for _, label in game.match.log] == ["3♣", "A♠", "Q♦"]
    assert "K♠" in last and "A♠" not in last


@pytest.mark.parametrize(
    ("reply", "told"),
    [
        ({}, ["Player 2: Q♦"]),
        ({"secrecy": Secrecy.PICK}, ["Player 2 has chosen."]),
        ({"secrecy": Secrecy.BALLOT}, ["Player 2 has chosen."]),
        ({"secrecy": Secrecy.PICK, "is_anonymous": True}, []),
    ],
)
def test_a_bots_secrets_are_kept(reply, told):
    game = table(**reply)
    game.begin()
    assert game.type("2c ks").said[:-1] == told


def test_rules_are_given_and_options_are_listed_only_if_the_game_wants():
    assert "(1) 2♣" in table().begin().said[-1]
    game = table(lists_options=False)
    assert game.begin().said[-1] == "Player 1 to move."
    assert "(1) 2♣" in game.type("moves").said[0]
    assert game.type("rules").said == ["Pass two cards."]
