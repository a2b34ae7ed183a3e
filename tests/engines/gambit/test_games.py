import re
from collections import Counter
from pathlib import Path

import pytest

from adventure.engines.gambit import ENGINE
from adventure.engines.match import Match
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source
from adventure.worlds.library import bundled_game
from tests.support.bot import adventure

NOUGHTS = Path(__file__).parent / "games/tic-tac-toe.gambit"


def begun(sources, seats=2, seed=0):
    match = Match(ENGINE.compile(sources, Limits()), ["Ann", "Bob", "Cy", "Di", "Ed"][:seats])
    match.play(None, 0, Dice(seed), 10)
    return match


def play(match, *labels):
    for label in labels:
        (decision,) = match.state.decisions()
        match.play(decision, decision.options.index(label), Dice(0), 10)


@pytest.mark.parametrize(
    ("game", "counts"), [(NOUGHTS, [9, 72, 504, 3024, 15120, 54720]), ("four-in-a-row", [7, 49, 343, 2401])]
)
def test_move_counts(game, counts):
    assert adventure("perft", game, len(counts)).stdout.split()[1::2] == list(map(str, counts))


@pytest.mark.parametrize("columns", ["abababa", "aabbccd", "abbccdcddgd", "gffeededdad"])
def test_four_in_a_row_is_won_in_each_direction(columns):
    match = begun(bundled_game("four-in-a-row").sources())
    play(match, *columns)
    assert match.is_over and match.state.result().scores == (1, 0)


@pytest.mark.parametrize("seats", range(2, 6))
def test_plunder_deals_seven_each_and_pays_for_each_card(seats):
    def worth(name, suit):
        rank = 1 + ["One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine", "Ten"].index(name)
        prices = {"Coins": 7 if rank == 1 else 2, "Skulls": -4 if rank >= 7 else -2, "Maps": 3 * (rank in (2, 4, 6))}
        return prices.get(suit, 0)

    match, dice, text = begun(bundled_game("plunder").sources(), seats), Dice(seats), ""
    while not match.is_over:
        (decision,) = match.state.decisions()
        said = match.play(decision, decision.at_random(dice), dice, 10)
        text += " ".join(line.text for line in said if line.seat is None)
    played = re.findall(r"(Ann|Bob|Cy|Di|Ed) plays the (\w+) of (\w+)", text)
    assert list(Counter(name for name, _, _ in played).values()) == [14] * seats
    assert len({card[1:] for card in played[: 7 * seats]}) == 7 * seats
    assert sum(map(int, re.findall(r"worth (-?\d+)", text))) == sum(worth(rank, suit) for _, rank, suit in played)


def test_a_game_may_be_several_files_and_an_error_names_its_own():
    first = Source("a.gambit", 'main() { n = game.players[1] choose ("?") 0..1\nsay(share(n)) }')
    match = begun([first, Source("b.gambit", "\nfn share(int n) => 1 % n")])
    with pytest.raises(GameError, match=r"b\.gambit:2:20: error: this divides by zero"):
        play(match, "0")
    play(match, "1")
    assert [said.text for said in match.state.said()] == ["0"]
