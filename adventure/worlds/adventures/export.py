"""A world's scripts, joined into one that builds the same world."""

from adventure.worlds.adventures.model.objects import World


def export(world: World) -> str:
    """Each script is preceded by what gives it its Room and its random numbers again."""
    parts = []
    # Rooms made in play are not made again, so those after them get lower ids.
    new_ids: dict[int, int] = {}
    for entry in world.history():
        lines = [f"# {' '.join(entry.script.source.name.split())}"]
        if entry.room in new_ids:
            lines.append(f"world.getRoom({new_ids[entry.room]}).map({{ room: Room | room.edit() }})")
        elif entry.room is not None:
            lines.append("# This was run in a room that was made in play, so here it runs in the current Room.")
        if entry.seed is not None:
            lines.append(f"world.seedRandom({entry.seed})")
        parts.append("\n".join([*lines, entry.script.source.text.strip("\n")]))
        for number in range(entry.rooms_before + 1, entry.rooms_after + 1):
            new_ids[number] = len(new_ids) + 1
    return "\n\n".join(parts) + "\n"
