"""What goes out, to any front end. Text is never markup: a style is always said apart from it."""

import base64
import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import StrEnum, auto

from adventure.worlds.speech import Player
from adventure.worlds.storage.catalogue import Channel, place_id


class Style(StrEnum):
    PLAIN = auto()
    BOLD = auto()
    CODE = auto()
    # Lines of fixed-width text, set apart.
    BLOCK = auto()
    PERSON = auto()
    CHANNEL = auto()


@dataclass(frozen=True)
class Run:
    text: str
    style: Style = Style.PLAIN
    # Of the person or channel.
    id: str = ""


Text = list[Run]
NEW_LINE = Run("\n")
_TEMPLATE = re.compile(r"`(?P<code>[^`]+)`|\*(?P<bold>[^*]+)\*|\{(?P<value>\w+)\}|[^`*{]+|.")


def note(template: str, **values: object) -> Text:
    """The bot's own words, with `code` and *bold*. The values go in as they are, whatever they hold."""
    text: Text = []
    for part in _TEMPLATE.finditer(template):
        value = values[part["value"]] if part["value"] else part[0]
        if styled := part["code"] or part["bold"]:
            text.append(Run(styled.format(**values), Style.CODE if part["code"] else Style.BOLD))
        elif isinstance(value, list):
            text += value
        elif isinstance(value, Player):
            text.append(Run(value.name, Style.PERSON, value.id))
        elif isinstance(value, Channel):
            text += [Run("a thread in ")] if value.thread else []
            text.append(Run("a private channel") if value.private else Run(value.name, Style.CHANNEL, value.parent))
        else:
            text.append(Run(str(value)))
    return text


def block(text: object) -> Text:
    """Fixed-width text, set apart."""
    return [Run(str(text), Style.BLOCK)]


def joined(parts: Iterable[Text], separator: Run = NEW_LINE) -> Text:
    """The parts that are not empty, with the separator between them."""
    return [run for part in parts if part for run in (separator, *part)][1:]


@dataclass(frozen=True)
class Button:
    label: str
    # Comes back as the text of a click. At most 150 characters.
    value: str


@dataclass(frozen=True)
class Attachment:
    name: str
    data: bytes
    # What to show where the file cannot be.
    as_text: str
    is_picture: bool = False
    title: str = ""


# Where a post goes, if not to a channel: these come before a person's id.
DIRECT, HOME = "@", "home:"


@dataclass
class Post:
    to: str
    text: Text
    thread: str | None = None
    buttons: list[Button] = field(default_factory=list)
    attachment: Attachment | None = None
    # How many runs of the text came before the attachment. Slack can only put it last, but a terminal can do better.
    attached_at: int = 0
    world: str | None = None
    # Who is told if it cannot be posted, and whether they are given what it said.
    asker: str | None = None
    forward: bool = False
    # The one person who sees it, though it is in a channel.
    only_for: str | None = None
    # Of the posts of one series in one place, only the last keeps its prompt and its buttons.
    series: str | None = None
    # What is being waited for. It comes after the text and the picture.
    prompt: Text = field(default_factory=list)
    # It is no message of its own, but goes on the end of its series' last one.
    continues: bool = False
    # However many buttons there are, they are not folded into menus.
    keeps_buttons: bool = False

    @property
    def place(self) -> str:
        return place_id(self.to, self.thread)

    @property
    def is_empty(self) -> bool:
        return not (self.attachment or self.buttons or any(run.text.strip() for run in (*self.text, *self.prompt)))

    def without_controls(self) -> "Post":
        """As it is shown once its series has gone on. The prompt stays if there is nothing else."""
        bare = replace(self, prompt=[], buttons=[])
        return replace(self, buttons=[]) if bare.is_empty else bare

    def changed_by(self, later: "Post") -> "Post":
        """As it is shown after a post that `continues` it. An empty one only takes its controls away."""
        return self.without_controls() if later.is_empty else self.continued_by(later)

    def continued_by(self, later: "Post") -> "Post":
        """Both as one message: all their text, with the later one's prompt and buttons, and the latest picture."""
        both = replace(self, text=joined([self.text, later.text]), prompt=later.prompt, buttons=later.buttons)
        both.keeps_buttons = later.keeps_buttons
        if later.attachment:
            both.attachment = later.attachment
            both.attached_at = len(joined([self.text, later.text[: later.attached_at]]))
        return both

    def to_json(self) -> str:
        """As the outbox stores it. A new field needs a default, and any other change to them a migration."""
        return json.dumps(
            self, default=lambda part: base64.b64encode(part).decode() if isinstance(part, bytes) else vars(part)
        )

    @staticmethod
    def from_json(written: str) -> "Post":
        """The reverse of `to_json`."""
        fields = json.loads(written)
        for name in ("text", "prompt"):
            fields[name] = [Run(run["text"], Style(run["style"]), run["id"]) for run in fields.get(name, ())]
        fields["buttons"] = [Button(**button) for button in fields["buttons"]]
        if file := fields["attachment"]:
            fields["attachment"] = Attachment(**file | {"data": base64.b64decode(file["data"])})
        return Post(**fields)
