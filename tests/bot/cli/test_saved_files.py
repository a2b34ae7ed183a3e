"""However an editor saved a program, it plays the same."""

import codecs
from functools import cache

import pytest

from adventure.bot.cli.games import Setup, open_game, read_game
from adventure.engines.toolkit.limits import Limits
from adventure.worlds.library import bundled_game

# A game in each language, and words in it that can be respelt with a letter from outside ASCII.
GAMES = {
    "tutorial": ("Porch", "Pörch"),
    "four-in-a-row": ("Which column", "Whích column"),
    "hex": (" is red", " is réd"),
    "word-hunt": ("I am thinking", "I am thínking"),
    "tic-tac-toe": ("Three in", "Thrée in"),
    "chess-pirate": ("gives up", "gíves up"),
}
WAYS = {
    "a BOM": lambda text: codecs.BOM_UTF8 + text.encode(),
    "UTF-16": lambda text: text.encode("utf-16"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "spaces for tabs": lambda text: text.expandtabs(4).encode(),
    "an upper-case extension": str.encode,
}


@cache
def program(game):
    (source,) = bundled_game(game).sources()
    assert GAMES[game][0] in source.text
    # With tabs, and with nothing that Windows-1252 lacks.
    return source.text.replace(*GAMES[game]).replace("    ", "\t").encode("cp1252", "replace").decode("cp1252")


def played(path, data):
    path.write_bytes(data)
    game = open_game(read_game(str(path), Limits()), Limits(), Setup(seed=1))
    return game.begin() + game.type("1") + game.type("1")


@pytest.mark.parametrize("game", GAMES)
def test_each_way_of_saving_gives_the_same_game(game, tmp_path):
    ending = bundled_game(game).path.suffix
    plain = played(tmp_path / f"plain{ending}", program(game).encode())
    assert plain.said and not plain.errors
    for way, save in WAYS.items():
        path = tmp_path / f"saved{ending.upper() if 'extension' in way else ending}"
        assert played(path, save(program(game))) == plain, way
