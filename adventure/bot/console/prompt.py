"""The console at a terminal: history, completion, and code of several lines."""

import asyncio
import re
from collections.abc import Iterator

from prompt_toolkit import PromptSession
from prompt_toolkit.application import get_app, run_in_terminal
from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document
from prompt_toolkit.filters import Condition
from prompt_toolkit.history import FileHistory

from adventure.bot.chat.command_syntax import FORMS
from adventure.bot.chat.posts import DIRECT
from adventure.bot.console.session import SECONDS_BETWEEN_TICKS, Console, is_inside_fence
from adventure.bot.settings import data_folder
from adventure.worlds.adventures.api.library import ADVENTURE_LIBRARY
from adventure.worlds.library import FIRST_GAME, bundled_games

_MOVES = ("look", "examine", "take", "drop", "inventory", "exits", "again", "help")
_FIRST_CHANNEL = "lobby"


class _Completions(Completer):
    def __init__(self, console: Console) -> None:
        self.catalogue = console.catalogue

    def get_completions(self, document: Document, complete_event: CompleteEvent) -> Iterator[Completion]:
        typed = document.text_before_cursor
        if is_inside_fence(typed):
            typed = re.split(r"\W", typed)[-1]
            known = [name for name in ADVENTURE_LIBRARY.methods if name.isidentifier()]
        else:
            known = self._lines(typed)
        yield from (Completion(word, -len(typed)) for word in known if word.casefold().startswith(typed.casefold()))

    def _lines(self, typed: str) -> list[str]:
        if typed.startswith("/channel "):
            return [f"/channel {channel.id}" for channel in self.catalogue.channels_in_use()]
        if typed.startswith("adventure start "):
            names = [game.name for game in bundled_games()] + [world.name for world in self.catalogue.published()]
            return [f"adventure start {name}" for name in names]
        commands = [f"adventure {words}" for form in FORMS for words in form.words if words]
        naming = [f"adventure {words} " for form in FORMS for words in form.words if "<world>" in form.rest]
        if start := next((start for start in naming if typed.startswith(start)), None):
            return [start + world.name for world in self.catalogue.all_worlds()]
        return [*commands, *(f"> {move}" for move in _MOVES), "/channel", "/thread", "/as", "/help", "/quit"]


def run_at_terminal(console: Console) -> None:
    """Start the tutorial for a newcomer, and prompt until they leave."""
    console.channel, console.is_at_terminal = _FIRST_CHANNEL, True
    console.screen.print(
        "Adventure. Type [cyan]help[/] to play, [cyan]adventure help[/] to build, [cyan]/help[/] for this console.\n"
        "[cyan]adventure library[/] lists other games, and [cyan]adventure start NAME[/] takes you to one.\n"
    )
    here = console.catalogue.channel(_FIRST_CHANNEL)
    if not here:
        console.type(f"adventure start {FIRST_GAME}")
    elif here.plays or here.edits:
        console.type("adventure status")
    if here and here.plays:
        console.screen.print("Type [cyan]look[/] to see where things stand.")
    # A bot may have been thinking when the console was closed.
    console.tick()
    asyncio.run(_converse(console))


async def _converse(console: Console) -> None:
    session: PromptSession[str] = PromptSession(
        history=FileHistory(data_folder() / "history"),
        completer=_Completions(console),
        complete_while_typing=False,
        multiline=Condition(lambda: is_inside_fence(get_app().current_buffer.text)),
        prompt_continuation=lambda width, *_: "… ".rjust(width),
    )
    clock = asyncio.create_task(_keep_time(console))
    while not console.has_quit:
        place = re.sub(f"^#{DIRECT}[^/]*", "direct", f"#{console.channel}")
        try:
            text = await session.prompt_async([("ansiblue", place), ("ansimagenta", f" {console.person}"), ("", ": ")])
            # Lines that were pasted together are taken as they would be from a pipe.
            console.run_piped(text.splitlines(keepends=True))
        except KeyboardInterrupt:
            continue
        except EOFError:
            break
    clock.cancel()


async def _keep_time(console: Console) -> None:
    while True:
        await asyncio.sleep(SECONDS_BETWEEN_TICKS)
        if console.has_work():
            await run_in_terminal(console.tick)
