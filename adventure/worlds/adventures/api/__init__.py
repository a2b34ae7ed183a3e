"""What Gnomish sees of a world: the methods of World, Room, Noun and Player."""
