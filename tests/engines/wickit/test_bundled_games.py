"""The rules of `clues`, `quiz` and `word-hunt`."""

import re
from functools import cache

import pytest

from adventure.engines.interface import Secrecy
from adventure.engines.match import Match
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.limits import Limits
from adventure.engines.wickit import ENGINE
from adventure.worlds.library import bundled_game
from tests.support.table_cases import NAMES


@cache
def rules_of(name):
    return ENGINE.compile(bundled_game(name).sources(), Limits())


def texts_in(game, file):
    return re.findall(r'"(.*)"', (bundled_game(game).path / file).read_text().replace('\\"', '"'))


class Game:
    def __init__(self, name, seats):
        self.match, self.dice = Match(rules_of(name), NAMES[:seats]), Dice(3)
        self.match.play(None, 0, self.dice, 10)

    @property
    def asked(self):
        return self.match.state.decisions()[0]

    @property
    def scores(self):
        assert self.match.is_over
        return self.match.state.result().scores

    def play(self, label):
        said = self.match.play(self.asked, self.asked.choice_for(label), self.dice, 10)
        return "\n".join(line.text for line in said)

    def words(self, colour):
        key = self.match.state.view(0).boards[1]
        return [word for place, word in key.cells().items() if dict(key.tints).get(place, "") == colour]


def test_the_words_are_all_different_and_fit_a_card():
    words = " ".join(texts_in("clues", "words.wckt")).partition('"')[0].split()
    assert len(set(words)) == len(words) >= 300 and max(map(len, words)) <= 8


def test_only_the_clue_givers_see_the_key():
    game = Game("clues", 5)
    state = game.match.state
    assert state.declared_teams() == [("Red", (0, 2, 4)), ("Blue", (1, 3))]
    assert [len(game.words(colour)) for colour in ("red", "blue", "black", "")] == [9, 8, 1, 7]
    assert [any(board.tints for board in state.view(seat).boards) for seat in (0, 1, 2, 3, 4, None)] == [
        *[True] * 2,
        *[False] * 4,
    ]


@pytest.mark.parametrize(
    ("clue", "fault"),
    [
        ("two words 2", "not one word and a number"),
        ("two words", "not one word and a number"),
        ("salty 0", "from 1 to 9"),
        ("salty 10", "from 1 to 9"),
        ("b2 1", "letters only"),
        ("7", "2 to 24 letters"),
        ("{} 1", "too like a word on the board"),
        ("{}S 1", "too like a word on the board"),
    ],
)
def test_a_bad_clue_is_asked_for_again(clue, fault):
    game = Game("clues", 4)
    game.play(clue.format(game.words("blue")[0]))
    assert game.asked.seat == 0 and fault in game.asked.prompt


def test_a_turn_ends_after_one_guess_more_than_the_number_and_guessers_take_turns():
    game = Game("clues", 5)
    red = game.words("red")
    game.play("Salty, 1")
    assert (game.asked.seat, len(game.asked.options)) == (2, 25)
    assert game.asked.prompt == "SALTY 1. Which word is Red's? Guess 1 of 2."
    assert "8 to go" in game.play(red[0]) and "7 to go" in game.play(red[1])
    game.play("pass")
    assert "is Red's. 6 to go" in game.play(red[2])
    assert not set(red[:3]) & set(game.words("") + game.words("red"))
    game.play("salty")
    game.play("6")
    assert game.asked.seat == 4
    assert "last word" in [game.play(word) for word in red[3:]][-1]
    assert game.scores == (1, 0, 1, 0, 1)


def test_a_grey_word_ends_the_turn_and_the_black_word_the_game():
    game = Game("clues", 4)
    for label in ("salty 3", game.words("")[0], "sweet 1", game.words("black")[0]):
        game.play(label)
    assert game.scores == (1, 0, 1, 0)


def test_each_question_is_asked_once_and_has_four_different_answers():
    questions = [text.split("|") for text in texts_in("quiz", "questions.wckt")]
    assert len({question[0] for question in questions}) == len(questions) >= 100
    assert all(len(question) == len(set(question)) == 5 for question in questions)


@pytest.mark.parametrize(
    ("right", "scores"), [([7], (1,)), ([6], (0,)), ([4, 2, 4], (1, 0, 1)), ([3, 3], (0.5, 0.5))], ids=str
)
def test_the_most_right_answers_win_the_quiz(right, scores):
    answers = dict(text.split("|")[:2] for text in texts_in("quiz", "questions.wckt"))
    game, places = Game("quiz", len(right)), set()
    for number in range(10):
        asked = game.asked
        assert (asked.secrecy, asked.seconds, asked.label_of(asked.default)) == (Secrecy.BALLOT, 30, "Pass")
        answer = answers.pop(asked.prompt.partition(": ")[2])
        places.add(asked.options.index(answer))
        said = [game.play(answer if number < most else "Pass") for most in right]
        assert not any(said[:-1]) and answer in said[-1] and "Score" in said[-1]
        assert asked.prompt in said[-1]
    assert game.scores == scores and len(places) > 1


@pytest.mark.parametrize("seats", [1, 2])
def test_word_hunt_can_be_lost(seats):
    game = Game("word-hunt", seats)
    for _ in range(6):
        game.play("zzzzz")
    assert game.scores == (0,) * seats
