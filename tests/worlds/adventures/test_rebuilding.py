"""What a replay does with time, which the chat tests cannot set."""

import pytest

from adventure.engines.toolkit.errors import LimitError
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source
from adventure.worlds.adventures import rebuilding
from adventure.worlds.adventures.game import Adventure
from adventure.worlds.speech import Player
from adventure.worlds.storage.row_store import RowStore

ANN = Player("U1", "Ann")
CLOCK = """createRoom("Hall")
let world@ticks = list(random(1000))
def world@tick: Int = { ticks << random(1000); after(10, { tick() }); 0 }
after(10, { tick() })
let world@burnt = false
defineCommand("light", { after(60, { burnt = true; "Bang." }) })
defineCommand("check", { "${ticks} ${burnt}" })"""


def built(code, now=0, **limits):
    game = Adventure(RowStore(), Limits(**limits), seed=3)
    game.build([Source("a.gn", code)], "C1", now)
    return game


def say(game, line, now):
    return "\n".join(speech.text for speech in game.play([line], ANN, now).said)


def wait(game, until):
    # A timer is always a little late.
    while (due := game.next_timer()) is not None and due + 0.7 <= until:
        game.fire_timers(due + 0.7)


def replace(game, code, now):
    correction = rebuilding.Correction([Source("b.gn", code)], ANN.id)
    return rebuilding.correct(game, correction, rebuilding.play_so_far(game.world), "C1", now)


def test_timers_fire_again_when_they_fired_and_the_next_is_due_when_it_was():
    game = built(CLOCK)
    wait(game, 25)
    say(game, "light", 25)
    wait(game, 1000)
    seen, due = say(game, "check", 1000), game.next_timer()
    assert replace(game, CLOCK, 1001).changes == []
    assert (say(game, "check", 1001), game.next_timer()) == (seen, due)
    assert len(rebuilding.play_so_far(game.world)) < 10


def test_a_timer_that_is_now_shorter_fires_between_the_commands():
    fuse = CLOCK.replace("\nafter(10, { tick() })", "")
    game = built(fuse)
    say(game, "light", 1)
    assert say(game, "check", 30).endswith("false")
    (change,) = replace(game, fuse.replace("60", "5"), 31).changes
    assert change.after.reply.endswith("true\n") and game.next_timer() is None


def test_a_timer_that_the_old_source_lacked_starts_now():
    game = built('createRoom("Hall")')
    say(game, "look", 5)
    replace(game, CLOCK, 500)
    assert game.next_timer() == 510


def test_a_walk_to_a_far_room_is_walked_again():
    rooms = (
        'let a = createRoom("Hall"); let b = createRoom("Stairs"); let c = createRoom("Attic"); a.connect("up", b)\n'
    )
    game = built(rooms + 'b.connect("up", c)')
    say(game, "up. up. go to hall", 1)
    assert game.world.players_room.name == "Hall"
    assert replace(game, rooms + 'b.connect("up", c)', 2).changes == []
    assert game.world.players_room.name == "Hall"


def test_a_replay_that_takes_too_long_changes_nothing(monkeypatch):
    game = built(CLOCK)
    seen = say(game, "check", 1)
    monkeypatch.setattr(rebuilding, "_ALLOWANCE", 0)
    with pytest.raises(LimitError, match="too long to replay"):
        replace(game, 'createRoom("Cell")', 2)
    assert say(game, "check", 3) == seen
