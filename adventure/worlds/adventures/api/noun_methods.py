"""The methods of a Noun."""

from adventure.gnomish.checking.signatures import Library
from adventure.worlds.adventures.actions.run_context import RunContext
from adventure.worlds.adventures.api import command_methods
from adventure.worlds.adventures.api.command_methods import Names
from adventure.worlds.adventures.model.objects import Command, Held, Noun, Response, Room

library = Library()

library.inline("Noun.getName(): String", "A.name", "Its name.")


@library.method("Noun.verb(name: Names, response: String|Block): Noun")
def verb(context: RunContext, noun: Noun, name: Names, response: Response) -> Noun:
    """Something that players can do to it. The name may have slots: "unlock with {key}"."""
    command_methods.define(context, noun, name, response)
    return noun


@library.method("Noun.deleteVerb(name: Names): Bool")
def delete_verb(context: RunContext, noun: Noun, name: Names) -> bool:
    """False if there is none."""
    return command_methods.delete(context, noun.verbs, name)


@library.method("Noun.alias(names: Names…): Noun")
def alias(context: RunContext, noun: Noun, *names: Names) -> Noun:
    """Other names for it."""
    added = [name for some in names for name in command_methods.each_name(context, some, "an alias")]
    context.budget.spend(len(noun.aliases))
    noun.aliases = list(dict.fromkeys(noun.aliases + added))
    return noun


@library.method("Noun.setDescription(response: Response): Noun")
def set_description(noun: Noun, response: Response) -> Noun:
    """What `examine` says."""
    noun.description = Command(noun, "description", response=response)
    return noun


@library.method("Noun.portable(): Noun")
def portable(noun: Noun) -> Noun:
    """Lets the players take it."""
    noun.portable = True
    return noun


@library.method("Noun.isCarried(): Bool")
def is_carried(context: RunContext, noun: Noun) -> bool:
    """Whether the players have it, perhaps inside something else."""
    return _unhidden_place(context, noun) is context.world.party


@library.method("Noun.isHere(): Bool")
def is_here(context: RunContext, noun: Noun) -> bool:
    """Whether it is where the players are: in their room or carried, and not hidden."""
    here = [place for place in (context.world.party, context.world.players_room) if place]
    return _unhidden_place(context, noun) in here or noun.other_side in here


def _unhidden_place(context: RunContext, noun: Noun) -> object:
    chain = list(noun.with_holders())
    context.budget.spend(len(chain) - 1)
    return None if any(link.held == Held.HIDDEN for link in chain) else chain[-1].place


@library.method("Noun.carry()")
def carry(context: RunContext, noun: Noun) -> None:
    """Gives it to the players."""
    noun.move(context.world.party)


@library.method("Noun.moveTo(room: Room)")
def move_to(noun: Noun, room: Room) -> None:
    """Puts it in a room."""
    noun.move(room.check_standing())


@library.method("Noun.remove()")
def remove(noun: Noun) -> None:
    """Takes it out of play, until `moveTo` or `carry` brings it back."""
    noun.move(None)
