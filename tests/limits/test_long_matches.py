"""What a match costs does not grow with its length, and one that is slow to load comes back."""

import time

import pytest
from sqlalchemy import event

from adventure.bot.chat.messages import Message
from adventure.engines.match import Match
from adventure.engines.toolkit.limits import Limits
from adventure.worlds.matches import replay
from tests.support.office import Office, text_of

COUNTING = """main() {
    total = 0
    loop: for p in game.players {
        n = p choose ("How many?") 0..3
        total += n + 0 * floor(1 / n)
        say("Total " + total + ".")
    }
}"""


class Costs:
    def __init__(self, office, monkeypatch):
        self.queries = self.decisions = 0
        event.listen(office.database.engine, "before_cursor_execute", self._query)
        apply = Match.apply

        def counted(*arguments):
            self.decisions += 1
            apply(*arguments)

        monkeypatch.setattr(Match, "apply", counted)

    def _query(self, *_):
        self.queries += 1

    def of(self, work):
        queries, decisions = self.queries, self.decisions
        work()
        return self.queries - queries, self.decisions - decisions


@pytest.fixture
def office(tmp_path, monkeypatch):
    # A bot that takes the last option, and does not search.
    monkeypatch.setattr("adventure.engines.bots.levels.Bot.choose", lambda *_: 3)
    yield Office(tmp_path, monkeypatch, Limits(seconds=10))
    replay._slow.clear()


@pytest.fixture
def costs(office, monkeypatch):
    return Costs(office, monkeypatch)


def rounds(office, count, other="bot"):
    for _ in range(count):
        office.say("ann", "> 1")
        office.think() if other == "bot" else office.say(other, "> 3")


def test_a_bot_reads_and_applies_only_the_new_turns(office, costs):
    office.play("gambit", COUNTING, "ann", "bot")

    def thinking(is_cold):
        office.say("ann", "> 1")
        if is_cold:
            office.restart()
        (world,) = office.catalogue.needing_thought()
        cost = costs.of(lambda: office.chooser.think(world))
        office.think()
        return cost

    rounds(office, 2)
    early, early_cold = thinking(False), thinking(True)
    rounds(office, 30)
    assert thinking(False) == early and early[1] == 2
    assert thinking(True) == (early_cold[0], 71)


def test_a_worker_applies_only_the_turns_that_another_has_added(office, costs):
    office.play("gambit", COUNTING, "ann", "bob")
    rounds(office, 10, "bob")
    first = office.handler
    office.restart()
    rounds(office, 1, "bob")
    office.handler = first
    assert costs.of(lambda: office.say("ann", "> 1"))[1] == 3
    assert "Total 47." in office.say("bob", "> 2")


@pytest.mark.parametrize("going_back", [["> takeback"], ["adventure undo"] * 2])
def test_turns_that_were_taken_back_are_not_kept(office, going_back):
    office.play("gambit", COUNTING, "ann", "bot")
    rounds(office, 2)
    first = office.handler
    chooser = office.chooser
    office.restart()
    for line in going_back:
        office.say("ann" if line.startswith(">") else "gm", line)
    office.say("ann", "> 2")
    office.think()
    office.handler, office.chooser = first, chooser
    assert "Total 10." in office.say("ann", "> 1")
    assert "Total 13." in text_of(office.think())
    (cached,) = chooser._matches.values()
    assert [move.label for move in cached.stored.live.log] == ["1", "3", "2", "3", "1"]


@pytest.fixture
def slow(office, costs, monkeypatch):
    """A match of 30 turns, each of which now takes a second, in processes that have just started."""

    def begin(other):
        office.play("gambit", COUNTING, "ann", other)
        rounds(office, 15, other)
        monkeypatch.setattr(time, "monotonic", lambda: costs.decisions)
        office.restart()

    return begin


def test_a_cold_load_stops_at_its_deadline_says_so_and_goes_on_by_itself(office, costs, slow):
    slow("bob")
    before = costs.decisions
    assert "still loading it: 12 of its 31 turns" in office.say("ann", "> 1")
    assert costs.decisions - before == 11
    for _ in range(3):
        assert "Total" not in text_of(office.wait(1))
    assert "Total 61." in office.say("ann", "> 1")
    assert costs.decisions - before == 31


def test_a_bots_move_is_not_lost_while_its_match_loads(office, slow):
    slow("bot")
    while "still loading" in office.say("ann", "> 1"):
        pass
    (world,) = office.catalogue.needing_thought()
    replay._slow.clear()
    assert office.chooser.think(world) == ""
    thought = office.chooser.think(world) or office.chooser.think(world)
    replay._slow.clear()
    office.restart()
    assert not office.handle(Message.thought(world, thought))
    (again,) = office.catalogue.needing_thought()
    assert again.version > world.version
    assert "Total 64." in text_of(office.think())


@pytest.mark.parametrize(
    ("line", "answer", "then"), [("> 0", "code failed", "Total 61."), ("> takeback", "back", "Total 57.")]
)
def test_going_back_in_a_slow_match_gets_there_in_the_end(office, slow, line, answer, then):
    slow("bot")
    for _ in range(12):
        if "still loading" not in (said := office.say("ann", line)):
            break
    assert answer in said and "still loading" not in said
    assert then in office.say("ann", "> 1")


def test_a_match_inside_an_adventure_loads_in_the_same_way(office, costs, monkeypatch):
    office.say("gm", "adventure create world sums using gambit", "sums")
    office.say("gm", f"```{COUNTING}```", "sums")
    office.say("gm", "adventure create world cave", "cave")
    code = 'createRoom("Cave"); noun("imp").verb("challenge", { startGame("sums", "easy", { won: Bool | "Done." }) })'
    office.say("gm", f"```{code}```", "cave")
    office.say("gm", "adventure create game cave")
    office.say("ann", "> challenge imp")
    rounds(office, 15)
    monkeypatch.setattr(time, "monotonic", lambda: costs.decisions)
    office.restart()
    assert "still loading" in office.say("ann", "> 1")
    for _ in range(3):
        office.wait(1)
    assert "Total 61." in office.say("ann", "> 1")
    assert "Total 64." in text_of(office.think())
