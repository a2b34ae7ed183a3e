"""What the state machine has found, each in a few steps."""

from adventure.engines.toolkit.limits import Limits
from tests.support.office import Office, text_of

LOOP = 'main() { loop: for p in game.players: p choose ("Go") ["on", "off"] }'


def test_a_paused_match_has_its_reminder_again_when_it_is_taken_up(tmp_path, monkeypatch):
    office = Office(tmp_path, monkeypatch)
    office.play("gambit", LOOP, "ann", "bob")
    office.say("gm", "adventure delete game")
    office.say("gm", f"```{LOOP} // again```", "game1-code")
    office.say("gm", "adventure create game game1")
    assert "Still waiting for ann" in text_of(office.wait(600))


def test_rules_and_moves_stop_at_the_worlds_size_and_the_match_can_still_end(tmp_path, monkeypatch):
    office = Office(tmp_path, monkeypatch, Limits(world_bytes=5000))
    office.play("gambit", f"{LOOP} // {'x' * 1400}", "ann", "bob")
    assert "may store 5 kB" in office.say("gm", f"```{LOOP} // {'x' * 3000}```", "game1-code")
    assert any("may store 5 kB" in office.say(person, "> on") for person in ["ann", "bob"] * 50)
    assert "bob wins" in office.say("ann", "> resign")
    assert office.catalogue.world_named("game1").size <= 5000


def test_a_bot_waits_while_its_match_has_no_channel_so_that_the_result_is_counted(tmp_path, monkeypatch):
    office = Office(tmp_path, monkeypatch)
    office.play("gambit", 'main() { game.players[2] choose ("Go") ["on", "off"]\ngame.players[2] wins }', "ann", "bot")
    office.say("gm", "adventure delete game")
    assert not office.think()
    office.say("gm", "adventure create game game1")
    assert "bot wins" in text_of(office.think()) and "ann" in office.say("ann", "adventure scores")
