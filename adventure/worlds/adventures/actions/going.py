"""Going through exits and doors, along the known way to a room, and into and out of things."""

from dataclasses import replace

from adventure.engines.toolkit.wording import listed
from adventure.gnomish.running.blocks import Block
from adventure.worlds.adventures.actions import handling
from adventure.worlds.adventures.actions.attempts import Attempt, Incomplete, Instead, NoEffect, Refused
from adventure.worlds.adventures.actions.descriptions import contents_lines
from adventure.worlds.adventures.actions.handling import open_first
from adventure.worlds.adventures.actions.scene import Handler, Scene
from adventure.worlds.adventures.model import surroundings
from adventure.worlds.adventures.model.objects import Command, Noun, Trait
from adventure.worlds.adventures.model.wording import in_or_on, it_is, the
from adventure.worlds.adventures.parsing import not_understood, ways
from adventure.worlds.adventures.parsing.verbs import ACTIONS


def follow(scene: Scene, route: list[Command]) -> None:
    """Take the first of these exits, and leave the others in the scene for the turns to come. Raises Refused."""
    way, world, context = route[0], scene.world, scene.context
    assert way.leads_to
    found = surroundings.ways_in_sight(world, scene.room)
    # With no way back, any exit can be groped for, or the dark would be a trap.
    if found and way not in found and not world.has_visited(way.leads_to):
        raise Refused(f"It is too dark to find the way. {not_understood.ways_to_go(scene.sight)}")
    _get_out_first(scene)
    if door := surroundings.door_of(way):
        open_first(scene, door)
    scene.took_a_turn = True
    said = len(context.voice.said)
    if isinstance(way.response, Block) and not context.run(way.response):
        raise Refused("The way is barred." if len(context.voice.said) == said else "")
    context.enter(way.leads_to, is_passing=len(route) > 1)
    if world.players_room is way.leads_to:
        scene.route = route[1:]
    if door and "after enter" in door.hooks:
        context.respond(door.hooks["after enter"])


def set_out(scene: Scene, route: list[Command]) -> None:
    """Like `follow`, saying first which rooms are on the way."""
    if passed := [way.leads_to.name for way in route[:-1] if way.leads_to]:
        scene.context.say(f"(by way of {listed(passed if len(passed) < 6 else [*passed[:4], 'others'])})")
    follow(scene, route)


def no_way(scene: Scene) -> Refused:
    """The answer for a direction with no exit, to be raised."""
    return Refused(f"You can't go that way. {not_understood.ways_to_go(scene.sight)}")


def follow_description(scene: Scene, phrase: str) -> bool:
    """Take the exit that the description ties to these words. Returns False if there is none."""
    described = ways.ways_described(scene.sight, phrase)
    if len(described) > 1:
        raise Incomplete(f"Which way: {listed([way.name for way in described], 'or')}?", "go")
    if described:
        follow(scene, described)
    return bool(described)


def _get_out_first(scene: Scene) -> None:
    if inside := scene.world.players_inside:
        scene.first("exit", inside, f"getting {_out_of_or_off(inside)}")
    if scene.world.players_inside:
        raise Refused


def _out_of_or_off(noun: Noun) -> str:
    return "out of" if Trait.CONTAINER in noun.traits else "off"


def _which_way(scene: Scene) -> Incomplete:
    return Incomplete(f"Which way? {not_understood.ways_to_go(scene.sight)}", "go")


def _use_as_a_way(scene: Scene, attempt: Attempt) -> str:
    """ "Take the stairs" and "use the ladder" are for going."""
    noun = attempt.noun
    is_a_way = not noun.portable and (ways.is_way(noun.name) or (attempt.action == "use" and "ladder" in noun.name))
    if is_a_way and not attempt.other and not noun.hooks and noun.is_modelled and follow_description(scene, noun.name):
        return ""
    return handling.HANDLERS[attempt.action](scene, attempt)


def _go(scene: Scene, attempt: Attempt) -> str:
    noun = attempt.thing
    if not noun:
        raise _which_way(scene)
    if ACTIONS["enter"].suits(noun):
        raise Instead(Attempt("enter", noun))
    if not noun.portable and Trait.PERSON not in noun.traits and follow_description(scene, noun.name):
        return ""
    raise NoEffect(f"{it_is(noun)} right here. {not_understood.what_works(noun)}")


def _enter(scene: Scene, attempt: Attempt) -> str:
    noun = attempt.thing
    if not noun:
        seats = [seat for seat in scene.sight.nouns if Trait.ENTERABLE in seat.traits]
        if len(seats) > 1:
            raise Incomplete("What do you want to get into, or sit on?", "enter")
        if not seats and attempt.verb.startswith(("sit", "lie")):
            raise NoEffect("You rest for a moment, and get up again.")
        if not seats:
            raise Refused(f"There is nothing here to get into, or to sit on. {not_understood.ways_to_go(scene.sight)}")
        raise Instead(replace(attempt, thing=seats[0], text=""))
    if way := ways.way_through(scene.sight, noun):
        follow(scene, [way])
        # Its `after` has run, as it does for any way of going through it.
        raise Refused
    if Trait.ENTERABLE not in noun.traits:
        if not noun.portable and "after enter" not in noun.hooks and follow_description(scene, noun.name):
            return ""
        if attempt.verb.startswith(("sit", "lie", "rest")) and not noun.portable:
            raise NoEffect(f"You rest by {the(noun)} for a moment, and get up again.")
        if attempt.verb == "go through":
            raise Instead(Attempt("search", noun))
        raise NoEffect(f"You can't get into or onto {the(noun)}.")
    if noun is scene.world.players_inside:
        raise Refused(f"You are already {in_or_on(noun)} {the(noun)}.")
    if noun.outermost_place() is scene.world.party:
        raise Refused(f"Not while you are carrying {the(noun)}.")
    _get_out_first(scene)
    if Trait.CONTAINER in noun.traits:
        open_first(scene, noun)
    scene.world.party.inside = noun
    posture = attempt.verb.partition(" ")[0]
    how = f"{posture} {in_or_on(noun)}" if posture in ("sit", "lie", "stand", "hide") else f"get {in_or_on(noun)}to"
    return "\n".join([f"You {how} {the(noun)}.", *contents_lines([noun])])


def _exit(scene: Scene, attempt: Attempt) -> str:
    noun, inside = attempt.thing, scene.world.players_inside
    if inside and not noun:
        raise Instead(Attempt("exit", inside))
    if inside and noun is inside:
        if Trait.CONTAINER in inside.traits:
            open_first(scene, inside)
        scene.world.party.inside = None
        return f"You get {_out_of_or_off(inside)} {the(inside)}."
    if noun and Trait.DOOR in noun.traits:
        raise Instead(Attempt("enter", noun))
    if noun and noun.outermost_place() is scene.world.party:
        # As in "leave the lamp".
        raise Instead(Attempt("drop", noun))
    if noun:
        raise Refused(f"You are not {in_or_on(noun)} {the(noun)}.")
    raise Refused(f"You are on your feet. {not_understood.ways_to_go(scene.sight)}")


def go_onwards(scene: Scene) -> bool:
    """Take the one exit that is not the way back. Returns False if there is not just one."""
    found = surroundings.ways_in_sight(scene.world, scene.room)
    ahead = [way for way in found if way.leads_to is not scene.world.party.came_from]
    if len(ahead) == 1:
        follow(scene, ahead)
    return len(ahead) == 1


def leave(scene: Scene, is_for_outdoors: bool = False) -> None:
    """Leave the room by its way out or its only exit, or else by its only door or the way that the players came."""
    found = surroundings.ways_in_sight(scene.world, scene.room)
    doors = [way for way in found if way.door] if is_for_outdoors else []
    way = ways.way_in_direction(scene.sight, "out") or next((few[0] for few in (found, doors) if len(few) == 1), None)
    if not (way := way or ways.way_in_direction(scene.sight, "back")):
        raise _which_way(scene) if found else no_way(scene)
    follow(scene, [way])


def _climb(scene: Scene, attempt: Attempt) -> str:
    noun = attempt.thing
    if not noun:
        if not (way := ways.way_in_direction(scene.sight, "up")):
            raise Incomplete("What do you want to climb?", "climb")
        follow(scene, [way])
    elif ACTIONS["enter"].suits(noun):
        raise Instead(Attempt("enter", noun))
    elif noun.portable or "after climb" in noun.hooks or not follow_description(scene, noun.name):
        raise NoEffect(f"You can't climb {the(noun)}.")
    return ""


HANDLERS: dict[str, Handler] = {
    "go": _go,
    "enter": _enter,
    "exit": _exit,
    "climb": _climb,
    "take": _use_as_a_way,
    "use": _use_as_a_way,
}
