"""What the players can see where they are, and which ways they can find."""

from collections.abc import Iterable

from adventure.worlds.adventures.model.objects import Command, Held, Noun, Room, Trait, World


def shown_by(holder: Noun) -> list[Noun]:
    """What is on it, and what is in it unless it is shut."""
    return holder.contents(Held.ON) if holder.is_shut else holder.contents()


def with_contents(nouns: Iterable[Noun]) -> list[Noun]:
    """These, and all that can be seen in and on them, however deep."""
    found = list(nouns)
    for noun in found:
        if noun.nouns:
            found += shown_by(noun)
    return found


def carried(world: World) -> list[Noun]:
    """What the players hold and wear, and what they can see in that."""
    return with_contents(world.party.nouns)


def shut_in(world: World, room: Room | None) -> Noun | None:
    """The closed container that the players are in, if they are."""
    inside = world.players_inside if room is world.players_room else None
    return inside if inside and inside.is_shut and Trait.CONTAINER in inside.traits else None


def around(world: World, room: Room | None) -> list[Noun]:
    """What could be seen there with light, apart from what is carried."""
    if container := shut_in(world, room):
        return [container, *with_contents(container.contents(Held.IN))]
    return with_contents(room.nouns) if room else []


def is_lit(world: World, room: Room | None) -> bool:
    """Is there light to see by? A light that is shut in or hidden gives none."""
    if not (room and room.is_dark) and not shut_in(world, room):
        return True
    return any(noun.is_on and Trait.LIGHT_SOURCE in noun.traits for noun in (*carried(world), *around(world, room)))


def ways_in_sight(world: World, room: Room | None) -> list[Command]:
    """The exits that the players can find. In the dark, that is only the way back."""
    ways = room.exits() if room else []
    return ways if is_lit(world, room) else [way for way in ways if way.leads_to is world.party.came_from]


def door_of(way: Command) -> Noun | None:
    """The door that stands in an exit, unless it has been taken away."""
    return way.door if way.door and way.door.other_side else None


def in_sight(world: World, room: Room | None) -> list[Noun]:
    """All that the players can name. In the dark, that is what they carry, sit on or came in by."""
    if is_lit(world, room):
        return [*around(world, room), *carried(world)]
    felt = [world.players_inside, *map(door_of, ways_in_sight(world, room))]
    return [*(noun for noun in dict.fromkeys(felt) if noun), *carried(world)]
