"""The map of a world: a chart of its rooms, drawn as a picture or as text."""
