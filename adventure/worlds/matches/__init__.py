"""A match of any engine's game: how it is stored, conducted, rated and drawn. There is no chat text here."""
