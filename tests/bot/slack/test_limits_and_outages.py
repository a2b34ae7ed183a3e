"""A bot at its default pace, while Slack limits it, refuses its token and drops its connection."""

import random
import time
import urllib.error

import pytest

from adventure.bot.serving import pacing
from tests.support.bot import Bot
from tests.support.stand_in import StandIn, wait_for

ECHO = 'createRoom("Hall"); defineFallThroughCommand({ line: String | line })'


@pytest.fixture(scope="module")
def bot(tmp_path_factory):
    # An empty setting counts as none.
    settings = {"ADVENTURE_WORKERS": "1", "ADVENTURE_POSTS_PER_SECOND": ""}
    with StandIn() as slack, Bot(slack, tmp_path_factory.mktemp("paced"), **settings) as running:
        yield running


def health(bot):
    try:
        return bot.get("/healthz")
    except urllib.error.HTTPError as error:
        with error:
            return f"{error.code} {error.read().decode()}"


def test_a_channel_has_a_burst_and_then_a_steady_pace(monkeypatch):
    now = 100
    monkeypatch.setattr(pacing, "time", type("Clock", (), {"monotonic": lambda: now}))
    pace, times = pacing.Pacing(1), []
    for pause in (0, 0, 0, 0, 0, 0, 60, 0, 0, 0, 0):
        now += pause
        pace.forget_rested()
        now += pace.delay("C1")
        pace.count("C1")
        times.append(now - 100)
    assert times == [0, 0, 0, 0, 1, 2, 62, 62, 62, 62, 63]
    assert pace.delay("C2") == 0


def test_a_busy_channel_is_paced_and_loses_nothing(bot):
    started = time.monotonic()
    _, playing = bot.slack.world(ECHO)
    for number in range(40):
        playing.type(f"> echo {number}")
        time.sleep(0.02)
    assert playing.read_until("echo 39").split("\n") == [f"echo {number}" for number in range(40)]
    assert len(playing.posts) <= pacing.BURST + time.monotonic() - started


def test_the_pages_of_one_post_are_paced_too(bot):
    started = time.monotonic()
    building = bot.slack.channel()
    building.ask("adventure create world")
    building.type('```range(1, 1200).do({ n: Int | say("0123456789") }); say("end")```')
    building.read_until("end")
    assert pacing.BURST < len(building.posts) <= pacing.BURST + time.monotonic() - started


def test_a_direct_message_is_opened_once(bot):
    _, playing = bot.slack.world(ECHO)
    opened = bot.slack.calls["conversations.open"]
    for _ in range(2):
        playing.ask("adventure scripts")
        bot.slack.direct(playing.person).read()
    assert bot.slack.calls["conversations.open"] == opened + 1


def test_a_post_is_kept_while_the_workspace_is_moved(bot):
    channel = bot.slack.channel()
    bot.slack.failures["chat.postMessage", channel.id] += ["team_added_to_org", "org_login_required"]
    assert channel.is_quiet()


@pytest.mark.parametrize("error", ["token_revoked", "account_inactive"])
def test_a_post_is_kept_while_the_token_is_refused(bot, error):
    channel = bot.slack.channel()
    bot.slack.errors["chat.postMessage"] = lambda _: error
    channel.type("adventure library")
    wait_for(lambda: health(bot) == f"503 Slack refuses SLACK_BOT_TOKEN: {error}\n")
    bot.slack.errors.clear()
    assert "Play one here" in channel.read()
    wait_for(lambda: health(bot) == "ok\n")


def test_a_routine_reconnection_outlasts_refused_handshakes(bot):
    bot.slack.handshake_refusals = 2
    bot.slack.refresh_socket()
    assert bot.slack.handshake_refusals == 0
    assert bot.slack.channel().is_quiet()


@pytest.mark.slow
def test_the_bot_comes_back_after_an_outage(bot):
    bot.slack.failures["apps.connections.open", None] += [500, 429]
    bot.slack.handshake_refusals = 1
    bot.slack.drop_socket(random.Random(1))
    wait_for(lambda: health(bot).startswith("503 not connected to Slack: "))
    wait_for(lambda: health(bot) == "ok\n")
    assert bot.slack.channel().is_quiet()


def test_a_rate_limited_upload_is_neither_waited_for_nor_tried_again(bot, monkeypatch):
    monkeypatch.setattr(bot.slack, "retry_after", 600)
    building, _ = bot.slack.world(ECHO)
    bot.slack.failures["files.getUploadURLExternal", None].append(429)
    for _ in range(2):
        assert "[*Hall]" in building.ask("adventure map")
    assert bot.slack.calls["files.getUploadURLExternal"] == 1
