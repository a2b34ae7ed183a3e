"""Conversation: the chat layer, what serves it, its front ends, and the command line's other verbs."""
