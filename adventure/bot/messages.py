"""What comes in, from Slack or the console alike."""

import json
import re
from dataclasses import asdict, dataclass, field, replace
from enum import StrEnum, auto

from adventure.engines.toolkit.files import extension
from adventure.engines.toolkit.source import Source, tidy
from adventure.worlds.backends import engine_names, extensions, is_game_file
from adventure.worlds.speech import Player

MENTION = re.compile(r"<@([^<>|\s]+)>")
_OUR_NAME = r"adventure(?:[:,]|\s|$)"
_QUOTE = re.compile(r"[ \t]*>+[ \t]*")


class Kind(StrEnum):
    COMMAND = auto()
    CODE = auto()
    MOVES = auto()
    CLICK = auto()
    UNCLOSED_FENCE = auto()
    EDITED_CODE = auto()
    JOINED = auto()
    HOME = auto()
    # Not from a person: a world's time has come, or its bot has thought.
    DUE = auto()
    THOUGHT = auto()


@dataclass(frozen=True)
class Message:
    kind: Kind
    channel: str
    person: Player
    text: str = ""
    channel_name: str = ""
    private: bool = True
    direct: bool = False
    thread: str | None = None
    sources: list[Source] = field(default_factory=list)
    mentioned: list[Player] = field(default_factory=list)
    # The keys of the worlds that it is for, where its channel does not say: a direct message's, or a timer's.
    worlds: list[str] = field(default_factory=list)
    # Attached files that are still to be fetched, each with its id, name and address.
    files: list[dict[str, str]] = field(default_factory=list)
    # Names, files and gists have been fetched, or `problem` says why they could not be.
    ready: bool = False
    problem: str = ""

    @staticmethod
    def due(world_key: str) -> "Message":
        return Message(Kind.DUE, f"world:{world_key}", Player("", ""), worlds=[world_key], ready=True)

    @staticmethod
    def thought(world_key: str, thought: str) -> "Message":
        return replace(Message.due(world_key), kind=Kind.THOUGHT, text=thought)

    @property
    def weight(self) -> int:
        """How many commands it counts as."""
        return self.text.count("\n") + 1 if self.kind == Kind.MOVES else int(bool(self.person.id))

    def to_json(self) -> str:
        return json.dumps(asdict(self))

    @staticmethod
    def from_json(written: str) -> "Message":
        fields = json.loads(written)
        fields["kind"], fields["person"] = Kind(fields["kind"]), Player(**fields["person"])
        fields["sources"] = [Source(**source) for source in fields["sources"]]
        fields["mentioned"] = [Player(**person) for person in fields["mentioned"]]
        return Message(**fields)


@dataclass
class Typed:
    """A message's text, with its code blocks taken out."""

    talk: str = ""
    code: list[str] = field(default_factory=list)
    unclosed: bool = False

    def add_text(self, text: str) -> None:
        parts = re.split("```(?!`)", tidy(text))
        self.unclosed |= len(parts) % 2 == 0
        self.talk += "\n".join(parts[::2])
        for code in parts[1::2]:
            self.add_code(code)

    def add_code(self, code: str) -> None:
        first, _, rest = tidy(code).partition("\n")
        tags = {*engine_names(), *(known[1:] for known in extensions())}
        self.code.append(rest if rest.strip() and first.strip().lower() in ("", *tags) else tidy(code))


def is_code_file(name: str) -> bool:
    return is_game_file(name) or extension(name) in ("", ".txt")


def messages_in(typed: Typed, envelope: Message, bot: str) -> list[Message]:
    """Pick out, by shape alone, the parts of what someone typed that are for the bot. Other talk gives none."""
    lines = typed.talk.strip().split("\n")
    called = rf"(?:<@{re.escape(bot)}>|@?hubot(?=[:,]?\s+adventure\b))[:,]?\s*"
    address = rf"(?i){called}(?:{_OUR_NAME})?|/?{_OUR_NAME}"
    addressed = re.match(address, lines[0])
    if addressed:
        lines[0] = lines[0][addressed.end() :].strip()
    moves = [move for line in lines if (quote := _QUOTE.match(line)) and (move := line[quote.end() :].strip())]
    has_code = bool(typed.code or envelope.files)
    found = []
    command = "" if _QUOTE.match(lines[0]) else " ".join(lines[0].split())
    # In a direct message everything is for the bot. `eval` before a code block only announces it.
    if (addressed or envelope.direct) and (command.lower() not in ("", "eval") if has_code or moves else True):
        mentioned = [Player(person, person) for person in dict.fromkeys(MENTION.findall(command))]
        found.append(replace(envelope, kind=Kind.COMMAND, text=command, mentioned=mentioned[:20], files=[]))
    if typed.unclosed:
        found.append(replace(envelope, kind=Kind.UNCLOSED_FENCE, files=[]))
    elif has_code:
        names = ["message"] if len(typed.code) == 1 else [f"block {count + 1}" for count in range(len(typed.code))]
        found.append(replace(envelope, kind=Kind.CODE, sources=list(map(Source, names, typed.code))))
    if moves:
        found.append(replace(envelope, kind=Kind.MOVES, text=MENTION.sub(r"@\1", "\n".join(moves)), files=[]))
    return found
