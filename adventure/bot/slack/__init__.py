"""Slack in and out. Its types go no further than this package."""
