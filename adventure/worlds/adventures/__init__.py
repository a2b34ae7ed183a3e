"""Gnomish worlds: rooms and nouns, what players type at them, and how they are kept."""
