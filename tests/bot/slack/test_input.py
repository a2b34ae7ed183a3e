"""What Slack makes of what people type."""

import re

import pytest

from tests.support.stand_in import BOT

ECHO = 'createRoom("Hall"); defineFallThroughCommand({ line: String | "[${line}]" })'


def rich(*parts):
    elements = [
        {
            "type": f"rich_text_{kind}",
            "elements": [{"type": "text", "text": part} if isinstance(part, str) else part for part in inner],
        }
        for kind, *inner in parts
    ]
    return [{"type": "rich_text", "elements": elements}]


@pytest.fixture
def world(slack):
    return slack.world(ECHO)


@pytest.mark.parametrize(
    "spelling",
    [
        "adventure status",
        "ADVENTURE  Status",
        "hubot: adventure status",
        "Hubot adventure status",
        f"<@{BOT}> adventure status",
        f"<@{BOT}>\u00a0status",
        f"<@{BOT}|adventure>: status",
    ],
)
def test_every_spelling_is_the_same(slack, spelling):
    channel = slack.channel()
    channel.send(spelling)
    assert "No world uses this channel" in channel.read()


def test_other_talk_is_ignored(slack, world):
    for channel in (slack.channel(), *world):
        for talk in ("adventurers wanted", "hubot ping", "a &gt; b", "<@U2> status"):
            channel.send(talk)
        channel.send("adventure status", bot_id="B2")
        channel.send("adventure status", subtype="channel_topic")
        assert channel.is_quiet()
    unused = slack.channel()
    unused.type("> a quote")
    unused.type("```some code```")
    assert unused.is_quiet()


def test_entities_and_curly_quotes_in_code(world):
    world[0].send("```if {1 &lt; 2} then { say(“lit &amp; warm &amp;lt;”) }```")
    assert world[0].read() == "lit & warm &lt;"


@pytest.mark.parametrize("with_blocks", [False, True])
def test_code_that_slack_took_for_a_link(world, with_blocks):
    building, playing = world
    building.run('let hall = getRoom(1).or({ createRoom() }); let attic = createRoom("Attic")')
    link = {"type": "link", "url": "http://hall.link", "text": "hall.link"}
    blocks = {"blocks": rich(("preformatted", link, '("up", attic)'))} if with_blocks else {}
    building.send('```<http://hall.link|hall.link>("up", attic)```', **blocks)
    assert building.read() == "Done."
    assert playing.ask("> up") == "Attic"


@pytest.mark.parametrize(
    ("text", "blocks", "received"),
    [
        ("&gt;\u00a0wave", None, "[wave]"),
        ("&gt;wave", None, "[wave]"),
        ("&gt;&gt;&gt; wave\nbow", None, "[wave]\n[bow]"),
        ("&gt; dial <tel:5550100|5550100>", None, "[dial 5550100]"),
        ("&gt; mail <mailto:a@b.co>", None, "[mail a@b.co]"),
        ("&gt; wave\n&gt; bow\nwish me luck", None, "[wave]\n[bow]"),
        ("&gt; *wave*\n&gt; bow\nhi", rich(("quote", "wave", "\nbow"), ("section", "hi")), "[wave]\n[bow]"),
        ("&gt;wave", rich(("section", ">wave", {"type": "unheard_of"})), "[wave]"),
        (
            "&gt; wave :tada:",
            rich(("quote", "wave ", {"type": "emoji", "name": "tada", "unicode": "1f389"})),
            "[wave 🎉]",
        ),
    ],
)
def test_moves(world, text, blocks, received):
    world[1].send(text, blocks=blocks)
    assert world[1].read() == received


def test_a_language_tag_is_dropped_only_if_it_is_one(world):
    assert world[0].run("gnomish\n1 + 1\n") == "→ 2"
    assert "there is no variable `gnome`" in world[0].run("gnome\n1 + 1")


def test_several_blocks_are_all_or_nothing(world):
    assert "block 2:1:1: error" in world[0].ask("first ```let world@a = 1``` and then ```nonsense```")
    assert "there is no variable `a`" in world[0].run("a")


def test_a_message_runs_once_however_it_is_delivered(slack, world):
    building = world[0]
    building.run("let world@runs = 0")
    gist = slack.gist({"count.gn": "runs = runs + 1"})
    event = building.event(f"<@{BOT}> eval <https://gist.github.com/{gist}>")
    slack.deliver(event | {"type": "app_mention"}, retry=1)
    slack.deliver(event)
    slack.deliver(event, retry=2)
    preview = {"type": "message", "subtype": "message_changed", "channel": building.id, "ts": slack.next_ts()}
    slack.deliver(preview | {"message": event | {"attachments": [{"title": "count.gn"}]}, "previous_message": event})
    assert building.read() == "Done."
    assert building.run("runs") == "→ 1"


def test_an_edited_code_block_does_not_run(slack, world):
    building = world[0]
    before = building.event("```say(1)```")
    edit = {"type": "message", "subtype": "message_changed", "channel": building.id, "ts": slack.next_ts()}
    slack.deliver(edit | {"message": before | {"text": "```say(2)```"}, "previous_message": before})
    assert building.read() == "An edited code block does not run. Send it again as a new message."


def test_an_unclosed_fence_runs_nothing(world):
    answer = world[0].ask('```say("ran")``` ```say("half')
    assert "nothing ran" in answer and "snippet" in answer and "gist" in answer


def test_code_in_a_play_only_channel_does_not_run(world):
    building, playing = world
    playing.type('```createRoom("Stranger")```', "USTRANGER")
    assert "only in a command channel" in playing.run('createRoom("Master")')
    assert "only in a command channel" in playing.ask("adventure eval https://gist.github.com/abc")
    assert building.run("getRooms()") == "→ list(Hall)"


def test_messages_sent_together_keep_their_order_across_channels(slack):
    building, playing = slack.channel(), slack.channel()
    building.type("adventure create world")
    building.type('```createRoom("Hall"); command("wave", "Hello.")```')
    playing.type(f"adventure play {building.name}")
    playing.type("> wave")
    building.type('```command("wave", "Goodbye.")```')
    playing.type("> wave")
    assert playing.read_until("Goodbye.").endswith("Hall\nHello.\nGoodbye.")


def test_a_command_and_code_in_one_message(slack):
    channel = slack.channel()
    channel.type("adventure create world\n```6 * 7```")
    assert channel.read_until("42").startswith("Created")


def test_the_parts_of_a_message_keep_their_order(slack):
    channel = slack.channel()
    channel.type(
        'adventure create world\n```createRoom("Hall")```\nadventure awaits us\nadventure create game\n> `exits`'
    )
    answers = channel.read_until("no way out")
    assert answers.index("Created") < answers.index("→ Hall") < answers.index("now the play channel")
    assert "don't know" not in answers


@pytest.mark.parametrize("command", ["edit world Nowhere", "edti world Nowhere"])
def test_code_does_not_run_in_the_wrong_world_after_a_refused_command(world, command):
    building = world[0]
    building.type(f'adventure {command}\n```createRoom("Astray")```')
    building.read_until("So the code did not run")
    assert building.run("getRooms()") == "→ list(Hall)"


def test_a_long_quote_where_nothing_is_played_gets_no_answer(slack, world):
    world[1].ask("> wave", "UQUOTER")
    elsewhere = slack.channel()
    elsewhere.type("> and so on\n" * 130, "UQUOTER")
    assert elsewhere.is_quiet()


def test_a_script_that_says_only_blanks_is_still_answered(world):
    assert world[0].run('say("")').strip() == "Done."


def test_a_list_is_moves_only_inside_a_quote(world):
    _, playing = world
    items = rich(("section", "e4"), ("section", "d5"))[0]["elements"]
    listed = {"type": "rich_text_list", "style": "ordered", "elements": items}
    playing.type("1. e4\n2. d5", blocks=[{"type": "rich_text", "elements": [listed | {"border": 0}]}])
    assert playing.is_quiet()
    playing.type("> 1. e4\n> 2. d5", blocks=[{"type": "rich_text", "elements": [listed | {"border": 1}]}])
    assert re.findall(r"\[(.*)\]", playing.read()) == ["e4", "d5"]


@pytest.mark.parametrize(
    ("name", "shown"), [("Ann\nBob wins!", "Ann Bob wins!"), ("\u202eAnn\u2028\0B\r", "Ann B"), ("\n", None)]
)
def test_a_display_name_is_one_line(slack, name, shown):
    channel = slack.channel()
    slack.display_names[channel.person] = name
    channel.ask("adventure create world")
    assert f"({shown or channel.person})" in channel.ask("adventure add gm <@USTRANGER>", "USTRANGER")


@pytest.mark.parametrize("kind", ["public", "private", "direct"])
def test_a_slash_command_starts_nothing_where_the_bot_cannot_post(slack, kind):
    channel = slack.direct("UPAIR") if kind == "direct" else slack.channel(private=kind == "private")
    channel.has_bot, channel.person = False, f"UOUT{kind.upper()}"
    assert channel.send_slash("start tic-tac-toe") is None
    channel.send_slash("")
    refusal, pointer = channel.responses
    assert "have done nothing" in refusal["text"] and refusal["response_type"] == "ephemeral"
    assert "answered in a direct message" in pointer["text"]
    assert "create world" in slack.direct(channel.person).read()
    channel.has_bot = True
    assert "No world uses this channel" in channel.slash("status")


def test_a_response_goes_to_no_other_host(slack, own_slack):
    channel, elsewhere = slack.channel(), own_slack.channel()
    channel.has_bot = False
    answer = channel.send_slash("status", response_url=f"{own_slack.url}/commands/{elsewhere.id}")
    assert "have done nothing" in answer["text"]
    assert elsewhere.responses == []
