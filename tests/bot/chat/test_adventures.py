"""Building and playing an adventure in Slack."""

import io

import pytest
from PIL import Image

HOUSE = """let hall = createRoom("Hall")
hall.connect("up", createRoom("Attic"))
noun("key").portable()
let world@rings = 0
defineCommand("ring", { rings = rings + 1; "${rings}" })"""


@pytest.fixture
def house(slack):
    return slack.world(HOUSE)


@pytest.mark.parametrize(
    ("code", "error"),
    [
        ("rings = (", "is never closed"),
        ('rings = "many"', "holds an Int"),
        ("1 // 0", "divides by zero"),
        ("while { true } do { rings = rings + 1 }", "10,000,000 steps"),
        ("def f: Int = { f() }; f()", "nested more than 1,000 deep"),
        ("let xs = list(1); while { true } do { xs = xs + xs }", "1,000,000 elements"),
    ],
)
def test_a_failed_script_changes_nothing(house, code, error):
    building, playing = house
    answer = building.run(f'rings = 100; createRoom("Extra")\n{code}')
    assert answer.startswith("message:2:") and error in answer and answer.endswith("Nothing was changed.")
    assert playing.ask("> ring") == "1"
    assert building.run("getRooms()") == "→ list(Hall, Attic)"


def test_a_block_that_fails_in_play_is_reported_only_to_the_builders(house):
    building, playing = house
    building.run('defineCommand("break", {\n  rings = 100\n  rings // 0\n})')
    assert playing.ask("> ring\n> break\n> ring") == "1\nThat is out of order. The game masters have been told."
    assert "message:3:3: error: this divides by zero." in building.read()
    assert playing.ask("> ring") == "2"


def test_redefining_names_what_it_invalidated(house):
    building, playing = house
    assert '"ring" in the World' in building.run("let world@rings = 5")
    assert "rings" not in playing.ask("> ring")
    assert "message:5:25: error: this block uses `rings`, which was redefined" in building.read()


def test_announce_and_whisper(slack, house):
    building, playing = house
    assert building.run('announce("Thunder."); command("listen", { whisper("Psst.") })') == "Done."
    assert playing.read() == "Thunder."
    playing.type("> listen", "UEAR")
    assert slack.direct("UEAR").read() == "Psst."
    assert playing.is_quiet()


def test_a_stale_button_is_refused(house):
    _, playing = house
    up = playing.posts[-1].choices["up"]
    playing.click(up)
    assert playing.read() == f"{playing.person.lower()}: up\nAttic"
    playing.click(up)
    assert "from earlier" in playing.read()
    assert playing.ask("> look") == "Attic"


def test_undo_takes_back_commands_and_scripts_but_skips_looking(house):
    building, playing = house
    playing.ask("> take key")
    building.run("rings = 50")
    playing.ask("> look")
    assert building.ask("adventure undo") == "Undid the script that starts rings = 50."
    assert building.ask("adventure undo", "USTRANGER") == f'Undid {playing.person.lower()}\'s "take key".'
    assert "You can see: KEY." in playing.read()
    assert building.run("rings") == "→ 0"
    assert "Undid the script" in building.ask("adventure undo")
    assert building.ask("adventure undo") == "There is nothing to undo."
    assert building.run("getRooms()") == "→ list()"


def test_undo_goes_back_fifty_steps(house):
    building, playing = house
    playing.ask("> ring\n> i\n" * 55, "URINGER")
    for _ in range(50):
        building.type("adventure undo")
    building.type("```rings```")
    assert building.read_until("→").endswith("→ 5")


def test_restart_runs_the_scripts_again_and_can_be_undone(house):
    building, playing = house
    secret = building.run("let secret = random(1000000); secret")
    building.run('createRoom("Undone")')
    building.ask("adventure undo")
    playing.ask("> ring\n> take key\n> up")
    assert "back at its start" in building.ask("adventure restart")
    assert playing.read() == "The adventure starts again.\nHall\nYou can see: KEY."
    assert (building.run("secret"), building.run("getRooms()")) == (secret, "→ list(Hall, Attic)")
    assert building.ask("adventure undo") == "Undid the restart."
    assert "Attic" in playing.read()
    assert playing.ask("> ring") == "2"


def test_a_restart_that_fails_names_the_script_and_changes_nothing(house):
    building, playing = house
    playing.ask("> ring")
    building.run("let share = 10 // rings")
    answer = building.ask("adventure restart")
    assert "divides by zero" in answer and "script 2 of 2" in answer
    assert playing.ask("> ring") == "2"


def test_an_export_builds_the_same_world(slack, house):
    building, playing = house
    building.run('command("dig", { createRoom("Pit") })')
    playing.type("> dig")
    building.run('createRoom("Cellar").edit()')
    building.run("let prize = random(1000000)")
    building.ask("adventure export")
    file = building.files[0]
    assert file["name"] == f"{building.name}.gn"
    other, _ = slack.world()
    other.ask("", subtype="file_share", files=[slack.file(file["name"], file["data"])])
    question = '"${getName()} ${prize} ${getDefaultRoom().map({ room: Room | room.getCommands() })}"'
    assert other.run(question) == building.run(question)


def test_a_copy_goes_its_own_way(slack, house):
    building, playing = house
    playing.ask("> ring")
    other = slack.channel(person=building.person)
    other.ask(f"adventure copy world {building.name} as {other.name}")
    other.ask(f"adventure play {other.name}")
    assert (other.ask("> ring\n> ring"), playing.ask("> ring")) == ("2\n3", "2")


def test_the_map_is_a_picture_that_points_out_faults(house):
    building, _ = house
    building.run('createRoom("Oubliette")')
    answer = building.ask("adventure map")
    assert "Cannot be reached by any exit: Oubliette." in answer
    assert "Nouns with no verb: key (Hall)." in answer
    assert Image.open(io.BytesIO(building.files[0]["data"])).format == "PNG"


@pytest.mark.parametrize("command", ["map", "export"])
def test_secrets_asked_for_in_a_play_channel_go_by_direct_message(slack, house, command):
    _, playing = house
    assert "direct message" in playing.ask(f"adventure {command}")
    slack.direct(playing.person).read()
    assert (len(slack.direct(playing.person).files), playing.files) == (1, [])


def test_a_timer_fires_by_itself(house):
    building, playing = house
    building.run('after(1, { say("Midnight.") })')
    assert playing.read() == "Midnight."


def test_a_bundled_game_is_started_finished_and_replaced(slack):
    channel = slack.channel()
    assert "Porch" in channel.ask("adventure start Tutorial")
    assert "is being played here" in channel.slash("start tide clock")
    assert channel.ask("adventure undo") == "There is nothing to undo."
    channel.type("> lift mat. take key. unlock door. n. u. take tea. d. e. light stove. make tea")
    channel.read_until("The end.")
    assert "Causeway" in channel.ask("adventure start tide clock", "USTRANGER")
