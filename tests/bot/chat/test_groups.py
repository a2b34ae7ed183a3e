"""Several people play one adventure."""

import pytest

CAVE = """let hall = createRoom("Hall")
let cave = createRoom("Cave"); cave.dark()
hall.connect("down", cave)
cave.connect("east", createRoom("Vault"))
noun("coin").portable()
let world@tries = 0
defineCommand("listen", { tries = tries + 1; whisper("Swordfish.") })
defineCommand("hum", { 1 })
defineCommand("answer {word}", { word: String | tries = tries + 1; "The door thinks." })"""


@pytest.fixture
def playing(slack):
    return slack.world(CAVE)[1]


def test_replies_name_who_acted_once_two_have_played(playing):
    assert playing.ask("> take coin", "UANN") == "You take the coin."
    assert playing.ask("> drop coin\n> hum", "UBOB") == "ubob: drop coin; hum\nYou drop the coin."
    assert playing.ask("> hum", "UANN") == "uann: hum\nNothing seems to happen."
    playing.click(playing.posts[0].choices["down"], "UBOB")
    assert playing.read().startswith("ubob: down\nDarkness")
    assert playing.ask("> answer <!channel> *now*", "UANN").startswith("uann: answer <!channel> *now*\n")
    assert "<!channel>" not in playing.posts[-1].arguments["text"]


def test_a_private_line_or_a_whisper_is_never_repeated(slack, playing):
    playing.ask("> look", "UANN")
    assert playing.slash("> answer marlin").endswith(": (in private)\nThe door thinks.")
    playing.ask("> again", "UANN")
    playing.slash("> marlinspike")
    playing.type("> listen")
    assert slack.direct(playing.person).read() == "Swordfish."
    recap = playing.ask("> recap", "UANN")
    assert recap.count("The door thinks.") == 2 and "marlin" not in recap and "Swordfish" not in recap
    playing.ask("adventure misses")
    assert "marlin" not in slack.direct(playing.person).read()


def test_in_the_dark_only_the_way_back_has_a_button(playing):
    playing.ask("> down")
    assert list(playing.posts[-1].choices) == ["up"]


def test_the_players_map_is_posted_where_they_play(playing):
    assert playing.ask("> map") == "You have been to 1 room."
    assert len(playing.files) == 1
