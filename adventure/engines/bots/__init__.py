"""Bots that can play any engine's games."""
