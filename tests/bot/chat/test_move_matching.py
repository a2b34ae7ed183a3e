"""How options are listed."""

import pytest

from adventure.bot.chat.matches.move_matching import described
from adventure.engines.interface import Decision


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
