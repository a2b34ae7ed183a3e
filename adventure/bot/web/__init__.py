"""The front end for a browser: a workshop in which one author writes a game and plays it."""
