"""Conversation: chat commands, Slack in and out, the console, gists, and the command line's verbs."""
