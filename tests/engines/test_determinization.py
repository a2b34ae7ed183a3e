
from adventure.engines.bots.determinization import Knowledge, determinize
from adventure.engines.bots.levels import Bot
from adventure.engines.interface import CHANCE, Secrecy
from adventure.engines.match import Match, Move
from adventure.engines.toolkit.dice import Dice
from adventure.engines.toolkit.limits import Limits
from adventure.worlds.backends import compile_rules, engine_of
from adventure.worlds.library import bundled_game
from tests.support.toy_games import TOYS, Program


def match_after(rules, *moves):
    match = Match(rules, ["Ann", "Bob"])
    match.replay(Move(*move) for move in moves)
    return match


def dealt(order, *moves):
    return match_after(TOYS["tricks"](), (CHANCE, " ".join(map(str, order))), (CHANCE, "1"), *moves)


def test_a_bots_choice_does_not_depend_on_a_hidden_card():
    mine, rest = [3, 8, 11, 14, 17], [n for n in range(20) if n not in (3, 8, 11, 14, 17, 10)]
    deals = [dealt([*mine, 10, *others], (1, "card 10")) for others in (rest, rest[::-1])]
    assert deals[0].state.view(1) != deals[1].state.view(1)
    for seed in range(4):
        imagined = [
            [state.view(1) for state in determinize(match, 0, Dice(seed), 5, 60, Knowledge())] for match in deals
        ]
        assert imagined[0] == imagined[1] and len(set(imagined[0])) == 5
        assert len({Bot(0, "easy").choose(match, Dice(seed)) for match in deals}) == 1


def test_a_secret_pick_is_not_known_to_the_bot():
    def pennies(table):
        hidden = table.choose(0, "", ["heads", "tails"], Secrecy.PICK)
        table.win(int(table.choose(1, "", ["heads", "tails"]) == hidden))

    matches = [match_after(Program(pennies, has_secrets=True), (0, side)) for side in ("heads", "tails")]
    guesses = [[Bot(1, "easy").choose(match, Dice(seed)) for seed in range(12)] for match in matches]
    assert guesses[0] == guesses[1] and set(guesses[0]) == {0, 1}


def test_with_no_time_to_imagine_there_is_no_falling_back_on_the_truth():
    assert determinize(dealt(range(20)), 1, Dice(0), 5, 0, Knowledge()) == []


def bundled(name):
    sources = bundled_game(name).sources()
    return compile_rules(engine_of(sources), sources, Limits())


def test_states_are_found_late_in_a_deal_with_passed_cards_and_void_suits():
    match, dice, knowledge = Match(bundled("hearts"), "ABCD"), Dice(0), Knowledge()
    match.play(None, 0, dice, 60)
    for length in (30, 44):
        while len(match.log) < length:
            decision = match.state.decisions()[0]
            match.play(decision, decision.at_random(dice), dice, 60)
        states = determinize(match, 0, Dice(1), 3, 60, knowledge)
        assert [state.view(0) for state in states] == [match.state.view(0)] * 3
        assert all(state.view(1).hand[0] != match.state.view(1).hand[0] for state in states)


def test_what_was_seen_is_forgotten_when_it_is_undone():
    match, knowledge = dealt([*range(20)], (1, "card 5")), Knowledge()
    assert all("card 5" not in str(state.view(1)) for state in determinize(match, 0, Dice(0), 5, 60, knowledge))
    other = dealt([*range(19, -1, -1)], (1, "card 14"))
    assert [state.view(0) for state in determinize(other, 0, Dice(0), 5, 60, knowledge)] == [other.state.view(0)] * 5


def test_a_state_is_found_when_the_kept_samples_are_past_mending():
    def lock(table):
        # A pair that are both low, or both high, can each be changed a little. No one change leads from low to high.
        one, other = table.random(8) // 4, table.random(8) // 4
        for clue in (one == other, one):
            table.choose(0, "", ["ask", "wait"])
            table.say(f"{clue}")
        table.choose(0, "", ["open", "leave"])

    for seed in range(10):
        match = match_after(Program(lock, has_secrets=True), (CHANCE, "0"), (CHANCE, "0"), (0, "ask"))
        determinize(match, 0, Dice(seed), 1, 60, knowledge := Knowledge())
        match.replay([Move(0, "ask")])
        assert determinize(match, 0, Dice(seed), 1, 60, knowledge)
