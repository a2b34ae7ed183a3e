"""The editor's server side: a game's files, and what the languages have to say of their text."""
