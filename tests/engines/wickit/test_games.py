"""Wickit programs as games: seats, limits, faults, and play in chat."""

import re
from pathlib import Path

import pytest

from adventure.engines.interface import CHANCE, Result, Secrecy
from adventure.engines.match import Match, Move
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.errors import GameError, LimitError
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source
from adventure.engines.wickit import ENGINE
from tests.support.bot import Bot, adventure

FAULTY = """function check(pick: Int): void {
    if (pick == 1) throw new Error("no left turns");
}
function main(): void {
    while (true) check(choose(0, "Which way?", ["right", "left"]));
}"""


def rules_for(main, before="", **limits):
    return ENGINE.compile([Source("game.wckt", f"{before}\nfunction main(): void {{ {main} }}")], Limits(**limits))


def said_by(main, before="", **limits):
    return [line.text for line in rules_for(main, before, **limits).start(["Ann"]).said()]


def test_noughts_and_crosses_has_the_known_counts():
    done = adventure("perft", Path(__file__).with_name("tic-tac-toe.wckt"), "4")
    assert done.stdout.splitlines() == ["1 9", "2 72", "3 504", "4 3024"]


def test_what_a_program_uses_sets_its_traits():
    plain = rules_for('choose(0, "?", ["a"]);')
    assert (plain.seats, plain.has_secrets, plain.suits_bots) == (range(1, 2), False, True)
    other = rules_for('var f = ask; tell(0, "x");', "minPlayers = 2; MOST = 5; maxPlayers = MOST;")
    assert (other.seats, other.has_secrets, other.suits_bots) == (range(2, 6), True, False)


@pytest.mark.parametrize("name", ["chooseFromHand", "chooseByBallot", "chooseAnonymously", "askSecretly", "pin"])
def test_what_hides_something_makes_secrets_even_as_a_value(name):
    assert rules_for(f"var f = {name};").has_secrets


@pytest.mark.parametrize("text", ['"a".toUpper()', "other; other: String = howToPlay"])
def test_rules_that_must_be_worked_out_get_a_warning(text):
    rules = rules_for("", f"howToPlay: String = {text};")
    assert rules.how_to_play == "" and "warning: `howToPlay` is not shown" in rules.warnings[0]


def test_colours_tint_their_cells():
    (board,) = rules_for('show([["a", "b"]], [["", "red"]]);').start(["Ann"]).view(None).boards
    assert board.tints == (((1, 0), "red"),)


def test_a_match_whose_labels_have_types_for_values_replays():
    rules = rules_for(
        """var cards = [1, 2, 3].map(rank -> new Card(rank));
        while (true) {
            shuffle(cards);
            say(cards[choose(0, "?", cards.map(card -> ("play " + card).toUpper()))].rank);
        }""",
        "template Card { rank: Int; constructor(rank: Int) { this.rank = rank; } }",
    )
    stored = [(CHANCE, "2 1 0"), (0, "PLAY CARD (3)"), (CHANCE, "0 1 2"), (0, "PLAY CARD {RANK = 2}")]
    match = Match(rules, ["Ann"])
    match.replay(Move(*move) for move in [*stored, (CHANCE, "0 2 1"), (0, "PLAY CARD"), (CHANCE, "0 1 2")])
    assert [move.label for move in match.log[1::2]] == [f"PLAY CARD {{RANK = {rank}}}" for rank in (1, 2, 3)]
    with pytest.raises(GameError, match="do not allow"):
        match.replay([Move(0, "PLAY CARD (4)")])


def test_one_option_is_still_asked_and_no_result_is_silent():
    state = rules_for('say(chooseSecretly(0, "?", ["only"]));').start(["Ann"])
    assert [(list(decision.options), decision.secrecy) for decision in state.decisions()] == [(["only"], Secrecy.PICK)]
    state.apply(0, 0)
    assert ([line.text for line in state.said()], state.decisions(), state.result()) == (["0"], [], Result(()))


def test_each_match_has_its_own_statics():
    rules = rules_for('while (true) { say(++count); choose(0, "?", ["on"]); }', "count = 0;")
    first, second = rules.start(["Ann"]), rules.start(["Ben"])
    for state in (first, second, first):
        state.apply(0, 0)
        state.decisions()
    assert (first.said()[0].text, second.said()[0].text) == ("3", "2")


def test_closing_a_match_runs_no_finally():
    state = rules_for('try { ask(0, "?"); } catch (e: contract {}) { say("a"); } finally { say("b"); }').start(["Ann"])
    state.decisions()
    state.close()
    assert state.said() == []


def test_an_uncaught_throw_has_a_trace_and_the_match_stays():
    match = Match(ENGINE.compile([Source("maze.wckt", FAULTY)], Limits()), ["Ann"])
    match.play(match.decision_of(0), 0, Dice(1), 10)
    with pytest.raises(GameError) as raised:
        match.play(match.decision_of(0), 1, Dice(1), 10)
    assert raised.value.message == "uncaught Error: no left turns."
    assert raised.value.hint == "  in check, at maze.wckt:2:20\n  in main, at maze.wckt:5:18"
    assert [move.label for move in match.log] == ["right"] and not match.is_over


def test_a_build_section_is_ignored_with_a_warning():
    manifest = Source("module.xml", "<module>\n<build><command>echo 1 < 2</command></build></module>")
    rules = ENGINE.compile([manifest, Source("game.wckt", "function main(): void { }")], Limits())
    assert rules.warnings == ["module.xml:2:1: warning: `<build>` is ignored, and none of its commands is run."]


DOWN = "function down(n: Int): Int { return n == 0 ? 0 : down(n - 1); }"
EDGES = {
    "calls": (998, lambda n: said_by(f"say(down({n}));", DOWN)),
    "brackets": (198, lambda n: said_by(f"say({'(' * n}1{')' * n});")),
    "arrays": (198, lambda n: said_by(f"say({'[' * n}1{']' * n});")),
    "loops": (15, lambda n: said_by(f"{'for (var i in [1]) ' * n} say(1);")),
    "strings": (50, lambda n: said_by(f'var s = ""; while (s.length < {n}) s += "x"; say(s);', length=50)),
    "literals": (50, lambda n: said_by(f'say("{"x" * n}");', length=50)),
    "elements": (50, lambda n: said_by(f"var a = [0]; while (a.length < {n}) a.push(0); say(1);", length=50)),
    "keys": (
        50,
        lambda n: said_by(
            f"var m = new Map<Int, Int>(); while (m.length < {n}) m.put(m.length, 0); say(1);", length=50
        ),
    ),
}


@pytest.mark.parametrize("name", EDGES)
def test_just_under_a_limit_and_just_over(name):
    most, attempt = EDGES[name]
    assert attempt(most)
    with pytest.raises(LimitError):
        attempt(most + 1)


@pytest.mark.parametrize(
    "chain",
    [
        lambda n: f"var x = 1; say({' + '.join(['x'] * n)});",
        lambda n: "var x = 1; " + "if (x == 0) { } else " * n + "say(1);",
    ],
    ids=["sum", "else if"],
)
def test_a_long_chain_runs_and_a_longer_one_is_refused(chain):
    assert said_by(chain(980))
    with pytest.raises(LimitError):
        said_by(chain(1001))


@pytest.mark.parametrize(
    "main",
    [
        "var a: contract {}[] = []; a.push(a); say(a);",
        "function grow<T>(x: T): void { grow([x]); } grow(1);",
        "var o = { call: () -> void = () -> { } }; o.call = o; o();",
        "try { " * 30 + "say(1);" + " } finally { }" * 30,
    ],
)
def test_what_has_no_end_is_stopped(main):
    with pytest.raises(LimitError):
        said_by(main)


def test_a_fault_in_chat_is_traced_only_in_the_command_channel(slack):
    building, playing = slack.channel(), slack.channel()
    building.ask("adventure create world Maze of Wickit using wickit")
    building.run(FAULTY)
    playing.ask("adventure create game Maze of Wickit", building.person)
    assert "Which way?" in playing.ask("adventure join")
    assert "no left turns" not in playing.ask("> left")
    assert "in check, at message:2:20" in building.read()
    assert "Which way?" in playing.ask("> right")


def test_the_word_game_is_played_in_slack_across_a_sigkill(own_slack, tmp_path):
    with Bot(own_slack, tmp_path) as bot:
        channel = own_slack.channel()
        channel.ask("adventure start word hunt")
        assert "free text" in channel.ask("adventure add bot")
        assert "Guess 1 of 6" in channel.ask("adventure begin")
        first = channel.ask("> aeiou")
        assert "AEIOU" in first and "Guess 2 of 6" in first
        bot.crash_and_start_again()
        assert "does not count" in channel.ask("> 7")
        last = [channel.ask(f"> {letter * 5}") for letter in "vwxyz"][-1]
        word = re.search(r"The word was ([A-Z]{5})", last)[1]
        marks = re.search(r"(.{5}) AEIOU", first)[1]
        assert [mark != "⬛" for mark in marks] == [letter in word for letter in "AEIOU"]
        assert f"{marks} AEIOU" in last
