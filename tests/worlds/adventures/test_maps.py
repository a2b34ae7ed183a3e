import io

from PIL import Image

from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source
from adventure.worlds.adventures.game import Adventure
from adventure.worlds.adventures.maps import as_picture, as_text, chart
from adventure.worlds.speech import Player
from adventure.worlds.storage.row_store import RowStore

HOUSE = """let hall = createRoom("Hall"); let cellar = createRoom("Cellar").dark(); let study = createRoom("Study")
    hall.noun("lamp").portable().lightSource(); hall.connect("down", cellar); hall.connect("north", createRoom("Tower"))
    hall.door("east", study, "oak door"); study.door("east", createRoom("Vault"), "hatch").setLocked(true)
    cellar.connect("west", createRoom("Crypt")); hall.connect("up", createRoom("Loft")); createRoom("Lost")"""


def played(code, *lines):
    game = Adventure(RowStore(), Limits(), 0)
    game.build([Source("map.gn", code)], "C1", 0)
    assert not game.play(lines, Player("U1", "Ann"), 0).faults
    game.reload()
    return game


def chart_of(code):
    return chart.of(played(code).world)


def players_map(code, *lines):
    return as_text.draw(chart.players_chart(played(code, *lines).world))


def test_rooms_lie_by_the_compass_and_one_way_links_are_arrows():
    drawn = chart_of("""let hall = createRoom("Hall")
        hall.connect("n", createRoom("Tower")); hall.link("east", createRoom("Pit"))
        hall.connect("up", createRoom("Loft")); createRoom("Lost")""")
    assert as_text.draw(drawn).split("\n") == [
        "[Loft]   [Tower]",
        "       ╲    │",
        "         [*Hall]──→[Pit]",
        "",
        "[Lost]",
        "",
        "* the players",
        "Hall, up: Loft (back by down)",
    ]
    assert drawn.unreached == ["Lost"]


def test_no_two_rooms_share_a_place_however_they_are_linked():
    drawn = chart_of("""let world@rooms = range(1, 100).map({ n: Int | createRoom() })
        range(1, 200).do({ n: Int |
            rooms.sample().link(list("n", "se", "west", "up", "jump").sample(), rooms.sample()) })""")
    assert len(set(drawn.places.values())) == 100
    assert Image.open(io.BytesIO(as_picture.draw(drawn))).width > 1000
    assert all(f"Room {n}" in as_text.draw(drawn) for n in range(1, 101))


def test_a_huge_world_shows_the_rooms_nearest_the_players():
    drawn = chart_of(
        'range(1, 999).reduce(createRoom(), { a: Room, n: Int | let b = createRoom(); a.link("e", b); b })'
    )
    assert (len(drawn.places), drawn.room_count) == (400, 1000)
    picture = Image.open(io.BytesIO(as_picture.draw(drawn)))
    assert picture.width * picture.height < 17_000_000


def test_game_masters_see_doors_and_dark_rooms():
    lines = as_text.draw(chart_of(HOUSE)).split("\n")
    assert "Dark: Cellar" in lines
    assert "Hall, east: Study (back by west, closed door)" in lines
    assert "Study, east: Vault (back by west, locked door)" in lines


def test_a_noun_with_a_trait_a_topic_or_a_hook_is_not_verbless_and_held_nouns_count():
    drawn = chart_of("""createRoom("Hall"); noun("rug"); noun("book").topic("moths", "Dull.")
        noun("bell").after("ring", "Dong."); noun("coin").putIn(noun("purse").putIn(noun("chest")))
        noun("pin").hiddenIn(noun("sofa"))""")
    assert sorted(drawn.verbless) == ["coin (Hall)", "pin (Hall)", "rug (Hall)"]


def test_players_see_visited_rooms_and_stubs_for_the_rest():
    assert players_map(HOUSE, "east").split("\n") == [
        "   ?",
        "[Hall]───[*Study]?",
        "",
        "* the players",
        "? not yet explored. Hall: down, north, up;  Study: east",
        "Hall, east: Study (back by west, open door)",
    ]


def test_a_room_known_only_in_the_dark_gives_away_neither_its_name_nor_its_exits():
    for lines in (["down"], ["down", "up"], ["down", "up", "take lamp", "light lamp"]):
        text = players_map(HOUSE, *lines)
        assert "Hall, down: Darkness (back by up)" in text
        assert "Cellar" not in text and "west" not in text
    for lines in (["down"], ["down", "up", "switch off lamp"]):
        assert "Cellar: west" in players_map(HOUSE, "take lamp", "light lamp", *lines)


def test_players_are_told_of_no_lock_guard_or_id_and_get_no_author_lists():
    code = """let hall = createRoom("Hall"); range(1, 50).do({ n: Int | createRoom() }); noun("rug")
        let far = createRoom("A Room With A Name That Is Far Too Long"); hall.link("e", far, { true })
        far.door("n", hall, "gate").setLocked(true)"""
    drawn = chart.players_chart(played(code, "e").world)
    text = as_text.draw(drawn)
    assert "closed door" in text and "1 A Room With A Name That Is Far Too Long" in text
    assert not any(secret in text for secret in ("locked", "guarded", "52"))
    assert (drawn.unreached, drawn.verbless, drawn.room_count) == ([], [], 2)


def test_a_players_map_too_wide_for_a_grid_names_no_unvisited_room():
    row = 'range(1, 30).reduce(createRoom(), { a: Room, n: Int | let b = createRoom(); a.connect("e", b); b })'
    assert players_map(row, *["e"] * 20).split("\n")[-1] == "*Room 21: west → Room 20, e → ?"


def test_the_players_map_reads_as_many_rows_in_a_large_world_as_in_a_small_one(monkeypatch):
    def rows_read(rooms):
        game, read = played(f"{HOUSE}; range(1, {rooms}).do({{ n: Int | createRoom() }})", "east"), []
        get = game.rows.read
        monkeypatch.setattr(game.rows, "read", lambda number: read.append(number) or get(number))
        as_picture.draw(chart.players_chart(game.world))
        assert game.world.atlas.row not in read
        return len(read)

    assert rows_read(5) == rows_read(500) > 0
