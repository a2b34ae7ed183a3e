"""In every language that has them, nothing in the channel depends on who has an anonymous choice."""

from dataclasses import replace

import pytest

from tests.support.office import Office, text_of

# HOLDER is a seat, from 0. It is asked twice: at first alone, and then after an open move.
GAMES = {
    "gambit": """players 4
        main() {
            wolf :: game.players[HOLDER + 1]
            say("Eaten: " + (wolf choose anonymously ("Eat whom?", default: "cake") ["cake", "pie"]))
            game.players[1] choose ("Go on?") ["yes", "surely"]
            wolf choose anonymously ("Again?", default: "cake") ["cake", "pie"]
            game.players[1] wins
        }""",
    "wickit": """players = 4;
        function main(): void {
            say("Eaten: " + ["cake", "pie"][chooseAnonymously(HOLDER, "Eat whom?", ["cake", "pie"])]);
            choose(0, "Go on?", ["yes", "surely"]);
            chooseAnonymously(HOLDER, "Again?", ["cake", "pie"]);
            win(0);
        }""",
    "tgdl": """game "Night"; players 4;
        setup {
            anonymous player HOLDER input bool first;
            say("Eaten: " + first);
            player 0 input bool second;
            anonymous player HOLDER input bool third;
            winner 0;
        }""",
}
SEATS = ("ann", "bob", "cy", "di")
LOOKS = ("> board", "> moves", "> hand", "> skip", "> takeback", "> hint x", "> nonsense", "adventure status")


def public(posts):
    """All that an onlooker gets, less the ids that are new in each match."""
    return [
        replace(post, world="", series=bool(post.series), asker="", buttons=[button.label for button in post.buttons])
        for post in posts
        if post.to == "games" and not post.only_for
    ]


def channel_of(folder, monkeypatch, engine, holder):
    folder.mkdir()
    office = Office(folder, monkeypatch)
    office.play(engine, GAMES[engine].replace("HOLDER", str(holder)), *SEATS)
    office.say("bob", "> draw")
    for person in (*SEATS, "eve"):
        for line in LOOKS:
            answer = [post for post in office.send(person, line) if post.only_for]
            assert person == SEATS[holder] or SEATS[holder] not in text_of(answer)
    assert "You chose" in office.say(SEATS[holder], "#1", "@")
    office.say("di", "> draw")
    office.say("ann", "adventure status")
    office.say("ann", "> #1")
    assert "waiting for you" in text_of(post for post in office.wait(601) if post.to == f"@{SEATS[holder]}")
    assert "ann wins" in office.say("bob", "> skip")
    return public(office.posts)


@pytest.mark.parametrize("engine", GAMES)
def test_the_channel_reads_the_same_whoever_is_asked(engine, tmp_path, monkeypatch):
    first, second = (channel_of(tmp_path / str(holder), monkeypatch, engine, holder) for holder in (1, 2))
    assert first == second and "Waiting for a secret choice." in text_of(first)


@pytest.mark.parametrize("clock", ["5+3", "1 minute a move"])
def test_nor_does_a_clock_or_a_bot_give_it_away(clock, tmp_path, monkeypatch):
    def night(holder):
        (tmp_path / str(holder)).mkdir()
        office = Office(tmp_path / str(holder), monkeypatch)
        rules = GAMES["gambit"].replace("HOLDER", str(holder)).replace('["cake", "pie"]', '["cake"]')
        office.play("gambit", rules, "ann", "bob", "cy", "bot", clock=clock)
        office.think()
        if holder == 1:
            office.wait(20)
            office.say("bob", "cake", "@")
        elif holder == 2:
            office.wait(301)
        return public(office.posts)

    assert night(1) == night(2) == night(3)
