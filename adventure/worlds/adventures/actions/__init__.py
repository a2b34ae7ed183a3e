"""Doing what a player's line asks."""
