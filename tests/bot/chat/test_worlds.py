"""The commands that manage worlds and channels, and who may give them."""

import pytest

STRANGER = "USTRANGER"


def test_names_may_hold_spaces_and_quotes(slack):
    one, other = slack.channel(), slack.channel(person="UADMIN")
    assert "Created the world <The> Lost as Found" in one.ask(
        "adventure create world “<The> Lost as Found” using Gnomish"
    )
    assert "already a world" in other.ask("adventure create world <the>  lost AS found")
    assert "Did you mean <The> Lost as Found?" in other.ask("adventure edit world <The> Lost as Fuond")
    assert "Found 2 is a copy" in other.ask('adventure copy world "<the> lost as found" as Found 2')
    assert "no engine called gnomsh. Did you mean gnomish?" in other.ask("adventure create world x using gnomsh")
    assert "up to 80 characters" in other.ask("adventure create world " + "x" * 81)


def test_each_command_channel_has_its_own_current_room(slack):
    first, _ = slack.world('createRoom("Hall"); createRoom("Attic").edit()')
    second = slack.channel(person=first.person)
    assert "now a command channel" in second.ask(f"adventure edit world {first.name}")
    assert second.run("getName()", STRANGER) == '→ "Hall"'
    assert first.run("getName()") == '→ "Attic"'
    assert "current Room is Attic" in first.ask("adventure status")


@pytest.mark.parametrize(
    ("where", "command"),
    [
        ("elsewhere", "edit world {name}"),
        ("elsewhere", "create game {name}"),
        ("elsewhere", "copy world {name} as stolen"),
        ("elsewhere", "force delete world {name}"),
        ("building", "create world taken over"),
        ("building", "start tutorial"),
        ("building", "export"),
        ("building", "add gm <@USTRANGER>"),
        ("playing", "delete game"),
        ("playing", "undo"),
        ("playing", "restart"),
        ("playing", "map"),
    ],
)
def test_it_takes_a_game_master(slack, where, command):
    building, playing = slack.world('createRoom("Hall")')
    channel = {"building": building, "playing": playing, "elsewhere": slack.channel()}[where]
    assert "Only a game master" in channel.ask("adventure " + command.format(name=building.name), STRANGER)
    assert playing.ask("> look", STRANGER) == "Hall"


def test_game_masters_are_added_and_removed_but_never_the_last(slack):
    building, _ = slack.world()
    maker = building.person
    assert "last game master" in building.ask(f"adventure remove gm <@{maker}>")
    assert "@UFRIEND is a game master" in building.ask("adventure add gm <@UFRIEND>")
    assert "no longer" in building.ask(f"adventure remove gm <@{maker}>", "UFRIEND")
    assert "Only a game master of " + building.name + " (ufriend)" in building.ask("adventure export")
    assert "Deleted" in building.ask(f"adventure force delete world {building.name}", "UADMIN")


def test_a_world_has_one_play_channel(slack):
    building, old = slack.world('createRoom("Hall").connect("up", createRoom("Attic"))')
    old.ask("> up")
    assert "Attic" in building.ask("adventure create game")
    assert "has moved" in old.read()
    old.type("> look")
    assert old.is_quiet()
    assert building.ask("> look") == "Attic"
    assert "closed" in building.ask("adventure delete game")
    assert "Attic" in old.ask(f"adventure play {building.name}", STRANGER)
    assert "ustranger has started playing" in building.read()


def test_deleting_a_world_in_play_takes_force(slack):
    building, playing = slack.world('createRoom("Hall")')
    assert "force delete world" in building.ask(f"adventure delete world {building.name}")
    assert "Deleted" in building.ask(f"adventure force delete world {building.name}")
    assert "has been deleted" in playing.read()
    assert "Created" in building.ask("adventure create world")
    assert building.run("getRooms()") == "→ list()"


def test_lists_do_not_name_private_channels(slack):
    secret, public = slack.channel(private=True), slack.channel()
    secret.ask("adventure create world aaa hidden")
    secret.ask("adventure create game")
    public.type("adventure list worlds")
    public.type("adventure list games")
    lists = public.read_until("• aaa hidden in a private channel")
    assert "• aaa hidden (gnomish), edited in a private channel, played in a private channel" in lists
    assert secret.id not in lists.split() and f"#{secret.id}\n" not in lists + "\n"


def test_a_command_that_is_nearly_right_gets_a_suggestion(slack):
    channel = slack.channel()
    assert "Did you mean adventure create world Zork?" in channel.ask("adventure craete world Zork")
    assert "It goes: adventure copy world NAME as NEW." in channel.ask("adventure copy world Zork")
    assert "Did you mean adventure start tutorial?" in channel.ask("adventure start tutorail")
    assert "adventure help" in channel.ask("adventure frobnicate")


def test_help(slack):
    channel = slack.channel()
    assert "create world [NAME] [using ENGINE]" in channel.slash("")
    assert "Composer: << sep" in channel.ask("adventure help gnomish")
    assert "Room.connect(direction: String, to: Room)" in channel.ask("adventure help room")
    assert "list of the keys" in slack.direct("UREADER").ask("help keys")


def test_one_person_may_give_only_so_many_commands_a_minute(slack):
    _, playing = slack.world('createRoom("Hall")')
    assert playing.ask("> i\n" * 119, "UHASTY").startswith("You are not carrying")
    playing.type("> look", "UHASTY")
    playing.read_until("Hall")
    assert "the limit is 120 commands a minute" in playing.ask("> look", "UHASTY")
    assert playing.ask("> look") == f"{playing.person.lower()}: look\nHall"


def test_a_world_named_after_a_private_channel_is_listed_only_there(slack):
    secret, public = slack.channel(private=True), slack.channel()
    secret.name = "aaa-secret-plans"
    assert "aaa-secret-plans" in secret.ask("adventure create world")
    assert "aaa-secret-plans" in secret.ask("adventure list worlds")
    assert "aaa-secret-plans" not in public.ask("adventure edit world aaa-secret-plan")
    assert "aaa-secret-plans" not in public.ask("adventure list worlds")


def test_the_bot_cannot_be_a_game_master(slack):
    assert "It goes" in slack.world()[0].ask("adventure add gm <@UBOT>")


def test_a_quoted_name_may_hold_the_word_using(slack):
    assert "Created the world Fun using magic." in slack.channel().ask('adventure create world "Fun using magic"')
