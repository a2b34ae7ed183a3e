"""The open game's files: saving them, adding to them, and noticing another editor's changes."""

import asyncio
import logging
from contextlib import suppress
from importlib.resources import files
from typing import NamedTuple

from adventure.bot.chat.posts import Post
from adventure.bot.settings import data_folder
from adventure.bot.web.editing.folder import Folder
from adventure.bot.web.editing.merging import CONFLICT, merge
from adventure.bot.web.game_folder import GameFolder
from adventure.bot.web.history import Json
from adventure.bot.web.workshop import BUILD, Workshop
from adventure.engines.registry import engines
from adventure.engines.toolkit.errors import GameError
from adventure.engines.toolkit.files import extension, in_name_order
from adventure.worlds.backends import extensions, is_game_file

log = logging.getLogger(__name__)

TEMPLATES = {
    "gnomish": ".gn",
    "gambit": ".gambit",
    "tgdl": ".tgdl",
    "wickit": ".wckt",
    "gdl": ".gdl",
    "chespel": ".chp",
}
_SECONDS_BETWEEN_LOOKS = 0.4


class Edit(NamedTuple):
    name: str
    # The file's text when the author began to change it.
    base: str
    text: str


def template(language: str) -> str:
    """A small game that works."""
    return (files(__package__) / "templates" / f"game{TEMPLATES[language]}").read_text(encoding="utf-8")


class OpenFiles:
    def __init__(self, workshop: Workshop) -> None:
        self._workshop = workshop
        self._one_change = asyncio.Lock()
        # A game that is one file also has those that it has imported, or that were added to be imported.
        self._beside_main: dict[GameFolder, frozenset[str]] = {}
        self._loaded = self._stamps()

    @property
    def _folder(self) -> Folder:
        return Folder(self._workshop.game.folder, self._workshop.limits)

    def _names(self) -> list[str]:
        game = self._workshop.game
        if game.main:
            return [game.main, *sorted(self._beside_main.get(game, frozenset()) - {game.main}, key=in_name_order)]
        return self._game_files()

    def _game_files(self) -> list[str]:
        root = self._workshop.game.folder
        names = (file.relative_to(root).as_posix() for file in root.rglob("*") if is_game_file(file.name))
        return sorted((name for name in names if "/." not in f"/{name}"), key=in_name_order)

    def _keep_open(self, names: set[str]) -> None:
        game = self._workshop.game
        self._beside_main[game] = self._beside_main.get(game, frozenset()) | names

    def _stamps(self) -> dict[str, tuple[int, int, int]]:
        game, stamps = self._workshop.game, {}
        if game.main and game not in self._beside_main:
            self._keep_open(set(self._on_disk()))
        for name in self._names():
            with suppress(OSError):
                status = (game.folder / name).lstat()
                stamps[name] = (status.st_mtime_ns, status.st_size, status.st_ino)
        return stamps

    def _on_disk(self) -> dict[str, str]:
        try:
            return {source.name: source.text for source in self._workshop.game.sources(self._workshop.limits)}
        except GameError:
            return {}

    def listing(self) -> Json:
        """The files with their texts, and why any could not be opened."""
        opened, refusals = [], []
        for name in self._names():
            try:
                if (text := self._folder.read(name)) is not None:
                    opened.append({"name": name, "text": text, "language": extensions().get(extension(name), "")})
            except GameError as error:
                refusals.append(error.message)
        return {"folder": str(self._workshop.game.folder), "files": opened, "refusals": refusals}

    def with_edits(self, edited: dict[str, str]) -> dict[str, str]:
        """The whole game as it would be if these were saved, in the order of its running."""
        texts, main = self._on_disk() | edited, self._workshop.game.main
        return {name: texts[name] for name in sorted(texts, key=lambda name: (name != main, in_name_order(name)))}

    async def save(self, edits: list[Edit], afresh: bool) -> Json:
        """Write the files and load the game. Where another editor changed the same lines, nothing is written."""
        async with self._one_change:
            texts = await asyncio.to_thread(self._write, edits)
            before = self._workshop.world
            answer = None if texts is None else await self._load(afresh)
            # The same source again is taken too, though it changes nothing.
            is_taken = any(run["text"].startswith("Replaced") for post in answer or () for run in post["runs"][:1])
            return {"saved": texts, "answer": answer, "isInUse": is_taken or self._workshop.world != before}

    def _write(self, edits: list[Edit]) -> dict[str, str] | None:
        texts, folder = {}, self._folder
        for name, base, text in edits:
            on_disk = folder.read(name)
            texts[name] = merge(base, text, base if on_disk is None else on_disk)
        if any(map(CONFLICT.search, texts.values())):
            return None
        for name, text in texts.items():
            folder.write(name, text)
        return texts

    async def _load(self, afresh: bool = False) -> list[Json]:
        if self._workshop.game.main:
            self._keep_open(set(await asyncio.to_thread(self._on_disk)))
        self._loaded = await asyncio.to_thread(self._stamps)
        self._workshop.broadcast({"type": "files"})
        return _runs(await self._workshop.load(afresh))

    async def add(self, name: str) -> str:
        """Make an empty file in the game's language. Returns what the author needs to know of it."""
        async with self._one_change:
            note = await asyncio.to_thread(self._add, name)
            self._loaded = await asyncio.to_thread(self._stamps)
        self._workshop.broadcast({"type": "files"})
        return note

    def _add(self, name: str) -> str:
        game, folder, language = self._workshop.game, self._folder, extensions()
        if folder.path_of(name).exists():
            raise GameError(f"there is already a file called {name}.")
        used = next(filter(None, (language.get(extension(other)) for other in self._names())), None)
        if used and language.get(extension(name), used) != used:
            raise GameError(f"this game is in {used}, so the name must end in {TEMPLATES.get(used, 'the same way')}.")
        has_imports = used in engines() and engines()[used].imports
        becomes_folder = game.main and not has_imports
        if becomes_folder and self._game_files() != [game.main]:
            hint = "Move it to a folder of its own, and open that folder."
            raise GameError(f"{game.main} shares its folder with other games, so it can have only one file.", hint=hint)
        folder.write(name, "")
        self._keep_open({name})
        if becomes_folder:
            self._workshop.game = GameFolder(game.folder)
            return f"Added {name}. The game is now the whole folder, so next time open {game.folder}."
        return f"Added {name}. Import it to use it." if has_imports else f"Added {name}."

    async def new_game(self, name: str, language: str) -> None:
        """Begin a game from a template: in the open folder if that has no game, or else in a new one."""
        if language not in TEMPLATES or "/" in name:
            raise GameError("a new game needs one of the six languages, and a name with no `/`.")
        async with self._one_change:
            game, file = self._workshop.game, name + TEMPLATES[language]
            Folder(data_folder() / "workshop", self._workshop.limits).path_of(f"{name}/{file}")
            if await asyncio.to_thread(self._names):
                game = GameFolder((data_folder() / "workshop").resolve() / name)
                if any(game.folder.glob("*")):
                    raise GameError(f"there is already a game in {game.folder}.", hint="Choose another name.")
            await asyncio.to_thread(Folder(game.folder, self._workshop.limits).write, file, template(language))
            await self._workshop.open(game)
            self._loaded = await asyncio.to_thread(self._stamps)

    async def watch(self) -> None:
        """Load what another editor saves. It must have held still for one look, or half a file might be loaded."""
        seen = self._loaded
        while True:
            await asyncio.sleep(_SECONDS_BETWEEN_LOOKS)
            try:
                async with self._one_change:
                    before, seen = seen, await asyncio.to_thread(self._stamps)
                    if seen == before != self._loaded:
                        self._workshop.broadcast({"type": "reloaded", "answer": await self._load()})
            except OSError as error:
                log.warning("cannot look at the game's folder: %s", error.strerror)


def _runs(posts: list[Post]) -> list[Json]:
    """What the bot answered in the command channel."""
    answers = [post for post in posts if post.to == BUILD]
    return [{"runs": [{"text": run.text, "style": run.style} for run in post.text]} for post in answers]
