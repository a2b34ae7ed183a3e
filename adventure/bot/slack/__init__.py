"""The front end for Slack. Its types go no further than this package."""
