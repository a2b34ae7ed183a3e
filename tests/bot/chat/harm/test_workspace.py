"""Several people use every power that they have, in any order, and five things hold after each step.

`WORKSPACE_SECONDS=600` makes the first test search with new seeds for that long.
"""

import os
import random
import re
import time
import uuid
from collections import defaultdict
from functools import partial

import pytest
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test
from sqlalchemy import func, select

from adventure.bot.chat.matches.announcer import Announcer
from adventure.bot.chat.posts import DIRECT, Style
from adventure.bot.chat.world_cache import WorldCache
from adventure.engines.interface import CHANCE
from adventure.engines.toolkit.limits import Limits
from adventure.worlds.adventures import inspection
from adventure.worlds.adventures.game import Adventure
from adventure.worlds.backends import GNOMISH
from adventure.worlds.matches import clocks, results, secrecy
from adventure.worlds.matches.stored_match import StoredMatch
from adventure.worlds.storage import database_rows, schema
from adventure.worlds.storage.database_rows import DatabaseRows
from adventure.worlds.storage.row_store import RowStore
from tests.support.office import Office, text_of

LIMITS = Limits(world_bytes=14_000, worlds_per_person=6)
PEOPLE, CHANNELS = ["ann", "bob", "cy"], ["hall", "den", "attic"]
# Each roll of this die is a secret of the one seat that is told it.
SIDES = 999_983
GAMES = {
    "vault": f"""players 2..3
main() {{
    n = 0
    for round in 1..2: for p in game.players {{
        n = random({SIDES})
        tell(game.players[p.number % #game.players + 1], "Yours is " + n)
        pick :: p choose secretly ("Go") ["on", "win", "crash"]
        if pick == "win": p wins
        if pick == "crash": say([1][n])
    }}
    game.players[1] wins
}}""",
    "race": """players 2..3
main() {
    for round in 1..3: for p in game.players: if (p choose ("Go") ["on", "win"]) == "win": p wins
    game.players[2] wins
}""",
    "ballot": """players 2..3
main() {
    for round in 1..2: say(join(game.players choose by ballot ("Go", default: "on", seconds: 60) ["on", "win"]))
    game.players[1] wins
}""",
    "inn": """createRoom("Inn"); noun("mug").portable(); let won = 0
command("on", { after(30, { won = won + 1; "Later." }); "Soon." })
command("win", { startGame("vault", "random", { yes: Bool | won = won + 10; "Settled." }) })""",
}
COMMANDS = [
    *["undo"] * 3,
    *("restart", "export", "status", "show", "scores", "join", "leave", "add bot", "begin", "delete game", "publish"),
]
LINES = ["> resign", "> skip", "> takeback", "> draw", "> rematch", "> hint", "> hand", "> take over", "> take mug"]

people, channels, games = st.sampled_from(PEOPLE), st.sampled_from(CHANNELS), st.sampled_from(list(GAMES))
picks = st.integers(0, 7)


class Workspace(RuleBasedStateMachine):
    def __init__(self, office, patch):
        super().__init__()
        self.office, self.chance, self.rolled, self.copies = office, random.Random(0), set(), 0
        patch.setattr("secrets.randbelow", self._roll)
        patch.setattr("secrets.token_hex", lambda size: self.chance.randbytes(size).hex())
        patch.setattr("uuid.uuid4", lambda: uuid.UUID(int=self.chance.getrandbits(128)))
        office.clear()
        # Who has seen each number, each result's row and world, and the last prompt of each world in each place.
        self.seen_by, self.results, self.prompts = defaultdict(set), {}, {}
        self.read, self.matches, self.undone = {}, {}, None

    def _roll(self, count):
        """A secret has six digits and is like no other, so that it can be found in any text."""
        if count != SIDES:
            return self.chance.randrange(count)
        while (roll := self.chance.randrange(100_000, SIDES, 10)) in self.rolled:
            pass
        self.rolled.add(roll)
        return roll

    # What people do

    def send(self, person, line, channel):
        """Everything is checked after each message, and not only after each rule."""
        self.office.send(person, line, channel)
        self.check()

    def world_in(self, channel):
        place = self.office.catalogue.channel(channel)
        return place and self.office.catalogue.world(place.edits or place.plays)

    def master_in(self, channel):
        world = self.world_in(channel)
        return self.office.catalogue.game_masters(world)[0].id if world else "ann"

    def some_world(self, pick):
        worlds = self.office.catalogue.all_worlds()
        return worlds[pick % len(worlds)] if worlds else None

    @initialize(game=games)
    def open_the_office(self, game):
        self.build("vault", "hall", "ann", "bob")
        self.build(game, "den", "ann", "cy")

    @rule(game=games, channel=channels, maker=people, other=st.sampled_from([*PEOPLE, "bot"]))
    def build(self, game, channel, maker, other):
        engine = GNOMISH if game == "inn" else "gambit"
        for line in (f"adventure create world {game} using {engine}", f"```{GAMES[game]}```"):
            self.send(maker, line, f"{game}-code")
        self.send(maker, f"adventure create game {game}", channel)
        self.send(maker, "> win" if game == "inn" else "> join", channel)
        self.send(*((maker, "adventure add bot") if other == "bot" else (other, "> join")), channel)
        self.send(maker, "adventure begin", channel)

    @rule(person=people, other=people, channel=channels, game=games, clock=st.sampled_from(["", ", 1+1", ", bot"]))
    def start(self, person, other, channel, game, clock):
        self.send(self.master_in(f"{game}-code"), f"adventure publish {game}", channel)
        self.send(person, f"adventure start {game} with <@{other}>{clock}", channel)
        self.send(person, "adventure begin", channel)

    @rule(channel=channels, move=st.sampled_from(["on", "on", "on", "win", "crash"]), is_direct=st.booleans())
    def play(self, channel, move, is_direct):
        world = self.world_in(channel)
        match = self.matches.get(world.id) if world else None
        asked = clocks.awaited(match) if match else []
        person = match.record.seats[asked[0].seat].person if asked else "ann"
        self.send(person, f"> {move}", DIRECT if is_direct else channel)

    @rule(person=people, line=st.sampled_from(LINES), channel=channels, is_everyone=st.booleans())
    def ask(self, person, line, channel, is_everyone):
        for each in PEOPLE if is_everyone else [person]:
            self.send(each, line, channel)

    @rule(person=st.none() | people, command=st.sampled_from(COMMANDS), channel=channels)
    def command(self, person, command, channel):
        self.undone = self.world_in(channel) if command == "undo" else None
        self.send(person or self.master_in(channel), f"adventure {command}", channel)

    @rule(channel=channels, then=st.sampled_from(["undo", "restart", "status"]))
    def resign_and_export(self, channel, then):
        self.send(self.master_in(channel), "> resign", channel)
        self.command(None, "export", channel)
        self.command(None, then, channel)

    @rule(pick=picks, channel=channels)
    def copy(self, pick, channel):
        if world := self.some_world(pick):
            self.copies += 1
            master = self.office.catalogue.game_masters(world)[0].id
            self.send(master, f"adventure copy world {world.name} as copy{self.copies}", channel)
            self.send(master, f"adventure create game copy{self.copies}", channel)

    @rule(pick=picks, channel=channels, command=st.sampled_from(["create game", "edit world", "force delete world"]))
    def move_or_delete(self, pick, channel, command):
        if world := self.some_world(pick):
            self.send(self.office.catalogue.game_masters(world)[0].id, f"adventure {command} {world.name}", channel)

    @rule(pick=picks, game=games, padding=st.sampled_from([0, 3000, 6000, 15_000]))
    def replace(self, pick, game, padding):
        if world := self.some_world(pick):
            master = self.office.catalogue.game_masters(world)[0].id
            code = GAMES["inn"] + "\n#" if world.engine == GNOMISH else GAMES[game.replace("inn", "race")] + "\n//"
            self.send(master, f"adventure edit world {world.name}", f"{world.id}-code")
            self.send(master, f"adventure replace\n```{code} {'x' * padding}```", f"{world.id}-code")

    @rule(seconds=st.sampled_from([1, 61, 601]))
    def time_passes(self, seconds):
        self.office.wait(seconds)
        self.check()

    @rule()
    def bots_think(self):
        self.office.think()
        self.check()

    @rule(down_for=st.sampled_from([0, 1000]))
    def reload(self, down_for):
        self.office.restart(down_for)

    # What must hold

    def check(self):
        for post in self.office.posts:
            reader = post.only_for or (post.to[1:] if post.to.startswith(DIRECT) else "everyone")
            for number in re.findall(r"\b\d{6}\b", f"{text_of([post])} {post.attachment and post.attachment.as_text}"):
                # A roll's label and its value may differ by one.
                self.seen_by[int(number) // 10].add(reader)
            if post.series:
                self.prompts[post.series, post.place] = post
        self.office.posts.clear()
        before, self.matches, self.games = self.matches, {}, {}
        for world in self.office.catalogue.all_worlds():
            self.games[world] = game = self._stored(world)
            if match := _match_in(game):
                self.matches[world.id] = match
        self.no_one_has_seen_anothers_secret()
        self.results_stand(before)
        self.worlds_are_within_their_size()
        self.whoever_must_move_has_been_asked()
        self.what_is_in_memory_is_what_is_stored()
        self.undone = None

    def _stored(self, world):
        """A world is read afresh whenever it has a new version."""
        known = self.read
        if (world.id, world.version) not in known:
            rows = RowStore(DatabaseRows(self.office.database, world.id), world.size)
            game = Adventure(rows, LIMITS, 0) if world.engine == GNOMISH else StoredMatch(rows, world.engine, LIMITS)
            known[world.id, world.version] = game
        return known[world.id, world.version]

    def no_one_has_seen_anothers_secret(self):
        for match in self.matches.values():
            is_between_people = sum(bool(seat.person or seat.given_up_by) for seat in match.record.seats) > 1
            for seat, label in match.live.log if match.is_playing and is_between_people else ():
                readers = self.seen_by[int(label) // 10] if seat == CHANCE else ()
                assert len(readers) <= 1 and "everyone" not in readers, f"a secret was shown to {readers}"

    def results_stand(self, before):
        """Only the `undo` of a match's end, in its own world, takes its result away."""
        with self.office.database.reading() as connection:
            rows = set(map(tuple, connection.execute(select(schema.results))))
        for row in self.results.keys() - rows:
            world = self.results.pop(row)
            is_undone = self.undone and self.undone.id == world and self.matches[world].is_playing
            assert is_undone, f"a result was lost: {row}"
        ended = [
            world
            for world, match in self.matches.items()
            if match.result and world in before and before[world].is_playing
        ]
        new = rows - self.results.keys()
        rated = [
            world for world in ended if self.matches[world].result.scores and not self.matches[world].record.unrated_by
        ]
        assert len(new) == (0 if self.undone else len(rated)), f"a result was lost or made up: {new}"
        for row in new:
            self.results[row] = next(world for world in rated if self._channel_of(world) in row)

    def _channel_of(self, world):
        return self.office.catalogue.play_channel(self.office.catalogue.world(world)).parent

    def worlds_are_within_their_size(self):
        sizes = []
        with self.office.database.reading() as connection:
            for column in (schema.things.c.json, schema.undo_steps.c.before):
                world = column.table.c.world
                sizes.append(
                    dict(connection.execute(select(world, func.sum(func.length(column))).group_by(world)).all())
                )
        for world in self.games:
            rows, undo = (size.get(world.id, 0) for size in sizes)
            assert rows == world.size and rows + undo <= LIMITS.world_bytes, (
                f"{world.name} stores {rows} + {undo} bytes"
            )

    def whoever_must_move_has_been_asked(self):
        for world in self.games:
            match, channel = self.matches.get(world.id), self.office.catalogue.play_channel(world)
            for decision in match.decisions() if match and match.is_playing and channel else ():
                seat = match.record.seats[decision.seat]
                if not seat.person:
                    assert world.needs_thought, f"{seat.name} was not asked"
                    continue
                public, private = (self.prompts.get((world.id, place)) for place in (channel.id, DIRECT + seat.person))
                is_called = public and any(run.style == Style.PERSON and run.id == seat.person for run in public.prompt)
                buttons = [button for post in (public, private) if post for button in post.buttons]
                has_options = any(match.record.stamp in button.value for button in buttons)
                assert is_called and has_options, f"{seat.name} was not asked"
                assert seat.is_reminded or world.due_at, f"{seat.name} was not asked again in time"
                assert world in self.office.catalogue.matches_of(seat.person), f"{seat.name} was not asked as a player"

    def what_is_in_memory_is_what_is_stored(self):
        for world, stored in self.games.items():
            cached = self.office.handler.cache._clean.get(world.id)
            if cached and cached.record.version == world.version:
                assert _described(cached.game) == _described(stored), f"{world.name} differs in memory"


def _match_in(game):
    if isinstance(game, StoredMatch):
        return game
    return game.challenges.match if game.world.party.challenge else None


def _described(game):
    match = _match_in(game)
    facts = [inspection.overview(game.world, LIMITS), game.next_timer()] if isinstance(game, Adventure) else []
    facts += [match.record, match.sources()] if match else []
    if match and match.has_begun:
        facts += [match.live.log, [match.state.view(seat) for seat in (None, *range(len(match.record.seats)))]]
        facts += [(each.seat, each.prompt, list(each.options)) for each in match.decisions()]
    return facts


@pytest.fixture
def workspace(tmp_path, monkeypatch):
    """Makes an empty one."""
    return partial(Workspace, Office(tmp_path, monkeypatch, LIMITS), monkeypatch)


def search(workspace, number, examples, steps):
    quick = settings(
        max_examples=examples,
        stateful_step_count=steps,
        deadline=None,
        database=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(seed(number)(lambda: workspace()), settings=quick)


@pytest.mark.filterwarnings("ignore:The recursion limit")
@pytest.mark.timeout(0 if "WORKSPACE_SECONDS" in os.environ else 120)
def test_no_one_harms_anothers_game(workspace):
    until = time.monotonic() + float(os.environ.get("WORKSPACE_SECONDS", 0))
    search(workspace, 0, examples=15, steps=30)
    while time.monotonic() < until:
        print("seed", number := random.SystemRandom().getrandbits(32))
        search(workspace, number, examples=10, steps=60)


FAULTS = {
    "a secret was shown": (secrecy.BeforeUndo, "has_shown_secrets_of", lambda *_: False),
    "a result was lost": (results, "result_id", lambda *_: "the same for all"),
    "stores": (database_rows, "_fit_steps", lambda *_: None),
    "was not asked": (Announcer, "options", lambda *_, **__: None),
    "differs in memory": (WorldCache, "evict", lambda *_: None),
}


@pytest.mark.parametrize("complaint", FAULTS)
def test_each_check_finds_a_fault_of_its_kind(workspace, monkeypatch, complaint):
    monkeypatch.setattr(*FAULTS[complaint])
    with pytest.raises(AssertionError, match=complaint):
        machine = workspace()
        machine.open_the_office("race")
        machine.resign_and_export("hall", "undo")
        machine.resign_and_export("den", "restart")
        for game in ("race", "ballot", "race"):
            machine.replace(0, game, 6000)
