"""The inspector's requests."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from aiohttp import web

from adventure.bot.web.inspecting import going_back, recording, rooms
from adventure.bot.web.inspecting.moves import MoveList
from adventure.bot.web.requests import field
from adventure.bot.web.workshop import AUTHOR, BUILD, WORKSHOP, Workshop
from adventure.engines.toolkit.errors import GameError
from adventure.worlds.adventures.game import Adventure
from adventure.worlds.backends import GNOMISH
from adventure.worlds.matches.stored_match import StoredMatch
from adventure.worlds.storage.catalogue import WorldRecord
from adventure.worlds.storage.database_rows import DatabaseRows
from adventure.worlds.storage.row_store import RowStore

_TRIES = 5

Answer = TypeVar("Answer")
Game = Adventure | StoredMatch | None


class Inspector:
    """It reads the game's world on the workshop's thread for that. Only a message changes it."""

    def __init__(self, workshop: Workshop) -> None:
        self.workshop = workshop
        self.moves = MoveList()

    async def read(self, function: Callable[[Game], Answer]) -> Answer:
        """Call it with the game as it is stored. Raises GameError."""
        return await self.workshop.run(partial(self._read, function))

    def _read(self, function: Callable[[Game], Answer]) -> Answer:
        """Rows are read as they are needed, so if a move lands meanwhile, neither an answer nor an error counts."""
        for _ in range(_TRIES):
            world = self._world()
            try:
                answer = function(self._load(world) if world and world.size else None)
            except Exception:
                if self._world() == world:
                    raise
            else:
                if self._world() == world:
                    return answer
        raise GameError("the game changes faster than it can be read. Try again.")

    def _world(self) -> WorldRecord | None:
        return self.workshop.catalogue.world(self.workshop.world.id) if self.workshop.world else None

    def _load(self, world: WorldRecord) -> Game:
        rows, limits = RowStore(DatabaseRows(self.workshop.database, world.id), world.size), self.workshop.limits
        return Adventure(rows, limits, 0) if world.engine == GNOMISH else StoredMatch(rows, world.engine, limits)

    def view(self, room: int | None, with_secrets: bool, game: Game) -> dict[str, Any]:
        """All that the page shows."""
        if isinstance(game, Adventure):
            state = rooms.state_of(game.world, room, self.workshop.limits)
            return {"kind": "adventure", "map": rooms.map_of(game.world), "state": state}
        return {"kind": "match", **self.moves.of(game, with_secrets)} if game else {"kind": "none"}

    def record(self, game: Game) -> recording.Recording:
        """The play so far. Raises GameError."""
        folder, limits = self.workshop.game, self.workshop.limits
        if not game or not (sources := folder.sources(limits)):
            raise GameError("there is no game yet.")
        if isinstance(game, Adventure):
            return recording.of_adventure(game.world, folder.main or ".", sources, limits)
        return recording.of_match(game, folder.main or ".", sources, limits)


_INSPECTOR = web.AppKey("inspector", Inspector)


def add_routes(app: web.Application) -> None:
    """To an application that has its workshop."""
    app[_INSPECTOR] = Inspector(app[WORKSHOP])
    app.router.add_get("/api/inspector", _view)
    app.router.add_post("/api/inspector/back", _go_back)
    app.router.add_post("/api/inspector/transcript", _save_transcript)


async def _view(request: web.Request) -> web.Response:
    inspector, room = request.app[_INSPECTOR], request.query.get("room", "")
    number = int(room) if room.isdecimal() and len(room) < 10 else None
    return web.json_response(await inspector.read(partial(inspector.view, number, "secrets" in request.query)))


async def _go_back(request: web.Request) -> web.Response:
    match_id, turn = await field(request, "match", str), await field(request, "turn", int)

    def has_turn(game: Game) -> bool:
        return isinstance(game, StoredMatch) and game.record.match_id == match_id and 0 <= turn < game.record.turns

    if not await request.app[_INSPECTOR].read(has_turn):
        raise web.HTTPConflict(text="That move is no longer in the match.")
    await request.app[WORKSHOP].press(AUTHOR, BUILD, "", going_back.button(match_id, turn))
    return web.json_response({})


async def _save_transcript(request: web.Request) -> web.Response:
    inspector, workshop = request.app[_INSPECTOR], request.app[WORKSHOP]
    lines, warning = await inspector.read(inspector.record)
    path = await workshop.run(partial(recording.save, lines, workshop.game.folder, workshop.limits))
    return web.json_response({"name": path.name, "path": str(path), "warning": warning})
