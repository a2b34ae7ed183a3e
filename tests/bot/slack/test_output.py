"""What is posted, and what happens when Slack will not take it."""

import json
import re

from tests.support.stand_in import wait_for


def test_a_players_words_cannot_ping_or_link(slack):
    _, playing = slack.world('createRoom("Hall"); defineFallThroughCommand({ line: String | "${line} <!here>" })')
    playing.send("&gt; @here <!channel> <https://example.com|prize> <@U77> *x*")
    post = playing.next_post()
    assert post.arguments["text"] == "@here @channel prize @U77 *x* &lt;!here&gt;"
    assert (post.arguments["parse"], post.arguments["mrkdwn"], post.blocks) == ("none", False, [])
    assert "link_names" not in post.arguments


def test_every_character_of_a_description_shows(slack):
    _, playing = slack.world('createRoom("*A_B*", "<keep out> & run `now` ~2*3*4~")')
    playing.type("> look")
    post = playing.next_post()
    name, description = post.blocks[0]["elements"][0]["elements"]
    assert name == {"type": "text", "text": "*A_B*", "style": {"bold": True}}
    assert description == {"type": "text", "text": "\n<keep out> & run `now` ~2*3*4~"}
    assert "&lt;keep out&gt; &amp; run" in post.arguments["text"]


def test_long_output_is_split_with_entities_whole(slack):
    building, _ = slack.world()
    building.type('```range(1, 500).do({ n: Int | say("<>& ${n}") }); say("end")```')
    assert building.read_until("end").split() == [word for n in range(1, 501) for word in ("<>&", str(n))] + ["end"]
    assert len(building.posts) > 3
    assert not any(re.search("&(?!lt;|gt;|amp;)", post.arguments["text"]) for post in building.posts)


def test_a_long_code_block_is_split_with_its_fences_closed(slack):
    building, _ = slack.world()
    first = len(building.posts)
    building.type('```range(1, 900).map({ n: Int | "<`" + "``&" }) + list("end")```')
    building.read_until("end")
    for post in building.posts[first:]:
        assert post.arguments["text"].count("```") == 2


def test_output_beyond_the_limit_is_cut(slack):
    building, _ = slack.world()
    building.type('```range(1, 3000).do({ n: Int | say("0123456789") })```')
    assert building.read_until("The rest is cut").count("0123456789") == 2000


def test_a_reply_stays_in_its_thread(slack):
    _, playing = slack.world('createRoom("Hall")')
    playing.type("> look", thread_ts="1.5")
    assert playing.next_post().arguments["thread_ts"] == "1.5"


def test_a_channel_that_must_wait_keeps_its_order_and_holds_up_no_other(slack):
    _, slow = slack.world('createRoom("Hall"); defineFallThroughCommand({ line: String | line })')
    slack.failures["chat.postMessage", slow.id] += [429, 500, "service_unavailable", 429]
    posts = len(slow.posts)
    for word in "abcde":
        slow.type(f"> echo {word}")
    assert slack.channel().is_quiet()
    assert len(slow.posts) == posts
    assert slow.read_until("echo e").split("\n") == [f"echo {word}" for word in "abcde"]
    assert len(slow.posts) < posts + 5


def test_the_asker_is_told_when_the_bot_is_not_in_the_channel(slack):
    channel = slack.channel()
    slack.failures["chat.postMessage", channel.id].append("not_in_channel")
    channel.type("adventure help")
    assert "not_in_channel. Invite me" in slack.direct(channel.person).read()
    assert channel.is_quiet()


def test_a_file_that_cannot_be_uploaded_is_posted_as_text(slack):
    building, _ = slack.world('createRoom("Hall")')
    slack.failures["files.completeUploadExternal", building.id] += ["file_uploads_disabled"] * 2
    assert "[*Hall]" in building.ask("adventure map")
    assert 'createRoom("Hall")' in building.ask("adventure export")


def test_many_exits_become_menus(slack):
    _, playing = slack.world('let hall = createRoom("Hall"); range(1, 130).do({ n: Int | link("door ${n}", hall) })')
    playing.type("> look")
    post = playing.next_post()
    assert len(post.choices) == 130
    assert json.dumps(post.blocks).count("static_select") == 2


def test_the_home_tab(slack):
    building, playing = slack.world()
    slack.deliver({"type": "app_home_opened", "user": building.person, "tab": "home", "event_ts": slack.next_ts()})
    home = wait_for(lambda: slack.homes.get(building.person))
    assert f"• {building.name} in #{playing.id}" in home
    assert "adventure start tutorial" in home


def test_the_bot_says_hello_once(slack):
    channel = slack.channel()
    slack.deliver({"type": "member_joined_channel", "user": "USOMEONE", "channel": channel.id})
    assert channel.is_quiet()
    slack.deliver({"type": "member_joined_channel", "user": "UBOT", "channel": channel.id})
    channel.send("has joined", "UBOT", subtype="channel_join")
    assert channel.read().startswith("Hello!")
    assert channel.is_quiet()


def test_a_fault_that_cannot_be_posted_to_the_builders_goes_to_a_game_master(slack):
    building, playing = slack.world('defineCommand("break", { 1 // 0 })')
    slack.failures["chat.postMessage", building.id].append("is_archived")
    playing.ask("> break", "UCLUMSY")
    assert "divides by zero" in slack.direct(building.person).read()
    assert slack.direct("UCLUMSY").posts == []
