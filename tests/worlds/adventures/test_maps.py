import io

from PIL import Image

from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source
from adventure.worlds.adventures.game import Adventure
from adventure.worlds.adventures.maps import as_picture, as_text, chart
from adventure.worlds.storage.row_store import RowStore


def chart_of(code):
    game = Adventure(RowStore(), Limits(), 0)
    game.build([Source("map.gn", code)], "C1", 0)
    return chart.of(game.world)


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
