"""The methods of a Noun."""

from adventure.gnomish.library.table import Library
from adventure.worlds.adventures import defining
from adventure.worlds.adventures.defining import Names
from adventure.worlds.adventures.model import Command, Noun, Response, Room
from adventure.worlds.adventures.stage import Stage

library = Library()

library.inline("Noun.getName(): String", "A.name", "Its name.")


@library.method("Noun.verb(name: Names, response: String|Block): Noun")
def verb(stage: Stage, noun: Noun, name: Names, response: Response) -> Noun:
    """Something that players can do to it. The name may have slots: "unlock with {key}"."""
    defining.define(stage, noun, name, response)
    return noun


@library.method("Noun.deleteVerb(name: Names): Bool")
def delete_verb(stage: Stage, noun: Noun, name: Names) -> bool:
    """False if there is none."""
    return defining.delete(stage, noun.verbs, name)


@library.method("Noun.alias(names: Names…): Noun")
def alias(stage: Stage, noun: Noun, *names: Names) -> Noun:
    """Other names for it."""
    added = [name for some in names for name in defining.each_name(stage, some, "an alias")]
    stage.budget.spend(len(noun.aliases))
    noun.touch()
    noun.aliases = list(dict.fromkeys(noun.aliases + added))
    return noun


@library.method("Noun.setDescription(response: Response): Noun")
def set_description(noun: Noun, response: Response) -> Noun:
    """What `examine` says."""
    noun.touch()
    noun.description = Command(noun, "description", response)
    return noun


@library.method("Noun.portable(): Noun")
def portable(noun: Noun) -> Noun:
    """Lets the players take it."""
    noun.touch()
    noun.portable = True
    return noun


@library.method("Noun.isCarried(): Bool")
def is_carried(stage: Stage, noun: Noun) -> bool:
    """Whether the players have it."""
    return noun.place is stage.world.party


@library.method("Noun.isHere(): Bool")
def is_here(stage: Stage, noun: Noun) -> bool:
    """Whether it is where the players are: in their room, or carried."""
    return noun.place is not None and noun.place in (stage.world.party, stage.world.players_room)


@library.method("Noun.carry()")
def carry(stage: Stage, noun: Noun) -> None:
    """Gives it to the players."""
    noun.move(stage.world.party)


@library.method("Noun.moveTo(room: Room)")
def move_to(noun: Noun, room: Room) -> None:
    """Puts it in a room."""
    noun.move(room.check_standing())


@library.method("Noun.remove()")
def remove(noun: Noun) -> None:
    """Takes it out of play, until `moveTo` or `carry` brings it back."""
    noun.move(None)
