"""What someone typed, recovered from what Slack delivers.

`blocks` is the faithful form. `text` is used when there is none: it is escaped, and has links even in code.
"""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from adventure.bot.chat.messages import Typed

Element = Mapping[str, Any]

_TOKEN = re.compile(r"<([^<>\n]*)>")
_MENTION = re.compile(r"<@([^<>|\s]+)>")
_EVAL = re.compile(r"(?i)\b(?:eval|replace(?: script)?(?: #?\d+)?(?: with)?)\s+$")
_ENTITY = re.compile("&(lt|gt|amp);")


def typed_in(event: Element) -> Typed:
    """The talk, the mentions and the code of a message event."""
    typed = Typed()
    parts = [
        part
        for block in event.get("blocks") or ()
        if block.get("type") == "rich_text"
        for part in block.get("elements", ())
    ]
    if not parts:
        typed.add_text(unescaped(event.get("text") or ""))
    for part in parts:
        text = _words(part.get("elements", ()))
        if part.get("type") == "rich_text_preformatted":
            typed.add_code(text)
        elif part.get("type") == "rich_text_quote":
            typed.add_text(_quoted(text))
        elif part.get("type") == "rich_text_list" and part.get("border"):
            # A list inside a quote, as `> 1. e4` may become.
            typed.add_text("".join(_quoted(_words(item.get("elements", ()))) for item in part.get("elements", ())))
        elif part.get("type") == "rich_text_section":
            typed.add_text(text)
        if not typed.talk.endswith("\n"):
            typed.talk += "\n"
    runs = [run for part in parts for run in part.get("elements", ()) if str(run.get("text", "?")).strip()]
    typed.is_inline_code = bool(runs) and not typed.code and all(map(_is_styled_as_code, runs))
    typed.mark_mentions(_MENTION, lambda mention: mention[1])
    return typed


def _quoted(text: str) -> str:
    return "".join(f"> {line}\n" for line in text.split("\n"))


def _is_styled_as_code(run: Element) -> bool:
    style = run.get("style")
    return isinstance(style, Mapping) and bool(style.get("code"))


def unescaped(text: str) -> str:
    """Resolve Slack's `<…>` tokens, and decode its three entities once."""

    def resolve(token: re.Match[str]) -> str:
        target, _, label = token[1].partition("|")
        if target.startswith("@"):
            return f"<{target}>"
        if target.startswith("#"):
            return f"#{label or target[1:]}"
        if target.startswith("!"):
            return label or f"@{target[1:]}"
        return _link(target, label, text[: token.start()])

    text = _ENTITY.sub(lambda entity: {"lt": "<", "gt": ">", "amp": "&"}[entity[1]], _TOKEN.sub(resolve, text))
    # The old form of a quote takes in all the lines that follow.
    return re.sub(
        r"(?ms)^>>>(.*)", lambda quote: quote[0] if "```" in text else "> " + quote[1].replace("\n", "\n> "), text
    )


def _link(url: str, label: str, before: str) -> str:
    """Slack makes links of what only looks like one, so the label is what was typed. But a gist's needs its address."""
    if _EVAL.search(before[-40:]) and url.startswith("http"):
        return url
    return label or re.sub("^(mailto|tel):", "", url)


def _words(elements: Iterable[Element]) -> str:
    text = ""
    for element in elements:
        match element.get("type"):
            case "link":
                text += _link(element.get("url", ""), element.get("text", ""), text)
            case "user":
                text += f"<@{element.get('user_id')}>"
            case "channel":
                text += f"#{element.get('channel_id')}"
            case "broadcast":
                text += f"@{element.get('range')}"
            case "emoji":
                codes = element.get("unicode")
                text += (
                    "".join(chr(int(code, 16)) for code in codes.split("-")) if codes else f":{element.get('name')}:"
                )
            case _:
                text += str(element.get("text", ""))
    return text
