"""Gists and attached files."""

import time

import pytest

from tests.support.stand_in import TOKEN

FILES = {"10-last.gn": 'say("last")', "2 First.GN": 'say("first")', "README.md": "Not code."}


@pytest.fixture
def building(slack):
    return slack.world()[0]


@pytest.mark.parametrize(
    ("url", "said"),
    [
        ("<https://gist.github.com/someone/{id}>", "first\nlast"),
        ("<https://gist.github.com/{id}|a label>", "first\nlast"),
        ("<https://gist.github.com/{id}.git>", "first\nlast"),
        ("gist.github.com/cafe/{id}/", "first\nlast"),
        ("<https://gist.github.com/someone/{id}#file-2-first-gn-L1>", "first"),
        ("<https://gist.github.com/someone/{id}/raw>", "first\nlast"),
        ("<https://gist.githubusercontent.com/someone/{id}/raw/2%20First.GN>", "first"),
        ("<https://gist.githubusercontent.com/someone/{id}/raw/" + "a" * 40 + "/10-last.gn>", "last"),
    ],
)
def test_every_form_of_address(slack, building, url, said):
    building.send("adventure eval " + url.format(id=slack.gist(FILES)))
    assert building.read() == said


def test_a_revision(slack, building):
    old, new = slack.gist({"a.gn": 'say("old")'}), slack.gist({"a.gn": 'say("new")'})
    slack.pages[f"/gists/{new}/{'b' * 40}"] = slack.pages[f"/gists/{old}"]
    assert building.ask(f"adventure eval https://gist.github.com/someone/{new}/{'b' * 40}") == "old"


def test_a_truncated_file_is_fetched_whole_without_the_token(slack, building):
    gist = slack.gist(FILES, truncated=["10-last.gn"])
    assert building.ask(f"adventure eval https://gist.github.com/{gist}") == "first\nlast"
    assert [token for path, token in slack.requests if gist in path] == ["Bearer github-token", None]


def test_a_file_in_base64_is_decoded(slack, building):
    gist = slack.gist({"a.gn": f'say("{"é" * 100}")'}, in_base64=["a.gn"])
    assert building.ask(f"adventure eval https://gist.github.com/{gist}") == "é" * 100
    slack.pages[f"/gists/{gist}"] = (200, {}, b'{"files": {"a.gn": {"encoding": "base64", "content": "?"}}}')
    assert "a.gn could not be decoded" in building.ask(f"adventure eval https://gist.github.com/{gist}")


def test_an_error_names_the_file_and_undoes_the_others(slack, building):
    gist = slack.gist({"a.gn": 'createRoom("Hall")', "b.gn": "\nnonsense"})
    assert building.ask(f"adventure eval https://gist.github.com/{gist}").startswith("b.gn:2:1: error")
    assert building.run("getRooms()") == "→ list()"


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ((404, {}, b"{}"), "was not found"),
        ((401, {}, b"{}"), "GITHUB_TOKEN"),
        ((403, {"x-ratelimit-remaining": "0", "x-ratelimit-reset": str(int(time.time()) + 3000)}, b"{}"), "rate limit"),
        ((429, {"retry-after": "120"}, b"{}"), "Try again in 2 minutes"),
        ((200, {}, b"<html>"), "was not a gist"),
        ((200, {}, b'{"truncated": true, "files": {}}'), "more files than"),
        ((200, {}, b'{"files": {"a.md": {}, "b.md": {}}}'), "has no game in it"),
    ],
    ids=["missing", "token", "rate limit", "retry after", "not JSON", "too many files", "no code"],
)
def test_a_failure_names_its_cause(slack, building, answer, cause):
    gist = slack.gist({})
    slack.pages[f"/gists/{gist}"] = answer
    assert cause in building.ask(f"adventure eval https://gist.github.com/{gist}")


def test_a_gist_that_is_too_large(slack, building):
    gist = slack.gist({"big.gn": "#" * 2_000_001}, truncated=["big.gn"])
    assert "2 MB at most" in building.ask(f"adventure eval https://gist.github.com/{gist}")


def test_nothing_is_fetched_from_any_other_host(slack, own_slack, building):
    elsewhere = own_slack.url
    assert "not a gist's address" in building.ask(f"adventure eval {elsewhere}/abc")
    assert "not a gist's address" in building.ask(f"adventure eval http://gist.github.com@{elsewhere[7:]}/abc")
    gist = slack.gist({})
    for answer in (
        (302, {"Location": f"{elsewhere}/abc"}, b""),
        (200, {}, b'{"files": {"a.gn": {"truncated": true, "raw_url": "%s/abc"}}}' % elsewhere.encode()),
    ):
        slack.pages[f"/gists/{gist}"] = answer
        assert "do not fetch from" in building.ask(f"adventure eval https://gist.github.com/{gist}")
    assert "do not fetch from" in building.ask("", subtype="file_share", files=[own_slack.file("a.gn", b"1")])
    assert own_slack.requests == []


def test_a_snippet_is_decoded_and_run(slack, building):
    file = slack.file("Untitled", 'say("café")\r\n'.encode("utf-16"))
    assert building.ask("", subtype="file_share", files=[file]) == "café"
    assert (f"/files/{file['id']}", f"Bearer {TOKEN}") in slack.requests


def test_a_file_with_no_address_for_downloads_is_fetched_from_its_other(slack, building):
    file = slack.file("a.gn", b"6 * 7")
    file["url_private"] = file.pop("url_private_download")
    assert building.ask("", subtype="file_share", files=[file]) == "→ 42"


def test_a_file_with_no_address_is_looked_up(slack, building):
    file = {"id": slack.file("hidden.gn", b"6 * 7")["id"], "file_access": "check_file_info"}
    assert building.ask("", subtype="file_share", files=[file]) == "→ 42"


def test_a_sign_in_page_is_not_run(slack, building):
    assert "files:read" in building.ask("", subtype="file_share", files=[slack.file("a.gn", b"<html>", "text/html")])


def test_files_that_are_not_for_the_bot_are_not_fetched(slack):
    building, playing = slack.world()
    picture, snippet = slack.file("cat.png", b"") | {"mode": "hosted"}, slack.file("a.gn", b"1")
    building.type("", subtype="file_share", files=[picture])
    playing.type("", subtype="file_share", files=[snippet])
    assert building.is_quiet() and playing.is_quiet()
    assert not [path for path, _ in slack.requests if path in (f"/files/{picture['id']}", f"/files/{snippet['id']}")]
