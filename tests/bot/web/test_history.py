from adventure.bot.chat.posts import Attachment, Button, Post, Run, Style
from adventure.bot.web.history import MOST_IN_A_PLACE, History


def turn(text, **fields):
    controls = {"prompt": [Run("Your move.")], "buttons": [Button("go", "go")]}
    return Post("play", [Run(text)], series="match", **controls | fields)


def shown(history):
    return [("".join(run.text for run in e.post.text), bool(e.post.buttons)) for e in history.entries.values()]


def test_only_the_last_of_a_series_has_buttons_and_one_that_continues_is_no_new_message():
    events = []
    history = History(events.append)
    history.add_post(turn("one"))
    history.add_post(turn("two", attachment=Attachment("a.png", b"a", "", is_picture=True)))
    history.add_post(turn("three", continues=True, attachment=Attachment("b.png", b"b", "", is_picture=True)))
    assert shown(history) == [("one", False), ("two\nthree", True)]
    assert [event["entry"]["id"] for event in events] == ["1", "1", "2", "2"]
    assert events[2]["entry"]["attachment"]["address"] != events[3]["entry"]["attachment"]["address"]
    assert history.attachment("2").data == b"b"
    history.add_post(Post("play", [], series="match", continues=True))
    assert shown(history) == [("one", False), ("two\nthree", False)]


def test_a_busy_channel_forgets_its_oldest_messages_but_not_its_threads():
    history = History(lambda event: None)
    first = history.add_typed("ann", "play", "adventure start hex")
    history.add_typed("ann", f"play/{first.id}", "> a1")
    for number in range(MOST_IN_A_PLACE + 1):
        history.add_typed("ann", "play", str(number))
    assert [text for text, _ in shown(history)[:3]] == ["adventure start hex", "> a1", "2"]


def test_typed_code_and_mentions_are_set_apart():
    entry = History(lambda event: None).add_typed("ann", "play", "@Bo try `@x` ```\n@y\n```")
    styled = [(run.style, run.text) for run in entry.post.text if run.style != Style.PLAIN]
    assert styled == [(Style.PERSON, "bo"), (Style.CODE, "@x"), (Style.BLOCK, "@y")]
