"""The workshop's chat, through its routes."""

import re
import signal
import socket
import subprocess
import sys
import threading
from pathlib import Path

import psutil
import pytest
import requests

from adventure.engines.toolkit.limits import Limits
from adventure.worlds.library import bundled_game
from tests.support.workshop import RunningWorkshop

CELLAR = 'let cellar = createRoom("Cellar", "Damp.")\ncellar.command("wish", { after(1, { "Granted." }); "Wait." })\n'
RUNAWAY = "while { true } do { 1 }"


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    (file := tmp_path_factory.mktemp("chat") / "the cellar.gn").write_text(CELLAR)
    (file.parent / "unrelated.gdl").write_text("role(")
    with RunningWorkshop(file) as running:
        yield running


def say(running, text, place="play", person="author", **more):
    return running.post("/api/chat/messages", {"person": person, "place": place, "text": text, **more})


def press(running, place, label, person="author"):
    entry, button = next(
        (entry, button) for entry in running.entries(place) for button in entry.post.buttons if button.label == label
    )
    return running.post("/api/chat/presses", {"person": person, "id": entry.id, "value": button.value})


def test_a_file_is_played_at_once_and_its_timers_run_by_themselves(running):
    assert "Damp." in running.text_in("play")
    assert not say(running, "> wish").json()["isTalk"]
    running.until(lambda: "Granted." in running.text_in("play"))
    assert say(running, "wish").json()["isTalk"]


def test_a_game_started_in_a_busy_channel_is_played_in_a_thread(running):
    thread = say(running, "adventure start tutorial").json()["goTo"]
    say(running, "> examine note", thread)
    assert thread.startswith("play/") and len(running.entries(thread)) == 3


@pytest.mark.slow
def test_the_library_gives_a_game_a_channel_and_a_bot_moves_by_itself(running):
    assert press(running, "library", "Play tic-tac-toe").json() == {"goTo": "tic-tac-toe"}
    say(running, "adventure add easy bot", "tic-tac-toe")
    board = running.entries("tic-tac-toe")[-1]
    assert running.get(board.to_json()["attachment"]["address"]).content.startswith(b"\x89PNG")
    move = {"person": "author", "id": board.id, "value": board.post.buttons[0].value}
    assert running.post("/api/chat/presses", move).ok
    running.until(lambda: re.search(r"easy bot \(\w+\): ", running.text_in("tic-tac-toe")))
    assert running.post("/api/chat/presses", move).text == "That button is no longer there."


def test_whoever_is_mentioned_can_be_played_but_not_in_anothers_direct_messages(running):
    running.post("/api/chat/channels", {"name": "#Card Room"})
    say(running, "adventure start rock-paper-scissors with @Cy", "card-room")
    assert "cy" in running.workshop.people
    assert press(running, "@cy", "rock").status_code == 400
    assert say(running, "rock", "@cy").status_code == 400
    assert press(running, "@cy", "rock", "cy").ok


def test_an_attached_file_is_run(running):
    say(running, "", "build", files=[{"name": "sum.gn", "text": "40 + 2"}])
    assert running.text_in("build").endswith("42")


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"place": "nowhere"}, "no such channel"),
        ({"place": "play/0"}, "no such thread"),
        ({"place": "play/"}, "no such thread"),
        ({"person": "no one"}, "no such person"),
        ({"text": " "}, "empty"),
        ({"files": [1]}, "Each file"),
        ({"files": [{"name": "big.gn", "text": "1" * 2_000_001}]}, "at most"),
    ],
)
def test_a_bad_message_is_refused_with_its_cause(running, fields, cause):
    answer = say(running, **{"text": "> look"} | fields)
    assert answer.status_code == 400 and cause in answer.text


@pytest.mark.parametrize("name", ["", "a/b", "x" * 31, "Adventure"])
def test_a_bad_name_is_refused(running, name):
    assert running.post("/api/chat/people", {"name": name}).status_code == 400


@pytest.mark.slow
def test_a_game_that_runs_away_and_dies_leaves_the_page_up_and_the_world_whole(start_workshop):
    others = set(psutil.Process().children())
    running = start_workshop({"cellar.gn": CELLAR}, Limits(steps=10**12, seconds=100))
    (games,) = set(psutil.Process().children()) - others
    runaway = threading.Thread(target=running.say, args=[f"```{RUNAWAY}```", "build"])
    runaway.start()
    busy = games.cpu_times().user + 0.3
    running.until(lambda: games.cpu_times().user > busy)
    assert running.get("/api/game").json()["engine"] == "gnomish" and runaway.is_alive()
    games.kill()
    runaway.join()
    assert "I crashed on that. Nothing was changed." in running.text_in("build")
    assert "Damp." in running.say("> look")


@pytest.mark.slow
def test_a_game_that_does_not_build_is_played_once_it_is_mended_even_in_another_language(start_workshop):
    running = start_workshop({"cellar.gn": "createRoom("})
    assert "error" in running.text_in("build") and not running.entries("play")
    (running.folder / "cellar.gn").write_text(CELLAR)
    running.wait_for(running.workshop.load())
    assert "Damp." in running.text_in("play")
    (running.folder / "cellar.gn").unlink()
    (running.folder / "cellar.gdl").write_text(bundled_game("tic-tac-toe").sources()[0].text)
    running.wait_for(running.workshop.load())
    assert "sits down" in running.say("adventure join")


@pytest.mark.slow
def test_the_command_prints_its_address_opens_it_and_stops_cleanly(tmp_path, monkeypatch):
    (browser := tmp_path / "browser").write_text(f'#!/bin/sh\necho "$1" > {tmp_path}/opened\n')
    browser.chmod(0o755)
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setenv("BROWSER", str(browser))
    monkeypatch.setenv("TMPDIR", str(scratch))
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[3]))
    command = [sys.executable, "-m", "adventure", "web"]
    with subprocess.Popen([*command, "--port", "0"], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as web:
        try:
            address = web.stdout.readline().split()[-1]
            assert requests.get(address).ok
            opened = tmp_path / "opened"
            RunningWorkshop.until(lambda: opened.exists() and opened.read_text().strip() == address)
        finally:
            web.send_signal(signal.SIGINT)
        assert (web.wait(), web.stderr.read(), list(scratch.iterdir())) == (0, "", [])

    with socket.create_server(("127.0.0.1", 0)) as taken:
        for arguments, cause in ((["--port", str(taken.getsockname()[1])], "--port 0"), (["tutorail"], "tutorial")):
            refused = subprocess.run([*command, *arguments], capture_output=True, text=True)
            assert refused.returncode == 1 and cause in refused.stderr and "Traceback" not in refused.stderr
