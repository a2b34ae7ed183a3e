"""Posts as Slack messages, within its limits.

Styled text goes as `rich_text`, in which text is only ever text: nothing in it can ping, link or be
taken for markup. The plain `text` beside it, which notifications show, is escaped.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import dropwhile
from typing import Any

from adventure.bot.chat.posts import NEW_LINE, Attachment, Button, Post, Run, Style, Text, block, joined
from adventure.engines.toolkit.errors import shorten

# Slack splits a message of over 4,000 characters, and takes at most 3,000 in a block.
_MOST_CHARACTERS = 2900
_MOST_BUTTONS = 25
_MOST_OPTIONS = 100
_MOST_MENUS = 10
_LONGEST_LABEL = 75
# A message takes 50 blocks, and its text and its picture need some.
_MOST_BLOCKS_OF_BUTTONS = 40
_LONGEST_BOARD = 3 * _MOST_CHARACTERS
_LONGEST_ALT_TEXT = 1000
_LITERAL = {"mrkdwn": False, "parse": "none", "unfurl_links": False, "unfurl_media": False}
_CHOICES = [Run("Your choices:")]

Json = dict[str, Any]


def escaped(text: str) -> str:
    """With Slack's three control characters as entities."""
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def plain(text: Text) -> str:
    """For a message's `text`, which notifications show."""
    return "".join(map(_plain, text))


def _plain(run: Run) -> str:
    text = escaped(run.text)
    match run.style:
        case Style.BOLD:
            return f"*{text}*"
        case Style.CODE:
            return f"`{text}`"
        case Style.BLOCK:
            # A fence inside would close this one.
            return "```\n" + text.replace("``", "`\u200b`\u200b") + "\n```"
        case Style.PERSON:
            return f"<@{run.id}>"
        case Style.CHANNEL:
            return f"<#{run.id}>"
    return text


def size(text: Text) -> int:
    """Its length, as Slack counts it."""
    # Slack counts a character beyond the first 65,536 as two.
    return len(plain(text).encode("utf-16-le", "surrogatepass")) // 2


def fits_one_message(text: Text) -> bool:
    """Is it short enough for one block of one message?"""
    return size(text) <= _MOST_CHARACTERS


def pages(text: Text) -> list[Text]:
    """Cut text into messages, at line ends where it can be."""
    if fits_one_message(text):
        return [[run for run in text if run.text]] if any(run.text.strip() for run in text) else []
    done: list[Text] = [[]]
    used = 0
    for run in (piece for whole in text for piece in _pieces(whole)):
        if used + size([run]) > _MOST_CHARACTERS:
            done.append([])
            used = 0
        done[-1].append(run)
        used += size([run])
    return [page for page in done if any(run.text.strip() for run in page)]


def _pieces(run: Run) -> Iterator[Run]:
    text = run.text
    while text:
        length = min(len(text), _MOST_CHARACTERS)
        while (over := size([replace(run, text=text[:length])]) - _MOST_CHARACTERS) > 0:
            # One character is at most five when it is escaped.
            length -= max(over // 5, 1)
        if length < len(text):
            line_end, space = text.rfind("\n", 0, length), text.rfind(" ", 0, length)
            length = next((cut + 1 for cut in (line_end, space) if cut > length // 2), length)
        yield replace(run, text=text[:length])
        text = text[length:]


def rich_text(text: Text) -> Json:
    """As a `rich_text` block."""
    parts: list[Json] = []
    for run in text:
        if run.style == Style.BLOCK:
            parts.append({"type": "rich_text_preformatted", "elements": [{"type": "text", "text": run.text}]})
            continue
        after_block = bool(parts) and parts[-1]["type"] == "rich_text_preformatted"
        if after_block and run.text == "\n":
            continue
        if after_block or not parts:
            parts.append({"type": "rich_text_section", "elements": []})
        elements = parts[-1]["elements"]
        if run.style == Style.PLAIN and elements and elements[-1].keys() == {"type", "text"}:
            elements[-1]["text"] += run.text
        else:
            elements.append(_element(run))
    return {"type": "rich_text", "elements": parts}


def _element(run: Run) -> Json:
    if run.style == Style.PERSON:
        return {"type": "user", "user_id": run.id}
    if run.style == Style.CHANNEL:
        return {"type": "channel", "channel_id": run.id}
    return {"type": "text", "text": run.text} | ({} if run.style == Style.PLAIN else {"style": {run.style.value: True}})


def _label(text: str) -> Json:
    # Half the limit is safe for any characters, and most labels are far shorter.
    most = _LONGEST_LABEL if text.isascii() else _LONGEST_LABEL // 2
    return {"type": "plain_text", "text": shorten(text.strip(), most) or "…", "emoji": False}


def controls(buttons: Sequence[Button], keeps_buttons: bool) -> list[Json]:
    """Blocks of buttons, or of menus if there are many. Beyond a thousand, the rest can only be typed."""
    if keeps_buttons or len(buttons) <= _MOST_BUTTONS:
        elements: list[Json] = [
            {"type": "button", "text": _label(button.label), "value": button.value} for button in buttons
        ]
    else:
        groups = [buttons[at : at + _MOST_OPTIONS] for at in range(0, len(buttons), _MOST_OPTIONS)][:_MOST_MENUS]
        elements = [
            {
                "type": "static_select",
                "placeholder": _label(f"{shorten(group[0].label, 30)} … {shorten(group[-1].label, 30)}"),
                "options": [{"text": _label(button.label), "value": button.value} for button in group],
            }
            for group in groups
        ]
    elements = [element | {"action_id": f"choice-{at}"} for at, element in enumerate(elements)]
    return [
        {"type": "actions", "elements": elements[at : at + _MOST_BUTTONS]}
        for at in range(0, len(elements), _MOST_BUTTONS)
    ][:_MOST_BLOCKS_OF_BUTTONS]


def _addressed(post: Post) -> Json:
    return _LITERAL | ({"thread_ts": post.thread} if post.thread else {})


def chat_messages(post: Post) -> list[tuple[Post, Json]]:
    """The messages of a post of no series: each one's part of the post, and its arguments."""
    messages = []
    every = pages(joined([post.text, post.prompt])) or ([_CHOICES] if post.buttons else [])
    for page in every:
        message: Json = {"text": plain(page), **_addressed(post)}
        buttons = controls(post.buttons, post.keeps_buttons) if post.buttons and page is every[-1] else []
        if buttons or any(run.style != Style.PLAIN for run in page):
            message["blocks"] = [rich_text(page), *buttons]
        messages.append((Post(post.to, page, post.thread, post.buttons if buttons else []), message))
    return messages


def one_message(post: Post, picture: str) -> Json:
    """The arguments that show a whole post. *picture* is its attachment's file id: with none, that is shown as text."""
    file = post.attachment
    words = joined([post.text, post.prompt])
    if file:
        blocks = [
            *_text_blocks(post.text[: post.attached_at]),
            *_picture_blocks(file, picture),
            *_text_blocks(joined([post.text[post.attached_at :], post.prompt])),
        ]
    else:
        blocks = _text_blocks(words)
    return {
        "text": plain(words).strip() or plain([Run(_alt_text(file))] if file else _CHOICES),
        "blocks": [*(blocks or _text_blocks(_CHOICES)), *controls(post.buttons, post.keeps_buttons)],
        **_addressed(post),
    }


def plain_messages(post: Post) -> list[Json]:
    """A post with no blocks at all. Its picture is text, and its choices can only be typed."""
    board = block(shorten(post.attachment.as_text, _LONGEST_BOARD)) if post.attachment else []
    labels = shorten(", ".join(button.label for button in post.buttons), _MOST_CHARACTERS // 2)
    text = joined([post.text, board, post.prompt, [*_CHOICES, Run(f" {labels}")] if labels else []])
    # Markup is turned off, for the sake of players' words, so any that was written would show.
    unstyled = [run if run.id else Run(run.text) for run in text]
    return [{"text": plain(page), **_addressed(post)} for page in pages(unstyled) or [_CHOICES]]


def _text_blocks(text: Text) -> list[Json]:
    return [rich_text(page) for page in pages(list(dropwhile(NEW_LINE.__eq__, text)))]


def _picture_blocks(file: Attachment, picture: str) -> list[Json]:
    if picture:
        return [{"type": "image", "slack_file": {"id": picture}, "alt_text": _alt_text(file)}]
    return _text_blocks(block(shorten(file.as_text, _LONGEST_BOARD)))


def _alt_text(file: Attachment) -> str:
    return shorten(file.title or file.name, _LONGEST_ALT_TEXT)


def home_view(post: Post) -> Json:
    """The view for `views.publish`."""
    return {"type": "home", "blocks": [rich_text(page) for page in pages(post.text)[:100]]}
