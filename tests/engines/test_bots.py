import pytest

from adventure.engines.bots.levels import EFFORTS, Bot, Effort
from adventure.engines.bots.tree_search import Search
from adventure.engines.interface import CHANCE, Labels, Secrecy
from adventure.engines.match import Match, Move
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.limits import Limits
from adventure.worlds.backends import compile_rules, engine_of
from adventure.worlds.library import bundled_game
from adventure.worlds.matches.self_play import perft, play_bots
from tests.support.toy_games import TOYS, Program


def match_after(rules, *moves):
    match = Match(rules, ["Ann", "Bob"])
    match.replay(Move(*move) for move in moves)
    return match


def test_the_adapter_gives_the_known_counts():
    assert perft(TOYS["noughts"]().start(["Ann", "Bob"]), 5) == [9, 72, 504, 3024, 15120]


@pytest.mark.parametrize(
    ("cells", "best"),
    [("a1 a2 b1 b2", "c1"), ("a1 b2 b1", "c1"), ("a1 b1 b2 c3", "a2 a3")],
    ids=["win", "block", "fork"],
)
def test_a_bot_sees_what_is_proven(cells, best):
    match = match_after(TOYS["noughts"](), *((turn % 2, cell) for turn, cell in enumerate(cells.split())))
    (decision,) = match.state.decisions()
    assert {decision.options[Bot(decision.seat, "normal").choose(match, Dice(seed))] for seed in range(3)} <= set(
        best.split()
    )


@pytest.mark.parametrize("seat", [0, 1])
def test_a_searching_bot_beats_a_random_one_at_cards(seat):
    sources, levels = bundled_game("spell-duel").sources(), ["random", "random"]
    levels[seat] = "easy"
    match = play_bots(compile_rules(engine_of(sources), sources, Limits()), levels, Dice(1), Limits())
    assert match.state.result().scores[seat] == 1


def test_a_move_that_wins_whenever_it_is_taken_is_found_in_few_rounds():
    def treasure(table):
        boxes = list(range(40))
        for turn in range(40):
            if boxes.pop(table.choose(turn % 2, "", Labels(boxes[:], str))) == 17:
                finder = turn % 2
        table.win(finder)

    match = match_after(Program(treasure))
    (decision,) = match.state.decisions()
    assert {Search(match.state, 2, Dice(seed)).best(decision, 60, 60) for seed in range(5)} == {17}


def test_a_bot_gives_way_to_its_partner():
    def relay(table):
        table.team("Pair", [0, 2])
        if table.choose(0, "", ["run", "hand over"]) == 0:
            table.win(table.random(2))
        table.win(2 if table.choose(2, "", ["trip", "finish", "stop"]) == 1 else 1)

    match = Match(Program(relay), ["Ann", "Bob", "Cy"])
    assert {Bot(0, "normal").choose(match, Dice(seed)) for seed in range(5)} == {1}


def long_way_round(table):
    """Seat 0's second move has one winner among 300, which is more than a search of 20 rounds can try."""
    table.choose(0, "", ["left", "right"])
    table.choose(1, "", ["on"])
    table.win(int(table.choose(0, "", [str(number) for number in range(300)]) != 217) or table.random(20) // 19)


def test_what_a_bot_finds_on_anothers_time_is_used_for_its_next_move(monkeypatch):
    monkeypatch.setitem(EFFORTS, "hard", Effort(20, 1, 60, pondering=60 * 50))
    match, bot, dice = match_after(Program(long_way_round)), Bot(0, "hard"), Dice(0)
    match.apply(match.decision_of(0), bot.choose(match, dice))
    assert sum(bot.ponder(60) for _ in range(60)) == 50
    match.apply(match.decision_of(1), 0)
    assert bot.choose(match, dice) == 217


def test_a_tree_is_not_kept_for_a_match_that_has_gone_another_way(monkeypatch):
    monkeypatch.setitem(EFFORTS, "hard", Effort(400, 1, 60, pondering=60))
    rules, bot = TOYS["noughts"](), Bot(0, "hard")
    bot.choose(match_after(rules), Dice(0))
    assert bot.ponder(60)
    for cells, win in (("a1 a2 b1 b2", "c1"), ("a3 a2 b3 b2", "c3"), ("a1 c1 a2 c2", "a3")):
        match = match_after(rules, *((turn % 2, cell) for turn, cell in enumerate(cells.split())))
        assert match.decision_of(0).options[bot.choose(match, Dice(0))] == win


def with_a_secret(program, seats=2):
    """A match in which the last seat has rolled a die that the first has not seen."""

    def play(table):
        roll = table.random(6)
        table.say(f"You roll {roll}.", seats - 1)
        program(table, roll)

    match = Match(Program(play, has_secrets=True), ["Ann", "Bob", "Cy", "Di"][:seats])
    match.play(None, 0, Dice(0), 60)
    return match


def picks_of(match, level="normal", seeds=5):
    return [match.decision_of(0).options[Bot(0, level).choose(match, Dice(seed))] for seed in range(seeds)]


@pytest.fixture
def quick_hard(monkeypatch):
    """With no more rounds than `normal` has, and no way to solve the game."""
    monkeypatch.setitem(EFFORTS, "hard", Effort(400, 12, 60))
    monkeypatch.setattr("adventure.engines.bots.equilibrium.Equilibrium.move", lambda *_: None)


def test_a_small_edge_is_found_under_luck_that_falls_on_every_option():
    def lottery(table, _):
        ticket = table.choose(0, "", list("abcdef"))
        table.win(int(table.random(100) >= 45 + 8 * (ticket == 3)))

    assert picks_of(with_a_secret(lottery)) == ["d"] * 5


def test_what_is_said_after_a_move_is_worth_more_than_one_options_scores():
    def dig(table, _):
        hole = table.choose(0, "", [f"hole {number}" for number in range(40)])
        table.say(f"Ann finds {(gold := hole * 7 % 40)} gold.")
        # Each hole has luck of its own, out of the bot's hearing.
        luck = [table.random(200) for _ in range(50)][10 + hole]
        table.win(int(luck >= 60 + 2 * gold))

    found = [int(pick.split()[1]) * 7 % 40 for pick in picks_of(with_a_secret(dig))]
    assert sorted(found)[1] >= 35


@pytest.mark.parametrize("level", ["normal", "hard"])
def test_a_bot_expects_the_reply_that_punishes_a_move(level, quick_hard):
    def dare(table, _):
        if table.choose(0, "", ["boast", "toss"]) == 1:
            table.win(table.random(2))
        table.win(int(table.choose(1, "", list("abcdefgh")) == 5))

    assert picks_of(with_a_secret(dare), level) == ["toss"] * 5


@pytest.mark.parametrize("level", ["normal", "hard"])
def test_a_bot_does_not_expect_a_reply_to_its_secret_pick(level, quick_hard):
    def hide(table, _):
        if table.choose(0, "", ["hide", "toss"]) == 1:
            table.win(int(table.random(10) >= 3))
        place = table.choose(0, "", list("abcd"), Secrecy.PICK)
        table.win(int(table.choose(1, "", list("abcd")) == place))

    assert picks_of(with_a_secret(hide), level) == ["hide"] * 5


@pytest.mark.parametrize("level", ["normal", "hard"])
def test_with_secrets_too_a_bot_gives_way_to_its_partner(level, quick_hard):
    def relay(table, _):
        table.team("Pair", [0, 2])
        if table.choose(0, "", ["run", "hand over"]) == 0:
            table.win(table.random(2))
        table.win(2 if table.choose(2, "", ["trip", "finish", "stop"]) == 1 else 1)

    assert picks_of(with_a_secret(relay, seats=3), level) == ["hand over"] * 5


def test_with_secrets_a_bot_knows_whether_it_is_ahead():
    def race(table, roll):
        table.choose(0, "", ["left", "right"])
        table.win(int(roll == 5))

    match = with_a_secret(race)
    assert Bot(0, "normal").is_ahead(match, Dice(0), 0.2) and not Bot(1, "normal").is_ahead(
        match_after(match.rules, (CHANCE, "0")), Dice(0), 0.2
    )


@pytest.mark.parametrize("says_the_catch", [True, False])
def test_a_hard_bot_expects_good_play_far_beyond_its_tree(says_the_catch, monkeypatch):
    def fishing(table, _):
        """The sea is the better place only with over 12 fish in 20 casts. Random play catches 7."""
        if table.choose(0, "", ["stay ashore", "go to sea"]) == 0:
            table.win(int(table.random(10) >= 5))
        fish = 0
        for _ in range(20):
            fish += (catch := table.choose(0, "Bait?", ["bare hook", "worm", "boot"]) == 1)
            if says_the_catch:
                table.say(f"Ann catches {int(catch)}.")
        table.win(int(table.random(20) >= fish - 2))

    monkeypatch.setitem(EFFORTS, "hard", Effort(2000, 12, 60))
    match = with_a_secret(fishing)
    assert picks_of(match, "normal", 1) == ["stay ashore"]
    assert picks_of(match, "hard", 1) == ["go to sea"]


def test_an_option_is_not_given_up_while_its_win_is_still_to_be_found():
    def lock(table, _):
        if table.choose(0, "", ["cash", "try"]) == 0:
            table.end([0.4, 0.6])
        table.win(int([table.choose(0, "Step?", list("abc")) for _ in range(4)] != [0, 2, 1, 0]))

    assert picks_of(with_a_secret(lock), seeds=8) == ["try"] * 8
