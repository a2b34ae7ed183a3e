"""An adventure's map and rooms, as the page draws them."""

from typing import Any

from adventure.engines.toolkit.limits import Limits
from adventure.worlds.adventures import inspection
from adventure.worlds.adventures.maps import chart
from adventure.worlds.adventures.model.objects import World


def map_of(world: World) -> dict[str, Any]:
    """Rooms on a grid, and the links between them. Rooms go by their ids."""
    if not world.players_room:
        return {"rooms": [], "links": [], "players": None, "roomCount": 0}
    drawn = chart.of(world)
    rooms = [
        {
            "id": room.number,
            "name": drawn.names[room],
            "x": x,
            "y": y,
            "isVisited": world.has_visited(room),
            "isReachable": room in drawn.reached,
            "isDark": room in drawn.dark,
        }
        for room, (x, y) in drawn.places.items()
    ]
    links = [
        {
            "start": link.start.number,
            "end": link.end.number,
            "there": link.there,
            "back": link.back,
            "isGuarded": link.guarded,
            "door": link.door,
            "needsLabel": not drawn.speaks_for_itself(link),
        }
        for link in drawn.links
    ]
    return {"rooms": rooms, "links": links, "players": drawn.players.number, "roomCount": drawn.room_count}


def state_of(world: World, number: int | None, limits: Limits) -> dict[str, Any] | None:
    """A room and all that is in it. If there is none of that id, it is the players' room."""
    room = (world.atlas.find(number) if number else None) or world.players_room
    if not room:
        return None
    return {
        "id": room.number,
        "room": inspection.room_sheet(world, room, limits)._asdict(),
        "things": [sheet._asdict() for sheet in inspection.sheets_around(world, room, limits)],
    }
