"""How options are listed, and what a typed move means."""

from types import SimpleNamespace

import pytest

from adventure.bot.chat.matches.move_matching import Unplayable, described, read_moves
from adventure.engines.boards import Board
from adventure.engines.interface import Decision, Numbers, View

SPADES = ["2♠", "4♠", "K♠"]
HAND = ["2♣", "3♣", "10♥", "A♠", "K♠"]
NOUGHTS = Board.of([[""] * 3] * 3)
SQUARES = [column + row for column in "abc" for row in "123"]
UPWARDS = Board(NOUGHTS.rows, ("1", "2", "3"), ("3", "2", "1"))
COLUMNS = Board.of([[""] * 7] * 6)


def played(options, text, picks=1, board=None, own=None):
    state = SimpleNamespace(read_move=lambda seat, text: own, view=lambda seat: View((board,) if board else ()))
    left = list(options)
    try:
        return " + ".join(left.pop(at) for at in read_moves(state, Decision(0, options, picks=picks), text))
    except Unplayable as reason:
        return str(reason)


@pytest.mark.parametrize(
    ("options", "listing"),
    [
        (["bet", "check"], "1. bet · 2. check"),
        (["slide 2", "slide 8"], "slide 2 · slide 8"),
        (["bid 10", "bid 20"], "1. bid 10 · 2. bid 20"),
        (["2 of Coins", "Ace of Maps"], "(1) 2 of Coins · (2) Ace of Maps"),
    ],
)
def test_an_options_number_is_not_confused_with_one_in_its_label(options, listing):
    assert described(Decision(0, options), 10) == listing


@pytest.mark.parametrize(
    ("options", "text", "meant"),
    [
        (SPADES, "2", "That could be 2♠ or 4♠. Type #1 for 2♠ or #2 for 4♠."),
        (["2 fives", "call"], "2", "That could be 2 fives or call. Type #1 for 2 fives or #2 for call."),
        (["red 2", "blue 7"], "2.", "That could be red 2 or blue 7. Type #1 for red 2 or #2 for blue 7."),
        (["2♠", "2♥"], "2", "That could be 2♠ or 2♥. Type #1 for 2♠ or #2 for 2♥."),
        (["2♠", "4♠", "2♥"], "2", "That could be several moves. Type #1 for 2♠, #2 for 4♠ or #3 for 2♥."),
        (["A♠", "2♠"], "2", "2♠"),
        (SPADES, "3", "K♠"),
        (SPADES, "4", "4♠"),
        (SPADES, "#2", "4♠"),
        (SPADES, "(2)", "4♠"),
        (SPADES, "#4", '"#4" is not a legal move.'),
        (["2", "5"], "2", "2"),
        (["2", "5"], "(2)", "5"),
        (["#2", "#1"], "#2", "#2"),
        (Numbers(range(5, 9)), "#2", "6"),
        (["drop 1", "drop 3", "drop 4"], "3", "drop 3"),
        (["drop 1", "drop 3", "drop 4"], "2", '"2" is not a legal move.'),
        (["b2", "c3"], "2", "c3"),
        (["mark 2 3", "mark 3 3"], "2", "mark 3 3"),
        (["Maps (2)", "Coins"], "2", "Coins"),
    ],
)
def test_a_number_is_a_place_or_a_labels_own_and_is_asked_about_if_both(options, text, meant):
    assert played(options, text) == meant


@pytest.mark.parametrize("label", ["K♠", "♠K", "KS", "King of Spades", "K♠️", "play K♤"])
@pytest.mark.parametrize("text", ["ks", "K♠", "king of spades", "the King of Spades", "k:spades:", "K :spades:"])
def test_a_card_may_be_spelled_in_any_way(label, text):
    assert played(["K♥", label, "knock", "4♠"], text) == label


@pytest.mark.parametrize(
    ("options", "text", "meant"),
    [
        (SPADES, "4s", "4♠"),
        (SPADES, "4:spades:", "4♠"),
        (SPADES, "four of spades", "4♠"),
        (SPADES, "spades", "That could be 2♠, 4♠ or K♠."),
        (HAND, "10h", "10♥"),
        (HAND, "ace", "A♠"),
        (HAND, "10s", '"10s" is not a legal move. Did you mean "10♥"?'),
        (["Two of Maps (+3)", "Two of Coins"], "2 of maps", "Two of Maps (+3)"),
        (["ann", "dan", "daniel"], "@dan", "dan"),
        (["save Dan Wu", "save Ann"], "@dan wu", "save Dan Wu"),
        (["ann", "daniel"], "@dan", '"@dan" is not a legal move.'),
        (["Go", "go"], "go", "go"),
        (["Go", "go"], "GO", "That could be Go or go."),
        (["red 2", "wild red"], "red", "That could be red 2 or wild red."),
        (["pass left", "passage"], "pass", "pass left"),
        (["drop c", "drop d"], "d", "drop d"),
        (["a10", "b1"], "a1", '"a1" is not a legal move.'),
        (["mark b 2", "mark b 3"], "b2", "mark b 2"),
        (["a2-b3", "b2-b3"], "a2b3", "a2-b3"),
        (["a2-b3", "b2-b3"], "b3", "That could be a2-b3 or b2-b3."),
        (["check", "bet"], "ch", "check"),
        (["check", "bet"], "@", '"@" is not a legal move.'),
    ],
)
def test_words_mean_the_one_label_that_they_fit(options, text, meant):
    assert played(options, text) == meant


def test_an_exact_label_wins_over_a_games_own_notation():
    assert played(["bxc4", "Bxc4"], "bxc4", own=[0, 1]) == "bxc4"
    assert played(["bxc4", "Bxc4"], "bc4", own=[0, 1]) == "That could be bxc4 or Bxc4."


@pytest.mark.parametrize(
    ("board", "options", "text", "meant"),
    [
        (NOUGHTS, SQUARES, "centre", "b2"),
        (NOUGHTS, SQUARES, "the Center square", "b2"),
        (NOUGHTS, SQUARES, "top left", "a1"),
        (NOUGHTS, SQUARES, "lower right-hand corner", "c3"),
        (NOUGHTS, SQUARES, "middle left", "a2"),
        (NOUGHTS, SQUARES, "top", "That could be a1, b1 or c1."),
        (NOUGHTS, ["b1", "b3"], "middle", '"middle" is not a legal move.'),
        (NOUGHTS, ["a2", "go left"], "left", "go left"),
        (UPWARDS, ["mark 1 1", "mark 1 3", "mark 3 1"], "top left", "mark 1 3"),
        (Board.of([[""] * 2] * 2), ["a1", "b2"], "centre", "That could be a1 or b2."),
        (Board.of([[None, "", ""], ["", "", None]]), ["b1", "c1", "a2"], "top left", "b1"),
        (Board.of(["123", "456", "789"]), Numbers(range(1, 10)), "bottom left", "7"),
        (COLUMNS, list("abcdefg"), "middle", "d"),
        (COLUMNS, [f"drop {number}" for number in (1, 4, 7)], "far right", "drop 7"),
        (COLUMNS, Numbers(range(7)), "centre", "3"),
        (COLUMNS, list("abcdefg"), "top left", '"top left" is not a legal move.'),
        (None, SQUARES, "centre", '"centre" is not a legal move.'),
    ],
)
def test_a_part_of_the_board_names_a_cell_or_a_column(board, options, text, meant):
    assert played(options, text, board=board) == meant


@pytest.mark.parametrize(
    ("options", "text", "meant"),
    [
        (HAND, "1, 2, 5", "2♣ + 3♣ + K♠"),
        (HAND, "5 1 and 4", "K♠ + 2♣ + A♠"),
        (HAND, "2c 3c ks", "2♣ + 3♣ + K♠"),
        (HAND, "king of spades, 2:clubs: and #3", "K♠ + 2♣ + 10♥"),
        (HAND, "king of spades", "K♠"),
        (HAND, "2, 10", "2♣ + 10♥"),
        (HAND, "#2 #3", "3♣ + 10♥"),
        (
            HAND,
            "2, 3",
            "That could be 2♣ and 3♣; or by their places, 3♣ and 10♥. Type their names, or #2 #3 for the places.",
        ),
        (["1♣", "2♣", "3♣"], "1 3", "1♣ + 3♣"),
        (HAND, "1, ks", "Among names, type a place in the list as #1."),
        (HAND, "1, 9", '"9" is not a legal move.'),
        (HAND, "2c, spades", "That could be A♠ or K♠."),
        (HAND, "1, 1", "That has 2♣ twice."),
        (HAND, "ks, #5", "That has K♠ twice."),
        (HAND, "1 2 4 5", "That is 4, and you have 3 to pick."),
        (["salt and pepper", "salt", "oil"], "salt and pepper, oil", "salt and pepper + oil"),
        (["Dan Wu", "Ann", "Bob"], "@dan wu @bob", "Dan Wu + Bob"),
        (Numbers(range(1, 20)), "1 2", "1 + 2"),
    ],
)
def test_several_picks_may_be_typed_together(options, text, meant):
    assert played(options, text, picks=3) == meant


def test_a_list_is_no_move_where_one_pick_is_wanted():
    assert played(HAND, "2c 3c") == '"2c 3c" is not a legal move.'
