"""What comes in, from Slack or the console alike."""

import json
import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from enum import StrEnum, auto

from adventure.bot.grammar import read_command
from adventure.engines.toolkit.files import extension
from adventure.engines.toolkit.source import Source, tidy
from adventure.worlds.backends import engine_names, extensions, is_game_file
from adventure.worlds.speech import Player

MENTION = re.compile(r"<@([^<>|\s]+)>")
_OUR_NAME = r"adventure(?:[:,]|\s|$)"
_CODE_WAS_HERE = "\0"
_MOST_COMMANDS = 10
# A whole move in bold, italics or code, as it arrives when Slack sends no blocks.
_STYLED = re.compile(r"^([*_`])([^*_`]+)\1$")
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
        return json.dumps(self, default=lambda part: {name: getattr(part, name) for name in part.__dataclass_fields__})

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
        for position, part in enumerate(parts):
            if position % 2:
                self.add_code(part)
            else:
                self.talk += part.replace(_CODE_WAS_HERE, "")

    def add_code(self, code: str) -> None:
        self.talk += f"\n{_CODE_WAS_HERE}\n"
        first, _, rest = tidy(code).partition("\n")
        tags = {*engine_names(), *(known[1:] for known in extensions())}
        self.code.append(rest if rest.strip() and first.strip().lower() in ("", *tags) else tidy(code))


def code_among(names: Collection[str]) -> list[str]:
    """There may be notes beside a game's files. Only if none has a language's extension are plain ones taken."""
    return [name for name in names if is_game_file(name)] or [name for name in names if is_code_file(name)]


def is_code_file(name: str) -> bool:
    return is_game_file(name) or extension(name) in ("", ".txt")


def messages_in(typed: Typed, envelope: Message, bot: str) -> list[Message]:
    """Pick out, by shape alone and in order, the parts of what someone typed that are for the bot."""
    called = rf"(?:<@{re.escape(bot)}>|@?hubot(?=[:,]?\s+adventure\b))[:,]?\s*"
    address = re.compile(rf"(?i)\s*(?:{called}(?:{_OUR_NAME})?|/?{_OUR_NAME})")
    lines = [*typed.talk.strip().split("\n"), *[_CODE_WAS_HERE] * bool(envelope.files)]
    has_more = any(line == _CODE_WAS_HERE or _QUOTE.match(address.sub("", line, 1)) for line in lines)
    plain, code_is_due = replace(envelope, files=[]), True
    found: list[Message] = []
    for number, line in enumerate(lines):
        addressed = address.match(line)
        line = line[addressed.end() :] if addressed else line
        commands = [one.text for one in found if one.kind == Kind.COMMAND]
        if line == _CODE_WAS_HERE:
            # All of a message's code runs together, where the first of it stands.
            found += [_code_in(typed, envelope, commands[-1] if commands else "")] * code_is_due
            code_is_due = False
        elif quote := _QUOTE.match(line):
            if move := MENTION.sub(r"@\1", _STYLED.sub(r"\2", line[quote.end() :].strip())):
                earlier = [found.pop().text] if found and found[-1].kind == Kind.MOVES else []
                found.append(replace(plain, kind=Kind.MOVES, text="\n".join([*earlier, move])))
        # In a direct message no name is needed. Further down a message, "adventure" may only be starting a sentence.
        elif (envelope.direct or addressed) if number == 0 else (addressed and read_command(line.strip())):
            command = " ".join(line.replace(f"<@{bot}>", "bot").split())
            # `eval`, or the bot's name, before a code block only announces it.
            if not (has_more and command.lower() in ("", "eval")) and len(commands) < _MOST_COMMANDS:
                mentioned = [Player(person, person) for person in dict.fromkeys(MENTION.findall(command))]
                found.append(replace(plain, kind=Kind.COMMAND, text=command, mentioned=mentioned[:20]))
    return found


def _code_in(typed: Typed, envelope: Message, command_before: str) -> Message:
    if typed.unclosed:
        return replace(envelope, kind=Kind.UNCLOSED_FENCE, files=[])
    names = ["message"] if len(typed.code) == 1 else [f"block {count + 1}" for count in range(len(typed.code))]
    return replace(envelope, kind=Kind.CODE, text=command_before, sources=list(map(Source, names, typed.code)))
