import codecs

import pytest

from adventure.engines.toolkit.errors import GameError, nearest
from adventure.engines.toolkit.files import read_path, read_source
from adventure.engines.toolkit.limits import Limits
from adventure.engines.toolkit.source import Source, Span

TEXT = 'say("café “noir”")\nsay(2)\n'


@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode(),
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        TEXT.encode("utf-16-le"),
        TEXT.encode("utf-16-be"),
        TEXT.encode("utf-32"),
        TEXT.encode("cp1252"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", "\r").encode(),
        TEXT.replace(" ", "\u00a0").encode(),
        TEXT.encode() + b"\x1a",
    ],
)
def test_however_it_was_saved_it_reads_the_same(data):
    assert read_source("a.gn", data).text == TEXT


def test_what_is_not_text_is_refused():
    with pytest.raises(GameError, match=r"cat\.gn is not a text file"):
        read_source("cat.gn", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\0\0")


def test_a_folder_is_read_in_name_order(tmp_path):
    for name in ("10.gn", "2.GN", "notes.md"):
        (tmp_path / name).write_text(name)
    assert [source.text for source in read_path(tmp_path, lambda name: name.lower().endswith(".gn"), Limits())] == [
        "2.GN",
        "10.gn",
    ]


def test_an_error_draws_a_caret_under_its_span():
    source = Source("cellar.gn", 'one\n\t"日本".setDescripton()')
    assert str(GameError("no such method.", Span(source, 10, 23), "A hint.")).split("\n") == [
        "cellar.gn:2:7: error: no such method.",
        '  2 |     "日本".setDescripton()',
        "    |            ^^^^^^^^^^^^^",
        "A hint.",
    ]


def test_a_long_line_is_shown_around_the_caret():
    _, line, carets = str(GameError("x", Span(Source("a", "a" * 5000 + "HERE" + "b" * 5000), 5000, 5004))).split("\n")
    assert len(line) < 120
    assert line.index("HERE") == carets.index("^^^^")


@pytest.mark.parametrize(("word", "meant"), [("nroth", "north"), ("NORTH", "north"), ("xyzzy", None), ("us", None)])
def test_nearest(word, meant):
    assert nearest(word, ["north", "south", "up"]) == meant
