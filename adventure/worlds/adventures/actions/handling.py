"""Taking, putting, opening, locking, switching, wearing and eating."""

from adventure.worlds.adventures.actions.attempts import Attempt, Instead, NoEffect, Refused
from adventure.worlds.adventures.actions.descriptions import contents_lines
from adventure.worlds.adventures.actions.scene import Handler, Scene, second_noun_missing
from adventure.worlds.adventures.model import surroundings
from adventure.worlds.adventures.model.objects import Held, Noun, Trait
from adventure.worlds.adventures.model.wording import agreeing, in_or_on, it_does, it_is, the, the_start


def hold_first(scene: Scene, noun: Noun) -> None:
    """Get it into the players' hands, or raise Refused."""
    if noun.place is not scene.world.party:
        if not noun.portable and not scene.authors_version(Attempt("take", noun)):
            raise Refused(f"You can't take {the(noun)}.")
        scene.first("take", noun, "taking")
    if noun.place is not scene.world.party:
        raise Refused


def free_first(scene: Scene, noun: Noun) -> None:
    """Get it ready to leave the players' hands, or raise Refused."""
    hold_first(scene, noun)
    if noun.is_worn:
        scene.first("take off", noun, "taking off")
    if noun.is_worn:
        raise Refused


def open_first(scene: Scene, noun: Noun) -> None:
    """Get it open, or raise Refused."""
    if noun.is_locked and not _has_key(scene, noun) and not scene.authors_version(Attempt("open", noun)):
        raise Refused(f"{it_is(noun)} locked.")
    if noun.is_locked and _has_key(scene, noun) and not scene.authors_version(Attempt("open", noun)):
        scene.first("unlock", noun, "unlocking")
        if noun.is_locked:
            raise Refused
    if noun.is_shut:
        scene.first("open", noun, "opening")
    if noun.is_shut:
        raise Refused


def _has_key(scene: Scene, noun: Noun) -> bool:
    return noun.key is not None and noun.key in surroundings.carried(scene.world)


def _take(scene: Scene, attempt: Attempt) -> str:
    noun, inside = attempt.noun, scene.world.players_inside
    if noun.place is scene.world.party:
        raise Refused(f"You already have {the(noun)}.", takes_a_turn=True)
    if Trait.PERSON in noun.traits:
        raise Refused(f"{the_start(noun)} would not care for that.")
    if owner := noun.person_holding():
        raise Refused(f"{the_start(owner)} has {the(noun)}.")
    if not noun.portable:
        raise Refused(f"You can't take {the(noun)}.", takes_a_turn=True)
    if inside and noun in inside.with_holders():
        raise Refused(f"Not while you are {in_or_on(noun)} it.")
    noun.move(scene.world.party)
    return f"You take {the(noun)}."


def _drop(scene: Scene, attempt: Attempt) -> str:
    noun = attempt.noun
    if noun.outermost_place() is not scene.world.party:
        raise Refused(f"You are not carrying {the(noun)}.", takes_a_turn=True)
    free_first(scene, noun)
    if container := surroundings.shut_in(scene.world, scene.room):
        noun.move(container, Held.IN)
    else:
        noun.move(scene.room)
    return f"You drop {the(noun)}."


def _put(scene: Scene, attempt: Attempt) -> str:
    noun, holder = attempt.noun, attempt.other
    if not holder:
        raise second_noun_missing("put", noun, "in")
    if Trait.PERSON in holder.traits:
        raise Instead(Attempt("give", noun, holder))
    if Trait.CONTAINER in holder.traits or Trait.SUPPORTER in holder.traits:
        raise Instead(Attempt("put in" if Trait.CONTAINER in holder.traits else "put on", noun, holder))
    raise NoEffect(f"There is no place for {the(noun)} there.")


def _put_in_or_on(scene: Scene, attempt: Attempt) -> str:
    noun, holder = attempt.noun, attempt.other
    assert holder
    held, trait = (Held.IN, Trait.CONTAINER) if attempt.action == "put in" else (Held.ON, Trait.SUPPORTER)
    if noun in holder.with_holders():
        raise Refused(f"You can't put {the(noun)} {held} {'itself' if noun is holder else 'something that it holds'}.")
    if held == Held.IN and holder.is_locked and (noun is holder.key or trait not in holder.traits):
        # "put the key in the lock".
        raise Instead(Attempt("unlock", holder, noun))
    if trait not in holder.traits:
        other_way = {Trait.CONTAINER: "in", Trait.SUPPORTER: "on"}
        advice = "".join(f" Things can go {way} it." for kind, way in other_way.items() if kind in holder.traits)
        raise Refused(f"You can't put things {held} {the(holder)}.{advice}")
    if noun.place is holder and noun.held == held:
        raise Refused(f"{it_is(noun)} already {held} {the(holder)}.")
    free_first(scene, noun)
    if held == Held.IN:
        open_first(scene, holder)
    # The steps above ran the author's code, which may have moved either of them.
    if noun.place is not scene.world.party or noun in holder.with_holders():
        raise Refused
    noun.move(holder, held)
    return f"You put {the(noun)} {held} {the(holder)}."


def _empty(scene: Scene, attempt: Attempt) -> str:
    noun = attempt.noun
    if Trait.CONTAINER not in noun.traits and Trait.SUPPORTER not in noun.traits:
        raise NoEffect(f"There is nothing to take out of {the(noun)}.")
    open_first(scene, noun)
    if not (loose := [inside for inside in noun.contents() if inside.portable]):
        raise Refused(f"There is nothing to take out of {the(noun)}.")
    for inside in loose:
        if not scene.has_moved_on():
            scene.perform(Attempt("take", inside))
    return ""


def _open(scene: Scene, attempt: Attempt) -> str:
    noun = attempt.noun
    if Trait.OPENABLE not in noun.traits:
        is_lidless = Trait.CONTAINER in noun.traits
        raise NoEffect(f"{it_is(noun)} already open." if is_lidless else f"{it_does(noun)} not open.")
    if noun.is_open:
        raise Refused(f"{it_is(noun)} already open.")
    if noun.is_locked:
        if not attempt.other and not _has_key(scene, noun):
            raise Refused(f"{it_is(noun)} locked.")
        scene.context.say(f"(first unlocking {the(noun)})")
        scene.perform(Attempt("unlock", noun, attempt.other), is_implicit=True)
        if noun.is_locked or scene.has_moved_on():
            raise Refused
        if noun.is_open:
            return ""
    noun.is_open = True
    is_seen = surroundings.is_lit(scene.world, scene.room) or noun.outermost_place() is scene.world.party
    if is_seen and Trait.CONTAINER in noun.traits and noun is not scene.world.players_inside:
        is_empty = not noun.contents(Held.IN) and not noun.contents(Held.HIDDEN)
        return "\n".join([f"You open {the(noun)}.{' It is empty.' if is_empty else ''}", *contents_lines([noun])])
    return f"You open {the(noun)}."


def _close(scene: Scene, attempt: Attempt) -> str:
    noun = attempt.noun
    if Trait.OPENABLE not in noun.traits:
        raise NoEffect(f"{it_does(noun)} not close.")
    if not noun.is_open:
        raise Refused(f"{it_is(noun)} already closed.")
    noun.is_open = False
    return f"You close {the(noun)}."


def _turn_key(scene: Scene, attempt: Attempt) -> str:
    noun, key, verb = attempt.noun, attempt.other, attempt.action
    if Trait.LOCKABLE not in noun.traits:
        raise NoEffect(f"{the_start(noun)} {agreeing(noun, 'has', 'have')} no lock.")
    if noun.is_locked == (verb == "lock"):
        raise Refused(f"{it_is(noun)} {'already' if noun.is_locked else 'not'} locked.")
    if not key:
        if not noun.key or not _has_key(scene, noun):
            raise second_noun_missing(verb, noun, "with")
        scene.context.say(f"(with {the(noun.key)})")
        # The author may have a verb for just this key.
        raise Instead(Attempt(verb, noun, noun.key))
    if key is not noun.key:
        raise Refused(f"{it_does(key)} not fit {the(noun)}.")
    hold_first(scene, key)
    if noun.is_open:
        scene.first("close", noun, "closing")
    if noun.is_open:
        raise Refused
    noun.is_locked = verb == "lock"
    return f"You {verb} {the(noun)}."


def _switch_on_or_off(scene: Scene, attempt: Attempt) -> str:
    noun, state = attempt.noun, attempt.action.removeprefix("switch ")
    if Trait.SWITCHABLE not in noun.traits:
        raise NoEffect(f"{it_does(noun)} not switch {state}.")
    if noun.is_on == (state == "on"):
        raise Refused(f"{it_is(noun)} already {state}.")
    noun.is_on = state == "on"
    if attempt.verb.startswith(("light", "put out", "blow out")) and Trait.LIGHT_SOURCE not in noun.traits:
        return f"You {'light' if noun.is_on else 'put out'} {the(noun)}."
    if Trait.LIGHT_SOURCE in noun.traits:
        return f"{it_is(noun)} now {'on, and gives light' if noun.is_on else 'off'}."
    return f"You switch {state} {the(noun)}."


def _switch(scene: Scene, attempt: Attempt) -> str:
    noun = attempt.noun
    if Trait.SWITCHABLE not in noun.traits:
        raise NoEffect(f"{it_does(noun)} not {attempt.action}.")
    raise Instead(
        Attempt("switch off" if noun.is_on and attempt.action == "switch" else "switch on", noun, verb=attempt.verb)
    )


def _wear(scene: Scene, attempt: Attempt) -> str:
    noun = attempt.noun
    if Trait.WEARABLE not in noun.traits:
        raise NoEffect(f"You can't wear {the(noun)}.")
    if noun.is_worn:
        raise Refused(f"You are already wearing {the(noun)}.")
    hold_first(scene, noun)
    noun.is_worn = True
    return f"You put on {the(noun)}."


def _take_off(scene: Scene, attempt: Attempt) -> str:
    noun = attempt.noun
    if not noun.is_worn:
        if noun.place is not scene.world.party and Trait.WEARABLE not in noun.traits:
            # As in "remove the painting".
            raise Instead(Attempt("take", noun))
        raise Refused(f"You are not wearing {the(noun)}.")
    noun.is_worn = False
    return f"You take off {the(noun)}."


def _eat(scene: Scene, attempt: Attempt) -> str:
    noun = attempt.noun
    if Trait.EDIBLE not in noun.traits:
        raise NoEffect(f"You can't {attempt.action} {the(noun)}.")
    free_first(scene, noun)
    for inside in list(noun.nouns):
        inside.move(scene.world.party if inside.portable else scene.room)
    noun.move(None)
    return f"You {attempt.action} {the(noun)}."


def _use(scene: Scene, attempt: Attempt) -> str:
    noun, other = attempt.noun, attempt.other
    if other:
        if match := scene.synonyms.for_pair(noun, other):
            scene.obey(match)
            return ""
        for tool, target in ((noun, other), (other, noun)):
            if Trait.LOCKABLE in target.traits and (target.is_locked or tool is target.key):
                raise Instead(Attempt("unlock" if target.is_locked else "lock", target, tool))
        if Trait.PERSON in other.traits:
            raise Instead(Attempt("give" if "onGive" in other.hooks else "show", noun, other))
        if "after use" not in noun.hooks and {Trait.CONTAINER, Trait.SUPPORTER}.intersection(other.traits):
            raise Instead(Attempt("put", noun, other))
        raise NoEffect(f"You find no way to use {the(noun)} with {the(other)}.")
    if "after use" in noun.hooks:
        raise NoEffect
    if locks := [lock for lock in scene.sight.nouns if lock.key is noun and lock.is_locked]:
        raise Instead(Attempt("unlock", locks[0], noun))
    for trait, action in _USES.items():
        if trait in noun.traits and not (action == "open" and noun.is_open):
            raise Instead(Attempt(action, noun))
    if noun.portable:
        raise second_noun_missing("use", noun, "on")
    raise Refused(f"Say how to use {the(noun)}, with a verb such as push, turn or open.")


_USES = {
    Trait.PERSON: "talk to",
    Trait.SWITCHABLE: "switch",
    Trait.WEARABLE: "wear",
    Trait.EDIBLE: "eat",
    Trait.DOOR: "enter",
    Trait.OPENABLE: "open",
    Trait.ENTERABLE: "enter",
}

HANDLERS: dict[str, Handler] = {
    "take": _take,
    "drop": _drop,
    "put": _put,
    "put in": _put_in_or_on,
    "put on": _put_in_or_on,
    "empty": _empty,
    "open": _open,
    "close": _close,
    "unlock": _turn_key,
    "lock": _turn_key,
    "switch on": _switch_on_or_off,
    "switch off": _switch_on_or_off,
    "switch": _switch,
    "light": _switch,
    "wear": _wear,
    "take off": _take_off,
    "eat": _eat,
    "drink": _eat,
    "use": _use,
}
