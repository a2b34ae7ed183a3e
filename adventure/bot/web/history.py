"""The chat's messages as they now stand, which Slack would otherwise keep."""

import re
import time
from collections import defaultdict, deque
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field, replace
from itertools import count
from typing import Any

from adventure.bot.chat.plain_text import MENTION
from adventure.bot.chat.posts import Attachment, Post, Run, Style, Text
from adventure.worlds.storage.catalogue import channel_and_thread, place_id

Json = dict[str, Any]

MOST_IN_A_PLACE = 500
_CODE = re.compile(r"```\n?(?P<block>.*?)\n?```(?!`)|`(?P<inline>[^`\n]+)`", re.DOTALL)


@dataclass
class Entry:
    id: str
    # Empty for the bot.
    person: str
    post: Post
    # The names of the game's files that were sent with it.
    files: Sequence[str] = ()
    time: float = field(default_factory=time.time)
    # When it was last added to.
    changed: float = 0
    # Goes up when its picture changes, so that the picture's address does.
    edition: int = 0

    def to_json(self) -> Json:
        """As the page's `Entry`."""
        post, file = self.post, self.post.attachment
        return {
            "id": self.id,
            "person": self.person,
            "time": self.time,
            "changed": self.changed or self.time,
            "channel": post.to,
            "thread": post.thread,
            "onlyFor": post.only_for,
            "text": [asdict(run) for run in post.text],
            "prompt": [asdict(run) for run in post.prompt],
            "buttons": [asdict(button) for button in post.buttons],
            "keepsButtons": post.keeps_buttons,
            "files": list(self.files),
            "attachedAt": post.attached_at,
            "attachment": file
            and {
                "name": file.name,
                "title": file.title,
                "size": len(file.data),
                "isPicture": file.is_picture,
                "asText": file.as_text if file.is_picture else "",
                "address": f"/api/chat/attachments/{self.id}?edition={self.edition}",
            },
        }


class History:
    def __init__(self, broadcast: Callable[[Json], None]) -> None:
        self._broadcast = broadcast
        self._ids = count(1)
        self.entries: dict[str, Entry] = {}
        self._by_place: dict[str, deque[str]] = defaultdict(deque)
        # By place and series.
        self._last: dict[tuple[str, str], str] = {}

    def add_typed(self, person: str, place: str, text: str, files: Sequence[str] = ()) -> Entry:
        """Show what someone has typed."""
        channel, thread = channel_and_thread(place)
        return self._add(person, Post(channel, _styled(text), thread), files)

    def add_post(self, post: Post) -> None:
        """Show one of the bot's posts, or change the message that it continues."""
        if not post.series:
            if not post.is_empty:
                self._add("", post)
            return
        if post.attachment and not post.attachment.is_picture:
            # The series' next picture would take the file's place.
            self._add("", Post(post.to, [], post.thread, attachment=post.attachment))
            post = replace(post, attachment=None)
        series = post.place, post.series or ""
        last = self.entries.get(self._last.get(series, ""))
        if last and post.continues:
            last.edition += bool(post.attachment)
            last.changed = last.changed if post.is_empty else time.time()
            self._change(last, last.post.changed_by(post))
            return
        if last:
            self._change(last, last.post.without_controls())
        self._last[series] = "" if post.is_empty else self._add("", post).id

    def attachment(self, entry_id: str) -> Attachment | None:
        """The file or picture of a message, if it has one."""
        entry = self.entries.get(entry_id)
        return entry.post.attachment if entry else None

    def _add(self, person: str, post: Post, files: Sequence[str] = ()) -> Entry:
        entry = Entry(str(next(self._ids)), person, post, files)
        self.entries[entry.id] = entry
        ids = self._by_place[post.place]
        ids.append(entry.id)
        self._broadcast({"type": "message", "entry": entry.to_json()})
        if len(ids) > MOST_IN_A_PLACE:
            # A thread is reached through its first message, so that one goes last.
            oldest = min(list(ids)[:-1], key=lambda each: place_id(post.place, each) in self._by_place)
            ids.remove(oldest)
            del self.entries[oldest]
            self._broadcast({"type": "forgotten", "id": oldest})
        return entry

    def _change(self, entry: Entry, post: Post) -> None:
        if post != entry.post:
            entry.post = post
            self._broadcast({"type": "message", "entry": entry.to_json()})


def _styled(typed: str) -> Text:
    """With its code and its mentions set apart."""
    text: Text = []
    at = 0
    for code in _CODE.finditer(typed):
        text += _with_mentions(typed[at : code.start()])
        text.append(Run(code["inline"], Style.CODE) if code["inline"] else Run(code["block"], Style.BLOCK))
        at = code.end()
    return [run for run in (*text, *_with_mentions(typed[at:])) if run.text]


def _with_mentions(talk: str) -> Text:
    text: Text = []
    at = 0
    for mention in MENTION.finditer(talk):
        name = mention[1] or mention[2].lower()
        text += [Run(talk[at : mention.start()]), Run(name, Style.PERSON, name)]
        at = mention.end()
    return [*text, Run(talk[at:])]
