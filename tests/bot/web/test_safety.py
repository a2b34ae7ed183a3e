"""Every route, whoever added it, refuses all but the workshop's own page."""

import re

import psutil
import pytest
import requests

from adventure.bot.web.game_folder import GameFolder, find_game
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.limits import Limits
from adventure.worlds.library import bundled_game
from tests.support.workshop import RunningWorkshop

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "c2l4dGVlbiBsZXR0ZXJzIQ==",
}


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    folder = tmp_path_factory.mktemp("safe") / "cellar"
    folder.mkdir()
    (folder / "cellar.gn").write_text('createRoom("Cellar", "Damp.")')
    (folder.parent / "secret.gn").write_text('createRoom("Vault", "The password.")')
    (folder / "link.gn").symlink_to(folder.parent / "secret.gn")
    with RunningWorkshop(folder) as running:
        yield running


def every_route(running):
    routes = [
        (route.method, re.sub(r"\{.*?\}", "1", route.resource.canonical)) for route in running.app.router.routes()
    ]
    assert {("GET", "/"), ("GET", "/page/main.js"), ("GET", "/api/events"), ("POST", "/api/chat/presses")} < {*routes}
    return [*routes, ("GET", "/nothing"), ("OPTIONS", "/api/chat/messages")]


@pytest.mark.parametrize(
    "change",
    [
        {"Cookie": None},
        {"Cookie": "{name}=guess"},
        {"Cookie": "{name}=é"},
        {"Cookie": "{name}="},
        {"Host": "elsewhere.example:{port}"},
        {"Host": "elsewhere.example:{port}", "Origin": "http://elsewhere.example:{port}"},
        {"Host": "127.0.0.1:1"},
        {"Origin": "http://elsewhere.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "same-site"},
    ],
    ids=str,
)
def test_every_route_and_the_socket_refuse_a_stranger(running, change):
    ((name, token),) = running.session.cookies.items()
    own = {"Cookie": f"{name}={token}", "Origin": running.origin}
    port = running.origin.rpartition(":")[2]
    foreign = own | {header: value and value.format(name=name, port=port) for header, value in change.items()}
    with requests.Session() as session:
        for method, path in every_route(running):
            answer = session.request(method, running.origin + path, headers=foreign)
            assert answer.status_code == 403, (method, path)
            assert "default-src 'none'" in answer.headers["Content-Security-Policy"]
    for headers, status in ((own, 101), (foreign, 403)):
        with requests.get(f"{running.origin}/api/events", headers=UPGRADE | headers, stream=True) as answer:
            assert answer.status_code == status


def test_the_token_becomes_a_cookie_only_at_the_printed_address(running):
    cookie = requests.get(running.address).headers["Set-Cookie"]
    assert "HttpOnly" in cookie and "SameSite=Strict" in cookie
    for refused in (
        requests.get(running.address + "x"),
        requests.get(running.address.replace("/?", "/api/game?")),
        requests.get(running.address, headers={"Host": "elsewhere.example"}),
    ):
        assert refused.status_code == 403 and "Set-Cookie" not in refused.headers


def test_it_listens_on_loopback_alone(running):
    port = int(running.origin.rpartition(":")[2])
    listening = [each.laddr for each in psutil.Process().net_connections() if each.status == psutil.CONN_LISTEN]
    assert [address.ip for address in listening if address.port == port] == ["127.0.0.1"]


def test_the_page_has_no_markup_from_text_and_nothing_from_elsewhere(running):
    policy = running.get("/").headers["Content-Security-Policy"]
    assert "script-src 'self';" in policy and "unsafe" not in policy and "require-trusted-types-for" in policy
    for method, path in every_route(running):
        if method == "GET" and path.startswith("/page/"):
            assert not re.search(r"innerHTML|insertAdjacentHTML|https?://(?!www\.w3\.org/)", running.get(path).text)


@pytest.mark.parametrize("path", ["/page/..%2Fserver.py", "/page/%2E%2E/server.py", "/page/"])
def test_only_the_pages_own_files_are_served(running, path):
    assert running.get(path).status_code == 404


@pytest.mark.parametrize("body", [b"", b"[]", b"{", b"\xff", b'{"name": 1}', b'{"name": "\\ud800"}', b"[" * 100_000])
def test_a_bad_body_breaks_no_route(running, body):
    for method, path in every_route(running):
        if method in ("POST", "PUT"):
            status = running.session.request(method, running.origin + path, data=body).status_code
            assert status == 400 if path.startswith("/api/chat") else status < 500, path


def test_chat_reads_no_file_outside_the_folder(running):
    for name in ("../secret.gn", "link.gn", running.folder.parent / "secret.gn", ".."):
        assert "not in the game's folder" in running.say(f"adventure eval {name}", "build")
    assert [source.name for source in running.workshop.game.sources(Limits())] == ["cellar.gn"]
    assert "Vault" not in running.say("adventure show", "build")


def test_an_exported_file_is_never_shown_as_a_page(running):
    running.say("adventure export", "build")
    answer = running.get(running.entries("build")[-1].to_json()["attachment"]["address"])
    assert "Damp." in answer.text and answer.headers["Content-Type"] == "application/octet-stream"
    assert answer.headers["Content-Disposition"].startswith("attachment;")


@pytest.mark.parametrize("name", ["nightcap", "quiz"])
def test_a_bundled_game_is_worked_on_in_a_copy(name, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    bundled = bundled_game(name)
    game = find_game(name, Limits())
    assert game.folder.is_relative_to(tmp_path) and game.sources(Limits()) == bundled.sources()
    game.path(bundled.sources()[0].name).write_text("mine")
    assert find_game(str(bundled.path), Limits()).sources(Limits())[0].text == "mine"
    with pytest.raises(GameError):
        GameFolder(bundled.path.parents[3]).path("adventure/worlds/library/new.gn")
