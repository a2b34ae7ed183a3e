"""Matches inside adventures."""

import re

import pytest

from tests.support.bot import Bot

# Whoever takes the last stone wins. From 3, taking 2 forces the bot to take the last, and taking 3 wins at once.
STONES = """
role(first) role(second)
other(first, second) other(second, first)
less(3, 1, 2) less(3, 2, 1) less(3, 3, 0) less(2, 1, 1) less(2, 2, 0) less(1, 1, 0)
init(stones(3)) init(turn(first))
legal(P, take(N)) :- true(turn(P)) & true(stones(S)) & less(S, N, _)
legal(P, noop) :- role(P) & ~true(turn(P))
next(stones(L)) :- does(P, take(N)) & true(stones(S)) & less(S, N, L)
next(turn(Q)) :- true(turn(P)) & other(P, Q)
terminal :- true(stones(0))
goal(P, 0) :- true(turn(P))
goal(P, 100) :- role(P) & ~true(turn(P))
"""
BRIDGE = """let bridge = createRoom("Bridge", "A troll guards the gate.")
let world@open = false
bridge.link("north", createRoom("Meadow", "Buttercups."), { open })
command("challenge", {
  startGame("%s", "%s", { won: Bool |
    open = won
    let winner = player.map({ p: Player | p.id }).or("no one")
    if { won } then { "The gate opens for ${winner}." } else { "The troll laughs." }
  })
  "The troll sits down."
})"""


def bridge(slack, game="tic-tac-toe", level="easy"):
    return slack.world(BRIDGE % (game, level))


def bridge_with_stones(slack, code=BRIDGE):
    rules = slack.channel()
    name = f"stones {rules.id}"
    rules.ask(f"adventure create world {name} using gdl")
    assert "The rules are set" in rules.run(STONES)
    building, playing = slack.world()
    building.ask(f"adventure add gm <@{rules.person}>")
    building.run(code % (name, "easy"), rules.person)
    playing.read()
    return building, playing


def play_a_match(channel, said):
    """Take the first free cell each time."""
    while "The troll laughs" not in said and "The gate opens" not in said:
        if "your move" in said:
            channel.type("> 1")
        said = channel.read_until("your move", "The troll laughs", "The gate opens")
    return said


def test_a_match_outlives_sigkill_and_its_winner_walks_through_the_gate(own_slack, tmp_path):
    with Bot(own_slack, tmp_path) as bot:
        _, playing = bridge(own_slack, level="random")
        assert playing.ask("> north") == "The way is barred."
        opening = playing.ask("> challenge")
        assert re.match(r"The troll sits down.\ntic-tac-toe begins: .* and random bot", opening)
        playing.type("> 1")
        asked = playing.read_until("your move")

        bot.crash_and_start_again()

        assert playing.ask("> moves").splitlines()[-1] == asked.splitlines()[-1]
        while "The troll laughs" in (ending := play_a_match(playing, "your move")):
            assert playing.ask("> north") == "The way is barred."
            playing.ask("> challenge")
        assert ending.endswith(f"The gate opens for {playing.person}.") and "rematch" not in ending
        assert playing.ask("> north") == "Meadow\nButtercups."


def test_the_others_may_only_look_and_resigning_loses(slack):
    building, playing = bridge(slack, "chess")
    assert "(white), your move" in playing.ask("> challenge")
    assert "A troll guards" in playing.ask("> look", "UOTHER")
    assert "is playing chess, so please wait" in playing.ask("> challenge", "UOTHER")
    assert "If no move comes in" in playing.ask("> resign", "UOTHER")
    assert "is playing chess" in building.ask("adventure status")
    assert "not a legal move" in playing.ask("> north")
    assert playing.ask("> resign\n> north").endswith("The troll laughs.\nThe way is barred.")
    assert "A troll guards" in playing.ask("> look", "UOTHER")


def test_a_draw_is_not_a_win(slack):
    _, playing = bridge(slack)
    playing.ask("> challenge")
    playing.type("> draw")
    assert "It is a draw" in playing.read_until("The troll laughs.")


def test_a_game_masters_own_world_can_be_the_game_by_button_or_direct_message(slack):
    _, playing = bridge_with_stones(slack)
    playing.type("> challenge")
    playing.click(playing.next_post().choices["take 2"])
    assert "easy bot (second) wins" in playing.read_until("The troll laughs.")
    playing.ask("> challenge")
    slack.direct(playing.person).type("take 3")
    playing.read_until("The gate opens")
    assert "Buttercups" in playing.ask("> north")


def test_it_is_the_author_of_the_call_who_must_be_a_game_master_also_after_a_restart(slack):
    building, playing = bridge_with_stones(slack)
    name = re.search(r"stones \w+", playing.ask("> challenge"))[0]
    building.ask("adventure restart")
    playing.read()
    assert "begins" in playing.ask("> challenge")
    playing.ask("> resign")
    building.run(f'command("cheat", {{ startGame("{name}", "easy", {{ won: Bool | "" }}) }})', "USTRANGER")
    assert "out of order" in playing.ask("> cheat")
    assert "or a world that the author is a game master of" in building.read()


@pytest.mark.parametrize("command", ["undo", "restart"])
@pytest.mark.parametrize("script_meanwhile", [False, True])
def test_undo_and_restart_cancel_it_without_running_the_block(slack, command, script_meanwhile):
    building, playing = bridge(slack)
    playing.ask("> challenge")
    playing.type("> 1")
    playing.read_until("your move")
    if script_meanwhile:
        building.run('noun("rock")')
    assert "The match is cancelled." in building.ask(f"adventure {command}")
    told = playing.read()
    assert "The match is cancelled." in told and "A troll guards" in told and "laughs" not in told
    assert playing.ask("> north") == "The way is barred."
    assert "Nothing is being played" in slack.direct(playing.person).ask("> 1")
    assert "begins" in playing.ask("> challenge")


def test_the_block_may_begin_another_match(slack):
    again = """createRoom("Pit")
    let game = "%s"
    let second = { one: Bool | startGame(game, "easy", { two: Bool | "${one} ${two}" }) }
    command("go", { startGame(game, "%s", second) })"""
    _, playing = bridge_with_stones(slack, again)
    playing.ask("> go")
    assert "begins" in playing.ask("> take 3")
    assert playing.ask("> resign").endswith("true false")


def test_a_block_that_fails_is_reported_and_the_match_is_still_over(slack):
    building, playing = slack.world(
        'createRoom("Pit"); command("go", { startGame("chess", "easy", { won: Bool | 1 / 0 }) })'
    )
    playing.ask("> go")
    assert "out of order" in playing.ask("> resign")
    assert "divides by zero" in building.read()
    assert playing.ask("> look") == "Pit"


def test_the_end_of_the_adventure_ends_the_match(slack):
    building, playing = bridge(slack)
    playing.ask("> challenge")
    building.run('finish("The bridge falls.")')
    playing.read_until("The bridge falls.")
    assert "The adventure is over." in playing.ask("> 1")


@pytest.mark.parametrize(
    ("call", "error"),
    [
        ('"chses", "easy"', r"Did you mean `chess`\? The bundled games are .*hex.* and word-hunt"),
        ('"tutorial", "easy"', "is an adventure"),
        ('"chess", "brutal"', 'there is no "brutal" bot'),
        ('"chess", "easy"', "needs a player to set it off"),
    ],
)
def test_a_wrong_call_is_an_error(slack, call, error):
    building, _ = slack.world()
    assert re.search(error, building.run(f"startGame({call}, {{ won: Bool | won }})"))


def test_there_is_one_match_at_a_time(slack):
    twice = 'startGame("chess", "easy", { won: Bool | won })\n' * 2
    building, playing = slack.world(f'createRoom("Pit"); command("go", {{ {twice} }})')
    assert "out of order" in playing.ask("> go")
    assert "only one at a time" in building.read()
    assert playing.ask("> look") == "Pit"


@pytest.mark.parametrize("game", ["four-in-a-row", "plunder", "hex", "liars-dice", "word-hunt", "sliding-puzzle"])
def test_any_engines_game_can_be_set(slack, game):
    _, playing = bridge(slack, game)
    assert f"{game} begins" in playing.ask("> challenge")
    playing.type("> resign")
    playing.read_until("The troll laughs.")


def test_an_adventures_command_in_a_match_is_told_the_way_back(slack):
    _, playing = bridge(slack)
    playing.ask("> challenge")
    assert playing.ask("> north").endswith("> resign goes back to the adventure.")


def test_replace_keeps_a_match_under_way_and_later_its_outcome(slack):
    building, playing = slack.world()
    rules = slack.channel(person=building.person)
    rules.ask(f"adventure create world stones {rules.id} using gdl")
    rules.run(STONES)
    code = BRIDGE % (f"stones {rules.id}", "easy")
    building.ask(f"adventure replace ```{code}```")
    playing.read()
    playing.ask("> challenge")
    assert "cancelled" not in building.ask(f"adventure replace ```{code.replace('opens', 'swings')}```")
    assert "The gate swings" in playing.ask("> take 3")
    assert "Meadow" in playing.ask("> north")
    answer = building.ask(f"adventure replace ```{code}```")
    assert "'s match." in answer and "Now:    The gate opens" in answer and "still in Meadow" in answer


def test_replace_cancels_a_match_that_the_new_source_does_not_start(slack):
    building, playing = bridge_with_stones(slack)
    playing.ask("> challenge")
    assert "The match is cancelled." in building.ask('adventure replace ```createRoom("Bridge")```')
    assert playing.read() == "The match is cancelled."
    assert playing.ask("> look") == "Bridge"
