"""A newcomer's mistakes, and answers that could leave them guessing."""


def test_a_command_that_says_nothing_is_still_answered(slack):
    _, playing = slack.world('createRoom("Hall").command("hum", { none })')
    assert playing.ask("> hum") == "Nothing seems to happen."


def test_a_channel_that_edits_one_world_and_plays_another_is_told_which_is_meant(slack):
    channel = slack.channel()
    channel.ask("adventure start tutorial")
    channel.ask("adventure create world using gdl")
    assert channel.ask("adventure undo") == f"There is nothing to undo in {channel.name}."
    channel.run("role(p) legal(p, go)")
    assert channel.ask("adventure restart") == f"No match of {channel.name} has begun."
    assert channel.ask("adventure undo") == f"Undid the last change of rules in {channel.name}."


def test_a_first_script_that_fails_may_be_in_another_language(slack):
    channel = slack.channel()
    channel.ask("adventure create world")
    assert "This world uses gnomish. For another language" in channel.run("(role x)")
    channel.run('createRoom("Hall")')
    assert "another language" not in channel.run("(role x)")


def test_the_way_out_of_a_game_is_named(slack):
    channel = slack.channel()
    channel.ask("adventure start tutorial")
    assert "Or first close this one with adventure delete game" in channel.slash("start chess")
    assert "Play it in this thread" in channel.ask("adventure start tutorial", "UEVE")
    assert "Did you mean adventure delete game?" in channel.ask("adventure quit")
