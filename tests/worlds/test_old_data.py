"""Databases that releases made. Every later one must open them and play on, so never change or remake one.

Each has a channel for each engine, named after it: a live world, or a match in which it is bob's move.
"""

import shutil
from pathlib import Path

import pytest

from tests.support.bot import adventure
from tests.support.databases import SERVER, new_database

PLAYING_ON = {
    "gnomish": ("> ring bell", 'list(cross, cross) Mood\nBang map(1 => "a")'),
    "gdl": ("> drop 4", "bob (yellow): drop 4"),
    "chespel": ("> e5\n> fen", "rnbqkbnr/pppp1ppp/8/4p3/4P3/8/PPPP1PPP/RNBQKBNR w KQkq - 0 2"),
    "gambit": ("> 1 of coins", "bob plays the 1 of Coins."),
    "tgdl": ("> blue reverse", "On the pile: blue reverse."),
    "wickit": ("> liar", "bob had 4 6 6 6."),
}


@pytest.mark.parametrize("old", sorted(Path(__file__).with_name("old_data").glob("*.db")), ids=lambda path: path.stem)
def test_it_opens_and_plays_on(old, tmp_path):
    if SERVER:
        url = new_database(tmp_path)
        assert adventure("restore", old, DATABASE_URL=url).returncode == 0
    else:
        url = f"sqlite:///{shutil.copy(old, tmp_path)}"
    typed = "/as bob\n" + "".join(f"/channel {channel}\n{moves}\n" for channel, (moves, _) in PLAYING_ON.items())
    said = adventure(typed=typed, DATABASE_URL=url).stdout
    assert [words for _, words in PLAYING_ON.values() if words not in said] == []
