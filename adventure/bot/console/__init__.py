"""The front end for a terminal."""
