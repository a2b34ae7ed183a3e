"""The methods that say what kind of thing a Noun is, what state it is in, and what holds it."""

from adventure.engines.toolkit.errors import GameError, did_you_mean, shorten
from adventure.engines.toolkit.wording import listed
from adventure.gnomish.checking.signatures import Library
from adventure.gnomish.running.blocks import Block
from adventure.gnomish.running.values import List, Some, option
from adventure.worlds.adventures.actions.run_context import RunContext
from adventure.worlds.adventures.api import command_methods
from adventure.worlds.adventures.api.command_methods import Names
from adventure.worlds.adventures.api.room_methods import noun as noun_in
from adventure.worlds.adventures.model.objects import Command, Held, Noun, Response, Room, Trait
from adventure.worlds.adventures.model.words import key_of
from adventure.worlds.adventures.parsing.verbs import ACTIONS, action_named

library = Library(yields=True)

_PRONOUNS = ("he", "she", "they", "it")


def _trait(name: str, help: str, *traits: Trait, is_portable: bool = False) -> None:
    def add(noun: Noun) -> Noun:
        noun.add_traits(*traits)
        noun.portable |= is_portable
        return noun

    add.__doc__ = help
    library.method(f"Noun.{name}(): Noun")(add)


_trait("container", "Things can be put in it.", Trait.CONTAINER)
_trait("supporter", "Things can be put on it.", Trait.SUPPORTER)
_trait("enterable", "The players can get into it if it is a container, and otherwise sit on it.", Trait.ENTERABLE)
_trait("openable", "It opens and closes, and starts closed. What is shut in cannot be seen.", Trait.OPENABLE)
_trait("switchable", "It switches on and off, and starts off.", Trait.SWITCHABLE)
_trait("lightSource", "It is switchable, and lights the room while it is on.", Trait.SWITCHABLE, Trait.LIGHT_SOURCE)
_trait("wearable", "It can be taken and worn.", Trait.WEARABLE, is_portable=True)
_trait("edible", "It can be taken and eaten.", Trait.EDIBLE, is_portable=True)
_trait("scenery", "It can be named and examined, but is not put in capitals or listed.", Trait.SCENERY)
_trait("plural", 'It is "they", as curtains are.', Trait.PLURAL)

library.inline("Noun.isOpen(): Bool", "A.is_open", "Whether it is open.")
library.inline("Noun.isLocked(): Bool", "A.is_locked", "Whether it is locked.")
library.inline("Noun.isOn(): Bool", "A.is_on", "Whether it is switched on.")
library.inline("Noun.isWorn(): Bool", "A.is_worn", "Whether the players are wearing it.")


@library.method("Noun.lockedBy(key: Noun): Noun")
def locked_by(noun: Noun, key: Noun) -> Noun:
    """It is openable, and starts closed and locked."""
    noun.key = key
    return set_locked(noun, True)


@library.method("Noun.setOpen(open: Bool): Noun")
def set_open(noun: Noun, is_open: bool) -> Noun:
    """Opens or closes it, saying nothing. Opening unlocks it."""
    noun.add_traits(Trait.OPENABLE)
    noun.is_open, noun.is_locked = is_open, noun.is_locked and not is_open
    return noun


@library.method("Noun.setLocked(locked: Bool): Noun")
def set_locked(noun: Noun, is_locked: bool) -> Noun:
    """Locks or unlocks it, saying nothing. Locking closes it. With no key, only code can unlock it."""
    noun.add_traits(Trait.OPENABLE, Trait.LOCKABLE)
    noun.is_locked, noun.is_open = is_locked, noun.is_open and not is_locked
    return noun


@library.method("Noun.setOn(on: Bool): Noun")
def set_on(noun: Noun, is_on: bool) -> Noun:
    """Switches it, saying nothing."""
    noun.add_traits(Trait.SWITCHABLE)
    noun.is_on = is_on
    return noun


@library.method("Noun.setWorn(worn: Bool): Noun")
def set_worn(context: RunContext, noun: Noun, is_worn: bool) -> Noun:
    """Puts it on the players or takes it off, saying nothing."""
    noun.add_traits(Trait.WEARABLE)
    noun.portable = True
    if is_worn:
        noun.move(context.world.party)
    noun.is_worn = is_worn
    return noun


def _put(context: RunContext, noun: Noun, holder: Noun, held: Held, trait: Trait) -> Noun:
    context.budget.spend(len(list(holder.with_holders())) + len(noun.place.nouns if noun.place else ()) // 16)
    noun.move(holder, held)
    if Trait.PERSON not in holder.traits or held == Held.HIDDEN:
        holder.add_traits(trait)
    return noun


@library.method("Noun.putIn(holder: Noun): Noun")
def put_in(context: RunContext, noun: Noun, holder: Noun) -> Noun:
    """Puts it in the holder, which becomes a container. A person carries it."""
    return _put(context, noun, holder, Held.IN, Trait.CONTAINER)


@library.method("Noun.putOn(holder: Noun): Noun")
def put_on(context: RunContext, noun: Noun, holder: Noun) -> Noun:
    """Puts it on the holder, which becomes a supporter."""
    return _put(context, noun, holder, Held.ON, Trait.SUPPORTER)


@library.method("Noun.hiddenIn(holder: Noun): Noun")
def hidden_in(context: RunContext, noun: Noun, holder: Noun) -> Noun:
    """It is found by searching the holder, or by looking under or behind it."""
    return _put(context, noun, holder, Held.HIDDEN, Trait.HIDING_PLACE)


@library.method("Noun.getContents(): List(Noun)")
def get_contents(context: RunContext, noun: Noun) -> List:
    """What is in it and on it, open or shut. Hidden things are left out."""
    context.budget.spend(len(noun.nouns))
    return List(noun.contents())


@library.method("Noun.getHolder(): Option(Noun)")
def get_holder(noun: Noun) -> Some | None:
    """What it is in, on or hidden by."""
    return Some(noun.place) if isinstance(noun.place, Noun) else None


@library.method("Noun.getRoom(): Option(Room)")
def get_room(context: RunContext, noun: Noun) -> Some | None:
    """The room that it is in, however deep. What is carried is in the players' room."""
    context.budget.spend(len(list(noun.with_holders())))
    place, here = noun.outermost_place(), context.world.players_room
    is_with_players = place is context.world.party or (noun.other_side and noun.other_side is here)
    return option(here if is_with_players else place)


@library.method("Noun.person(pronoun: String): Noun", "Noun.person(): Noun")
def person(noun: Noun, pronoun: str = "they") -> Noun:
    """Someone to talk to, who is "he", "she" or "they", or for an animal "it"."""
    if pronoun.casefold() not in _PRONOUNS:
        choices = listed([f'"{known}"' for known in _PRONOUNS], "or")
        raise GameError(f'a person cannot be "{shorten(pronoun, 30)}".', hint=f"The pronoun is {choices}.")
    noun.add_traits(Trait.PERSON)
    noun.pronoun = pronoun.casefold()
    return noun


@library.method("Noun.topic(names: Names, response: Response): Noun")
def topic(context: RunContext, noun: Noun, names: Names, response: Response) -> Noun:
    """The answer to asking, telling or talking about any of these. The topic "hello" answers a greeting."""
    for name in command_methods.each_name(context, names, "a topic"):
        noun.topics[key_of(name)] = Command(noun, "topic", name, response=response)
    return noun


@library.method("Noun.otherTopics(response: Response): Noun")
def other_topics(noun: Noun, response: Response) -> Noun:
    """The answer when no topic fits."""
    command_methods.set_hook(noun, "otherTopics", response)
    return noun


@library.method("Noun.onGive(block: Block(Bool, Noun)): Noun")
def on_give(noun: Noun, block: Block) -> Noun:
    """Runs when it is offered something. True means accepted, and it then holds the gift."""
    command_methods.set_hook(noun, "onGive", block)
    return noun


@library.method("Noun.after(action: Names, response: Response): Noun")
def after(context: RunContext, noun: Noun, actions: Names, response: Response) -> Noun:
    """Runs when that standard action, such as "open" or "switch on", has succeeded on it."""
    for name in command_methods.each_name(context, actions, "an action"):
        action = action_named(name)
        if not action:
            hint = did_you_mean(name, ACTIONS) or "For an action of your own, use `verb`."
            raise GameError(f'"{shorten(name, 40)}" is not a standard action on a noun.', hint=hint)
        command_methods.set_hook(noun, f"after {action}", response)
    return noun


library.inline("Room.isDark(): Bool", "A.is_dark", "Whether it needs a light.")


@library.method("Room.dark(): Room", "Room.setDark(dark: Bool): Room")
def dark(room: Room, is_dark: bool = True) -> Room:
    """Without a light, nothing here can be seen but what is carried and the way back."""
    room.check_standing().is_dark = is_dark
    return room


@library.method(
    "Room.door(direction: String, to: Room, name: String): Noun",
    "Room.door(direction: String, to: Room, name: String, guard: Block(Bool)): Noun",
)
def door(context: RunContext, room: Room, direction: str, other: Room, name: str, guard: Block | None = None) -> Noun:
    """An exit and one back, through an openable Noun in both rooms. It starts closed. A guard is for the way there."""
    if other is room:
        raise GameError("a door must lead to another room.")
    made = noun_in(context, room, name)
    if made.other_side and {made.place, made.other_side} != {room, other}:
        raise GameError(f'there is already a door called "{made}" here.', hint="Give this one another name.")
    command_methods.connect(context, room, direction, other, made)
    if guard:
        command_methods.link(context, room, direction, other, guard, made)
    made.add_traits(Trait.DOOR, Trait.OPENABLE)
    if not made.other_side:
        made.move(room)
        made.other_side = other
        other.nouns.append(made)
    return made
