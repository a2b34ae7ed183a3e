"""The library: its buttons, and the worlds that people publish in it."""

import re

import pytest

from adventure.bot.chat.command_syntax import game_and_rest
from adventure.engines.toolkit.limits import Limits
from adventure.worlds.backends import compile_rules, engine_of
from adventure.worlds.library import bundled_game, bundled_games
from tests.support.stand_in import wait_for

HOUSE = """# The answer is moon.
let world@rung = 0
createRoom("Hall").command("ring", { rung = rung + 1; "Rung ${rung}." })
command("break", { 1 / (rung - rung) })
command("win", { finish("Won.") })"""


def library_in(channel, person=None):
    """The last message of the list, which has the buttons."""
    channel.type("adventure library", person)
    while not (post := channel.next_post()).choices:
        pass
    return post


def published(slack, code, name=None, engine="gnomish"):
    building = slack.channel()
    assert "Created" in building.ask(f'adventure create world "{name or building.name}" using {engine}')
    assert "error" not in building.run(code)
    assert "is in the library" in building.ask("adventure publish")
    return building


@pytest.mark.parametrize(
    ("typed", "rest"),
    [
        ("chess with @bob, 5+3", "@bob, 5+3"),
        ("chess, 2 minutes a move", "2 minutes a move"),
        ("chess 5+3", "5+3"),
        ("chess, with bot", "bot"),
        ('"chess" @bob', "@bob"),
    ],
)
def test_what_follows_a_games_name_is_for_its_host(typed, rest):
    assert dict(game_and_rest(typed))["chess"] == rest


def test_play_starts_a_game_here_and_then_under_the_list_and_then_says_what_to_type(slack):
    channel = slack.channel()
    listing = library_in(channel)
    assert {f"Play {game.name}" for game in bundled_games()} <= listing.choices.keys()
    channel.click(listing.choices["Play tutorial"], "UFIRST")
    assert channel.read().startswith("ufirst has started tutorial.\nPorch")
    assert "Its game masters: ufirst." in channel.ask("adventure status")
    channel.click(listing.choices["Play tic-tac-toe"], "USECOND")
    assert channel.next_post().thread == listing.ts
    channel.click(listing.choices["Play hex"], "UTHIRD")
    refusal = channel.wait_to_show("Send adventure start hex to the channel")
    assert (refusal.only_for, refusal.thread) == ("UTHIRD", None)


@pytest.mark.parametrize("private", [False, True])
def test_play_looks_the_channel_up(slack, private):
    channel = slack.channel(private)
    channel.click(library_in(channel).choices["Play tutorial"])
    channel.read()
    slack.deliver({"type": "app_home_opened", "user": channel.person, "event_ts": slack.next_ts()})
    home = wait_for(lambda: slack.homes.get(channel.person))
    assert ("played in a private channel" if private else f"played in #{channel.id}") in home


def test_a_copy_has_the_current_source_and_none_of_the_play(slack):
    building, playing = published(slack, HOUSE), slack.channel()
    building.ask("adventure create game")
    assert building.ask("> ring") == "Rung 1."
    building.run('command("hum", "Hummed.")')
    assert playing.ask(f"adventure start {building.name}") == "Hall"
    assert playing.ask("> ring. hum") == "Rung 1.\nHummed."
    assert building.ask("> ring") == "Rung 2."
    assert "Deleted" in building.ask(f"adventure force delete world {building.name}")
    assert "back at its start" in playing.ask("adventure restart")
    assert playing.ask("> ring") == "Rung 1."


def test_the_starter_runs_the_copy_and_the_authors_keep_its_secrets(slack):
    building, playing = published(slack, HOUSE), slack.channel()
    playing.ask(f"adventure start {building.name}")
    copy = f"{building.name} 2"
    for command in ("export", "scripts", "show", "map", "undo", "edit world", f"copy world {copy} as mine", "publish"):
        assert playing.ask(f"adventure {command}").startswith(f"Only a game master of {copy}")
    assert "moon" not in playing.ask(f"adventure help {building.name}")
    assert "have been told" in playing.ask("> break")
    slack.direct(building.person).wait_to_show("rung - rung")
    assert "Only a game master" in playing.ask("adventure restart", "USTRANGER")
    assert "only a copy" in playing.ask("adventure publish", building.person)
    playing.ask("> win")
    playing.ask(f"adventure start {building.name}")
    assert f"play channel of {copy} " in playing.ask("adventure status")
    assert "closed" in playing.ask("adventure delete game")
    assert "Deleted" in playing.ask(f"adventure delete world {copy}")


def test_a_copy_that_cannot_be_built_shows_its_source_to_the_authors_alone(slack):
    building, other = published(slack, 'createRoom("Hall").command("dig", { createRoom("Pit") })'), slack.channel()
    building.ask("adventure create game")
    building.ask("> dig")
    building.run("getRoom(2).map({ room: Room | room.edit() })")
    building.run('command("moon", "Yes.")')
    other.ask("adventure create world")
    assert other.ask(f"adventure start {building.name}").startswith("That failed, and nothing was changed.")
    assert "only play had made" in building.read()
    assert "only play had made" in building.ask("adventure publish")


def test_a_table_game_with_an_awkward_name_is_listed_played_and_scored(slack):
    name, playing = "Tea with Ida, 2 cups", slack.channel()
    building = published(slack, bundled_game("tic-tac-toe").sources()[0].text, name, "gdl")
    assert playing.ask(f"adventure help {name}").startswith(f"A table game by {building.person.lower()}.\nadventure")
    button = library_in(playing).choices[f"Play {name}"]
    slack.deliver({"type": "app_home_opened", "user": playing.person, "event_ts": slack.next_ts()})
    assert "Made in this workspace" in (home := wait_for(lambda: slack.homes.get(playing.person))) and name in home
    playing.type(f"adventure start {name} with <@URIVAL>")
    for turn, move in enumerate(("a1", "b1", "a2", "b2", "a3")):
        playing.type(f"> {move}", "URIVAL" if turn % 2 else None)
    playing.read_until(" wins")
    assert re.match(f"{name}\n.*rating", playing.ask("adventure scores"))
    assert "out of the library" in building.ask("adventure unpublish")
    assert f"adventure publish {name} lets anyone" in playing.ask(f"adventure start {name} with bot")
    playing.click(button)
    assert playing.read() == f"{name} is no longer in the library."


def test_what_cannot_be_published_is_refused_with_the_reason(slack):
    channel = slack.channel(private=True)
    channel.ask('adventure create world "Spell, Duel!"')
    assert "already has a game called spell-duel" in channel.ask("adventure publish")
    channel.ask("adventure create world")
    assert "name of a private channel" in channel.ask("adventure publish")
    assert "no code yet" in channel.ask("adventure force publish")
    channel.run("let world@n = 1")
    assert "no rooms yet" in channel.ask("adventure force publish")
    channel.run('createRoom("Hall")')
    assert "not a published world" in channel.ask("adventure unpublish")
    assert "is in the library" in channel.ask("adventure force publish")
    assert "Only a game master" in channel.ask("adventure unpublish", "USTRANGER")
    channel.ask("adventure undo")
    assert "no rooms yet" in slack.channel().ask(f"adventure start {channel.name}")


def test_help_gives_the_rules_that_a_game_declares_and_only_a_bundled_games_comments(slack):
    game = bundled_game("fleet")
    rules = compile_rules("tgdl", game.sources(), Limits()).how_to_play
    building = published(slack, game.sources()[0].text, engine="tgdl")
    bundled, own = building.ask("adventure help fleet"), building.ask(f"adventure help {building.name}")
    assert rules and rules in bundled and rules in own
    assert game.summary in bundled and game.summary not in own


@pytest.mark.parametrize("name", ["clues", "fleet", "hearts", "holdem", "quiz", "reversi", "werewolf", "word-hunt"])
def test_help_gives_a_games_rules_once(slack, name):
    game = bundled_game(name)
    rules = compile_rules(engine_of(game.sources()), game.sources(), Limits()).how_to_play
    said = slack.channel().ask(f"adventure help {name}")
    assert said.splitlines()[:-1] == [game.summary, *rules.splitlines()]


def test_a_copy_may_use_its_authors_own_game_as_a_puzzle(slack):
    building, playing = slack.channel(), slack.channel()
    building.ask(f"adventure create world {building.name} puzzle using gdl")
    building.run(bundled_game("tic-tac-toe").sources()[0].text)
    building.ask("adventure create world")
    building.run(
        f'createRoom("Hall").command("play", {{ startGame("{building.name} puzzle", "easy", {{ won: Bool | "" }}) }})'
    )
    building.ask("adventure publish")
    playing.ask(f"adventure start {building.name}")
    assert "easy bot" in playing.ask("> play")
