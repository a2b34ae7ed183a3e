"""The Gnomish library of an adventure: the language's own, and the methods of World, Room, Noun and Player."""

from adventure.gnomish.checking.signatures import Library
from adventure.gnomish.library.standard import STANDARD
from adventure.worlds.adventures.api import noun_methods, room_methods, story_methods, trait_methods, world_methods

ADVENTURE_LIBRARY = Library(
    world_methods.library,
    room_methods.library,
    noun_methods.library,
    trait_methods.library,
    story_methods.library,
    STANDARD,
)
