import pytest
from playwright.sync_api import expect

from adventure.bot.chat.context import Config
from adventure.bot.chat.handler import MessageHandler
from adventure.bot.chat.messages import Kind, Message
from adventure.bot.cli import specs
from adventure.bot.web.inspecting import going_back
from adventure.engines.toolkit.limits import Limits
from adventure.worlds.library import bundled_game
from adventure.worlds.speech import Player

HOUSE = """let world@rolls = 0
let world@looks = 0
let hall = createRoom("Hall", { looks = looks + 1; "Look ${looks}." })
hall.connect("north", createRoom("<b>Attic</b>"))
hall.noun("bell").verb("ring", { after(1, { "Dong." }); "You pull the rope." })
defineCommand("roll", { rolls = rolls + 1; "${player()} rolls ${random(1000000)}." })
defineCommand("duel", { startGame("tic-tac-toe", "random", { won: Bool | "Won: ${won}." }) })
"""


def files_of(name):
    return {source.name.rpartition("/")[2]: source.text for source in bundled_game(name).sources()}


def view(running, query=""):
    answer = running.get(f"/api/inspector?{query}")
    assert answer.ok, answer.text
    return answer.json()


def saved_test(running):
    answer = running.post("/api/inspector/transcript")
    assert answer.ok, answer.text
    path = running.folder / answer.json()["name"]
    assert specs.test([path], Limits())
    return path


def test_an_adventures_map_and_rooms_follow_play_and_saves_and_its_play_becomes_a_test(start_workshop):
    running = start_workshop({"house.gn": HOUSE, "play-1.transcript": "mine"})
    assert "nothing has been played" in running.post("/api/inspector/transcript").text
    rolls = [running.say("> roll", person="ann").splitlines()[-1]]
    running.say("> ring bell")
    running.until(lambda: "Dong." in running.text_in("play"))
    running.say("> duel")
    running.say("> resign")
    rolls.append(running.say("> roll", person="bob").splitlines()[-1])
    running.say("> north")
    (running.folder / "house.gn").write_text(HOUSE + 'createRoom("Island")')
    running.wait_for(running.workshop.load())

    seen = view(running, "room=1")
    assert [(room["name"], room["isReachable"]) for room in seen["map"]["rooms"]] == [
        ("Hall", True),
        ("<b>Attic</b>", True),
        ("Island", False),
    ]
    assert seen["map"]["players"] == 2 == view(running, "room=99")["state"]["id"]
    bell, world = seen["state"]["things"]
    assert (bell["facts"]["Verbs"], world["facts"]["Variables"]) == ("ring", "rolls = 2\nlooks = 1")

    path = saved_test(running)
    assert (path.name, (running.folder / "play-1.transcript").read_text()) == ("play-2.transcript", "mine")
    lines = path.read_text().splitlines()
    assert "Look 2." not in lines
    expected = [rolls[0], "Dong.", "~ the match is lost", "Won: false.", rolls[1]]
    assert [line for line in lines if line in expected] == expected
    (running.folder / "house.gn").write_text(HOUSE.replace("Dong", "Ding"))
    assert not specs.test([path], Limits())


def test_a_secret_pick_is_shown_only_if_asked_and_a_finished_match_can_be_gone_back_into(start_workshop):
    running = start_workshop(files_of("rock-paper-scissors"))
    for person in ("ann", "bob"):
        running.say("adventure join", person=person)
    running.say("> rock", "@ann", "ann")
    assert [turn["label"] for turn in view(running)["turns"]] == ["The start", None]
    assert "rock" in view(running, "secrets")["turns"][1]["label"]
    running.say("> resign", person="bob")
    before = view(running)
    assert "wins" in before["ending"]

    # The handler that Slack and the console use has no such route.
    click = Message(
        Kind.CLICK, "workshop", "build", Player("author", "author"), [going_back.button(before["match"], 0)]
    )
    MessageHandler(running.workshop.database, Config(Limits(), [], 60)).handle(click)
    assert view(running) == before

    assert running.post("/api/inspector/back", {"match": before["match"], "turn": 2}).status_code == 409
    assert running.post("/api/inspector/back", {"match": before["match"], "turn": 0}).ok
    assert "has gone back to its start" in running.text_in("play")
    running.say("> paper", "@ann", "ann")
    after = view(running, "secrets")
    assert not after["ending"] and len(after["turns"]) == 2 and "paper" in after["turns"][1]["label"]


def test_a_match_with_chance_people_and_a_bot_becomes_a_test(start_workshop):
    running = start_workshop(files_of("hearts"))
    for person in ("ann", "bob"):
        running.say("adventure join", person=person)
    for _ in range(2):
        running.say("adventure add bot random")
    running.until(lambda: len(view(running)["turns"]) > 1)
    assert not view(running)["turns"][0]["chance"] and view(running, "secrets")["turns"][0]["chance"]
    text = saved_test(running).read_text()
    assert "~ seat 2 is bob\n" in text and "~ chance picks " in text and "(to ann) " in text


def test_the_map_works_from_the_keyboard(start_workshop, open_page):
    running = start_workshop({"house.gn": HOUSE})
    page = open_page(running)
    page.get_by_role("button", name="Hall, the players are here").focus()
    page.keyboard.press("ArrowUp")
    page.keyboard.press("Enter")
    expect(page.locator(".room-state h3")).to_have_text("<b>Attic</b>")
    running.say("> north")
    expect(page.get_by_role("button", name="<b>Attic</b>, the players are here")).to_be_focused()
    page.get_by_role("button", name="Save as a test").press("Enter")
    expect(page.locator("#inspector .notice")).to_contain_text("Saved as play-1.transcript")


@pytest.mark.slow
def test_the_moves_work_from_the_keyboard(start_workshop, open_page):
    running = start_workshop(files_of("tic-tac-toe"))
    page = open_page(running)
    for person, line in ("ann", "adventure join"), ("bob", "adventure join"), ("ann", "> b2"), ("bob", "> a1"):
        running.say(line, person=person)
    page.get_by_role("button", name="Go back to move 2").focus()
    page.keyboard.press("ArrowUp")
    page.keyboard.press("Enter")
    expect(page.locator(".moves li")).to_have_count(2)
