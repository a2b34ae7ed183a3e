"""What holds for every form in the table of verbs, and for any line at all."""

import random

import pytest

from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source
from adventure.worlds.adventures.actions.carry_out import HANDLERS
from adventure.worlds.adventures.game import Adventure
from adventure.worlds.adventures.model.objects import Noun
from adventure.worlds.adventures.parsing import verbs
from adventure.worlds.speech import Player
from adventure.worlds.storage.row_store import RowStore

WORLD = """
let barn = createRoom("Barn", "Straw lies under a ladder, which leads up.")
let loft = createRoom("Loft").dark()
barn.connect("up", loft)
barn.door("east", createRoom("Yard"), "gate").lockedBy(noun("key").portable().hiddenIn(noun("straw").scenery()))
noun("crate").container().openable().enterable().portable()
noun("tray").supporter().portable()
noun("sack").container().portable().putOn(noun("tray"))
noun("lamp").lightSource().portable()
noun("smock").wearable().container()
noun("pie").edible().container()
noun("farmer").person("he").topic("pie", "Mine.").onGive({ gift: Noun | true })
noun("fork").portable().verb("pry {other} with", { other: Noun | "Creak." })
"""
NAMES = ["gate", "key", "straw", "crate", "tray", "sack", "lamp", "smock", "pie", "farmer", "fork"]
NOT_NAMES = ["it", "them", "all", "me", "here", "up", "ladder", "dragon", "loft", "pie and sack", "all but pie", "the"]
ANN = Player("U1", "Ann")


@pytest.fixture
def game():
    game = Adventure(RowStore(), Limits(), seed=1)
    game.build([Source("barn.gn", WORLD)], "C1", 0)
    return game


def forms_by_action():
    found = {name: [] for name in verbs.ACTIONS}
    for action in verbs.ACTIONS.values():
        for written in action.forms.split(";"):
            for verb in written.split()[0].split("/"):
                found[action.name] += [form for of, form in verbs.forms_of(verb.partition("_")[0]) if of is action]
    return found


def test_every_action_has_a_handler():
    assert HANDLERS.keys() == verbs.ACTIONS.keys()


def test_a_sample_of_each_actions_forms_is_understood(game):
    dice, slots = random.Random(1), {"THING": "farmer", "OTHER": "fork", "TEXT": "north"}
    for forms in forms_by_action().values():
        for form in dice.choices(forms, k=6):
            played = game.play([" ".join(slots.get(word, word) for word in form)], ANN, 0)
            assert (played.misses, played.faults) == ([], [])
            game.world.party.room = game.world.default_room


def test_any_line_gets_an_answer_and_leaves_each_thing_in_one_place(game):
    dice, actions = random.Random(2), list(forms_by_action().items())
    changing = [(name, forms) for name, forms in actions if verbs.ACTIONS[name].takes_several or name == "enter"]
    for _ in range(1200):
        _, forms = dice.choice(dice.choice([actions, changing]))
        words = [dice.choice(NAMES * 3 + NOT_NAMES) if word in verbs.SLOTS else word for word in dice.choice(forms)]
        line = dice.choice(["", "", "", "go to barn. ", "ok let's ", "farmer, "]) + " ".join(words)
        played = game.play([line], ANN, 0)
        assert (played.said or played.wants_map) and not played.faults, line
        for noun in game.world.default_room.made_here.values():
            assert noun.place is None or noun.place.nouns.count(noun) == 1, line
            assert isinstance(noun.place, Noun) == bool(noun.held), line
            assert not noun.is_worn or noun.place is game.world.party, line
            assert not (noun.is_open and noun.is_locked), line


@pytest.mark.parametrize("word", ["yes ", "please ", "ok so ", "what is ", "a, ", "top of "])
def test_a_long_run_of_one_word_is_answered_within_the_limits(game, word):
    played = game.play([word * (395 // len(word)) + "x"], ANN, 0)
    assert played.said and not played.faults
