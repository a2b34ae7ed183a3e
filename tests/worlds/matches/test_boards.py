"""Hex and graph boards, as text and as pictures."""

import io
import math
from dataclasses import replace
from itertools import combinations, pairwise

import pytest
from PIL import Image

from adventure.bot.chat.matches.narration import with_changes_marked
from adventure.engines.boards import Board, Link, Node, Shape
from adventure.engines.toolkit.errors import LimitError
from adventure.engines.toolkit.limits import Limits
from adventure.worlds.backends import compile_rules
from adventure.worlds.library import bundled_game
from adventure.worlds.matches.boards import as_picture, as_text
from adventure.worlds.matches.boards.graphs import positions

CELLS = (("x", "", None), ("", "o", ""))
RED, BLUE = (210, 60, 47), (45, 108, 192)


def graph(count, pairs):
    return Board((), shape=Shape.GRAPH, nodes=(Node("n"),) * count, links=tuple(Link(*pair) for pair in pairs))


def middle_of(colour, board):
    picture = Image.open(io.BytesIO(as_picture.draw([board], "")))
    places = [(x, y) for x in range(0, picture.width, 2) for y in range(0, picture.height, 2)]
    found = [place for place in places if picture.getpixel(place) == colour]
    return [sum(axis) / len(found) for axis in zip(*found, strict=True)]


def test_the_first_row_of_hexes_is_shifted_right():
    assert as_text.draw(Board(CELLS, shape=Shape.HEX_ROWS, marked=frozenset({(1, 1)}))).splitlines() == [
        "    a   b   c",
        "1   x   ·",
        "2 ·  [o]  ·",
        "  a   b   c",
    ]


def test_the_first_column_of_hexes_is_shifted_down():
    assert as_text.draw(Board(CELLS, shape=Shape.HEX_COLUMNS)).splitlines() == [
        "  a   b   c",
        "1     ·",
        "1 x",
        "2     o",
        "2 ·       ·",
    ]


@pytest.mark.parametrize(
    ("shape", "rows", "step"),
    [(Shape.HEX_ROWS, (("red",), ("blue",)), (-40, 69)), (Shape.HEX_COLUMNS, (("red", "blue"),), (69, -40))],
)
def test_hexes_interlock_in_a_picture(shape, rows, step):
    red, blue = (middle_of(colour, Board(rows, shape=shape)) for colour in (RED, BLUE))
    assert (blue[0] - red[0], blue[1] - red[1]) == pytest.approx(step, abs=2)


def test_a_graph_in_text_marks_what_has_changed():
    nodes = (Node("Ash"), Node("Birch"), Node("Far"))
    before = Board((), shape=Shape.GRAPH, nodes=nodes, links=(Link(0, 1, "toll 2"),))
    (after,) = with_changes_marked([replace(before, nodes=(Node("Ash", "x"), *nodes[1:]))], [before])
    assert as_text.draw(after).splitlines() == ["Ash   [x] — Birch (toll 2)", "Birch  ·  — Ash (toll 2)", "Far    ·"]


def test_a_graph_keeps_the_positions_that_it_is_given():
    board = Board((), shape=Shape.GRAPH, nodes=(Node("a", "red", (5, 30)), Node("b", "blue", (5, 10))))
    red, blue = middle_of(RED, board), middle_of(BLUE, board)
    assert red[0] == pytest.approx(blue[0], abs=2) and red[1] > blue[1] + 100


def test_a_ring_is_laid_out_as_one():
    order = [0, 5, 2, 7, 4, 1, 6, 3]
    pairs = list(zip(order, [*order[1:], 0], strict=True))
    places = positions(graph(8, pairs))
    assert max(math.dist(places[first], places[other]) for first, other in pairs) < 1.2


@pytest.mark.parametrize(
    "board",
    [
        graph(0, []),
        graph(1, [(0, 0, "loop")]),
        graph(6, []),
        graph(2, [(0, 1, "one"), (1, 0, "red")]),
        graph(9, [(0, leaf) for leaf in range(1, 9)]),
        graph(6, combinations(range(6), 2)),
        graph(130, [(0, 129)]),
    ],
    ids=["empty", "a loop", "no links", "twin links", "a star", "complete", "large"],
)
def test_no_two_nodes_overlap(board):
    assert all(math.dist(first, other) > 0.99 for first, other in combinations(positions(board), 2))
    assert as_picture.draw([board], "").startswith(b"\x89PNG")


def test_a_graph_has_a_limit():
    assert len(graph(2500, []).cells()) == 2500
    with pytest.raises(LimitError):
        graph(2501, [])


def test_a_long_track_winds_to_and_fro():
    places = positions(graph(100, pairwise(range(100))))
    assert len(set(places)) == 100 and {math.dist(*pair) for pair in pairwise(places)} == {1}


def test_each_piece_on_a_shared_cell_is_drawn():
    board = Board((("red blue",),))
    assert middle_of(RED, board)[0] + 20 < middle_of(BLUE, board)[0]
    assert as_picture.draw([Board((("red red",),))], "") != as_picture.draw([Board((("red",),))], "")


def test_discs_are_initials_in_text_unless_two_would_share_one():
    board = Board((("Red", "", "Yellow"),), marked=frozenset({(2, 0)}))
    assert as_text.draw(board).splitlines() == ["  a  b  c", "1 R  · [Y]", "R = Red, Y = Yellow"]
    assert as_text.draw(Board((("black", "blue"),))).splitlines()[1].split() == ["1", "black", "blue"]


def test_the_picture_of_hex_shows_whose_sides_are_whose():
    rules = compile_rules("tgdl", bundled_game("hex").sources(), Limits())
    (board,) = rules.start(["Ann", "Bob"]).view(None).boards
    tints = {place: tint.split() for place, tint in board.tints}
    assert (len(tints), tints[3, 0], tints[2, 3], tints[9, 6]) == (24, ["red"], ["blue"], ["red", "blue"])
    pale_red, pale_blue = (237, 185, 176), (182, 201, 224)
    assert middle_of(pale_red, replace(board, tints=(((3, 0), "red"),)))[1] < 100
    assert middle_of(pale_blue, replace(board, tints=(((9, 5), "blue"),)))[0] > 400


def test_words_are_cards_in_their_full_colour_even_when_marked():
    board = Board((("anchor", "orange", "mammoth"),), tints=(((0, 0), "red"), ((1, 0), "blue")))
    for shown in (board, replace(board, marked=frozenset({(0, 0)}))):
        assert middle_of(RED, shown)[0] + 60 < middle_of(BLUE, shown)[0]


def test_text_lists_the_cells_of_each_colour():
    tints = ((0, 0), "red"), ((1, 0), "blue"), ((2, 0), "red")
    words, letters = (Board((row,), tints=tints) for row in [("ant", "bee", "cat"), ("A", "B", "")])
    assert as_text.draw(words).splitlines()[2:] == ["blue: bee", "red: ant, cat"]
    assert as_text.draw(letters).splitlines()[2:] == ["blue: b1", "red: a1, c1"]


def test_narrow_boards_are_drawn_in_pairs():
    def size(*boards):
        return Image.open(io.BytesIO(as_picture.draw(boards, ""))).size

    narrow, wide = Board.of([[""] * 6] * 6), Board.of([[""] * 30])
    width, height = size(narrow)
    assert size(narrow, narrow) == (2 * width, height) and size(narrow, narrow, narrow)[1] > height
    assert size(wide, wide)[0] == size(wide)[0]


def test_text_keeps_discs_narrow_beside_signs_and_leaves_out_a_tint_that_all_have():
    sea = Board((("red", "o"),), tints=(((0, 0), "blue"), ((1, 0), "blue")))
    assert as_text.draw(sea).splitlines() == ["  a  b", "1 R  o", "R = red"]
    assert "orange" in as_text.draw(Board.of([["orange", "o"]])).splitlines()[1]


@pytest.mark.parametrize(("card", "is_red"), [("Q♥", True), ("10♦", True), ("Q♠", False), ("2♣", False)])
def test_hearts_and_diamonds_are_drawn_in_red(card, is_red):
    picture = Image.open(io.BytesIO(as_picture.draw([Board(((card,),))], ""))).convert("RGB")
    assert any(math.dist(colour, RED) < 20 for _, colour in picture.getcolors(2**24)) == is_red


@pytest.mark.parametrize("cells", [("10♠", "10♣"), ("WWW", "WWM")])
def test_wide_signs_are_not_cut_short(cells):
    one, other = (as_picture.draw([Board.of([[cell, "", "", ""]] * 3)], "") for cell in cells)
    assert one != other
