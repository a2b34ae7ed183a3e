"""A table in chat: the host of every engine's games."""
