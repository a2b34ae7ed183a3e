"""An author corrects an adventure that is being played."""

import pytest

HOUSE = """let hall = createRoom("Hall", "A hall.")
let attic = createRoom("Attic", "Dusty.")
hall.connect("up", attic)
let key = noun("brass key").portable()
let box = attic.noun("box").lockedBy(key)
attic.noun("coin").portable().putIn(box)
let world@rolls = list(0)
defineCommand("roll", { rolls << random(1000000); "${rolls}" })
defineCommand("listen", { whisper("Swordfish.") })
defineCommand("win", { finish("Won.") })"""


@pytest.fixture
def house(slack):
    return slack.world(HOUSE)


def replace(building, code, words="replace"):
    return building.ask(f"adventure {words}\n```{code}```")


def test_the_players_stand_where_they_stood_and_hear_nothing(slack, house):
    building, playing = house
    rolled = playing.ask("> roll")
    playing.ask("> x key\n> take it\n> up\n> open box")
    playing.type("> listen")
    assert slack.direct(playing.person).read() == "Swordfish."
    assert replace(building, HOUSE.replace("Dusty", "Clean")).splitlines()[1:5] == [
        f'Played 6 commands again. The first reply that changed is to command 4, {playing.person.lower()}\'s "up".',
        "Before: Dusty.",
        "Now:    Clean.",
        "The players are still in Attic.",
    ]
    assert playing.is_quiet() and slack.direct(playing.person).is_quiet()
    assert "Clean." in playing.ask("> look") and "COIN" in playing.posts[-1].shown
    assert building.run("getRooms()") == "→ list(Hall, Attic)"
    assert building.run("rolls") == f"→ {rolled}"
    assert building.ask("adventure undo") == "Undid the replacing of the source."
    assert 'Description: "Dusty."' in building.ask("adventure show attic")


def test_a_changed_whisper_is_noticed_but_not_quoted(slack, house):
    building, playing = house
    playing.type("> listen")
    slack.direct(playing.person).read()
    answer = replace(building, HOUSE.replace("Swordfish", "Marlin"))
    assert "in a whisper" in answer and "Swordfish" not in answer and "Marlin" not in answer


def test_the_source_may_be_a_file_or_a_gist_or_come_first(slack, house):
    building, playing = house
    playing.ask("> up")
    file = slack.file("house.gn", HOUSE.encode())
    assert "no reply changed" in building.ask("adventure replace", subtype="file_share", files=[file])
    gist = slack.gist({"1.gn": HOUSE, "2.gn": 'noun("mat")'})
    building.send(f"adventure replace <https://gist.github.com/someone/{gist}|my gist>")
    assert "no reply changed" in building.read()
    assert "2. 2.gn, 1 line: noun" in building.ask("adventure scripts")
    assert "no reply changed" in building.ask(f"```{HOUSE}```\nadventure replace")
    assert "built by 1 script." in building.ask("adventure scripts")


@pytest.mark.parametrize(
    ("typed", "answer"),
    [
        ("adventure replace", "in the same message"),
        ("adventure replace ```createRoom(```", "is never closed"),
        ('adventure replace ```createRoom("Half', "nothing ran"),
        ("adventure replace ```1 + 1```", "no rooms"),
        ("adventure replace 2 ```1```", "There is no script 2"),
        ("adventure replace all of it ```createRoom()```", "It goes:"),
        ("adventure replce ```createRoom()```", "did not run"),
        ('adventure replace ```createRoom(); defineCommand("up", { 1 // 0 })```', "playing again command 1"),
    ],
)
def test_a_replace_that_fails_changes_nothing(house, typed, answer):
    building, playing = house
    playing.ask("> up")
    building.type(typed)
    building.read_until(answer)
    assert building.run("list(getRooms().length(), getCurrentRoom().map({ r: Room | r.id() }).or(0))") == "→ list(2, 2)"


def test_it_is_refused_outside_a_command_channel(house):
    assert "only in a command channel" in replace(house[1], 'createRoom("Cell")')


def test_what_was_undone_or_restarted_is_not_played_again_and_a_copy_has_the_play(slack, house):
    building, playing = house
    playing.ask("> roll")
    building.ask("adventure restart")
    playing.read()
    playing.ask("> take key\n> up\n> look\n> frobnicate")
    assert building.ask("adventure undo").endswith('"up".')
    building.ask(f"adventure copy world {building.name} as {building.name} too")
    other = slack.channel(person=building.person)
    other.ask(f"adventure edit world {building.name} too")
    assert "Played 1 command again, and no reply changed.\nThe players are still in Hall." in replace(other, HOUSE)


def test_a_way_that_was_barred_then_does_not_lead_the_players_astray(house):
    building, playing = house
    playing.ask("> north\n> up")
    answer = replace(building, HOUSE + '\nhall.connect("north", createRoom("Garden"))')
    assert "Left out" in answer and "still in Attic" in answer


def test_the_players_are_told_when_they_do_not_stand_where_they_stood(house):
    building, playing = house
    playing.ask("> take key\n> up")
    answer = replace(building, 'createRoom("Cell")')
    assert "were in Attic, and are now in Cell.\nThey no longer carry: brass key." in answer
    assert playing.read() == "A game master has corrected the adventure.\nCell"
    assert "now in Attic" in replace(building, HOUSE)


def test_an_ending_can_come_sooner_and_be_taken_away_again(house):
    building, playing = house
    playing.ask("> roll\n> up")
    answer = replace(building, HOUSE + '\ndefineCommand("roll", { finish("Bust.") })')
    assert "ends 1 command sooner" in answer and "is now over" in answer
    answer = replace(building, HOUSE)
    assert "now in Attic" in answer and "no longer over" in answer


def test_one_script_is_corrected_and_the_others_keep_their_rooms_and_their_turn(house):
    building, playing = house
    building.run("attic.edit()")
    playing.ask("> take key")
    building.run('noun("trunk"); rolls << 7')
    playing.ask("> roll")
    cellar_first = HOUSE.replace("let attic", 'createRoom("Cellar"); let attic')
    assert "Replaced script 1" in replace(building, cellar_first, "replace 1")
    assert "no reply changed" in building.posts[-1].shown
    assert building.ask("adventure show trunk") == "trunk: a noun, written in script 2, line 1\n  Where: in Attic"
    assert "current Room is Attic (id 3)" in building.ask("adventure status")


def test_an_exits_button_from_before_takes_no_other_exit(slack):
    building, playing = slack.world('createRoom("Hall").link("up", createRoom("Attic"))')
    button = playing.posts[-1].choices["up"]
    replace(building, 'createRoom("Hall").link("down", createRoom("Pit"))')
    playing.click(button)
    assert "from earlier" in playing.read()


def test_another_engines_rules_are_replaced_whole(slack):
    channel = slack.channel()
    channel.ask("adventure create world using gdl")
    rules = "role(a) init(on) legal(a, go) next(off) terminal :- true(off)\ngoal(a, 100)"
    assert "The rules are set" in replace(channel, rules)
    assert "no numbered scripts" in replace(channel, rules, "replace 1")
    assert "Only an adventure has scripts" in channel.ask("adventure scripts")


def test_a_repeated_room_mentions_replace(house):
    assert "adventure replace 1" in house[0].run('createRoom("attic", "Swept.")')
    assert "replace" not in house[0].run('createRoom("Cellar")')


def edit(channel, event, before, after):
    change = {"type": "message", "subtype": "message_changed", "channel": channel.id, "ts": channel.slack.next_ts()}
    texts = {"message": event | {"text": f"```{after}```"}, "previous_message": event | {"text": f"```{before}```"}}
    channel.slack.deliver(change | texts)
    return channel.next_post().choices


def test_an_edited_block_offers_a_button_that_corrects_its_script(house):
    building, playing = house
    sent = building.type('```noun("mta")```')
    building.read()
    first = edit(building, sent, 'noun("mta")', 'noun("mat"')["Replace script 2"]
    building.click(first)
    assert "never closed" in building.read()
    second = edit(building, sent, 'noun("mat"', 'noun("mat")')["Replace script 2"]
    for channel, button, person, answer in [
        (building, first, None, "edited again"),
        (building, second, "USTRANGER", "Only a game master"),
        (playing, second, None, "from earlier"),
        (building, second, None, "Replaced script 2"),
        (building, second, None, "replaced or undone since"),
    ]:
        channel.click(button, person)
        assert answer in channel.read()
    assert building.run("getNouns()") == "→ list(brass key, mat)"


def test_show_gives_the_state_and_where_it_was_written(house):
    building, playing = house
    playing.ask("> take key")
    overview = building.ask("adventure show")
    assert "1. Hall (the players are here)\n  2. Attic: box\nCarried: brass key" in overview
    assert "world@rolls = list(0)" in overview
    assert building.ask("adventure show the BOX").splitlines() == [
        "box: a noun, written in script 1, line 5",
        "  Where: in Attic",
        "  Traits: openable, lockable, container",
        "  State: closed, locked",
        "  Key: brass key",
        "  In it: coin",
    ]
    assert "Where: with the players" in building.ask("adventure show key")
    assert "Exits: down to Hall" in building.ask("adventure show 2")
    assert "Did you mean Attic?" in building.ask("adventure show atic")


@pytest.mark.parametrize("command", ["show", "show coin", "scripts", "misses"])
def test_nothing_is_spoiled_in_the_play_channel(slack, house, command):
    playing = house[1]
    assert playing.ask(f"adventure {command}", "UPLAYER").startswith("Only a game master")
    assert playing.ask(f"adventure {command}").startswith("I have sent it to you")
    assert slack.direct(playing.person).read()


def test_show_is_still_a_move_in_a_direct_message(slack):
    building = slack.channel()
    building.ask("adventure create world")
    building.run('createRoom(); defineCommand("show ring", "It gleams.")')
    direct = slack.direct(building.person)
    direct.ask(f"create game {building.name}")
    assert direct.ask("show ring") == "It gleams."


def test_misses_are_counted_once_and_outlast_undo_restart_and_replace(house):
    building, playing = house
    playing.ask("> plugh the wumpus\n> frobnicate\n> up\n> Frobnicate!")
    assert "no reply changed" in replace(building, HOUSE)
    for command in ("undo", "undo", "restart"):
        building.ask(f"adventure {command}")
    assert building.ask("adventure misses").endswith(":\n  2 × frobnicate  (Attic)\n  1 × plugh the wumpus  (Hall)")
    assert building.ask("adventure misses", "UHELPER").startswith("Only a game master")


def test_code_in_single_backticks_gets_a_word_and_talk_does_not(house):
    building, playing = house
    assert '```createRoom("Hall", "A draughty hall.")```' in building.posts[0].shown
    assert "three backticks" in building.ask('`createRoom("Cellar")`')
    run = {"type": "text", "text": "let world@n = 1", "style": {"code": True}}
    blocks = [{"type": "rich_text", "elements": [{"type": "rich_text_section", "elements": [run]}]}]
    assert "three backticks" in building.ask("`let world@n = 1`", blocks=blocks)
    for talk in ('try `createRoom("Cellar")` next', "`createRoom`", "`portable()`"):
        building.type(talk)
    playing.type('`createRoom("Cellar")`')
    assert building.is_quiet() and playing.is_quiet()


def test_help_gives_both_the_command_and_the_method(slack):
    answer = slack.channel().ask("adventure help replace")
    assert "[force] replace" in answer and "String.replace" in answer
