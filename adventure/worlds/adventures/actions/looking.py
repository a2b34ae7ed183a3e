"""Looking at things, and searching them."""

from adventure.gnomish.running.blocks import Block
from adventure.worlds.adventures.actions.attempts import Attempt, Instead, NoEffect, Refused
from adventure.worlds.adventures.actions.descriptions import contents_lines
from adventure.worlds.adventures.actions.handling import open_first
from adventure.worlds.adventures.actions.scene import Handler, Scene
from adventure.worlds.adventures.model.objects import Held, Noun, Trait
from adventure.worlds.adventures.model.wording import in_capitals, it_is, the, the_start
from adventure.worlds.adventures.parsing import not_understood


def _look(scene: Scene, _: Attempt) -> str:
    if not scene.room:
        return "This world has no rooms yet."
    scene.context.describe(scene.room)
    return ""


def _inventory(scene: Scene, _: Attempt) -> str:
    return inventory(scene)


def inventory(scene: Scene) -> str:
    """What is carried and worn, and what is in that."""
    held = scene.world.party.nouns
    if not held:
        return "You are not carrying anything."
    return "\n".join([f"You are carrying: {in_capitals(held)}.", *contents_lines(held)])


def _exits(scene: Scene, _: Attempt) -> str:
    scene.context.showed_room = True
    return not_understood.ways_to_go(scene.sight)


def _examine(scene: Scene, attempt: Attempt) -> str:
    noun = attempt.noun
    if noun.description:
        scene.context.respond(noun.description)
    # A description that is worked out can tell of the state in the author's own words.
    is_worked_out = noun.description and isinstance(noun.description.response, Block)
    lines = [*([] if is_worked_out else _states(noun)), *contents_lines([noun])]
    if noun.description or lines or "after examine" in noun.hooks:
        return "\n".join(lines)
    return f"You see nothing special about {the(noun)}."


def _states(noun: Noun) -> list[str]:
    states = []
    if Trait.OPENABLE in noun.traits:
        states.append("open" if noun.is_open else "locked" if noun.is_locked else "closed")
    if Trait.CONTAINER in noun.traits and not noun.is_shut and not noun.contents(Held.IN):
        # "Empty" would be a lie, and would keep the players from searching it.
        states += [] if noun.contents(Held.HIDDEN) else ["empty"]
    if Trait.SWITCHABLE in noun.traits:
        states.append("on" if noun.is_on else "off")
    return [f"{it_is(noun)} {' and '.join(states)}."] if states else []


def _read(scene: Scene, attempt: Attempt) -> str:
    noun = attempt.noun
    if not scene.sight.is_lit:
        raise Refused("It is too dark to read.")
    if Trait.CONTAINER not in noun.traits and not noun.is_locked:
        open_first(scene, noun)
    return _as_examine(scene, attempt)


def _look_through(scene: Scene, attempt: Attempt) -> str:
    noun = attempt.noun
    if "after look through" not in noun.hooks and (noun.contents(Held.HIDDEN) or Trait.CONTAINER in noun.traits):
        raise Instead(Attempt("search", noun))
    return _as_examine(scene, attempt)


def _as_examine(scene: Scene, attempt: Attempt) -> str:
    if f"after {attempt.action}" in attempt.noun.hooks:
        raise NoEffect
    raise Instead(Attempt("examine", attempt.noun))


def _search(scene: Scene, attempt: Attempt) -> str:
    noun = attempt.thing
    if not scene.sight.is_lit and not (noun and noun.outermost_place() is scene.world.party):
        raise Refused("It is too dark to find anything.")
    if not noun:
        raise Refused(f"Search one thing at a time.{not_understood.things_here(scene.sight)}")
    is_lidded = (
        noun.is_shut and Trait.CONTAINER in noun.traits and not noun.is_locked and not noun.contents(Held.HIDDEN)
    )
    is_inside = attempt.action in ("search", "look in") or (
        attempt.action == "look under" and is_lidded and noun.held == Held.ON
    )
    if is_inside and Trait.CONTAINER in noun.traits and not noun.contents(Held.ON):
        open_first(scene, noun)
    lines = contents_lines([noun]) if is_inside else []
    if hidden := noun.contents(Held.HIDDEN):
        is_carried = noun.outermost_place() is scene.world.party
        for found in hidden:
            found.move(scene.world.party if is_carried and found.portable else scene.room)
        scene.note(*hidden)
        return "\n".join([*lines, f"You find: {in_capitals(hidden)}."])
    if lines:
        return "\n".join(lines)
    if Trait.PERSON in noun.traits:
        raise NoEffect(f"{the_start(noun)} would not care for that.")
    if is_inside and Trait.CONTAINER in noun.traits:
        raise NoEffect(f"{it_is(noun)} empty.")
    if attempt.action == "look in" and noun.description and "after search" not in noun.hooks:
        # As for a mirror, or a well.
        return _as_examine(scene, attempt)
    raise NoEffect("You find nothing of interest.")


def _find(scene: Scene, attempt: Attempt) -> str:
    noun = attempt.noun
    if noun.place is scene.world.party:
        raise NoEffect(f"You have {the(noun)}.")
    if isinstance(noun.place, Noun):
        held = "with" if Trait.PERSON in noun.place.traits else noun.held
        raise NoEffect(f"{it_is(noun)} {held} {the(noun.place)}.")
    raise NoEffect(f"{it_is(noun)} here.")


HANDLERS: dict[str, Handler] = {
    "look": _look,
    "inventory": _inventory,
    "exits": _exits,
    "examine": _examine,
    "look through": _look_through,
    "read": _read,
    "find": _find,
    **dict.fromkeys(("search", "look in", "look under", "look behind"), _search),
}
