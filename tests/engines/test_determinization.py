from collections import Counter
from itertools import islice

import pytest

from adventure.engines.bots.determinization import Knowledge, determinize
from adventure.engines.bots.levels import Bot
from adventure.engines.bots.replays import History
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


def turns_of_the_first_seat(match, dice):
    match.play(None, 0, dice, 60)
    while decisions := match.state.decisions():
        if decisions[0].seat == 0:
            yield
        match.play(decisions[0], decisions[0].at_random(dice), dice, 60)


def cards_in(order, *moves, program):
    match = Match(Program(program, has_secrets=True), ["Ann", "Bob", "Cy"])
    match.replay([Move(CHANCE, " ".join(map(str, order))), *(Move(*move) for move in moves)])
    return match


def imagined(match, count, knowledge=None, seed=0):
    """What the game tells the last seat at the end, in each sample of the first seat's."""
    states = determinize(match, 0, Dice(seed), count, 60, knowledge or Knowledge())
    assert len(states) == count and all(state.view(0) == match.state.view(0) for state in states)
    for state in states:
        state.apply(0, 0)
    return [[int(word) for word in state.said()[-1].text.split()] for state in states]


def reveal_at_last(table, cards):
    table.choose(0, "", ["stop", "go"])
    table.say(" ".join(map(str, cards)), 2)


def follow_suit(table):
    """Cards 0 to 7 are of the suit led. Bob and Cy hold five each, and the rest are the pack."""
    deck = list(range(24))
    table.shuffle(deck)
    for seat in (1, 2):
        table.pin(seat, "Hand: " + " ".join(f"c{card}" for card in sorted(deck[5 * seat - 5 : 5 * seat])))
    options = sorted(card for card in deck[:5] if card < 8) or sorted(deck[:5])
    played = options[table.choose(1, "", [f"c{card}" for card in options], Secrecy.OPTIONS)]
    hand = sorted(set(deck[:5]) - {played})
    table.pin(1, "Hand: " + " ".join(f"c{card}" for card in hand))
    reveal_at_last(table, hand + deck[5:])


def test_unseen_cards_lie_evenly_wherever_the_rules_allow():
    deals = imagined(cards_in(range(23, -1, -1), (1, "c23"), program=follow_suit), 600)
    assert len({tuple(deal[9:]) for deal in deals}) == 600
    bobs, cys, top = (Counter(card for deal in deals for card in deal[a:b]) for a, b in ((0, 4), (4, 9), (9, 10)))
    assert set(bobs) == set(range(8, 23)) and set(cys) == set(top) == set(range(23))
    assert all(abs(times / 600 - 4 / 15) < 0.07 for times in bobs.values())
    assert all(abs(cys[card] / 600 - (5 / 19 if card < 8 else 11 / 15 * 5 / 19)) < 0.07 for card in range(23))


@pytest.mark.parametrize("shown", [lambda card: card % 13, lambda card: card // 4], ids=["by suit", "by rank"])
def test_a_card_whose_rank_is_shown_may_be_of_any_suit(shown):
    def peek(table):
        deck = list(range(52))
        table.shuffle(deck)
        table.say(f"The top card has rank {shown(deck[0])}.")
        reveal_at_last(table, deck[:1])

    assert len({card for (card,) in imagined(cards_in(range(52), program=peek), 60)}) == 4


def test_a_hand_of_half_the_pack_shows_nothing_of_the_other_half():
    def halves(table):
        deck = list(range(24))
        table.shuffle(deck)
        table.say(f"{sorted(deck[:12])}", 0)
        table.say(f"{sorted(deck[12:18])}", 1)
        reveal_at_last(table, deck[12:])

    for seed in range(8):
        Dice(seed).shuffle(order := list(range(24)))
        deals = imagined(cards_in(order, program=halves), 12, seed=seed)
        assert all(len(set(cards)) > 2 for cards in zip(*deals, strict=True))


def test_a_secret_discard_may_be_the_card_that_was_seen_or_another():
    def discard(table):
        deck = list(range(12))
        table.shuffle(deck)
        table.say(f"Bob takes c{deck[0]}.")
        hand = sorted(deck[:2])
        del hand[table.choose(1, "", [f"c{card}" for card in hand], Secrecy.PICK)]
        reveal_at_last(table, hand)

    for label in ("c0", "c1"):
        kept = [card for (card,) in imagined(cards_in(range(12), (1, label), program=discard), 60)]
        assert 15 < kept.count(0) < 45


def test_a_limit_on_a_hands_total_rules_out_no_card_that_can_meet_it():
    def under(table):
        deck = list(range(12))
        table.shuffle(deck)
        table.say("Bust." if sum(deck[:2]) > 11 else "Bob stands.")
        reveal_at_last(table, deck[:2])

    hands = {frozenset(hand) for hand in imagined(cards_in(range(12), program=under), 400)}
    assert len(hands) >= 34 and all(sum(hand) <= 11 for hand in hands)


def test_two_dice_that_were_shown_in_order_are_not_taken_for_unseen_because_they_can_change_places():
    def cup(table):
        table.say(f"{sorted(table.random(2) for _ in range(12))}")
        reveal_at_last(table, [table.random(6)])

    match = Match(Program(cup, has_secrets=True), ["Ann", "Bob", "Cy"])
    match.replay(Move(CHANCE, str(number % 2)) for number in range(12))
    assert len(determinize(match, 0, Dice(0), 5, 60, Knowledge())) == 1


def test_late_in_a_deal_a_sample_takes_about_one_replay_and_few_are_kept(monkeypatch):
    match, knowledge, replays = Match(bundled("hearts"), "ABCD"), Knowledge(), []
    for _ in islice(turns_of_the_first_seat(match, Dice(1)), 11):
        assert determinize(match, 0, Dice(0), 4, 60, knowledge)
    replay = History.replay
    monkeypatch.setattr(History, "replay", lambda *arguments: replays.append(1) or replay(*arguments))
    states = determinize(match, 0, Dice(1), 150, 60, knowledge)
    assert len(replays) < 300 and len({state.view(1).hand[0] for state in states}) > 30
    assert len(knowledge.sampler.found) <= 100


def test_a_move_whose_name_is_part_of_a_cards_does_not_show_that_card():
    def draw_one(table):
        deck = ["take two", *(f"c{number}" for number in range(11))]
        table.shuffle(deck)
        table.pin(1, "Hand: " + ", ".join(deck[:3]))
        table.choose(1, "", ["take"] if "c0" not in deck[:3] else ["c0"], Secrecy.OPTIONS)
        table.pin(1, "Hand: " + ", ".join(deck[:4]))
        reveal_at_last(table, [deck.index("take two")])

    deals = imagined(cards_in([0, *range(11, 0, -1)], (1, "take"), program=draw_one), 60)
    assert len({place for (place,) in deals}) > 8


def test_the_cards_drawn_before_one_that_fits_are_not_shown_by_playing_it():
    def draw_until(table):
        deck = list(range(20))
        table.shuffle(deck)
        hand = deck[: 1 + next(at for at, card in enumerate(deck) if card < 8)]
        table.say(f"Bob draws {len(hand)}.")
        table.pin(1, "Hand: " + " ".join(f"c{card}" for card in hand))
        table.choose(1, "", [f"c{hand.pop()}"], Secrecy.OPTIONS)
        table.pin(1, "Hand: " + " ".join(f"c{card}" for card in hand))
        reveal_at_last(table, hand)

    for seed in range(6):
        Dice(seed).shuffle(rest := [card for card in range(1, 20) if card not in (12, 15)])
        deals = imagined(cards_in([12, 15, 0, *rest], (1, "c0"), program=draw_until), 20, seed=seed)
        assert all(len(set(cards)) > 4 for cards in zip(*deals, strict=True))


@pytest.mark.parametrize("top_is_shown", [False, True])
def test_playing_a_card_shows_neither_its_twin_nor_a_card_that_it_was_tried_against(top_is_shown):
    def twins(table):
        deck = [number // 2 for number in range(10)]
        table.shuffle(deck)
        table.say(f"The top card is c{deck[9]}." if top_is_shown else "")
        table.pin(1, f"Hand: c{deck[held]}")
        table.choose(1, "", [f"c{deck[held]}"], Secrecy.OPTIONS)
        table.pin(1, "Hand: empty")
        reveal_at_last(table, deck[:held] + deck[held + 1 : 9])

    for seed in range(18):
        held = seed % 9
        Dice(seed).shuffle(order := list(range(10)))
        deals = imagined(cards_in(order, (1, f"c{order[held] // 2}"), program=twins), 20, seed=seed)
        assert all(len(set(cards)) > 1 for cards in zip(*deals, strict=True))


@pytest.mark.parametrize("roll", [9, 27, 73])
def test_a_roll_with_one_twin_among_many_is_not_taken_as_seen(roll):
    def distance(table):
        table.say(f"{(number := table.random(100))}", 1)
        table.say(f"It is {abs(number - 50)} away from 50.")
        table.choose(0, "", ["lower", "higher"])

    match = Match(Program(distance, has_secrets=True), ["Ann", "Bob"])
    match.replay([Move(CHANCE, str(roll))])
    states = determinize(match, 0, Dice(1), 30, 60, Knowledge())
    assert {state.view(1).hand for state in states} == {(str(roll),), (str(100 - roll),)}


@pytest.mark.parametrize("suits", ["RG", "RGB", "RGBY", "RGBYW"])
def test_a_card_whose_rank_is_told_keeps_its_suit_a_secret(suits):
    def rank_only(table):
        table.shuffle(deck := [(rank, suit) for suit in suits for rank in range(12)])
        table.say(deck[0][1], 1)
        table.say(f"Bob's card is a {deck[0][0]}.")
        table.choose(0, "", list(suits))

    match = Match(Program(rank_only, has_secrets=True), ["Ann", "Bob"])
    match.replay([Move(CHANCE, " ".join(map(str, [17, *range(17), *range(18, 12 * len(suits))])))])
    assert {state.view(1).hand[0] for state in determinize(match, 0, Dice(1), 60, 60, Knowledge())} == set(suits)
