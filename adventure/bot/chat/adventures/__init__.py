"""An adventure in chat."""
