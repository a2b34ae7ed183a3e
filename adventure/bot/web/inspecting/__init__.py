"""The inspector: an adventure's map and rooms, a match's moves, and the play so far as a test."""
