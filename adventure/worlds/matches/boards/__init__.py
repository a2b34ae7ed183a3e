"""The one renderer of boards."""
