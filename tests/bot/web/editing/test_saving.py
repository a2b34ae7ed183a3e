import pytest

from adventure.bot.web.editing.open_files import template

CELLAR = 'let cellar = createRoom("Cellar", "Damp.")\n\nnoun("lamp").portable()\n\n# the end\n'


def save(running, name, base, text):
    body = {"folder": str(running.folder), "files": [{"name": name, "base": base, "text": text}], "afresh": False}
    return running.post("/api/editor/save", body)


def change(running, name, old, new):
    base = (running.folder / name).read_text()
    assert old in base
    answer = save(running, name, base, base.replace(old, new)).json()["answer"]
    return "".join(run["text"] for post in answer for run in post["runs"])


def names(running):
    return [file["name"] for file in running.get("/api/editor/files").json()["files"]]


def test_saving_an_adventure_beside_another_editor(start_workshop):
    running = start_workshop({"cellar.gn": CELLAR})
    file = running.folder / "cellar.gn"
    running.say("> take lamp")
    assert "Replaced the whole source" in change(running, file.name, "Damp.", "Dry.")
    assert "Dry." in running.say("> look") and "LAMP" in running.say("> inventory")

    assert "no method `portible`" in change(running, file.name, "portable", "portible")
    assert "portible" in file.read_text() and "Dry." in running.say("> look")

    file.write_text(CELLAR.replace("Damp.", "Flooded."))
    running.until(lambda: "Flooded." in running.say("> look"))
    save(running, file.name, CELLAR, CELLAR.replace("the end", "mine"))
    assert file.read_text() == (both := CELLAR.replace("Damp.", "Flooded.").replace("the end", "mine"))
    assert save(running, file.name, CELLAR, CELLAR.replace("Damp.", "Cold.")).json()["saved"] is None
    assert file.read_text() == both

    assert not save(running, file.name, both, both + "§").json()["isInUse"]
    assert save(running, file.name, both + "§", both).json()["isInUse"]

    assert save(running, "../out.gn", "", "1").status_code == 400
    (outside := running.folder.parent / "out.gn").write_text("private")
    (running.folder / "link.gn").symlink_to(outside)
    assert "private" not in running.get("/api/editor/files").text
    added = [running.post("/api/editor/files", {"name": name}).status_code for name in ("2.gn", "2.gn", "3.gdl")]
    assert added == [200, 400, 400] and names(running) == ["2.gn", "cellar.gn"]


def test_new_rules_keep_the_moves_that_still_replay(start_workshop):
    running = start_workshop({"race.tgdl": template("tgdl")})
    for person, line in [("ann", "join"), ("bob", "join"), ("ann", "begin"), ("ann", "1"), ("bob", "3")]:
        said = running.say(f"> {line}", person=person)
    assert "step 4" in said
    assert "goes on where it was, after 2 moves" in change(running, "race.tgdl", "is on step", "has reached")
    assert "has reached 6" in running.say("> 2", person="ann")

    assert "Move 2 no longer replays" in change(running, "race.tgdl", "to 3 {", "to 2 {")
    running.say("adventure undo", "build")
    assert "has reached 9" in running.say("> 3", person="bob")

    assert "error" in change(running, "race.tgdl", "turn.pass()", "turn.pas()")
    assert "has reached 12" in running.say("> 3", person="ann")
    assert "error" in change(running, "race.tgdl", "to 2 {", "to 3 {")
    assert "after 5 moves" in change(running, "race.tgdl", "turn.pas()", "turn.pass()")
    assert "over" in running.say("> 1", person="bob")
    assert "after 5 moves" in change(running, "race.tgdl", "12", "20")
    assert "has reached 13" in running.say("> 1", person="bob")
    assert "take seats again" in change(running, "race.tgdl", "2..4", "3..4")


def test_a_deal_is_kept_unless_the_new_rules_deal_otherwise(start_workshop):
    running = start_workshop({"cards.gambit": template("gambit")})
    for person, line in [("ann", "join"), ("bob", "join"), ("ann", "begin")]:
        running.say(f"> {line}", person=person)
    hand = running.say("> moves", person="ann")
    assert "card " in hand
    assert "goes on where it was" in change(running, "cards.gambit", "takes the trick", "wins the trick")
    assert running.say("> moves", person="ann") == hand
    assert "starts afresh" in change(running, "cards.gambit", "1..12", "101..130")
    assert "card 1" in running.say("> moves", person="ann")


@pytest.mark.slow
def test_new_games_and_a_second_file_for_a_game_of_one(start_workshop, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    (tmp_path / "own").mkdir()
    (file := tmp_path / "own" / "cellar.gn").write_text(CELLAR)
    running = start_workshop(file)
    (other := file.with_name("other.gn")).write_text("")
    assert "shares its folder" in running.post("/api/editor/files", {"name": "more.gn"}).text
    other.unlink()
    assert "whole folder" in running.post("/api/editor/files", {"name": "more.gn"}).text
    assert names(running) == ["cellar.gn", "more.gn"]

    for name in ("..", "../x", "", "a/b"):
        assert running.post("/api/editor/games", {"name": name, "language": "gdl"}).status_code == 400
    made = running.post("/api/editor/games", {"name": "ladder", "language": "gdl"}).json()
    assert made["folder"].startswith(str(tmp_path / "data")) and names(running) == ["ladder.gdl"]
    assert running.workshop.world.engine == "gdl"
    assert "already" in running.post("/api/editor/games", {"name": "ladder", "language": "tgdl"}).text
    assert save(running, "cellar.gn", CELLAR, "1").status_code == 409
