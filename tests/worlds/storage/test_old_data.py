"""Databases that releases made. Every later one must open them and play on, so never change or remake one.

Each has some channels in which it is bob's move. For each: what he types, and what he must then be told.
"""

import shutil
from pathlib import Path

import pytest

from tests.support.bot import adventure
from tests.support.databases import SERVER, new_database

PLAYING_ON = {
    # Its matches hold rulesheets with no `@words`, and keep their labels.
    "0001-gdl-terms.db": {
        "noughts": ("> top left", "bob (o): mark a 3"),
        "pawns": ("> a7b6", "bob (black): move a 7 b 6"),
    },
    "0001.db": {
        "gnomish": ("> ring bell", 'list(cross, cross) Mood\nBang map(1 => "a")'),
        "gdl": ("> drop 4", "bob (yellow): drop 4"),
        "chespel": ("> e5\n> fen", "rnbqkbnr/pppp1ppp/8/4p3/4P3/8/PPPP1PPP/RNBQKBNR w KQkq - 0 2"),
        "gambit": ("> 1 of coins", "bob plays the 1 of Coins."),
        "tgdl": ("> blue reverse", "On the pile: blue reverse."),
        "wickit": ("> liar", "bob had 4 6 6 6."),
    },
    "0001-match-in-adventure.db": {
        "bridge": ("> take 3\n> challenge", "The gate opens for bob.\nThe troll sits down.\nstones begins"),
    },
}


def opened(old, folder):
    if not SERVER:
        return f"sqlite:///{shutil.copy(old, folder)}"
    url = new_database(folder)
    assert adventure("restore", old, DATABASE_URL=url).returncode == 0
    return url


@pytest.mark.parametrize("old", sorted(Path(__file__).with_name("old_data").glob("*.db")), ids=lambda path: path.stem)
def test_it_opens_and_plays_on(old, tmp_path):
    url = opened(old, tmp_path)
    channels = PLAYING_ON[old.name]
    typed = "/as bob\n" + "".join(f"/channel {channel}\n{moves}\n" for channel, (moves, _) in channels.items())
    said = adventure(typed=typed, DATABASE_URL=url).stdout
    assert [words for _, words in channels.values() if words not in said] == []


def test_an_old_world_counts_misses_and_is_replaced_only_by_force(tmp_path):
    url = opened(Path(__file__).with_name("old_data") / "0001.db", tmp_path)
    code = '```createRoom("Cell")```'
    typed = f"""/channel gnomish
        > frobnicate
        adventure misses
        adventure show
        adventure replace {code}
        > ring bell
        adventure force replace {code}
        > look
        adventure replace {code}"""
    said = adventure(typed=typed, DATABASE_URL=url, ADVENTURE_ADMINS="player").stdout
    wanted = ["1 × frobnicate", "Rooms:", "kept no record", "list(cross", "back at its start", "Played 1 command again"]
    assert [words for words in wanted if words not in said] == []
